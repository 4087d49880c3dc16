"""What became of an earlier topic that this run does not raise. It is mended only where checks that ran show it."""

from collections.abc import Collection, Iterable
from enum import StrEnum
from functools import cached_property

from kokoh.assessment import Assessment, ElementResult, Verdict
from kokoh.checks import Status
from kokoh.outputs.bcf.topics import KINDS, bands, kind_of
from kokoh.outputs.headlines import caveat


class Fate(StrEnum):
    MENDED = "mended"
    UNCHECKED = "unchecked"
    ELSEWHERE = "elsewhere"  # it still fails, under another topic


class Evidence:
    def __init__(self, assessment: Assessment) -> None:
        self._assessment = assessment

    def fate(self, key: str, guids: Collection[str]) -> Fate:
        """`key` may be no more than its family."""
        subject, detail, storey = (*key.split("/", 2), "", "")[:3]
        if self._assessment.verdict is Verdict.NOT_ANALYSABLE:
            return Fate.UNCHECKED
        if subject in ("finding", "building"):
            fate = self._of_finding(detail) if subject == "finding" else self._of_building(detail)
            return fate if self._unsure.isdisjoint(self.indices(guids)) else Fate.UNCHECKED
        results = [self._assessment.elements[index] for index in self.indices(guids)]
        if any(_fails(result, detail) for result in results):
            return Fate.ELSEWHERE
        if not guids or any(guid not in self._by_guid for guid in guids):
            # They may have been drawn anew, so all that could stand for them must pass.
            results += self._stand_ins(subject, storey)
        sound = results and all(wholly_checked(result) and not _fails(result, detail) for result in results)
        return Fate.MENDED if sound else Fate.UNCHECKED

    def caveats(self, guids: Iterable[str]) -> list[str]:
        """A member may pass only because its floor is missing from this revision."""
        return list(filter(None, dict.fromkeys(caveat(self._assessment.elements[i]) for i in self.indices(guids))))

    def indices(self, guids: Iterable[str]) -> list[int]:
        return sorted(index for guid in guids for index in self._by_guid.get(guid, ()))

    @cached_property
    def _by_guid(self) -> dict[str, list[int]]:
        indices: dict[str, list[int]] = {}
        for index, result in enumerate(self._assessment.elements):
            indices.setdefault(result.element.guid, []).append(index)
        return indices

    @cached_property
    def _unsure(self) -> set[int]:
        """The elements that the analysis left out, or whose forces it doubts."""
        idealisation, response = self._assessment.idealisation, self._assessment.response
        left_out = idealisation.left_out.keys() - idealisation.on_grade
        return {*left_out, *idealisation.doubtful, *(response.doubtful if response else ())}

    @cached_property
    def _bands(self) -> dict[str, str]:
        return bands(self._assessment)

    def _stand_ins(self, role: str, storey: str) -> list[ElementResult]:
        same = [r for r in self._assessment.elements if r.role == role and r.status is not Status.NON_STRUCTURAL]
        return [r for r in same if self._bands[r.element.storey] == self._bands.get(storey)] or same

    def _of_finding(self, code: str) -> Fate:
        return Fate.UNCHECKED if any(finding.code == code for finding in self._assessment.findings) else Fate.MENDED

    def _of_building(self, check_id: str) -> Fate:
        """A rule that no longer applies is met, unless it may be among those that could not run."""
        checks = self._assessment.checks
        states = {check.status for check in checks if check.id == check_id}
        states = states or {check.status for check in checks} - {Status.FAIL}
        return Fate.MENDED if states <= {Status.PASS} else Fate.UNCHECKED


def wholly_checked(result: ElementResult) -> bool:
    return result.status in (Status.PASS, Status.FAIL) and not result.reason


def _fails(result: ElementResult, kind: str) -> bool:
    failed = (check for check in result.checks if check.status is Status.FAIL)
    return result.status is Status.FAIL and any(kind not in KINDS or kind_of(check) == kind for check in failed)
