"""Which topics there are, and what each says.

A topic's key never depends on what else fails, so mending one thing leaves the other topics' GUIDs as they were.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from kokoh.assessment import PROVISIONAL, Assessment, ElementResult
from kokoh.building.model import Element, Role
from kokoh.checks import Check, Status
from kokoh.notes import Finding, Severity
from kokoh.outputs.language.speech import Speech
from kokoh.outputs.wording import comparison, element_name, printable, ratio, shortened

# In a taller building, neighbouring storeys share their topics.
MOST_BANDS = 12
_MOST_LISTED = 10
_CRITICAL_RATIO = 1.5
# The kinds of failure of an element, said of one and of many. The checks of a kind share one sort of remedy.
KINDS = {
    "strength": ("1 {role} is too weak", "{count} {role}s are too weak"),
    "joint": ("1 {role} fails at a joint", "{count} {role}s fail at their joints"),
    "detailing": ("1 {role} breaks a size or detailing rule", "{count} {role}s break size or detailing rules"),
}
_ROLES = (*(role.value for role in Role), "link")
# Labels, like statuses and priorities, are English in both languages, so that a viewer's filters outlive a change.
PROVISIONAL_LABEL = "Provisional"
LABELS = frozenset(("Structure", "Model", "Building", PROVISIONAL_LABEL, *map(str.capitalize, (*_ROLES, *KINDS))))


class Priority(StrEnum):
    CRITICAL = "Critical"
    MAJOR = "Major"
    NORMAL = "Normal"


@dataclass(frozen=True, kw_only=True)
class Topic:
    key: str  # "subject/kind" or "subject/kind/place"; its GUID follows from it
    heading: str
    place: str = ""
    description: str
    notes: tuple[str, ...]  # the gist, for the snapshot
    priority: Priority
    labels: tuple[str, ...]
    elements: tuple[int, ...]  # the worst first
    ratio: float | None = None  # the worst
    unchecked: tuple[int, ...] = ()  # elements that failed in an earlier revision, and are not checked in this one

    @property
    def title(self) -> str:
        return shortened(printable(f"{self.place}: {self.heading}" if self.place else self.heading), 128)


@dataclass(frozen=True)
class _Failure:
    index: int
    result: ElementResult
    check: Check
    ratio: float


def topics_of(assessment: Assessment, say: Speech) -> list[Topic]:
    """The most urgent first."""
    topics = [*_of_findings(assessment, say), *_of_building(assessment, say), *_of_elements(assessment, say)]
    if assessment.provisional:
        topics = [
            replace(t, description=f"{t.description}\n\n{say(PROVISIONAL)}", labels=(*t.labels, PROVISIONAL_LABEL))
            for t in topics
        ]
    return sorted(topics, key=lambda topic: list(Priority).index(topic.priority))


def possible_keys(assessment: Assessment) -> Iterator[str]:
    """Of all the topics that this building could have, failing or not."""
    yield from {f"finding/{finding.code}" for finding in assessment.findings}
    yield from {f"building/{check.id}" for check in assessment.checks}
    yield from (f"{role}/{kind}/{storey}" for storey in bands(assessment) for role in _ROLES for kind in KINDS)


def with_unchecked(topic: Topic, indices: Sequence[int], assessment: Assessment, say: Speech) -> Topic:
    names = _listed([_located(assessment.building.elements[index]) for index in indices], say, bullet="- ")
    added = _paragraphs([say("These failed before, and are now not wholly checked:"), *names])
    return replace(topic, unchecked=tuple(indices), description=f"{topic.description}\n\n{added}")


def bands(assessment: Assessment) -> dict[str, str]:
    """For each storey that holds structure, lowest first, the lowest of those with which it shares its topics."""
    elevations = {storey.name: storey.elevation_m for storey in assessment.building.storeys}
    names = {result.element.storey for result in assessment.elements if result.status is not Status.NON_STRUCTURAL}
    storeys = sorted(names, key=lambda name: (elevations.get(name, math.inf), name))
    per_band = max(1, math.ceil(len(storeys) / MOST_BANDS))
    return {name: storeys[position - position % per_band] for position, name in enumerate(storeys)}


def kind_of(check: Check) -> str:
    if "joint" in check.id or "strong" in check.id:
        return "joint"
    return "strength" if check.strength else "detailing"


def _of_findings(assessment: Assessment, say: Speech) -> Iterator[Topic]:
    by_code: dict[str, list[Finding]] = {}
    for finding in assessment.findings:
        if finding.severity is Severity.SERIOUS:
            by_code.setdefault(finding.code, []).append(finding)
    for code, findings in by_code.items():
        elements = tuple(dict.fromkeys(index for finding in findings for index in finding.elements))
        messages = [say.told(finding.message) for finding in findings]
        named = [_located(assessment.building.elements[index]) for index in elements]
        yield Topic(
            key=f"finding/{code}",
            heading=say("Model fault: {fault}", fault=say(code.replace("-", " "))),
            description=_paragraphs(_listed(messages, say), _listed(named, say, bullet="- ")),
            notes=(*([say("Elements: {count}", count=f"{len(elements):,}")] if elements else []), messages[0]),
            priority=Priority.CRITICAL,
            labels=("Structure", "Model"),
            elements=elements,
        )


def _of_building(assessment: Assessment, say: Speech) -> Iterator[Topic]:
    failed = sorted((c for c in assessment.checks if c.status is Status.FAIL), key=lambda check: -(check.ratio or 0))
    for id_ in dict.fromkeys(check.id for check in failed):
        checks = [check for check in failed if check.id == id_]
        worst = checks[0]
        cases = [f"{say.told(c.location) or c.storey or say('The building')}: {_compared(c, say)}" for c in checks]
        more = [say("Further cases: {count}", count=len(cases) - 1)] if cases[1:] else []
        yield Topic(
            key=f"building/{id_}",
            heading=say("{check} fails", check=say.told(worst.title)),
            description=_paragraphs(_explained(worst, "", say), _listed(cases, say, bullet="- ") if more else []),
            notes=(cases[0], *more, say.told(worst.clause)),
            priority=Priority.CRITICAL,
            labels=("Structure", "Building"),
            elements=tuple(dict.fromkeys(index for check in checks for index in check.elements)),
            ratio=worst.ratio,
        )


def _of_elements(assessment: Assessment, say: Speech) -> Iterator[Topic]:
    band_of = bands(assessment)
    storeys = list(band_of)
    groups: dict[tuple[str, str, str], list[_Failure]] = {}
    for index, result in enumerate(assessment.elements):
        for check in result.checks if result.status is Status.FAIL else ():
            if check.status is Status.FAIL:
                group = (band_of[result.element.storey], result.role, kind_of(check))
                groups.setdefault(group, []).append(_Failure(index, result, check, check.ratio or 0))
    for band, role, kind in sorted(groups, key=lambda group: (storeys.index(group[0]), group)):
        failures = sorted(groups[band, role, kind], key=lambda failure: -failure.ratio)
        present = {failure.result.element.storey for failure in failures}
        names = [name or say("No storey") for name in storeys if name in present]
        place = f"{names[0]} {say('to')} {names[-1]}" if len(names) > 1 else names[0]
        yield _of_members(f"{role}/{kind}/{band}", place, kind, failures, say)


def _of_members(key: str, place: str, kind: str, failures: Sequence[_Failure], say: Speech) -> Topic:
    of_each: dict[int, _Failure] = {}
    by_check: dict[str, list[_Failure]] = {}
    for failure in failures:
        of_each.setdefault(failure.index, failure)
        by_check.setdefault(failure.check.id, []).append(failure)
    worst, role, many = failures[0], failures[0].result.role, len(of_each) > 1
    explanations = [_explained(same[0].check, _the_worst(same, say), say) for same in by_check.values()]
    cases = [
        f"{_named(f)}, {f.result.element.guid}: {say('ratio')} {say.told(ratio(f.ratio))}"
        for f in list(of_each.values())[:_MOST_LISTED]
    ]
    severe = worst.ratio > _CRITICAL_RATIO
    return Topic(
        key=key,
        heading=say(KINDS[kind][many], count=f"{len(of_each):,}", role=say(role)),
        place=place,
        description=_paragraphs(*explanations, _listed(cases, say, bullet="- ", total=len(of_each))),
        notes=(
            say("Worst: {element}", element=_named(worst)) if many else _named(worst),
            f"{say.told(worst.check.title)}: {_compared(worst.check, say)}",
            say.told(worst.check.clause),
        ),
        priority=Priority.NORMAL if kind == "detailing" else Priority.CRITICAL if severe else Priority.MAJOR,
        labels=("Structure", role.capitalize(), kind.capitalize()),
        elements=tuple(of_each),
        ratio=worst.ratio,
    )


def _the_worst(failures: Sequence[_Failure], say: Speech) -> str:
    role, element = say(failures[0].result.role), _named(failures[0])
    if len(failures) == 1:
        return say("1 {role}; the worst is {element}", role=role, element=element)
    return say("{count} {role}s; the worst is {element}", count=f"{len(failures):,}", role=role, element=element)


def _explained(check: Check, subject: str, say: Speech) -> list[str]:
    numbers = _joined(_compared(check, say), say.told(check.location))
    return [
        f"{say.told(check.title)} ({say.told(check.clause)}){f': {subject}' if subject else ''}.",
        say("Demand against capacity: {numbers}, under {load}.", numbers=numbers, load=say.told(check.combination))
        if check.combination
        else say("Demand against capacity: {numbers}.", numbers=numbers),
        *([say("Remedy: {advice}", advice=say.told(check.advice))] if check.advice else []),
    ]


def _compared(check: Check, say: Speech) -> str:
    return say.told(comparison(check))


def _named(failure: _Failure) -> str:
    element = failure.result.element
    section = f" ({element.bars[0].section.label})" if element.bars else ""
    return f"{element_name(element)}{section}"


def _located(element: Element) -> str:
    return _joined(element_name(element), element.storey, element.guid)


def _listed(lines: Sequence[str], say: Speech, bullet: str = "", total: int = 0) -> list[str]:
    more = (total or len(lines)) - _MOST_LISTED
    rest = [say("and {count} more, in results.json", count=f"{more:,}")] if more > 0 else []
    return [f"{bullet}{line}" for line in (*lines[:_MOST_LISTED], *rest)]


def _joined(*parts: str) -> str:
    return ", ".join(filter(None, parts))


def _paragraphs(*paragraphs: Sequence[str]) -> str:
    return "\n\n".join("\n".join(map(printable, lines)) for lines in paragraphs if lines)
