"""The forces in the slabs: of each distinct panel on its own edges, and of the meshed ones within the building."""

from collections.abc import Callable, Iterator

import numpy as np
import shapely
from scipy import sparse

from kokoh.arrays import Floats, Ints, fingerprint
from kokoh.codes.sni2847.flexure import CONCRETE_POISSON
from kokoh.fem.bending import triangles
from kokoh.fem.matrices import freedoms, rigid_arm, scatter
from kokoh.fem.panel import PanelPlate
from kokoh.fem.shell import ShellElements
from kokoh.grouping import remembering
from kokoh.response import MeshForces, PanelBending, PanelForces
from kokoh.seismic.demands import Cases
from kokoh.structure import Gravity, Panel, PanelEdges, PanelMesh, Slab, Structure

_LIVE = [Gravity.LIVE, Gravity.ROOF_LIVE]


def slab_forces(structure: Structure, cases: Cases) -> tuple[tuple[PanelForces, ...], ...]:
    """For each panel of each slab."""
    alone = _bent_alone(structure)
    return tuple(
        tuple(
            PanelForces(alone.get(panel), _in_building(structure, slab, panel.mesh, cases) if panel.mesh else None)
            for panel in slab.panels
        )
        for slab in structure.slabs
    )


def _bent_alone(structure: Structure) -> dict[Panel, PanelBending]:
    alike: dict[PanelEdges, dict[bytes, list[Panel]]] = {}
    loading = remembering(fingerprint)
    for panel in (panel for slab in structure.slabs for panel in slab.panels):
        if panel.edges:
            key = loading(panel.kpa, panel.points - panel.origin, panel.points_kn)
            alike.setdefault(panel.edges, {}).setdefault(key, []).append(panel)
    # Panels that differ only in which edges are fixed have one mesh.
    shapes: dict[bytes, list[PanelEdges]] = {}
    for edges in alike:
        lines = (*shapely.get_rings(edges.outline), *shapely.get_parts(edges.held))
        shapes.setdefault(fingerprint(*map(shapely.get_coordinates, lines)), []).append(edges)
    bent: dict[Panel, PanelBending] = {}
    for kinds in shapes.values():
        plate = PanelPlate(kinds[0].outline, kinds[0].held, CONCRETE_POISSON)
        for edges in kinds:
            groups = alike[edges].values()
            for group, bending in zip(groups, _bend(plate, edges, [group[0] for group in groups]), strict=True):
                bent |= dict.fromkeys(group, bending)
    return bent


def _bend(plate: PanelPlate, edges: PanelEdges, panels: list[Panel]) -> Iterator[PanelBending]:
    """Live load on alternate panels is half of it on all, and half up and down by turns, which frees the edges."""
    loads = np.hstack(
        [
            np.outer(plate.areas_m2, panel.kpa) + plate.nodal_loads(panel.points - panel.origin, panel.points_kn)
            for panel in panels
        ]
    )
    fixed = plate.bend(loads, edges.fixed)
    freed = fixed if edges.rooted or edges.fixed.is_empty else plate.bend(loads, shapely.MultiLineString())
    for start in range(0, loads.shape[1], len(Gravity)):
        rows = slice(start, start + len(Gravity))
        moments, shears, sags = (np.stack([a[rows], a[rows]]) for a in fixed)
        for patterned, free in zip((moments[1], shears[1], sags[1]), freed, strict=True):
            patterned[_LIVE] = (patterned[_LIVE] + free[rows][_LIVE]) / 2
        yield PanelBending(points=plate.points, moments=moments, shears=shears, sags=sags)


def _in_building(structure: Structure, slab: Slab, mesh: PanelMesh, cases: Cases) -> MeshForces:
    """Each force is one row of a matrix on the displacements, so the modes are combined last."""
    elements = cases.gravity.elements.shells
    blocks = [*_plate_rows(structure, slab, mesh, elements), _head_rows(structure, mesh, elements)]
    rows = sparse.vstack(blocks, format="csr")
    used = np.unique(rows.indices)
    rows = rows[:, used]
    values = cases.gather(lambda solution: (rows @ solution.displacements[:, used // 6, used % 6].T).T)
    at_nodes, shears, heads = np.split(values, np.cumsum([block.shape[0] for block in blocks[:2]]), axis=1)
    at_nodes = at_nodes.reshape(len(values), len(mesh.nodes), 5)
    return MeshForces(
        moments=at_nodes[..., :3],
        tensions=at_nodes[..., 3:],
        shears=shears.reshape(len(values), len(mesh.shells), 2),
        heads=heads.reshape(len(values), len(mesh.heads), 3),
    )


def _plate_rows(
    structure: Structure, slab: Slab, mesh: PanelMesh, elements: ShellElements
) -> tuple[sparse.csr_array, sparse.csr_array]:
    """The moments and tensions at the nodes, and the shears in the shells, along the slab's own axes."""
    model, shells = structure.model, structure.model.shells
    corners, axes = shells.nodes[mesh.shells, :3], elements.axes[mesh.shells]
    poisson = shells.poisson[mesh.shells]
    bent = triangles(model.nodes[corners] @ axes[:, :2].mT, poisson)
    rigidity = shells.rigidities_knm[mesh.shells]
    local = np.zeros((len(corners), 3, 3, 3, 6))
    for corner in range(3):
        local[:, corner, 0, corner, :3], local[:, corner, 1:, corner, 3:] = axes[:, 2], axes[:, :2]
    moved = rigidity[:, None, None] * local.reshape(-1, 9, 18)

    turn = slab.axes[:2] @ axes[:, :2].mT
    tensor = _turning(turn)
    moments = tensor[:, None] @ bent.moments @ moved[:, None]
    tensions = tensor[:, None, :2] @ elements.resultants[mesh.shells, None, :3, :18]
    node = np.searchsorted(mesh.nodes, corners)
    shares = bent.area_m2[:, None] / np.bincount(node.ravel(), np.repeat(bent.area_m2, 3))[node]
    at_nodes = shares[..., None, None] * np.concatenate([moments, np.repeat(tensions, 3, axis=1)], axis=2)
    place = _placer(structure, corners)
    return (
        place(at_nodes.reshape(-1, 15, 18), _rows(node, 5), 5 * len(mesh.nodes)),
        place(turn @ bent.shears @ moved, _rows(np.arange(len(corners))[:, None], 2), 2 * len(corners)),
    )


def _head_rows(structure: Structure, mesh: PanelMesh, elements: ShellElements) -> sparse.csr_array:
    """Fz, Mx and My that each column applies to the slab, about its node."""
    model, shells = structure.model, np.concatenate([np.empty(0, int), *(head.shells for head in mesh.heads)])
    head = np.repeat(np.arange(len(mesh.heads)), [len(each.shells) for each in mesh.heads])
    corners, nodes = model.shells.nodes[shells, :3], np.array([each.node for each in mesh.heads], int)[head, None]
    arms = rigid_arm(model.nodes[corners] - model.nodes[nodes])
    forces = arms.mT @ elements.stiffness[shells, :18, :18].reshape(-1, 3, 6, 18)
    at_joint = model.leaders[corners] == model.leaders[nodes]
    rows = (forces * at_joint[..., None, None]).sum(axis=1)[:, 2:5]
    return _placer(structure, corners)(rows, 3 * head[:, None] + np.arange(3), 3 * len(mesh.heads))


def _placer(structure: Structure, corners: Ints) -> Callable[[Floats, Ints, int], sparse.csr_array]:
    return lambda blocks, rows, count: scatter(blocks, rows, freedoms(corners), (count, 6 * len(structure.model.nodes)))


def _rows(places: Ints, each: int) -> Ints:
    return (each * places[..., None] + np.arange(each)).reshape(len(places), -1)


def _turning(turn: Floats) -> Floats:
    """(n, 3, 3) takes xx, yy and xy to the axes that are the rows of `turn`."""
    (a, b), (c, d) = turn.transpose(1, 2, 0)
    return np.array([[a * a, b * b, 2 * a * b], [c * c, d * d, 2 * c * d], [a * c, b * d, a * d + b * c]]).transpose(
        2, 0, 1
    )
