"""Triangles over a stretch of slab, through the nodes that already lie in it."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree, QhullError
from shapely import Geometry

from kokoh.arrays import Floats, Ints
from kokoh.idealise.lines import Line
from kokoh.idealise.skeleton import Skeleton
from kokoh.idealise.tolerances import MESH, OVERHANG, STEP
from kokoh.plans import within_reach


def split_along(skeleton: Skeleton, line: Line, region: Geometry) -> list[int]:
    """The nodes of a line within a region, after adding enough of them to share with a mesh."""
    nodes = []
    shapely.prepare(region)
    for a, b in pairwise(list(line.stations)):
        start, end = skeleton.points[a.node], skeleton.points[b.node]
        shares = np.linspace(0, 1, math.ceil((b.at - a.at) / MESH - 0.01) + 1)
        points = start + shares[:, None] * (end - start)
        for share in shares[shapely.intersects_xy(region, points[:, :2])].tolist():
            count = len(skeleton.points)
            node = line.station(skeleton, a.at + share * (b.at - a.at)).node
            if node == count:
                skeleton.points[node] = start + share * (end - start)  # a slope may have been drawn to its joints
            nodes.append(node)
    return nodes


def triangulate(skeleton: Skeleton, region: Geometry, supports: Geometry, nodes: Sequence[int], plane: Floats) -> Ints:
    """(n, 3) nodes. The mesh covers the region and runs on over the strips of its supports, up to their nodes."""
    known = _distinct(skeleton, region, nodes)
    points = skeleton.points[known, :2]
    for candidates, least in ((_edge_points(region, supports), 0.3 * MESH), (_inner_points(region), 0.55 * MESH)):
        if len(points) and len(candidates):
            candidates = candidates[KDTree(points).query(candidates)[0] > least]
        points = np.concatenate([points, _thinned(candidates, least)])
    try:
        # The shear settles, the same way everywhere, which diagonal a square of nodes gets.
        corners = Delaunay(points @ np.array([[1, 1e-4], [0, 1]])).simplices
    except (QhullError, ValueError):
        return np.empty((0, 3), int)
    corners = corners[_sound(points[corners], region, supports)]
    numbers = np.array([*known, *[0] * (len(points) - len(known))])
    new = np.unique(corners[corners >= len(known)])
    numbers[new] = skeleton.add_all(np.column_stack([points[new], plane[0] + points[new] @ plane[1:]]))
    return numbers[corners]


def _distinct(skeleton: Skeleton, region: Geometry, nodes: Sequence[int]) -> list[int]:
    """One node for each place: a joint has several, all but on top of each other."""
    listed, joints = np.unique(np.array(nodes, int)), skeleton.joints()
    points = skeleton.points[listed, :2]
    near = within_reach(region, points, OVERHANG + 0.1)
    listed, points = listed[near], points[near]
    dropped: set[int] = set()
    for a, b in sorted(KDTree(points).query_pairs(STEP)):
        together = joints[listed[a]] == joints[listed[b]]
        if a not in dropped and (together or math.dist(points[a], points[b]) < STEP / 3):
            dropped.add(b)
            if not together:
                skeleton.link(int(listed[a]), int(listed[b]))
    return np.delete(listed, list(dropped)).tolist()


def _edge_points(region: Geometry, supports: Geometry) -> Floats:
    """Along the free edges, corners first."""
    boundary = region.simplify(0.05).boundary
    points = np.concatenate([shapely.get_coordinates(boundary), shapely.get_coordinates(boundary.segmentize(MESH))])
    return points[~within_reach(supports, points, 0.06)]


def _inner_points(region: Geometry) -> Floats:
    x0, y0, x1, y1 = region.bounds
    xs, ys = (np.linspace(a, b, math.ceil((b - a) / MESH - 0.01) + 1) for a, b in ((x0, x1), (y0, y1)))
    points = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
    return points[shapely.contains_xy(region.buffer(-0.3 * MESH), points)]


def _thinned(points: Floats, least: float) -> Floats:
    dropped: set[int] = set()
    for a, b in sorted(KDTree(points).query_pairs(least)):
        if a not in dropped:
            dropped.add(b)
    return np.delete(points, list(dropped), axis=0)


def _sound(triangles: Floats, region: Geometry, supports: Geometry) -> np.ndarray:
    """Which triangles lie on the slab and are not slivers."""
    shapes = shapely.polygons(triangles)
    longest = np.linalg.norm(triangles - np.roll(triangles, 1, axis=1), axis=2).max(axis=1)
    cover = region.buffer(0.05).union(supports.intersection(region.buffer(OVERHANG)))
    inside = shapely.intersects_xy(cover, triangles.mean(axis=1))
    return inside & (longest < 2.5 * MESH) & (shapely.area(shapes) > 0.02 * longest**2)
