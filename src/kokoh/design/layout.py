"""How the frames lie and what they meet, whatever they are made of."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import shapely

from kokoh.arrays import Bools, Floats, Ints
from kokoh.building.model import Role
from kokoh.fem.model import Model
from kokoh.structure import Meets, Structure

_WALL_REACH_M = 0.15  # beyond a wall's face, for a member's axis to count as within it
_WALL_RISE_M = 0.6  # and above its top: a beam's axis may lie at the top of the slab
_PARALLEL = 0.9


@dataclass(frozen=True, eq=False, kw_only=True)
class Line:
    """A member, without the frames that lie inside its joints."""

    role: Role
    frames: tuple[int, ...]
    meets: tuple[Meets, ...]  # one more than the frames


class _Walls:
    """Finds the shell of wall, if any, in which a point lies."""

    def __init__(self, model: Model) -> None:
        corners = model.nodes[model.shells.corners]
        normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
        lengths = np.linalg.norm(normals, axis=1)
        upright = np.abs(normals[:, 2]) < 0.1 * lengths
        self._normals = normals[upright] / lengths[upright, None]
        self._heights = corners[upright, :, 2]
        self._reach = model.shells.thickness_m[upright] / 2 + _WALL_REACH_M
        self._tree = shapely.STRtree([shapely.LineString(plan) for plan in corners[upright, :, :2]])

    def hold(self, points: Floats, directions: Floats) -> Bools:
        """Whether each point lies in a wall whose plane holds its direction."""
        held = np.zeros(len(points), bool)
        if not len(self._reach) or not len(points):
            return held
        plan = np.asarray(shapely.points(points[:, :2]))
        point, shell = self._tree.query(plan, predicate="dwithin", distance=self._reach.max())
        z, heights = points[point, 2], self._heights[shell]
        rise = _WALL_RISE_M * np.linalg.norm(directions[point, :2], axis=1)
        within = (z >= heights.min(axis=1) - rise) & (z <= heights.max(axis=1) + rise)
        within &= shapely.distance(plan[point], self._tree.geometries[shell]) <= self._reach[shell]
        within &= (directions[point] * self._normals[shell]).sum(axis=1) ** 2 < 1 - _PARALLEL**2
        held[point[within]] = True
        return held


@dataclass(frozen=True, eq=False, kw_only=True)
class Layout:
    """A joint is known by its leading node."""

    axes: Floats  # (frames, 3, 3) x, y and z in rows
    lengths_m: Floats
    joints: Ints  # (frames, 2)
    in_wall: Bools  # the frame lies along a wall
    wall_beyond: Bools  # (frames, 2) a wall carries on in line from that end
    column_below: Mapping[int, int]  # the frame, by joint
    column_above: Mapping[int, int]
    beams: Mapping[int, Sequence[tuple[float, float]]]  # the plan directions in which beams leave a joint
    lines: tuple[Line, ...]

    def stations_m(self, stations_m: Floats, frames: Sequence[int]) -> Floats:
        """The stations of a run of frames, measured from the first."""
        if len(frames) == 1:
            return stations_m[frames[0]] - stations_m[frames[0], 0]
        lengths = self.lengths_m[list(frames)]
        along = (stations_m[list(frames)] + (np.cumsum(lengths) - lengths)[:, None]).ravel()
        return np.maximum.accumulate(along - along[0])


def lay_out(structure: Structure) -> Layout:
    model = structure.model
    ends = model.nodes[model.frames.nodes]
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    along = (ends[:, 1] - ends[:, 0]) / lengths[:, None]
    across = np.cross(model.frames.up, along)
    across /= np.linalg.norm(across, axis=1, keepdims=True)
    joints = model.frame_joints
    lines = tuple(_lines(structure, joints[:, 0] == joints[:, 1]))

    below, above, beams = {}, {}, defaultdict(list)
    at_wall = np.zeros(joints.shape, bool)
    for line in lines:
        for index, frame in enumerate(line.frames):
            start, end = joints[frame].tolist()
            at_wall[frame] = line.meets[index] >= Meets.WALL, line.meets[index + 1] >= Meets.WALL
            if line.role is Role.COLUMN:
                above[start], below[end] = frame, frame
            elif line.role is Role.BEAM:
                x, y, _ = along[frame].tolist()
                beams[start].append((x, y))
                beams[end].append((-x, -y))

    walls = _Walls(model)
    in_wall, beyond = at_wall[:, 0] & at_wall[:, 1], at_wall.copy()
    in_wall[in_wall] = walls.hold(ends[in_wall].mean(axis=1), along[in_wall])
    outwards = along[:, None] * np.array([[-1.0], [1.0]])
    beyond[at_wall] = walls.hold((ends + _WALL_REACH_M * outwards)[at_wall], outwards[at_wall])
    return Layout(
        axes=np.stack([along, across, np.cross(along, across)], axis=1),
        lengths_m=lengths,
        joints=joints,
        in_wall=in_wall,
        wall_beyond=beyond,
        column_below=below,
        column_above=above,
        beams=dict(beams),
        lines=lines,
    )


def _lines(structure: Structure, in_joint: Bools) -> Iterator[Line]:
    for member in structure.members:
        frames, meets = [], [member.meets[0]]
        for frame, met in zip(member.frames, member.meets[1:], strict=True):
            if in_joint[frame]:
                meets[-1] = max(meets[-1], met)
            else:
                frames.append(frame)
                meets.append(met)
        if frames:
            yield Line(role=member.role, frames=tuple(frames), meets=tuple(meets))


def runs(line: Line, wanted: Callable[[int], bool]) -> Iterator[Line]:
    """The parts of a line whose frames are wanted, such as those of one material. A cut end meets the rest."""
    meets = list(line.meets)
    start = 0
    for keep, group in groupby(line.frames, wanted):
        frames = tuple(group)
        stop = start + len(frames)
        if stop < len(line.frames):
            meets[stop] = max(meets[stop], Meets.BEAM)
        if keep:
            yield Line(role=line.role, frames=frames, meets=tuple(meets[start : stop + 1]))
        start = stop
