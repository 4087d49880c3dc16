"""A steel beam that acts with its slab through headed studs (I3, I8)."""

import math

SPAN_SHARE = 1 / 8  # the slab that works on each side (I3.1a)
STRESS_BLOCK = 0.85  # of fc
LEAST_ACTION = 0.25  # of the steel's yield force: with fewer studs the slip is too great for a plastic strength
STUD_MM = 19
STUD_FU_MPA = 450.0


def stud_strength(*, fc_mpa: float, ec_mpa: float) -> float:
    """Qn in N (I8-1), of one stud to a rib in the weak position: Rg = 1, Rp = 0.6."""
    return math.pi * STUD_MM**2 / 4 * min(0.5 * math.sqrt(fc_mpa * ec_mpa), 0.6 * STUD_FU_MPA)


def plastic_moment(
    *,
    slab_n: float,
    lever_mm: float,
    fy_mpa: float,
    area_mm2: float,
    d_mm: float,
    bf_mm: float,
    tf_mm: float,
    tw_mm: float,
) -> float:
    """Mn in Nmm of an I with equal flanges (I3.2a), whose slab carries `slab_n` at `lever_mm` above the steel."""
    compressed_mm2 = (area_mm2 - slab_n / fy_mpa) / 2
    in_flange = min(compressed_mm2, bf_mm * tf_mm)
    in_web = compressed_mm2 - in_flange
    about_top_mm3 = in_flange**2 / (2 * bf_mm) + in_web * (tf_mm + in_web / (2 * tw_mm))
    return slab_n * lever_mm + fy_mpa * (area_mm2 * d_mm / 2 - 2 * about_top_mm3)


def lower_bound_inertia(
    *, slab_n: float, lever_mm: float, fy_mpa: float, area_mm2: float, d_mm: float, ix_mm4: float
) -> float:
    """The steel with only as much slab as balances the studs' force."""
    slab_mm2 = slab_n / fy_mpa
    return ix_mm4 + area_mm2 * slab_mm2 / (area_mm2 + slab_mm2) * (d_mm / 2 + lever_mm) ** 2
