"""The torsion and warping constants and shear areas of any outline, by finite elements over it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.linalg import splu
from shapely import Polygon

from kokoh.arrays import Floats, Ints

_MOST_BOUNDARY_POINTS = 250
# For a small matrix that is symmetric and needs no pivoting, this takes half the time.
_FACTORING = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0, "relax": 1, "panel_size": 1}


class _Mesh(NamedTuple):
    points: Floats
    # Of each triangle:
    corners: Floats
    nodes: Ints
    sides: Floats  # opposite the nodes
    areas: Floats
    blocks: Floats  # its stiffness


def torsion_and_shear(outline: Polygon) -> tuple[float, float, float]:
    """J in m4, then the shear areas along y and z in m2, of an outline about its centroid."""
    torsion, along_y, along_z = _extrapolated(outline, _shear_flexibilities)
    return torsion, 1 / along_y, 1 / along_z


def torsion_and_warping(outline: Polygon) -> tuple[float, float, float, float]:
    """J in m4, Cw in m6, then the shear centre's y and z in m, of an outline about its centroid."""
    torsion, constant, y, z = _extrapolated(outline, _warped)
    return torsion, max(constant, 0.0), y, z


def _extrapolated(outline: Polygon, others: Callable[[_Mesh], Floats]) -> list[float]:
    """J and other properties. Linear triangles at two sizes are extrapolated to none, which is exact for thin walls."""
    corners = _triangles(outline)
    meshes = _meshed(corners), _meshed(_quartered(corners))
    coarse, fine = (np.concatenate([_torsion(outline, mesh), others(mesh)]) for mesh in meshes)
    return ((4 * fine - coarse) / 3).tolist()


def _triangles(outline: Polygon) -> Floats:
    step = max(2 * outline.area / outline.length, outline.length / _MOST_BOUNDARY_POINTS)
    triangles = shapely.constrained_delaunay_triangles(outline.segmentize(step))
    return _quartered(shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3])


def _quartered(corners: Floats) -> Floats:
    points = np.concatenate([corners, (corners + np.roll(corners, -1, axis=1)) / 2], axis=1)
    return points[:, [[0, 3, 5], [1, 4, 3], [2, 5, 4], [3, 4, 5]]].reshape(-1, 3, 2)


def _meshed(corners: Floats) -> _Mesh:
    points, nodes = np.unique(corners[..., 0] + 1j * corners[..., 1], return_inverse=True)
    sides = np.roll(corners, 1, axis=1) - np.roll(corners, -1, axis=1)
    areas = np.maximum(np.abs(sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0]) / 2, 1e-14)
    blocks = sides @ sides.transpose(0, 2, 1) / (4 * areas[:, None, None])
    return _Mesh(np.column_stack([points.real, points.imag]), corners, nodes.reshape(-1, 3), sides, areas, blocks)


def _warped(mesh: _Mesh) -> Floats:
    """Twisting about the shear centre leaves no part of the warping function that is linear in y and z."""
    points, corners, nodes, sides, areas, blocks = mesh
    turning = np.sign(sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0])
    loads = -turning[:, None] * (sides * corners.mean(axis=1, keepdims=True)).sum(axis=2) / 2
    omega = _response(blocks, nodes, np.bincount(nodes.ravel(), loads.ravel())[:, None].astype(float))
    fields = np.column_stack([np.ones(len(points)), points, omega])[nodes]
    weighted = areas[:, None, None] * (fields + fields.sum(axis=1, keepdims=True)) / 12
    products = fields.reshape(-1, 4).T @ weighted.reshape(-1, 4)
    linear = np.linalg.solve(products[:3, :3], products[:3, 3])
    return np.array([products[3, 3] - linear @ products[:3, 3], -linear[2], linear[1]])


def _torsion(outline: Polygon, mesh: _Mesh) -> Floats:
    """By Prandtl's stress function."""
    unknowns = _unknowns(outline, mesh.points, mesh.nodes)[mesh.nodes]
    twist = np.bincount(unknowns.ravel(), np.repeat(2 * mesh.areas / 3, 3)).astype(float)
    twist[1 : 1 + len(outline.interiors)] += [2 * Polygon(ring).area for ring in outline.interiors]
    return _work(mesh.blocks, unknowns, twist[:, None])


def _shear_flexibilities(mesh: _Mesh) -> Floats:
    """The shear flow under a unit shear force is fed by the bending stress, y / I or z / I."""
    _, corners, nodes, _, areas, blocks = mesh
    moments = areas[:, None, None] * (corners + corners.sum(axis=1, keepdims=True)) / 12
    inertias = (moments * corners).sum(axis=(0, 1))
    shears = np.column_stack([np.bincount(nodes.ravel(), moments[..., k].ravel()) for k in (0, 1)]) / inertias
    return _work(blocks, nodes, shears)


def _work(blocks: Floats, unknowns: Ints, loads: Floats) -> Floats:
    return (loads * _response(blocks, unknowns, loads)).sum(axis=0)


def _response(blocks: Floats, unknowns: Ints, loads: Floats) -> Floats:
    """To each column of loads, with unknown 0 held."""
    places = (np.repeat(unknowns, 3, axis=1).ravel(), np.tile(unknowns, 3).ravel())
    stiffness = coo_array((blocks.ravel(), places)).tocsc()
    factors = splu(stiffness[1:, 1:], options={"SymmetricMode": True}, **_FACTORING)
    return np.vstack([np.zeros_like(loads[:1]), factors.solve(loads[1:])])


def _unknowns(outline: Polygon, points: Floats, nodes: Ints) -> Ints:
    """The stress function is nil on the outer edge, which is unknown 0, and has one value all round each hole."""
    numbers = np.full(len(points), -1)
    edge = _on_edges(nodes)
    numbers[edge] = 0
    for number, ring in enumerate(outline.interiors, 1):
        shapely.prepare(ring)
        numbers[edge[shapely.dwithin(ring, shapely.points(points[edge]), 1e-9)]] = number
    inner = numbers < 0
    numbers[inner] = 1 + len(outline.interiors) + np.arange(inner.sum())
    return numbers


def _on_edges(nodes: Ints) -> Ints:
    """The ends of the sides that belong to only one triangle."""
    following, count = nodes[:, [1, 2, 0]], nodes.max() + 1
    sides, uses = np.unique(np.minimum(nodes, following) * count + np.maximum(nodes, following), return_counts=True)
    return np.unique(np.divmod(sides[uses == 1], count))
