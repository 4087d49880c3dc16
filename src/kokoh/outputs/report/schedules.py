"""The tables that sum up many elements: by role, by section, by storey and by kind of connection."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from kokoh.assessment import Assessment
from kokoh.building.model import Role
from kokoh.checks import Status
from kokoh.outputs.report.roster import Roster

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)

_ROLES = [*(role.value for role in Role), "link"]


@dataclass(frozen=True)
class Group:
    role: str
    size: str
    counts: Counter[Status]
    worst: int


@dataclass(frozen=True)
class Amount:
    name: str
    concrete_m3: float
    steel_kg: float
    elements_without_steel: int
    structural_steel_kg: float


@dataclass(frozen=True)
class ConnectionGroup:
    """The largest of each force, at all the ends of one kind and section."""

    kind: str
    size: str
    elements: list[int]
    forces: tuple[float, ...]  # tension, compression, shear and moment


def by_role(roster: Roster) -> list[Group]:
    return _groups(roster, range(len(roster.results)), lambda index: "")


def by_section(roster: Roster) -> list[Group]:
    structural = (index for index, result in enumerate(roster.results) if result.status is not Status.NON_STRUCTURAL)
    return _groups(roster, structural, roster.sizes.__getitem__)


def amounts(assessment: Assessment, field: str) -> list[Amount]:
    """By "role" or by "storey"."""
    return [
        Amount(
            name,
            sum(each.concrete_m3 for each in rows),
            sum(each.steel_kg for each in rows),
            sum(each.elements_without_steel for each in rows),
            sum(each.structural_steel_kg for each in rows),
        )
        for name, rows in _gathered(assessment.quantities, lambda each: getattr(each, field)).items()
    ]


def connections(assessment: Assessment, roster: Roster) -> list[ConnectionGroup]:
    groups = _gathered(assessment.connections, lambda each: (each.kind, roster.sizes[each.element]))
    names = ("tension_kn", "compression_kn", "shear_kn", "moment_knm")
    return [
        ConnectionGroup(
            kind, size, [each.element for each in ends], tuple(max(getattr(e, name) for e in ends) for name in names)
        )
        for (kind, size), ends in sorted(groups.items(), key=lambda entry: entry[0])
    ]


def _groups(roster: Roster, elements: Iterable[int], size: Callable[[int], str]) -> list[Group]:
    groups = [
        Group(role, label, Counter(roster.results[index].status for index in members), roster.worst(members))
        for (role, label), members in _gathered(elements, lambda i: (roster.results[i].role, size(i))).items()
    ]
    return sorted(groups, key=lambda group: (_ROLES.index(group.role), -group.counts.total()))


def _gathered(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, Sequence[Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)
