"""From the designs of spans and lifts to one design for each element."""

from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import replace

from kokoh.checks import Check, Status, governing
from kokoh.design.outcome import ElementDesign
from kokoh.structure import Structure


def add_pieces_within_joints(parts: dict[int, list[ElementDesign]], structure: Structure, own: Container[int]) -> None:
    """An element that lies wholly inside a joint, on one of the `own` frames, takes the results of those beside it."""
    elements = structure.origins.elements
    for member in structure.members:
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
    for check in (check for part in parts for check in part.checks):
        if check.id not in worst or _badness(check) > _badness(worst[check.id]):
            worst[check.id] = check
    listed = defaultdict(list)
    for name, text in (entry for part in parts for entry in part.reinforcement.items()):
        listed[name].append(text)
    bars = {name: "; ".join(texts) if len(set(texts)) > 1 else texts[0] for name, texts in listed.items()}
    masses = [part.steel_kg for part in parts if part.steel_kg is not None]
    # The drawings are those of the span or lift that works hardest.
    shown = parts[0] if len(parts) == 1 else max(parts, key=_hardest_work)
    steel_kg, link = sum(masses) if masses else None, any(part.link for part in parts)
    return ElementDesign(tuple(worst.values()), bars, steel_kg, shown.cuts, shown.interactions, link)


def _hardest_work(part: ElementDesign) -> tuple[bool, float]:
    return bool(part.cuts or part.interactions), (check.ratio or 0.0) if (check := governing(part.checks)) else 0.0


def _badness(check: Check) -> tuple[int, float]:
    return (Status.PASS, Status.NOT_CHECKED, Status.FAIL).index(check.status), check.ratio or 0.0
