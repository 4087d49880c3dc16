"""Materials, bending and deflection."""

import math

import numpy as np

from kokoh.arrays import Floats
from kokoh.codes.sni2847.edition import SNI_2019, Edition
from kokoh.codes.sni2847.figures import Figure, least_of, most_of, where

STEEL_MODULUS_MPA = 200_000.0
CONCRETE_POISSON = 0.2
CRUSHING_STRAIN = 0.003
BLOCK_STRESS = 0.85  # of fc
TENSION_CONTROLLED_STRAIN = 0.005
LEAST_BEAM_STRAIN = 0.004
MOST_FY_MPA = 550.0
LAYER_GAP_MM = 25.0
SKIN_BARS_ABOVE_MM = 900.0
PERIMETER_TOP_STEEL_SHARE = 1 / 6  # of that at the supports, runs the whole span (9.7.7.1)
LIVE_DEFLECTION_SPANS = 360
LONG_TERM_DEFLECTION_SPANS = 240
BRITTLE_DEFLECTION_SPANS = 480  # under what a sag would damage (Table 24.2.2)


def concrete_modulus(fc_mpa: Figure) -> Figure:
    """19.2.2.1."""
    return 4700 * fc_mpa**0.5


def rupture_modulus(fc_mpa: float) -> float:
    """19.2.3.1."""
    return 0.62 * math.sqrt(fc_mpa)


def beta1(fc_mpa: float, edition: Edition = SNI_2019) -> float:
    """Depth of the stress block over that of the neutral axis (Table 22.2.2.4.3)."""
    return 0.65 if fc_mpa >= 55 else min(0.85, 0.85 - edition.block_loss_per_mpa * (fc_mpa - edition.full_block_fc_mpa))


def phi_by_strain(edition: Edition, strain: Figure, fy_mpa: float) -> Figure:
    """Strength reduction for the net tensile strain in the farthest bar (Table 21.2.2)."""
    if edition.phi_by_axial_force:
        return np.full(np.shape(strain), edition.phi_tension)
    yielding, rise = fy_mpa / STEEL_MODULUS_MPA, edition.phi_tension - edition.phi_compression
    short = (TENSION_CONTROLLED_STRAIN - strain) / max(TENSION_CONTROLLED_STRAIN - yielding, 1e-9)
    return most_of(edition.phi_compression, edition.phi_tension - rise * most_of(0.0, short))


def flange_overhang(
    edition: Edition, *, slab_mm: float, web_mm: float, span_mm: float, clear_span_mm: float, both_sides: bool
) -> float:
    """The most that acts on one side of a web, where the slab reaches so far (Table 6.3.2.1; 8.12 in 2013)."""
    if not both_sides:
        return min(6 * slab_mm, (clear_span_mm if edition.flanges_by_clear_span else span_mm) / 12)
    return min(8 * slab_mm, clear_span_mm / 8 if edition.flanges_by_clear_span else max(0.0, span_mm / 4 - web_mm) / 2)


def phi_by_axial_force(edition: Edition, nominal_n: Floats, limit_n: Floats) -> Floats:
    """It rises from that of compression as phi Pn falls from the limit to zero."""
    rise = edition.phi_tension - edition.phi_compression
    phi = edition.phi_tension / (1 + rise * np.maximum(nominal_n, 0) / np.maximum(limit_n, 1e-9))
    return np.maximum(phi, edition.phi_compression)


def least_strain(edition: Edition, fy_mpa: float) -> float:
    """In the bars of a beam or slab at its strength. A share of the balanced steel has that share of its depth c."""
    if edition.most_balanced_share is None:
        return LEAST_BEAM_STRAIN
    return (CRUSHING_STRAIN + fy_mpa / STEEL_MODULUS_MPA) / edition.most_balanced_share - CRUSHING_STRAIN


def least_beam_steel(*, fc_mpa: float, fy_mpa: float, web_mm: float, d_mm: float, edition: Edition = SNI_2019) -> float:
    """9.6.1.2."""
    return max(edition.least_steel_root * math.sqrt(fc_mpa), 1.4) * web_mm * d_mm / fy_mpa


def tension_flange_factor(*, web_mm: Figure, overhang_mm: Figure) -> Figure:
    """On the least steel of a statically determinate beam whose flange is in tension (9.6.1.2)."""
    return least_of(2.0, 1 + overhang_mm / web_mm)


def bottom_steel_share(*, simple_support: Figure) -> Figure:
    """Of a span's bottom bars, that runs on into a support (9.7.3.8, 9.7.7, 18.3.2)."""
    return where(simple_support, 1 / 3, 1 / 4)


def beam_bar_gap(bar_mm: float) -> float:
    """Least clear distance within a layer (25.2.1), for aggregate up to 19 mm."""
    return max(25.0, bar_mm)


def crack_control_spacing(*, fy_mpa: Figure, clear_cover_mm: Figure) -> Figure:
    """Greatest spacing of the bars nearest a face in tension (Table 24.3.2), with fs = 2/3 fy."""
    stress = 280 / (2 / 3 * fy_mpa)
    return least_of(380 * stress - 2.5 * clear_cover_mm, 300 * stress)


def least_beam_depth(*, span_mm: Figure, fy_mpa: Figure, continuous_ends: Figure, cantilever: Figure = False) -> Figure:
    """The depth from which deflection need not be computed (Table 9.3.1.1)."""
    spans = where(cantilever, 8, where(continuous_ends == 2, 21, where(continuous_ends == 1, 18.5, 16)))
    return span_mm / spans * (0.4 + fy_mpa / 700)


def effective_inertia(*, gross_mm4: Figure, cracked_mm4: Figure, cracking_nmm: Figure, moment_nmm: Figure) -> Figure:
    """24.2.3.5."""
    uncracked = (cracking_nmm / most_of(moment_nmm, cracking_nmm)) ** 3
    return least_of(gross_mm4, uncracked * gross_mm4 + (1 - uncracked) * cracked_mm4)


def creep_factor(compression_steel_ratio: Figure) -> Figure:
    """Further deflection under five years of sustained load, over the immediate one (24.2.4.1)."""
    return 2 / (1 + 50 * compression_steel_ratio)
