"""Outlines in plan: what shapely lacks, or is slow at."""

import numpy as np
import shapely
from shapely import Geometry

from kokoh.arrays import Bools, Floats, Ints


def shells_of(outline: Geometry) -> np.ndarray:
    """Each of its polygons, without their openings."""
    parts = shapely.get_parts(outline)
    return shapely.polygons(shapely.get_exterior_ring(parts[shapely.area(parts) > 0]))


def filled(outline: Geometry) -> Geometry:
    """Without its openings."""
    shells = shells_of(outline)
    return shapely.union_all(shells) if len(shells) else shapely.Polygon()


def within_reach(outline: Geometry, points: Floats, reach: float | Floats) -> Bools:
    """Which points lie in the outline or near it. Only their x and y count."""
    shapely.prepare(outline)
    near = shapely.intersects_xy(outline, points[:, 0], points[:, 1])
    rest = np.flatnonzero(~near)
    near[rest] = shapely.dwithin(outline, shapely.points(points[rest, :2]), np.broadcast_to(reach, len(near))[rest])
    return near


def edges_of(shapes: Geometry | np.ndarray) -> tuple[Floats, Ints]:
    """(n, 2, 2) the edges of all polygons, with the inside on their left; and the shape that each belongs to."""
    parts, shape = shapely.get_parts(shapes, return_index=True)
    polygons, part = shapely.get_parts(parts, return_index=True)  # a collection may hold a multipolygon
    rings, polygon = shapely.get_rings(shapely.orient_polygons(polygons), return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    starts = np.flatnonzero(ring[:-1] == ring[1:])
    return np.stack([points[starts], points[starts + 1]], axis=1), shape[part[polygon[ring[starts]]]]


def areas_inside(cells: np.ndarray, zone: Geometry) -> Floats:
    """How much of each polygon lies in the zone, without making the overlaps themselves.

    A polygon is the signed sum of the trapezoids under its edges, so an overlap is that of the trapezoids' overlaps.
    """
    (edges, cell), rim = edges_of(cells), edges_of(zone)[0]
    x, rim_x = np.sort(edges[:, :, 0]), np.sort(rim[:, :, 0])
    own, other = np.nonzero((x[:, :1] < rim_x[:, 1]) & (rim_x[:, 0] < x[:, 1:]))
    ends = np.column_stack([np.maximum(x[own, 0], rim_x[other, 0]), np.minimum(x[own, 1], rim_x[other, 1])])
    wide = ends[:, 0] < ends[:, 1]
    own, other, ends = own[wide], other[wide], ends[wide]
    base = shapely.bounds(cells)[cell[own], 1:2]  # measured from near at hand, little is lost to rounding
    first, second = _heights(edges[own], ends) - base, _heights(rim[other], ends) - base
    # The mean of the lower of two straight lines, which may cross.
    gaps = first - second
    total = abs(gaps).sum(axis=1)
    mean_gap = np.where(gaps.prod(axis=1) < 0, (gaps**2).sum(axis=1) / np.maximum(total, 1e-300), total) / 2
    lower = ((first + second).mean(axis=1) - mean_gap) / 2
    signs = np.sign((edges[own, 1, 0] - edges[own, 0, 0]) * (rim[other, 1, 0] - rim[other, 0, 0]))
    areas = np.bincount(cell[own], signs * lower * (ends[:, 1] - ends[:, 0]), len(cells))
    return np.where(areas > 1e-11, areas, 0.0)


def _heights(edges: Floats, x: Floats) -> Floats:
    (x0, y0), (x1, y1) = edges.transpose(1, 2, 0)[..., None]
    return y0 + (x - x0) / (x1 - x0) * (y1 - y0)
