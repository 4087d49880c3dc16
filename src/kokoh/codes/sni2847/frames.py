"""Frames that resist or follow earthquakes (chapter 18)."""

import math

from kokoh.codes.sni2847.edition import SNI_2019, Edition
from kokoh.codes.sni2847.figures import Figure, least_of, most_of, where

PROBABLE_STRESS = 1.25  # of fy
MOST_FY_MPA = 420.0
MOST_BEAM_STEEL_RATIO = 0.025
MOST_COLUMN_STEEL_RATIO = 0.06
LEAST_SPAN_DEPTHS = 4  # clear span over d
HINGE_DEPTHS = 2
DIAGONAL_SPAN_DEPTHS = 4  # a shorter coupling beam may have diagonal bars
LEAST_COLUMN_SIDE_MM = 300.0
LEAST_COLUMN_ASPECT = 0.4
HELD_BAR_SPACING_MM = 350.0
HELD_BAR_SPACING_HEAVY_MM = 200.0
JOINT_DEPTH_BARS = 20
CONFINING_SHARE = 0.75  # of the joint's face
SHORT_COLUMN_DEPTHS = 5  # 18.3.3
INTERMEDIATE_BEAM_OVERSTRENGTH = 2.0  # 18.4.2.3b
# Sagging over hogging strength at a joint's face, and any strength along the span over the greatest at a face.
SPECIAL_STRENGTH_SHARES = (1 / 2, 1 / 4)
INTERMEDIATE_STRENGTH_SHARES = (1 / 3, 1 / 5)


def most_beam_steel_ratio(edition: Edition, fy_mpa: Figure) -> Figure:
    """18.6.3.1."""
    return edition.hinging.beam_steel_mpa / fy_mpa if edition.hinging.beam_steel_mpa else MOST_BEAM_STEEL_RATIO


def least_beam_width(depth_mm: Figure, edition: Edition = SNI_2019) -> Figure:
    """18.6.2.1b."""
    if edition.hinging.least_beam_width_mm:
        return most_of(0.3 * depth_mm, edition.hinging.least_beam_width_mm)
    return least_of(0.3 * depth_mm, 250.0)


def most_beam_width(*, column_width_mm: Figure, column_depth_mm: Figure) -> Figure:
    """18.6.2.1c."""
    return column_width_mm + 2 * least_of(column_width_mm, 0.75 * column_depth_mm)


def special_hinge_spacing(*, d_mm: Figure, bar_mm: Figure, edition: Edition = SNI_2019) -> Figure:
    """18.6.4.4."""
    return least_of(d_mm / 4, special_column_spacing(bar_mm, edition))


def intermediate_hinge_spacing(*, d_mm: Figure, bar_mm: Figure, hoop_mm: Figure) -> Figure:
    """18.4.2.4."""
    return least_of(d_mm / 4, 8 * bar_mm, 24 * hoop_mm, 300.0)


def sway_shear(*, end_moments_nmm: Figure, clear_mm: Figure) -> Figure:
    """The shear that the sum of the two end moments sets up (18.6.5.1, 18.7.6.1)."""
    return end_moments_nmm / clear_mm


def hinge_loses_concrete_shear(
    *, sway_n: Figure, total_n: Figure, axial_mpa: Figure, fc_mpa: Figure, edition: Edition = SNI_2019
) -> Figure:
    """18.6.5.2 and 18.7.6.2.1."""
    rules = edition.hinging
    return (sway_n >= rules.bare_sway_share * total_n) & (axial_mpa < rules.bare_axial_share * fc_mpa)


def needs_diagonal_bars(*, clear_mm: float, depth_mm: float, web_mm: float, shear_n: float, fc_mpa: float) -> bool:
    """Of a coupling beam (18.10.7.2)."""
    return clear_mm < 2 * depth_mm and shear_n >= 0.33 * math.sqrt(fc_mpa) * web_mm * depth_mm


def most_diagonal_shear(*, depth_mm: float, web_mm: float, fc_mpa: float) -> float:
    """Vn of a coupling beam, however many diagonal bars it has (18.10.7.4)."""
    return 0.83 * math.sqrt(fc_mpa) * web_mm * depth_mm


def confined_length(*, depth_mm: Figure, clear_mm: Figure) -> Figure:
    """lo (18.7.5.1, 18.4.3.3)."""
    return most_of(depth_mm, clear_mm / 6, 450.0)


def special_column_spacing(bar_mm: Figure, edition: Edition = SNI_2019) -> Figure:
    """Outside lo (18.7.5.5)."""
    return least_of(edition.hinging.hoop_bars * bar_mm, edition.hinging.hoop_mm)


def confined_spacing(
    *, least_side_mm: Figure, bar_mm: Figure, held_spacing_mm: Figure, edition: Edition = SNI_2019
) -> Figure:
    """Within lo (18.7.5.3)."""
    by_legs = least_of(edition.hinging.column_hinge_mm, most_of(100.0, 100 + (350 - held_spacing_mm) / 3))
    return least_of(least_side_mm / 4, special_column_spacing(bar_mm, edition), by_legs)


def intermediate_column_spacing(*, least_side_mm: Figure, bar_mm: Figure, hoop_mm: Figure) -> Figure:
    """Within lo (18.4.3.3)."""
    return least_of(8 * bar_mm, 24 * hoop_mm, least_side_mm / 2, 300.0)


def heavily_loaded(*, axial_n: Figure, gross_mm2: Figure, fc_mpa: Figure) -> Figure:
    """18.7.5.2f."""
    return (axial_n > 0.3 * gross_mm2 * fc_mpa) | (fc_mpa > 70)


def confinement_ratio(
    *,
    gross_mm2: Figure,
    core_mm2: Figure,
    fc_mpa: Figure,
    fyt_mpa: Figure,
    round_hoops: Figure,
    edition: Edition = SNI_2019,
) -> Figure:
    """Ash / (s bc), or rho s for round hoops: the first two equations of Table 18.7.5.4."""
    shell, least = where(round_hoops, 0.45, 0.3), where(round_hoops, 0.12, edition.hinging.least_confinement)
    return most_of(shell * (gross_mm2 / core_mm2 - 1), least) * fc_mpa / fyt_mpa


def heavy_confinement_ratio(
    *, axial_n: Figure, core_mm2: Figure, fc_mpa: Figure, fyt_mpa: Figure, held_bars: Figure, round_hoops: Figure
) -> Figure:
    """The third equation of Table 18.7.5.4."""
    kf = most_of(1.0, fc_mpa / 175 + 0.6)
    factor = where(round_hoops, 0.35, 0.2 * held_bars / most_of(held_bars - 2, 1))
    return factor * kf * axial_n / (fyt_mpa * core_mm2)


def joint_factor(*, confined_faces: Figure, opposite: Figure) -> Figure:
    """Table 18.8.4.1. `opposite`: two of the confined faces lie opposite each other."""
    return where(confined_faces == 4, 1.7, where(opposite, 1.2, 1.0))


def joint_width(
    *,
    column_width_mm: Figure,
    column_depth_mm: Figure,
    beam_width_mm: Figure,
    offset_mm: Figure,
    edition: Edition = SNI_2019,
) -> Figure:
    """18.8.4.3, for a beam whose axis lies `offset_mm` from the column's."""
    spread = beam_width_mm + edition.hinging.joint_spread * column_depth_mm
    narrower = least_of(spread, most_of(0.0, column_width_mm - 2 * offset_mm))
    return where(beam_width_mm >= column_width_mm, column_width_mm, narrower)


def joint_shear(*, bar_force_n: Figure, beam_moments_nmm: Figure, height_mm: Figure) -> Figure:
    """The bars' pull at 1.25 fy (18.8.2.1), less the shear of the column above; with none, the height is infinite."""
    return bar_force_n - beam_moments_nmm / height_mm


def joint_strength(*, factor: Figure, fc_mpa: Figure, area_mm2: Figure) -> Figure:
    """Vn (18.8.4.1)."""
    return factor * fc_mpa**0.5 * area_mm2
