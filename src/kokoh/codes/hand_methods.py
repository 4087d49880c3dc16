"""The two hand methods of Indonesian practice: Muto's D-values and Rayleigh's period."""

import math

import numpy as np

from kokoh.arrays import GRAVITY_M_S2, Bools, Floats


def muto_coefficient(*, column: Floats, beams_above: Floats, beams_below: Floats) -> Floats:
    """a, the share of 12 EI / h³ that a column keeps as its joints turn. Each argument is a sum of EI / L."""
    ratio = (beams_above + beams_below) / (2 * column)
    return ratio / (2 + ratio)


def muto_base_coefficient(*, column: Floats, beams_above: Floats, fixed: Bools) -> Floats:
    """a for a column that stands on its support."""
    ratio = beams_above / column
    return np.where(fixed, (0.5 + ratio) / (2 + ratio), 0.5 * ratio / (1 + 2 * ratio))


def shear_building_sways(forces: Floats, stiffnesses: Floats, carries: Floats) -> Floats:
    """`carries` (floors, floors) is the share of the second's force that passes through the first's storey."""
    return carries.T @ (carries @ forces / stiffnesses)


def rayleigh_period_s(*, weights: Floats, forces: Floats, sways_m: Floats) -> float:
    """From the sways under any lateral forces, which are in the unit of the weights."""
    return 2 * math.pi * math.sqrt(weights @ sways_m**2 / (GRAVITY_M_S2 * (forces @ sways_m)))
