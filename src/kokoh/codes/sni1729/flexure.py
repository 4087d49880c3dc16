"""Nominal moments (chapter F), in Nmm. Those of lateral-torsional buckling are for Cb = 1."""

import math
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Floats
from kokoh.codes.sni1729.edition import E_MPA, Edition
from kokoh.codes.sni1729.slenderness import root

MOST_SHAPE_FACTOR = 1.6
ANGLE_SHAPE_FACTOR = 1.5
RESIDUAL_SHARE = 0.7  # of Fy, at which a flange begins to yield


class Lateral(NamedTuple):
    moment_nmm: float  # infinite up to Lp
    lp_mm: float = 0.0  # 0 where the clause has none
    lr_mm: float = 0.0


def gradient_factor(*, most: Floats, quarter: Floats, middle: Floats, three_quarter: Floats) -> Floats:
    """Cb (F1-1), from the sizes of the moments."""
    spread = 2.5 * most + 3 * quarter + 4 * middle + 3 * three_quarter
    return np.divide(12.5 * most, spread, out=np.ones_like(most), where=spread > 0)


def held_top_gradient_factor(*, most: Floats, other_end: Floats, middle: Floats) -> Floats:
    """Cb for hogging at the end of a beam whose top flange is held all along, from the commentary to AISC 360, F1.

    Hogging is positive, and `most` is the larger of the two end moments.
    """
    most = np.maximum(most, 1e-9)
    return 3 - 2 / 3 * other_end / most - 8 / 3 * middle / (most + np.maximum(other_end, 0))


def between(value: float, limits: tuple[float, float], upper: float, lower: float) -> float:
    """The straight line of the inelastic range."""
    return upper if value <= limits[0] else upper - (upper - lower) * (value - limits[0]) / (limits[1] - limits[0])


def i_lateral(
    *, length_mm: float, lp_mm: float, r_mm: float, torsion: float, s_mm3: float, plateau_nmm: float, fl_mpa: float
) -> Lateral:
    """F2.2, F4.2 and F5.2. `r_mm` is rts or rt, and `torsion` is J c / (Sx ho), which F5 takes as nil."""
    strain = fl_mpa / E_MPA
    lr_mm = 1.95 * r_mm / strain * math.sqrt(torsion + math.sqrt(torsion**2 + 6.76 * strain**2))
    if length_mm <= min(lp_mm, lr_mm):
        return Lateral(math.inf, lp_mm, lr_mm)
    if length_mm <= lr_mm:
        return Lateral(between(length_mm, (lp_mm, lr_mm), plateau_nmm, fl_mpa * s_mm3), lp_mm, lr_mm)
    slenderness = length_mm / r_mm
    stress = math.pi**2 * E_MPA / slenderness**2 * math.sqrt(1 + 0.078 * torsion * slenderness**2)
    return Lateral(stress * s_mm3, lp_mm, lr_mm)


def plastic_length(*, ry_mm: float, fy_mpa: float) -> float:
    """Lp (F2-5)."""
    return 1.76 * ry_mm * root(fy_mpa)


def flange_buckling(
    *, slenderness: float, limits: tuple[float, float], plateau_nmm: float, knee_nmm: float, elastic_mm3: float
) -> float:
    """F3.2, F4.3, F5.3, F6.2 and F9.3. `elastic_mm3` is the modulus times 0.9 kc, 0.69 or 0.7, as the clause has it."""
    if slenderness <= limits[1]:
        return between(slenderness, limits, plateau_nmm, knee_nmm)
    return E_MPA * elastic_mm3 / slenderness**2


def girder_factor(*, aw: float, web_slenderness: float, fy_mpa: float) -> float:
    """Rpg (F5-6)."""
    aw = min(aw, 10.0)
    return min(1.0, 1 - aw / (1200 + 300 * aw) * (web_slenderness - 5.7 * root(fy_mpa)))


def box_flange(*, slenderness: float, fy_mpa: float, plastic_nmm: float, yield_nmm: float) -> float:
    """F7-2."""
    return min(plastic_nmm, plastic_nmm - (plastic_nmm - yield_nmm) * (3.57 * slenderness / root(fy_mpa) - 4.0))


def box_web(*, slenderness: float, fy_mpa: float, plastic_nmm: float, yield_nmm: float) -> float:
    """F7.3, for a web that is not slender."""
    return min(plastic_nmm, plastic_nmm - (plastic_nmm - yield_nmm) * (0.305 * slenderness / root(fy_mpa) - 0.738))


def box_lateral(
    *, length_mm: float, ry_mm: float, j_mm4: float, area_mm2: float, plastic_nmm: float, yield_nmm: float
) -> Lateral:
    """F7.4 of 2020."""
    rigidity, knee = E_MPA * ry_mm * math.sqrt(j_mm4 * area_mm2), RESIDUAL_SHARE * yield_nmm
    limits = 0.13 * rigidity / plastic_nmm, 2 * rigidity / knee
    if length_mm <= limits[0]:
        return Lateral(math.inf, *limits)
    inelastic = length_mm <= limits[1]
    return Lateral(between(length_mm, limits, plastic_nmm, knee) if inelastic else 2 * rigidity / length_mm, *limits)


def pipe_buckling(*, slenderness: float, fy_mpa: float, s_mm3: float) -> float:
    """F8.2."""
    if slenderness <= 0.07 * E_MPA / fy_mpa:
        return math.inf
    noncompact = slenderness <= 0.31 * E_MPA / fy_mpa
    return s_mm3 * (0.021 * E_MPA / slenderness + fy_mpa if noncompact else 0.33 * E_MPA / slenderness)


def tee_elastic(*, length_mm: float, d_mm: float, iy_mm4: float, j_mm4: float, stem_in_tension: bool) -> float:
    """Mcr (F9.2)."""
    b = (2.3 if stem_in_tension else -2.3) * d_mm / length_mm * math.sqrt(iy_mm4 / j_mm4)
    return 1.95 * E_MPA / length_mm * math.sqrt(iy_mm4 * j_mm4) * (b + math.hypot(1, b))


def tee_elastic_length(*, fy_mpa: float, d_mm: float, iy_mm4: float, j_mm4: float, sx_mm3: float) -> float:
    """Lr (F9-9 of 2020)."""
    strain = fy_mpa / E_MPA
    return 1.95 / strain * math.sqrt(iy_mm4 * j_mm4) / sx_mm3 * math.sqrt(2.36 * strain * d_mm * sx_mm3 / j_mm4 + 1)


def stem_stress(edition: Edition, *, slenderness: float, fy_mpa: float) -> float:
    """Fcr of a tee's stem in flexural compression (F9.4)."""
    relative = slenderness / root(fy_mpa)
    if edition.later_tees:
        return fy_mpa * min(1.0, 1.43 - 0.515 * relative if relative <= 1.52 else 1.52 / relative**2)
    return fy_mpa * min(1.0, 2.55 - 1.84 * relative if relative <= 1.03 else 0.69 / relative**2)


def angle_elastic(*, length_mm: float, area_mm2: float, rz_mm: float, t_mm: float, beta_mm: float) -> float:
    """Mcr about the major principal axis (F10.2). `beta_mm` is negative with the long leg in compression."""
    term = 4.4 * beta_mm * rz_mm / (length_mm * t_mm)
    return 9 * E_MPA * area_mm2 * rz_mm * t_mm / (8 * length_mm) * (math.hypot(1, term) + term)


def angle_lateral(*, elastic_nmm: float, yield_nmm: float) -> float:
    """F10-2 and F10-3."""
    if elastic_nmm <= yield_nmm:
        return (0.92 - 0.17 * elastic_nmm / yield_nmm) * elastic_nmm
    return (1.92 - 1.17 * math.sqrt(yield_nmm / elastic_nmm)) * yield_nmm


def leg_stress(*, slenderness: float, fy_mpa: float) -> float:
    """Mn / Sc of a leg whose toe is in compression (F10.3)."""
    relative = slenderness / root(fy_mpa)
    if relative <= 0.54:
        return math.inf
    return fy_mpa * (2.43 - 1.72 * relative if relative <= 0.91 else 0.71 / relative**2)


def bar_lateral(*, length_mm: float, d_mm: float, t_mm: float, fy_mpa: float, s_mm3: float) -> float:
    """F11.2."""
    relative = length_mm * d_mm / t_mm**2 * fy_mpa / E_MPA
    if relative <= 0.08:
        return math.inf
    return fy_mpa * s_mm3 * (1.52 - 0.274 * relative if relative <= 1.9 else 1.9 / relative)
