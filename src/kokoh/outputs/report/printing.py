"""Which calculation sheets are printed."""

from collections.abc import Sequence

from kokoh.checks import Status
from kokoh.outputs.headlines import Failure
from kokoh.outputs.report.roster import Roster
from kokoh.outputs.report.schedules import by_role

MOST_PRINTED = 12


def printed_sheets(roster: Roster, failed: Sequence[Failure]) -> list[int]:
    """The worst of each kind of failure, the governing element of each role, and then the next worst failures."""
    governing = [group.worst for group in by_role(roster) if roster.utilisations[group.worst] is not None]
    failing = [index for index, result in enumerate(roster.results) if result.status is Status.FAIL]
    failing.sort(key=lambda index: -(roster.utilisations[index] or 0.0))
    of_kinds = [roster.sheet_of(each) for each in failed][: max(0, MOST_PRINTED - len(governing))]
    return list(dict.fromkeys([*of_kinds, *governing, *failing]))[:MOST_PRINTED]
