"""What the checks so far have taught: the least that each member needs, and which failures are beyond a size."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from kokoh.arrays import Floats
from kokoh.assessment import Assessment, ElementResult
from kokoh.building.model import Role
from kokoh.checks import Check, Status
from kokoh.codes.sni2847.edition import EDITIONS
from kokoh.sizing.joints import Joint
from kokoh.sizing.measuring import Hindrance
from kokoh.sizing.remedies import On, Powers, Remedy, for_link, joint_axis, remedies_for
from kokoh.sizing.size import Form, Size, Trait
from kokoh.sizing.survey import Choice, Survey

_LARGEST_STEP = math.log(3.0)
_NO_CAPACITY_STEP = math.log(1.5)
_MARGIN = 0.015  # for each time that a check has failed already
_LOOSE = 0.25  # a check with a smaller ratio never binds
_SLACK = 0.5
_EDGE = 0.8


class Fault(NamedTuple):
    """A kind of failure at one place: of an element, or of the building at a check's location."""

    id: str
    element: int | None
    location: str = ""


class Failure(NamedTuple):
    fault: Fault
    check: Check


@dataclass(frozen=True)
class Need:
    """The logarithm of a product of traits must reach `least`."""

    powers: tuple[tuple[Trait, float], ...]
    least: float
    failed_at: float = -math.inf
    telling: bool = False  # it comes from a ratio that shows the member's true reserve
    exact: bool = False  # and that ratio is of a rule of size, which no force affects

    def of(self, size: Size) -> float:
        return sum(power * size.logs[trait] for trait, power in self.powers)


@dataclass
class _Course:
    """The treatment of one fault."""

    stage: int = 0  # among its remedies
    tries: list[tuple[float, float]] = field(default_factory=list)  # logs of its ratio and of what should mend it


@dataclass(frozen=True)
class Sway:
    """A check that a stiffer storey would ease."""

    check: Check
    element: int | None
    excess: float  # the logarithm of its ratio, with a margin where it has failed before


def failures_of(assessment: Assessment) -> Iterator[Failure]:
    for check in assessment.checks:
        if check.status is Status.FAIL:
            yield Failure(Fault(check.id, None, check.location), check)
    for index, result in enumerate(assessment.elements):
        if result.status is Status.FAIL:
            yield from (Failure(Fault(c.id, index), c) for c in result.checks if c.status is Status.FAIL)


class Lessons:
    def __init__(self, survey: Survey, first: Assessment) -> None:
        self.survey, self._elements = survey, first.building.elements
        self._edition = EDITIONS[first.project.codes.concrete]
        self.needs: dict[int, dict[tuple[Fault, tuple], Need]] = defaultdict(dict)  # by member
        self.joints: dict[int, dict[int, Joint]] = defaultdict(dict)  # by column, then axis
        self.strengths: dict[Hashable, Floats] = {}  # of like joints, for each size of column
        self.sways: list[Sway] = []
        self.troubled: set[int] = set()  # the members that some failure has asked to grow
        self._courses: dict[Fault, _Course] = defaultdict(_Course)
        storeys = first.response.storeys if first.response else ()
        self._rigid_centres = {storey.name: storey.centre_of_rigidity_m for storey in storeys}
        self._columns_of = defaultdict(list)
        for column, arms in survey.arms.items():
            for arm in arms:
                self._columns_of[arm.beam].append(column)

    def hindrance(self, failure: Failure) -> Hindrance | None:
        """None while a size may yet mend it."""
        fault, check = failure
        remedies = remedies_for(check, of_building=fault.element is None)
        if not remedies or (fault.element is not None and fault.element not in self.survey.member_of):
            return Hindrance.NO_SIZE
        if self._remedy(fault, check):
            return None
        if fault.element is None:
            return Hindrance.NO_HELP
        member, settings = (
            self.survey.members[self.survey.member_of[fault.element]],
            self._elements[fault.element].settings,
        )
        if self._has_bars(fault, remedies[0]):
            return Hindrance.GIVEN_BARS
        capped = Hindrance.CAPPED if settings.max_depth_mm or settings.max_width_mm else None
        return member.hindrance or capped or Hindrance.NO_HELP

    def answering_for(self, failure: Failure) -> list[int]:
        """The member that fails, or those that a storey's failure asks to grow."""
        fault, check = failure
        if fault.element is not None:
            return [self.survey.member_of[fault.element]]
        remedy = self._remedy(fault, check)
        return self._targets(fault, check, remedy) if remedy and remedy.on is not On.SWAY else []

    def move_on(self, failures: Sequence[Failure]) -> None:
        """To the next remedy of each, if it has one. What the last one asked for is forgotten."""
        faults = {failure.fault for failure in failures}
        for fault in faults:
            self._courses[fault] = _Course(self._courses[fault].stage + 1)
            if fault.id == "joint.shear" and fault.element is not None:
                self.joints.pop(self.survey.member_of[fault.element], None)
        for needs in self.needs.values():
            for key in [key for key in needs if key[0] in faults]:
                del needs[key]

    def learn(self, assessment: Assessment, choice: Choice, *, may_give_up: bool) -> None:
        failures = list(failures_of(assessment))
        in_vain = [failure for failure in failures if self._in_vain(failure, choice)]
        self.move_on(in_vain if may_give_up else ())
        self.sways = []
        for check in assessment.checks:
            self._note(Fault(check.id, None, check.location), check, assessment, choice)
        for index in self.survey.member_of:
            result = assessment.elements[index]
            for check in result.checks:
                if (check.ratio or 0) > _LOOSE:
                    self._note(Fault(check.id, index), check, assessment, choice)
        self._relax({failure.fault for failure in failures}, choice)

    def _remedy(self, fault: Fault, check: Check) -> Remedy | None:
        remedies = remedies_for(check, of_building=fault.element is None)
        stage = self._courses[fault].stage if fault in self._courses else 0
        if stage >= len(remedies) or self._has_bars(fault, remedies[stage]):
            return None
        if fault.element is not None and remedies[stage].on is On.ITSELF:
            return None if self.survey.members[self.survey.member_of[fault.element]].hindrance else remedies[stage]
        return remedies[stage]

    def _has_bars(self, fault: Fault, remedy: Remedy) -> bool:
        settings = None if fault.element is None else self._elements[fault.element].settings
        return bool(settings) and any(getattr(settings, key) for key in remedy.bars.value)

    def _in_vain(self, failure: Failure, choice: Choice) -> bool:
        """Its members have grown by a good deal, and its ratio has hardly fallen."""
        fault, check = failure
        if fault.element is not None and fault.element not in self.survey.member_of:
            return False
        if not (remedy := self._remedy(fault, check)) or remedy.on in (On.SWAY, On.JOINT):
            self._courses[fault].tries.append((0, 0))
            return False
        bulks = [math.log(self.survey.size(m, choice).bulk) for m in self._targets(fault, check, remedy)]
        tries = self._courses[fault].tries
        tries.append((math.log(check.ratio or 1), sum(bulks) / max(1, len(bulks))))
        (first, small), (last, large) = tries[0], tries[-1]
        return len(tries) > 3 and large - small > 0.4 and first - last < 0.1 * (large - small)

    def _note(self, fault: Fault, check: Check, assessment: Assessment, choice: Choice) -> None:
        remedy, fails = self._remedy(fault, check), check.status is Status.FAIL
        if remedy is None or not check.ratio or not (fails or remedy.telling or remedy.on is On.SWAY):
            return
        times = len(self._courses[fault].tries) if fault in self._courses else 0
        excess = min(math.log(check.ratio), _LARGEST_STEP) if check.capacity else _NO_CAPACITY_STEP
        excess += fails * _MARGIN * (times - 1)
        if remedy.on is On.SWAY:
            self.sways += [Sway(check, fault.element, excess)] if fault.element is None or check.ratio > _SLACK else []
            return
        targets = self._targets(fault, check, remedy)
        self.troubled.update(targets if fails else ())
        if remedy.on is On.JOINT and self._note_joint(targets[0], check, math.exp(excess), choice):
            return
        powers = self._powers(remedy, check, None if fault.element is None else assessment.elements[fault.element])
        for member in targets:
            needs, now = self.needs[member], Need(powers, 0).of(self.survey.size(member, choice))
            failed_at = needs[fault, powers].failed_at if (fault, powers) in needs else -math.inf
            failed_at = now if fails else failed_at if failed_at < now else -math.inf
            needs[fault, powers] = Need(
                powers, now + excess, failed_at, remedy.telling, remedy.telling and not check.strength
            )

    @staticmethod
    def _powers(remedy: Remedy, check: Check, result: ElementResult | None) -> tuple[tuple[Trait, float], ...]:
        powers: Powers = remedy.powers_for(check)
        powers = for_link(check, powers) if result and result.link else powers
        return tuple((trait, power) for trait, power in powers.items() if power)

    def _note_joint(self, column: int, check: Check, ratio: float, choice: Choice) -> bool:
        survey, axis = self.survey, joint_axis(check)
        arms, size = survey.arms.get(column, []), survey.size(column, choice)
        if size.form is not Form.RECTANGLE or all(arm.axis != axis for arm in arms):
            return False
        joints, beams = self.joints[column], [survey.size(arm.beam, choice) for arm in arms]
        joint = joints.get(axis) or Joint(arms, axis, self._edition)
        joints[axis] = joint.as_checked(ratio, size, beams, seen_before=axis in joints)
        # Only the worse way is reported, so the other is no worse.
        if any(arm.axis != axis for arm in arms):
            other = joints.get(1 - axis) or Joint(arms, 1 - axis, self._edition)
            bound = other.as_checked(ratio * (1 if 1 - axis in joints else 0.85), size, beams, seen_before=False)
            joints[1 - axis] = bound if 1 - axis not in joints or bound.demand < other.need(beams) else other
        return True

    def _relax(self, failed: set[Fault], choice: Choice) -> None:
        """No member needs more than that with which it has passed."""
        for member, needs in self.needs.items():
            size = self.survey.size(member, choice)
            for key, need in needs.items():
                if key[0] not in failed and (now := need.of(size)) < need.least:
                    needs[key] = replace(
                        need, least=now, failed_at=need.failed_at if need.failed_at < now else -math.inf
                    )

    def _targets(self, fault: Fault, check: Check, remedy: Remedy) -> list[int]:
        member_of = self.survey.member_of
        if fault.element is None:
            upright = [i for i in check.elements if i in member_of and self._elements[i].role is not Role.SLAB]
            return self._soft_edge(upright, check) if remedy.on is On.EDGES else [member_of[i] for i in upright]
        own = member_of[fault.element]
        if remedy.on is On.BEAMS:
            return [arm.beam for arm in self.survey.arms.get(own, ()) if arm.axis == joint_axis(check)]
        return self._columns_of[own] if remedy.on is On.COLUMNS else [own]

    def _soft_edge(self, upright: list[int], check: Check) -> list[int]:
        """The columns and walls farthest from the centre of rigidity, with their beams along the sway."""
        survey, across = self.survey, int(check.location.endswith("x"))
        places = {
            survey.member_of[index]: float(mesh.vertices[:, across].mean())
            for index in upright
            if (mesh := self._elements[index].mesh)
        }
        if not places:
            return []
        rigid, ends = self._rigid_centres.get(check.storey), (min(places.values()), max(places.values()))
        centre = rigid[across] if rigid else sum(ends) / 2
        reach = _EDGE * max(abs(end - centre) for end in ends)
        edge = [member for member, place in places.items() if abs(place - centre) >= reach]
        beams = {arm.beam for member in edge for arm in survey.arms.get(member, ())}
        return [*edge, *(beam for beam in sorted(beams) if survey.members[beam].axis == 1 - across)]
