"""The web of an I or a channel under a force on its flange (J10). These are design strengths, in N."""

import math

from kokoh.codes.sni1729.edition import E_MPA, PHI

PHI_CRIPPLING = 0.75
MOST_STIFFENER_SLENDERNESS = 15.0  # J10.8 of 2015; 16 in 2020


def web_yielding(*, fy_mpa: float, tw_mm: float, k_mm: float, d_mm: float, lb_mm: float, to_end_mm: float) -> float:
    """J10-2 and J10-3."""
    return fy_mpa * tw_mm * ((5 if to_end_mm > d_mm else 2.5) * k_mm + lb_mm)


def web_crippling(*, fy_mpa: float, tw_mm: float, tf_mm: float, d_mm: float, lb_mm: float, to_end_mm: float) -> float:
    """J10-4 and J10-5."""
    share, within = lb_mm / d_mm, to_end_mm >= d_mm / 2
    spread = 3 * share if within or share <= 0.2 else 4 * share - 0.2
    plate_n = tw_mm**2 * math.sqrt(E_MPA * fy_mpa * tf_mm / tw_mm)
    return PHI_CRIPPLING * (0.8 if within else 0.4) * (1 + spread * (tw_mm / tf_mm) ** 1.5) * plate_n


def web_buckling(*, fy_mpa: float, tw_mm: float, h_mm: float, d_mm: float, to_end_mm: float) -> float:
    """J10-8, between forces on both flanges."""
    return PHI * (24 if to_end_mm >= d_mm / 2 else 12) * tw_mm**3 * math.sqrt(E_MPA * fy_mpa) / h_mm
