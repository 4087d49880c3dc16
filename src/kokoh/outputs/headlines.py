"""What a reader must know first, grouped and ordered alike in the terminal, the report and the comparison."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from kokoh.assessment import OUT_OF_SCOPE, Assessment, ElementResult
from kokoh.checks import Check, Status
from kokoh.notes import Assumption
from kokoh.outputs.language.speech import Speech
from kokoh.response import StoreyDirection

_FIGURES = re.compile(r"[\d.,]+")
# The site and the building's use change the results most.
_WEIGHTIEST = ("site.", "building.", "materials.f", "loads.")


@dataclass(frozen=True)
class Failure:
    """All the failures of one kind of check."""

    check: Check  # the worst
    element: int | None  # that has the worst; None for a check of the building
    cases: int  # the elements that fail it, or the places where the building does
    elements: Sequence[int]  # to show


def failures(assessment: Assessment) -> list[Failure]:
    """Those of the whole building first, then strength before detailing, and the worst first within each."""
    found = [
        Failure(cases[0][1], None, len(cases), sorted({index for _, check in cases for index in check.elements}))
        for cases in _failed_by_id(enumerate(assessment.checks))
    ]
    failing = ((index, result) for index, result in enumerate(assessment.elements) if result.status is Status.FAIL)
    for cases in _failed_by_id((index, check) for index, result in failing for check in result.checks):
        elements = list(dict.fromkeys(index for index, _ in cases))
        found.append(Failure(cases[0][1], elements[0], len(elements), elements))
    return sorted(found, key=lambda each: 0 if each.element is None else 1 if each.check.strength else 2)


def not_checked(assessment: Assessment) -> list[list[int]]:
    """The elements that share a reason, but for its figures. The commonest first."""
    results = enumerate(assessment.elements)
    return _alike((index, result.reason) for index, result in results if result.status is Status.NOT_CHECKED)


def passes_with_caveat(assessment: Assessment) -> list[list[int]]:
    """Likewise, of the elements that pass."""
    results = enumerate(assessment.elements)
    return _alike((index, text) for index, each in results if each.status is Status.PASS and (text := caveat(each)))


def caveat(result: ElementResult) -> str:
    """What the element's passing checks say that they do not show."""
    return " ".join(dict.fromkeys(each.advice for each in result.checks if each.advice and each.status is Status.PASS))


def scope(standards: str, say: Speech) -> str:
    topics = ", ".join(map(say.told, OUT_OF_SCOPE))
    return say("To {standards}. Kokoh leaves out {topics}.", standards=standards, topics=topics)


def assumptions(assessment: Assessment) -> list[Assumption]:
    def rank(assumption: Assumption) -> int:
        starts = (place for place, start in enumerate(_WEIGHTIEST) if assumption.key.startswith(start))
        return next(starts, len(_WEIGHTIEST))

    return sorted(assessment.assumptions, key=rank)


def gravity(check: Check) -> float:
    """A check that did not run comes between those that fail and those that pass."""
    return 1 + 1e-12 if check.ratio is None else check.ratio


def checked_drift(side: StoreyDirection) -> float:
    """The drift that the standard limits, which in a twisting building is that at its edge."""
    return side.checked_drift_ratio or side.drift_ratio


def without_figures(text: str) -> str:
    return _FIGURES.sub("", text)


def _failed_by_id(checks: Iterable[tuple[int, Check]]) -> Iterable[list[tuple[int, Check]]]:
    by_id: dict[str, list[tuple[int, Check]]] = {}
    failed = [case for case in checks if case[1].status is Status.FAIL]
    for case in sorted(failed, key=lambda case: -(case[1].ratio or 0)):
        by_id.setdefault(case[1].id, []).append(case)
    return by_id.values()


def _alike(texts: Iterable[tuple[int, str]]) -> list[list[int]]:
    by_text: dict[str, list[int]] = {}
    for index, text in texts:
        by_text.setdefault(without_figures(text), []).append(index)
    return sorted(by_text.values(), key=len, reverse=True)
