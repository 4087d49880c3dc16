"""Flights and landings, found as the flat faces of a stair's underside. One solid may hold several."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from kokoh.arrays import Bools, Floats
from kokoh.building.solid import PLAN, UP, Solid, polygons, union_of_triangles

_LEVEL = math.cos(math.radians(1.5))
_STEEPEST = math.cos(math.radians(55))
_NARROWEST_M = 0.5
_THINNEST_M = 0.06
_THICKEST_M = 0.8
_FLAT_M = 0.01
_LEAST_COVERED = 0.9


@dataclass(frozen=True, eq=False, kw_only=True)
class Piece:
    """A flight, a ramp or a landing."""

    element: int
    plan: Polygon
    soffit: Floats  # (a, b, c): the underside is at z = a + b x + c y
    waist_m: float  # square to the soffit
    rise_m: float = 0.0  # of one step

    @property
    def slope(self) -> float:
        return math.hypot(*self.soffit[1:])

    @property
    def is_flight(self) -> bool:
        return self.slope > 0

    @property
    def uphill(self) -> Floats:
        return self.soffit[1:] / self.slope

    @property
    def cosine(self) -> float:
        return 1 / math.hypot(1, self.slope)

    @property
    def mean_thickness_m(self) -> float:
        """Square to the soffit, with the steps spread evenly."""
        return self.waist_m + self.rise_m * self.cosine / 2

    def heights(self, point: Floats) -> tuple[float, float]:
        """Of the soffit and of the nosings, over a point in plan."""
        low = float(self.soffit[0] + self.soffit[1:] @ point)
        return low, low + self.waist_m / self.cosine + self.rise_m


def measure_stair(element: int, solid: Solid) -> tuple[Piece, ...]:
    """Nothing, unless the pieces make up the whole plan: winders, spirals and loose treads have no flat underside."""
    pieces = [
        piece for normal, level, plan in _soffits(solid) if (piece := _piece(element, solid, normal, level, plan))
    ]
    covered = shapely.union_all([piece.plan for piece in pieces]).area
    return tuple(pieces) if pieces and covered >= _LEAST_COVERED * solid.shadow(PLAN).area else ()


def _soffits(solid: Solid) -> Iterator[tuple[Floats, float, Polygon]]:
    """The upward normal of each, its distance from the origin along that, and its plan."""
    waiting = solid.normals[:, 2] < -_STEEPEST
    for face in np.argsort(-solid.areas):
        if not waiting[face] or solid.areas[face] < 0.02:
            continue
        normal = UP if -solid.normals[face, 2] > _LEVEL else -solid.normals[face]
        level = float(solid.centres[face] @ normal)
        flat = waiting & (solid.normals @ normal < -_LEVEL) & (abs(solid.centres @ normal - level) < _FLAT_M)
        waiting &= ~flat
        for plan in polygons(union_of_triangles(solid.corners[flat, :, :2])):
            if not plan.buffer(_FLAT_M - _NARROWEST_M / 2).is_empty:
                yield normal, level, plan


def _piece(element: int, solid: Solid, normal: Floats, level: float, plan: Polygon) -> Piece | None:
    above = solid.corners @ normal - level
    tops = (solid.normals[:, 2] > _STEEPEST) & (above.mean(axis=1) > 0) & (above.min(axis=1) < _THICKEST_M)
    over = tops & shapely.intersects_xy(plan, solid.centres[:, :2])
    if not over.any() or (waist := round(float(above[over].min()), 4)) < _THINNEST_M:
        return None
    soffit = np.array([level, -normal[0], -normal[1]]) / normal[2]
    treads = over & (solid.normals[:, 2] > _LEVEL)
    steps = np.diff(np.unique(solid.centres[treads, 2].round(3)))
    steps = steps[steps > 0.05]
    if normal[2] == 1 or not len(steps):
        return Piece(element=element, plan=plan, soffit=soffit, waist_m=waist)
    rise = float(np.ptp(solid.centres[treads, 2]) / round(steps.sum() / np.median(steps)))
    going = rise / math.hypot(*soffit[1:])
    # At its foot a flight is often cut level, so that its first treads lie beyond the sloping soffit.
    first = tops & (abs(above.min(axis=1) - waist) < _FLAT_M) & (np.ptp(above, axis=1) < 1.3 * rise)
    plan = _with_foot(plan, solid, first, soffit[1:] * going / rise * 3 * going)
    return Piece(element=element, plan=plan, soffit=soffit, waist_m=waist, rise_m=rise)


def _with_foot(plan: Polygon, solid: Solid, treads: Bools, reach: Floats) -> Polygon:
    corners = shapely.get_coordinates(plan)
    swept = shapely.convex_hull(shapely.multipoints([*corners, *(corners - reach)]))
    treads = treads & shapely.intersects_xy(swept, solid.centres[:, :2])
    whole = shapely.union_all([plan, union_of_triangles(solid.corners[treads, :, :2])]) if treads.any() else plan
    return max(polygons(whole), key=lambda part: part.area)
