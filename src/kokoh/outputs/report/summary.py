"""What the reader must know first: what to fix, what was not checked, what was assumed, and which sheets to print."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kokoh.assessment import Assessment
from kokoh.checks import Check, Status
from kokoh.notes import Assumption
from kokoh.outputs.report.roster import Roster
from kokoh.outputs.report.schedules import by_role

MOST_PRINTED = 12
_FIGURES = re.compile(r"[\d.,]+")
# The site and the building's use change the results most.
_WEIGHTIEST = ("site.", "building.", "materials.f", "loads.")


@dataclass(frozen=True)
class Failure:
    """All the failures of one kind of check."""

    check: Check  # the worst
    sheet: int  # on which it stands
    cases: int
    elements: Sequence[int]
    of_building: bool


def failures(roster: Roster) -> list[Failure]:
    """Those of the whole building first, then strength before detailing, and the worst first within each."""
    failed = np.flatnonzero(roster.ratios > 1)
    by_id: dict[tuple[str, bool], list[int]] = {}
    for index in failed[np.argsort(-roster.ratios[failed], kind="stable")].tolist():
        by_id.setdefault((roster.checks[index].id, roster.sheets[index] >= len(roster.results)), []).append(index)
    found = []
    for (_, of_building), cases in by_id.items():
        sheets = roster.sheets[cases].tolist()
        shown = sorted({each for index in cases for each in roster.checks[index].elements}) if of_building else sheets
        found.append(Failure(roster.checks[cases[0]], sheets[0], len(cases), shown, bool(of_building)))
    return sorted(found, key=lambda each: 0 if each.of_building else 1 if each.check.strength else 2)


def not_checked(assessment: Assessment) -> list[list[int]]:
    """The elements that share a reason, but for its figures. The commonest first."""
    by_reason: dict[str, list[int]] = {}
    for index, result in enumerate(assessment.elements):
        if result.status is Status.NOT_CHECKED:
            by_reason.setdefault(_FIGURES.sub("", result.reason), []).append(index)
    return sorted(by_reason.values(), key=len, reverse=True)


def assumptions(assessment: Assessment) -> list[Assumption]:
    def rank(assumption: Assumption) -> int:
        starts = (place for place, start in enumerate(_WEIGHTIEST) if assumption.key.startswith(start))
        return next(starts, len(_WEIGHTIEST))

    return sorted(assessment.assumptions, key=rank)


def printed_sheets(roster: Roster, failed: Sequence[Failure]) -> list[int]:
    """The worst of each kind of failure, the governing element of each role, and then the next worst failures."""
    governing = [group.worst for group in by_role(roster) if roster.utilisations[group.worst] is not None]
    failing = [index for index, result in enumerate(roster.results) if result.status is Status.FAIL]
    failing.sort(key=lambda index: -(roster.utilisations[index] or 0.0))
    of_kinds = [each.sheet for each in failed][: max(0, MOST_PRINTED - len(governing))]
    return list(dict.fromkeys([*of_kinds, *governing, *failing]))[:MOST_PRINTED]
