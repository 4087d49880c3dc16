"""Two ways in which masonry that the analysis takes as mere weight has brought Indonesian frames down."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely

from kokoh.arrays import Floats
from kokoh.building.model import Building, Role, Substance
from kokoh.fem.model import NONE
from kokoh.idealise.boxes import touching
from kokoh.idealise.joints import half_extent
from kokoh.idealise.layout import Layout
from kokoh.idealise.lines import Line
from kokoh.idealise.parts import BarPart, Lie, WallPart, boxes_of, parts_of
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
    columns = [(n, p.part) for n in layout.lines if n.lie is Lie.UPRIGHT and not n.is_steel for p in n.pieces]
    held: dict[tuple[Line, BarPart, int], list[shapely.Geometry]] = defaultdict(list)
    for a, b in touching(boxes_of(part for _, part in columns), boxes_of(walls), TOUCH).tolist():
        (line, part), panel = columns[a], walls[b].panel
        apart = part.box.centre[:2] - panel.origin
        along, across = np.array([*panel.direction, 0]), np.array([-panel.direction[1], panel.direction[0], 0])
        if abs(apart @ across[:2]) > half_extent(part, across):
            continue  # the wall passes by
        for side in (-1, 1):
            s = apart @ panel.direction + side * (half_extent(part, along) + 0.1)
            beside = panel.outline.intersection(shapely.LineString([(s, -1e4), (s, 1e4)]))
            quarter = round(np.arctan2(*(side * panel.direction)) / (np.pi / 2)) % 4
            held[line, part, quarter].append(shapely.transform(beside, lambda points: points * [0, 1]))
    return {
        part.index for (line, part, _), heights in held.items() if _is_short(line, part, shapely.union_all(heights))
    }


def _is_short(line: Line, part: BarPart, held: shapely.Geometry) -> bool:
    for lower, upper in pairwise(line.stations):
        foot, head = (float(line.point(at)[2]) for at in (lower.high, upper.low))
        if head > foot and part.heights[0] < (foot + head) / 2 < part.heights[1]:
            lift = shapely.LineString([(0, foot), (0, head)])
            # A gap that starts at the foot is the column's length in the soil, or a door that it stands beside.
            gaps = [gap for gap in shapely.get_parts(lift.difference(held)) if gap.length > 0]
            free = max((gap.length for gap in gaps if gap.bounds[1] > foot + _LEAST_SILL_M), default=0.0)
            if STEP <= free <= _SHORT * lift.length:
                return True
    return False


def _open_storeys(floors: Sequence[Floor], walls: Sequence[WallPart]) -> Iterator[tuple[Floor, list[str]]]:
    if not walls:
        return
    areas = [_wall_areas(floor, walls) for floor in floors]
    for upper, (masonry, _) in zip(floors, areas, strict=True):
        if upper.below != NONE:
            below = areas[upper.below][0] + _CONCRETE_AS_MASONRY * areas[upper.below][1]
            is_open = (masonry > _INFILLED * upper.outline.area) & (below < _OPEN * masonry)
            if is_open.any():
                yield floors[upper.below], np.array(["x", "y"])[is_open].tolist()


def _wall_areas(floor: Floor, walls: Sequence[WallPart]) -> Floats:
    """(2, 2) of infill and of structural wall, along x and y, cut at the middle of the storey under a floor."""
    z, plan = floor.z_m - floor.height_m / 2, filled(floor.outline).buffer(1.0)
    areas = np.zeros((2, 2))
    for wall in walls:
        if wall.heights[0] < z < wall.heights[1] and shapely.intersects_xy(plan, *wall.box.centre[:2]):
            start, _, end, _ = wall.panel.outline.bounds
            length = wall.panel.outline.intersection(shapely.LineString([(start, z), (end, z)])).length
            structural = wall.element.role is Role.WALL and wall.element.material.substance is Substance.CONCRETE
            areas[int(structural)] += length * wall.panel.thickness_m * wall.panel.direction**2
    return areas
