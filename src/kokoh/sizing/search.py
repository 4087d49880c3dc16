"""Grow what fails until nothing does, then take back what was not needed. Every answer is one that was checked."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import count

from kokoh.assessment import Assessment
from kokoh.building.model import Role
from kokoh.checks import Status
from kokoh.notes import Severity
from kokoh.project.settings import Project
from kokoh.sizing.flexibility import Flexibility, flexibility_of
from kokoh.sizing.lessons import Failure, Fault, Lessons, failures_of
from kokoh.sizing.measuring import Hindrance
from kokoh.sizing.paring import pared, restored
from kokoh.sizing.planning import Aim, Step, planned, steps_back
from kokoh.sizing.proposal import Leftover, Proposal, Why, changes_of, with_changes
from kokoh.sizing.survey import Choice, survey_of

MOST_CHECKS = 22
_FREE_ROUNDS = 3  # after these, sizes only grow, so that the search must settle
_HOPES = (0.0, 0.5, 0.9, 1.5)
_LEAST_SAVING = 0.01
_MOST_EXCHANGES = 12
_MOST_REASONS = 3
_WEAK_STOREY = {"storey.irregularity-v5a", "storey.irregularity-v5b"}
_IN_DOUBT = 1.15  # the ratio that is taken for a weak storey that heavier bars might mend

Checker = Callable[[Project], Assessment]


def propose(project: Project, check: Checker) -> Proposal:
    first = check(project)
    if first.response is None or not any(failures_of(first)):
        return Proposal(project=project, before=first, after=first)
    search = _Search(project, check, first)
    search.grow()
    search.take_back()
    search.exchange()
    search.pare()
    return search.proposal()


@dataclass(frozen=True, eq=False)
class _Trial:
    choice: Choice
    assessment: Assessment
    lesson: Assessment  # the same, but a storey whose strength has come into doubt counts as too weak
    failures: list[Failure]
    unchecked: set[Fault]


def _trial(choice: Choice, assessment: Assessment, first: Assessment) -> _Trial:
    known = {check.id for check in first.checks if check.status is Status.NOT_CHECKED}
    checks = tuple(
        replace(check, demand=_IN_DOUBT * check.capacity)
        if check.id in _WEAK_STOREY - known and check.demand is None and check.capacity
        else check
        for check in assessment.checks
    )
    lesson = replace(assessment, checks=checks)
    return _Trial(choice, assessment, lesson, list(failures_of(lesson)), _unchecked(assessment))


def _unchecked(assessment: Assessment) -> set[Fault]:
    """All that bars a pass without failing."""
    of_building = [check.id for check in assessment.checks if check.status is Status.NOT_CHECKED]
    of_building += [finding.code for finding in assessment.findings if finding.severity is Severity.SERIOUS]
    return {Fault(id_, None) for id_ in of_building} | {
        Fault(id_, index)
        for index, result in enumerate(assessment.elements)
        if result.reason
        for id_ in [check.id for check in result.checks if check.status is Status.NOT_CHECKED] or [result.reason]
    }


class _Search:
    def __init__(self, project: Project, check: Checker, first: Assessment) -> None:
        self._project, self._check = project, check
        self._survey = survey_of(first)
        self._lessons = Lessons(self._survey, first)
        self._first = self._best = self._last = _trial((0,) * len(self._survey.members), first, first)
        self._tried = {self._first.choice}
        self._titles: dict[int, Counter[str]] = defaultdict(Counter)  # of the checks that each member has failed
        self._swayed = False
        self._flexibility: Flexibility | None = None
        self._learn(may_give_up=True)

    def grow(self) -> None:
        for round_ in count():
            if not (failures := self._open(self._last)) or len(self._tried) >= MOST_CHECKS:
                return
            plan = self._plan(Aim(by_rule=not round_)) if round_ < _FREE_ROUNDS else self._last.choice
            if plan in self._tried:
                plan = self._plan(Aim(floor=self._last.choice))
            if plan in self._tried or not self._try(plan, may_give_up=True):
                self._lessons.move_on(failures)
                self._learn(may_give_up=False)

    def take_back(self) -> None:
        """All members at once, each as far as its own lessons give hope. Those that then fail grow again."""
        self._best = min(self._first, self._best, self._last, key=self._rank)
        for hope in _HOPES:
            while self._improves(Aim(hope=hope)):
                pass

    def exchange(self) -> None:
        """One group at a time goes back a step, and the others make up for it if they can do so for less."""
        stepped: set[Step] = set()
        while len(stepped) < _MOST_EXCHANGES and len(self._tried) < MOST_CHECKS:
            choice = self._best.choice
            step = next((each for each in steps_back(self._lessons, choice) if each not in stepped), None)
            if step is None:
                return
            stepped.add(step)
            members, size = step
            floor = tuple(size if member in members else own for member, own in enumerate(choice))
            self._improves(Aim(floor=floor, held=members, hope=_HOPES[1]))

    def pare(self) -> None:
        """With the checks that are left, groups go back a step unaided, but for the members that prove to be needed."""
        spent: set[Step] = set()
        while len(self._tried) < MOST_CHECKS and not self._open(best := self._best):
            if self._last is not best:  # drift is best foreseen from the sizes that are to be pared
                self._last = best
                self._learn(may_give_up=False)
            plan, steps = pared(self._lessons, self._flexibility, best.choice, spent)
            if not steps:
                return
            spent.update(steps)
            while self._is_promising(plan) and self._try(plan, may_give_up=False):
                plan = restored(self._survey, plan, best.choice, self._open(self._last))

    def _improves(self, aim: Aim) -> bool:
        best, plan = self._best, self._plan(aim)
        while self._is_promising(plan) and self._try(plan, may_give_up=False) and self._open(self._last):
            plan = self._plan(Aim(floor=plan, held=aim.held))
            if not self._is_promising(plan) and not aim.held:
                plan = self._plan(self._restoring())
        return self._best is not best

    def _restoring(self) -> Aim:
        """What has just failed goes back to the size at which it passed, with the beams at its head."""
        survey, last, best = self._survey, self._last.choice, self._best.choice
        failed = {survey.member_of[fault.element] for fault, _ in self._open(self._last) if fault.element is not None}
        failed |= {arm.beam for member in failed for arm in survey.arms.get(member, ())}
        return Aim(
            floor=tuple((best if member in failed else last)[member] for member in range(len(last))), held=failed
        )

    def _is_promising(self, plan: Choice) -> bool:
        cheaper = self._survey.price(plan) < (1 - _LEAST_SAVING) * self._survey.price(self._best.choice)
        return (cheaper or bool(self._open(self._best))) and plan not in self._tried and len(self._tried) < MOST_CHECKS

    def _plan(self, aim: Aim) -> Choice:
        return planned(self._lessons, self._flexibility, aim)

    def _try(self, plan: Choice, *, may_give_up: bool) -> bool:
        """False where the sizes make another building of it, or none."""
        self._tried.add(plan)
        building = self._first.assessment.building
        changes = (change for change, _ in changes_of(self._survey, building, plan))
        assessment = self._check(with_changes(self._project, building, changes))
        if assessment.response is None or _outline(assessment) != _outline(self._first.assessment):
            return False
        self._last = _trial(plan, assessment, self._first.assessment)
        self._learn(may_give_up=may_give_up)
        self._best = min(self._best, self._last, key=self._rank)
        return True

    def _learn(self, *, may_give_up: bool) -> None:
        trial, lessons = self._last, self._lessons
        lessons.learn(trial.lesson, trial.choice, may_give_up=may_give_up)
        self._swayed |= any(sway.excess > 0 for sway in lessons.sways)
        if self._swayed:
            self._flexibility = flexibility_of(self._survey, trial.assessment, trial.choice, lessons.sways)
        for failure in self._open(trial):
            for member in lessons.answering_for(failure):
                self._titles[member][failure.check.title] += 1

    def _open(self, trial: _Trial) -> list[Failure]:
        return [failure for failure in trial.failures if self._lessons.hindrance(failure) is None]

    def _rank(self, trial: _Trial) -> tuple[int, int, bool, float]:
        """A size that stops a check from running has mended nothing, and a pass is worth more than a saving."""
        lost = len(trial.unchecked - self._first.unchecked)
        made = {failure.fault for failure in trial.failures} - {failure.fault for failure in self._first.failures}
        return len(self._open(trial)) + lost, len(made), bool(trial.unchecked), self._survey.price(trial.choice)

    def proposal(self) -> Proposal:
        best, first = self._best, self._first.assessment
        changes = changes_of(self._survey, first.building, best.choice)
        return Proposal(
            project=self._project,
            before=first,
            after=best.assessment,
            changes=tuple(replace(change, reasons=self._reasons(members)) for change, members in changes),
            leftovers=tuple(self._leftovers()),
            checks_run=len(self._tried),
        )

    def _reasons(self, members: list[int]) -> tuple[str, ...]:
        survey, choice, own = self._survey, self._best.choice, set(members)
        titles = [title for title, _ in sum((self._titles[m] for m in members), Counter[str]()).most_common()]
        frame = survey.members[members[0]].range.role in (Role.COLUMN, Role.BEAM, Role.BRACE, Role.WALL)
        bears = (rest.on in own for upper, rests in survey.rests.items() if choice[upper] for rest in rests)
        joints = (arm.beam in own for column in self._lessons.troubled for arm in survey.arms.get(column, ()))
        others = {
            Why.STIFFNESS: self._swayed and frame,
            Why.JOINTS: not (titles or self._swayed) and bool(self._lessons.joints) and any(joints),
            Why.BEARS: not titles and any(bears),
        }
        return (*titles[:_MOST_REASONS], *(why for why, holds in others.items() if holds)) or (Why.LIKE,)

    def _leftovers(self) -> Iterator[Leftover]:
        """Those of the whole building first."""
        groups, earlier = defaultdict(list), {failure.fault for failure in self._first.failures}
        left = failures_of(self._best.assessment)
        for failure in sorted(left, key=lambda f: (f.fault.element is not None, -(f.check.ratio or 0))):
            groups[failure.check.id, self._lessons.hindrance(failure) or Hindrance.UNSETTLED].append(failure)
        for (_, hindrance), failures in groups.items():
            shown = (c.elements if fault.element is None else (fault.element,) for fault, c in failures)
            yield Leftover(
                hindrance=hindrance,
                worst=failures[0].check,
                elements=tuple(dict.fromkeys(index for each in shown for index in each)),
                count=len(failures),
                of_building=failures[0].fault.element is None,
                new=earlier.isdisjoint(failure.fault for failure in failures),
            )


def _outline(assessment: Assessment) -> tuple[int, int]:
    return len(assessment.elements), len(assessment.response.storeys) if assessment.response else 0
