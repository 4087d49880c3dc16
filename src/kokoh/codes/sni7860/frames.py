"""Moment frames (E1 to E3) and concentrically braced frames (F1, F2)."""

import math

from kokoh.codes.sni1729.edition import E_MPA
from kokoh.codes.sni7860.edition import Edition

HARDENING = 1.1  # on Ry Mp, in ordinary and intermediate frames
LIGHT_COLUMN = 0.3  # of the yield load, under which a column may be exempt from the moment ratio (E3.4a)
EXEMPT_IN_STOREY, EXEMPT_IN_LINE = 0.20, 0.33  # of the strength, the most that such columns may have
BRACE_SLENDERNESS = 200.0
POST_BUCKLING = 0.3
MOST_IN_TENSION = 0.7  # of the force along a line of special braces (F2.4a)


def special_hardening(edition: Edition, *, fy_mpa: float, fu_mpa: float) -> float:
    """From Ry Fy Z to the largest moment at the hinge of a special frame."""
    return edition.hinge_hardening or min(1.2, (fy_mpa + fu_mpa) / (2 * fy_mpa))


def column_moment_nmm(*, z_mm3: float, fy_mpa: float, pu_n: float, area_mm2: float) -> float:
    """One column's part of the sum of M*pc (E3.4a)."""
    return z_mm3 * max(0.0, fy_mpa - max(pu_n, 0.0) / area_mm2)


def panel_shear_strength_n(*, fy_mpa: float, web_mm2: float, axial_ratio: float, flanges_mm2: float | None) -> float:
    """Rn of a panel zone (SNI 1729 J10.6), all of which E3.6e takes.

    `flanges_mm2` is 3 bcf tcf^2 / db where the analysis allows for the panel's deformation, and otherwise None.
    """
    if flanges_mm2 is None:
        return 0.6 * fy_mpa * web_mm2 * min(1.0, max(0.0, 1.4 - axial_ratio))
    return 0.6 * fy_mpa * (web_mm2 + flanges_mm2) * min(1.0, max(0.0, 1.9 - 1.2 * axial_ratio))


def panel_thickness_mm(*, dz_mm: float, wz_mm: float) -> float:
    """The least, of the web and of each doubler (E3.6e)."""
    return (dz_mm + wz_mm) / 90


def expected_compression_n(*, expected_yield_n: float, expected_buckling_n: float) -> float:
    """F2.3. `expected_buckling_n` is Fcre Ag, with Ry Fy in place of Fy."""
    return min(expected_yield_n, expected_buckling_n / 0.877)


def ordinary_v_slenderness(fy_mpa: float) -> float:
    """The largest Lc / r in a V or an inverted V of an ordinary frame (F1.5b)."""
    return 4 * math.sqrt(E_MPA / fy_mpa)
