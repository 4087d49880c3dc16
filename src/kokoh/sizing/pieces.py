"""The elements that must have one size because they are one member, and how the frame's members meet."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from kokoh.building.model import Building, Role
from kokoh.grouping import members_of
from kokoh.sizing.size import Size
from kokoh.structure import Meets, Structure

_ALONG = 0.7  # the cosine from which a beam runs along an axis


class Arm(NamedTuple):
    """A beam at the head of a column."""

    beam: int
    axis: int  # 0 along the column's width, 1 along its depth
    side: int  # -1 or 1
    offset_mm: float  # between their axes


class Meetings(NamedTuple):
    """Of elements."""

    stacked: list[tuple[int, int]]  # a column, and the one under it
    carried: list[tuple[int, int]]  # a beam, and the one on which it ends
    arms: dict[int, list[Arm]]  # by column


def pieces_of(building: Building, structure: Structure, sizes: dict[int, Size]) -> list[list[int]]:
    """Elements of one size and role are one piece if they make up one span or lift, overlap, or share a GlobalId."""
    elements, by_guid = building.elements, defaultdict(list)
    for index in sizes:
        by_guid[elements[index].guid].append(index)
    lines = [*by_guid.values(), *structure.origins.elements, *_spans(structure)]
    first: dict[tuple[int, Role, Size], int] = {}
    pairs = [
        (first.setdefault((number, elements[index].role, sizes[index]), index), index)
        for number, line in enumerate(lines)
        for index in line
        if index in sizes
    ]
    a, b = np.reshape(pairs, (-1, 2)).T
    labels = connected_components(coo_array((np.ones(len(a)), (a, b)), shape=(len(elements),) * 2), directed=False)[1]
    return [own for own in members_of(labels) if own[0] in sizes]


def _spans(structure: Structure) -> Iterator[list[int]]:
    for member in structure.members:
        parted_by = Meets.SLAB if member.role is Role.COLUMN else Meets.COLUMN
        span: list[int] = []
        for frame, meets in zip(member.frames, member.meets[1:], strict=True):
            span.append(structure.origins.elements[frame][0])
            if meets >= parted_by:
                yield span
                span = []
        yield span


class _End(NamedTuple):
    element: int
    frame: int
    end: int


def meetings_of(building: Building, structure: Structure) -> Meetings:
    joints = structure.model.leaders[structure.model.frames.nodes].tolist()
    columns: dict[int, list[_End]] = defaultdict(list)
    beams: dict[int, list[_End]] = defaultdict(list)
    passing: dict[int, int] = {}
    landing: list[tuple[int, int]] = []
    for member in (member for member in structure.members if member.role is not Role.BRACE):
        frames = [frame for frame in member.frames if joints[frame][0] != joints[frame][1]]
        ends = [_End(structure.origins.elements[frame][0], frame, end) for frame in frames for end in (0, 1)]
        for each in ends:
            (columns if member.role is Role.COLUMN else beams)[joints[each.frame][each.end]].append(each)
        if member.role is Role.BEAM and ends:
            passing |= {joints[each.frame][each.end]: each.element for each in ends[1:-1]}
            tips = zip((ends[0], ends[-1]), (member.meets[0], member.meets[-1]), strict=True)
            landing += [(tip.element, joints[tip.frame][tip.end]) for tip, meets in tips if meets is Meets.BEAM]
    stacked = [(a.element, b.element) for own in columns.values() for a in own for b in own if a.end < b.end]
    # A stub inside a joint lies between two lifts.
    for member in (member for member in structure.members if member.role is Role.COLUMN):
        stacked += pairwise(structure.origins.elements[frame][0] for frame in reversed(member.frames))
    arms: dict[int, list[Arm]] = {}
    for joint, own in columns.items():
        for column in (each.element for each in own if each.end):
            found = _arms(building, structure, column, beams.get(joint, ()))
            arms[column] = max(arms.get(column, []), found, key=len)
    return Meetings(stacked, [(beam, passing[joint]) for beam, joint in landing if joint in passing], arms)


def _arms(building: Building, structure: Structure, column: int, beams: Sequence[_End]) -> list[Arm]:
    bar, model, arms = building.elements[column].bars[0], structure.model, []
    zx, zy, _ = bar.up.tolist()
    for beam in beams:
        here, there = model.nodes[model.frames.nodes[beam.frame]][:: -1 if beam.end else 1].tolist()
        x, y = there[0] - here[0], there[1] - here[1]
        dx, dy, _ = (building.elements[beam.element].bars[0].start - bar.end).tolist()
        length = max(float(np.hypot(x, y)), 1e-9)
        for axis, along in enumerate(((x * zy - y * zx) / length, (x * zx + y * zy) / length)):
            if abs(along) > _ALONG:
                arms.append(Arm(beam.element, axis, 1 if along > 0 else -1, round(1e3 * abs(dx * y - dy * x) / length)))
    return arms
