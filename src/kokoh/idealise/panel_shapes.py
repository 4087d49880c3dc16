"""The clear outline of each panel of a floor, and how its edges are held."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry, Polygon

from kokoh.arrays import Bools, Floats, Ints, fingerprint
from kokoh.fem.model import NONE
from kokoh.grouping import counted_off, rows_of
from kokoh.idealise.joints import PARALLEL
from kokoh.idealise.tolerances import MESH, OVERHANG
from kokoh.plans import steps_along
from kokoh.structure import PanelEdges

_NARROWEST_M = 0.2  # a slot or a ledge narrower than this is part of the beam beside it
_MARGIN_M = 0.2  # more than a deck's panels stop short of their supports
_PROBE_M = 0.12  # how far from a point just outside an edge to look for its support
_BEYOND_M = np.array([0.3, 0.5, 0.8, 1.2])  # where to look for the panel across a support
_HELD_SHARE = 0.7  # of its edge, for a panel to restrain its neighbour
_CONTINUOUS_SHARE = 0.75  # of a straight side, for all of it to be fixed; with less, none is
_LIKE_THICKNESS = 0.8
_WALL_ALPHA = 10.0


@dataclass(frozen=True, eq=False)
class Supports:
    """The beams and walls under a floor."""

    axes: Floats  # (n, 2, 2)
    widths_m: Floats
    inertias_m4: Floats  # (n, 2) in the slab's concrete, with slab on one side and on both; infinite for a wall

    def distances(self, support: Ints, points: Floats) -> Floats:
        """From each of some strips to its point."""
        run = self.axes[:, 1] - self.axes[:, 0]
        lengths = np.hypot(*run.T)
        cos, sin = np.where(lengths > 0, run.T / np.maximum(lengths, 1e-300), [[1], [0]])[:, support]
        x, y = (points - self.axes.mean(axis=1)[support]).T
        half = self.widths_m[support] / 2
        along, aside = abs(x * cos + y * sin) - lengths[support] / 2 - half, abs(y * cos - x * sin) - half
        return np.hypot(np.maximum(along, 0), np.maximum(aside, 0))

    @cached_property
    def strips(self) -> np.ndarray:
        return shapely.buffer(shapely.linestrings(self.axes), self.widths_m / 2, cap_style="square")


class Shaped(NamedTuple):
    outline: Polygon
    bends: bool
    origin: Floats
    edges: PanelEdges | None  # None: no beam or wall holds it
    neighbours: tuple[int, ...]


def clear_outlines(panels: np.ndarray, outline: Geometry, supports: Supports) -> tuple[np.ndarray, Ints]:
    """A deck's panels, widened to the faces of their supports, and the panel that each came from."""
    clear = shapely.get_parts(outline.difference(shapely.union_all(supports.strips)))
    source, part = shapely.STRtree(clear).query(shapely.point_on_surface(panels), "intersects")
    widened = shapely.intersection(shapely.buffer(panels[source], _MARGIN_M, join_style="mitre"), clear[part])
    widened = shapely.buffer(widened, 0)  # drops stray edges, with which GEOS cannot cut an empty shape
    cores = shapely.buffer(widened, -_NARROWEST_M / 2, join_style="mitre")
    opened = shapely.intersection(shapely.buffer(cores, _NARROWEST_M / 2, join_style="mitre"), widened.copy())
    # The grid is taken off again, or it would round every point that is later put on these outlines.
    rounded = shapely.set_precision(shapely.set_precision(opened, 1e-3), 0)
    parts, number = shapely.get_parts(shapely.simplify(rounded, 0.02), return_index=True)
    kept = shapely.area(parts) > 0.1
    kept[kept] = shapely.intersects(parts[kept], panels[source[number[kept]]])
    return shapely.orient_polygons(shapely.normalize(parts[kept])), source[number[kept]]


@dataclass(frozen=True, eq=False)
class _Rim:
    """The edges of all the panels of a floor, in short pieces."""

    ends: Floats  # (n, 2, 2)
    panel: Ints
    side: Ints  # the same for pieces in one straight run
    lengths: Floats
    outwards: Floats
    support: Ints  # or NONE


def shape_panels(
    outlines: np.ndarray,
    bends: Bools,
    thickness_m: Floats,
    plate: Geometry,
    supports: Supports,
    known: dict[bytes, PanelEdges],
) -> list[Shaped]:
    """`known` gathers the distinct edges, so that like panels share them."""
    if not len(outlines):
        return []
    rim = _rim(outlines, supports)
    held = rim.support != NONE
    across = _across(rim, outlines, plate)
    restrains = np.bincount(rim.panel, rim.lengths * held) > _HELD_SHARE * shapely.length(
        shapely.get_exterior_ring(outlines)
    )
    joined = held & (across != NONE) & (thickness_m[across] >= _LIKE_THICKNESS * thickness_m[rim.panel])
    continuous = np.bincount(rim.side, rim.lengths * (joined & restrains[across])) / np.bincount(rim.side, rim.lengths)
    fixed = held & (continuous[rim.side] >= _CONTINUOUS_SHARE)
    own = np.flatnonzero(held)
    alphas = _alphas(rim, own, outlines, supports, across[own] != NONE, thickness_m)
    widths = _means(rim.panel[own], supports.widths_m[rim.support[own]], rim.lengths[own], len(outlines))
    figures, origins = np.column_stack([alphas, widths, bends]), shapely.bounds(outlines)[:, :2]
    corners, panel = shapely.get_coordinates(outlines, return_index=True)
    moved, ends = (corners - origins[panel]).round(3), rim.ends - origins[rim.panel, None]
    shaped = []
    for number, (rows, ring) in enumerate(
        zip(rows_of(rim.panel[own], len(outlines)), rows_of(panel, len(outlines)), strict=True)
    ):
        pieces, edges = own[rows], None
        if len(pieces):
            key = fingerprint(moved[ring], ends[pieces], fixed[pieces], figures[number])
            if key not in known:
                outline = shapely.set_coordinates(outlines[[number]], moved[ring])[0]
                known[key] = _edges(outline, ends[pieces], fixed[pieces], figures[number])
            edges = known[key]
        neighbours = tuple(sorted(set(across[pieces[joined[pieces]]].tolist())))
        shaped.append(Shaped(outlines[number], bool(bends[number]), origins[number], edges, neighbours))
    return shaped


def _means(panel: Ints, values: Floats, weights: Floats, count: int) -> Floats:
    return np.bincount(panel, values * weights, count) / np.maximum(np.bincount(panel, weights, count), 1e-300)


def _rim(outlines: np.ndarray, supports: Supports) -> _Rim:
    rings, of_ring = shapely.get_rings(outlines, return_index=True)
    ends, ring = steps_along(shapely.segmentize(rings, MESH / 2))
    panel = of_ring[ring]
    steps = ends[:, 1] - ends[:, 0]
    lengths = np.linalg.norm(steps, axis=1)
    outwards = steps[:, ::-1] * [1, -1] / np.maximum(lengths, 1e-9)[:, None]
    support = np.full(len(ends), NONE)
    # A support lies outside the edge that it holds, all along it.
    probes = ends.mean(axis=1) + 0.1 * outwards
    piece, strip = shapely.STRtree(supports.strips).query(
        shapely.linestrings(probes[:, None] + [[-_PROBE_M], [_PROBE_M]])
    )
    gaps, start, end = (supports.distances(strip, each[piece]) for each in (probes, ends[:, 0], ends[:, 1]))
    along = (gaps <= _PROBE_M) & (np.maximum(start, end) <= _MARGIN_M + 0.1)
    piece, strip = piece[along], strip[along]
    order = np.argsort(-gaps[along].round(3), kind="stable")
    support[piece[order]] = strip[order]
    runs_on = np.isclose(ends[1:, 0], ends[:-1, 1]).all(axis=1) & (
        (outwards[1:] * outwards[:-1]).sum(axis=1) > PARALLEL
    )
    return _Rim(ends, panel, np.cumsum([False, *~runs_on]), lengths, outwards, support)


def _across(rim: _Rim, outlines: np.ndarray, plate: Geometry) -> Ints:
    """For each piece, the panel to which the slab runs on, or NONE."""
    probes = rim.ends.mean(axis=1)[:, None] + _BEYOND_M[:, None] * rim.outwards[:, None]
    found = np.full(probes.shape[:2], NONE)
    points = probes.reshape(-1, 2)
    probe, panel = shapely.STRtree(outlines).query(shapely.points(points))
    shapely.prepare(outlines)
    inside = shapely.intersects_xy(outlines[panel], points[probe])
    found.ravel()[probe[inside]] = panel[inside]
    found[~np.logical_and.accumulate(shapely.intersects_xy(plate, probes[..., 0], probes[..., 1]), axis=1)] = NONE
    return found[np.arange(len(found)), (found != NONE).argmax(axis=1)]


def _alphas(
    rim: _Rim, own: Ints, outlines: np.ndarray, supports: Supports, inner: Bools, thickness_m: Floats
) -> Floats:
    """(panels, 2) beam stiffness over slab stiffness (8.10.2.7): the mean of the sides, and the least at an outer edge.

    `own` are the pieces of the rim that are held.
    """
    panel, support = rim.panel[own], rim.support[own]
    counts = shapely.get_num_coordinates(outlines)
    piece, corner = counted_off(counts[panel])
    x, y = shapely.get_coordinates(outlines)[(np.cumsum(counts) - counts)[panel[piece]] + corner].T
    nx, ny = rim.outwards[own[piece]].T
    firsts = np.flatnonzero(corner == 0)
    breadth, side = (
        np.maximum.reduceat(at, firsts) - np.minimum.reduceat(at, firsts) for at in (x * nx + y * ny, x * ny - y * nx)
    )
    slab = np.where(inner, breadth, breadth / 2) + supports.widths_m[support]
    alphas = supports.inertias_m4[support, inner.astype(int)] / (slab * thickness_m[panel] ** 3 / 12)
    alphas[np.isinf(alphas)] = _WALL_ALPHA
    least = np.full(len(outlines), _WALL_ALPHA)
    np.minimum.at(least, panel[~inner], alphas[~inner])
    return np.column_stack([_means(panel, alphas, rim.lengths[own] / side, len(outlines)), least])


def _edges(outline: Polygon, ends: Floats, fixed: Bools, figures: Floats) -> PanelEdges:
    alpha, edge_alpha, width_m, bends = figures.tolist()
    held = shapely.line_merge(shapely.multilinestrings(ends))
    cantilever = outline.difference(held.convex_hull.buffer(0.05)).area > 0.25 * outline.area
    ledge = held.length < _HELD_SHARE * outline.length and held.buffer(OVERHANG + _MARGIN_M).contains(outline)
    # The analysis of the whole building carries the root moments of these into whatever holds them.
    rooted = bool(bends) or cantilever or ledge
    return PanelEdges(
        outline=outline,
        held=held,
        fixed=held if rooted else shapely.line_merge(shapely.multilinestrings(ends[fixed])),
        rooted=rooted,
        cantilever=cantilever,
        alpha=alpha,
        edge_alpha=edge_alpha,
        support_width_m=width_m,
    )
