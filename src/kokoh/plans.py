"""Outlines in plan: what shapely lacks, or is slow at."""

import numpy as np
import shapely
from shapely import Geometry

from kokoh.arrays import Bools, Floats, Ints


def filled(outline: Geometry) -> Geometry:
    """Without its openings."""
    parts = shapely.get_parts(outline)
    shells = shapely.polygons(shapely.get_exterior_ring(parts[shapely.area(parts) > 0]))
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
    edges, ring = steps_along(rings)
    return edges, shape[part[polygon[ring]]]


def steps_along(lines: np.ndarray) -> tuple[Floats, Ints]:
    """(n, 2, 2) from each point of these lines or rings to the next; and the line that each step belongs to."""
    points, line = shapely.get_coordinates(lines, return_index=True)
    starts = np.flatnonzero(line[:-1] == line[1:])
    return np.stack([points[starts], points[starts + 1]], axis=1), line[starts]


def heights_along(edges: Floats, x: Floats) -> Floats:
    """(n, k) the y of each edge at k values of x."""
    (x0, y0), (x1, y1) = edges.transpose(1, 2, 0)[..., None]
    return y0 + (x - x0) / (x1 - x0) * (y1 - y0)


def own_axes(plan: Geometry) -> Floats:
    """(2, 2) rows along the sides of a turned outline, the first nearest to x; x and y for a round or ragged one."""
    box = shapely.oriented_envelope(plan)
    if box.area > 0.98 * plan.envelope.area:
        return np.eye(2)
    x, y = np.diff(shapely.get_coordinates(box)[:2], axis=0)[0]
    angle = (np.arctan2(y, x) + np.pi / 4) % (np.pi / 2) - np.pi / 4
    return np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
