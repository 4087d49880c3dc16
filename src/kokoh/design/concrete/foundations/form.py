"""The shape of a foundation on its own axes, cut into cells. Like foundations share one."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from kokoh.arrays import Floats, Ints, fingerprint
from kokoh.building.solid import polygons
from kokoh.plans import edges_of

_MOST_RIGID_COLUMNS = 4
_LIKELY_BAR_M = 0.019  # to place the sections before the bars are known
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
class Form:
    """Plans and points are measured from the centroid of the underside, along its sides."""

    plans: Sequence[Geometry]  # of the tiers, lowest first
    depths_m: Floats  # the thickness of each
    support_plans: Sequence[Geometry]
    in_wall: Sequence[bool]  # for each support
    shaft_plans: Sequence[Geometry]
    on_piles: bool
    cover_mm: float

    @property
    def likeness(self) -> Hashable:
        """The same for forms that agree to a tenth of a millimetre."""
        corners = map(shapely.get_coordinates, (*self.plans, *self.support_plans, *self.shaft_plans))
        sizes = fingerprint(*(10 * each for each in (self.depths_m, *corners)))
        return sizes, *self.in_wall, self.on_piles, self.cover_mm

    @property
    def plan(self) -> Geometry:
        return self.plans[0]

    @cached_property
    def edges(self) -> tuple[Floats, Ints]:
        """Of the tiers' plans, with the tier of each."""
        return edges_of(np.array(self.plans, dtype=object))

    @cached_property
    def inside(self) -> Geometry:
        """The plan without its very edge."""
        inside = self.plan.buffer(-1e-4)
        shapely.prepare(inside)
        return inside

    def thickness_at(self, points: Floats) -> Floats:
        shapely.prepare(self.plans)
        within = [shapely.intersects_xy(plan, points[..., 0], points[..., 1]) for plan in self.plans]
        return np.max([inside * depth for inside, depth in zip(within, self.depths_m, strict=True)], axis=0)

    @cached_property
    def places(self) -> Floats:
        """(supports, 2) the middle of what stands at each."""
        return shapely.get_coordinates(shapely.centroid(self.support_plans))

    @cached_property
    def bearers(self) -> tuple[Bearer, ...]:
        plans = shapely.buffer(self.support_plans, _JOINED_M, join_style="mitre")
        found = []
        for part in polygons(shapely.union_all(plans)):
            own = np.flatnonzero(shapely.intersects(part, plans))
            plan = part.buffer(-_JOINED_M, join_style="mitre").simplify(1e-3)
            found.append(Bearer(plan, own, any(self.in_wall[n] for n in own.tolist())))
        return tuple(found)

    @cached_property
    def borne_by(self) -> Floats:
        """(supports, bearers) 1 where a support is part of a bearer."""
        table = np.zeros((len(self.in_wall), len(self.bearers)))
        for number, bearer in enumerate(self.bearers):
            table[bearer.supports, number] = 1
        return table

    @cached_property
    def bends_as_a_beam(self) -> bool:
        """Whether sections across its whole width tell its forces. Under walls, and in a raft, they do not."""
        return len(self.bearers) <= _MOST_RIGID_COLUMNS and not any(bearer.is_wall for bearer in self.bearers)

    @cached_property
    def lines(self) -> tuple[Floats, ...]:
        """Between the cells, along each axis. They include the critical sections."""
        corners = shapely.get_coordinates(self.plans)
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
    def cell_depths_m(self) -> Floats:
        return self.thickness_at(self.cells.points)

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

    @cached_property
    def nearest_bearer(self) -> Ints:
        """For each cell of the bed."""
        tree = shapely.STRtree([bearer.plan for bearer in self.bearers])
        return np.asarray(tree.nearest(shapely.points(self.bed.points)))

    def effective_depth_m(self, thickness_m: Floats) -> Floats:
        return thickness_m - self.cover_mm / 1e3 - _LIKELY_BAR_M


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
