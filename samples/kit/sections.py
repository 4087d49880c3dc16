"""Cross-sections, in metres. The width lies along a beam's top, or along x for a column that is not turned."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import shapely
from shapely import Polygon

from kit.steel import SteelSection

Point2 = tuple[float, float]
Point3 = tuple[float, float, float]
Ring = Sequence[Point2]

CIRCLE_FACETS = 32


def box(x0: float, y0: float, x1: float, y1: float) -> Ring:
    return ((x0, y0), (x1, y0), (x1, y1), (x0, y1))


@dataclass(frozen=True)
class Rectangle:
    width_m: float
    depth_m: float

    @cached_property
    def polygon(self) -> Polygon:
        return shapely.box(-self.width_m / 2, -self.depth_m / 2, self.width_m / 2, self.depth_m / 2)


@dataclass(frozen=True)
class Circle:
    diameter_m: float

    @cached_property
    def polygon(self) -> Polygon:
        """Has the circle's area, so that a faceted column weighs what a round one does."""
        step = 2 * math.pi / CIRCLE_FACETS
        radius = self.diameter_m / 2 * math.sqrt(step / math.sin(step))
        return Polygon([(radius * math.cos(i * step), radius * math.sin(i * step)) for i in range(CIRCLE_FACETS)])


@dataclass(frozen=True)
class Outline:
    """Any shape, about the member's line. A beam's hangs from the line by its highest point."""

    points: Ring
    holes: Sequence[Ring] = ()

    def __hash__(self) -> int:
        return hash(self.polygon)

    @cached_property
    def polygon(self) -> Polygon:
        return Polygon(self.points, self.holes)


Section = Rectangle | Circle | SteelSection | Outline
