"""Cuts a line of column or brace into lifts, and finds the unbraced length of each in both directions."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from kokoh.building.model import Role
from kokoh.codes.sni2847.columns import braced_length_factor
from kokoh.codes.sni2847.frames import confined_length
from kokoh.design.concrete.basis import Basis, Make
from kokoh.design.concrete.spans import Kind, Span, at_ground
from kokoh.design.concrete.system import column_rules
from kokoh.design.layout import Line
from kokoh.fem.model import NONE
from kokoh.response import Detailing
from kokoh.structure import Meets

_ALONG = 0.5  # the least cosine between a beam and the direction in which it holds a column
_FREE_HEAD_LENGTH_FACTOR = 2.1
_SUPPORT_FIXITY = 1.0  # 1 / psi: no real footing is quite fixed


class Reach(NamedTuple):
    """The length between the joints that hold a lift in one direction."""

    clear_mm: float
    foot: int
    head: int | None  # None: it stands free
    whole: bool  # the lift fills it, so its end moments are the lift's
    length_factor: float  # k

    @property
    def effective_mm(self) -> float:
        return self.length_factor * self.clear_mm


class Lift(NamedTuple):
    frames: tuple[int, ...]
    make: Make
    length_mm: float  # between its nodes
    reaches: tuple[Reach, ...]  # for sway along y, then along z
    detailing: Detailing
    upright: bool  # a column, as against a brace or a beam in compression
    under_wall: bool
    sways: bool  # free to bend into hinges: not within a wall, nor a pedestal in the ground
    sheds_torque: bool  # once it cracks, the rest of the frame can take its torque
    joint_beam_mm: float | None  # the depth of the shallowest beam fixed to its head

    @property
    def confined_mm(self) -> float:
        clear = max(reach.clear_mm for reach in self.reaches)
        return confined_length(depth_mm=max(self.make.profile.depths_mm), clear_mm=clear)


class Holds(NamedTuple):
    """How the beams hold the columns."""

    directions: Mapping[int, Sequence[tuple[float, float]]]  # of the beams at each joint, cantilevers aside
    restraints: Mapping[int, Sequence[tuple[float, float, float]]]  # direction and E I / l of those that resist turning
    frame_joints: set[int]  # where a frame beam ends
    shallowest_mm: Mapping[int, float]  # the least depth of the beams that are fixed to the column below a joint
    held_from_twisting: Collection[int]  # joints on a beam that spans, or in a diaphragm that has other columns


def holds_of(spans: Sequence[Span], basis: Basis) -> Holds:
    model, directions = basis.structure.model, {joint: list(beams) for joint, beams in basis.layout.beams.items()}
    rigidities, restraints = (model.frames.e_kpa * model.frames.iy_m4).tolist(), defaultdict(list)
    framed: set[int] = set()
    shallowest: dict[int, float] = {}
    for span in spans:
        in_frame, cantilever, on_wall = span.kind is Kind.FRAME, span.kind is Kind.CANTILEVER, span.kind is Kind.ON_WALL
        stiffness = min(map(rigidities.__getitem__, span.frames)) / span.length_m
        for end, frame in ((span.ends[0], span.frames[0]), (span.ends[1], span.frames[-1])):
            if cantilever and end.supported:
                directions[end.joint].remove(end.direction)
            if end.hinge and (in_frame or span.kind is Kind.TIE):
                restraints[end.joint].append((*end.direction, stiffness))
            if end.hinge and in_frame:
                framed.add(end.joint)
            if end.hinge and end.seat and not on_wall:
                depth = basis.makes[frame].profile.depths_mm[1]
                shallowest[end.joint] = min(depth, shallowest.get(end.joint, depth))
    heads = list(basis.layout.column_below)
    floors = dict(zip(heads, model.diaphragms[heads].tolist(), strict=True))
    shared = {floor for floor, columns in Counter(floors.values()).items() if floor != NONE and columns > 1}
    held = {joint for joint, floor in floors.items() if floor in shared or directions.get(joint)}
    return Holds(directions, dict(restraints), framed, shallowest, held)


class LiftCutter:
    """Holds what is known of each frame and node as lists, which are far quicker to read than arrays."""

    def __init__(self, basis: Basis, holds: Holds) -> None:
        layout, model, frames = basis.layout, basis.structure.model, basis.structure.model.frames
        self._basis, self._layout, self._holds = basis, layout, holds
        self._joints, self._axes = layout.joints.tolist(), layout.axes[:, 1:, :2].tolist()
        self._in_wall, self._lengths_m = layout.in_wall.tolist(), layout.lengths_m.tolist()
        self._buried = at_ground(basis)[frames.nodes[:, 1]].tolist()
        self._released = frames.releases[..., 1:].max(axis=(1, 2)).tolist()
        self._rigidities = (frames.e_kpa * [frames.iz_m4, frames.iy_m4]).tolist()
        self._clamped, self._in_floor = (
            (model.restraints[:, 3] & model.restraints[:, 4]).tolist(),
            (model.diaphragms != NONE).tolist(),
        )
        self._rules = [column_rules(basis, framed=framed) for framed in (False, True)]

    def lifts_of(self, line: Line) -> Iterator[Lift]:
        frames, last, makes = line.frames, len(line.frames), self._basis.makes
        joints = [*(self._joints[frame][0] for frame in frames), self._joints[frames[-1]][1]]
        along = self._layout.stations_m(self._basis.response.demands.stations_m, frames).reshape(last, -1) * 1e3
        feet, heads = along[:, 0].tolist(), along[:, -1].tolist()
        held = [self._held(line, node, joints[node]) for node in range(last + 1)]
        inner = [n for n in range(1, last) if any(held[n]) or makes[frames[n - 1]] != makes[frames[n]]]
        upright = line.role is Role.COLUMN
        for start, stop in pairwise([0, *inner, last]):
            reaches = []
            for axis in (0, 1):
                foot, head = start, stop
                while foot > 0 and not held[foot][axis]:
                    foot -= 1
                while head < last and not held[head][axis]:
                    head += 1
                top, clear = joints[head] if held[head][axis] else None, max(1.0, heads[head - 1] - feet[foot])
                factor = self._length_factor(upright, axis, frames[start], joints[foot], top, clear)
                reaches.append(Reach(clear, joints[foot], top, foot == start and head == stop, factor))
            yield self._lift(line, start, stop, joints, tuple(reaches))

    def _lift(self, line: Line, start: int, stop: int, joints: list[int], reaches: tuple[Reach, ...]) -> Lift:
        holds, frames, (along_y, along_z) = self._holds, line.frames[start:stop], reaches
        upright, make = line.role is Role.COLUMN, self._basis.makes[frames[0]]
        in_wall = all(map(self._in_wall.__getitem__, frames))
        ends = along_y.foot, along_y.head, along_z.foot, along_z.head
        framed = upright and not in_wall and not holds.frame_joints.isdisjoint(ends)
        # Only the lift itself can hold a cantilever that leaves it between its ends.
        bare = self._layout.beams.keys().isdisjoint(joints[start + 1 : stop])
        twist_held = joints[stop] in holds.held_from_twisting if upright else line.role is Role.BRACE
        return Lift(
            frames=frames,
            make=make,
            length_mm=1e3 * sum(map(self._lengths_m.__getitem__, frames)),
            reaches=reaches,
            detailing=Detailing(make.detailing) if make.detailing else self._rules[framed],
            upright=upright,
            under_wall=line.meets[stop] is Meets.WALL,
            sways=upright and not in_wall and not self._buried[frames[-1]],
            sheds_torque=in_wall or (bare and twist_held and None not in ends),
            joint_beam_mm=holds.shallowest_mm.get(joints[stop]) if upright and not in_wall else None,
        )

    def _length_factor(
        self, upright: bool, axis: int, frame: int, foot: int, head: int | None, clear_mm: float
    ) -> float:
        if head is None:
            return _FREE_HEAD_LENGTH_FACTOR
        if not upright or self._released[frame]:
            return 1.0
        (x, y), own = self._axes[frame][axis], self._rigidities[axis][frame] / clear_mm * 1e3
        return braced_length_factor(self._fixity(foot, x, y, own), self._fixity(head, x, y, own))

    def _fixity(self, joint: int, x: float, y: float, stiffness: float) -> float:
        """1 / psi. Only concrete beams and fixed supports count, and a joint's are shared by two like columns."""
        if joint not in self._holds.restraints:
            return _SUPPORT_FIXITY * self._clamped[joint]
        beams = 0.0
        for along_x, along_y, beam in self._holds.restraints[joint]:
            beams += beam * (x * along_x + y * along_y) ** 2
        return beams / (stiffness * (1 + (joint in self._layout.column_above and joint in self._layout.column_below)))

    def _held(self, line: Line, node: int, joint: int) -> tuple[bool, ...]:
        """Along the section's y and z."""
        met, frames = line.meets[node], line.frames
        inner = 0 < node < len(frames)
        if line.role is not Role.COLUMN:
            return (met is not Meets.NOTHING and not (inner and met is Meets.WALL),) * 2
        if self._in_floor[joint] or met in (Meets.SLAB, Meets.SUPPORT):
            return True, True
        # A wall that runs beside a column does not hold it square to the wall.
        beside_wall = inner and self._in_wall[frames[node - 1]] and self._in_wall[frames[node]]
        if (met is Meets.WALL and not beside_wall) or (not inner and met in (Meets.BRACE, Meets.COLUMN)):
            return True, True
        axes, beams = self._axes[frames[min(node, len(frames) - 1)]], self._holds.directions.get(joint, ())
        return tuple(any(abs(x * along_x + y * along_y) >= _ALONG for x, y in beams) for along_x, along_y in axes)
