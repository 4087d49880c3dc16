"""From the lessons of the checks so far to the sizes that are to be checked next."""

import math
from collections import defaultdict
from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from kokoh.arrays import Bools, Floats
from kokoh.sizing.flexibility import Flexibility
from kokoh.sizing.grouping import stacked, tidied
from kokoh.sizing.lessons import Lessons, Need
from kokoh.sizing.ranges import STEP_MM
from kokoh.sizing.size import Form, Trait, rectangle
from kokoh.sizing.stiffening import stiffened
from kokoh.sizing.survey import Choice

_TINY = 1e-6
_DOUBT = 0.04  # how far a foreseen ratio may be out
_FORGOTTEN = 0.15
_UNMET_PRICE = 100.0  # of a joint that no column mends, for each unit of its shortfall
_BEAM_STEPS = ((0, 1), (1, 0), (1, 1), (2, 0), (0, 3))  # wider, deeper
_BEAM_ROUNDS = 3
_MOST_BEAM_SETS = 4
_WORTH_A_CHECK = 0.04  # of all that is added
_WORTH_A_ROUND = 0.02
_MOST_STEPS_BACK = 4

Step = tuple[frozenset[int], int]  # a group of members, and its next smaller size


@dataclass(frozen=True, kw_only=True)
class Aim:
    floor: Choice | None = None  # sizes below which none may fall
    # Up to 1, how far to go from a size that is expected to pass towards one that failed. Beyond 1, failures are
    # forgotten, since the members round about have changed.
    hope: float = 0.0
    held: Collection[int] = ()  # members that must stay on the floor, so that others make up for them
    by_rule: bool = False  # members that fail get at least the depth of the rules of thumb


def planned(lessons: Lessons, flexibility: Flexibility | None, aim: Aim) -> Choice:
    return _Planner(lessons, flexibility, aim).plan()


def steps_back(lessons: Lessons, choice: Choice, share: float = _WORTH_A_CHECK) -> list[Step]:
    """Those that may do, and save this share of all that is added. The largest savings come first."""
    survey, steps = lessons.survey, []
    least = share * survey.price(choice)
    for family in survey.families:
        for size in {choice[member] for member in family} - {0}:
            own, members = survey.members[family[0]].range, frozenset(m for m in family if choice[m] == size)
            needs = [need for member in members for need in lessons.needs.get(member, {}).values() if need.telling]
            smaller = [each for each in range(size) if own.succeeding(each)[size]]
            for each in smaller[-_MOST_STEPS_BACK:]:
                saving = (own.prices[size] - own.prices[each]) * sum(survey.members[m].extent for m in members)
                last = not any(own.succeeding(each)[other] for other in smaller if other > each)
                if last and saving >= least and all(need.of(own[each]) > need.least - _DOUBT for need in needs):
                    steps.append((-saving, min(members), each, members))
    return [(members, size) for _, _, size, members in sorted(steps)]


class _Planner:
    def __init__(self, lessons: Lessons, flexibility: Flexibility | None, aim: Aim) -> None:
        self._lessons, self._survey, self._flexibility, self._aim = lessons, lessons.survey, flexibility, aim
        self._shortfalls: dict[int, Floats] = {}
        self._larger: dict[Hashable, int] = {}
        self._columns: dict[Hashable, tuple[Bools, float]] = {}

    def plan(self) -> Choice:
        """Columns depend on their beams, and drift on both: so a first plan's beams are the guess for the next."""
        survey = self._survey
        own = list(self._aim.floor or [0] * len(survey.members))
        for member in self._lessons.troubled:
            own[member] = int(self._suiting([member], None).argmax())
        own = stacked(survey, own, partial(self._suiting, beams=None))
        plans = [self._completed(own, own)]
        if self._lessons.joints:
            if self._flexibility:
                plans.append(self._completed(own, plans[0]))
            if moved := self._beams_for_joints(own, plans[-1]):
                beams = [moved.get(member, size) for member, size in enumerate(plans[-1])]
                plans.append(self._completed([moved.get(member, size) for member, size in enumerate(own)], beams))
        return tuple(min(plans, key=lambda plan: survey.price(plan) + self._unmet_price(plan)))

    def _completed(self, own: list[int], beams: Sequence[int]) -> list[int]:
        survey, suiting = self._survey, partial(self._suiting, beams=beams)
        choice = tidied(survey, self._with_joints(own, beams), suiting)
        if self._flexibility:
            start = tuple(choice)

            def allowed(members: list[int]) -> Bools:
                return suiting(members) & survey.members[members[0]].range.succeeding(start[members[0]])

            choice = stiffened(survey, self._flexibility, start, allowed, _DOUBT * self._aim.hope)
        return tidied(survey, self._with_joints(choice, choice), partial(self._suiting, beams=choice))

    def _with_joints(self, choice: Sequence[int], beams: Sequence[int]) -> list[int]:
        grown = list(choice)
        for column in self._lessons.joints:
            if not (suits := self._column(column, beams)[0])[choice[column]]:
                larger = suits & self._survey.members[column].range.succeeding(choice[column])
                grown[column] = int(larger.argmax()) if larger.any() else choice[column]
        return grown

    def _suiting(self, members: list[int], beams: Sequence[int] | None) -> Bools:
        """Without `beams`, joints are left out. Where no size suits a member, those that come nearest do."""
        return np.logical_and.reduce(
            [
                self._column(member, beams)[0]
                if beams and member in self._lessons.joints
                else _least(self._shortfall(member))
                for member in members
            ]
        )

    def _shortfall(self, number: int) -> Floats:
        """Of each size, from all that the member needs."""
        if number not in self._shortfalls:
            member, aim = self._survey.members[number], self._aim
            own = member.range
            short = np.zeros(len(own.sizes))
            for need in self._lessons.needs.get(number, {}).values():
                has = sum(power * own.logs[:, trait] for trait, power in need.powers)
                short += np.maximum(0, self._hoped(need) - _TINY - has)
            if aim.by_rule and member.usual_mm and number in self._lessons.troubled and not own.limits.shallower:
                depths = own.logs[:, Trait.THICKNESS if own.drawn.form is Form.PLATE else Trait.DEPTH]
                short += 0.01 * (math.log(member.usual_mm) - depths).clip(0)
            if aim.floor:
                short += 100 * ~own.succeeding(aim.floor[number])
                short += 100 * (np.arange(len(short)) != aim.floor[number]) if number in aim.held else 0
            self._shortfalls[number] = short
        return self._shortfalls[number]

    def _hoped(self, need: Need) -> float:
        hope = 0.0 if need.exact else self._aim.hope
        if need.telling or need.failed_at == -math.inf:
            return max(need.least - _DOUBT * hope, need.failed_at + 2 * _TINY)
        if hope > 1:
            return need.least - _FORGOTTEN
        return max(need.least - hope * (need.least - need.failed_at), need.failed_at + 2 * _TINY)

    def _column(self, number: int, beams: Sequence[int]) -> tuple[Bools, float]:
        """The sizes that suit it with these beams, and by how much they fall short."""
        survey, arms = self._survey, self._survey.arms[number]
        key = number, *(beams[arm.beam] for arm in arms)
        if key not in self._columns:
            own, sizes = survey.members[number].range, [survey.size(arm.beam, beams) for arm in arms]
            short = self._shortfall(number)
            for joint in self._lessons.joints[number].values():
                like = own, joint.axis, *(arm[1:] for arm in arms), *((s.width_mm, s.depth_mm) for s in sizes)
                if like not in self._lessons.strengths:
                    self._lessons.strengths[like] = joint.strength(own.sides_mm[:2], sizes)
                short = short + (
                    joint.need(sizes) - _DOUBT * self._aim.hope - _TINY - self._lessons.strengths[like]
                ).clip(0)
            self._columns[key] = _least(short), float(short.min())
        return self._columns[key]

    def _unmet_price(self, beams: Sequence[int]) -> float:
        return _UNMET_PRICE * sum(self._column(column, beams)[1] for column in self._lessons.joints)

    def _beams_for_joints(self, own: list[int], plan: list[int]) -> dict[int, int]:
        """The beams that are cheaper to enlarge than the columns that their joints would need, with their sizes."""
        survey = self._survey
        start = [own[number] if number in survey.arms else size for number, size in enumerate(plan)]

        def price(beams: list[int]) -> float:
            whole = stacked(survey, self._with_joints(beams, beams), partial(self._suiting, beams=beams))
            return survey.price(whole) + self._unmet_price(beams)

        beams, least = start, price(start)
        for _ in range(_BEAM_ROUNDS):
            before = least
            for members in self._beams_at_binding_joints(beams):
                for other in [self._enlarged(beams, members, *step) for step in _BEAM_STEPS]:
                    if survey.price(other) < least and (cost := price(other)) < least:
                        beams, least = other, cost
            if least > (1 - _WORTH_A_ROUND) * before:
                break
        return {number: size for number, size in enumerate(beams) if size != start[number]}

    def _beams_at_binding_joints(self, beams: list[int]) -> list[set[int]]:
        """All together, since a column's size reaches down; then those of the families that need most."""
        survey, needs = self._survey, defaultdict[int, float](float)
        sets = defaultdict[int, set[int]](set)
        for column in self._lessons.joints:
            member, (suits, short) = survey.members[column], self._column(column, beams)
            if short > _TINY or not suits[beams[column]]:
                sets[member.family] |= {arm.beam for arm in survey.arms[column]}
                needs[member.family] += member.range.prices[suits.argmax()] * member.extent + _UNMET_PRICE * short
        dearest = [sets[family] for family in sorted(sets, key=lambda family: -needs[family])]
        return [set().union(*dearest), *dearest[:_MOST_BEAM_SETS]] if dearest[1:] else dearest

    def _enlarged(self, beams: list[int], members: set[int], wider: int, deeper: int) -> list[int]:
        enlarged = list(beams)
        for number in members:
            own = self._survey.members[number].range
            if (key := (own, beams[number], wider, deeper)) not in self._larger:
                size = own[beams[number]]
                width, depth = size.width_mm + wider * STEP_MM, size.depth_mm + deeper * STEP_MM
                larger = own.covering(rectangle(width, depth, own.limits.slab_mm))
                self._larger[key] = int(larger.argmax()) if larger.any() else beams[number]
            enlarged[number] = (
                self._larger[key] if _least(self._shortfall(number))[self._larger[key]] else beams[number]
            )
        return enlarged


def _least(shortfalls: Floats) -> Bools:
    return shortfalls <= shortfalls.min() + 1e-9
