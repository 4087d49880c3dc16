"""The forces on sections of wall. They are summed mode by mode, since magnitudes from a spectrum cannot be added."""

from collections.abc import Callable, Sequence

import numpy as np

from kokoh.arrays import Floats
from kokoh.fem.solution import Solution
from kokoh.response import WallForces
from kokoh.structure import Structure, WallSection

Gather = Callable[[Callable[[Solution], Floats]], Floats]


def wall_forces(structure: Structure, gather: Gather, by_pier: Gather, by_spandrel: Gather) -> WallForces | None:
    """Each finds a linear quantity for every case; the last two add overstrength to the parts that need it."""
    if not structure.legs:
        return None
    return WallForces(
        legs=by_pier(lambda solution: np.stack([_on_legs(structure, solution, end) for end in (0, 1)], axis=2)),
        strips=gather(lambda solution: _on_strips(structure, solution)),
        spandrels=by_spandrel(lambda solution: _on_spandrels(structure, solution)),
    )


def _on_legs(structure: Structure, solution: Solution, end: int) -> Floats:
    sections, piers = [leg.sections[end] for leg in structure.legs], structure.piers
    centroids = np.array([section.centroid for section in sections])
    columns = _in_columns(structure, solution, sections, end)
    whole = solution.cut_forces([each.shells for each in sections], [each.nodes for each in sections], centroids)
    shells = [pier.head_shells if end else pier.foot_shells for pier in piers]
    web = solution.cut_forces(shells, [pier.head_nodes if end else pier.foot_nodes for pier in piers], centroids)
    # What the wall above applies to the wall below.
    whole, web = ((2 * end - 1) * (forces + columns) for forces in (whole, web))
    along = np.array([pier.direction for pier in piers])
    normals = np.array([each.normals for each in sections]) @ np.stack([along[:, ::-1] * (1, -1), along], axis=1)
    moments = whole[..., 4, None] * normals[..., 0] - whole[..., 3, None] * normals[..., 1]
    return np.dstack([-whole[..., 2], (web[..., :2] * along).sum(axis=-1), moments])


def _in_columns(structure: Structure, solution: Solution, sections: Sequence[WallSection], end: int) -> Floats:
    """(cases, sections, 6) what their nodes apply to each section's columns, about its centroid."""
    sums = np.zeros((len(solution.displacements), len(sections), 6))
    pairs = np.array([(number, frame) for number, each in enumerate(sections) for frame in each.columns], int)
    if len(pairs):
        frames, which = np.unique(pairs[:, 1], return_inverse=True)
        forces = solution.frame_end_forces(frames)[:, which, end]
        nodes = structure.model.nodes[structure.model.frames.nodes[pairs[:, 1], end]]
        forces[..., 3:] += np.cross(nodes - [sections[number].centroid for number in pairs[:, 0]], forces[..., :3])
        np.add.at(sums.swapaxes(0, 1), pairs[:, 0], forces.swapaxes(0, 1))
    return sums


def _on_strips(structure: Structure, solution: Solution) -> Floats:
    strips = structure.strips
    points = structure.model.nodes[[strip.nodes[0] for strip in strips]]
    forces = solution.cut_forces([strip.shells for strip in strips], [strip.nodes for strip in strips], points)
    per_metre = np.array([structure.piers[strip.pier].direction / strip.width_m for strip in strips]).reshape(-1, 2)
    return (forces[..., 3:5] * per_metre).sum(axis=-1)


def _on_spandrels(structure: Structure, solution: Solution) -> Floats:
    spandrels = structure.spandrels
    forces = solution.cut_forces(
        [shells for each in spandrels for shells in each.shells],
        [nodes for each in spandrels for nodes in each.nodes],
        np.array([each.points for each in spandrels]).reshape(-1, 3),
    )
    # What the wall before each cut applies to the wall after it.
    forces = forces.reshape(len(forces), len(spandrels), 3, 6) * np.array([[1.0], [1], [-1]])
    x, y = np.array([each.direction for each in spandrels]).reshape(-1, 2).T[..., None]
    axial, sagging = forces[..., 0] * x + forces[..., 1] * y, forces[..., 4] * x - forces[..., 3] * y
    return np.stack([axial, forces[..., 2], sagging], axis=-1)
