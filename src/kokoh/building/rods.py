"""Reinforcing bars as the model draws them: a centre line and a size."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import depth_first_order

from kokoh.arrays import Floats, Ints
from kokoh.grouping import groups

_WELD_M = 1e-4
_LONG_EDGE = 2.5  # diameters: a longer edge of a mesh runs along its bar


@dataclass(frozen=True, eq=False)
class Rod:
    points: Floats  # (n, 3) along its centre line; of one that could not be read, any points on it
    diameter_mm: float  # zero where it could not be read
    plain: bool = False
    fy_mpa: float | None = None


def traced(vertices: Floats, triangles: Ints) -> Iterator[Rod]:
    """A rod for each separate tube of a mesh."""
    _, first, same = np.unique(np.round(vertices / _WELD_M + 0.0137), True, True, axis=0)
    vertices, triangles = vertices[first], same.ravel()[triangles]
    tubes = groups(len(vertices), _edges(triangles))[triangles[:, 0]]
    for tube in np.unique(tubes):
        used, own = np.unique(triangles[tubes == tube], return_inverse=True)
        yield _along(vertices[used], own.reshape(-1, 3))


def _edges(triangles: Ints) -> Ints:
    return np.concatenate([triangles[:, :2], triangles[:, 1:], triangles[:, ::2]])


def _graph(edges: Ints, count: int) -> coo_array:
    return coo_array((np.ones(len(edges)), tuple(edges.T)), shape=(count, count))


def _along(vertices: Floats, triangles: Ints) -> Rod:
    """Short edges gather the vertices into ends and bends, and long ones join those by straight lengths."""
    unread = Rod(vertices, 0.0)
    a, b, c = (vertices[triangles] - vertices.mean(axis=0)).transpose(1, 0, 2)
    normals = np.cross(b - a, c - a)
    area = np.linalg.norm(normals, axis=1).sum() / 2
    rough_diameter = 4 * abs((a * normals).sum() / 6) / max(area, 1e-12)
    edges = _edges(triangles)
    long = np.linalg.norm(vertices[edges[:, 0]] - vertices[edges[:, 1]], axis=1) > _LONG_EDGE * rough_diameter
    knots = groups(len(vertices), edges[~long])
    edges = np.concatenate([edges[long], edges[long, ::-1]])
    edges = edges[knots[edges[:, 0]] != knots[edges[:, 1]]]
    links = np.unique(knots[edges], axis=0)
    branches = np.bincount(links[:, 0])
    if not len(links) or branches.max() > 2:
        return unread
    path = depth_first_order(_graph(links, len(branches)).tocsr(), int(branches.argmin()))[0].tolist()
    path += path[:1] * bool(branches.min() == 2)
    points, diameters = [], []
    for pair in pairwise(path):
        start, end = (vertices[np.unique(ring)] for ring in edges[(knots[edges] == pair).all(axis=1)].T)
        points += [start.mean(axis=0), end.mean(axis=0)]
        run = (points[-1] - points[-2]) / np.linalg.norm(points[-1] - points[-2])
        diameters.append(2 * np.median(np.linalg.norm(np.cross(start - points[-2], run), axis=1)))
    return Rod(np.array(points), round(1e3 * float(np.median(diameters)), 1))
