"""A foundation on its own axes, cut into cells, with what stands on it and what it stands on."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import Geometry

from kokoh.arrays import Floats, Ints
from kokoh.building.footings import Foundation, Tier
from kokoh.building.solid import polygons
from kokoh.design.concrete.foundations.supports import Support
from kokoh.plans import edges_of

MOST_RIGID_COLUMNS = 4
LIKELY_BAR_M = 0.019  # to place the sections before the bars are known
_DIVISIONS = 32
_MOST_DIVISIONS = 80
_LARGEST_CELL_M = 0.25
_MOST_CORNERS = 60
_JOINED_M = 0.02


@dataclass(frozen=True, eq=False)
class Cells:
    points: Floats  # (n, 2)
    areas: Floats
    spreads: Floats  # (n, 2) the square of each one's radius of gyration along the axes


@dataclass(frozen=True, eq=False)
class Bearer:
    """A column, or walls that touch with their columns."""

    plan: Geometry
    supports: Ints  # among Base.supports
    is_wall: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class Base:
    """Plans and points are measured from the centroid of the underside, along its sides."""

    foundation: Foundation
    supports: Sequence[Support]
    working: Sequence[Tier]  # on the building's axes
    origin: Floats
    axes: Floats  # (2, 2) rows
    on_piles: bool
    ground_z: float
    soil_kn_m3: float
    cover_mm: float
    masonry: Floats  # (n, 3) x and y on the building's axes, and kN, of what stands over it on no member

    def local(self, plan: Geometry) -> Geometry:
        return shapely.transform(plan, lambda points: (points - self.origin) @ self.axes.T)

    @cached_property
    def tiers(self) -> tuple[Tier, ...]:
        tiers = tuple(Tier(self.local(tier.plan), tier.top_z) for tier in self.working)
        shapely.prepare([tier.plan for tier in tiers])
        return tiers

    @property
    def plan(self) -> Geometry:
        return self.tiers[0].plan

    @cached_property
    def edges(self) -> tuple[Floats, Ints]:
        """Of the tiers' plans, with the tier of each."""
        return edges_of(np.array([tier.plan for tier in self.tiers], dtype=object))

    @cached_property
    def inside(self) -> Geometry:
        """The plan without its very edge."""
        inside = self.plan.buffer(-1e-4)
        shapely.prepare(inside)
        return inside

    @cached_property
    def bottom_z(self) -> float:
        return self.foundation.bottom_z

    @cached_property
    def depths_m(self) -> Floats:
        """The thickness of each tier."""
        return np.array([tier.top_z for tier in self.tiers]) - self.bottom_z

    def thickness_at(self, points: Floats) -> Floats:
        within = [shapely.intersects_xy(tier.plan, points[..., 0], points[..., 1]) for tier in self.tiers]
        return np.max([inside * depth for inside, depth in zip(within, self.depths_m, strict=True)], axis=0)

    @cached_property
    def places(self) -> Floats:
        """(supports, 2) the middle of what stands at each."""
        return shapely.get_coordinates([self.local(support.plan.centroid) for support in self.supports])

    @cached_property
    def bearers(self) -> tuple[Bearer, ...]:
        plans = shapely.buffer([self.local(each.plan) for each in self.supports], _JOINED_M, join_style="mitre")
        found = []
        for part in polygons(shapely.union_all(plans)):
            own = np.flatnonzero(shapely.intersects(part, plans))
            plan = part.buffer(-_JOINED_M, join_style="mitre").simplify(1e-3)
            found.append(Bearer(plan, own, any(self.supports[n].in_wall for n in own.tolist())))
        return tuple(found)

    @cached_property
    def borne_by(self) -> Floats:
        """(supports, bearers) 1 where a support is part of a bearer."""
        table = np.zeros((len(self.supports), len(self.bearers)))
        for number, bearer in enumerate(self.bearers):
            table[bearer.supports, number] = 1
        return table

    @cached_property
    def bends_as_a_beam(self) -> bool:
        """Whether sections across its whole width tell its forces. Under walls, and in a raft, they do not."""
        return len(self.bearers) <= MOST_RIGID_COLUMNS and not any(bearer.is_wall for bearer in self.bearers)

    @cached_property
    def shaft_plans(self) -> list[Geometry]:
        return [self.local(shaft.plan) for shaft in self.foundation.shafts]

    @cached_property
    def lines(self) -> tuple[Floats, ...]:
        """Between the cells, along each axis. They include the critical sections."""
        corners = shapely.get_coordinates([tier.plan for tier in self.tiers])
        faces = np.array([bearer.plan.bounds for bearer in self.bearers]).reshape(-1, 2, 2)
        reaches = np.array([0, *self.effective_depth_m(self.depths_m)])
        bounds = np.reshape(shapely.total_bounds([self.plan, *self.shaft_plans]), (2, 2))
        lines = []
        for axis, (low, high) in enumerate(bounds.T):
            count = int(np.clip((high - low) / _LARGEST_CELL_M, _DIVISIONS, _MOST_DIVISIONS))
            edges = np.unique(corners[:, axis].round(4))
            places = [*np.linspace(low, high, count + 1), *(edges if len(edges) <= _MOST_CORNERS else ())]
            if self.bends_as_a_beam:
                places += [*(faces[:, 0, axis, None] - reaches).ravel(), *(faces[:, 1, axis, None] + reaches).ravel()]
            lines.append(np.unique(np.clip(places, low, high).round(5)))
        return tuple(lines)

    @cached_property
    def cells(self) -> Cells:
        return cut_cells(self.plan, self.lines)

    @cached_property
    def bed(self) -> Cells:
        """Where the ground pushes: on the underside, the feet of the wells, or the piles, each of unit area."""
        if self.on_piles:
            points = shapely.get_coordinates(shapely.centroid(self.shaft_plans))
            return Cells(points, np.ones(len(points)), np.zeros_like(points))
        return cut_cells(shapely.union_all(self.shaft_plans), self.lines) if self.shaft_plans else self.cells

    @cached_property
    def bed_corners(self) -> Floats:
        """Round the bed, anticlockwise, with the first again at the end."""
        hull = shapely.union_all(self.shaft_plans or [self.plan]).convex_hull
        return shapely.get_coordinates(shapely.orient_polygons(hull))

    def burden_kpa(self, points: Floats) -> Floats:
        """The weight of the footing and of the fill over it. Piles bear their own."""
        foundation, thickness = self.foundation, self.thickness_at(points)
        if self.on_piles and not foundation.bodies:
            return 0 * thickness
        bodies = foundation.bodies or foundation.shafts
        concrete = max(body.unit_weight_kn_m3 for body in bodies) * thickness
        return concrete + self.soil_kn_m3 * (self.ground_z - self.bottom_z - thickness).clip(0)

    @cached_property
    def burden_kn(self) -> Floats:
        """On each cell, with the masonry. Each part of that lies on the four cells round it."""
        kn = self.burden_kpa(self.cells.points) * self.cells.areas
        if len(self.masonry):
            cells = KDTree(self.cells.points).query((self.masonry[:, :2] - self.origin) @ self.axes.T, 4)[1]
            kn += np.bincount(cells.ravel(), np.repeat(self.masonry[:, 2] / 4, 4), len(kn))
        return kn

    @cached_property
    def wells_kn(self) -> Floats:
        """On each cell of the bed, the weight of the wells under a cap."""
        kn = np.zeros(len(self.bed.areas))
        if self.foundation.bodies and not self.on_piles:
            for shaft, plan in zip(self.foundation.shafts, self.shaft_plans, strict=True):
                height = self.bottom_z - shaft.bottom_z
                kn += shapely.intersects_xy(plan, self.bed.points) * self.bed.areas * height * shaft.unit_weight_kn_m3
        return kn

    @cached_property
    def weight(self) -> Floats:
        """The burden and the wells, and their moments about the origin."""
        parts = ((self.burden_kn, self.cells.points), (self.wells_kn, self.bed.points))
        return np.sum([[kn.sum(), *kn @ points] for kn, points in parts], axis=0)

    @cached_property
    def nearest_bearer(self) -> Ints:
        """For each cell of the bed."""
        tree = shapely.STRtree([bearer.plan for bearer in self.bearers])
        return np.asarray(tree.nearest(shapely.points(self.bed.points)))

    def effective_depth_m(self, thickness_m: Floats) -> Floats:
        return thickness_m - self.cover_mm / 1e3 - LIKELY_BAR_M


def own_axes(plan: Geometry) -> Floats:
    """Along the sides of a turned footing, the first nearest to x; for a round or ragged one, the building's."""
    box = shapely.oriented_envelope(plan)
    if box.area > 0.98 * plan.envelope.area:
        return np.eye(2)
    x, y = np.diff(shapely.get_coordinates(box)[:2], axis=0)[0]
    angle = (np.arctan2(y, x) + np.pi / 4) % (np.pi / 2) - np.pi / 4
    return np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])


def cut_cells(plan: Geometry, lines: Sequence[Floats]) -> Cells:
    bounds = np.reshape(plan.bounds, (2, 2))
    if plan.area >= (1 - 1e-9) * np.ptp(bounds, axis=0).prod():  # a rectangle, which cuts every cell to one
        boxes = _boxes(*(places.clip(low, high) for places, (low, high) in zip(lines, bounds.T, strict=True)))
        cut, parts = np.zeros(len(boxes), bool), np.empty(0, object)
    else:
        shapely.prepare(plan)
        shapes = shapely.box(*(boxes := _boxes(*lines)).T)
        on_plan = shapely.intersects(plan, shapes)
        boxes, shapes = boxes[on_plan], shapes[on_plan]
        cut = ~shapely.contains(plan, shapes)
        parts = shapely.intersection(shapes[cut], plan)
        boxes[cut] = shapely.bounds(parts)
    sides, points = boxes[:, 2:] - boxes[:, :2], (boxes[:, 2:] + boxes[:, :2]) / 2
    areas = sides[:, 0] * sides[:, 1]
    areas[cut], points[cut] = shapely.area(parts), shapely.bounds(shapely.centroid(parts))[:, :2]
    kept = areas > 1e-8
    return Cells(points[kept], areas[kept], sides[kept] ** 2 / 12)


def _boxes(x: Floats, y: Floats) -> Floats:
    """(n, 4) the bounds of each cell of a grid."""
    return np.stack(np.broadcast_arrays(x[:-1, None], y[:-1], x[1:, None], y[1:]), axis=2).reshape(-1, 4)
