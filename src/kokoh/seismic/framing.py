"""The model's frames and shells as the seismic rules see them: their roles, their joints and the storeys they cross."""

from dataclasses import dataclass

import numpy as np

from kokoh.arrays import Bools, Floats, Ints
from kokoh.building.model import Role, Substance
from kokoh.fem.constraints import pivots_m
from kokoh.fem.solution import Solution
from kokoh.seismic.stack import Stack, plan_distance_m
from kokoh.structure import CUT_DEPTH, Structure

_PLAN_MARGIN_M = 1.0
_UPRIGHT = 0.2  # the most that a wall's normal may rise


@dataclass(frozen=True, eq=False, kw_only=True)
class Cut:
    """What crosses a level plane through the middle of one storey."""

    z_m: float
    frames: Ints
    shells: Ints
    upper_nodes: Ints  # of those shells
    piers: Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class Framing:
    column: Bools  # for each frame
    beam: Bools
    brace: Bools
    steel: Bools
    joints: Ints  # (frames, 2) the leaders of their nodes
    spans_m: Floats  # (frames, 3) from first node to second
    wall: Bools  # for each shell
    normals: Floats  # (shells, 3)
    corners: Ints  # (shells, 4) with a triangle's first node repeated
    levels_m: Floats  # for each node, the level at which it is tied to the rest
    cuts: tuple[Cut, ...]  # for each floor

    @property
    def lengths_m(self) -> Floats:
        return np.linalg.norm(self.spans_m, axis=1)

    def joints_along(self, frames: tuple[int, ...]) -> Ints:
        """Of frames that follow one another: one more than the frames."""
        return np.append(self.joints[list(frames), 0], self.joints[frames[-1], 1])

    @property
    def has_columns(self) -> Bools:
        """For each storey."""
        return np.array([self.column[cut.frames].any() for cut in self.cuts])

    @property
    def feet(self) -> Ints:
        """The lower joint of each frame."""
        return np.where(self.spans_m[:, 2] >= 0, self.joints[:, 0], self.joints[:, 1])

    @property
    def heads(self) -> Ints:
        return np.where(self.spans_m[:, 2] < 0, self.joints[:, 0], self.joints[:, 1])


@dataclass(frozen=True, eq=False, kw_only=True)
class Shears:
    """(floors, 2) the parts of the force that crosses each storey's cut."""

    wall_kn: Floats
    brace_kn: Floats
    steel_frame_kn: Floats
    concrete_frame_kn: Floats  # with ramps and stairs

    @property
    def total_kn(self) -> Floats:
        return self.wall_kn + self.brace_kn + self.steel_frame_kn + self.concrete_frame_kn

    def share(self, part_kn: Floats, weights: Floats) -> Floats:
        """One of the parts over the total, both summed over the floors with these weights."""
        total = weights @ self.total_kn
        return np.divide(weights @ part_kn, total, out=np.zeros(len(total)), where=total != 0)


def framing_of(structure: Structure, stack: Stack) -> Framing:
    model = structure.model
    roles = {frame: member.role for member in structure.members for frame in member.frames}
    count = len(model.frames.nodes)
    column, beam, brace = (
        np.array([roles.get(frame) is role for frame in range(count)], dtype=bool)
        for role in (Role.COLUMN, Role.BEAM, Role.BRACE)
    )
    corners = model.shells.corners
    points = model.nodes[corners]
    normals = np.cross(points[:, 2] - points[:, 0], points[:, 3] - points[:, 1])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    # Joints and diaphragms pass force with no element, so a cut must go round them.
    levels = pivots_m(model)[model.leaders, 2]
    return Framing(
        column=column,
        beam=beam,
        brace=brace,
        steel=np.array([each.substance is Substance.STEEL for each in structure.origins.materials], dtype=bool),
        joints=model.frame_joints,
        spans_m=model.frame_spans_m,
        wall=np.abs(normals[:, 2]) <= _UPRIGHT,
        normals=normals,
        corners=corners,
        levels_m=levels,
        cuts=_cuts(structure, stack, corners, levels),
    )


def cut_shears(
    structure: Structure, framing: Framing, solution: Solution, picks: tuple[tuple[int, int], ...]
) -> Shears:
    """One column for each (case, global axis) picked: what the part above each cut applies to the part below."""
    cases, axes = (list(each) for each in zip(*picks, strict=True))
    local = solution.midspan_forces[..., :3]
    rising = np.sign(np.diff(framing.levels_m[structure.model.frames.nodes], axis=1))
    in_frames = rising * np.einsum("cfi,fij->cfj", local, solution.elements.frames.axes)[cases, :, axes].T

    def of_frames(kind: Bools) -> Floats:
        return np.array([in_frames[cut.frames[kind[cut.frames]]].sum(axis=0) for cut in framing.cuts])

    def of_shells(kind: Bools) -> Floats:
        return shell_cut_forces(framing, solution, kind)[cases, :, axes].T

    return Shears(
        wall_kn=of_shells(framing.wall),
        brace_kn=of_frames(framing.brace),
        steel_frame_kn=of_frames(~framing.brace & framing.steel),
        concrete_frame_kn=of_frames(~framing.brace & ~framing.steel) + of_shells(~framing.wall),
    )


def shell_cut_forces(framing: Framing, solution: Solution, kind: Bools) -> Floats:
    """(cases, floors, 3) through the shells of one kind."""
    shells = [cut.shells[kind[cut.shells]] for cut in framing.cuts]
    return solution.cut_forces(shells, [cut.upper_nodes for cut in framing.cuts], np.zeros((len(shells), 3)))[..., :3]


def _cuts(structure: Structure, stack: Stack, corners: Ints, levels: Floats) -> tuple[Cut, ...]:
    places, ends = structure.model.nodes, structure.model.frames.nodes
    feet = np.array([pier.foot for pier in structure.piers]).reshape(-1, 3)
    tops = feet[:, 2] + [pier.height_m for pier in structure.piers]
    kinds = [
        (places[nodes].mean(axis=1), levels[nodes].min(axis=1), levels[nodes].max(axis=1)) for nodes in (ends, corners)
    ]
    kinds.append((feet, feet[:, 2], tops))
    cuts = []
    for level in stack.levels():
        for floor in level:
            z = stack.z_m[floor] - CUT_DEPTH * stack.heights_m[floor]
            crossing = [(np.flatnonzero((low < z) & (z <= high)), points) for points, low, high in kinds]
            frames, shells, piers = (found[_under(stack, level, floor, points[found])] for found, points in crossing)
            nodes = np.unique(corners[shells])
            upper = nodes[levels[nodes] >= z]
            cuts.append(Cut(z_m=float(z), frames=frames, shells=shells, upper_nodes=upper, piers=piers))
    return tuple(cuts)


def _under(stack: Stack, level: Ints, floor: int, points: Floats) -> Bools:
    """Which points lie under this floor, and not under its twin at the same level."""
    distances = np.array([plan_distance_m(points, stack.bounds_m[each]) for each in level])
    return (level[distances.argmin(axis=0)] == floor) & (distances.min(axis=0) <= _PLAN_MARGIN_M)
