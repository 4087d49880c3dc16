"""The torsion and warping constants and shear areas of any outline, by finite elements over it."""

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.linalg import splu
from shapely import Polygon

from kokoh.arrays import Floats, Ints

_MOST_BOUNDARY_POINTS = 250


def torsion_and_shear(outline: Polygon) -> tuple[float, float, float]:
    """J in m4, then the shear areas along y and z in m2, of an outline about its centroid.

    Linear triangles at two sizes are extrapolated to none, which is exact for thin walls.
    """
    corners = _triangles(outline)
    torsion, *flexibilities = (4 * _solved(outline, _quartered(corners)) - _solved(outline, corners)) / 3
    return float(torsion), float(1 / flexibilities[0]), float(1 / flexibilities[1])


def warping(outline: Polygon) -> tuple[float, float, float]:
    """Cw in m6, then the shear centre's y and z in m, of an outline about its centroid."""
    corners = _triangles(outline)
    constant, y, z = (4 * _warped(_quartered(corners)) - _warped(corners)) / 3
    return max(float(constant), 0.0), float(y), float(z)


def _triangles(outline: Polygon) -> Floats:
    step = max(2 * outline.area / outline.length, outline.length / _MOST_BOUNDARY_POINTS)
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(outline.segmentize(step)))
    return _quartered(shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3])


def _quartered(corners: Floats) -> Floats:
    points = np.concatenate([corners, (corners + np.roll(corners, -1, axis=1)) / 2], axis=1)
    return points[:, [[0, 3, 5], [1, 4, 3], [2, 5, 4], [3, 4, 5]]].reshape(-1, 3, 2)


def _elements(corners: Floats) -> tuple[Floats, Ints, Floats, Floats, Floats]:
    """The mesh's points; and each triangle's nodes, the sides opposite them, its area and its stiffness."""
    points, nodes = np.unique(corners[..., 0] + 1j * corners[..., 1], return_inverse=True)
    sides = np.roll(corners, 1, axis=1) - np.roll(corners, -1, axis=1)
    areas = np.maximum(np.abs(sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0]) / 2, 1e-14)
    blocks = sides @ sides.transpose(0, 2, 1) / (4 * areas[:, None, None])
    return np.column_stack([points.real, points.imag]), nodes.reshape(-1, 3), sides, areas, blocks


def _warped(corners: Floats) -> Floats:
    """Twisting about the shear centre leaves no part of the warping function that is linear in y and z."""
    points, nodes, sides, areas, blocks = _elements(corners)
    turning = np.sign(sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0])
    loads = -turning[:, None] * (sides * corners.mean(axis=1, keepdims=True)).sum(axis=2) / 2
    omega = _response(blocks, nodes, np.bincount(nodes.ravel(), loads.ravel())[:, None].astype(float))
    fields = np.column_stack([np.ones(len(points)), points, omega])[nodes]
    weighted = areas[:, None, None] * (fields + fields.sum(axis=1, keepdims=True)) / 12
    products = fields.reshape(-1, 4).T @ weighted.reshape(-1, 4)
    linear = np.linalg.solve(products[:3, :3], products[:3, 3])
    return np.array([products[3, 3] - linear @ products[:3, 3], -linear[2], linear[1]])


def _solved(outline: Polygon, corners: Floats) -> Floats:
    points, nodes, _, areas, blocks = _elements(corners)

    # Prandtl's stress function.
    unknowns = _unknowns(outline, shapely.points(points))[nodes]
    twist = np.bincount(unknowns.ravel(), np.repeat(2 * areas / 3, 3)).astype(float)
    twist[1 : 1 + len(outline.interiors)] += [2 * Polygon(ring).area for ring in outline.interiors]

    # The shear flow under a unit shear force is fed by the bending stress, y / I or z / I.
    moments = areas[:, None, None] * (corners + corners.sum(axis=1, keepdims=True)) / 12
    inertias = (moments * corners).sum(axis=(0, 1))
    shears = np.column_stack([np.bincount(nodes.ravel(), moments[..., k].ravel()) for k in (0, 1)]) / inertias
    return np.concatenate([_work(blocks, unknowns, twist[:, None]), _work(blocks, nodes, shears)])


def _work(blocks: Floats, unknowns: Ints, loads: Floats) -> Floats:
    return (loads * _response(blocks, unknowns, loads)).sum(axis=0)


def _response(blocks: Floats, unknowns: Ints, loads: Floats) -> Floats:
    """To each column of loads, with unknown 0 held."""
    places = (np.repeat(unknowns, 3, axis=1).ravel(), np.tile(unknowns, 3).ravel())
    stiffness = coo_array((blocks.ravel(), places)).tocsc()
    return np.vstack([np.zeros_like(loads[:1]), splu(stiffness[1:, 1:]).solve(loads[1:])])


def _unknowns(outline: Polygon, points: Floats) -> Ints:
    """The stress function is nil on the outer edge, which is unknown 0, and has one value all round each hole."""
    rings = [outline.exterior, *outline.interiors]
    numbers = np.full(len(points), -1)
    for number, ring in enumerate(rings):
        shapely.prepare(ring)
        numbers[shapely.dwithin(ring, points, 1e-9)] = number
    inner = numbers < 0
    numbers[inner] = len(rings) + np.arange(inner.sum())
    return numbers
