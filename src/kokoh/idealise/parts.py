"""The straight and flat parts of the elements that can be analysed, in the terms that contact needs."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from itertools import chain, compress, product

import numpy as np
import shapely
from shapely import Geometry, Polygon

from kokoh.arrays import Bools, Floats, Ints
from kokoh.building.model import Bar, Building, Element, Role, SlabPanel, Substance, WallPanel
from kokoh.building.solid import cross
from kokoh.grouping import once_each
from kokoh.idealise.boxes import Box, Boxes
from kokoh.idealise.tolerances import STEP

_FRAME_ROLES = (Role.COLUMN, Role.BEAM, Role.BRACE)
BEARING_ROLES = (*_FRAME_ROLES, Role.WALL, Role.SLAB)
_UPRIGHT = math.cos(math.radians(20))
_DRAINAGE_FALL = 0.03
_CORNERS = np.array(list(product((-1, 1), repeat=3)))


class Lie(IntEnum):
    """In the order in which members are joined."""

    UPRIGHT = 0
    LEVEL = 1
    SLOPING = 2


@dataclass(eq=False, slots=True)
class BarPart:
    """Made by `bar_parts`."""

    index: int  # of its element
    element: Element
    bar: Bar
    length: float
    direction: Floats
    lie: Lie
    box: Box
    heights: tuple[float, float]  # the bottom and top of an upright part, or of the section at the middle of any other
    half_width: float
    footprint: Polygon  # one object for all that are alike

    @property
    def precedence(self) -> tuple[float, float, int]:
        """Where parts overlap, the one that sorts first stands for both."""
        return -round(self.bar.section.area_m2, 6), -round(self.length, 3), self.index


@dataclass(frozen=True, eq=False)
class WallPart:
    """Made by `wall_parts`."""

    index: int
    element: Element
    panel: WallPanel
    box: Box
    heights: tuple[float, float]
    footprint: Polygon

    @property
    def precedence(self) -> tuple[float, float, int]:
        return -round(self.panel.thickness_m, 3), -round(self.panel.outline.area, 3), self.index


@dataclass(frozen=True, eq=False)
class SlabPart:
    index: int
    element: Element
    panel: SlabPanel

    def top_at(self, points: Floats) -> Floats:
        return self.panel.top[0] + points[..., :2] @ self.panel.top[1:]

    @cached_property
    def _tops(self) -> Floats:
        return self.top_at(shapely.get_coordinates(self.panel.outline))

    @cached_property
    def is_level(self) -> bool:
        return bool(np.hypot(*self.panel.top[1:]) <= _DRAINAGE_FALL and np.ptp(self._tops) <= 2 * STEP)

    @cached_property
    def heights(self) -> tuple[float, float]:
        if self.is_level:
            top = float(self._tops.min() + self._tops.max()) / 2
            return top - self.panel.thickness_m, top
        return float(self._tops.min()) - self.panel.thickness_m, float(self._tops.max())

    @property
    def footprint(self) -> Polygon:
        return self.panel.outline

    @property
    def precedence(self) -> tuple[float, float, int]:
        return -round(self.panel.outline.area, 3), -round(self.panel.thickness_m, 3), self.index


Part = BarPart | WallPart | SlabPart


@dataclass(frozen=True)
class Parts:
    bars: tuple[BarPart, ...]
    walls: tuple[WallPart, ...]
    slabs: tuple[SlabPart, ...]


def wall_axes(panels: Sequence[WallPanel]) -> tuple[Floats, Floats, Floats]:
    """The origin, the direction and the thickness of each."""
    origins, directions = np.reshape([(panel.origin, panel.direction) for panel in panels], (-1, 2, 2)).swapaxes(0, 1)
    return origins, directions, np.array([panel.thickness_m for panel in panels], float)


def elevations(panels: Iterable[WallPanel]) -> np.ndarray:
    return np.fromiter((panel.outline for panel in panels), object)


def strips(origins: Floats, directions: Floats, widths: Floats, stretches: Floats) -> np.ndarray:
    """Rectangles in plan, each centred on a stretch of a line."""
    side = directions[:, ::-1] * [-1, 1] * widths[:, None] / 2
    a, b = origins + directions * stretches[:, :1], origins + directions * stretches[:, 1:]
    return shapely.polygons(np.stack([a - side, b - side, b + side, a + side], axis=1))


def footprints(parts: Iterable[Part]) -> np.ndarray:
    return np.fromiter((part.footprint for part in parts), object)


def heights(parts: Iterable[Part]) -> Floats:
    """(n, 2)"""
    return np.fromiter(chain.from_iterable(part.heights for part in parts), float).reshape(-1, 2)


def boxes_of(parts: Iterable[BarPart | WallPart]) -> Boxes:
    return Boxes.of([part.box for part in parts])


def bar_ends(bars: Sequence[Bar]) -> Floats:
    """(n, 2, 3)"""
    return np.array([tip for bar in bars for tip in (bar.start, bar.end)], float).reshape(-1, 2, 3)


def part_extents(parts: Sequence[Part]) -> Floats:
    """(n, 2, 3): each part's footprint over its heights."""
    return np.dstack([shapely.bounds(footprints(parts)).reshape(-1, 2, 2), heights(parts)])


def solid_extents(elements: Iterable[Element]) -> Floats:
    """(n, 2, 3) of those that have a solid."""
    vertices, counts = _vertices(elements)
    starts = np.cumsum(counts) - counts
    return np.stack([np.minimum.reduceat(vertices, starts), np.maximum.reduceat(vertices, starts)], axis=1)


def solid_plans(elements: Iterable[Element]) -> np.ndarray:
    """The convex hull in plan of each that has a solid."""
    vertices, counts = _vertices(elements)
    return shapely.convex_hull(shapely.linestrings(vertices[:, :2], indices=np.repeat(np.arange(len(counts)), counts)))


def _vertices(elements: Iterable[Element]) -> tuple[Floats, Ints]:
    each = [element.mesh.vertices for element in elements if element.mesh is not None]
    return np.concatenate([np.empty((0, 3)), *each]), np.fromiter(map(len, each), int)


def parts_of(building: Building, indices: Iterable[int]) -> Parts:
    chosen = [(index, building.elements[index]) for index in indices]
    outlines: dict[Geometry, Geometry] = {}  # like slabs get one object, so that what is found for one serves for all
    return Parts(
        bars=tuple(bar_parts([(i, e, bar) for i, e in chosen for bar in e.bars])),
        walls=tuple(wall_parts([(i, e, panel) for i, e in chosen for panel in e.walls if panel.outline.area > 0])),
        slabs=tuple(
            SlabPart(i, e, replace(panel, outline=outlines.setdefault(panel.outline, panel.outline)))
            for i, e in chosen
            for panel in e.slabs
            if panel.outline.area > 0
        ),
    )


def wall_parts(owned: Sequence[tuple[int, Element, WallPanel]]) -> list[WallPart]:
    """Measures all the panels at once, each given with its element."""
    panels = [panel for _, _, panel in owned]
    origins, directions, thickness = wall_axes(panels)
    bounds = shapely.bounds(elevations(panels)).reshape(-1, 4)
    s0, z0, s1, z1 = bounds.T
    centres = np.column_stack([origins + directions * (s0 + s1)[:, None] / 2, (z0 + z1) / 2])
    axes = np.zeros((len(panels), 3, 3))
    axes[:, 0, :2], axes[:, 1, :2], axes[:, 2, 2] = directions, directions[:, ::-1] * [-1, 1], 1
    measures = zip(
        map(Box, centres, axes, np.column_stack([s1 - s0, thickness, z1 - z0]) / 2),
        zip(z0.tolist(), z1.tolist(), strict=True),
        once_each(strips, origins, directions, thickness, bounds[:, ::2]),
        strict=True,
    )
    return [WallPart(*own, *measured) for own, measured in zip(owned, measures, strict=True)]


def bar_parts(owned: Sequence[tuple[int, Element, Bar]]) -> list[BarPart]:
    """Measures all the bars at once, each given with its element. One of no length is dropped."""
    ends = bar_ends([bar for _, _, bar in owned])
    is_long = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) > 1e-4
    owned, ends = list(compress(owned, is_long.tolist())), ends[is_long]
    boxes = _bar_boxes([bar for _, _, bar in owned], ends)
    lengths, rise = 2 * boxes.half[:, 0], boxes.axes[:, 0, 2]
    upright = abs(rise) > _UPRIGHT
    level = (abs(rise) <= _DRAINAGE_FALL) & (abs(rise) * lengths <= STEP)
    lies = np.array(list(Lie), object)[np.select([upright, level], [Lie.UPRIGHT, Lie.LEVEL], Lie.SLOPING)]
    reach = (np.abs(boxes.axes[:, 1:, 2]) * boxes.half[:, 1:]).sum(axis=1)
    levels = np.where(upright[:, None], np.sort(ends[:, :, 2]), boxes.centre[:, 2:] + np.outer(reach, [-1, 1]))
    half_widths = (np.hypot(boxes.axes[:, 1:, 0], boxes.axes[:, 1:, 1]) * boxes.half[:, 1:]).sum(axis=1)
    plans = once_each(_footprints, boxes.centre[:, :2], boxes.axes[:, :, :2] * boxes.half[:, :, None], rise > 0.9999)
    measures = zip(
        lengths.tolist(),
        boxes.axes[:, 0],
        lies,
        map(Box, boxes.centre, boxes.axes, boxes.half),
        zip(levels[:, 0].tolist(), levels[:, 1].tolist(), strict=True),
        half_widths.tolist(),
        plans,
        strict=True,
    )
    return [BarPart(*own, *measured) for own, measured in zip(owned, measures, strict=True)]


def _bar_boxes(bars: Sequence[Bar], ends: Floats) -> Boxes:
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1, keepdims=True)
    along, up = (ends[:, 1] - ends[:, 0]) / lengths, np.array([bar.up for bar in bars]).reshape(-1, 3)
    side = cross(up, along)
    y0, z0, y1, z1 = np.hsplit(shapely.bounds(np.fromiter((bar.section.outline for bar in bars), object)), 4)
    centre = (ends[:, 0] + ends[:, 1] + (y0 + y1) * side + (z0 + z1) * up) / 2
    return Boxes(centre, np.stack([along, side, up], axis=1), np.hstack([lengths, y1 - y0, z1 - z0]) / 2)


def _footprints(centres: Floats, arms: Floats, plumb: Bools) -> np.ndarray:
    """`arms` are (n, 3, 2): in plan, from the centre of each box to its faces. A plumb bar has its section's."""
    plans = shapely.convex_hull(shapely.linestrings(centres[:, None] + _CORNERS @ arms))
    centre, a, b = centres[plumb], arms[plumb, 1], arms[plumb, 2]
    plans[plumb] = shapely.polygons(np.stack([centre - a - b, centre + a - b, centre + a + b, centre - a + b], axis=1))
    return plans


def why_not_analysed(element: Element) -> str:
    """For an element of a bearing role; empty when it can be analysed."""
    substance = element.material.substance
    if substance in (Substance.MASONRY, Substance.TIMBER):
        return f"Kokoh does not check {substance} structure; it counts as weight only."
    if substance is Substance.OTHER or (element.role not in _FRAME_ROLES and substance is not Substance.CONCRETE):
        return f"Kokoh cannot analyse a {element.role} of this material; it counts as weight only."
    forms = (
        element.bars if element.role in _FRAME_ROLES else element.walls if element.role is Role.WALL else element.slabs
    )
    return "" if forms else f"Its solid could not be measured as a {element.role}."
