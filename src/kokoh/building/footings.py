"""Foundations, measured from their solids: footings that touch act as one, on the soil or on the shafts under them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise

import numpy as np
import shapely
from shapely import Geometry, Polygon

from kokoh.arrays import Floats, fingerprint
from kokoh.building.model import Building
from kokoh.building.solid import PLAN, Solid, polygons
from kokoh.grouping import groups, members_of

_TOUCH_M = 0.03
_LEVEL_M = 0.06  # undersides that differ by no more are one
_BLINDING_M = 0.11
_TAPER_STEPS = 6
_SHORTEST_SHAFT_M = 1.5
_NARROWEST_WELL_M = 0.7
_SLENDEREST_WELL = 6.0


@dataclass(frozen=True, eq=False)
class Tier:
    """The plan of all the concrete that reaches a level."""

    plan: Geometry
    top_z: float


_Layers = list[tuple[float, Tier]]  # each with the level of its underside


@dataclass(frozen=True, eq=False, kw_only=True)
class Body:
    """One connected solid of an element."""

    element: int
    tiers: tuple[Tier, ...]  # lowest first
    bottom_z: float
    unit_weight_kn_m3: float

    @property
    def plan(self) -> Geometry:
        return self.tiers[0].plan

    @property
    def top_z(self) -> float:
        return self.tiers[-1].top_z

    @property
    def height_m(self) -> float:
        return self.top_z - self.bottom_z

    @cached_property
    def width_m(self) -> float:
        """The diameter of the circle of its area."""
        return 2 * math.sqrt(self.plan.area / math.pi)

    @cached_property
    def is_shaft(self) -> bool:
        longest = 2 * float(shapely.minimum_bounding_radius(self.plan))
        return self.height_m >= max(_SHORTEST_SHAFT_M, 0.75 * longest) and not self._has_flat_foot

    @property
    def _has_flat_foot(self) -> bool:
        """A pad in one with its pedestal juts out by more than its thickness. The bell of a well does not."""
        return any(
            not upper.plan.buffer(lower.top_z - self.bottom_z + _TOUCH_M, join_style="mitre").contains(self.plan)
            for lower, upper in pairwise(self.tiers)
        )

    @property
    def is_well(self) -> bool:
        return self.width_m >= max(_NARROWEST_WELL_M, self.height_m / _SLENDEREST_WELL)


@dataclass(frozen=True, eq=False, kw_only=True)
class Foundation:
    bodies: tuple[Body, ...]  # the footing, raft or cap; none where a column stands right on a shaft
    shafts: tuple[Body, ...]  # piles or wells
    blinding: tuple[int, ...] = ()

    @property
    def elements(self) -> tuple[int, ...]:
        return tuple(dict.fromkeys((*(body.element for body in (*self.bodies, *self.shafts)), *self.blinding)))

    @property
    def bottom_z(self) -> float:
        return min(body.bottom_z for body in self.bodies or self.shafts)

    @cached_property
    def tiers(self) -> tuple[Tier, ...]:
        """Of the whole, lowest first."""
        own = [tier for body in self.bodies or self.shafts for tier in body.tiers]
        levels = np.unique(np.round([tier.top_z for tier in own], 3)).tolist()
        return tuple(Tier(_welded([tier.plan for tier in own if tier.top_z > z - 1e-3]), z) for z in levels)


def find_foundations(building: Building, indices: Sequence[int]) -> list[Foundation]:
    """From these elements. One that has no solid, or no level underside, is in none."""
    bodies = list(_bodies(building, indices))
    plans = np.array([body.plan for body in bodies], dtype=object)
    near = shapely.STRtree(plans).query(plans, "dwithin", _TOUCH_M).T.tolist() if bodies else []
    stacked = [(a, b) for a, b in near if _stands_on(bodies[a], bodies[b])]
    thin = {b for _, b in stacked if bodies[b].height_m < _BLINDING_M}
    raised = {a for a, b in stacked if b not in thin and not bodies[b].is_shaft}
    shafts = {number for number, body in enumerate(bodies) if body.is_shaft} - raised
    apart = shafts | thin
    joined = [(a, b) for a, b in stacked if b not in thin]
    joined += [
        (a, b) for a, b in near if not {a, b} & apart and abs(bodies[a].bottom_z - bodies[b].bottom_z) <= _LEVEL_M
    ]
    beds = {b: a for a, b in stacked if b in thin}
    return [
        Foundation(
            bodies=tuple(bodies[n] for n in sorted(group - shafts)),
            shafts=tuple(bodies[n] for n in sorted(group & shafts)),
            blinding=tuple(bodies[bed].element for bed, over in beds.items() if over in group),
        )
        for group in map(set, members_of(groups(len(bodies), joined)))
        if not group <= thin
    ]


def _stands_on(upper: Body, lower: Body) -> bool:
    meets = lower.bottom_z + _TOUCH_M < upper.bottom_z <= lower.top_z + (_BLINDING_M if lower.is_shaft else _TOUCH_M)
    return meets and upper.plan.intersection(lower.plan).area > 0.5 * min(upper.plan.area, lower.plan.area)


def _bodies(building: Building, indices: Sequence[int]) -> Iterator[Body]:
    """Like solids at one level, such as piles, are measured once."""
    known: dict[bytes, tuple[Floats, list[_Layers]]] = {}
    for index in indices:
        element = building.elements[index]
        if (mesh := element.mesh) is None or not len(mesh.vertices):
            continue
        corner = mesh.vertices[0] * (1, 1, 0)
        if (key := fingerprint(10 * (mesh.vertices - corner), mesh.triangles)) not in known:
            known[key] = corner, _parts(Solid(mesh))
        measured_at, parts = known[key]
        moved = partial(np.add, (corner - measured_at)[:2])
        for layers in parts:
            tiers = tuple(Tier(shapely.transform(tier.plan, moved), tier.top_z) for _, tier in layers)
            weight = element.material.unit_weight_kn_m3
            yield Body(element=index, tiers=tiers, bottom_z=layers[0][0], unit_weight_kn_m3=weight)


def _parts(solid: Solid) -> list[_Layers]:
    """Several, where the solid falls apart in plan, or where a cap is drawn in one with its piles."""
    layers = _layers(solid)
    if not layers:
        return []
    widest = max(tier.plan.area for _, tier in layers)
    cap = next(number for number, (_, tier) in enumerate(layers) if tier.plan.area > 0.98 * widest)
    if layers[cap][0] - layers[0][0] < _SHORTEST_SHAFT_M:
        # What hangs a little below the widest level is a key, or the head of a pile.
        parts = [layers[cap:]]
    elif layers[-1][1].top_z - layers[cap][0] < 2 * _BLINDING_M:
        parts = [[(layers[0][0], Tier(layers[cap - 1][1].plan, layers[-1][1].top_z))]]
    else:
        parts = [[(layers[0][0], layers[cap - 1][1])], layers[cap:]]
    return [_within(part, plan) for part in parts for plan in polygons(part[0][1].plan, 1e-3)]


def _within(layers: _Layers, plan: Polygon) -> _Layers:
    cut = [(bottom, Tier(tier.plan.intersection(plan), tier.top_z)) for bottom, tier in layers]
    return [(bottom, tier) for bottom, tier in cut if tier.plan.area > 1e-4]


def _layers(solid: Solid) -> _Layers:
    """A taper becomes steps, and a pipe or a ring is filled."""
    heights = np.unique(solid.vertices[:, 2].round(3))
    if len(heights) > 4 * _TAPER_STEPS:
        heights = np.linspace(heights[0], heights[-1], 4 * _TAPER_STEPS)
    sloping: Floats = solid.corners[(abs(solid.normals[:, 2]) > 0.05) & (abs(solid.normals[:, 2]) < 0.999), :, 2]
    layers = []
    for low, high in pairwise(heights.tolist()):
        tapers = (
            high - low > _LEVEL_M and ((sloping.min(axis=1) < high - 2e-3) & (sloping.max(axis=1) > low + 2e-3)).any()
        )
        for bottom, top in pairwise(np.linspace(low, high, 1 + (_TAPER_STEPS if tapers else 1)).tolist()):
            parts = polygons(solid.cut(PLAN, (bottom + top) / 2)) if top - bottom > 2e-3 else []
            if parts:
                ring = high - low >= _SHORTEST_SHAFT_M
                layers.append((bottom, Tier(_welded([Polygon(p.exterior) if ring else p for p in parts]), top)))
    return layers


def _welded(plans: Sequence[Geometry]) -> Geometry:
    if len(plans) == 1:
        return plans[0]
    grown = shapely.union_all(shapely.buffer(plans, _TOUCH_M / 2, join_style="mitre"))
    return grown.buffer(-_TOUCH_M / 2, join_style="mitre").simplify(1e-4)
