"""The links of eccentrically braced frames (F3)."""

import math
from enum import StrEnum

import numpy as np

PHI_LINK = 0.90
LIGHT_AXIAL = 0.15  # of the yield load: less has no effect
BEAM_SHARE = 0.88  # of the links' forces, in the beam outside them
STOREYS_FOR_SHARE = 3
BOX_INERTIA_RATIO = 0.67
LEAST_STIFFENER_MM = 10.0
ONE_SIDED_BELOW_MM = 635.0  # the depth of link

# Lengths over Mp / Vp, and the rotations that links of those lengths may reach.
SHORT, LONG, UNSTIFFENED = 1.6, 2.6, 5.0
_SHORT_RAD, _LONG_RAD = 0.08, 0.02


class LinkClass(StrEnum):
    SHEAR = "shear"
    INTERMEDIATE = "intermediate"
    FLEXURAL = "flexural"


def plastic_shear_n(*, fy_mpa: float, web_area_mm2: float, axial_ratio: float = 0.0) -> float:
    """Vp (F3.5b). The web is that between the flanges, and `axial_ratio` is Pu / (Fy Ag)."""
    left = 1.0 if axial_ratio <= LIGHT_AXIAL else math.sqrt(max(0.0, 1 - axial_ratio**2))
    return 0.6 * fy_mpa * web_area_mm2 * left


def plastic_moment_nmm(*, fy_mpa: float, z_mm3: float, axial_ratio: float = 0.0) -> float:
    """Mp (F3.5b)."""
    return fy_mpa * z_mm3 * min(1.0, max(0.0, 1 - axial_ratio) / (1 - LIGHT_AXIAL))


def shear_strength_n(*, vp_n: float, mp_nmm: float, length_mm: float) -> float:
    """Vn: the web yields, or both ends do."""
    return min(vp_n, 2 * mp_nmm / length_mm)


def adjusted_shear_n(*, vn_n: float, ry: float, box: bool = False) -> float:
    """What a link that has yielded and hardened puts on the rest of the frame (F3.3)."""
    return (1.4 if box else 1.25) * ry * vn_n


def brace_lift_n(*, shear_n: float, end_moment_nmm: float, outside_mm: float) -> float:
    """The upright force of the brace at a link's end: the shears of the link and of the beam outside it."""
    return shear_n + end_moment_nmm / outside_mm


def link_class(length_ratio: float) -> LinkClass:
    """`length_ratio`, here and below, is e Vp / Mp."""
    if length_ratio <= SHORT:
        return LinkClass.SHEAR
    return LinkClass.FLEXURAL if length_ratio >= LONG else LinkClass.INTERMEDIATE


def longest_ratio(*, axial_ratio: float, shear_ratio: float) -> float:
    """The largest e Vp / Mp under a heavy axial force (F3.5b). `shear_ratio` is Vu / (0.6 Fy Alw)."""
    rho = axial_ratio / shear_ratio if shear_ratio else math.inf
    return SHORT * min(1.0, max(0.0, 1.15 - 0.3 * rho))


def rotation_limit_rad(length_ratio: float) -> float:
    """F3.4a."""
    return float(np.interp(length_ratio, (SHORT, LONG), (_SHORT_RAD, _LONG_RAD)))


def rotation_rad(*, drift_ratio: float, bay_mm: float, length_mm: float) -> float:
    """Of a rigid-plastic bay whose links are `length_mm` long in all."""
    return drift_ratio * bay_mm / length_mm


def stiffener_spacing_mm(*, tw_mm: float, d_mm: float, rotation: float) -> float:
    """Of the intermediate stiffeners of an I link that yields in shear (F3.5b)."""
    return float(np.interp(rotation, (_LONG_RAD, _SHORT_RAD), (52, 30))) * tw_mm - d_mm / 5


def box_stiffener_spacing_mm(*, tw_mm: float, web_mm: float) -> float:
    return 20 * tw_mm - web_mm / 8


def hinge_stiffener_mm(bf_mm: float) -> float:
    """From each end of an I link that yields in flexure."""
    return 1.5 * bf_mm


def stiffener_width_mm(*, bf_mm: float, tw_mm: float) -> float:
    """Of one plate of an I link, at its ends and between them."""
    return bf_mm / 2 - tw_mm


def stiffener_thickness_mm(tw_mm: float, *, at_end: bool) -> float:
    return max((0.75 if at_end else 1.0) * tw_mm, LEAST_STIFFENER_MM)
