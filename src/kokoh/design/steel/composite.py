"""A beam that acts with its slab: its strength in sagging, its studs, and the stage before the slab sets."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from kokoh.building.model import Role, Substance
from kokoh.building.steel.section import Kind
from kokoh.checks import Check
from kokoh.codes.sni1729 import composite as rules
from kokoh.codes.sni1729.slenderness import web_limits
from kokoh.codes.sni2847.flexure import concrete_modulus
from kokoh.design.forces import MY, forces_along
from kokoh.design.steel.checks import check_member
from kokoh.design.steel.member import Loading, Mode, SteelBasis, SteelMember
from kokoh.design.steel.plates import web
from kokoh.design.steel.strength import Strength
from kokoh.structure import Gravity

RIB_MM = 50.0  # the concrete within the deck's ribs is passed over
STUD_SPACING_MM = 150.0  # the closest that is counted on
CONSTRUCTION_LIVE_KPA = 1.0
_LEAST_TOPPING_MM = 50.0  # I3.2c
_PARALLEL = 0.9


class Composite(NamedTuple):
    sagging: Strength
    inertia_mm4: float
    studs: str
    construction: Check


def composite_action(member: SteelMember, basis: SteelBasis) -> Composite | None:
    """None unless it is a whole span of I with equal flanges and a compact web, under enough concrete all along."""
    s, fy_mpa, frame = member.section, member.grade.fy_mpa, member.frames[len(member.frames) // 2]
    suits = s.kind is Kind.I and s.equal_flanges and not s.turned and web(s).slenderness <= web_limits(fy_mpa=fy_mpa)[0]
    if not (suits and all(member.decked) and member.frames == member.span.frames and all(member.span.supported)):
        return None
    element, panel = basis.placing.slabs[basis.placing.slab_on[frame]]
    material, cover_mm = basis.building.elements[element].material, 1e3 * float(basis.placing.cover_m[frame])
    topping_mm = min(1e3 * panel.thickness_m, cover_mm - RIB_MM)
    if basis.building.elements[element].role is Role.STAIR:
        return None
    if material.substance is not Substance.CONCRETE or not material.fc_mpa or topping_mm < _LEAST_TOPPING_MM - 0.5:
        return None
    moments = -forces_along(basis.response.demands, member.frames)[: len(Gravity), :, MY].sum(axis=0)
    sagging_m = member.stations_m.ravel()[moments >= 0]
    if not len(sagging_m):
        return None
    # The studs that count lie between the largest moment and the nearer point of none.
    peak_m = member.stations_m.ravel()[moments.argmax()]
    fitting = int(1e3 * min(peak_m - sagging_m.min(), sagging_m.max() - peak_m) / STUD_SPACING_MM)
    stud_n = rules.stud_strength(fc_mpa=material.fc_mpa, ec_mpa=concrete_modulus(material.fc_mpa))
    width_mm = 1e3 * _width_m(member, frame, basis)
    per_mm = rules.STRESS_BLOCK * material.fc_mpa * width_mm
    slab_n = min(fy_mpa * s.area_mm2, per_mm * topping_mm, fitting * stud_n)
    if slab_n < rules.LEAST_ACTION * fy_mpa * s.area_mm2:
        return None
    lever_mm, studs = cover_mm - slab_n / per_mm / 2, math.ceil(slab_n / stud_n - 1e-9)
    shared = {"slab_n": slab_n, "lever_mm": lever_mm, "fy_mpa": fy_mpa, "area_mm2": s.area_mm2, "d_mm": s.d_mm}
    moment_knm = rules.plastic_moment(**shared, bf_mm=s.bf_mm, tf_mm=s.tf_mm, tw_mm=s.tw_mm) / 1e6
    inputs = {"b_mm": width_mm, "fc_MPa": material.fc_mpa, "C_kN": slab_n / 1e3, "Y2_mm": lever_mm}
    inputs |= {"Qn_kN": stud_n / 1e3, "studs each side": studs, "Mn_kNm": moment_knm}
    return Composite(
        Strength(moment_knm, basis.edition.cite("I3.2a"), "Mu <= 0.90 Mn", inputs),
        rules.lower_bound_inertia(**shared, ix_mm4=s.ix_mm4),
        f"{studs} D{rules.STUD_MM} each side of the largest moment",
        _construction(member, element, basis),
    )


def _width_m(member: SteelMember, frame: int, basis: SteelBasis) -> float:
    """On each side the least of an eighth of the span, half the way to the next beam, and the way to the edge."""
    placing, axes = basis.placing, basis.layout.axes
    middle, (along, across) = placing.centres[frame].mean(axis=0), axes[frame, :2]
    level = np.abs(placing.centres[:, 0, 2] - middle[2]) < 1.0
    ends = placing.centres[level & (placing.slab_on >= 0) & (np.abs(axes[:, 0] @ along) > _PARALLEL)] - middle
    offsets = (ends[(ends @ along).prod(axis=1) <= 1e-6] @ across).mean(axis=1)
    offsets = offsets[np.abs(offsets) > member.section.bf_mm / 1e3]
    top_m = placing.slabs[placing.slab_on[frame]][1].top @ (1, *middle[:2])
    floor = shapely.union_all([p.outline for _, p in placing.slabs if abs(p.top @ (1, *middle[:2]) - top_m) < 0.05])
    total_m = 0.0
    for side in (1, -1):
        reach_m = (side * offsets[side * offsets > 0] / 2).min(initial=rules.SPAN_SHARE * member.length_m)
        ray = shapely.LineString([middle[:2], (middle + side * reach_m * across)[:2]])
        total_m += ray.intersection(floor).length
    return total_m


def _construction(member: SteelMember, slab: int, basis: SteelBasis) -> Check:
    """Unpropped. The dead load's moments are scaled to the wet slab and its working load, and never below 1.2 D."""
    floor = next(each for each in basis.structure.slabs if any(piece.element == slab for piece in each.pieces))
    own_kpa = max(piece.kpa for piece in floor.pieces if piece.element == slab)
    dead_kpa = max(own_kpa, min((float(panel.kpa[Gravity.DEAD]) for panel in floor.panels), default=own_kpa))
    factor = max(1.2, (1.2 * own_kpa + 1.6 * CONSTRUCTION_LIVE_KPA) / dead_kpa)
    forces = factor * forces_along(basis.response.demands, member.frames)[Gravity.DEAD]
    loading = Loading.of([f"{factor:.2f}D"], forces)
    # The deck's sheets hold a beam that they cross; a girder, along which they run, has only its beams.
    between = member.unbraced[Mode.TWIST]
    girder = member.longest_m(Mode.TWIST) < member.length_m - 0.01
    bare = replace(member, unbraced={**member.unbraced, Mode.TOP: between}) if girder else member
    check = next(each for each in check_member(bare, loading, basis.edition) if each.id == "steel.flexure")
    advice = "The bare steel cannot carry the wet slab. Prop it until the concrete has set, or use a heavier section."
    return replace(
        check,
        id="steel.construction",
        title="Steel beam before the slab sets",
        clause=f"{check.clause}, I3.1b",
        advice=advice if check.advice else "",
    )
