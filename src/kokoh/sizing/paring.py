"""The last savings: steps back that only a check can judge, since joints and bars are foreseen too roughly."""

from collections.abc import Collection, Iterable, Sequence

import numpy as np

from kokoh.arrays import Bools
from kokoh.sizing.flexibility import Flexibility
from kokoh.sizing.grouping import tidied
from kokoh.sizing.lessons import Failure, Lessons
from kokoh.sizing.planning import Step, steps_back
from kokoh.sizing.survey import Choice, Survey

_WORTH_A_STEP = 0.01  # of all that is added
_DRIFT_DOUBT = 0.005


def pared(
    lessons: Lessons, flexibility: Flexibility | None, choice: Choice, spent: Collection[Step]
) -> tuple[Choice, list[Step]]:
    """At most one group in each storey goes back a step, so that a failure can be traced to it."""
    survey, plan, taken, storeys = lessons.survey, choice, [], set[int]()
    for step in steps_back(lessons, choice, _WORTH_A_STEP):
        members, size = step
        own = {survey.members[member].storey for member in members}
        if step in spent or own & storeys:
            continue
        other = _settled(survey, [size if member in members else each for member, each in enumerate(plan)])
        stiff = flexibility is None or (flexibility.excess_with(survey, other) <= _DRIFT_DOUBT).all()
        if stiff and survey.price(other) < survey.price(plan):
            plan, storeys = other, storeys | own
            taken.append(step)
    return plan, taken


def restored(survey: Survey, plan: Choice, passed: Choice, failures: Iterable[Failure]) -> Choice:
    """Round each failure, the members go back to the sizes that passed; failing that, those of its storey do."""
    changed = {member for member, size in enumerate(plan) if size != passed[member]}
    back: set[int] = set()
    for fault, check in failures:
        elements = check.elements if fault.element is None else (fault.element,)
        own = {survey.member_of[index] for index in elements if index in survey.member_of}
        near = changed & (own | {arm.beam for member in own for arm in survey.arms.get(member, ())})
        if fault.element is None or not near:
            storeys = {survey.members[member].storey - below for member in own for below in (0, 1)}
            near = {member for member in changed if survey.members[member].storey in storeys}
        back |= near
    return _settled(survey, [passed[m] if m in back else size for m, size in enumerate(plan)])


def _settled(survey: Survey, choice: Sequence[int]) -> Choice:
    def allowed(members: list[int]) -> Bools:
        return np.logical_and.reduce([survey.members[member].range.succeeding(choice[member]) for member in members])

    return tuple(tidied(survey, choice, allowed, sparing=True))
