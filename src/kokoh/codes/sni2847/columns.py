"""Axial strength, slenderness and ties."""

import math

import numpy as np

from kokoh.arrays import Floats
from kokoh.codes.sni2847.edition import SNI_2019, Edition
from kokoh.codes.sni2847.figures import Figure, least_of, most_of, where
from kokoh.codes.sni2847.flexure import BLOCK_STRESS, STEEL_MODULUS_MPA, concrete_modulus

LEAST_STEEL_RATIO = 0.01
MOST_STEEL_RATIO = 0.08
AXIAL_CAP = 0.80  # of Po, for tied columns (Table 22.4.2.1)
STOCKY_SLENDERNESS = 22.0
MOST_MAGNIFIER = 1.4  # 6.2.6
NON_SWAY_INDEX = 0.05  # 6.6.4.3
UNHELD_BAR_GAP_MM = 150.0  # 25.7.2.3
BEAM_AXIAL_LIMIT = 0.1  # of Ag fc: a member under more is a column (9.5.2)


def squash_load(*, fc_mpa: float, fy_mpa: float, gross_mm2: float, steel_mm2: float) -> float:
    """Po (22.4.2.2)."""
    return BLOCK_STRESS * fc_mpa * (gross_mm2 - steel_mm2) + fy_mpa * steel_mm2


def column_bar_gap(bar_mm: Figure) -> Figure:
    """Least clear distance between bars (25.2.3)."""
    return most_of(40.0, 1.5 * bar_mm)


def least_tie(bar_mm: Figure) -> Figure:
    """25.7.2.2."""
    return where(bar_mm <= 32, 10.0, 13.0)


def tie_spacing(*, bar_mm: Figure, tie_mm: Figure, least_side_mm: Figure) -> Figure:
    """25.7.2.1."""
    return least_of(16 * bar_mm, 48 * tie_mm, least_side_mm)


def slenderness_limit(end_ratio: Floats) -> Floats:
    """The k lu / r up to which a braced column is short (6.2.5). M1 / M2 is positive in double curvature."""
    return np.minimum(34 + 12 * end_ratio, 40)


def braced_length_factor(foot: float, head: float) -> float:
    """k, by a close fit to the chart for braced frames (Fig. R6.2.5). Each end is given as 1 / psi."""
    return (3 + 1.4 * (foot + head) + 0.64 * foot * head) / (3 + 2 * (foot + head) + 1.28 * foot * head)


def least_eccentricity(depth_mm: Figure) -> Figure:
    """6.6.4.5.4."""
    return 15 + 0.03 * depth_mm


def buckling_load(
    *, fc_mpa: Figure, gross_mm4: Figure, steel_mm4: Figure, length_mm: Figure, sustained: Floats
) -> Floats:
    """Pc (6.6.4.4.2), with the larger of the stiffnesses that 6.6.4.4.4 (a) and (b) permit."""
    concrete = concrete_modulus(fc_mpa) * gross_mm4
    stiffness = most_of(0.4 * concrete, 0.2 * concrete + STEEL_MODULUS_MPA * steel_mm4)
    return math.pi**2 * stiffness / length_mm**2 / (1 + sustained)


def magnifier(*, axial_n: Floats, buckling_n: Floats, end_ratio: Floats, edition: Edition = SNI_2019) -> Floats:
    """Delta (6.6.4.5.2). A column that buckles gets a very large one."""
    return np.maximum(
        1.0, (0.6 - 0.4 * end_ratio) / np.maximum(1 - axial_n / (edition.phi_buckling * buckling_n), 0.01)
    )


def sway_magnifier(stability_index: float) -> float:
    """Delta s (6.6.4.6.2a)."""
    return 1.0 if stability_index <= NON_SWAY_INDEX else 1 / max(1 - stability_index, 0.01)
