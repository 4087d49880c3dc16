"""Cuts a line of column or brace into lifts, and finds the unbraced length of each in both directions."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from kokoh.building.model import Role
from kokoh.codes.sni2847.columns import braced_length_factor
from kokoh.codes.sni2847.frames import confined_length
from kokoh.design.concrete.basis import Basis, Make
from kokoh.design.concrete.spans import at_ground
from kokoh.design.concrete.system import column_rules
from kokoh.design.layout import Line
from kokoh.fem.model import NONE
from kokoh.response import Detailing
from kokoh.structure import Meets

_HOLDS = 0.5  # a beam braces a column in a direction to which its cosine is at least this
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


@dataclass(frozen=True, eq=False, kw_only=True)
class Lift:
    frames: tuple[int, ...]
    make: Make
    length_mm: float  # between its nodes
    reaches: tuple[Reach, ...]  # for sway along y, then along z
    detailing: Detailing
    upright: bool  # a column, as against a brace or a beam in compression
    in_wall: bool
    under_wall: bool
    sways: bool  # free to bend into hinges: not within a wall, nor a pedestal in the ground
    sheds_torque: bool  # once it cracks, the rest of the frame can take its torque
    joint_beam_mm: float | None  # the depth of the shallowest beam fixed to its head

    @property
    def confined_mm(self) -> float:
        clear = max(reach.clear_mm for reach in self.reaches)
        return confined_length(depth_mm=max(self.make.profile.depths_mm), clear_mm=clear)


class Bracing(NamedTuple):
    """What the beams mean to the columns."""

    directions: Mapping[int, Sequence[tuple[float, float]]]  # of the beams at each joint, cantilevers aside
    restraints: Mapping[int, Sequence[tuple[float, float, float]]]  # direction and E I / l of those that resist turning
    frame_joints: Collection[int]  # where a frame beam ends
    shallowest_mm: Mapping[int, float]  # the least depth of the beams that are fixed to the column below a joint
    held_from_twisting: Collection[int]  # joints on a beam that spans, or in a diaphragm that has other columns


def lifts_of(line: Line, basis: Basis, bracing: Bracing) -> Iterator[Lift]:
    layout, frames, last = basis.layout, line.frames, len(line.frames)
    joints = [*layout.joints[list(frames), 0].tolist(), int(layout.joints[frames[-1], 1])]
    along = layout.stations_m(basis.response.demands.stations_m, frames).reshape(last, -1) * 1e3
    feet, heads = along[:, 0].tolist(), along[:, -1].tolist()
    held = [_held(line, node, joints[node], basis, bracing) for node in range(last + 1)]
    inner = [n for n in range(1, last) if any(held[n]) or basis.makes[frames[n - 1]] != basis.makes[frames[n]]]
    for start, stop in pairwise([0, *inner, last]):
        reaches = []
        for axis in (0, 1):
            foot = next((node for node in range(start, 0, -1) if held[node][axis]), 0)
            head = next((node for node in range(stop, last) if held[node][axis]), last)
            top = joints[head] if held[head][axis] else None
            clear = max(1.0, heads[head - 1] - feet[foot])
            factor = _length_factor(line, axis, frames[start], (joints[foot], top), clear, basis, bracing)
            reaches.append(Reach(clear, joints[foot], top, (foot, head) == (start, stop), factor))
        upright, make = line.role is Role.COLUMN, basis.makes[frames[start]]
        framed = upright and any(
            joint in bracing.frame_joints for reach in reaches for joint in (reach.foot, reach.head)
        )
        in_wall = bool(layout.in_wall[list(frames[start:stop])].all())
        buried = at_ground(basis, basis.structure.model.frames.nodes[frames[stop - 1], 1])
        # Only the lift itself can hold a cantilever that leaves it between its ends.
        bare = not any(joint in layout.beams for joint in joints[start + 1 : stop])
        twist_held = joints[stop] in bracing.held_from_twisting if upright else line.role is Role.BRACE
        yield Lift(
            frames=frames[start:stop],
            make=make,
            length_mm=1e3 * float(layout.lengths_m[list(frames[start:stop])].sum()),
            reaches=tuple(reaches),
            detailing=Detailing(make.detailing or column_rules(basis, framed=framed and not in_wall)),
            upright=upright,
            in_wall=in_wall,
            under_wall=line.meets[stop] is Meets.WALL,
            sways=upright and not in_wall and not buried,
            sheds_torque=in_wall or (bare and twist_held and all(reach.head is not None for reach in reaches)),
            joint_beam_mm=bracing.shallowest_mm.get(joints[stop]) if upright and not in_wall else None,
        )


def _length_factor(
    line: Line, axis: int, frame: int, joints: tuple[int, int | None], clear_mm: float, basis: Basis, bracing: Bracing
) -> float:
    """k. Only concrete beams and fixed supports count as restraint, and a joint's are shared by two like columns."""
    if joints[1] is None:
        return _FREE_HEAD_LENGTH_FACTOR
    model, layout = basis.structure.model, basis.layout
    if line.role is not Role.COLUMN or model.frames.releases[frame, :, 1:].any():
        return 1.0
    x, y, _ = layout.axes[frame, 1 + axis].tolist()
    own = (
        float(model.frames.e_kpa[frame] * (model.frames.iy_m4 if axis else model.frames.iz_m4)[frame]) / clear_mm * 1e3
    )

    def fixity(joint: int) -> float:
        if joint not in bracing.restraints:
            return _SUPPORT_FIXITY * bool(model.restraints[joint, 3] and model.restraints[joint, 4])
        beams = sum(
            stiffness * (x * along_x + y * along_y) ** 2 for along_x, along_y, stiffness in bracing.restraints[joint]
        )
        return beams / (own * (1 + (joint in layout.column_above and joint in layout.column_below)))

    return braced_length_factor(fixity(joints[0]), fixity(joints[1]))


def _held(line: Line, node: int, joint: int, basis: Basis, bracing: Bracing) -> tuple[bool, ...]:
    """Along the section's y and z."""
    met, frames, layout = line.meets[node], line.frames, basis.layout
    inner = 0 < node < len(frames)
    if line.role is not Role.COLUMN:
        return (met is not Meets.NOTHING and not (inner and met is Meets.WALL),) * 2
    # A wall that runs beside a column does not hold it square to the wall.
    beside_wall = inner and layout.in_wall[frames[node - 1]] and layout.in_wall[frames[node]]
    firm = met in (Meets.SLAB, Meets.SUPPORT) or (met is Meets.WALL and not beside_wall)
    if firm or basis.structure.model.diaphragms[joint] != NONE or (not inner and met in (Meets.BRACE, Meets.COLUMN)):
        return True, True
    axes = layout.axes[frames[min(node, len(frames) - 1)], 1:, :2].tolist()
    beams = bracing.directions.get(joint, ())
    return tuple(any(abs(x * along_x + y * along_y) >= _HOLDS for x, y in beams) for along_x, along_y in axes)
