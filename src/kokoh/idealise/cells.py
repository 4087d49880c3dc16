"""Voronoi cells: the ground that is nearer to one point than to any other, and how much of a zone it holds."""

from functools import cached_property

import numpy as np
from scipy.spatial import Delaunay, KDTree
from shapely import Geometry

from kokoh.arrays import Floats, Ints
from kokoh.plans import edges_of, heights_along

_DUST_M2 = 1e-9  # no more than is lost to rounding


class Cells:
    def __init__(self, points: Floats, size_m: float) -> None:
        """The size is at least the diagonal of a box round the points and every zone."""
        self._points, self._size_m = points, size_m
        self._areas: dict[Geometry, Floats] = {}

    @cached_property
    def nearest(self) -> KDTree:
        return KDTree(self._points)

    def areas(self, zone: Geometry) -> Floats:
        """How much of the zone lies in each cell."""
        if zone not in self._areas:
            (edges, cell), (low, high), rim = self._edges, self._bounds, edges_of(zone)[0]
            near = np.flatnonzero(((low < zone.bounds[2:]) & (zone.bounds[:2] < high)).all(axis=1))
            (x0, y0), (x1, y1) = rim.min(axis=1).T, rim.max(axis=1).T
            crossed = (low[near, :1] <= x1) & (x0 <= high[near, :1]) & (low[near, 1:] <= y1) & (y0 <= high[near, 1:])
            is_cut = np.zeros(len(low), bool)
            is_cut[near] = crossed.any(axis=1)
            areas = self._inside(edges[is_cut[cell]], cell[is_cut[cell]], rim)
            clear = near[~is_cut[near]]
            # A cell that the rim misses is inside if the rim passes over its point an odd number of times.
            x, y = self._points[clear].T
            own, other = np.nonzero((x0 <= x[:, None]) & (x[:, None] < x1))
            over = heights_along(rim[other], x[own, None])[:, 0] > y[own]
            areas[clear] = self._whole[clear] * (np.bincount(own[over], minlength=len(clear)) % 2)
            self._areas[zone] = areas * zone.area / areas.sum()
        return self._areas[zone]

    @cached_property
    def _edges(self) -> tuple[Floats, Ints]:
        """(n, 2, 2) anticlockwise round each cell, and that cell. They join the centres of Delaunay's circles."""
        middle, count = self._points.mean(axis=0), len(self._points)
        # On a regular grid four points share every circle, which cannot always be resolved.
        points = self._points - middle + np.random.default_rng(0).uniform(-1e-5, 1e-5, (count, 2))
        # Four more, too far off to claim any of a zone, close the outer cells.
        mesh = Delaunay(np.concatenate([points, 2 * self._size_m * np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)])]))
        first = mesh.points[mesh.simplices[:, 0]]
        (ax, ay), (bx, by) = ((mesh.points[mesh.simplices[:, corner]] - first).T for corner in (1, 2))
        a, b, twice = ax**2 + ay**2, bx**2 + by**2, 2 * (ax * by - ay * bx)
        centres = middle + first + np.column_stack([by * a - ay * b, ax * b - bx * a]) / twice[:, None]
        triangle, corner = np.nonzero(mesh.simplices < count)
        edges = centres[np.column_stack([mesh.neighbors[triangle, corner - 1], triangle])]
        return edges, mesh.simplices[triangle, corner]

    @cached_property
    def _bounds(self) -> tuple[Floats, Floats]:
        edges, cell = self._edges
        low, high = self._points.T.copy(), self._points.T.copy()
        for axis in range(2):
            np.minimum.at(low[axis], cell, edges[:, 0, axis])
            np.maximum.at(high[axis], cell, edges[:, 0, axis])
        return low.T, high.T

    @cached_property
    def _whole(self) -> Floats:
        edges, cell = self._edges
        (x0, y0), (x1, y1) = (edges - self._points[cell, None]).transpose(1, 2, 0)
        return np.bincount(cell, x0 * y1 - x1 * y0, len(self._points)) / 2

    def _inside(self, edges: Floats, cell: Ints, rim: Floats) -> Floats:
        """Of the cells with these edges, the areas within the rim. No overlap is ever drawn.

        A polygon is the signed sum of the trapezoids under its edges, and an overlap is that of their overlaps.
        """
        edges, cell = (each[edges[:, 0, 0] != edges[:, 1, 0]] for each in (edges, cell))
        rim = rim[rim[:, 0, 0] != rim[:, 1, 0]]
        x, rim_x, base = np.sort(edges[:, :, 0]), np.sort(rim[:, :, 0]), self._bounds[0][cell, 1:]
        own, other = np.nonzero((x[:, :1] < rim_x[:, 1]) & (rim_x[:, 0] < x[:, 1:]) & (base < rim[:, :, 1].max(axis=1)))
        ends = np.column_stack([np.maximum(x[own, 0], rim_x[other, 0]), np.minimum(x[own, 1], rim_x[other, 1])])
        (a0, a1), (b0, b1) = ((heights_along(each, ends) - base[own]).T for each in (edges[own], rim[other]))
        # The mean of the lower of two straight lines, which may cross.
        left, right = a0 - b0, a1 - b1
        apart = abs(left) + abs(right)
        apart = np.where(left * right < 0, (left**2 + right**2) / np.maximum(apart, 1e-300), apart)
        lower = (a0 + a1 + b0 + b1 - apart) / 4
        signs = np.sign((edges[own, 1, 0] - edges[own, 0, 0]) * (rim[other, 1, 0] - rim[other, 0, 0]))
        areas = np.bincount(cell[own], signs * lower * (ends[:, 1] - ends[:, 0]), len(self._points))
        return np.where(areas > _DUST_M2, areas, 0.0)
