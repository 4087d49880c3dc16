"""Wall that spans an opening: as a level segment of wall, as a beam of a special frame, or with diagonal bars."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from kokoh.arrays import Floats
from kokoh.building.model import Building
from kokoh.checks import Check
from kokoh.codes.sni2847 import flexure, frames, shear, walls
from kokoh.design.concrete.basis import BAR_SIZES_MM, TIE_SIZES_MM, Basis
from kokoh.design.concrete.rules import fails, material_checks, worst_ratio
from kokoh.design.concrete.shear import LEAST_SPACING_MM, Action, round_spacing, shear_on
from kokoh.design.concrete.surface import Reinforced
from kokoh.design.concrete.walls.additions import with_additions
from kokoh.design.concrete.walls.bars import curtains_of, mats_on_offer, probable, rectangle, yield_stress
from kokoh.design.concrete.walls.diagonal import Coupling, design_diagonals, missing_diagonals
from kokoh.design.concrete.walls.hoops import steel_kg
from kokoh.design.concrete.walls.interaction import Interactions, worst_of
from kokoh.design.concrete.walls.shear import WebShear, least_ratio, mat_checks
from kokoh.design.concrete.walls.strength import bending_check, section_inputs, thicken
from kokoh.design.concrete.walls.subject import AXIAL, MOMENT, SHEAR, Make, Range, combine, holds_a_floor, make_of
from kokoh.design.concrete.web import Web
from kokoh.design.outcome import ElementDesign
from kokoh.project.notation import Bars, Mat, Ties, bar_area_mm2
from kokoh.structure import Spandrel

_CUTS = ("first end", "middle", "second end")
_DEEP_SPAN_DEPTHS = 2
_LEAST_BEAM_MM = 300  # a shallower strip of wall is too slight to couple anything


@dataclass(frozen=True, eq=False, kw_only=True)
class _Span:
    spandrel: Spandrel
    make: Make
    names: tuple[str, ...]
    forces: Range  # (combinations, cuts, 3)
    gravity_shear_kn: float  # under the gravity load that acts with the earthquake
    curves: Interactions

    @cached_property
    def web(self) -> Web:
        return Web(self.make.thickness_mm, round(1e3 * self.spandrel.depth_m), 0, 0, self.make.grades, TIE_SIZES_MM[0])

    @cached_property
    def place(self) -> str:
        x, y, z = self.spandrel.points[[0, -1]].mean(axis=0).tolist()
        return f"spandrel at ({x:.2f}, {y:.2f}, {z:.2f})"

    @cached_property
    def coupling(self) -> Coupling:
        shears = self.forces.at(slice(None), SHEAR).size.max(axis=1)
        action, clear_mm = Action(float(shears.max()), self.names[shears.argmax()]), round(1e3 * self.spandrel.span_m)
        return Coupling(self.make.check, "wall", self.web.width_mm, self.web.depth_mm, clear_mm, action, self.place)

    @cached_property
    def side(self) -> Mat:
        return self.make.given.horizontal or mats_on_offer(self.make)[0]

    def section(self, top: Bars, bottom: Bars) -> Reinforced:
        return _section(self.make, self.web, top, bottom, self.side)

    def flexure(self, top: Bars, bottom: Bars) -> Check:
        section = self.section(top, bottom)
        axial, moments = self.forces.at(slice(None), AXIAL), self.forces.at(slice(None), slice(MOMENT, None))
        cuts = worst_of([self.curves.in_plane(section)] * len(_CUTS), axial, moments)
        worst, cut = max((worst, cut) for cut, worst in enumerate(cuts))
        inputs = {"h_mm": self.web.depth_mm, **section_inputs(section)}
        place, name = f"{_CUTS[cut]} of the {self.place}", self.names[worst.combination]
        return bending_check(self.make, "wall.spandrel-flexure", worst, inputs, place, name)


@lru_cache(maxsize=1024)
def _section(make: Make, web: Web, top: Bars, bottom: Bars, side: Mat) -> Reinforced:
    """With the wall's horizontal bars between the two. z points up."""
    groups = []
    for bars, sign in ((top, 1), (bottom, -1)):
        groups += [(0, sign * (web.depth_mm / 2 - at), n * bar_area_mm2(size)) for at, n, size in web.layers(bars)]
    reach = max(web.depth_mm / 2 - web.inset_mm, 1.0)
    places = np.linspace(-reach, reach, math.ceil(2 * reach / side.spacing_mm) + 1)[1:-1]
    bars_mm = np.concatenate([groups, curtains_of(make, places, side.diameter_mm)])
    return rectangle(make, web.depth_mm, bars_mm, yield_stress(make, top, bottom, side))


def design_spandrel(
    building: Building, basis: Basis, spandrel: Spandrel, forces: Floats, curves: Interactions
) -> ElementDesign:
    """`forces` are (cases, cuts, 3)."""
    foot_m, combiner = spandrel.points[0, 2] - spandrel.depth_m / 2, basis.combiner
    lateral = holds_a_floor(basis, min(foot_m, spandrel.points[0, 2] - 1), math.inf)
    gravity = combiner.gravity_factors[combiner.seismic] @ forces[: combiner.gravity_factors.shape[1], :, SHEAR]
    span = _Span(
        spandrel=spandrel,
        make=make_of(building, basis, spandrel.elements, spandrel.thickness_m, spandrel.direction, lateral=lateral),
        names=combiner.names,
        forces=combine(combiner, forces),
        gravity_shear_kn=float(np.abs(gravity).max(initial=0.0)),
        curves=curves,
    )
    design = with_additions(_design(span), span.make, span.place)
    return replace(design, checks=(*design.checks, *material_checks(span.make.check, "wall")))


def _design(span: _Span) -> ElementDesign:
    make, given, beam = span.make, span.make.given, span.coupling
    couples = make.special and span.spandrel.couples and beam.depth_mm >= _LEAST_BEAM_MM
    straight_given = bool(given.top or given.bottom) and not given.diagonal
    if couples and (beam.needs_diagonals or (given.diagonal and beam.may_have_diagonals)):
        return ElementDesign((missing_diagonals(beam),)) if straight_given else _diagonally(span)
    hinges = couples and beam.clear_mm >= _DEEP_SPAN_DEPTHS * beam.depth_mm
    if not hinges and (bare := _with_mats_alone(span)):
        return bare
    top, bottom = _choose_bars(span, hinges=hinges)
    checks, stirrups = _as_frame_beam(span, top, bottom) if hinges else _as_segment(span)
    schedule = {"SpandrelTop": str(top), "SpandrelBottom": str(bottom), **stirrups}
    straight = ElementDesign(
        (span.flexure(top, bottom), *_fit_checks(span, top, bottom), *checks),
        schedule,
        steel_kg=steel_kg(top.area_mm2 + bottom.area_mm2, beam.clear_mm),
    )
    if couples and beam.may_have_diagonals and not straight_given and fails(straight.checks):
        return min(straight, _diagonally(span), key=lambda design: worst_ratio(design.checks))
    return straight


def _with_mats_alone(span: _Span) -> ElementDesign | None:
    """If the given mats are enough, with a horizontal bar of each curtain along the top and the bottom."""
    given = span.make.given
    if not (given.vertical and given.horizontal) or given.top or given.bottom:
        return None
    edge = Bars(span.make.curtains, given.horizontal.diameter_mm, plain=given.horizontal.plain)
    bending, (checks, schedule) = span.flexure(edge, edge), _as_segment(span)
    return None if fails([bending]) else ElementDesign((bending, *checks), schedule)


def _diagonally(span: _Span) -> ElementDesign:
    return design_diagonals(span.coupling, span.make.given.diagonal, None)


def _choose_bars(span: _Span, *, hinges: bool) -> tuple[Bars, Bars]:
    """The same at the top and the bottom, from end to end."""
    web, given = span.web, span.make.given
    sizes = [size for size in BAR_SIZES_MM[:5] if web.width_for(2, size) <= web.width_mm] or [BAR_SIZES_MM[0]]
    most = web.per_layer(sizes[-1]) * web.most_layers(sizes[-1])
    ladder = [Bars(2, size) for size in sizes] + [Bars(number, sizes[-1]) for number in range(3, most + 1)]
    if hinges:
        ladder = [bars for bars in ladder if bars.area_mm2 <= _steel_limits(web, bars)[1]] or ladder[:1]
        ladder = [bars for bars in ladder if bars.area_mm2 >= _steel_limits(web, bars)[0]] or ladder[-1:]

    def enough(bars: Bars) -> bool:
        return not fails([span.flexure(given.top or bars, given.bottom or bars)])

    chosen = ladder[0] if enough(ladder[0]) else ladder[bisect_left(ladder, True, 0, len(ladder) - 1, key=enough)]
    return given.top or chosen, given.bottom or chosen


def _steel_limits(web: Web, bars: Bars) -> tuple[float, float]:
    grades, d_mm = web.grades, web.d_mm(bars)
    least = flexure.least_beam_steel(fc_mpa=grades.fc_mpa, fy_mpa=grades.fy(bars), web_mm=web.width_mm, d_mm=d_mm)
    return least, frames.MOST_BEAM_STEEL_RATIO * web.width_mm * d_mm


def _fit_checks(span: _Span, *faces: Bars) -> Iterator[Check]:
    web = span.web
    if span.make.curtains == 2:
        needed = max(web.width_for(web.layers(bars)[0][1], bars.diameter_mm) for bars in faces)
        advice, formula = f"Thicken the wall to {needed:.0f} mm, or use fewer bars.", "clear gap >= max(25 mm, db)"
        yield span.make.check("wall.bar-fit", needed, web.width_mm, formula, advice, location=span.place)


def _as_segment(span: _Span) -> tuple[list[Check], dict[str, str]]:
    """The wall's upright bars carry the shear. Nothing is known to yield first, so a special wall's phi is 0.6."""
    make, beam = span.make, span.coupling
    tension = max(0.0, -1e3 * float(span.forces.at(slice(None), AXIAL).least.min())) / (beam.width_mm * beam.depth_mm)
    aspect = beam.clear_mm / beam.depth_mm
    web = WebShear(make, beam.depth_mm, aspect, *beam.action[:2], span.place, math.inf, tension)
    widest = walls.bar_spacing(make.thickness_mm)
    if beam.action.shear_kn > web.concrete_kn:
        widest = min(widest, max(100.0, walls.SHEAR_DEPTH * beam.depth_mm / 2))
    mat = make.given.vertical or web.choose(widest)
    checks = mat_checks(make, "vertical", mat, least_ratio(web, mat, vertical=True), widest, span.place)
    return [web.check("wall.spandrel-shear", mat), *checks], {"SpandrelVertical": str(mat)}


def _as_frame_beam(span: _Span, top: Bars, bottom: Bars) -> tuple[list[Check], dict[str, str]]:
    """Hoops over the whole span carry the shear of two hinges, with no help from the concrete."""
    make, web, beam, grades = span.make, span.web, span.coupling, span.make.grades
    curves = span.curves.in_plane(probable(span.section(top, bottom)))
    pushed = np.array(max(0.0, span.forces.at(slice(None), AXIAL).mean.max()))
    moments = float(curves.moment_at(0, pushed) + curves.moment_at(1, pushed))
    sway = frames.sway_shear(end_moments_nmm=1e6 * moments, clear_mm=beam.clear_mm) / 1e3
    action = max(beam.action, Action(sway + span.gravity_shear_kn, "both ends hinged, with the gravity load"))
    d_mm = min(web.d_mm(top), web.d_mm(bottom))
    hinge = shear_on(action, grades, fyt_mpa=grades.fyt_mpa, web_mm=web.width_mm, d_mm=d_mm, cracked=True)
    limit = frames.special_hinge_spacing(d_mm=d_mm, bar_mm=min(top.diameter_mm, bottom.diameter_mm))
    legs = max(2, max(web.layers(bars)[0][1] for bars in (top, bottom)) // 2 + 1)
    per_mm = max(hinge.needed_per_mm, hinge.least_per_mm)
    options = [
        Ties((legs, 2), size, round_spacing(min(limit, legs * bar_area_mm2(size) / per_mm))) for size in TIE_SIZES_MM
    ]
    ties = next((each for each in options if each.spacing_mm >= min(75, round_spacing(limit))), options[-1])
    ties = ties._replace(spacing_mm=max(ties.spacing_mm, LEAST_SPACING_MM))
    inputs = {"sum of Mpr_kNm": moments, "ln_mm": beam.clear_mm, "Vg_kN": span.gravity_shear_kn, "d_mm": d_mm}
    checks = [
        make.check(
            "wall.coupling-shear",
            action.shear_kn,
            hinge.strength_kn(legs * ties.leg_per_mm),
            "Ve = sum of Mpr / ln + Vg <= phi Av fyt d / s <= phi 0.66 sqrt(fc) bw d",
            lambda ratio: f"{thicken(make, ratio)}, or make the spandrel shallower.",
            inputs={**inputs, "hoops": str(ties), "fyt_MPa": min(grades.fyt_mpa, shear.MOST_FYT_MPA)},
            location=span.place,
            combination=action.combination,
        ),
        make.check(
            "wall.hoop-spacing", ties.spacing_mm, limit, "s <= d / 4, 6 db, 150 mm", "Deepen it.", location=span.place
        ),
    ]
    for bars in (top, bottom):
        least, most = _steel_limits(web, bars)
        pair = max((least, bars.area_mm2), (bars.area_mm2, most), key=lambda pair: pair[0] / pair[1])
        formula, advice = "max(0.25 sqrt(fc), 1.4) bw d / fy <= As <= 0.025 bw d", "Keep the bars within these limits."
        checks.append(make.check("wall.coupling-steel", *pair, formula, advice, location=span.place))
    return checks, {"SpandrelHoops": str(ties)}
