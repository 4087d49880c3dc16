"""The mass of the bars in spans of beam and in lifts of column."""

from functools import cache

import numpy as np

from kokoh.arrays import Bools, Floats
from kokoh.codes.sni2847 import development
from kokoh.design.concrete.basis import Grades, Make
from kokoh.design.concrete.profile import Profile
from kokoh.design.tables import Alike, together
from kokoh.project.notation import STEEL_KG_MM3, Bars, Ties, bar_area_mm2

_STOCK_MM = 12_000


def _lap_mm(bars: Bars, grades: Grades) -> float:
    return development.lap_length(bar_mm=bars.diameter_mm, fy_mpa=grades.fy(bars), fc_mpa=grades.fc_mpa)


def beam_bars_kg(zones: Alike[Bars], length_mm: Floats, hooked: Bools, grades: Alike[Grades]) -> Floats:
    """Of one face: its three zones over a quarter, a half and a quarter, a lap in each stock length, and end hooks."""
    area, size = zones.pairs(lambda bars: (bars.area_mm2, bars.diameter_mm))
    lapped = area * (1 + together(_lap_mm, zones, grades).each(float) / _STOCK_MM)
    hooks = (hooked * development.hook_tail(size[::2]) * area[::2]).sum(axis=0)
    return STEEL_KG_MM3 * ((lapped * [[0.25], [0.5], [0.25]]).sum(axis=0) * length_mm + hooks)


def column_bars_kg(bars: Alike[Bars], length_mm: Floats, grades: Alike[Grades]) -> Floats:
    """With one lap."""
    lap_mm = together(_lap_mm, bars, grades).each(float)
    return STEEL_KG_MM3 * bars.each(lambda each: each.area_mm2) * (length_mm + lap_mm)


def ties_kg(zones: Alike[Ties], length_mm: Floats, ends_mm: Floats, makes: Alike[Make]) -> Floats:
    """`ends_mm` is the part of the length that has the ties of the ends. Each hoop and crosstie has two hooks."""

    @cache
    def hoop_mm(profile: Profile, cover_mm: float) -> float:
        return float(profile.outline.buffer(-cover_mm, join_style="mitre").length or profile.outline.length)

    def one_set_mm3(ties: Ties, make: Make) -> float:
        profile, cover_mm = make.profile, make.grades.cover_mm
        width, depth = (max(size - 2 * cover_mm, 0.0) for size in profile.depths_mm)
        wide, deep = (legs - 2 for legs in ties.legs)
        hooks = 2 * (1 + wide + deep) * development.tie_hook_tail(ties.diameter_mm)
        return bar_area_mm2(ties.diameter_mm) * (hoop_mm(profile, cover_mm) + wide * depth + deep * width + hooks)

    ends_mm = np.minimum(ends_mm, length_mm)
    sets = np.ceil(np.array([ends_mm, length_mm - ends_mm]) / zones.each(lambda ties: ties.spacing_mm) - 1e-9)
    return STEEL_KG_MM3 * (together(one_set_mm3, zones, makes).each(float) * sets).sum(axis=0)
