"""What sizing found: the changes, the overrides that make them, and what is left."""

import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from kokoh.assessment import Assessment
from kokoh.building.model import Building, Role
from kokoh.checks import Check
from kokoh.project.settings import Override, Project
from kokoh.sizing.measuring import Hindrance
from kokoh.sizing.size import Form, Size
from kokoh.sizing.survey import Choice, Survey

_STEEL_KG_M3 = 7850
_LINE = 100


class Why:
    """Reasons for a change, besides the titles of the checks that failed."""

    STIFFNESS = "Stiffness of the storeys"
    JOINTS = "Shear in its joints"
    BEARS = "No smaller than what it carries"
    LIKE = "Same size as its like"


@dataclass(frozen=True, kw_only=True)
class Change:
    """Members of one role and one size, which all get one new size."""

    role: Role
    old: Size
    new: Size
    slab_mm: float  # of a beam's depth, beyond what its size says
    elements: tuple[int, ...]
    storeys: tuple[str, ...]  # as the model has them, lowest first
    added_m3: float  # over the members' lengths as drawn, so that joints count more than once
    reasons: tuple[str, ...] = ()

    @property
    def concrete_m3(self) -> float:
        return 0.0 if self.new.steel else self.added_m3

    @property
    def steel_kg(self) -> float:
        return self.added_m3 * _STEEL_KG_M3 if self.new.steel else 0.0

    def override(self, building: Building) -> Override:
        guids = ", ".join(dict.fromkeys(building.elements[index].guid for index in self.elements))
        size: dict[str, Any] = {"footing" if self.new.form is Form.PAD else "section": self.new.text}
        if self.new.form is Form.PLATE:
            size = {"thickness_mm": self.new.thickness_mm}
        return Override(select="\n".join(textwrap.wrap(guids, _LINE)), **size)


@dataclass(frozen=True, kw_only=True)
class Leftover:
    """Failures of one check that are left for one reason."""

    hindrance: Hindrance
    worst: Check
    elements: tuple[int, ...]  # the worst first
    count: int
    of_building: bool
    new: bool  # none of them failed at the architect's sizes


@dataclass(frozen=True, eq=False, kw_only=True)
class Proposal:
    project: Project  # as it was given
    before: Assessment
    after: Assessment  # of the project with the changes' overrides
    changes: tuple[Change, ...] = ()
    leftovers: tuple[Leftover, ...] = ()
    checks_run: int = 1


def changes_of(survey: Survey, building: Building, choice: Choice) -> Iterator[tuple[Change, list[int]]]:
    """By role, and from the lowest. Each comes with its members."""
    groups, elevations = defaultdict(list), {storey.name: storey.elevation_m for storey in building.storeys}
    for number, member in enumerate(survey.members):
        if choice[number]:
            own = member.range
            groups[own.role, own.drawn, own[choice[number]], own.limits.slab_mm].append(number)

    def order(key: tuple[Role, Size, Size, float]) -> tuple[int, int, float]:
        return list(Role).index(key[0]), min(survey.members[number].storey for number in groups[key]), -key[2].bulk

    for key in sorted(groups, key=order):
        (role, old, new, slab_mm), members = key, [survey.members[number] for number in groups[key]]
        elements = sorted(index for member in members for index in member.elements)
        names = dict.fromkeys(building.elements[index].storey for index in elements)
        change = Change(
            role=role,
            old=old,
            new=new,
            slab_mm=slab_mm,
            elements=tuple(elements),
            storeys=tuple(sorted(filter(None, names), key=lambda name: elevations.get(name, 0.0))),
            added_m3=(new.bulk - old.bulk) * sum(member.extent for member in members),
        )
        yield change, groups[key]


def with_changes(project: Project, building: Building, changes: Iterable[Change]) -> Project:
    overrides: Sequence[Override] = [change.override(building) for change in changes]
    return project.model_copy(update={"override": (*project.override, *overrides)})
