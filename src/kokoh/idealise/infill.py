"""Two ways in which masonry that the analysis takes as mere weight has brought Indonesian frames down."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely

from kokoh.arrays import Floats
from kokoh.building.model import Building, Role, Substance
from kokoh.fem.model import NONE
from kokoh.grouping import remembering
from kokoh.idealise.boxes import touching
from kokoh.idealise.joints import half_extent
from kokoh.idealise.layout import Layout
from kokoh.idealise.lines import Line
from kokoh.idealise.parts import BarPart, Lie, WallPart, boxes_of, elevations, parts_of, wall_axes
from kokoh.idealise.tolerances import STEP, TOUCH
from kokoh.notes import Finding, Severity
from kokoh.plans import filled
from kokoh.structure import Floor

_SHORT = 0.7  # of its clear height: a column with less than this free is short
_LEAST_SILL_M = 0.6
_OPEN = 0.4  # of the wall in the storey above: a storey with less than this is open
_INFILLED = 0.004  # of the floor's area: less wall than this, one way, stiffens little
_CONCRETE_AS_MASONRY = 8.0  # the ratio of their moduli


def infill_warnings(building: Building, layout: Layout, floors: Sequence[Floor]) -> Iterator[Finding]:
    masonry = (
        index
        for index, element in enumerate(building.elements)
        if element.role in (Role.LOAD, Role.WALL)
        and element.material.substance in (Substance.MASONRY, Substance.CONCRETE)
    )
    walls = parts_of(building, masonry).walls
    yield Finding(
        "short-column",
        Severity.WARNING,
        "Infill holds these columns for only part of their height. The free length then takes far more shear than "
        "the analysis shows. Part the wall from the column with a gap, or give the column close hoops all the way up.",
        tuple(sorted(_short_columns(layout, [wall for wall in walls if wall.element.role is Role.LOAD]))),
    )
    for floor, ways in _open_storeys(floors, walls):
        yield Finding(
            "open-storey",
            Severity.WARNING,
            f"The storey under {floor.name} has far less wall along {' and '.join(ways)} than the one above it. Infill "
            "stiffens a frame, so this storey may take nearly all the sway, which the analysis does not show. Add "
            "walls or stronger columns here, or part the infill above from the frame.",
            floor.elements,
        )


def _short_columns(layout: Layout, walls: Sequence[WallPart]) -> set[int]:
    if not walls:
        return set()
    columns = [(n, p.part) for n in layout.lines if n.lie is Lie.UPRIGHT and not n.is_steel for p in n.pieces]
    sides, places, met = [], [], []
    for a, b in touching(boxes_of(part for _, part in columns), boxes_of(walls), TOUCH).tolist():
        (line, part), panel = columns[a], walls[b].panel
        (x, y), (dx, dy) = (part.box.centre[:2] - panel.origin).tolist(), panel.direction.tolist()
        if abs(y * dx - x * dy) > half_extent(part, (-dy, dx)):
            continue  # the wall passes by
        reach = half_extent(part, (dx, dy)) + 0.1
        for side in (-1, 1):
            sides.append((line, part, round(math.atan2(side * dx, side * dy) / (math.pi / 2)) % 4))
            places.append(x * dx + y * dy + side * reach)
            met.append(panel)
    outlines, s = elevations(met), np.array(places)
    s0, _, s1, _ = shapely.bounds(outlines).reshape(-1, 4).T
    beside = np.flatnonzero((s0 <= s) & (s <= s1))
    plumbs = shapely.linestrings(s[beside, None].repeat(2, axis=1), np.tile([-1e4, 1e4], (len(beside), 1)))
    stretches, plumb = shapely.get_parts(shapely.intersection(outlines[beside], plumbs), return_index=True)
    held = defaultdict(list)
    for number, (_, bottom, _, top) in zip(beside[plumb].tolist(), shapely.bounds(stretches).tolist(), strict=True):
        if top > bottom:
            held[sides[number]].append((bottom, top))
    return {part.index for (line, part, _), stretches in held.items() if _is_short(line, part, sorted(stretches))}


def _is_short(line: Line, part: BarPart, held: Sequence[tuple[float, float]]) -> bool:
    """`held` has the bottom and top of each stretch of wall beside it, from the lowest."""
    for lower, upper in pairwise(line.stations):
        foot, head = line.height(lower.high), line.height(upper.low)
        if head > foot and part.heights[0] < (foot + head) / 2 < part.heights[1]:
            free, reached = 0.0, foot
            for bottom, top in (*held, (head, head)):
                # A gap that starts at the foot is the column's length in the soil, or a door that it stands beside.
                if reached > foot + _LEAST_SILL_M:
                    free = max(free, min(bottom, head) - reached)
                reached = max(reached, top)
            if STEP <= free <= _SHORT * (head - foot):
                return True
    return False


def _open_storeys(floors: Sequence[Floor], walls: Sequence[WallPart]) -> Iterator[tuple[Floor, list[str]]]:
    if not walls:
        return
    areas = list(_wall_areas(floors, walls))
    for upper, (masonry, _) in zip(floors, areas, strict=True):
        if upper.below != NONE:
            below = areas[upper.below][0] + _CONCRETE_AS_MASONRY * areas[upper.below][1]
            is_open = (masonry > _INFILLED * upper.outline.area) & (below < _OPEN * masonry)
            if is_open.any():
                yield floors[upper.below], np.array(["x", "y"])[is_open].tolist()


def _wall_areas(floors: Sequence[Floor], walls: Sequence[WallPart]) -> Iterator[Floats]:
    """(2, 2) of infill and of structural wall, along x and y, cut at the middle of the storey under each floor."""
    panels = [wall.panel for wall in walls]
    outlines, centres, (_, directions, thickness) = elevations(panels), boxes_of(walls).centre, wall_axes(panels)
    bounds = shapely.bounds(outlines)
    structural = np.array(
        [wall.element.role is Role.WALL and wall.element.material.substance is Substance.CONCRETE for wall in walls]
    )
    plan_of = remembering(lambda outline: filled(outline).buffer(1.0))
    for floor in floors:
        z = floor.z_m - floor.height_m / 2
        cut = np.flatnonzero((bounds[:, 1] < z) & (z < bounds[:, 3]))
        cut = cut[shapely.intersects_xy(plan_of(floor.outline), centres[cut, :2])]
        lines = shapely.linestrings(bounds[cut, ::2], np.full((len(cut), 2), z))
        areas = shapely.length(shapely.intersection(outlines[cut], lines)) * thickness[cut]
        yield np.array([areas * ~structural[cut], areas * structural[cut]]) @ directions[cut] ** 2
