"""Walls as grids of shells, tied to the walls, columns and beams that they touch."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from kokoh.arrays import Floats, Ints
from kokoh.fem.model import NONE
from kokoh.grouping import groups, members_of
from kokoh.idealise.joints import PARALLEL, half_extent
from kokoh.idealise.lines import Line, Station
from kokoh.idealise.parts import BarPart, Lie
from kokoh.idealise.plates import Plate
from kokoh.idealise.skeleton import Skeleton
from kokoh.idealise.tolerances import BRACE_REACH, END_REACH, MESH, SAME_POINT, STEP
from kokoh.idealise.wall_planes import Junction, WallPlane

# Finer steps than this in a wall's outline would only make slivers.
_FINEST_M = 0.15


@dataclass(frozen=True, eq=False)
class WallGrid:
    plane: WallPlane
    s: Floats
    z: Floats
    cells: Ints  # (len(s) - 1, len(z) - 1) the plane's part that owns each cell, or NONE
    nodes: Ints  # (len(s), len(z)) or NONE

    @cached_property
    def places(self) -> Ints:
        """(n, 2) the column and row of each node."""
        return np.argwhere(self.nodes != NONE)

    @cached_property
    def quads(self) -> Ints:
        i, j = np.nonzero(self.cells != NONE)
        return np.column_stack([self.nodes[i, j], self.nodes[i + 1, j], self.nodes[i + 1, j + 1], self.nodes[i, j + 1]])

    def nearest(self, s: float, z: float, reach: float) -> tuple[int, int] | None:
        if not len(self.places):
            return None
        distances = np.hypot(self.s[self.places[:, 0]] - s, self.z[self.places[:, 1]] - z)
        i, j = self.places[distances.argmin()]
        return (int(i), int(j)) if distances.min() <= reach else None

    def column_at(self, s: float) -> Ints:
        return self.nodes[np.abs(self.s - s).argmin()]

    def heads(self, row: int) -> Ints:
        """The cells of the row under this line of nodes that hold wall."""
        return np.flatnonzero(self.cells[:, row - 1] != NONE) if row else np.empty(0, int)


@dataclass(frozen=True)
class _Landing:
    """A line meets a plane from s = start to end, or at a point."""

    line: Line
    part: BarPart
    plane: int
    start: float
    end: float
    along: bool  # whether the line lies in the plane


def mesh_walls(
    skeleton: Skeleton,
    planes: Sequence[WallPlane],
    junctions: Sequence[Junction],
    touches: Iterable[tuple[Line, BarPart, int]],
    plates: Sequence[Plate],
) -> list[WallGrid]:
    landings = [found for line, part, plane in touches if (found := _landing(line, part, plane, planes[plane]))]
    for landing in landings:
        _mark(planes[landing.plane], landing)
    rows = _rows(planes, junctions, landings)
    grids = [_grid(skeleton, plane, z) for plane, z in zip(planes, rows, strict=True)]
    for junction in junctions:
        _tie_walls(skeleton, grids[junction.first], grids[junction.second], junction.places)
    for landing in sorted(landings, key=lambda landing: landing.line.lie is not Lie.UPRIGHT):
        tie = _tie_column if landing.line.lie is Lie.UPRIGHT else _tie_beam
        tie(skeleton, grids[landing.plane], landing)
    for grid in grids:
        for plate in grid.plane.plates:
            row = np.abs(grid.z - plates[plate].z).argmin()
            if abs(grid.z[row] - plates[plate].z) <= STEP:
                skeleton.in_plate[plate].update(grid.nodes[grid.nodes[:, row] != NONE, row].tolist())
    return grids


def _landing(line: Line, part: BarPart, number: int, plane: WallPlane) -> _Landing | None:
    low, high = part.heights
    if line.lie is Lie.UPRIGHT:
        if (
            line.is_steel
            and min(high, plane.bounds[3]) - max(low, plane.bounds[1]) > STEP
            and low < plane.bounds[1] + STEP
        ):
            return None  # it only stands beside the wall
        at, across = plane.along(part.box.centre), np.array([-plane.direction[1], plane.direction[0], 0])
        inside = abs(plane.aside(part.box.centre)) < half_extent(part, across) and not line.is_steel
        half = half_extent(part, np.array([*plane.direction, 0])) if inside else 0.0
        return _Landing(line, part, number, at - half, at + half, inside)
    ends = [part.bar.start, part.bar.end]
    start, end = sorted(plane.along(tip) for tip in ends)
    plan = part.direction[:2] / np.linalg.norm(part.direction[:2])
    along = bool(abs(plan @ plane.direction) > PARALLEL)
    if not along:
        first, second = (plane.aside(tip) for tip in ends)
        start = end = plane.along(ends[0] + (ends[1] - ends[0]) * first / (first - second))
    if line.lie is Lie.LEVEL:
        solid = shapely.box(start - part.half_width, low, end + part.half_width, high)
        if not shapely.dwithin(plane.outlines, solid, END_REACH).any():
            return None  # it passes through an opening
    return _Landing(line, part, number, start, end, along)


def _mark(plane: WallPlane, landing: _Landing) -> None:
    line = landing.line
    if line.lie is Lie.LEVEL:
        plane.z_marks.append(float(line.origin[2]))
    if line.lie is Lie.UPRIGHT and landing.along:
        # The column stands for its own share of the wall, so that this is counted once.
        low, high = _height_range(landing)
        s0, z0, s1, z1 = shapely.bounds(plane.outlines).T
        cut = (s0 < landing.end) & (landing.start < s1) & (z0 < high) & (low < z1)
        plane.outlines[cut] = shapely.difference(
            plane.outlines[cut], shapely.box(landing.start, low, landing.end, high)
        )
    if line.lie is Lie.UPRIGHT or not landing.along:
        plane.s_marks += [landing.start, landing.end]


def _height_range(landing: _Landing) -> tuple[float, float]:
    """Of a column, from the joint at its foot to the joint at its head."""
    line, (foot, head) = landing.line, landing.part.heights
    lowest, highest = line.at_height(foot - END_REACH), line.at_height(head + END_REACH)
    levels = [line.height(s.at) for s in line.stations if s.low <= highest and lowest <= s.high]
    return min([foot, *levels]), max([head, *levels])


def _rows(planes: Sequence[WallPlane], junctions: Sequence[Junction], landings: Sequence[_Landing]) -> list[Floats]:
    """The heights of each plane's lines of nodes. Walls that meet share them, so their meshes fit."""
    pairs = [(junction.first, junction.second) for junction in junctions]
    first_plane: dict[Line, int] = {}
    for landing in landings:
        if landing.line.lie is Lie.UPRIGHT:
            pairs.append((first_plane.setdefault(landing.line, landing.plane), landing.plane))
    rows: list[Floats] = [np.empty(0)] * len(planes)
    for group in members_of(groups(len(planes), pairs)):
        levels = _spaced([], [z for i in group for z in planes[i].z_marks], _FINEST_M)
        edges = [z for i in group for z in _edges(planes[i], 1)]
        edges = [z for z in edges if all(abs(z - level) > END_REACH for level in levels)]
        heights = _subdivided(_spaced(levels, edges, _FINEST_M), least=1)
        for i in group:
            rows[i] = heights
    return rows


def _edges(plane: WallPlane, axis: int) -> list[float]:
    """Where the outline ends, or has an edge square to the axis; the longest edges first."""
    whole = shapely.union_all(plane.outlines).buffer(0.02, join_style="mitre").buffer(-0.02, join_style="mitre")
    if whole.is_empty:
        return []
    found = [(-math.inf, whole.bounds[axis]), (-math.inf, whole.bounds[axis + 2])]
    for ring in shapely.get_rings(shapely.get_parts(whole.simplify(1e-3))):
        for a, b in pairwise(shapely.get_coordinates(ring)):
            if abs(a[axis] - b[axis]) < 0.01:
                found.append((-round(abs(a[1 - axis] - b[1 - axis]), 2), a[axis]))
    return [round(float(value), 6) for _, value in sorted(found)]


def _spaced(kept: list[float], wanted: Iterable[float], least: float) -> list[float]:
    kept = list(kept)
    for value in dict.fromkeys(wanted):
        if all(abs(value - other) >= least for other in kept):
            kept.append(value)
    return sorted(kept)


def _subdivided(marks: list[float], *, least: int) -> Floats:
    values = marks[:1]
    for a, b in pairwise(marks):
        count = max(math.ceil((b - a) / MESH - 0.01), least if b - a > MESH / 2 else 1)
        values += np.linspace(a, b, count + 1)[1:].tolist()
    return np.array(values)


def _grid(skeleton: Skeleton, plane: WallPlane, z: Floats) -> WallGrid:
    edges = _edges(plane, 0)
    marks = [mark for mark in sorted(plane.s_marks) if edges and min(edges) < mark < max(edges)]
    s = _subdivided(_spaced([], [*edges[:2], *marks, *edges[2:]], _FINEST_M), least=2)
    cells = np.full((max(len(s) - 1, 0), max(len(z) - 1, 0)), NONE)
    middles = np.meshgrid((s[:-1] + s[1:]) / 2, (z[:-1] + z[1:]) / 2, indexing="ij")
    for number, outline in reversed(list(enumerate(plane.outlines))):
        cells[shapely.intersects_xy(outline.buffer(0.02, join_style="mitre"), *middles)] = number
    used = np.zeros((len(s), len(z)), bool)
    for i in (slice(None, -1), slice(1, None)):
        for j in (slice(None, -1), slice(1, None)):
            used[i, j] |= cells != NONE
    nodes = np.full(used.shape, NONE)
    column, row = np.nonzero(used)
    nodes[used] = skeleton.add_all(np.column_stack([plane.origin + np.outer(s[column], plane.direction), z[row]]))
    return WallGrid(plane, s, z, cells, nodes)


def _tie_walls(skeleton: Skeleton, first: WallGrid, second: WallGrid, places: tuple[float, float] | None) -> None:
    if not len(first.places) or not len(second.places):
        return
    if places is not None:
        pairs = np.column_stack([first.column_at(places[0]), second.column_at(places[1])])
        for a, b in pairs[(pairs != NONE).all(axis=1)].tolist():
            skeleton.link(a, b)
        return
    for i, j in first.places[np.isin(first.places[:, 1], second.places[:, 1])].tolist():
        found = second.nearest(second.plane.along(first.plane.plan(first.s[i])), first.z[j], MESH / 2)
        if found is not None and found[1] == j:
            skeleton.link(int(first.nodes[i, j]), int(second.nodes[found]))


def _tie_column(skeleton: Skeleton, grid: WallGrid, landing: _Landing) -> None:
    low, high = _height_range(landing)
    line = landing.line
    beside = (grid.s > landing.start - STEP) & (grid.s < landing.end + STEP)
    distance = np.maximum(landing.start - grid.s, grid.s - landing.end)
    columns = np.flatnonzero(beside & (distance <= max(distance.min(initial=np.inf), _FINEST_M - 1e-6)))
    for row in np.flatnonzero((grid.z >= low - END_REACH) & (grid.z <= high + END_REACH)).tolist():
        at = line.at_height(float(grid.z[row]))
        for node in grid.nodes[columns, row].tolist():
            if node != NONE:
                skeleton.link(line.station(skeleton, at, END_REACH).node, node)


def _tie_beam(skeleton: Skeleton, grid: WallGrid, landing: _Landing) -> None:
    line, plane = landing.line, grid.plane
    reach = BRACE_REACH + landing.part.heights[1] - landing.part.heights[0]
    if not landing.along:
        at = -plane.aside(line.origin) / plane.aside(np.array([*plane.origin, 0]) + line.direction)
        found = grid.nearest(landing.start, line.height(at), reach + MESH / 2)
        if found is not None:
            _widen(line.station(skeleton, at), plane.thickness / 2)
            skeleton.link(line.station(skeleton, at).node, int(grid.nodes[found]))
        return
    tied, origin, cosine = [], plane.along(line.origin), float(line.direction[:2] @ plane.direction)
    for i in np.flatnonzero((grid.s > landing.start - END_REACH) & (grid.s < landing.end + END_REACH)).tolist():
        at = (float(grid.s[i]) - origin) / cosine
        gaps = np.where(grid.nodes[i] != NONE, np.abs(grid.z - line.height(at)), np.inf)
        if gaps.min() <= (END_REACH if line.lie is Lie.LEVEL else reach):
            tied.append((i, int(gaps.argmin())))
            skeleton.link(line.station(skeleton, at).node, int(grid.nodes[tied[-1]]))
    for i, j in tied:
        # A single node cannot hold a beam's end moment, so the next one along the wall helps it.
        if (i - 1, j) not in tied and (i + 1, j) not in tied:
            for beside, cell in ((i - 1, i - 1), (i + 1, i)):
                if 0 <= cell < len(grid.cells) and (grid.cells[cell, max(j - 1, 0) : j + 1] != NONE).any():
                    skeleton.link(int(grid.nodes[i, j]), int(grid.nodes[beside, j]))


def _widen(station: Station, half: float) -> None:
    if station.low == station.high and half > SAME_POINT / 4:
        station.low, station.high = station.at - half, station.at + half
