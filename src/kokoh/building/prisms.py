"""Meshes from polygons."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree

from kokoh.arrays import Floats, Ints
from kokoh.building.model import Mesh
from kokoh.building.solid import cross, polygons

_Face = Sequence[Sequence[int]]  # the outer loop, then the holes


def prism(rings: Sequence[Floats], reach: Floats) -> Mesh:
    """A polygon in the plane z = 0, as its outer ring and its holes, swept along a vector."""
    rings = [ring if (_area(ring) > 0) == (k == 0) else ring[::-1] for k, ring in enumerate(rings)]
    loops = [list(range(*ends)) for ends in pairwise(accumulate(map(len, rings), initial=0))]
    count = sum(map(len, rings))
    base = np.column_stack([np.concatenate(rings), np.zeros(count)])
    cap = _triangulated(base, loops)
    here, following = np.arange(count), np.array([k for loop in loops for k in loop[1:] + loop[:1]])
    sides = np.column_stack([here, following, following + count, here, following + count, here + count])
    return Mesh(np.concatenate([base, base + reach]), np.concatenate([cap[:, ::-1], cap + count, sides.reshape(-1, 3)]))


def of_faces(points: Floats, faces: Sequence[_Face]) -> Mesh:
    plain = [face[0] for face in faces if len(face) == 1]
    quads = np.array([loop for loop in plain if len(loop) == 4], dtype=int).reshape(-1, 4)
    triangles = [np.array([loop for loop in plain if len(loop) == 3], dtype=int).reshape(-1, 3), _halved(points, quads)]
    triangles += [_triangulated(points, face) for face in faces if len(face) > 1 or len(face[0]) > 4]
    used, renumbered = np.unique(np.concatenate(triangles), return_inverse=True)
    return Mesh(points[used], renumbered.reshape(-1, 3))


def _halved(points: Floats, quads: Ints) -> Ints:
    """Along the diagonal that lies inside."""
    a, b, c, d = points[quads].transpose(1, 0, 2)
    outside = (cross(b - a, c - a) * cross(c - a, d - a)).sum(axis=1) < 0
    return np.where(outside[:, None], quads[:, [3, 0, 1, 3, 1, 2]], quads[:, [0, 1, 2, 0, 2, 3]]).reshape(-1, 3)


def _triangulated(points: Floats, face: _Face) -> Ints:
    """Triangles that wind as the outer loop does."""
    normals = [area_vector(points[list(loop)]) for loop in face]
    outer = int(np.argmax([normal @ normal for normal in normals]))
    loops = [list(face[outer]), *(list(loop) for k, loop in enumerate(face) if k != outer and len(loop) > 2)]
    if len(loops) == 1 and len(loops[0]) == 4:
        return _halved(points, np.array(loops))
    drop = int(np.abs(normals[outer]).argmax())
    numbers = np.concatenate(loops)
    flat = points[numbers][:, [(drop + 1) % 3, (drop + 2) % 3]]
    rings = [flat[start:end] for start, end in pairwise(accumulate(map(len, loops), initial=0))]
    corners = _corners(shapely.Polygon(rings[0], rings[1:]))
    # Mending a polygon that crosses itself adds points: the nearest drawn ones stand for them.
    triangles = numbers[KDTree(flat).query(corners)[1]]
    first, second = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    backwards = (first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]) * normals[outer][drop] < 0
    return np.where(backwards[:, None], triangles[:, ::-1], triangles)


def _corners(polygon: shapely.Polygon) -> Floats:
    parts = [polygon] if polygon.is_valid else polygons(shapely.make_valid(polygon, method="structure"), 0)
    try:
        triangles = shapely.constrained_delaunay_triangles(parts)
    except shapely.errors.GEOSException as error:
        raise ValueError("a face cannot be cut into triangles") from error
    return shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]


def area_vector(loop: Floats) -> Floats:
    """Square to a flat loop of points, and as long as its area."""
    offsets = loop - loop[0]
    return cross(offsets[:-1], offsets[1:]).sum(axis=0) / 2


def _area(ring: Floats) -> float:
    offsets = ring - ring[0]
    return float(offsets[:-1, 0] @ offsets[1:, 1] - offsets[:-1, 1] @ offsets[1:, 0]) / 2
