"""Columns and walls that stop above the base, and the members that must carry them with overstrength (7.3.3.3)."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from kokoh.arrays import Bools, Floats
from kokoh.building.model import Role
from kokoh.fem.model import NONE
from kokoh.seismic.stack import LEAST_STOREY_M
from kokoh.seismic.subject import Subject
from kokoh.structure import Meets, Pier, Spandrel

_IN_PLANE_M = 0.3
_PARALLEL = 0.98
_CONTINUOUS_SHARE = 0.5  # of a pier's foot, that must have wall or ground under it


@dataclass(frozen=True, kw_only=True)
class Discontinuity:
    floor: int  # on which the element stands
    codes: frozenset[str]
    elements: tuple[int, ...]
    joints: tuple[int, ...]  # at its foot


@dataclass(frozen=True, eq=False, kw_only=True)
class Transfers:
    found: tuple[Discontinuity, ...]
    frames: Bools  # the beams and columns that carry them
    piers: Bools  # and the walls
    spandrels: Bools
    slabs: tuple[int, ...]  # elements that carry them with no beam


def find_transfers(subject: Subject) -> Transfers:
    paths = _LoadPaths(subject)
    found = (*_planted_columns(subject), *_interrupted_walls(subject, paths.on_wall_or_ground))
    frames, on_slabs = np.zeros(len(subject.framing.column), dtype=bool), []
    piers = np.zeros(len(subject.structure.piers), dtype=bool)
    spandrels = np.zeros(len(subject.structure.spandrels), dtype=bool)
    needed = "overstrength" in subject.hazard.edition.clauses
    for joint in {joint for each in found for joint in each.joints if needed}:
        carriers, ends = paths.under(joint)
        spanning = _spandrels_under(subject, ends)
        spandrels |= spanning
        jambs = [subject.structure.spandrels[number].points[::2] for number in np.flatnonzero(spanning)]
        piers |= _piers_under(subject, np.concatenate([subject.structure.model.nodes[ends], *jambs]))
        frames[list(carriers)] = True
        if not carriers and not paths.on_wall_or_ground[joint]:
            on_slabs.append(joint)
    touching = np.isin(subject.structure.model.leaders[subject.framing.corners], on_slabs).any(axis=1)
    slabs = tuple(np.unique(subject.structure.shell_elements[touching & ~subject.framing.wall]).tolist())
    return Transfers(found=found, frames=frames, piers=piers, spandrels=spandrels, slabs=slabs)


def _spandrels_under(subject: Subject, joints: Sequence[int]) -> Bools:
    """Those that have one of the joints within their span, clear of the jambs."""
    points = subject.structure.model.nodes[list(joints)]

    def bears(spandrel: Spandrel) -> bool:
        (x, y), offsets = spandrel.direction, points - spandrel.points[::2].mean(axis=0)
        local = offsets @ np.array([[x, -y, 0], [y, x, 0], [0, 0, 1]])
        halves = np.array([spandrel.span_m, spandrel.thickness_m, spandrel.depth_m]) / 2
        return bool((np.abs(local) <= halves + np.array([-1, 1, 1]) * _IN_PLANE_M).all(axis=1).any())

    return np.array([bears(spandrel) for spandrel in subject.structure.spandrels], dtype=bool)


def _piers_under(subject: Subject, points: Floats) -> Bools:
    piers = subject.structure.piers
    if not piers:
        return np.zeros(len(piers), dtype=bool)
    offsets = points[:, None] - np.array([pier.foot for pier in piers])
    ways = np.array([pier.direction for pier in piers])
    along = np.abs((offsets[..., :2] * ways).sum(axis=2)) - [pier.length_m / 2 for pier in piers]
    across = np.abs(offsets[..., 1] * ways[:, 0] - offsets[..., 0] * ways[:, 1]) - [p.thickness_m / 2 for p in piers]
    return ((np.maximum(along, across) <= _IN_PLANE_M) & (offsets[..., 2] > _IN_PLANE_M)).any(axis=0)


def _host(subject: Subject, joint: int, top_z_m: float) -> int:
    """The floor on which a foot stands; NONE at the base, and for what holds up no full storey."""
    stack, floor = subject.stack, int(subject.stack.node_floors[joint])
    if floor == NONE or stack.z_m[floor] - subject.structure.base_z_m < LEAST_STOREY_M or not stack.above[floor]:
        return NONE
    rise = min(stack.z_m[upper] for upper in stack.above[floor]) - stack.z_m[floor]
    return floor if top_z_m - stack.z_m[floor] > rise / 2 else NONE


def _planted_columns(subject: Subject) -> Iterable[Discontinuity]:
    structure, framing, nodes = subject.structure, subject.framing, subject.structure.model.nodes
    for member in structure.members:
        if member.role is not Role.COLUMN:
            continue
        joint = int(framing.joints[member.frames[0], 0])
        over_opening = member.meets[0] is Meets.WALL and _spandrels_under(subject, [joint]).any()
        if not (over_opening or member.meets[0] in (Meets.BEAM, Meets.SLAB)):
            continue
        floor = _host(subject, joint, nodes[framing.joints[member.frames[-1], 1], 2])
        if floor != NONE:
            beneath = _columns_under(subject, floor)
            # Each of the column's two frames either goes on beneath without it, or has moved to another plane.
            lines_go_on = [(offsets <= _IN_PLANE_M).any() for offsets in np.abs(beneath - nodes[joint, :2]).T]
            codes = frozenset("V4" if goes_on or over_opening else "H4" for goes_on in lines_go_on)
            elements = structure.origins.elements[member.frames[0]]
            yield Discontinuity(floor=floor, codes=codes, elements=elements, joints=(joint,))


def _interrupted_walls(subject: Subject, supported: Bools) -> Iterable[Discontinuity]:
    structure = subject.structure
    for pier in structure.piers:
        joints = np.unique(structure.model.leaders[pier.foot_nodes])
        if not len(joints) or supported[joints].mean() >= _CONTINUOUS_SHARE:
            continue
        floor = _host(subject, int(joints[0]), pier.foot[2] + pier.height_m)
        if floor != NONE:
            code = frozenset({_wall_offset(subject, pier, floor)})
            yield Discontinuity(floor=floor, codes=code, elements=pier.elements, joints=tuple(joints.tolist()))


def _wall_offset(subject: Subject, pier: Pier, floor: int) -> str:
    def parallel(floors: Sequence[int]) -> Floats:
        piers = (subject.structure.piers[number] for each in floors for number in subject.framing.cuts[each].piers)
        feet = [other.foot[:2] for other in piers if abs(other.direction @ pier.direction) > _PARALLEL]
        return off_plane(np.reshape(feet, (-1, 2)))

    def off_plane(points: Floats) -> Floats:
        return (points - pier.foot[:2]) @ np.array([-pier.direction[1], pier.direction[0]])

    lower, upper = parallel([floor]), parallel(subject.stack.above[floor])
    if (np.abs(lower) <= _IN_PLANE_M).any():
        return "V4"
    moved = (np.abs(lower[:, None] - upper) > _IN_PLANE_M).all(axis=1).any()
    on_columns = (np.abs(off_plane(_columns_under(subject, floor))) <= _IN_PLANE_M).any()
    return "V4" if on_columns and not moved else "H4"


def _columns_under(subject: Subject, floor: int) -> Floats:
    framing = subject.framing
    frames = framing.cuts[floor].frames
    return subject.structure.model.nodes[framing.joints[frames[framing.column[frames]], 1], :2]


class _LoadPaths:
    """Follows a load from a joint along beams to the nearest columns, and down those to the ground."""

    def __init__(self, subject: Subject) -> None:
        structure, self._framing = subject.structure, subject.framing
        self.on_wall_or_ground = _on_wall_or_ground(subject)
        self._columns: dict[int, list[int]] = defaultdict(list)
        self._feet = self._framing.feet
        heads = self._framing.heads
        for frame in np.flatnonzero(self._framing.column & (heads != self._feet)).tolist():
            self._columns[int(heads[frame])].append(frame)
        self._beams: dict[int, list[tuple[tuple[int, ...], int]]] = defaultdict(list)
        for member in structure.members:
            if member.role is Role.BEAM:
                for place, joint in enumerate(self._framing.joints_along(member.frames).tolist()):
                    self._beams[joint].append((member.frames, place))

    def under(self, start: int) -> tuple[set[int], list[int]]:
        """The frames passed, and the joints at which the load enters a wall or the ground."""
        frames, seen, waiting = set[int](), {start}, [start]
        for joint in waiting:
            steps = [([frame], int(self._feet[frame])) for frame in self._columns.get(joint, ())]
            for passed, reached in steps if steps or self.on_wall_or_ground[joint] else self._along_beams(joint):
                frames.update(passed)
                if reached not in seen:
                    seen.add(reached)
                    waiting.append(reached)
        return frames, [joint for joint in waiting if self.on_wall_or_ground[joint]]

    def _along_beams(self, joint: int) -> Iterable[tuple[list[int], int]]:
        beams = self._beams.get(joint, [])
        # A girder that runs through the joint carries the beams that end on it.
        girders = [(frames, place) for frames, place in beams if 0 < place < len(frames)]
        for frames, place in girders or beams:
            joints = self._framing.joints_along(frames).tolist()
            for ahead, stops in ((frames[place:], joints[place + 1 :]), (frames[:place][::-1], joints[:place][::-1])):
                held = (n for n, stop in enumerate(stops) if stop in self._columns or self.on_wall_or_ground[stop])
                if stops:
                    last = next(held, len(stops) - 1)
                    yield list(ahead[: last + 1]), stops[last]


def _on_wall_or_ground(subject: Subject) -> Bools:
    """For each joint, whether it is a support or has wall beneath it."""
    model, corners = subject.structure.model, subject.framing.corners[subject.framing.wall]
    z = model.nodes[corners, 2]
    supported = model.restraints[:, 2].copy()
    supported[model.leaders[corners[z > z.mean(axis=1, keepdims=True)]]] = True
    return supported
