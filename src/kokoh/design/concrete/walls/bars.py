"""The upright bars of a pier: the layouts on offer, and where their bars stand."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from kokoh.arrays import Floats
from kokoh.codes.sni2847 import columns, frames, walls
from kokoh.design.concrete.basis import BAR_SIZES_MM, TIE_SIZES_MM
from kokoh.design.concrete.surface import Reinforced
from kokoh.design.concrete.walls.subject import Leaf, Make
from kokoh.project.notation import Bars, Mat, bar_area_mm2

_MAT_SPACINGS_MM = (300, 250, 200, 150, 125, 100)
_MAT_SIZES_MM = (10, *BAR_SIZES_MM[:5])
_THICKNESS_BARS = 8  # a wall is at least this many bars thick
_END_SHARES = (0.12, 0.3)  # of the length: end bars grow thicker within the first, and then spread over the second
_RUNG = 1.2


class Steel(NamedTuple):
    vertical: Mat  # in each curtain
    ends: Bars | None  # at each end

    @property
    def kinds(self) -> list[Mat | Bars]:
        return [self.vertical, self.ends] if self.ends else [self.vertical]


def _thickest(make: Make) -> float:
    return max(BAR_SIZES_MM[0], make.thickness_mm / _THICKNESS_BARS)


@lru_cache(maxsize=256)
def mats_on_offer(make: Make, widest_mm: float = math.inf) -> tuple[Mat, ...]:
    """From the lightest that gives 0.25 %. Closer bars come before thicker ones."""
    limit = max(_MAT_SPACINGS_MM[-1], min(widest_mm, walls.bar_spacing(make.thickness_mm)))
    mats: list[Mat] = []
    for size in (size for size in _MAT_SIZES_MM if size <= _thickest(make)):
        for mat in (Mat(size, spacing) for spacing in _MAT_SPACINGS_MM if spacing <= limit):
            if make.ratio(mat) >= (1.05 * make.ratio(mats[-1]) if mats else walls.WEB_STEEL_RATIO):
                mats.append(mat)
    return tuple(mats) or (mat,)


def usual_pitch_mm(make: Make) -> float:
    """Of the end bars along the wall: close enough for a boundary element."""
    return min(150, max(75, 25 * int(2 / 3 * make.thickness_mm / 25 + 1e-9)))


def inset_mm(make: Make, bar_mm: float) -> float:
    """From a face to the middle of a bar, inside the horizontal bars or hoops."""
    return min(make.grades.cover_mm + TIE_SIZES_MM[-1] + bar_mm / 2, make.thickness_mm / 2)


def reach_mm(leaf: Leaf, bar_mm: float) -> tuple[float, float]:
    """The first and last place for a bar, from the web's middle. They keep clear of the bars of a cross wall."""
    half = leaf.web_mm / 2 - inset_mm(leaf.make, bar_mm)
    first, last = (max(half - crossed, leaf.web_mm / 8) for crossed in leaf.crossed_mm)
    return -first, last


@lru_cache(maxsize=2048)
def end_rows(leaf: Leaf, ends: Bars) -> tuple[int, float]:
    """How many rows the bars of one end make, and their pitch. The two ends may fill the web between them."""
    rows, (first, last) = math.ceil(ends.number / leaf.make.curtains), reach_mm(leaf, ends.diameter_mm)
    return rows, min(usual_pitch_mm(leaf.make), (last - first) / (2 * rows - 1))


@lru_cache(maxsize=1024)
def ends_on_offer(leaf: Leaf, zone_mm: float) -> tuple[Bars | None, ...]:
    """From the lightest, each reaching over `zone_mm`. None stands for the mat alone."""
    make, pitch = leaf.make, usual_pitch_mm(leaf.make)
    most_mm2 = frames.MOST_COLUMN_STEEL_RATIO * make.thickness_mm * pitch / make.curtains
    sizes = [size for size in BAR_SIZES_MM if size <= _thickest(make) and bar_area_mm2(size) <= most_mm2]
    # Thin bars need close hoops.
    sizes = (sizes[1:] if make.special else sizes) or [BAR_SIZES_MM[0]]
    first, last = reach_mm(leaf, sizes[-1])
    fewest = 4 // make.curtains
    room = int(((last - first) / (sizes[-1] + columns.column_bar_gap(sizes[-1])) + 1) / 2)
    if room < fewest:
        return (None,)
    filled = min(room, math.ceil(((last - first) / pitch + 1) / 2))
    least = max(fewest, min(filled, math.ceil(min(zone_mm, leaf.web_mm) / pitch + 1)))
    near, far = (max(least, min(filled, round(share * leaf.web_mm / pitch))) for share in _END_SHARES)
    steps = [(rows, size) for size in sizes for rows in range(least, near + 1)]
    options = [
        Bars(make.curtains * rows, size) for rows, size in steps + [(r, sizes[-1]) for r in range(near, far + 1)]
    ]
    ladder = options[:1]
    for bars in options:
        if bars.area_mm2 >= _RUNG * ladder[-1].area_mm2 or (bars is options[-1] and bars != ladder[-1]):
            ladder.append(bars)
    return tuple(ladder) if zone_mm else (None, *ladder)


@lru_cache(maxsize=2048)
def web_bars(leaf: Leaf, steel: Steel) -> Floats:
    """(n, 3) y, z and area, about the middle of the web."""
    mat, ends = steel
    first, last = reach_mm(leaf, (ends or mat).diameter_mm)
    groups = []
    if ends:
        rows, pitch = end_rows(leaf, ends)
        offsets = pitch * np.arange(rows)
        area = ends.area_mm2 / (rows * leaf.make.curtains)
        groups.append(curtains_of(leaf.make, np.r_[first + offsets, last - offsets], ends.diameter_mm, area))
        first, last = first + offsets[-1], last - offsets[-1]
    places = np.linspace(first, last, math.ceil((last - first) / mat.spacing_mm - 1e-6) + 1)
    groups.append(curtains_of(leaf.make, places[1:-1] if ends else places, mat.diameter_mm))
    return np.concatenate(groups)


def curtains_of(make: Make, places_mm: Floats, bar_mm: float, area_mm2: float | None = None) -> Floats:
    """(n, 3) a bar in each curtain at each place."""
    aside = make.thickness_mm / 2 - inset_mm(make, bar_mm)
    bars = np.empty((make.curtains, len(places_mm), 3))
    bars[..., 0] = np.array([-aside, aside] if make.curtains == 2 else [0.0])[:, None]
    bars[..., 1], bars[..., 2] = places_mm, area_mm2 or bar_area_mm2(bar_mm)
    return bars.reshape(-1, 3)


def yield_stress(make: Make, *steel: Mat | Bars | None) -> float:
    return min(make.grades.fy(each) for each in steel if each)


def rectangle(make: Make, length_mm: float, bars: Floats, fy_mpa: float) -> Reinforced:
    outline = shapely.box(-make.thickness_mm / 2, -length_mm / 2, make.thickness_mm / 2, length_mm / 2)
    return Reinforced(
        outline=outline, bars_mm=bars[:, :2], bar_area_mm2=bars[:, 2], fc_mpa=make.grades.fc_mpa, fy_mpa=fy_mpa
    )


@lru_cache(maxsize=256)
def probable(section: Reinforced) -> Reinforced:
    return replace(section, fy_mpa=frames.PROBABLE_STRESS * section.fy_mpa)
