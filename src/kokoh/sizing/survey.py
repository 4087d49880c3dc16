"""The building as sizing sees it: members, in families of like ones, and which of them rest on which."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Floats
from kokoh.assessment import Assessment
from kokoh.building.model import Element, Role
from kokoh.sizing import measuring
from kokoh.sizing.measuring import Hindrance
from kokoh.sizing.pieces import Arm, Meetings, meetings_of, pieces_of
from kokoh.sizing.ranges import Cover, Limits, Range
from kokoh.sizing.size import Form, Size
from kokoh.structure import Structure

# For each member, the number of its size in its range; 0 is the architect's.
Choice = tuple[int, ...]

SAME_LEVEL_M = 0.6
_MOST_SINGLE_STOREYS = 4
_MOST_RUNS = 6
# The usual rules of span over depth, from which the search starts.
_MAIN_BEAM, _OTHER_BEAM, _STEEL_BEAM, _SLAB = 12, 16, 24, 36


@dataclass(frozen=True, eq=False, kw_only=True)
class Member:
    """A span, a lift, a slab, a wall or a footing: the least that gets a size of its own."""

    elements: tuple[int, ...]
    range: Range
    extent: float  # its length, its area, or for a pad about 1
    storey: int  # under its top, in Response.storeys; -1 at the base
    axis: int | None  # along which a beam or a brace runs
    family: int
    usual_mm: float  # the depth or thickness that the rules of thumb give it
    hindrance: Hindrance | None


class Rest(NamedTuple):
    on: int
    cover: Cover


@dataclass(frozen=True, eq=False, kw_only=True)
class Survey:
    members: tuple[Member, ...]
    member_of: dict[int, int]  # by element
    families: tuple[tuple[int, ...], ...]
    rests: dict[int, list[Rest]]  # each member comes before those on which it rests
    arms: dict[int, list[Arm]]  # by column, with members for beams
    levels_m: Floats  # the base, then each floor

    def size(self, member: int, choice: Sequence[int]) -> Size:
        return self.members[member].range[choice[member]]

    def price(self, choice: Sequence[int]) -> float:
        return float(sum(m.range.prices[c] * m.extent for m, c in zip(self.members, choice, strict=True) if c))


def survey_of(assessment: Assessment) -> Survey:
    structure, response, elements = assessment.idealisation.structure, assessment.response, assessment.building.elements
    assert structure and response
    levels_m = np.array([structure.base_z_m, *(storey.elevation_m for storey in response.storeys)])
    sizes = measuring.drawn_sizes(assessment, structure)
    pieces = pieces_of(assessment.building, structure, sizes)
    member_of = {index: number for number, own in enumerate(pieces) for index in own}
    meetings = meetings_of(assessment.building, structure)
    rests = _rests(meetings, elements, sizes, member_of)
    arms = {
        member_of[column]: [arm._replace(beam=member_of[arm.beam]) for arm in own]
        for column, own in sorted(meetings.arms.items(), key=lambda each: len(each[1]))
    }
    drafts = list(
        _drafts(assessment, structure, sizes, pieces, levels_m, {a.beam for own in arms.values() for a in own})
    )
    members = _in_families(_within_their_supports(drafts, rests), len(levels_m) - 1)
    families = defaultdict(list)
    for number, member in enumerate(members):
        families[member.family].append(number)
    return Survey(
        members=members,
        member_of=member_of,
        families=tuple(map(tuple, families.values())),
        rests=rests,
        arms=arms,
        levels_m=levels_m,
    )


class _Draft(NamedTuple):
    member: Member
    likeness: Hashable


def _drafts(
    assessment: Assessment,
    structure: Structure,
    sizes: dict[int, Size],
    pieces: list[list[int]],
    levels_m: Floats,
    at_columns: set[int],
) -> Iterator[_Draft]:
    fixed, caps = measuring.foundations_of(assessment, sizes)
    hindrances = dict.fromkeys(fixed, Hindrance.NO_SIZE) | measuring.hindrances(assessment, sizes)
    spans_m = dict(sorted(measuring.slab_spans_m(structure)))
    heights_m = np.diff(levels_m, prepend=-np.inf)
    for number, own in enumerate(pieces):
        results, size = [assessment.elements[index] for index in own], sizes[own[0]]
        element = results[0].element
        extent = sum(measuring.extent_of(result.element, size) for result in results)
        level = min(len(levels_m) - 1, int(np.searchsorted(levels_m, _top_m(element) - SAME_LEVEL_M)))
        limits = measuring.limits_of(results, size, length_m=extent, storey_m=heights_m[level])
        hindrance = next((hindrances[index] for index in own if index in hindrances), None)
        axis, main = _axis(element), number in at_columns
        member = Member(
            elements=tuple(own),
            range=Range(size, element.role, replace(limits, locked=bool(hindrance), on_piles=own[0] in caps)),
            extent=extent,
            storey=level - 1,
            axis=axis,
            family=0,
            usual_mm=_usual_mm(element, size, spans_m.get(own[0], 0.0), main=main),
            hindrance=hindrance,
        )
        yield _Draft(member, (element.material, axis, main, any(result.link for result in results), level == 0))


def _top_m(element: Element) -> float:
    if element.bars:
        return max(max(bar.start[2], bar.end[2]) for bar in element.bars)
    return float(element.mesh.vertices[:, 2].max()) if element.mesh else 0.0


def _axis(element: Element) -> int | None:
    if not element.bars or element.role is Role.COLUMN:
        return None
    return int(np.abs(element.bars[0].end - element.bars[0].start)[:2].argmax())


def _usual_mm(element: Element, size: Size, slab_span_m: float, *, main: bool) -> float:
    if element.role is not Role.BEAM:
        return 1e3 * slab_span_m / _SLAB
    # A beam that is drawn through several bays has spans that are not known here.
    length_mm = min(1e3 * float(np.linalg.norm(element.bars[0].end - element.bars[0].start)), 20 * size.depth_mm)
    return length_mm / (_STEEL_BEAM if size.steel else _MAIN_BEAM if main else _OTHER_BEAM)


def _rests(
    meetings: Meetings, elements: Sequence[Element], sizes: dict[int, Size], member_of: dict[int, int]
) -> dict[int, list[Rest]]:
    """No column is larger than the one below it, and no concrete beam deeper than the one that carries it."""
    found: dict[int, dict[int, Cover]] = defaultdict(dict)
    for upper, lower in meetings.stacked:
        turned = abs(elements[upper].bars[0].up @ elements[lower].bars[0].up) < 0.7
        found[member_of[upper]][member_of[lower]] = Cover.TURNED if turned else Cover.ALIKE
    for beam, carrier in meetings.carried:
        own, other = sizes[beam], sizes[carrier]
        if own.form is other.form is Form.RECTANGLE and own.depth_mm <= other.depth_mm:
            found[member_of[beam]][member_of[carrier]] = Cover.DEPTH
    for number, own_rests in found.items():
        own_rests.pop(number, None)
    return {number: [Rest(*each) for each in found[number].items()] for number in _from_the_top(found) if found[number]}


def _from_the_top(rests: dict[int, dict[int, Cover]]) -> Iterable[int]:
    """Where beams carry one another in a ring, the ring is opened."""
    while True:
        try:
            return [*TopologicalSorter(rests).static_order()][::-1]
        except CycleError as ring:
            lower, upper, *_ = ring.args[1]
            del rests[upper][lower]


def _within_their_supports(drafts: list[_Draft], rests: dict[int, list[Rest]]) -> list[_Draft]:
    """A lock or a cap on a member binds those that rest on it."""
    drafts = list(drafts)
    for number in reversed(rests):
        member = drafts[number].member
        limits = member.range.limits
        for lower, cover in rests[number]:
            under = drafts[lower].member.range
            drawn = under.drawn.width_mm, under.drawn.depth_mm
            most = (
                drawn if under.limits.locked else tuple(map(max, drawn, (under.limits.width_mm, under.limits.depth_mm)))
            )
            width, depth = (
                most[::-1] if cover is Cover.TURNED else (math.inf, most[1]) if cover is Cover.DEPTH else most
            )
            limits = replace(limits, width_mm=min(limits.width_mm, width), depth_mm=min(limits.depth_mm, depth))
        bound = replace(member, range=Range(member.range.drawn, member.range.role, limits))
        drafts[number] = drafts[number]._replace(member=bound)
    return drafts


def _in_families(drafts: Sequence[_Draft], storeys: int) -> tuple[Member, ...]:
    """In a taller building a family runs through several storeys."""
    run = 1 if storeys <= _MOST_SINGLE_STOREYS else max(2, math.ceil(storeys / _MOST_RUNS))
    families: dict[Hashable, int] = {}

    @cache
    def shared(drawn: Size, role: Role, limits: Limits, turned: bool) -> Range:
        return Range(drawn, role, limits)

    members = []
    for member, likeness in drafts:
        drawn = member.range.drawn
        own = shared(drawn, member.range.role, member.range.limits, bool(drawn.steel and drawn.steel.turned))
        family = families.setdefault((own, member.storey // run, likeness), len(families))
        members.append(replace(member, range=own, family=family))
    return tuple(members)
