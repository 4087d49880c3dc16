"""A section's strength in shear along each of its axes, and in torsion."""

import math
from functools import lru_cache

from kokoh.building.steel.section import Kind, SteelSection
from kokoh.codes.sni1729 import shear as rules
from kokoh.codes.sni1729.edition import E_MPA, G_MPA, PHI, Edition
from kokoh.design.steel.plates import CLOSED, plates_of, web
from kokoh.design.steel.strength import Strength

# Of the area, with the peak of the elastic stress. An unknown section may have little of itself along the force.
_ELASTIC_SHARES = {Kind.ROD: 3 / 4, Kind.FLAT: 2 / 3, Kind.OTHER: 1 / 5}


@lru_cache(maxsize=1024)
def shear(s: SteelSection, fy_mpa: float, edition: Edition, *, along_web: bool = True) -> Strength:
    def strength(topic: str, area_mm2: float, cv: float, phi: float = PHI) -> Strength:
        inputs = {"Aw_mm2": area_mm2, "Cv": cv, "phi": phi}
        nominal = rules.SHEAR_YIELD * fy_mpa * area_mm2 * cv / 1e3
        return Strength(nominal, edition.cite(topic), "Vu <= phi 0.6 Fy Aw Cv", inputs, phi)

    if s.kind in _ELASTIC_SHARES:
        return strength("H3.3", _ELASTIC_SHARES[s.kind] * s.area_mm2, 1.0)
    if s.kind is Kind.PIPE:
        return strength(
            "pipe shear", s.area_mm2 / 2, rules.pipe_coefficient(slenderness=s.d_mm / s.tw_mm, fy_mpa=fy_mpa)
        )
    if s.kind is Kind.KING_CROSS or (along_web and s.kind in (Kind.I, Kind.CHANNEL)):
        area_mm2 = s.d_mm * s.tw_mm if along_web else s.d2_mm * s.tw2_mm
        slenderness = web(s).slenderness if along_web else s.h2_mm / s.tw2_mm
        if s.kind is Kind.I and s.rolled and rules.stocky_rolled_web(slenderness=slenderness, fy_mpa=fy_mpa):
            return strength("web shear", area_mm2, 1.0, 1.0)
        return strength("web shear", area_mm2, rules.web_coefficient(edition, slenderness=slenderness, fy_mpa=fy_mpa))
    plates = plates_of(s)[-1:] if along_web else plates_of(s)[:-1]
    kv = rules.BOX_KV if s.kind is Kind.BOX else rules.OUTSTAND_KV
    cv = min(rules.buckling_coefficient(slenderness=plate.slenderness, fy_mpa=fy_mpa, kv=kv) for plate in plates)
    topic = "box shear" if s.kind is Kind.BOX else "leg shear" if along_web or s.kind is Kind.ANGLE else "weak shear"
    return strength(topic, sum(plate.width_mm * plate.thickness_mm * plate.number for plate in plates), cv)


@lru_cache(maxsize=1024)
def torsion(s: SteelSection, fy_mpa: float, edition: Edition) -> Strength:
    """An open section carries it all as St Venant's, up to first yield."""
    cv = 1.0
    if s.kind is Kind.PIPE:
        constant_mm3 = math.pi * (s.d_mm - s.tw_mm) ** 2 * s.tw_mm / 2
        cv = rules.pipe_coefficient(slenderness=s.d_mm / s.tw_mm, fy_mpa=fy_mpa, torsion=True)
    elif s.kind is Kind.BOX:
        thin = min(s.tw_mm, s.tf_mm)
        constant_mm3 = 2 * (s.bf_mm - s.tw_mm) * (s.d_mm - s.tf_mm) * thin - 4.5 * (4 - math.pi) * thin**3
        cv = rules.box_torsion_coefficient(slenderness=max(p.slenderness for p in plates_of(s)), fy_mpa=fy_mpa)
    else:
        constant_mm3 = s.j_mm4 / (s.d_mm / 2 if s.kind is Kind.ROD else max(s.tw_mm, s.tf_mm, s.tf2_mm))
    fcr_mpa = rules.SHEAR_YIELD * fy_mpa * cv
    clause = edition.cite("H3.1" if s.kind in CLOSED else "H3.3")
    return Strength(
        fcr_mpa * constant_mm3 / 1e6, clause, "Tu <= 0.90 Fcr C", {"Fcr_MPa": fcr_mpa, "C_mm3": constant_mm3}
    )


def warping_factor(s: SteelSection, length_m: float) -> float:
    """The moment about y that stresses the flanges as a unit torque does, where an end cannot warp."""
    if s.kind not in (Kind.I, Kind.CHANNEL, Kind.KING_CROSS):
        return 0.0
    decay_mm = math.sqrt(E_MPA * s.cw_mm6 / (G_MPA * s.j_mm4))
    return 2 * decay_mm * math.tanh(length_m * 1e3 / decay_mm) / s.ho_mm
