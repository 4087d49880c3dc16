"""A section's strength in tension and in compression."""

import math
from functools import lru_cache

from kokoh.building.steel.section import Grade, Kind, SteelSection
from kokoh.codes.sni1729 import axial as rules
from kokoh.codes.sni1729 import slenderness as local
from kokoh.codes.sni1729.edition import PHI, PHI_RUPTURE, Edition
from kokoh.design.steel.member import Mode, SteelMember
from kokoh.design.steel.plates import ASKEW, CLOSED, pipe_slenderness, plates_of, principal_turn, safe_stress_mpa
from kokoh.design.steel.strength import Strength

_NEVER_TWIST = (*CLOSED, Kind.ROD, Kind.FLAT)
_STEMMED = (Kind.TEE, Kind.DOUBLE_ANGLE)


def tension(section: SteelSection, grade: Grade, edition: Edition) -> Strength:
    clause = edition.cite("D2")
    net_mm2 = rules.EFFECTIVE_NET_SHARE * section.area_mm2
    yielding, rupture = grade.fy_mpa * section.area_mm2 / 1e3, grade.fu_mpa * net_mm2 / 1e3
    inputs = {"Ag_mm2": section.area_mm2, "Ae_mm2": net_mm2, "Fu_MPa": grade.fu_mpa}
    formula = "Pu <= min(0.90 Fy Ag, 0.75 Fu Ae), Ae = 0.75 Ag"
    if PHI * yielding <= PHI_RUPTURE * rupture:
        return Strength(yielding, clause, formula, inputs)
    return Strength(rupture, clause, formula, inputs, PHI_RUPTURE)


def frame_compression(member: SteelMember, edition: Edition) -> list[Strength]:
    stretches = zip(*(member.unbraced[mode] for mode in (Mode.ABOUT_X, Mode.ABOUT_Y, Mode.TWIST)), strict=True)
    fy_mpa = member.grade.fy_mpa
    return [compression(member.section, fy_mpa, edition, x.length_m, y.length_m, z.length_m) for x, y, z in stretches]


@lru_cache(maxsize=4096)
def compression(s: SteelSection, fy_mpa: float, edition: Edition, lx_m: float, ly_m: float, lz_m: float) -> Strength:
    """Where `ly_m` is shorter than `lz_m`, the braces between are taken to hold one flange only."""
    about_x, about_y, clause = _slendernesses(s, lx_m * 1e3, ly_m * 1e3)
    slenderness = max(about_x, about_y)
    flexural = rules.euler_stress(slenderness)
    twisting = _twisting_stress(s, fy_mpa, edition, (about_x, about_y), lz_m * 1e3, one_flange=ly_m < lz_m)
    fe_mpa = min(flexural, twisting)
    mode = "flexural"
    if twisting < flexural * 0.999:
        mode, clause = "flexural-torsional" if s.xo_mm or s.yo_mm else "torsional", "E4"
    fcr_mpa, area_mm2, q = _with_slender_elements(s, fy_mpa, edition, fe_mpa)
    if s.kind in _STEMMED and not edition.later_tees and q == 1:
        fcr_mpa = _tee_stress_of_2015(s, fy_mpa, about_x, about_y if ly_m >= lz_m else lz_m * 1e3 / s.ry_mm)
    inputs: dict[str, float | str] = {"buckling": mode, "Lcx_m": lx_m, "Lcy_m": ly_m, "Lcz_m": lz_m}
    inputs |= {"Lc/r": slenderness, "Fcr_MPa": fcr_mpa, "Ag_mm2": s.area_mm2}
    if math.isfinite(fe_mpa):
        inputs["Fe_MPa"] = fe_mpa
    if area_mm2 < s.area_mm2:
        inputs["Ae_mm2"] = area_mm2
        return Strength(fcr_mpa * area_mm2 / 1e3, edition.cite(f"{clause}, E7"), "Pu <= 0.90 Fcr Ae", inputs)
    if q < 1:
        inputs["Q"], clause = q, f"{clause}, E7"
    return Strength(fcr_mpa * area_mm2 / 1e3, edition.cite(clause), "Pu <= 0.90 Fcr Ag", inputs)


def _slendernesses(s: SteelSection, lx_mm: float, ly_mm: float) -> tuple[float, float, str]:
    """About the major and the minor principal axis, and the clause that gives them."""
    if s.kind in ASKEW:
        length_mm = max(lx_mm, ly_mm)
        major, minor = length_mm / s.rw_mm, length_mm / s.rz_mm
        if s.kind is Kind.OTHER:
            return major, minor, "E3"
        # Either leg may be the connected one.
        by_long = rules.single_angle_slenderness(length_mm=length_mm, ra_mm=s.ry_mm)
        by_short = rules.single_angle_slenderness(length_mm=length_mm, ra_mm=s.rx_mm, leg_ratio=s.d_mm / s.bf_mm)
        return major, max(minor, by_long, by_short), "E3, E5"
    about_x, about_y = lx_mm / s.rx_mm, ly_mm / s.ry_mm
    if s.kind is not Kind.DOUBLE_ANGLE:
        return about_x, about_y, "E3"
    piece = rules.CONNECTOR_SHARE * max(about_x, about_y)
    return about_x, rules.built_up_slenderness(slenderness=about_y, between_connectors=piece), "E3, E6"


def _twisting_stress(
    s: SteelSection,
    fy_mpa: float,
    edition: Edition,
    slendernesses: tuple[float, float],
    lz_mm: float,
    *,
    one_flange: bool,
) -> float:
    stocky = edition.angle_torsion_above or 0.71 * local.root(fy_mpa)
    if s.kind in _NEVER_TWIST or (s.kind is Kind.ANGLE and s.d_mm / s.tw_mm <= stocky):
        return rules.euler_stress(lz_mm / s.ry_mm) if one_flange and s.kind is Kind.FLAT else math.inf
    cw_mm6 = 0.0 if s.kind in _STEMMED else s.cw_mm6
    fex, fey = map(rules.euler_stress, slendernesses)
    stress = _coupled(
        s, fex, fey, rules.torsional_stress(cw_mm6=cw_mm6, j_mm4=s.j_mm4, length_mm=lz_mm, polar_mm4=_polar(s))
    )
    if not one_flange:
        return stress
    constrained = rules.constrained_stress(
        cw_mm6=cw_mm6,
        j_mm4=s.j_mm4,
        length_mm=lz_mm,
        ix_mm4=s.ix_mm4,
        iy_mm4=s.iy_mm4,
        area_mm2=s.area_mm2,
        offset_mm=max(s.top_mm, s.bottom_mm),
    )
    # A brace on one flange cannot make the member weaker than it is with none.
    unbraced = min(stress, rules.euler_stress(lz_mm / s.rz_mm))
    return min(stress, max(constrained, unbraced)) if not (s.xo_mm or s.yo_mm) else min(stress, constrained)


def _polar(s: SteelSection) -> float:
    """About the shear centre."""
    return s.ix_mm4 + s.iy_mm4 + s.area_mm2 * (s.xo_mm**2 + s.yo_mm**2)


def _coupled(s: SteelSection, fex: float, fey: float, fez: float) -> float:
    ro_mm = math.sqrt(_polar(s) / s.area_mm2)
    cos, sin = principal_turn(s)
    xo, yo = s.xo_mm * cos + s.yo_mm * sin, s.yo_mm * cos - s.xo_mm * sin
    return rules.flexural_torsional_stress(fex=fex, fey=fey, fez=fez, xo_over_ro=xo / ro_mm, yo_over_ro=yo / ro_mm)


def _tee_stress_of_2015(s: SteelSection, fy_mpa: float, about_x: float, about_y: float) -> float:
    """E4-2 couples twist with the critical stress about y, not with the elastic one."""
    fcrx, fcry = (rules.critical_stress(fy_mpa=fy_mpa, fe_mpa=rules.euler_stress(each)) for each in (about_x, about_y))
    return _coupled(s, fcrx, fcry, rules.torsional_stress(cw_mm6=0, j_mm4=s.j_mm4, length_mm=1, polar_mm4=_polar(s)))


def _with_slender_elements(
    s: SteelSection, fy_mpa: float, edition: Edition, fe_mpa: float
) -> tuple[float, float, float]:
    """Fcr, the area on which it acts, and Q."""
    whole_mpa, plates = rules.critical_stress(fy_mpa=fy_mpa, fe_mpa=fe_mpa), plates_of(s)
    if s.kind is Kind.PIPE:
        share = local.pipe_area_share(slenderness=pipe_slenderness(s, fy_mpa), fy_mpa=fy_mpa)
    elif s.kind is Kind.OTHER:
        share = safe_stress_mpa(s, fy_mpa) / fy_mpa
    else:
        if edition.effective_widths:
            widths = [local.effective_width(plate, fy_mpa=fy_mpa, fcr_mpa=whole_mpa) for plate in plates]
        else:
            widths = [local.stiffened_width(plate, whole_mpa) for plate in plates]
        lost_mm2 = sum(
            (p.width_mm - width) * p.thickness_mm * p.number for p, width in zip(plates, widths, strict=True)
        )
        share = 1 - lost_mm2 / s.area_mm2
    if edition.effective_widths and s.kind is not Kind.OTHER:
        return whole_mpa, share * s.area_mm2, 1.0
    q = share * min((local.outstand_factor(plate, fy_mpa) for plate in plates), default=1.0)
    return rules.critical_stress(fy_mpa=q * fy_mpa, fe_mpa=fe_mpa), s.area_mm2, q
