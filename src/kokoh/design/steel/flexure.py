"""A section's strength in flexure about each of its axes."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from kokoh.building.steel.section import Kind, SteelSection
from kokoh.codes.sni1729 import flexure as rules
from kokoh.codes.sni1729 import slenderness as local
from kokoh.codes.sni1729.edition import E_MPA, G_MPA, Edition
from kokoh.codes.sni1729.flexure import ANGLE_SHAPE_FACTOR, MOST_SHAPE_FACTOR, RESIDUAL_SHARE, Lateral
from kokoh.codes.sni1729.slenderness import Part, Plate
from kokoh.design.steel.plates import pipe_slenderness, plates_of, safe_stress_mpa, web
from kokoh.design.steel.strength import Inputs, OutOfScope, Strength

LATERAL = "lateral-torsional buckling"
_HELD = Lateral(math.inf)
_WEAK_FLANGE = 0.23  # Iyc / Iy, up to which F4 allows neither plastic web nor St Venant torsion
# beta w is not above this multiple of the difference between an angle's legs.
_ANGLE_ASYMMETRY = 1.8
_SLENDER_WEB = (
    "The web is more slender than the standard allows with no stiffeners. Thicken it, or check it by hand with them."
)


class Bending(NamedTuple):
    """The limit states in Nmm, by name, and lateral-torsional buckling for Cb = 1."""

    clause: str
    states: dict[str, float]
    inputs: Inputs
    lateral: Lateral = _HELD
    takes_cb: bool = True

    @property
    def most_knm(self) -> float:
        return min(self.states.values()) / 1e6

    def strength(self, edition: Edition, cb: float = 1.0) -> Strength:
        states = {**self.states, LATERAL: self.lateral.moment_nmm * (cb if self.takes_cb else 1.0)}
        state = min(states, key=lambda name: states[name])
        inputs = {"limit state": state, **self.inputs, "Mn_kNm": states[state] / 1e6}
        if self.lateral.lr_mm:
            inputs |= {"Lp_m": self.lateral.lp_mm / 1e3, "Lr_m": self.lateral.lr_mm / 1e3}
        if self.takes_cb and math.isfinite(self.lateral.moment_nmm):
            inputs["Cb"] = cb
        return Strength(states[state] / 1e6, edition.cite(self.clause), "Mu <= 0.90 Mn", inputs)


class _Case(NamedTuple):
    s: SteelSection
    fy: float
    edition: Edition
    length_mm: float
    top: bool  # the side at +y is in compression


@lru_cache(maxsize=4096)
def major(section: SteelSection, fy_mpa: float, edition: Edition, length_m: float, top: bool = True) -> Bending:
    """About x, or about the major principal axis of an angle or an unknown section."""
    return _MAJOR[section.kind](_Case(section, fy_mpa, edition, length_m * 1e3, top))


@lru_cache(maxsize=1024)
def minor(s: SteelSection, fy_mpa: float, edition: Edition) -> Bending:
    match s.kind:
        case Kind.BOX:
            across, along = plates_of(s)
            return _box_section(fy_mpa, along, across, s.zy_mm3, s.iy_mm4, s.bf_mm)
        case Kind.PIPE | Kind.ROD:
            return major(s, fy_mpa, edition, 0.0)
        case Kind.FLAT:
            return Bending("F11", {"yielding": _plastic(fy_mpa, s.zy_mm3, s.sy_mm3)}, {"Zy_mm3": s.zy_mm3})
        case Kind.ANGLE:
            return Bending("F10", _legs(s, fy_mpa, s.sz_mm3), {"Sz_mm3": s.sz_mm3, "b/t": s.d_mm / s.tw_mm})
        case Kind.OTHER:
            return _elastic(s, fy_mpa, s.sz_mm3)
        case Kind.KING_CROSS:
            return _cross_section(s, fy_mpa, s.zy_mm3, s.sy_mm3)
    plates = plates_of(s)
    slenderness = max(plate.slenderness for plate in plates[:-1])
    limits, plastic = local.flange_limits(fy_mpa=fy_mpa), _plastic(fy_mpa, s.zy_mm3, s.sy_mm3)
    thin_back = s.kind is Kind.CHANNEL and plates[-1].slenderness > local.compression_limit(plates[-1], fy_mpa)
    buckling = rules.flange_buckling(
        slenderness=slenderness,
        limits=limits,
        plateau_nmm=plastic,
        knee_nmm=RESIDUAL_SHARE * fy_mpa * s.sy_mm3,
        elastic_mm3=0.69 * s.sy_mm3,
    )
    elastic_only = thin_back or s.lip_mm or s.kind is Kind.DOUBLE_ANGLE
    states = {"yielding": fy_mpa * s.sy_mm3 if elastic_only else plastic, "flange local buckling": buckling}
    inputs: Inputs = {"Zy_mm3": s.zy_mm3, "Sy_mm3": s.sy_mm3, "flange": local.compactness(slenderness, limits)}
    return Bending("F6", states, inputs)


def _plastic(fy: float, z_mm3: float, s_mm3: float) -> float:
    return fy * min(z_mm3, MOST_SHAPE_FACTOR * s_mm3)


def _flange(plate: Plate, fy: float, fl: float, kc: float, plateau_nmm: float, s_mm3: float) -> tuple[float, Inputs]:
    limits = local.flange_limits(fy_mpa=fy, welded_kc=kc if plate.part is Part.WELDED_FLANGE else None, fl_mpa=fl)
    moment = rules.flange_buckling(
        slenderness=plate.slenderness,
        limits=limits,
        plateau_nmm=plateau_nmm,
        knee_nmm=fl * s_mm3,
        elastic_mm3=0.9 * kc * s_mm3,
    )
    return moment, {"b/t": plate.slenderness, "flange": local.compactness(plate.slenderness, limits)}


def _symmetric_lateral(case: _Case, plateau_nmm: float) -> Lateral:
    """F2.2. With c as for a channel, J c / (Sx ho) holds for any section that is symmetric about x."""
    s = case.s
    return rules.i_lateral(
        length_mm=case.length_mm,
        lp_mm=rules.plastic_length(ry_mm=s.ry_mm, fy_mpa=case.fy),
        r_mm=math.sqrt(math.sqrt(s.iy_mm4 * s.cw_mm6) / s.sx_mm3),
        torsion=s.j_mm4 * math.sqrt(s.iy_mm4 / s.cw_mm6) / (2 * s.sx_mm3),
        s_mm3=s.sx_mm3,
        plateau_nmm=plateau_nmm,
        fl_mpa=RESIDUAL_SHARE * case.fy,
    )


def _flanged(case: _Case) -> Bending:
    """An I or a channel. A cold-formed channel, or one with a noncompact web, is held to first yield."""
    s, fy = case.s, case.fy
    depth, limits = web(s).slenderness, local.web_limits(fy_mpa=fy)
    if depth > (local.most_web_slenderness(fy) if s.kind is Kind.I else limits[1]):
        raise OutOfScope(_SLENDER_WEB)
    if s.kind is Kind.I and (not s.equal_flanges or depth > limits[0]):
        return _girder(case)
    plastic = fy * (s.sx_mm3 if s.lip_mm or depth > limits[0] else s.zx_mm3)
    kc = local.flange_restraint(depth)
    buckling, flange = _flange(plates_of(s)[0], fy, RESIDUAL_SHARE * fy, kc, plastic, s.sx_mm3)
    inputs = {"Zx_mm3": s.zx_mm3, "Sx_mm3": s.sx_mm3, **flange, "h/tw": depth, "web": local.compactness(depth, limits)}
    states = {"yielding": plastic, "flange local buckling": buckling}
    return Bending("F3" if buckling < plastic else "F2", states, inputs, _symmetric_lateral(case, plastic))


def _girder(case: _Case) -> Bending:
    """An I with unequal flanges or a noncompact web (F4), or with a slender web (F5)."""
    s, fy = case.s, case.fy
    plate, other = plates_of(s)[:2] if case.top else plates_of(s)[1::-1]
    bf, tf = 2 * plate.width_mm, plate.thickness_mm
    sxc, sxt = (s.sx_top_mm3, s.sx_bottom_mm3) if case.top else (s.sx_bottom_mm3, s.sx_top_mm3)
    share = tf * bf**3 / 12 / s.iy_mm4
    if not 0.1 <= share <= 0.9:
        raise OutOfScope("Its flanges differ by more than the standard allows (F13.2). Check it by hand, as a tee.")
    hc = max(2 * (s.ix_mm4 / sxc - tf - s.r_mm), s.tw_mm)
    hp = max(s.h_mm + (2 * other.width_mm * other.thickness_mm - bf * tf) / s.tw_mm, s.tw_mm)
    plastic, depth, aw = _plastic(fy, s.zx_mm3, s.sx_mm3), hc / s.tw_mm, hc * s.tw_mm / (bf * tf)
    limits = local.web_limits(
        fy_mpa=fy, hc_over_hp=None if s.equal_flanges else hc / hp, shape_factor=plastic / (fy * s.sx_mm3)
    )
    slender = depth > limits[1]
    elastic = slender or share <= _WEAK_FLANGE
    compressed, stretched = (
        fy * each if elastic else min(plastic, rules.between(depth, limits, plastic, fy * each)) for each in (sxc, sxt)
    )
    rpg = rules.girder_factor(aw=aw, web_slenderness=depth, fy_mpa=fy)
    fl = fy * (RESIDUAL_SHARE if slender else min(RESIDUAL_SHARE, max(0.5, sxt / sxc)))
    rt = bf / math.sqrt(12 * (1 + min(aw, 10) / 6))
    lateral = rules.i_lateral(
        length_mm=case.length_mm,
        lp_mm=1.1 * rt * local.root(fy),
        r_mm=rt,
        torsion=0.0 if elastic else s.j_mm4 / (sxc * s.ho_mm),
        s_mm3=rpg * sxc,
        plateau_nmm=rpg * compressed,
        fl_mpa=fl,
    )
    buckling, flange = _flange(plate, fy, fl, local.flange_restraint(web(s).slenderness), rpg * compressed, rpg * sxc)
    states = {"yielding": rpg * compressed, "tension flange yielding": stretched, "flange local buckling": buckling}
    inputs = {"Sxc_mm3": sxc, "Sxt_mm3": sxt, **flange, "hc/tw": depth, "web": local.compactness(depth, limits)}
    inputs |= {"Rpg": rpg} if slender else {"Rpc": compressed / (fy * sxc)}
    return Bending("F5" if slender else "F4", states, inputs, lateral, takes_cb=s.equal_flanges)


def _cross_section(s: SteelSection, fy: float, z_mm3: float, s_mm3: float) -> Bending:
    """At the plastic moment all four flanges and a half of each web are in compression."""
    plates = plates_of(s)
    outstand, half_web = (max(pair, key=lambda plate: plate.slenderness) for pair in (plates[:2], plates[2:]))
    depth, limits = 2 * half_web.slenderness, local.web_limits(fy_mpa=fy)
    if depth > limits[1]:
        raise OutOfScope(_SLENDER_WEB)
    plastic = rules.between(depth, limits, _plastic(fy, z_mm3, s_mm3), fy * s_mm3)
    buckling, flange = _flange(outstand, fy, RESIDUAL_SHARE * fy, local.flange_restraint(depth), plastic, s_mm3)
    inputs = {"Z_mm3": z_mm3, "S_mm3": s_mm3, **flange, "h/tw": depth, "web": local.compactness(depth, limits)}
    return Bending(
        "F3" if buckling < plastic else "F2", {"yielding": plastic, "flange local buckling": buckling}, inputs
    )


def _king_cross(case: _Case) -> Bending:
    section = _cross_section(case.s, case.fy, case.s.zx_mm3, case.s.sx_mm3)
    return section._replace(lateral=_symmetric_lateral(case, section.states["yielding"]))


def _box_section(fy: float, flange: Plate, side: Plate, z_mm3: float, i_mm4: float, depth_mm: float) -> Bending:
    flange_limits, web_limits = local.box_limits(fy)
    if side.slenderness > web_limits[1]:
        raise OutOfScope(_SLENDER_WEB)
    plastic, first_yield = fy * z_mm3, fy * 2 * i_mm4 / depth_mm
    if flange.slenderness <= flange_limits[1]:
        buckling = rules.box_flange(
            slenderness=flange.slenderness, fy_mpa=fy, plastic_nmm=plastic, yield_nmm=first_yield
        )
    else:
        # The same width is taken off the tension flange, which keeps the neutral axis still and errs to safety.
        lost_mm2 = (flange.width_mm - local.stiffened_width(flange, fy)) * flange.thickness_mm
        buckling = fy * 2 * (i_mm4 - lost_mm2 * (depth_mm - flange.thickness_mm) ** 2 / 2) / depth_mm
    sides = rules.box_web(slenderness=side.slenderness, fy_mpa=fy, plastic_nmm=plastic, yield_nmm=first_yield)
    inputs: Inputs = {
        "Z_mm3": z_mm3,
        "b/t": flange.slenderness,
        "flange": local.compactness(flange.slenderness, flange_limits),
        "h/t": side.slenderness,
        "web": local.compactness(side.slenderness, web_limits),
    }
    return Bending("F7", {"yielding": plastic, "flange local buckling": buckling, "web local buckling": sides}, inputs)


def _box(case: _Case) -> Bending:
    s, fy = case.s, case.fy
    across, along = plates_of(s)
    section = _box_section(fy, across, along, s.zx_mm3, s.ix_mm4, s.d_mm)
    if not case.edition.box_lateral_buckling or s.ix_mm4 <= 1.001 * s.iy_mm4:
        return section
    lateral = rules.box_lateral(
        length_mm=case.length_mm,
        ry_mm=s.ry_mm,
        j_mm4=s.j_mm4,
        area_mm2=s.area_mm2,
        plastic_nmm=fy * s.zx_mm3,
        yield_nmm=fy * s.sx_mm3,
    )
    return section._replace(lateral=lateral)


def _pipe(case: _Case) -> Bending:
    s, slenderness = case.s, pipe_slenderness(case.s, case.fy)
    buckling = rules.pipe_buckling(slenderness=slenderness, fy_mpa=case.fy, s_mm3=s.sx_mm3)
    states = {"yielding": case.fy * s.zx_mm3, "local buckling": buckling}
    return Bending("F8", states, {"Z_mm3": s.zx_mm3, "S_mm3": s.sx_mm3, "D/t": slenderness})


def _tee(case: _Case) -> Bending:
    """A tee or two angles. The flange is at the top, so the stem is in tension when the top is in compression."""
    s, fy, edition = case.s, case.fy, case.edition
    outstand, stem = plates_of(s)
    first_yield, angles = fy * s.sx_mm3, s.kind is Kind.DOUBLE_ANGLE
    plate, modulus = (outstand, s.sx_top_mm3) if case.top else (stem, s.sx_bottom_mm3)
    most = ANGLE_SHAPE_FACTOR if angles and edition.later_tees else 1.0
    plastic = min(fy * s.zx_mm3, (MOST_SHAPE_FACTOR if case.top else most) * first_yield)
    if angles:
        buckling = rules.leg_stress(slenderness=plate.slenderness, fy_mpa=fy) * modulus
    elif case.top:
        buckling = rules.flange_buckling(
            slenderness=plate.slenderness,
            limits=local.flange_limits(fy_mpa=fy),
            plateau_nmm=plastic,
            knee_nmm=RESIDUAL_SHARE * fy * modulus,
            elastic_mm3=0.7 * modulus,
        )
    else:
        buckling = rules.stem_stress(edition, slenderness=plate.slenderness, fy_mpa=fy) * modulus
    inputs = {"Zx_mm3": s.zx_mm3, "Sx_mm3": s.sx_mm3, "b/t": plate.slenderness}
    lateral = _tee_lateral(case, plastic) if case.length_mm else _HELD
    return Bending("F9", {"yielding": plastic, "local buckling": buckling}, inputs, lateral, takes_cb=False)


def _tee_lateral(case: _Case, plastic_nmm: float) -> Lateral:
    s, fy, length_mm = case.s, case.fy, case.length_mm
    elastic = rules.tee_elastic(
        length_mm=length_mm, d_mm=s.d_mm, iy_mm4=s.iy_mm4, j_mm4=s.j_mm4, stem_in_tension=case.top
    )
    if not case.edition.later_tees or (not case.top and s.kind is Kind.TEE):
        return Lateral(elastic)
    if not case.top:
        return Lateral(rules.angle_lateral(elastic_nmm=elastic, yield_nmm=fy * s.sx_mm3))
    lp = rules.plastic_length(ry_mm=s.ry_mm, fy_mpa=fy)
    lr = rules.tee_elastic_length(fy_mpa=fy, d_mm=s.d_mm, iy_mm4=s.iy_mm4, j_mm4=s.j_mm4, sx_mm3=s.sx_mm3)
    return Lateral(
        elastic if length_mm > lr else rules.between(length_mm, (lp, lr), plastic_nmm, fy * s.sx_mm3), lp, lr
    )


def _legs(s: SteelSection, fy: float, s_mm3: float) -> dict[str, float]:
    """Either toe may be in compression."""
    stress = rules.leg_stress(slenderness=max(plate.slenderness for plate in plates_of(s)), fy_mpa=fy)
    return {"yielding": ANGLE_SHAPE_FACTOR * fy * s_mm3, "leg local buckling": stress * s_mm3}


def _angle(case: _Case) -> Bending:
    s, lateral = case.s, _HELD
    if case.length_mm:
        elastic = rules.angle_elastic(
            length_mm=case.length_mm,
            area_mm2=s.area_mm2,
            rz_mm=s.rz_mm,
            t_mm=min(s.tw_mm, s.tf_mm),
            beta_mm=-_ANGLE_ASYMMETRY * (s.d_mm - s.bf_mm),
        )
        lateral = Lateral(rules.angle_lateral(elastic_nmm=elastic, yield_nmm=case.fy * s.sw_mm3))
    inputs = {"Sw_mm3": s.sw_mm3, "b/t": s.d_mm / s.tw_mm}
    return Bending("F10", _legs(s, case.fy, s.sw_mm3), inputs, lateral, takes_cb=False)


def _bar(case: _Case) -> Bending:
    s, lateral = case.s, _HELD
    if s.d_mm > s.bf_mm:
        moment = rules.bar_lateral(length_mm=case.length_mm, d_mm=s.d_mm, t_mm=s.bf_mm, fy_mpa=case.fy, s_mm3=s.sx_mm3)
        lateral = Lateral(moment)
    states = {"yielding": _plastic(case.fy, s.zx_mm3, s.sx_mm3)}
    return Bending("F11", states, {"Zx_mm3": s.zx_mm3, "Sx_mm3": s.sx_mm3}, lateral)


def _elastic(s: SteelSection, fy: float, s_mm3: float) -> Bending:
    stress = safe_stress_mpa(s, fy)
    return Bending("F12", {"elastic stress": stress * s_mm3}, {"S_mm3": s_mm3, "Fn_MPa": stress}, takes_cb=False)


def _unknown(case: _Case) -> Bending:
    """Warping is left out, and the elastic buckling moment is halved for whatever asymmetry the section has."""
    s, section = case.s, _elastic(case.s, case.fy, case.s.sw_mm3)
    if not case.length_mm:
        return section
    elastic = math.pi / case.length_mm * math.sqrt(E_MPA * s.iz_mm4 * G_MPA * s.j_mm4) / 2
    return section._replace(lateral=Lateral(rules.angle_lateral(elastic_nmm=elastic, yield_nmm=case.fy * s.sw_mm3)))


_MAJOR: dict[Kind, Callable[[_Case], Bending]] = {
    Kind.I: _flanged,
    Kind.CHANNEL: _flanged,
    Kind.KING_CROSS: _king_cross,
    Kind.BOX: _box,
    Kind.PIPE: _pipe,
    Kind.TEE: _tee,
    Kind.DOUBLE_ANGLE: _tee,
    Kind.ANGLE: _angle,
    Kind.ROD: _bar,
    Kind.FLAT: _bar,
    Kind.OTHER: _unknown,
}
