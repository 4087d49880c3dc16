"""The bars of a footing or cap, and the checks of its concrete, under the strength combinations."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import shapely

from kokoh.building.model import Building, Role, Substance
from kokoh.checks import Check
from kokoh.codes.sni2847 import footings
from kokoh.codes.sni2847.development import development_length
from kokoh.design.concrete.basis import Grades
from kokoh.design.concrete.foundations.base import Base
from kokoh.design.concrete.foundations.contact import contact_of
from kokoh.design.concrete.foundations.form import Form
from kokoh.design.concrete.foundations.loading import DOWN, Loads
from kokoh.design.concrete.foundations.punching import Punching
from kokoh.design.concrete.foundations.sections import Demand, Effect, critical_demands
from kokoh.design.concrete.rules import Checker, material_checks, worst_ratio
from kokoh.design.concrete.slabs.strip import Action, Strip, mat_checks, placeable_mats, shear_check
from kokoh.design.outcome import ElementDesign
from kokoh.project.notation import STEEL_KG_MM3, Mat, read_mat

_WITH_HOOKS = 1.1
_SPREAD = 0.5  # concrete carries a load outwards by this share of its depth without bending


def design_concrete(building: Building, base: Base, loads: Loads, check: Checker) -> ElementDesign:
    form = base.form
    grades, bodies = check.grades, base.foundation.bodies
    common = (*_column_bearing(building, base, loads, check), *material_checks(check, "footing"))
    if not bodies and (form.on_piles or _is_massive(base.form)):
        return ElementDesign(common, steel_kg=None if form.on_piles else 0.0)
    said = [building.elements[body.element].settings for body in bodies or base.foundation.shafts]
    given_bottom, given_top = (
        _weakest(grades, [getattr(each, key) for each in said]) for key in ("bottom_mat", "top_mat")
    )
    contact = contact_of(form, loads.resultant)
    demands = critical_demands(base, loads, contact)
    least = Demand(Effect.SAGGING, round(form.depths_m[0] * 1e3), Action(0.0, inner=True))
    bottom, checks = _mat(grades, [d for d in demands if d.effect is Effect.SAGGING] or [least], given_bottom)
    bars = {"Bottom": str(bottom), **_anchorage(base.form, grades, bottom)}
    area_mm2_m = bottom.area_mm2_m
    if hogging := [demand for demand in demands if _needs_top_bars(demand, grades)]:
        top, top_checks = _mat(grades, hogging, given_top)
        checks, bars["Top"] = [*checks, *top_checks], str(top)
        area_mm2_m += top.area_mm2_m
    checks += [shear_check(_strip(grades, d), bottom, d.action) for d in demands if d.effect is Effect.SHEAR]
    checks += Punching(base, loads, contact, check, (grades.cover_mm + bottom.diameter_mm) / 1e3).checks()
    checks.append(_depth_check(base.form, bottom, check))
    steel_kg = _WITH_HOOKS * 2 * area_mm2_m * 1e3 * STEEL_KG_MM3 * base.foundation.tiers[0].plan.area
    return ElementDesign((*(_for_a_footing(each) for each in checks), *common), bars, steel_kg)


def _weakest(grades: Grades, given: Sequence[str | None]) -> Mat | None:
    """Of the mats that are given to the elements of one foundation."""
    return min(map(read_mat, filter(None, given)), key=lambda mat: mat.area_mm2_m * grades.fy(mat), default=None)


def _strip(grades: Grades, demand: Demand) -> Strip:
    return Strip(grades, demand.thickness_mm, "footing", two_way=True)


def _mat(grades: Grades, demands: Sequence[Demand], given: Mat | None) -> tuple[Mat, list[Check]]:
    """The given one, else the lightest that serves at every section, else the one that comes nearest."""
    thickest = _strip(grades, max(demands, key=lambda demand: demand.thickness_mm))
    tried = []
    for mat in [given] if given else placeable_mats(thickest):
        checks = [c for d in demands for c in mat_checks(_strip(grades, d), mat, [d.action], given=bool(given))]
        if worst_ratio(checks) <= 1:
            return mat, checks
        tried.append((mat, checks))
    return min(tried, key=lambda pair: worst_ratio(pair[1]))


def _for_a_footing(check: Check) -> Check:
    return replace(check, advice=check.advice.replace(", or shorten the span", "")) if check.advice else check


def _needs_top_bars(demand: Demand, grades: Grades) -> bool:
    """Plain concrete may carry the weight of a projection that the soil has left."""
    plain_knm = footings.PHI_PLAIN * footings.plain_moment(fc_mpa=grades.fc_mpa, thickness_mm=demand.thickness_mm) / 1e3
    limits = {Effect.HOGGING: 1e-6, Effect.LIFTING: plain_knm}
    return demand.effect in limits and demand.action.value > limits[demand.effect]


def _is_massive(form: Form) -> bool:
    spread = [bearer.plan.buffer(_SPREAD * form.depths_m[-1], join_style="mitre") for bearer in form.bearers]
    return bool(shapely.union_all(spread).contains(form.plan))


def _anchorage(form: Form, grades: Grades, mat: Mat) -> dict[str, str]:
    """Straight bars serve where every projection is long enough to develop them (13.2.8)."""
    reaches = [bearer.plan.distance(form.plan.boundary) for bearer in form.bearers]
    needed = development_length(bar_mm=mat.diameter_mm, fy_mpa=grades.fy(mat), fc_mpa=grades.fc_mpa)
    straight = not mat.plain and not form.on_piles and min(reaches) * 1e3 - grades.cover_mm >= needed
    return {"Ends": "straight" if straight else "hooked"}


def _depth_check(form: Form, mat: Mat, check: Checker) -> Check:
    least = footings.LEAST_DEPTH_ON_PILES_MM if form.on_piles else footings.LEAST_DEPTH_ON_SOIL_MM
    thickness_mm = 1e3 * float(form.thickness_at(form.places).min() or form.depths_m[-1])
    d_mm = thickness_mm - check.grades.cover_mm - mat.diameter_mm
    advice = f"Thicken it from {thickness_mm:.0f} to at least {thickness_mm + least - d_mm:.0f} mm."
    inputs = {"h_mm": thickness_mm, "cover_mm": check.grades.cover_mm}
    return check("footing.depth", least, d_mm, f"d >= {least:.0f}", advice, inputs=inputs)


def _column_bearing(building: Building, base: Base, loads: Loads, check: Checker) -> Iterator[Check]:
    """On the footing's concrete, with the least dowels. A base plate is a steel connection."""
    form = base.form
    grades = check.grades
    for bearer in form.bearers:
        support = base.supports[bearer.supports[0]]
        concrete = building.elements[support.element].material.substance is Substance.CONCRETE
        if bearer.is_wall or support.role is not Role.COLUMN or not concrete:
            continue
        loaded = bearer.plan.intersection(form.plan)
        margin = min(2 * form.depths_m[-1], loaded.distance(form.plan.boundary)) if loaded.area else 0.0
        a1_mm2, a2_mm2 = max(1.0, 1e6 * loaded.area), 1e6 * loaded.buffer(margin, join_style="mitre").area
        strength = footings.bearing_strength(fc_mpa=grades.fc_mpa, loaded_mm2=a1_mm2, supporting_mm2=a2_mm2)
        strength += footings.LEAST_DOWEL_RATIO * a1_mm2 * grades.fy_mpa
        down = loads.forces[:, bearer.supports, DOWN].sum(axis=1)
        yield check(
            "footing.column-bearing",
            max(0.0, float(down.max())),
            footings.PHI_BEARING * strength / 1e3,
            "Pu <= phi (0.85 fc A1 min(2, sqrt(A2 / A1)) + 0.005 A1 fy)",
            "Use stronger concrete in the footing, or a wider footing or pedestal under the column.",
            inputs={"A1_mm2": a1_mm2, "A2_mm2": a2_mm2, "fc_mpa": grades.fc_mpa, "phi": footings.PHI_BEARING},
            combination=loads.names[int(down.argmax())],
        )
