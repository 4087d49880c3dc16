"""From the designs of spans and lifts to one design for each element."""

from collections.abc import Container, Sequence
from dataclasses import replace

from kokoh.checks import Check, Status, governing
from kokoh.design.outcome import ElementDesign
from kokoh.structure import Structure


def add_pieces_within_joints(parts: dict[int, list[ElementDesign]], structure: Structure, own: Container[int]) -> None:
    """An element that lies wholly inside a joint, on one of the `own` frames, takes the results of those beside it."""
    elements = structure.origins.elements
    within = {frame for frame, some in enumerate(elements) if frame in own and not all(map(parts.__contains__, some))}
    for member in (member for member in structure.members if not within.isdisjoint(member.frames)):
        designed = [
            index for index, frame in enumerate(member.frames) if elements[frame] and elements[frame][0] in parts
        ]
        for index, frame in enumerate(member.frames):
            missing = [element for element in elements[frame] if element not in parts]
            if missing and designed and frame in own:
                nearest = member.frames[min(designed, key=lambda other: abs(other - index))]
                beside = [replace(part, steel_kg=0.0) for part in parts[elements[nearest][0]]]
                parts |= {each: list(beside) for each in missing}


def merge(parts: Sequence[ElementDesign]) -> ElementDesign:
    """The worst check of each id, and the bars of each span or lift in turn where they differ."""
    worst: dict[str, Check] = {}
    listed: dict[str, list[str]] = {}
    for part in parts:
        for check in part.checks:
            if (other := worst.setdefault(check.id, check)) is not check and _badness(check) > _badness(other):
                worst[check.id] = check
    if len(parts) == 1 and len(worst) == len(parts[0].checks):
        return parts[0]
    for part in parts:
        for name, text in part.reinforcement.items():
            listed.setdefault(name, []).append(text)
    bars = {
        name: texts[0] if texts.count(texts[0]) == len(texts) else "; ".join(texts) for name, texts in listed.items()
    }
    masses = [part.steel_kg for part in parts if part.steel_kg is not None]
    # The drawings are those of the span or lift that works hardest.
    drawn = [part for part in parts if part.cuts or part.interactions] or parts[:1]
    shown = drawn[0] if len(drawn) == 1 else max(drawn, key=_hardest_work)
    steel_kg, link = sum(masses) if masses else None, any(part.link for part in parts)
    return ElementDesign(tuple(worst.values()), bars, steel_kg, shown.cuts, shown.interactions, link)


def _hardest_work(part: ElementDesign) -> float:
    return (check.ratio or 0.0) if (check := governing(part.checks)) else 0.0


def _badness(check: Check) -> tuple[int, float]:
    return (Status.PASS, Status.NOT_CHECKED, Status.FAIL).index(check.status), check.ratio or 0.0
