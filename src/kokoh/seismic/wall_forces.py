"""The forces on sections of wall. They are summed mode by mode, since magnitudes from a spectrum cannot be added."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.sparse import csr_array

from kokoh.arrays import Floats, Ints
from kokoh.fem.shell import ShellElements
from kokoh.fem.solution import Solution
from kokoh.response import WallForces
from kokoh.structure import Structure, WallSection

Quantity = Callable[[Solution], Floats]
Gather = Callable[[Quantity], Floats]


def wall_forces(structure: Structure, gather: Gather, by_pier: Gather, by_spandrel: Gather) -> WallForces | None:
    """Each finds a linear quantity for every case; the last two add overstrength to the parts that need it."""
    if not structure.legs:
        return None
    ends = [_on_legs(structure, end) for end in (0, 1)]
    return WallForces(
        legs=by_pier(lambda solution: np.stack([at_end(solution) for at_end in ends], axis=2)),
        strips=gather(_on_strips(structure)),
        spandrels=by_spandrel(_on_spandrels(structure)),
    )


def _on_cuts(shells: Sequence[Ints], nodes: Sequence[Ints], points_m: Floats) -> Quantity:
    """As `Solution.cut_forces`, with the matrix built once for all the solutions that can share it."""
    rows: dict[ShellElements, csr_array] = {}

    def forces(solution: Solution) -> Floats:
        if solution.elements.shells not in rows:
            rows[solution.elements.shells] = solution.cut_rows(shells, nodes, points_m)
        return solution.summed(rows[solution.elements.shells])

    return forces


def _on_legs(structure: Structure, end: int) -> Quantity:
    sections, piers = [leg.sections[end] for leg in structure.legs], structure.piers
    centroids, along = np.array([each.centroid for each in sections]), np.array([pier.direction for pier in piers])
    normals = np.array([each.normals for each in sections]) @ np.stack([along[:, ::-1] * (1, -1), along], axis=1)
    on_whole = _on_cuts([each.shells for each in sections], [each.nodes for each in sections], centroids)
    shells = [pier.head_shells if end else pier.foot_shells for pier in piers]
    on_web = _on_cuts(shells, [pier.head_nodes if end else pier.foot_nodes for pier in piers], centroids)

    def forces(solution: Solution) -> Floats:
        columns = _in_columns(structure, solution, sections, end)
        # What the wall above applies to the wall below.
        whole, web = ((2 * end - 1) * (on(solution) + columns) for on in (on_whole, on_web))
        moments = whole[..., 4, None] * normals[..., 0] - whole[..., 3, None] * normals[..., 1]
        return np.dstack([-whole[..., 2], (web[..., :2] * along).sum(axis=-1), moments])

    return forces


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


def _on_strips(structure: Structure) -> Quantity:
    strips = structure.strips
    points = structure.model.nodes[[strip.nodes[0] for strip in strips]]
    on_cuts = _on_cuts([strip.shells for strip in strips], [strip.nodes for strip in strips], points)
    per_metre = np.array([structure.piers[strip.pier].direction / strip.width_m for strip in strips]).reshape(-1, 2)
    return lambda solution: (on_cuts(solution)[..., 3:5] * per_metre).sum(axis=-1)


def _on_spandrels(structure: Structure) -> Quantity:
    spandrels = structure.spandrels
    on_cuts = _on_cuts(
        [shells for each in spandrels for shells in each.shells],
        [nodes for each in spandrels for nodes in each.nodes],
        np.array([each.points for each in spandrels]).reshape(-1, 3),
    )
    x, y = np.array([each.direction for each in spandrels]).reshape(-1, 2).T[..., None]

    def forces(solution: Solution) -> Floats:
        # What the wall before each cut applies to the wall after it.
        cuts = on_cuts(solution).reshape(len(solution.displacements), len(spandrels), 3, 6) * [[1], [1], [-1]]
        axial, sagging = cuts[..., 0] * x + cuts[..., 1] * y, cuts[..., 4] * x - cuts[..., 3] * y
        return np.stack([axial, cuts[..., 2], sagging], axis=-1)

    return forces
