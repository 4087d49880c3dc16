"""Walls (chapter 11), special walls and coupling beams (18.10), and shear friction (22.9)."""

import math

import numpy as np

from kokoh.arrays import Floats
from kokoh.codes.sni2847.development import lap_length
from kokoh.codes.sni2847.edition import Edition
from kokoh.codes.sni2847.figures import Figure, least_of
from kokoh.codes.sni2847.frames import PROBABLE_STRESS, confined_spacing
from kokoh.codes.sni2847.shear import MOST_FYT_MPA, concrete_shear

LEAST_THICKNESS_MM = 100.0
ONE_CURTAIN_THICKNESS_MM = 250.0  # 11.7.2.3
WEB_STEEL_RATIO = 0.0025
UNTIED_STEEL_RATIO = 0.01  # 11.7.4.1
SHEAR_DEPTH = 0.8  # of the length (11.5.4.2)
HELD_LENGTH_FACTOR, FREE_LENGTH_FACTOR = 0.8, 2.0  # Table 11.5.3.2
SLENDER_ASPECT = 2.0  # height over length
BOUNDARY_STRESS, BOUNDARY_END_STRESS = 0.2, 0.15  # of fc (18.10.6.3)
BOUNDARY_INTO_WEB_MM = 300.0
PIER_THICKNESSES, COLUMN_THICKNESSES = 6.0, 2.5  # lengths up to which a segment is a wall pier, and like a column
PIER_HOOP_SPACING_MM = 150.0
DIAGONAL_LEG_SPACING_MM = 200.0
LEAST_DIAGONAL_BARS = 4


def flange_overhang(*, to_next_web: float, wall_height: float) -> float:
    """18.10.5.2, in any unit."""
    return min(to_next_web / 2, wall_height / 4)


def simplified_thickness(unsupported_mm: float) -> float:
    """The least for the simplified method (Table 11.3.1.1), from the lesser of the height and the length."""
    return max(LEAST_THICKNESS_MM, unsupported_mm / 25)


def simplified_axial_strength(*, fc_mpa: float, gross_mm2: float, effective_mm: float, thickness_mm: float) -> float:
    """Pn of a wall loaded within the middle third of its thickness (11.5.3.1)."""
    return max(0.0, 0.55 * fc_mpa * gross_mm2 * (1 - (effective_mm / (32 * thickness_mm)) ** 2))


def light_steel_ratio(*, bar_mm: float, fy_mpa: float, vertical: bool) -> float:
    """The least in a wall with little shear (Table 11.6.1)."""
    if bar_mm <= 16 and fy_mpa >= 420:
        return 0.0012 if vertical else 0.0020
    return 0.0015 if vertical else WEB_STEEL_RATIO


def lightly_sheared(*, shear_n: float, fc_mpa: float, web_mm2: float) -> bool:
    """Whether a special wall may have the steel of Table 11.6.1 (18.10.2.1)."""
    return shear_n <= 0.083 * math.sqrt(fc_mpa) * web_mm2


def vertical_steel_for_shear(*, aspect: float, horizontal_ratio: float, special: bool) -> float:
    """11.6.2 and 18.10.4.3, for the horizontal ratio that the shear needs."""
    more = max(0.0, horizontal_ratio - WEB_STEEL_RATIO)
    return WEB_STEEL_RATIO + more * (aspect <= SLENDER_ASPECT if special else min(1.0, max(0.0, 0.5 * (2.5 - aspect))))


def bar_spacing(thickness_mm: float) -> float:
    """11.7.2.1 and 11.7.3.1."""
    return min(3 * thickness_mm, 450.0)


def needs_two_curtains(edition: Edition, *, shear_n: float, fc_mpa: float, web_mm2: float, aspect: float) -> bool:
    """Of a special wall (18.10.2.2)."""
    return shear_n > 0.17 * math.sqrt(fc_mpa) * web_mm2 or (edition.slender_wall_rules and aspect >= SLENDER_ASPECT)


def alpha_c(aspect: float) -> float:
    """18.10.4.1."""
    return float(np.interp(aspect, (1.5, 2.0), (0.25, 0.17)))


def most_shear(*, fc_mpa: float, web_mm2: float, shared: bool = False) -> float:
    """Vn of one segment, or of all that share a lateral force (18.10.4.4, 18.10.4.5, 11.5.4.3)."""
    return (0.66 if shared else 0.83) * math.sqrt(fc_mpa) * web_mm2


def special_shear(*, fc_mpa: float, fy_mpa: float, web_mm2: float, aspect: float, steel_ratio: float) -> float:
    """Vn (18.10.4.1)."""
    stress = alpha_c(aspect) * math.sqrt(fc_mpa) + steel_ratio * min(fy_mpa, MOST_FYT_MPA)
    return min(stress * web_mm2, most_shear(fc_mpa=fc_mpa, web_mm2=web_mm2))


def ordinary_shear(*, fc_mpa: float, fy_mpa: float, web_mm2: float, tension_mpa: float, steel_ratio: float) -> float:
    """Vn (11.5.4), by the simpler Vc of Table 11.5.4.6."""
    stress = concrete_shear(fc_mpa=fc_mpa, web_mm=1, d_mm=1, axial_mpa=-max(0.0, tension_mpa))
    stress += steel_ratio * min(fy_mpa, MOST_FYT_MPA)
    return SHEAR_DEPTH * min(stress * web_mm2, most_shear(fc_mpa=fc_mpa, web_mm2=web_mm2))


def shear_phi(edition: Edition, *, nominal_n: float, at_flexural_strength_n: float) -> float:
    """Lower for a special wall that would fail in shear before it yields in bending (21.2.4.1)."""
    return edition.phi_brittle_shear if nominal_n < at_flexural_strength_n else edition.phi_shear


def friction_strength(
    *, steel_mm2: Figure, fy_mpa: Figure, axial_n: Floats, fc_mpa: Figure, area_mm2: Figure
) -> Floats:
    """Vn across a joint roughened to 6 mm, whose mu is 1.0 (22.9.4). The axial force is positive in compression."""
    clamping = steel_mm2 * least_of(fy_mpa, MOST_FYT_MPA) + axial_n
    return np.clip(clamping, 0.0, least_of(0.2 * fc_mpa, 3.3 + 0.08 * fc_mpa, 11.0) * area_mm2)


def neutral_axis_limit(edition: Edition, *, length_mm: float, drift_ratio: float) -> float:
    """The c from which a special boundary element is needed (18.10.6.2)."""
    return length_mm / (600 * edition.wall_drift_factor * max(drift_ratio, edition.least_wall_drift))


def hinge_height(*, length_mm: float, moment_nmm: float, shear_n: float) -> float:
    """18.10.6.2b."""
    return max(length_mm, moment_nmm / (4 * max(shear_n, 1.0)))


def boundary_length(*, neutral_mm: float, length_mm: float) -> float:
    """18.10.6.4a."""
    return max(neutral_mm - 0.1 * length_mm, neutral_mm / 2)


def boundary_width(*, unsupported_mm: float, neutral_mm: float, length_mm: float, hinges: bool) -> float:
    """18.10.6.4b and c. `hinges`: a slender wall with one critical section."""
    return max(unsupported_mm / 16, 300.0 * (hinges and neutral_mm >= 3 / 8 * length_mm))


def boundary_held_spacing(edition: Edition, thickness_mm: float) -> float:
    """hx (18.10.6.4e)."""
    return min(350.0, 2 / 3 * thickness_mm) if edition.slender_wall_rules else 350.0


def boundary_hoop_spacing(*, least_side_mm: float, bar_mm: float, held_spacing_mm: float) -> float:
    """As in a column, but with a third of the least side in place of a quarter (18.10.6.4e)."""
    return confined_spacing(least_side_mm=4 / 3 * least_side_mm, bar_mm=bar_mm, held_spacing_mm=held_spacing_mm)


def needs_boundary_ties(*, steel_ratio: float, fy_mpa: float) -> bool:
    """18.10.6.5a."""
    return steel_ratio > 2.8 / fy_mpa


def boundary_tie_spacing(edition: Edition, *, bar_mm: float, yielding: bool) -> float:
    """18.10.6.5a."""
    if not edition.slender_wall_rules:
        return 200.0
    return min(150.0, 6 * bar_mm) if yielding else min(200.0, 8 * bar_mm)


def wall_lap(*, bar_mm: float, fy_mpa: float, fc_mpa: float, yielding: bool) -> float:
    """18.10.2.3."""
    return (PROBABLE_STRESS if yielding else 1.0) * lap_length(bar_mm=bar_mm, fy_mpa=fy_mpa, fc_mpa=fc_mpa)


def diagonal_shear(*, group_mm2: float, fy_mpa: float, sine: float) -> float:
    """Vn of two crossing groups of bars, before the limit on the section (18.10.7.4a)."""
    return 2 * group_mm2 * min(fy_mpa, MOST_FYT_MPA) * sine


def diagonal_hoop_spacing(bar_mm: float) -> float:
    """18.10.7.4d."""
    return min(150.0, 6 * bar_mm)
