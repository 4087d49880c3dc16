"""Steel sections, in metres, in the order of their trade names. Each lies about the middle of its bounding box."""

import math
from dataclasses import dataclass
from functools import cached_property

import shapely
from shapely import Polygon

_ARC_FACETS = 6


def _centred(polygon: Polygon) -> Polygon:
    x0, y0, x1, y1 = polygon.bounds
    return shapely.transform(polygon.simplify(1e-9), lambda points: points - ((x0 + x1) / 2, (y0 + y1) / 2))


def _disc(diameter_m: float) -> Polygon:
    """Its corners lie on the circle, as exporters put them."""
    return shapely.Point(0, 0).buffer(diameter_m / 2, quad_segs=_ARC_FACETS)


@dataclass(frozen=True)
class _Flanged:
    depth_m: float
    width_m: float
    web_m: float
    flange_m: float


@dataclass(frozen=True)
class ISection(_Flanged):
    """WF 400x200x8x13 is ISection(0.4, 0.2, 0.008, 0.013), and has a root radius of 0.016."""

    root_m: float = 0.0

    @cached_property
    def polygon(self) -> Polygon:
        tip, web, top, r = self.width_m / 2, self.web_m / 2, self.depth_m / 2, self.root_m
        inner = top - self.flange_m
        turns = [math.pi / 2 * step / _ARC_FACETS for step in range(_ARC_FACETS + 1 if r else 1)]
        root = [(web + r * (1 - math.cos(turn)), inner - r * (1 - math.sin(turn))) for turn in turns]
        upper = [*root, (tip, inner), (tip, top)]
        half = [(x, -y) for x, y in reversed(upper)] + upper
        return Polygon(half + [(-x, -y) for x, y in half])


@dataclass(frozen=True)
class KingCross(ISection):
    """Two like I sections, crossed. IFC has no profile for it, so it is always written as an outline."""

    @cached_property
    def polygon(self) -> Polygon:
        first = ISection(self.depth_m, self.width_m, self.web_m, self.flange_m, self.root_m).polygon
        return _centred(first.union(shapely.transform(first, lambda points: points[:, ::-1])))


@dataclass(frozen=True)
class Channel(_Flanged):
    @cached_property
    def polygon(self) -> Polygon:
        hollow = shapely.box(self.web_m, self.flange_m, self.width_m, self.depth_m - self.flange_m)
        return _centred(shapely.box(0, 0, self.width_m, self.depth_m).difference(hollow))


@dataclass(frozen=True)
class Tee(_Flanged):
    @cached_property
    def polygon(self) -> Polygon:
        flange = shapely.box(-self.width_m / 2, -self.flange_m, self.width_m / 2, 0)
        return _centred(flange.union(shapely.box(-self.web_m / 2, -self.depth_m, self.web_m / 2, 0)))


@dataclass(frozen=True)
class _Walled:
    depth_m: float
    width_m: float
    wall_m: float


@dataclass(frozen=True)
class Angle(_Walled):
    @cached_property
    def polygon(self) -> Polygon:
        hollow = shapely.box(self.wall_m, self.wall_m, self.width_m, self.depth_m)
        return _centred(shapely.box(0, 0, self.width_m, self.depth_m).difference(hollow))


@dataclass(frozen=True)
class Box(_Walled):
    @cached_property
    def polygon(self) -> Polygon:
        hollow = shapely.box(self.wall_m, self.wall_m, self.width_m - self.wall_m, self.depth_m - self.wall_m)
        return _centred(shapely.box(0, 0, self.width_m, self.depth_m).difference(hollow))


@dataclass(frozen=True)
class Pipe:
    diameter_m: float
    wall_m: float

    @cached_property
    def polygon(self) -> Polygon:
        return _disc(self.diameter_m).difference(_disc(self.diameter_m - 2 * self.wall_m))


@dataclass(frozen=True)
class Rod:
    diameter_m: float

    @cached_property
    def polygon(self) -> Polygon:
        return _disc(self.diameter_m)


SteelSection = ISection | Channel | Tee | Angle | Box | Pipe | Rod
