"""Which supports stand on which foundation, how deep it lies, and what the project file says of its soil."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely

from kokoh.arrays import Floats
from kokoh.building.footings import Body, Foundation, Tier, find_foundations
from kokoh.building.model import Building, Role, Substance
from kokoh.building.solid import polygons
from kokoh.codes.sni2847.footings import COVER_MM
from kokoh.design.concrete.foundations.base import Base
from kokoh.design.concrete.foundations.form import Form
from kokoh.design.concrete.foundations.supports import Support
from kokoh.grouping import groups, members_of
from kokoh.plans import own_axes
from kokoh.project.settings import Foundations, Project

_CAPACITIES = ("bearing_kpa", "pile_kn", "pile_uplift_kn", "pile_lateral_kn")
_TOUCH_M = 0.05
_REACH_M = 0.35
_THINNEST_RAFT_M = 0.2
_DEEPEST_FILL_M = 2.5
# A slab h thick on soil of 30 MN/m3 spreads a load over about pi / (2 lambda), which is this many times h^0.75, in m.
_ELASTIC_REACH = 6.0


class Site(NamedTuple):
    foundation: Foundation
    supports: list[Support]
    whole: bool = True  # false where a wall on it runs on over ground with no footing


def site_foundations(building: Building, supports: Sequence[Support]) -> list[Site]:
    """Every footing with its supports, and the thick slabs on which the other supports stand."""
    footings = [index for index, element in enumerate(building.elements) if element.role is Role.FOOTING]
    sites = _match(find_foundations(building, footings), supports)
    taken = {support for site in sites if site.foundation.bodies for support in site.supports}
    if rafts := _rafts(building, [each for each in supports if each not in taken and each.role is not Role.BEAM]):
        sites = _match(find_foundations(building, [*footings, *rafts]), supports)
    return _bridged(sites, supports)


def _bridged(sites: Sequence[Site], supports: Sequence[Support]) -> list[Site]:
    """A wall joins the footings of one level and kind under it into one, and spans the gaps between them."""
    in_walls = [support for support in supports if support.in_wall]
    plans = np.array([support.plan for support in in_walls], dtype=object)
    touching = shapely.STRtree(plans).query(plans, "dwithin", _TOUCH_M).T
    walls = dict(zip(in_walls, groups(len(in_walls), touching).tolist(), strict=True))
    under = [{walls[support] for support in site.supports if support.in_wall} for site in sites]
    joined = [
        (a, b)
        for a, b in combinations([number for number, own in enumerate(under) if own], 2)
        if under[a] & under[b] and _alike(sites[a].foundation, sites[b].foundation)
    ]
    founded = {support for site in sites for support in site.supports}
    found = []
    for group in members_of(groups(len(sites), joined)):
        parts = [sites[number].foundation for number in group]
        foundation = Foundation(
            bodies=tuple(body for part in parts for body in part.bodies),
            shafts=tuple(shaft for part in parts for shaft in part.shafts),
            blinding=tuple(index for part in parts for index in part.blinding),
        )
        own = {wall for number in group for wall in under[number]}
        loose = [support for support in in_walls if support not in founded and walls[support] in own]
        hull = shapely.geometrycollections([body.plan for body in foundation.bodies or foundation.shafts]).convex_hull
        spanning = [support for support in loose if hull.distance(support.plan.centroid) <= _REACH_M]
        standing = [support for number in group for support in sites[number].supports]
        found.append(Site(foundation, [*standing, *spanning], len(spanning) == len(loose)))
    return found


def _alike(first: Foundation, second: Foundation) -> bool:
    of_a_kind = (bool(first.shafts), bool(first.bodies)) == (bool(second.shafts), bool(second.bodies))
    return of_a_kind and abs(first.bottom_z - second.bottom_z) <= _TOUCH_M


def _rafts(building: Building, supports: Sequence[Support]) -> list[int]:
    thick = [
        (index, panel)
        for index, element in enumerate(building.elements)
        if element.role is Role.SLAB and element.material.substance is Substance.CONCRETE
        for panel in element.slabs
        if panel.thickness_m >= _THINNEST_RAFT_M - 1e-3
    ]
    if not (thick and supports):
        return []
    under = shapely.STRtree([support.plan for support in supports])
    slab, support = under.query([panel.outline for _, panel in thick], "intersects")
    feet = np.array([(1, *each.point[:2], each.foot_z) for each in supports])[support]
    planes = np.array([(*panel.top, panel.thickness_m / 2) for _, panel in thick])[slab]
    middles_z = (planes[:, :3] * feet[:, :3]).sum(axis=1) - planes[:, 3]
    return sorted({thick[number][0] for number in slab[abs(middles_z - feet[:, 3]) <= planes[:, 3] + _REACH_M]})


def _match(foundations: Sequence[Foundation], supports: Sequence[Support]) -> list[Site]:
    """Each goes to the nearest in plan, and of those the lowest. It may lie well above its pad, at the sloof."""
    if not foundations:
        return []
    tiers = [foundation.tiers for foundation in foundations]
    plans = np.array([own[0].plan for own in tiers], dtype=object)
    bottoms, tops = np.array([(each.bottom_z, own[-1].top_z) for each, own in zip(foundations, tiers, strict=True)]).T
    middles = shapely.centroid(np.array([support.plan for support in supports], dtype=object))
    support, site = shapely.STRtree(plans).query(middles, "dwithin", _REACH_M)
    feet = np.array([each.foot_z for each in supports])[support]
    fill_m = np.array([_DEEPEST_FILL_M * (each.role is not Role.BEAM) for each in supports])[support]
    reached = abs(feet - feet.clip(bottoms[site], tops[site])) <= _REACH_M + fill_m * (feet > tops[site])
    support, site = support[reached], site[reached]
    order = np.lexsort((site, tops[site], shapely.distance(plans[site], middles[support]).round(2), support))
    found = defaultdict(list)
    for best in order[np.unique(support[order], return_index=True)[1]].tolist():
        found[int(site[best])].append(supports[support[best]])
    return [Site(foundation, found[number]) for number, foundation in enumerate(foundations)]


def soil_of(building: Building, project: Project, foundation: Foundation) -> Foundations:
    """An override on any part of a foundation holds for all of it; of several, the lowest."""
    said = [building.elements[index].settings for index in foundation.elements]
    given = {key: [value for each in said if (value := getattr(each, key)) is not None] for key in _CAPACITIES}
    return project.foundations.model_copy(update={key: min(values) for key, values in given.items() if values})


@dataclass(frozen=True, eq=False)
class Plot:
    """What the foundations of a building have in common."""

    building: Building
    _forms: dict[Hashable, Form] = field(default_factory=dict)

    def shared(self, form: Form) -> Form:
        return self._forms.setdefault(form.likeness, form)

    @cached_property
    def _slabs(self) -> tuple[shapely.STRtree, Floats]:
        """Their outlines, and the planes of their tops."""
        panels = [panel for element in self.building.elements if element.role is Role.SLAB for panel in element.slabs]
        tops = np.reshape([panel.top for panel in panels], (-1, 3))
        return shapely.STRtree([panel.outline for panel in panels]), tops

    def ground_z(self, plan: shapely.Geometry, top_z: float, supports: Sequence[Support]) -> float:
        """The top of the first floor slab over it, else of its tie beams, else a storey's level, if within reach."""
        (x, y), (outlines, tops) = plan.centroid.coords[0], self._slabs
        for levels in (
            (tops[outlines.query(plan, "intersects")] @ [1, x, y]).tolist(),
            [float(support.point[2]) for support in supports if support.point[2] > top_z + 0.05],
            [storey.elevation_m for storey in self.building.storeys],
        ):
            if within := [z for z in levels if top_z - 0.05 <= z <= top_z + _DEEPEST_FILL_M]:
                return min(within)
        return top_z


def base_of(
    building: Building,
    foundation: Foundation,
    supports: Sequence[Support],
    soil: Foundations,
    on_soil: Floats,
    plot: Plot,
) -> Base:
    """`on_soil` is as in the structure."""
    tiers, shafts = foundation.tiers, foundation.shafts
    if not shafts:
        tiers = _working(tiers, foundation.bottom_z, supports)
    as_piles = any(building.elements[index].settings.pile_kn for index in foundation.elements)
    covers = [building.elements[body.element].settings.cover_mm for body in foundation.bodies or shafts]
    over = shapely.intersects_xy(tiers[0].plan, on_soil[:, :2]) & (on_soil[:, 2] > foundation.bottom_z)
    origin, axes = shapely.get_coordinates(tiers[0].plan.centroid)[0], own_axes(tiers[0].plan)

    def local(parts: Sequence[Tier | Support | Body]) -> list[shapely.Geometry]:
        return [shapely.transform(part.plan, lambda points: (points - origin) @ axes.T) for part in parts]

    form = Form(
        plans=local(tiers),
        depths_m=np.array([tier.top_z for tier in tiers]) - foundation.bottom_z,
        support_plans=local(supports),
        in_wall=[support.in_wall for support in supports],
        shaft_plans=local(shafts),
        on_piles=bool(shafts) and (as_piles or not all(shaft.is_well for shaft in shafts)),
        cover_mm=max(cover or COVER_MM for cover in covers),
    )
    return Base(
        foundation=foundation,
        supports=supports,
        working=tiers,
        origin=origin,
        axes=axes,
        form=plot.shared(form),
        ground_z=plot.ground_z(tiers[0].plan, tiers[0].top_z, supports),
        soil_kn_m3=soil.soil_kn_m3,
        masonry=on_soil[over][:, [0, 1, 3]],
    )


def _working(tiers: Sequence[Tier], bottom_z: float, supports: Sequence[Support]) -> tuple[Tier, ...]:
    """Without what lies too far from every load to press on the soil."""
    reach = _ELASTIC_REACH * (tiers[-1].top_z - bottom_z) ** 0.75
    near = shapely.union_all([support.plan for support in supports]).buffer(reach, join_style="mitre", mitre_limit=2)
    if near.contains(tiers[0].plan):
        return tuple(tiers)
    cut = (Tier(shapely.union_all(polygons(tier.plan.intersection(near))), tier.top_z) for tier in tiers)
    return tuple(tier for tier in cut if tier.plan.area > 0)
