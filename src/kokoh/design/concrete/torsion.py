"""The steel that a torque asks of a beam or column, on top of that for shear and bending, and its checks."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from kokoh.codes.sni2847.edition import Edition
from kokoh.codes.sni2847.figures import Figure, least_of, most_of, where
from kokoh.codes.sni2847.shear import Tube
from kokoh.codes.sni2847.sk_1991 import MOST_STEEL_TORQUES, Twisted
from kokoh.design.concrete.comparisons import Comparison, Text
from kokoh.design.concrete.profile import Profile
from kokoh.design.concrete.rules import enlarge
from kokoh.design.concrete.web import Web
from kokoh.design.forces import Peak
from kokoh.design.tables import Alike

_SLIGHT_LEG_MM = 1e-9  # past the threshold the rules for closed stirrups apply, though the concrete may be enough


class Torsion(NamedTuple):
    """Below the threshold it asks for nothing."""

    torque_knm: Figure
    threshold_knm: Figure
    leg_per_mm: Figure = 0.0  # At / s
    long_steel_mm2: Figure = 0.0  # Al
    side_steel_mm2: Figure = 0.0  # both sides together
    pull_knm: Figure = 0.0  # the moment that would use the share of Al in the top, or in the bottom
    concrete_knm: Figure = 0.0  # phi Tc, in an edition that has it
    steel_knm_per_mm: Figure = 0.0  # phi Ts for each unit of At / s
    shear_share: Figure = 1.0  # what it leaves of Vc

    def unless(self, ignored: Figure, torque_knm: Figure, threshold_knm: Figure) -> "Torsion":
        """Where it is ignored, only the torque and the threshold are left."""
        slight = Torsion(torque_knm, threshold_knm)
        return Torsion(*(where(ignored, none, some) for none, some in zip(slight, self, strict=True)))


def torsion_on(
    web: Web,
    torque_knm: Figure,
    *,
    fyt_mpa: Figure,
    equilibrium: Figure,
    shear_kn: Figure = 0.0,
    tube: Tube | None = None,
) -> Torsion:
    """A torque that the structure can shed is taken no higher than the cracking torque. `tube` replaces the web's."""
    tube, grades = tube or web.tube, web.grades
    phi, section = grades.edition.phi_shear, _twisted(web, tube) if grades.edition.concrete_torsion else tube
    threshold = phi * section.threshold_nmm / 1e6
    below = torque_knm < threshold
    kept = where(equilibrium, torque_knm, least_of(torque_knm, phi * section.cracking_nmm / 1e6))
    if isinstance(section, Twisted):
        torsion = _with_concrete(web, section, most_of(kept, 1e-12), threshold, shear_kn, fyt_mpa)
    else:
        steel_knm = phi / 1e6 / tube.leg_per_mm(nominal_nmm=1.0, fyt_mpa=fyt_mpa)
        bars = {"leg_per_mm": kept / steel_knm, "fyt_mpa": fyt_mpa, "fy_mpa": grades.fy_mpa}
        steel = most_of(tube.long_steel_mm2(**bars), tube.least_long_steel_mm2(**bars))
        torsion = Torsion(kept, threshold, kept / steel_knm, *_shared_out(web, steel), steel_knm_per_mm=steel_knm)
    return torsion.unless(below | (kept == 0), where(below, torque_knm, kept), threshold)


def _shared_out(web: Web, steel_mm2: Figure) -> tuple[Figure, Figure, Figure]:
    """Al, the area of it in the sides, and the pull on the top or the bottom."""
    tube = web.tube
    in_face = steel_mm2 * (web.width_mm - 2 * tube.inset_mm) / tube.perimeter_mm
    pull = web.grades.edition.phi_tension * in_face * web.grades.fy_mpa * (web.depth_mm - web.inset_mm) / 1e6
    return steel_mm2, steel_mm2 - 2 * in_face, pull


def _twisted(web: Web, tube: Tube) -> Twisted:
    d_mm, tension_mpa = web.depth_mm - web.inset_mm, most_of(0.0, -tube.axial_mpa[0])
    return Twisted(web.width_mm, web.depth_mm, d_mm, tube.inset_mm, web.grades.fc_mpa, tension_mpa)


def _with_concrete(
    web: Web, section: Twisted, torque_knm: Figure, threshold_knm: Figure, shear_kn: Figure, fyt_mpa: Figure
) -> Torsion:
    """The largest shear and the largest torque are taken together."""
    grades, phi = web.grades, web.grades.edition.phi_shear
    actions = {"shear_n": 1e3 * shear_kn, "torque_nmm": 1e6 * torque_knm}
    fyt_mpa, fy_mpa = (least_of(stress, grades.edition.shear.most_fyt_mpa) for stress in (fyt_mpa, grades.fy_mpa))
    concrete = phi * section.concrete_nmm(**actions) / 1e6
    per_mm = phi * section.steel_nmm(leg_per_mm=1.0, fyt_mpa=fyt_mpa) / 1e6
    leg = most_of(_SLIGHT_LEG_MM, (torque_knm - concrete) / per_mm)
    steel = section.long_steel_mm2(leg_per_mm=leg * fyt_mpa / fy_mpa, fy_mpa=fy_mpa, **actions)
    return Torsion(
        torque_knm, threshold_knm, leg, *_shared_out(web, steel), concrete, per_mm, section.shear_share(**actions)
    )


class Twisting(NamedTuple):
    """The places that may have to be designed for torsion."""

    member: str  # "beam" or "column"
    location: Text
    analysed_knm: Peak
    torsion: Torsion
    tube: Tube
    shear_kn: Figure
    web_mm: Figure  # that resists the shear
    d_mm: Figure


def torsion_checks(
    at: Twisting, leg_per_mm: Figure, profiles: Alike[Profile], edition: Edition
) -> Iterator[Comparison]:
    """Of the closed ties, whose legs each give `leg_per_mm`, and of the section."""
    torsion, tube, twisted = at.torsion, at.tube, at.torsion.leg_per_mm > 0
    if not twisted.any():
        return
    inputs = {"Aoh_mm2": tube.enclosed_mm2, "ph_mm": tube.perimeter_mm, "analysed Tu_kNm": at.analysed_knm.value}
    ties = Comparison(
        f"{at.member}.torsion",
        torsion.torque_knm,
        torsion.concrete_knm + torsion.steel_knm_per_mm * leg_per_mm,
        "Tu <= phi 2 (0.85 Aoh) At fyt / s",
        "Use thicker or closer stirrups, or widen the beam."
        if at.member == "beam"
        else "Use thicker or closer ties, or widen the column.",
        inputs=inputs | {"At/s_mm2/mm": leg_per_mm, "Al_mm2": torsion.long_steel_mm2},
        location=at.location,
        combination=at.analysed_knm.combination,
        applies=twisted,
    )
    yield ties
    section = ties._replace(id=f"{at.member}.torsion-shear", advice=_advice, about=(profiles,))
    if edition.concrete_torsion:
        yield section._replace(
            capacity=(1 + MOST_STEEL_TORQUES) * torsion.concrete_knm,
            formula="Tu <= phi 5 Tc; Tc = sqrt(fc) x^2 y / 15 / sqrt(1 + (0.4 Vu / (Ct Tu))^2)",
            inputs={"phi Tc_kNm": torsion.concrete_knm, "Vu_kN": at.shear_kn},
            unit="kNm",
        )
        return
    on_tube_n = 1e3 * at.shear_kn * tube.width_mm / at.web_mm
    yield section._replace(
        demand=tube.stress_mpa(shear_n=on_tube_n, torque_nmm=torsion.torque_knm * 1e6, d_mm=at.d_mm),
        capacity=edition.phi_shear * tube.most_stress_mpa,
        formula="sqrt((Vu / bw d)^2 + (Tu ph / 1.7 Aoh^2)^2) <= phi 0.83 sqrt(fc)",
        inputs=inputs | {"Tu_kNm": torsion.torque_knm, "Vu_kN": at.shear_kn, "bw_mm": at.web_mm, "d_mm": at.d_mm},
    )


def _advice(ratio: float, profile: Profile) -> str:
    return f"{enlarge(profile, math.sqrt(ratio), ratio**0.25)}."
