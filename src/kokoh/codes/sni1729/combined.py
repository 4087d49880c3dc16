"""Combined forces (chapter H), and the second-order effects that go into them (chapter C, Appendix 8)."""

import math

import numpy as np

from kokoh.arrays import Bools, Floats
from kokoh.codes.sni1729.edition import E_MPA

AXIAL_KNEE = 0.2
TORSION_COUNTS_ABOVE = 0.2  # of the torsional strength (H3.2)
STIFFNESS_SHARE = 0.8
LEAST_RM = 0.85
OUT_OF_PLUMB = 0.002
FOR_YIELDING = 0.001  # the further notional load that lets tau_b be 1 in the sway stiffness (C2.3(c))
NOTIONAL_ALWAYS_ABOVE = 1.7  # B2
MOST_SWAY_LOAD = 0.9  # of a storey's buckling load: B2 = 10. Beyond it the storey counts as unstable.


def interaction(*, axial: Floats, bending: Floats) -> Floats:
    """H1-1a and H1-1b, from Pr / Pc and the sum of Mr / Mc."""
    return np.where(axial >= AXIAL_KNEE, axial + 8 / 9 * bending, axial / 2 + bending)


def with_torsion(*, axial: Floats, bending: Floats, shear: Floats, torsion: Floats) -> Floats:
    """H3-6."""
    return axial + bending + (shear + torsion) ** 2


def member_buckling_load(*, inertia_mm4: float, length_mm: float, squash_share: Floats) -> Floats:
    """Pe1 in N, on the stiffness 0.8 tau_b E I (A-8-5, C2-2). `squash_share` is Pr / Py, below 1."""
    tau = np.where(squash_share <= 0.5, 1.0, 4 * squash_share * (1 - squash_share))
    return math.pi**2 * STIFFNESS_SHARE * tau * E_MPA * inertia_mm4 / length_mm**2


def equivalent_moment_factor(*, most: Floats, middle: Floats) -> Floats:
    """Cm = 0.6 - 0.4 M1 / M2 (A-8-4), put in terms of the moment at mid-length, whose sign need not be known."""
    return 0.2 + 0.8 * np.divide(middle, most, out=np.ones_like(most), where=most > 0)


def member_amplifier(*, cm: Floats | float, load_share: Floats) -> Floats:
    """B1 (A-8-3), from Pr / Pe1."""
    return np.maximum(1.0, cm / (1 - load_share))


def sway_load_share(stability: Floats) -> Floats:
    """Pstory / Pe,story (A-8-7), from P drift / (H L) on the whole stiffness."""
    return np.maximum(stability, 0.0) / (STIFFNESS_SHARE * LEAST_RM)


def sway_amplifier(load_share: Floats) -> Floats:
    """B2 (A-8-6)."""
    return 1 / (1 - np.minimum(load_share, MOST_SWAY_LOAD))


def notional_share(*, lateral: Bools, b2: Floats) -> Floats:
    """Of the gravity load (C2.2b). Beside a real lateral load, only a soft storey needs the lack of plumb."""
    return FOR_YIELDING + OUT_OF_PLUMB * (~lateral | (b2 > NOTIONAL_ALWAYS_ABOVE))
