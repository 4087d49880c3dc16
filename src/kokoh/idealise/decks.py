"""How each floor plate stands: which panels simply bear on beams and walls, and which must bend as plates."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from kokoh.arrays import Bools, Floats, Ints
from kokoh.building.model import Role
from kokoh.grouping import groups, remembering
from kokoh.idealise.joints import all_one_way
from kokoh.idealise.lines import Line
from kokoh.idealise.parts import Lie
from kokoh.idealise.plates import Plate
from kokoh.idealise.skeleton import Skeleton
from kokoh.idealise.slab_mesh import split_along, triangulate
from kokoh.idealise.tolerances import LONGEST_CANTILEVER, MESH, OVERHANG, STEP, TOUCH
from kokoh.idealise.wall_mesh import WallGrid
from kokoh.plans import within_reach

_NO_TRIANGLES = np.empty((0, 3), int)


@dataclass(frozen=True, eq=False)
class Deck:
    """A plate that stands."""

    number: int
    plate: Plate
    beams: tuple[Line, ...]  # those on which it bears
    bearing_nodes: tuple[int, ...]  # the heads of walls under it, and the nodes of the panels that bend under load
    triangles: Ints = field(default_factory=lambda: _NO_TRIANGLES)
    panels: np.ndarray = field(default_factory=lambda: np.empty(0, object))  # of a level deck, clear of its supports
    bends: Bools = field(default_factory=lambda: np.empty(0, bool))  # for each panel
    wall_heads: Ints = field(default_factory=lambda: np.empty((0, 2), int))
    wall_widths_m: Floats = field(default_factory=lambda: np.empty(0))

    def cut_to(self, stands: Bools) -> "Deck":
        nodes = tuple(node for node in self.bearing_nodes if stands[node])
        return replace(self, bearing_nodes=nodes, triangles=self.triangles[stands[self.triangles[:, 0]]])


class _Division(NamedTuple):
    """A level plate, cut up by the beams and walls under it."""

    supports: Geometry
    panels: np.ndarray
    bending: Bools
    meshed: Bools


def ties(lines: Sequence[Line], grids: Sequence[WallGrid], decks: Sequence[Deck]) -> Ints:
    """Pairs of nodes that an element connects."""
    nodes = np.array([station.node for line in lines for station in line.stations], int)
    line_of = np.repeat(np.arange(len(lines)), [len(line.stations) for line in lines])
    pairs = [np.column_stack([nodes[:-1], nodes[1:]])[line_of[:-1] == line_of[1:]]]
    for cells in (*(grid.quads for grid in grids), *(deck.triangles for deck in decks)):
        pairs += [cells[:, [0, corner]] for corner in range(1, cells.shape[1])]
    return np.concatenate(pairs)


def standing(skeleton: Skeleton, pairs: Ints) -> Bools:
    """For each node, whether a chain of elements and links leads from it to a support."""
    labels = groups(len(skeleton.points), np.concatenate([pairs, skeleton.links]))
    return np.isin(labels, labels[list(skeleton.supports)])


def lay_decks(
    skeleton: Skeleton, plates: Sequence[Plate], lines: Sequence[Line], grids: Sequence[WallGrid]
) -> list[Deck]:
    """The level plates, from the lowest up, since what stands on a transfer slab carries the floors above it."""
    at_plate = defaultdict(list)
    for line in lines:
        for number in {line.plate, *line.touches}:
            at_plate[number].append(line)
    decks: list[Deck] = []
    tied, divide = ties(lines, grids, ()), remembering(_divided)
    stands = standing(skeleton, tied)
    for number, plate in enumerate(plates):
        if plate.is_level and not plate.on_ground:
            deck = _level_deck(skeleton, number, plate, at_plate[number], grids, stands, divide)
            decks += [deck] if deck else []
            if deck and (len(stands) < len(skeleton.points) or len(deck.triangles)):
                tied = np.concatenate([tied, ties(at_plate[number], (), [deck])])
                stands = standing(skeleton, tied)
    return decks


def _level_deck(
    skeleton: Skeleton,
    number: int,
    plate: Plate,
    lines: Sequence[Line],
    grids: Sequence[WallGrid],
    stands: Bools,
    divide: Callable[..., _Division | None],
) -> Deck | None:
    touching = [line for line in lines if number in line.touches]
    beams = [line for line in touching if line.lie is Lie.LEVEL and line.role is not Role.BRACE]
    bearers = [line for line in beams if stands[line.stations[0].node] and len(line.stations) > 1]
    heads, widths = _wall_heads(number, plate, grids, stands)
    inside = _within(skeleton, plate, [*skeleton.in_plate[number], *(s.node for b in beams for s in b.stations)])
    plan = skeleton.points[:, :2]
    half_widths = np.array([max(beam.main.half_width, 0.15) + 0.05 for beam in bearers] + [0.2] * len(heads))
    leaning = plan[_leaning_columns(number, skeleton, touching, heads)]
    division = divide(
        plate.outline, plan[bearer_ends(bearers, heads)], half_widths, plan[inside], stands[inside], leaning
    )
    if division is None:
        return None
    supports, panels, bending, meshed = division
    bearing = _within(skeleton, plate, heads.ravel().tolist())
    triangles = _NO_TRIANGLES
    if meshed.any():
        region = shapely.union_all(panels[meshed])
        reach = region.buffer(MESH / 2 + 0.1)
        nodes = [*inside, *(node for line in beams for node in split_along(skeleton, line, reach))]
        triangles = triangulate(skeleton, region, supports, nodes, np.array([plate.z, 0, 0]))
        used = np.unique(triangles)
        loaded = within_reach(shapely.union_all(panels[bending]), skeleton.points[used], TOUCH)
        bearing = sorted({*bearing, *used[loaded].tolist()})
        inside += used.tolist()
    framing = (line for line in lines if line.plate == number and line.height(0) == plate.z)
    own = np.array(inside + _within(skeleton, plate, [s.node for line in framing for s in line.stations]), int)
    skeleton.in_plate[number] = set(own[abs(skeleton.points[own, 2] - plate.z) <= STEP + 1e-6].tolist())
    return Deck(number, plate, tuple(bearers), tuple(bearing), triangles, panels, bending, heads, widths)


def bearer_ends(beams: Sequence[Line], wall_heads: Ints) -> Ints:
    """(n, 2) nodes."""
    ends = np.array([line.stations[end].node for line in beams for end in (0, -1)], int).reshape(-1, 2)
    return np.concatenate([ends, wall_heads])


def _divided(
    outline: Geometry, axes: Floats, half_widths: Floats, points: Floats, stands: Bools, leaning: Floats
) -> _Division | None:
    """The axes are those of its beams and walls, and the points its nodes. None if these do not carry it."""
    strips = shapely.buffer(shapely.linestrings(axes), half_widths, cap_style="square")
    if not is_carried(outline, np.concatenate([shapely.get_coordinates(strips), points[stands]])):
        return None
    supports = shapely.union_all(strips)
    panels = shapely.get_parts(outline.difference(supports))
    panels = panels[shapely.area(panels) > 0.05]
    alone = ~within_reach(supports, points, STEP)
    bending = _cantilevers(panels, outline) | _near(panels, points[alone | ~stands], STEP)
    # A column with beams one way only leans on the slab the other way, and a cantilever on the panel behind it.
    meshed = bending | _near(panels, leaning, 2 * STEP)
    meshed[shapely.STRtree(panels).query(panels[bending], "dwithin", MESH)[1]] = True
    return _Division(supports, panels, bending, meshed)


def _within(skeleton: Skeleton, plate: Plate, nodes: Sequence[int]) -> list[int]:
    listed = np.array(sorted(set(nodes)), int)
    return listed[within_reach(plate.outline, skeleton.points[listed], OVERHANG)].tolist()


def _wall_heads(number: int, plate: Plate, grids: Sequence[WallGrid], stands: Bools) -> tuple[Ints, Floats]:
    """(n, 2) nodes at the ends of each stretch of wall that comes up to the plate from below, and its thickness."""
    heads, widths = [np.empty((0, 2), int)], []
    for grid in grids:
        if number in grid.plane.plates and len(grid.places):
            row = int(np.abs(grid.z - plate.z).argmin())
            cells = grid.heads(row)
            if abs(grid.z[row] - plate.z) <= STEP:
                heads.append(np.column_stack([grid.nodes[cells, row], grid.nodes[cells + 1, row]]))
                widths += [grid.plane.parts[owner].panel.thickness_m for owner in grid.cells[cells, row - 1].tolist()]
    pairs = np.concatenate(heads)
    return pairs[stands[pairs[:, 0]]], np.array(widths)[stands[pairs[:, 0]]]


def is_carried(outline: Geometry, supports: Floats) -> bool:
    """A plate that lies mostly beyond the reach of its supports rests on something else, such as masonry."""
    if not len(supports):
        return False
    reach = shapely.convex_hull(shapely.linestrings(np.concatenate([supports, supports[:1]]))).buffer(
        LONGEST_CANTILEVER
    )
    return bool(outline.difference(reach).area < 0.2 * outline.area)


def _cantilevers(panels: np.ndarray, outline: Geometry) -> Bools:
    """Which panels reach out beyond the beams and walls round them."""
    edge = outline.boundary.buffer(1e-4)
    shapely.prepare(edge)
    beyond = shapely.intersects(edge, panels)
    held = shapely.convex_hull(shapely.difference(shapely.boundary(panels[beyond]), edge))
    reach = shapely.buffer(held, OVERHANG, join_style="mitre")
    beyond[beyond] = shapely.area(shapely.difference(panels[beyond], reach)) > 0.05
    return beyond


def _near(panels: np.ndarray, points: Floats, distance: float) -> Bools:
    return np.isin(
        np.arange(len(panels)), shapely.STRtree(panels).query(shapely.points(points), "dwithin", distance)[1]
    )


def _leaning_columns(number: int, skeleton: Skeleton, touching: Sequence[Line], heads: Ints) -> Ints:
    """Where a concrete column comes up to the plate without beams in two directions, and with no wall."""
    in_plate = skeleton.in_plate[number]
    columns = (line for line in touching if line.lie is Lie.UPRIGHT and not line.is_steel)
    tops = [s for line in columns for s in line.stations[1:] if s.node in in_plate]
    leaning = np.array([station.node for station in tops if all_one_way(station.beams)], int)
    walls = shapely.multipoints(skeleton.points[heads.ravel(), :2])
    return leaning[~within_reach(walls, skeleton.points[leaning], OVERHANG)]
