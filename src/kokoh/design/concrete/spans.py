"""Cuts a line of beam into spans, and tells which rules each must meet."""

from collections.abc import Iterator
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Bools, Floats
from kokoh.codes.sni2847 import frames as special
from kokoh.design.concrete.basis import Basis, Make
from kokoh.design.concrete.system import coupling_rules, frame_rules
from kokoh.design.forces import MY, VZ
from kokoh.design.layout import Line
from kokoh.response import Detailing
from kokoh.structure import Gravity, Meets

_NOISE = 0.02  # a smaller share of a beam's largest shear is no reaction
_GROUND_M = 0.3  # a beam no higher above the base is a tie beam
_OPPOSITE = -0.7  # cosine


class Kind(StrEnum):
    FRAME = "frame beam"
    COUPLING = "coupling beam"
    SECONDARY = "secondary beam"
    CANTILEVER = "cantilever"
    TIE = "tie beam"
    ON_WALL = "beam along a wall"


class Seat(NamedTuple):
    """The concrete column under a beam's end."""

    make: Make
    axis: int  # of its section, nearest to the beam's direction
    through: bool  # another beam carries on from the far face


class End(NamedTuple):
    joint: int
    node: int
    direction: tuple[float, float]  # in plan, into the span
    supported: bool
    restrained: bool  # against turning, by a column, a wall, a support or the next span
    hinge: bool  # may yield against a column, or a wall in line
    continuous: bool
    beside_cantilever: bool
    seat: Seat | None


class Span(NamedTuple):
    frames: tuple[int, ...]
    stations_m: Floats  # from the first face
    ends: tuple[End, End]
    kind: Kind
    detailing: Detailing
    clear_mm: float
    length_m: float  # between its nodes
    backwards: bool  # its frames run from right to left, that is towards lower x or y
    perimeter: bool  # it has no slab on one side, or on either
    carries_slab_edge: bool  # a plate bears on one side only, and may hang from it


class SpanCutter:
    """Holds what is known of each frame and its two ends as lists, which are far quicker to read than arrays."""

    def __init__(self, basis: Basis) -> None:
        layout, model, demands = basis.layout, basis.structure.model, basis.response.demands
        self._basis, self._layout = basis, layout
        dead = demands.frame_forces[Gravity.DEAD][:, [0, -1]] * layout.axes[:, 2, 2, None, None]
        self._shears, self._moments = dead[..., VZ].tolist(), dead[..., MY].tolist()
        self._stations_m = demands.stations_m - demands.stations_m[:, :1]
        self._joints, self._nodes = layout.joints.tolist(), model.frames.nodes.tolist()
        self._directions, self._lengths_m = layout.axes[:, 0, :2].tolist(), layout.lengths_m.tolist()
        self._in_wall, self._wall_beyond = layout.in_wall.tolist(), layout.wall_beyond.tolist()
        self._released = model.frames.releases[..., 1].tolist()
        self._clamped = (model.restraints[:, 3] & model.restraints[:, 4]).tolist()
        self._at_ground = at_ground(basis)[model.frames.nodes].tolist()
        self._perimeter = (basis.structure.origins.flanges_m[:, 1:].min(axis=1) == 0).tolist()
        columns = np.zeros(len(model.nodes), int)
        columns[list(layout.column_below)] = list(layout.column_below.values())
        along = np.abs(np.einsum("feai,fi->afe", layout.axes[columns[layout.joints], 1:, :2], layout.axes[:, 0, :2]))
        self._seat_axes = (along[1] > along[0]).astype(int).tolist()
        directions = basis.response.seismic.y, basis.response.seismic.x
        self._frame_rules = [frame_rules(direction, basis) for direction in directions]
        self._coupling_rules = [coupling_rules(direction, basis) for direction in directions]

    def spans_of(self, line: Line) -> Iterator[Span]:
        held, frames, last = self._supports(line), line.frames, len(line.frames)
        in_wall = [self._in_wall[frame] for frame in frames]
        inner = [node for node in range(1, last) if held[node] and not (in_wall[node - 1] and in_wall[node])]
        cuts = [0, *inner, last]
        if not any(held):
            held[0] = held[last] = True
        for index, (start, stop) in enumerate(pairwise(cuts)):
            first = self._end(
                frames[start], 0, line.meets[start], held[start], held[cuts[index - 1]] if start else None
            )
            beyond = held[cuts[index + 2]] if stop < last else None
            second = self._end(frames[stop - 1], 1, line.meets[stop], held[stop], beyond)
            yield self._span(frames[start:stop], (first, second), line.meets[start + 1 : stop])

    def _supports(self, line: Line) -> list[bool]:
        """What stands below a node supports it. Anything else does so only where the dead load shows a reaction."""
        frames, shears = line.frames, [self._shears[frame] for frame in line.frames]
        after, before = [*(start for start, _ in shears), 0.0], [0.0, *(end for _, end in shears)]
        noise = _NOISE * max(map(abs, after + before))
        joints = [*(self._joints[frame][0] for frame in frames), self._joints[frames[-1]][1]]
        held = []
        for node, (met, joint) in enumerate(zip(line.meets, joints, strict=True)):
            reaction = before[node] - after[node] > noise
            if joint in self._layout.column_below or met >= Meets.WALL:
                held.append(True)
            elif node in (0, len(frames)):
                held.append(reaction and met is not Meets.NOTHING)
            else:
                # In a grid, a crossing beam may relieve another that still sags through the crossing.
                hogging = self._moments[frames[node - 1]][1] + self._moments[frames[node]][0] > 0
                held.append(reaction and hogging and met not in (Meets.NOTHING, Meets.SLAB))
        return held

    def _end(self, frame: int, side: int, met: Meets, supported: bool, next_held: bool | None) -> End:
        """`next_held` tells of the far end of the span beyond, if there is one."""
        joint, (x, y), makes = self._joints[frame][side], self._directions[frame], self._basis.makes
        if side:
            x, y = -x, -y
        fixed = supported and not self._released[frame][side]
        column, seat = self._layout.column_below.get(joint), None
        if column in makes:
            through = min([x * other_x + y * other_y for other_x, other_y in self._layout.beams[joint]]) < _OPPOSITE
            seat = Seat(makes[column], self._seat_axes[frame][side], through)
        hinge = fixed and (column is not None or self._wall_beyond[frame][side])
        continuous = fixed and next_held is not None
        restrained = hinge or continuous or (fixed and met is Meets.SUPPORT and self._clamped[joint])
        node, beside_cantilever = self._nodes[frame][side], next_held is False
        return End(joint, node, (x, y), supported, restrained, hinge, continuous, beside_cantilever, seat)

    def _span(self, frames: tuple[int, ...], ends: tuple[End, End], inner: tuple[Meets, ...]) -> Span:
        stations = (
            self._stations_m[frames[0]]
            if len(frames) == 1
            else self._layout.stations_m(self._basis.response.demands.stations_m, frames)
        )
        clear_mm, make, (x, y) = stations.item(-1) * 1e3, self._basis.makes[frames[0]], ends[0].direction
        kind, along_x = self._kind(frames, ends, clear_mm / make.profile.depths_mm[1]), abs(x) >= abs(y)
        if kind is Kind.FRAME or kind is Kind.COUPLING:
            rules = self._frame_rules if kind is Kind.FRAME else self._coupling_rules
            detailing = Detailing(make.detailing) if make.detailing else rules[along_x]
        else:
            detailing = Detailing.ORDINARY
        perimeter = any(map(self._perimeter.__getitem__, frames))
        return Span(
            frames=frames,
            stations_m=stations,
            ends=ends,
            kind=kind,
            detailing=detailing,
            clear_mm=max(1.0, clear_mm),
            length_m=sum(map(self._lengths_m.__getitem__, frames)),
            backwards=(x if along_x else y) < 0,
            perimeter=perimeter,
            carries_slab_edge=perimeter and Meets.SLAB in inner,
        )

    def _kind(self, frames: tuple[int, ...], ends: tuple[End, End], depths: float) -> Kind:
        """`depths` is the clear span over the depth."""
        first, last = ends
        if self._in_wall[frames[0]]:
            return Kind.ON_WALL
        if not (first.supported and last.supported):
            return Kind.CANTILEVER
        if self._at_ground[frames[0]][0] and self._at_ground[frames[-1]][1]:
            return Kind.TIE
        # A stub from a column to a beam close by cannot be bent into a hinge.
        hinges, stub = first.hinge + last.hinge, depths < special.LEAST_SPAN_DEPTHS
        if not hinges or (hinges == 1 and stub):
            return Kind.SECONDARY
        if hinges == 2 and self._wall_beyond[frames[0]][0] and self._wall_beyond[frames[-1]][1]:
            # Between two walls in line, a short beam couples them even where they end in columns.
            return Kind.COUPLING if stub or not (first.seat or last.seat) else Kind.FRAME
        columns = self._layout.column_below
        if (first.hinge and first.joint in columns) or (last.hinge and last.joint in columns):
            return Kind.FRAME
        return Kind.COUPLING if hinges == 2 else Kind.SECONDARY


def at_ground(basis: Basis) -> Bools:
    """Of each node."""
    return basis.structure.model.nodes[:, 2] <= basis.structure.base_z_m + _GROUND_M


def loaded_joints(span: Span, basis: Basis) -> list[int]:
    """Those between its supports, and at a free end."""
    if len(span.frames) == 1 and span.ends[0].supported and span.ends[1].supported:
        return []
    inner = [int(basis.layout.joints[frame, 0]) for frame in span.frames[1:]]
    return inner + [end.joint for end in span.ends if not end.supported]
