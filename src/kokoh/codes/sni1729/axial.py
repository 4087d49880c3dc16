"""Tension (chapter D) and the buckling stresses of compression (chapter E)."""

import math

import numpy as np

from kokoh.codes.sni1729.edition import E_MPA, G_MPA

# Holes, threads and shear lag together; the connection must leave at least this share of the section.
EFFECTIVE_NET_SHARE = 0.75
ADVISED_SLENDERNESS = 200.0  # in compression (E2)
CONNECTOR_SHARE = 0.75  # of a built-up member's slenderness, that each piece may have between connectors (E6.2)


def euler_stress(slenderness: float) -> float:
    """E3-4."""
    return math.pi**2 * E_MPA / slenderness**2 if slenderness else math.inf


def critical_stress(*, fy_mpa: float, fe_mpa: float) -> float:
    """E3-2 and E3-3. With Q Fy for Fy these are E7-2 and E7-3 of 2015."""
    return 0.658 ** (fy_mpa / fe_mpa) * fy_mpa if fy_mpa <= 2.25 * fe_mpa else 0.877 * fe_mpa


def torsional_stress(*, cw_mm6: float, j_mm4: float, length_mm: float, polar_mm4: float) -> float:
    """Fez, with the polar moment about the axis of twist."""
    return (math.pi**2 * E_MPA * cw_mm6 / length_mm**2 + G_MPA * j_mm4) / polar_mm4 if length_mm else math.inf


def constrained_stress(
    *, cw_mm6: float, j_mm4: float, length_mm: float, ix_mm4: float, iy_mm4: float, area_mm2: float, offset_mm: float
) -> float:
    """Twisting about a line of braces that lies `offset_mm` from the centroid, with a tenth off for their give."""
    polar = ix_mm4 + iy_mm4 + area_mm2 * offset_mm**2
    warping = cw_mm6 + iy_mm4 * offset_mm**2
    return 0.9 * torsional_stress(cw_mm6=warping, j_mm4=j_mm4, length_mm=length_mm, polar_mm4=polar)


def flexural_torsional_stress(*, fex: float, fey: float, fez: float, xo_over_ro: float, yo_over_ro: float) -> float:
    """The lowest root of the cubic of E4, which holds the equations for symmetric sections too."""
    if not xo_over_ro and not yo_over_ro:
        return min(fex, fey, fez)
    coupling = np.array([[1, 0, xo_over_ro], [0, 1, yo_over_ro], [xo_over_ro, yo_over_ro, 1]])
    # Bending about x moves the section along y, which couples with twist through xo.
    scale = np.array([fex, fey, fez]) ** -0.5
    largest = float(np.linalg.eigvalsh(coupling * np.outer(scale, scale))[-1])
    return 1 / largest if largest > 0 else math.inf


def single_angle_slenderness(*, length_mm: float, ra_mm: float, leg_ratio: float = 1.0) -> float:
    """Of an angle loaded through one leg (E5(a)). `leg_ratio` is long over short, where the short leg is connected."""
    plain = length_mm / ra_mm
    return (72 + 0.75 * plain if plain <= 80 else 32 + 1.25 * plain) + 4 * (leg_ratio**2 - 1)


def built_up_slenderness(*, slenderness: float, between_connectors: float) -> float:
    """E6-2, for angles back to back with welded or pretensioned connectors."""
    return slenderness if between_connectors <= 40 else math.hypot(slenderness, 0.5 * between_connectors)
