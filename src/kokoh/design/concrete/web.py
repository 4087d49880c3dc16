"""A beam's section with bars in layers, and its strength."""

import math
from functools import lru_cache
from itertools import combinations, pairwise
from typing import NamedTuple

from kokoh.codes.sni2847 import flexure, frames
from kokoh.codes.sni2847.figures import Figure, least_of, most_of, whole
from kokoh.codes.sni2847.shear import Tube
from kokoh.design.concrete.basis import Grades
from kokoh.design.concrete.bending import Layer, Strip, bending_strength, cracked_inertia, gross_inertia
from kokoh.project.notation import Bars, bar_area_mm2

_MOST_LAYERS = 3
_STEEL_DEPTH = 0.35  # of the section's: further layers lie within it
_SLAB_BAR_MM = 10


class Web(NamedTuple):
    """In a table each figure is a column, and only the methods that take no bars can be used."""

    width_mm: Figure
    depth_mm: Figure
    flange_mm: Figure  # thickness
    overhang_mm: Figure  # on both sides together
    grades: Grades
    tie_mm: Figure

    @property
    def inset_mm(self) -> Figure:
        """From a face to the bars."""
        return self.grades.cover_mm + self.tie_mm

    @property
    def tube(self) -> Tube:
        inset = least_of(self.grades.cover_mm + self.tie_mm / 2, 0.4 * least_of(self.width_mm, self.depth_mm))
        return Tube(self.width_mm, self.depth_mm, inset, self.grades.fc_mpa)

    def width_for(self, number: int, size_mm: float) -> Figure:
        """The width that holds so many bars side by side."""
        return 2 * self.inset_mm + number * size_mm + (number - 1) * flexure.beam_bar_gap(size_mm)

    def per_layer(self, size_mm: float) -> Figure:
        gap = flexure.beam_bar_gap(size_mm)
        return most_of(2, whole((self.width_mm - 2 * self.inset_mm + gap) / (size_mm + gap) + 1e-9))

    def most_layers(self, size_mm: float) -> int:
        room = _STEEL_DEPTH * self.depth_mm - self.inset_mm - size_mm / 2
        return min(_MOST_LAYERS, 1 + max(0, int(room / (size_mm + flexure.LAYER_GAP_MM))))

    def layers(self, bars: Bars) -> list[tuple[float, int, float]]:
        """The distance of each layer from its own face, its number of bars and their size. A drawn bar is a layer."""
        if bars.placed:
            return [(bar.up_mm, 1, bar.diameter_mm) for bar in bars.placed]
        size = bars.diameter_mm
        full = max(self.per_layer(size), math.ceil(bars.number / self.most_layers(size)))
        first = min(self.inset_mm + size / 2, self.depth_mm / 2)
        return [
            (first + index * (size + flexure.LAYER_GAP_MM), min(full, bars.number - placed), size)
            for index, placed in enumerate(range(0, bars.number, full))
        ]

    def d_mm(self, bars: Bars) -> float:
        moment = sum(offset * number * bar_area_mm2(size) for offset, number, size in self.layers(bars))
        return self.depth_mm - moment / bars.area_mm2

    def outer_layer(self, bars: Bars) -> tuple[int, float, float]:
        """Its number of bars, their widest spacing, and the width that would give all the bars their clear gaps."""
        size = bars.diameter_mm
        if not bars.placed:
            number = self.layers(bars)[0][1]
            return number, (self.width_mm - 2 * self.inset_mm - size) / (number - 1), self.width_for(number, size)
        outer = sorted(bar.across_mm for bar in bars.placed if bar.up_mm < bars.placed[0].up_mm + bars.thickest_mm)
        gap = min((one.gap_mm(other) for one, other in combinations(bars.placed, 2)), default=self.width_mm)
        lacking = (flexure.beam_bar_gap(bars.thickest_mm) - round(gap)) * max(1, len(outer) - 1)
        spacing = max((b - a for a, b in pairwise(outer)), default=self.width_mm)
        return len(outer), spacing, max(0.0, self.width_mm + lacking)

    @property
    def bare(self) -> "Web":
        """Without its flange, which plays no part in hogging."""
        return Web(self.width_mm, self.depth_mm, 0.0, 0.0, self.grades, self.tie_mm)

    def strips(self, sagging: bool) -> list[Strip]:
        return [Strip(self.width_mm, self.depth_mm), Strip(self.overhang_mm * sagging, self.flange_mm)]


class Strength(NamedTuple):
    """Of the bars of one face in tension, with what the rules ask of them. In a table each is (2 faces, rows)."""

    nominal_knm: Figure
    phi: Figure
    design_knm: Figure
    neutral_mm: Figure
    strain: Figure
    least_strain: Figure
    d_mm: Figure
    outer_bars: Figure  # in the layer nearest the face
    width_needed_mm: Figure
    area_mm2: Figure
    least_area_mm2: Figure
    spacing_mm: Figure  # of the outer bars
    most_spacing_mm: Figure
    fy_mpa: Figure
    thinnest_mm: Figure
    drawn_number: Figure


@lru_cache(maxsize=1 << 14)
def _layers(web: Web, bars: Bars, far: bool, stress: float) -> tuple[Layer, ...]:
    fy_mpa = stress * web.grades.fy(bars)
    return tuple(
        Layer(web.depth_mm - offset if far else offset, number * bar_area_mm2(size), fy_mpa, size)
        for offset, number, size in web.layers(bars)
    )


def _steel(web: Web, tension: Bars, compression: Bars, stress: float = 1.0) -> tuple[Layer, ...]:
    return _layers(web, tension, True, stress) + _layers(web, compression, False, stress)


@lru_cache(maxsize=1 << 14)
def _placing(web: Web, bars: Bars) -> Strength:
    """All that does not depend on the other face, with zeros for the rest."""
    grades, size, d_mm = web.grades, bars.diameter_mm, web.d_mm(bars)
    fy_mpa, (outer_bars, spacing, width_needed) = grades.fy(bars), web.outer_layer(bars)
    against_cracks = flexure.crack_control_spacing(fy_mpa=fy_mpa, clear_cover_mm=web.inset_mm)
    return Strength(
        nominal_knm=0.0,
        phi=0.0,
        design_knm=0.0,
        neutral_mm=0.0,
        strain=0.0,
        least_strain=flexure.least_strain(grades.edition, fy_mpa),
        d_mm=d_mm,
        outer_bars=outer_bars,
        width_needed_mm=width_needed,
        area_mm2=bars.area_mm2,
        least_area_mm2=flexure.least_beam_steel(
            fc_mpa=grades.fc_mpa, fy_mpa=fy_mpa, web_mm=web.width_mm, d_mm=d_mm, edition=grades.edition
        ),
        spacing_mm=spacing,
        # Under very thick cover the formula asks for bars closer than they can be placed.
        most_spacing_mm=max(against_cracks, 2 * (size + flexure.beam_bar_gap(size))),
        fy_mpa=fy_mpa,
        thinnest_mm=bars.thinnest_mm,
        drawn_number=bars.drawn_number,
    )


@lru_cache(maxsize=1 << 16)
def strength(web: Web, tension: Bars, compression: Bars, sagging: bool) -> Strength:
    grades, placing = web.grades, _placing(web, tension)
    steel = _steel(web, tension, compression)
    moment, neutral, strain = bending_strength(web.strips(sagging), steel, grades.fc_mpa, grades.edition)
    phi = float(flexure.phi_by_strain(grades.edition, strain, placing.fy_mpa))
    return Strength(moment, phi, phi * moment, neutral, strain, *placing[5:])


@lru_cache(maxsize=1 << 14)
def probable_moment(web: Web, tension: Bars, compression: Bars, sagging: bool) -> float:
    """Mpr, in kNm."""
    if web.grades.edition.hinging.scales_nominal:
        return frames.PROBABLE_STRESS * strength(web, tension, compression, sagging).nominal_knm
    steel = _steel(web, tension, compression, frames.PROBABLE_STRESS)
    return bending_strength(web.strips(sagging), steel, web.grades.fc_mpa).moment_knm


@lru_cache(maxsize=1 << 14)
def hogging_with_slab(web: Web, top: Bars, bottom: Bars, slab_steel_mm2: float) -> float:
    """Mn in kNm, with the slab's bars at the middle of the flange."""
    slab = Layer(web.depth_mm - web.flange_mm / 2, slab_steel_mm2, web.grades.fy_mpa, _SLAB_BAR_MM)
    return bending_strength(
        web.strips(False), [*_steel(web, top, bottom), slab], web.grades.fc_mpa, web.grades.edition
    ).moment_knm


@lru_cache(maxsize=1 << 14)
def inertias(web: Web, tension: Bars, compression: Bars, sagging: bool) -> tuple[float, float, float]:
    """Gross and cracked inertia in mm4, and the cracking moment in Nmm."""
    strips, fc_mpa = web.strips(sagging), web.grades.fc_mpa
    gross, centroid = gross_inertia(strips)
    modular = flexure.STEEL_MODULUS_MPA / flexure.concrete_modulus(fc_mpa)
    cracked = cracked_inertia(strips, _steel(web, tension, compression), modular)
    return gross, cracked, flexure.rupture_modulus(fc_mpa) * gross / (web.depth_mm - centroid)
