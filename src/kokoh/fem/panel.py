"""One thin elastic plate of any outline, on edges that do not deflect."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from scipy import sparse
from scipy.linalg import solveh_banded
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee
from scipy.spatial import Delaunay, KDTree
from shapely import Geometry, Polygon

from kokoh.arrays import Bools, Floats, Ints
from kokoh.fem.bending import Triangles, triangles
from kokoh.grouping import distinct_rows

_CELLS_ACROSS = 10
_MOST_CELLS = 1200
_ON_EDGE_M = 0.005
_REACTION_REACH_M = 0.5
_LOWER = np.tril_indices(9)


class Bent(NamedTuple):
    """A row for each set of loads."""

    moments: Floats  # (sets, nodes, 3) along, across and twisting, in kNm/m; sagging is positive
    shears: Floats  # (sets, nodes) the reaction in kN/m, averaged over a metre of support; 0 elsewhere
    sags: Floats  # (sets, nodes) the deflection times the flexural rigidity


class PanelPlate:
    """The moments' axes lie along and across the outline's longest side."""

    def __init__(self, outline: Polygon, held: Geometry, poisson: float) -> None:
        sides = np.diff(shapely.get_coordinates(outline.exterior), axis=0)
        x, y = max(sides, key=lambda side: math.hypot(*side))
        turn = np.array([[x, -y], [y, x]]) / math.hypot(x, y)
        flat, self._corners = _mesh(shapely.transform(outline, lambda points: points @ turn))
        self.points = flat @ turn.T
        self._nodes, count = shapely.points(self.points), len(flat)
        self._held, self._elements = self._on(held), _elements(flat[self._corners], poisson)
        corners = self._corners.ravel()
        self.areas_m2 = np.bincount(corners, np.repeat(self._elements.area_m2 / 3, 3), count)
        self._at_nodes = sparse.csc_array((np.ones(len(corners)), corners, np.arange(len(corners) + 1)))
        self._smoothing = self._along_supports(held)

        sides = sparse.csr_array((np.ones(len(corners)), (corners, self._corners[:, [1, 2, 0]].ravel())))
        sides = sides + sides.T
        # The mesh cuts off scraps where the outline is narrower than a cell.
        labels = connected_components(sides, connection="strong")[1]
        self._loose = np.bincount(labels, self._held)[labels] == 0
        # In this order the stiffness is a narrow band.
        self._order = reverse_cuthill_mckee(sides, symmetric_mode=True)
        self._rows = (3 * self._order.argsort()[self._corners, None] + np.arange(3)).reshape(-1, 9)

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.points)

    def nodal_loads(self, points: Floats, kn: Floats) -> Floats:
        """(nodes, cases) from loads (points, cases), each shared among its three nearest nodes."""
        loads = np.zeros((len(self.points), kn.shape[1]))
        if len(points):
            distances, nodes = self._tree.query(points, 3)
            shares = 1 / (distances + 1e-6)
            np.add.at(loads, nodes, kn[:, None] * (shares / shares.sum(axis=1, keepdims=True))[..., None])
        return loads

    def bend(self, loads_kn: Floats, fixed: Geometry) -> Bent:
        """`loads_kn` are (nodes, sets), downwards. The `fixed` edges do not turn; the other held ones do."""
        clamped, sets, elements = self._on(fixed), loads_kn.shape[1], self._elements
        free = ~(np.column_stack([self._held, clamped, clamped]) | self._loose[:, None])[self._order].ravel()
        forces = np.zeros((len(free), sets))
        forces[::3] = -loads_kn[self._order] * free[::3, None]
        moved = solveh_banded(self._band(free), forces, overwrite_ab=True, lower=True, check_finite=False)
        at_corners = moved[self._rows]
        reactions = self._at_nodes @ (elements.stiffness[:, ::3] @ at_corners).reshape(-1, sets) + loads_kn
        weighted = elements.area_m2[:, None, None] / 3 * (elements.moments.reshape(-1, 9, 9) @ at_corners)
        moments = (self._at_nodes @ weighted.reshape(-1, 3 * sets) / self.areas_m2[:, None]).reshape(-1, 3, sets)
        return Bent(moments.transpose(2, 0, 1), (self._smoothing @ reactions).T, -moved[::3][self._order.argsort()].T)

    def _band(self, free: Bools) -> Floats:
        """The diagonals of the stiffness, from the main one down. A freedom that is held stands apart, on a spring."""
        first, second = self._rows[:, _LOWER[0]], self._rows[:, _LOWER[1]]
        entries = self._elements.stiffness[:, *_LOWER] * (free[first] & free[second])
        below = np.abs(first - second)
        width = int(below.max()) + 1
        places = np.minimum(first, second) * width + below
        band = np.asarray(np.bincount(places.ravel(), entries.ravel(), width * len(free)), float).reshape(-1, width).T
        # A trace of bedding lets a plate that could tip show it as a huge deflection.
        band[0] = np.where(free, (1 + 1e-12) * band[0], 1.0)
        return band

    def _on(self, edges: Geometry) -> Bools:
        shapely.prepare(edges)
        return shapely.dwithin(edges, self._nodes, _ON_EDGE_M)

    def _along_supports(self, held: Geometry) -> sparse.csr_array:
        nodes = np.flatnonzero(self._held)
        if not len(nodes):
            return sparse.csr_array((len(self.points),) * 2)
        tree = KDTree(self.points[nodes])
        pieces = line_pieces(held, 0.02)
        lengths = np.bincount(
            tree.query(pieces.mean(axis=1))[1], np.linalg.norm(pieces[:, 1] - pieces[:, 0], axis=1), len(nodes)
        )
        near = tree.sparse_distance_matrix(tree, _REACTION_REACH_M, output_type="ndarray")
        reach = np.maximum(np.bincount(near["i"], lengths[near["j"]]), _ON_EDGE_M)
        entries = (1 / reach[near["i"]], (nodes[near["i"]], nodes[near["j"]]))
        return sparse.csr_array(entries, shape=(len(self.points),) * 2)


def _elements(corners_m: Floats, poisson: float) -> Triangles:
    """Most are alike, and those are worked out once."""
    first, kind = distinct_rows((corners_m[:, 1:] - corners_m[:, :1]).reshape(-1, 4).round(9))
    return Triangles(*(each[kind] for each in triangles(corners_m[first], np.full(len(first), poisson))))


def line_pieces(lines: Geometry, longest_m: float) -> Floats:
    """(n, 2, 2) the ends of straight pieces, in order along each line."""
    points, line = shapely.get_coordinates(shapely.get_parts(lines.segmentize(longest_m)), return_index=True)
    return np.stack([points[:-1], points[1:]], axis=1)[line[:-1] == line[1:]]


def _mesh(outline: Polygon) -> tuple[Floats, Ints]:
    width = 2 * shapely.maximum_inscribed_circle(outline, 0.01).length
    size = max(1.02 * width / _CELLS_ACROSS, math.sqrt(outline.area / _MOST_CELLS), 3 * outline.length / _MOST_CELLS)
    x0, y0, x1, y1 = outline.bounds
    xs, ys = (np.linspace(a, b, math.ceil((b - a) / size) + 1) for a, b in ((x0, x1), (y0, y1)))
    grid = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
    edge = shapely.get_coordinates(outline.segmentize(size))
    points = np.concatenate(
        [edge[distinct_rows(edge)[0]], grid[shapely.contains_xy(outline.buffer(-0.4 * size), grid)]]
    )
    # The shear settles which diagonal a square of nodes gets.
    corners = Delaunay(points @ np.array([[1, 1e-4], [0, 1]])).simplices
    x, y = (points[corners] - points[corners[:, [1, 2, 0]]]).T
    sound = np.abs(x[0] * y[1] - x[1] * y[0]) / 2 > 1e-3 * np.hypot(x, y).sum(axis=0) ** 2
    used, corners = np.unique(
        corners[sound & shapely.contains_xy(outline, points[corners].mean(axis=1))], return_inverse=True
    )
    return points[used], corners.reshape(-1, 3)
