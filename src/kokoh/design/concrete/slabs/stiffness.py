"""A panel's least thickness or, where it has less, its computed deflection."""

from typing import NamedTuple

from kokoh.arrays import Floats
from kokoh.checks import Check
from kokoh.codes.sni2847 import flexure, slabs
from kokoh.design.concrete.rules import Inputs
from kokoh.design.concrete.sag import SERVICE, sagged
from kokoh.design.concrete.slabs.strip import Strip, thicken
from kokoh.project.notation import Mat


class Thickness(NamedTuple):
    least_mm: float
    formula: str
    inputs: Inputs


class Sag(NamedTuple):
    """Each array holds a value under the dead load, and one under the dead and live loads."""

    span_m: float
    rigid_sags: Floats  # the deflection times the flexural rigidity, in kNm2
    sagging_knm: Floats | None  # for each metre; None where that moment does not set the stiffness
    hogging_knm: Floats | None
    location: str = ""  # where that of the panel says too little
    brittle: bool = False  # it carries partitions that would crack


def one_way(span_m: float, fy_mpa: float, continuous_ends: int, *, cantilever: bool = False) -> Thickness:
    least = slabs.one_way_thickness(
        span_mm=1e3 * span_m, fy_mpa=fy_mpa, continuous_ends=continuous_ends, cantilever=cantilever
    )
    ends = "cantilever" if cantilever else f"{continuous_ends} continuous"
    inputs: Inputs = {"l_mm": 1e3 * span_m, "ends": ends, "fy_mpa": fy_mpa}
    return Thickness(least, "h >= l / (20, 24, 28 or 10) x (0.4 + fy / 700)", inputs)


def thickness_check(strip: Strip, rule: Thickness, location: str) -> Check:
    return strip.check(
        "slab.thickness", rule.least_mm, strip.thickness_mm, rule.formula, "", inputs=rule.inputs, location=location
    )


def deflection_check(strip: Strip, top: Mat, bottom: Mat, sag: Sag, location: str) -> Check:
    """Ie is the mean of those in sagging and in hogging (24.2.3.6). No bars are counted on to restrain creep."""
    faces = [
        (mat, hogging, knm)
        for mat, hogging, knm in ((bottom, False, sag.sagging_knm), (top, True, sag.hogging_knm))
        if knm is not None
    ]
    dead_mm4, total_mm4 = (
        sum(strip.effective_mm4(mat, hogging, float(knm[load])) for mat, hogging, knm in faces) / len(faces)
        for load in range(2)
    )
    modulus = flexure.concrete_modulus(strip.grades.fc_mpa) / (1 - flexure.CONCRETE_POISSON**2)
    dead, total = (1e12 * sag.rigid_sags / modulus / (dead_mm4, total_mm4)).clip(0).tolist()
    found = sagged(1e3 * sag.span_m, dead, total, flexure.creep_factor(0.0), (dead_mm4, total_mm4), brittle=sag.brittle)
    return strip.check(
        "slab.deflection",
        found.mm,
        found.limit_mm,
        found.formula,
        lambda ratio: f"{thicken(strip, ratio ** (1 / 4))}, or shorten the span with a beam.",
        inputs=found.inputs,
        location=sag.location or location,
        combination=SERVICE,
    )
