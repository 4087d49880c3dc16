"""The spans of a frame as a table, with the pieces of one section of which they are made."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Bools, Floats, Ints
from kokoh.design.concrete.basis import DUCTILE, Basis, Grades, Make
from kokoh.design.concrete.spans import Kind, Span, loaded_joints
from kokoh.design.tables import Alike, Groups, column_of
from kokoh.response import Detailing

_STRAIGHT = 0.995  # cosine between the frames of a span


class Seats(NamedTuple):
    """The concrete columns under the ends of spans. Where there is none, the figures mean nothing."""

    present: Bools
    fixed: Bools  # the beam's bars pass through it, or hook into it
    through: Bools
    axis: Ints
    depth_mm: Floats  # along the beam
    across_mm: Floats
    grades: Alike[Grades]


class Ends(NamedTuple):
    """Each is (2, spans), as in `End`."""

    joint: Ints
    node: Ints
    x: Floats  # with the next, the direction into the span
    y: Floats
    supported: Bools
    restrained: Bools
    hinge: Bools
    continuous: Bools
    beside_cantilever: Bools
    wall_beyond: Bools
    seat: Seats


class Spans(NamedTuple):
    """As in `Span`."""

    kind: Alike[Kind]
    detailing: Alike[Detailing]
    ductile: Bools
    clear_mm: Floats
    length_mm: Floats
    backwards: Bools
    perimeter: Bools
    needs_its_torque: Bools
    carries_column: Bools


class Piece(NamedTuple):
    """Of a stretch with one section and one set of given bars."""

    make: Make
    flange_mm: float
    overhang_mm: float


class Pieces(NamedTuple):
    spans: Groups
    frames: list[tuple[int, ...]]
    like: Alike[Piece]


def span_table(spans: Sequence[Span], basis: Basis) -> Spans:

    hangers, detailing = _cantilever_roots(spans), Alike.of(span.detailing for span in spans)
    loaded = [loaded_joints(span, basis) for span in spans]
    torques = [_needs_its_torque(span, joints, hangers, basis) for span, joints in zip(spans, loaded, strict=True)]
    return Spans(
        kind=Alike.of(span.kind for span in spans),
        detailing=detailing,
        ductile=detailing.among(*DUCTILE),
        clear_mm=column_of(spans, "clear_mm", float),
        length_mm=1e3 * column_of(spans, "length_m", float),
        backwards=column_of(spans, "backwards", bool),
        perimeter=column_of(spans, "perimeter", bool),
        needs_its_torque=np.array(torques, bool),
        carries_column=np.array([not basis.layout.column_above.keys().isdisjoint(each) for each in loaded], bool),
    )


def end_table(spans: Sequence[Span], basis: Basis) -> Ends:
    ends = [span.ends[side] for side in (0, 1) for span in spans]

    def column(name: str, kind: type) -> np.ndarray:
        return column_of(ends, name, kind).reshape(2, -1)

    frames = np.array([[span.frames[-side] for span in spans] for side in (0, 1)], int)
    x, y = np.array([end.direction for end in ends]).reshape(2, -1, 2).transpose(2, 0, 1)
    seats, hinge = Alike.of(end.seat for end in ends)[np.arange(len(ends)).reshape(2, -1)], column("hinge", bool)
    present = seats.holds(bool)
    # Any real grades keep the formulas finite where there is no column.
    spare = next(iter(basis.makes.values())).grades
    return Ends(
        joint=column("joint", int),
        node=column("node", int),
        x=x,
        y=y,
        supported=column("supported", bool),
        restrained=column("restrained", bool),
        hinge=hinge,
        continuous=column("continuous", bool),
        beside_cantilever=column("beside_cantilever", bool),
        wall_beyond=basis.layout.wall_beyond[frames, [[0], [1]]],
        seat=Seats(
            present=present,
            fixed=present & hinge & np.array([span.kind is not Kind.ON_WALL for span in spans], bool),
            through=seats.holds(lambda seat: seat and seat.through),
            axis=seats.each(lambda seat: seat.axis if seat else 0, int),
            depth_mm=seats.each(lambda seat: seat.make.profile.depths_mm[seat.axis] if seat else 0),
            across_mm=seats.each(lambda seat: seat.make.profile.depths_mm[1 - seat.axis] if seat else 0),
            grades=seats.map(lambda seat: seat.make.grades if seat else spare),
        ),
    )


def pieces_of(spans: Sequence[Span], basis: Basis) -> Pieces:
    slabs = Alike.of(map(tuple, basis.structure.origins.flanges_m.tolist()))
    flanges = slabs.map(lambda slab: (round(slab[0] * 1e3), round(slab[1] + slab[2], 2) * 1e3)).tolist()
    numbers, runs, like = [], [], []
    for number, span in enumerate(spans):
        for make, group in groupby(span.frames, basis.makes.__getitem__):
            frames = tuple(group)
            numbers.append(number)
            runs.append(frames)
            like.append((make, min(map(flanges.__getitem__, frames), key=_area)))
    return Pieces(Groups(np.array(numbers, int), len(spans)), runs, Alike.of(like).map(_piece))


def _piece(made: tuple[Make, tuple[float, float]]) -> Piece:
    make, slab = made
    thickness, overhang = max(slab, make.profile.flange_mm, key=_area)
    return Piece(make, min(thickness, make.profile.web_depths_mm[1]), overhang)


def _area(flange: tuple[float, float]) -> float:
    return flange[0] * flange[1]


def _cantilever_roots(spans: Sequence[Span]) -> set[int]:
    """Joints at which a cantilever has no back span, column or wall to balance it."""
    ends = (end for span in spans if span.kind is Kind.CANTILEVER for end in span.ends)
    return {end.joint for end in ends if end.supported and not end.restrained}


def _needs_its_torque(span: Span, loaded: list[int], hangers: set[int], basis: Basis) -> bool:
    """Whether the span's torque holds something up, so that cracking cannot shed it."""
    layout = basis.layout
    if not loaded or span.kind is Kind.ON_WALL:
        return False
    bent = any(
        layout.axes[one, 0] @ layout.axes[other, 0] < _STRAIGHT
        for one, other in pairwise((*span.frames, span.frames[0]))
    )
    if span.carries_slab_edge or bent or hangers.intersection(loaded):
        return True
    # A cantilever's torque may be shed only to the beams that cross it.
    own_ends = 2 * len(span.frames) - 1
    crossed = sum(len(layout.beams[joint]) for joint in loaded) > own_ends
    return span.kind is Kind.CANTILEVER and (not crossed or any(joint in layout.column_above for joint in loaded))
