"""The top and bottom bars of spans: the fewest of one size that meet the rules, and their checks."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from kokoh.arrays import Bools, Floats, Ints
from kokoh.codes.sni2847 import flexure, frames
from kokoh.codes.sni2847.figures import Figure
from kokoh.design.concrete.beam_demands import LOCATIONS
from kokoh.design.concrete.beam_sections import Sections
from kokoh.design.concrete.comparisons import Comparison
from kokoh.design.concrete.profile import Profile
from kokoh.design.concrete.rules import enlarge
from kokoh.design.concrete.span_table import Piece
from kokoh.design.concrete.spans import Kind
from kokoh.design.concrete.web import Strength, Web, strength
from kokoh.design.tables import Alike, either, take, together
from kokoh.project.notation import Bars, bar_area_mm2
from kokoh.response import Detailing

TOP, BOTTOM = 0, 1
FACES = ("top", "bottom")
_SIDES = np.array([[TOP], [BOTTOM]])
_WHERE = tuple(f"{location}, {face}" for location in LOCATIONS for face in FACES)
_SHARES = {
    Detailing.SPECIAL: frames.SPECIAL_STRENGTH_SHARES,
    Detailing.INTERMEDIATE: frames.INTERMEDIATE_STRENGTH_SHARES,
}
_PRACTICAL_STEEL_RATIO = 0.04
_NO_MOMENT_KNM = 0.01
_NO_AREA_MM2 = 1e-9
_UNKNOWN = -1


class Steel(NamedTuple):
    """A section with its bars. Pairs hold the top's, then the bottom's."""

    web: Web
    bars: tuple[Bars, Bars]
    most: tuple[int, int]  # the number to which each face may grow: none, if its bars are given


class Catalogue:
    """Numbers the steels as they are met, and works out the strength of each once."""

    def __init__(self) -> None:
        self.steels: list[Steel] = []
        self._numbers: dict[Steel, int] = {}
        self._strengths = np.empty((len(Strength._fields), 2, 0))
        self._room = np.empty((2, 0), bool)
        self._next = np.empty((2, 0), int)

    def numbers(self, steels: Alike[Steel]) -> Ints:
        new = [steel for steel in dict.fromkeys(steels.values) if steel not in self._numbers]
        if new:
            self._numbers |= {steel: number for number, steel in enumerate(new, len(self.steels))}
            self.steels += new
            strengths = [(strength(web.bare, *bars, False), strength(web, *bars[::-1], True)) for web, bars, _ in new]
            room = [(top.number < most[TOP], bottom.number < most[BOTTOM]) for _, (top, bottom), most in new]
            self._strengths = np.dstack([self._strengths, np.array(strengths).T])
            self._room = np.hstack([self._room, np.array(room).T])
            self._next = np.hstack([self._next, np.full((2, len(new)), _UNKNOWN)])
        return steels.each(self._numbers.__getitem__, int)

    def strengths(self, numbers: Ints) -> Strength:
        return Strength(*self._strengths.take(numbers, axis=-1))

    def room(self, numbers: Ints) -> Bools:
        """(2, n) whether each face can take another bar."""
        return self._room.take(numbers, axis=-1)

    def with_another_bar(self, numbers: Ints, faces: Ints) -> Ints:
        unknown = self._next[faces, numbers] == _UNKNOWN
        if unknown.any():
            steps = faces[unknown], numbers[unknown]
            added = self.numbers(together(self._added, *steps))
            self._next[steps] = added
        return self._next[faces, numbers]

    def _added(self, face: int, number: int) -> Steel:
        web, (top, bottom), most = self.steels[number]
        if face == TOP:
            return Steel(web, (Bars(top.number + 1, top.diameter_mm), bottom), most)
        return Steel(web, (top, Bars(bottom.number + 1, bottom.diameter_mm)), most)


class _Asked(NamedTuple):
    """Of each face of each zone: (2, rows)."""

    moments_knm: Floats
    pulled: Bools  # it is in tension, or must be ready to be
    ductile: Bools
    flange_factor: Floats  # on its least steel
    # The least that it must have because of the bars elsewhere in the span.
    floor_knm: Figure = 0.0  # nominal
    floor_mm2: Figure = 0.0

    def least_steel_mm2(self, own: Strength) -> Floats:
        enough = 4 / 3 * own.area_mm2 * self.moments_knm / own.design_knm
        return np.where(self.ductile, own.least_area_mm2, np.minimum(own.least_area_mm2 * self.flange_factor, enough))

    def below_floor(self, own: Strength) -> Bools:
        return (own.nominal_knm < self.floor_knm) | (own.area_mm2 < self.floor_mm2 - _NO_AREA_MM2)


def fewest_bars(web: Web, moment_knm: Floats, size_mm: Figure) -> Ints:
    """A lower bound, from a lever arm of nearly the whole depth."""
    force = web.grades.edition.phi_tension * bar_area_mm2(size_mm) * web.grades.fy_mpa
    return np.maximum(2, (moment_knm * 1e6 / (force * np.maximum(web.depth_mm - web.inset_mm, 1))).astype(int))


def choose_bars(sections: Sections, catalogue: Catalogue) -> Ints:
    """The number in the catalogue of each row's steel."""
    zone = sections.zone
    given = together(_given_bars, zone.like, zone.location.index).interned()
    bare = together(_bare, sections.webs, given, sections.size_mm, sections.span.ductile)
    most = bare.pairs(lambda steel: steel.most, int)
    fewest = np.minimum(fewest_bars(sections.web, sections.moments_knm, sections.size_mm), most)
    return settle(sections, catalogue.numbers(together(_with_so_many, bare, *fewest)), catalogue)


def _given_bars(piece: Piece, place: int) -> tuple[Bars | None, ...]:
    return tuple(zones[place] if zones else None for zones in (piece.make.top, piece.make.bottom))


def _bare(web: Web, given: tuple[Bars | None, Bars | None], size_mm: int, ductile: bool) -> Steel:
    ratio = frames.most_beam_steel_ratio(web.grades.edition, web.grades.fy_mpa) if ductile else _PRACTICAL_STEEL_RATIO
    (top, bottom), two, most = given, Bars(2, size_mm), _most_that_fit(web, size_mm, ratio)
    return Steel(web, (top or two, bottom or two), (0 if top else most, 0 if bottom else most))


def _with_so_many(steel: Steel, at_top: int, at_bottom: int) -> Steel:
    web, (top, bottom), most = steel
    top = Bars(at_top, top.diameter_mm) if at_top else top
    return Steel(web, (top, Bars(at_bottom, bottom.diameter_mm) if at_bottom else bottom), most)


@lru_cache(maxsize=1 << 12)
def _most_that_fit(web: Web, size_mm: float, steel_ratio: float) -> int:
    for number in range(web.per_layer(size_mm) * web.most_layers(size_mm), 2, -1):
        bars = Bars(number, size_mm)
        if bars.area_mm2 <= steel_ratio * web.width_mm * web.d_mm(bars):
            return number
    return 2


def settle(sections: Sections, steels: Ints, catalogue: Catalogue) -> Ints:
    """Adds bars until no zone wants more. One zone's bars set the least that the others must have."""
    asked = _asked(sections)
    steels = _mend(asked, steels, np.arange(len(steels)), catalogue)
    while True:
        own = catalogue.strengths(steels)
        asked = _with_floors(asked, sections, own)
        mended = _mend(asked, steels, np.flatnonzero(asked.below_floor(own).any(axis=0)), catalogue)
        if (mended == steels).all():
            return steels
        steels = mended


def _asked(sections: Sections) -> _Asked:
    span, web, moments = sections.span, sections.web, sections.moments_knm
    factor = flexure.tension_flange_factor(web_mm=web.width_mm, overhang_mm=web.overhang_mm)
    factors = np.where(span.kind.among(Kind.CANTILEVER) & (_SIDES == TOP), factor, 1.0)
    return _Asked(moments, span.ductile | (moments > _NO_MOMENT_KNM), span.ductile, factors)


def _with_floors(asked: _Asked, sections: Sections, own: Strength) -> _Asked:
    span, zone, trials, pieces = sections.span, sections.zone, sections.trials, sections.pieces
    at_face, anywhere = span.detailing.pairs(lambda detailing: _SHARES.get(detailing, (0.0, 0.0)))
    least = anywhere * trials.most(zone.hinge * own.nominal_knm.max(axis=0))[trials.of]
    sagging = np.maximum(least, at_face * zone.hinge * own.nominal_knm[TOP])
    top, bottom = pieces.most(own.area_mm2).take(pieces.of, axis=1)
    areas = (
        span.perimeter * flexure.PERIMETER_TOP_STEEL_SHARE * top,
        flexure.bottom_steel_share(simple_support=zone.simply_supported) * bottom,
    )
    spanning = ~span.kind.among(Kind.CANTILEVER, Kind.ON_WALL)
    return asked._replace(floor_knm=spanning * np.array([least, sagging]), floor_mm2=spanning * np.array(areas))


def _mend(asked: _Asked, steels: Ints, rows: Ints, catalogue: Catalogue) -> Ints:
    """Gives each of the rows one bar after another, for as long as a face that has room wants one."""
    steels = steels.copy()
    while len(rows):
        numbers = steels[rows]
        wanted, faces = _most_wanted(take(asked, rows), catalogue.strengths(numbers), catalogue.room(numbers))
        rows = rows[wanted]
        steels[rows] = catalogue.with_another_bar(numbers[wanted], faces[wanted])
    return steels


def _most_wanted(asked: _Asked, own: Strength, room: Bools) -> tuple[Bools, Ints]:
    """Whether another bar would help, and the face in which it would help most."""
    weak = own.design_knm < asked.moments_knm
    unbalanced = (own.area_mm2[::-1] < own.area_mm2) & room[::-1]
    brittle = unbalanced & (own.strain < np.where(weak, flexure.TENSION_CONTROLLED_STRAIN, own.least_strain))
    least = np.maximum(own.least_area_mm2, asked.least_steel_mm2(own))
    sparse = (own.area_mm2 < least) | (own.spacing_mm > own.most_spacing_mm)
    short = room & (weak | asked.below_floor(own) | (sparse & asked.pulled))
    # A face is helped by a bar in the other if it is brittle, or if it is weak and can take no more itself.
    helped, in_other = brittle | short | (weak & unbalanced), brittle | ~short
    return helped[TOP] | helped[BOTTOM], np.where(helped[TOP], in_other[TOP], ~in_other[BOTTOM]).astype(int)


def bar_checks(sections: Sections, steels: Alike[Steel], own: Strength) -> Iterator[Comparison]:
    web, asked = sections.web, _with_floors(_asked(sections), sections, own)
    where = Alike(_WHERE, 2 * sections.zone.location.index + _SIDES)
    add_bars = either(_SIDES == TOP, "Add top bars.", "Add bottom bars.")
    yield _flexure(sections, steels, own, where)

    advice = "Add bars to the compressed face, or deepen the beam."
    yield Comparison("beam.ductility", own.least_strain, own.strain, "et >= 0.004", advice, location=where)
    yield Comparison(
        "beam.bar-fit",
        own.width_needed_mm,
        web.width_mm,
        "2 (cover + stirrup) + bars of one layer + clear gaps <= bw",
        lambda _, needed: f"Widen the beam to {math.ceil(needed)} mm, or give materials.cover_mm if the cover is less.",
        about=(own.width_needed_mm,),
        inputs={
            "bars in a layer": own.outer_bars.astype(int),
            "cover_mm": web.grades.cover_mm,
            "stirrup_mm": web.tie_mm,
        },
        location=where,
    )
    least, formula = asked.floor_knm, "Mn >= its share of the strength at the faces"
    yield Comparison("beam.continuity", least, own.nominal_knm, formula, add_bars, location=where, applies=least > 0)
    yield Comparison(
        "beam.integrity",
        asked.floor_mm2,
        own.area_mm2,
        "As >= 1/4 of the bottom bars, 1/3 at a simple support; and 1/6 of the top bars of a perimeter beam",
        either(
            _SIDES == TOP, "Run more top bars through the whole span.", "Run more bottom bars through the whole span."
        ),
        location=where,
        applies=asked.floor_mm2 > 0,
    )
    yield from _amount_checks(web, asked, own, where, add_bars)


def _amount_checks(
    web: Web, asked: _Asked, own: Strength, where: Alike[str], add_bars: Alike[str]
) -> Iterator[Comparison]:
    pulled, formula = asked.pulled & (own.drawn_number > 0), "As >= max(0.25 sqrt(fc), 1.4) bw d / fy"
    yield Comparison(
        "beam.least-steel",
        asked.least_steel_mm2(own),
        own.area_mm2,
        either(asked.ductile, formula, f"{formula}, or 4/3 of the As needed"),
        add_bars,
        inputs={"fc_MPa": web.grades.fc_mpa, "fy_MPa": own.fy_mpa, "bw_mm": web.width_mm, "d_mm": own.d_mm},
        location=where,
        applies=pulled,
    )
    formula, advice = "s <= min(380 (280 / fs) - 2.5 cc, 300 (280 / fs))", "Use more, thinner bars."
    yield Comparison(
        "beam.crack-control", own.spacing_mm, own.most_spacing_mm, formula, advice, location=where, applies=pulled
    )
    yield Comparison(
        "beam.most-steel",
        100 * own.area_mm2 / (web.width_mm * own.d_mm),
        100 * frames.most_beam_steel_ratio(web.grades.edition, own.fy_mpa),
        "As / (bw d) <= 2.5 %",
        "Use less steel in a larger beam.",
        inputs={"As_mm2": own.area_mm2, "bw_mm": web.width_mm, "d_mm": own.d_mm},
        location=where,
        applies=pulled & asked.ductile,
    )


def _flexure(sections: Sections, steels: Alike[Steel], own: Strength, where: Alike[str]) -> Comparison:
    web = sections.web

    def inputs() -> dict[str, Any]:
        bars = steels.split(lambda steel: steel.bars).map(str)
        return {
            "bw_mm": web.width_mm,
            "b_mm": web.width_mm + web.overhang_mm * _SIDES,
            "d_mm": own.d_mm,
            "fc_MPa": web.grades.fc_mpa,
            "fy_MPa": own.fy_mpa,
            "tension bars": bars,
            "compression bars": bars[::-1],
            "c_mm": own.neutral_mm,
            "Mn_kNm": own.nominal_knm,
            "phi": own.phi,
            "from torsion_kNm": sections.torsion.pull_knm,
        }

    return Comparison(
        "beam.flexure",
        sections.moments_knm,
        own.design_knm,
        "Mu <= phi Mn, by strain compatibility; Mu includes the pull of torsion, axial tension and sideways bending",
        _flexure_advice,
        about=(steels, _SIDES, sections.profiles),
        inputs=inputs,
        location=where,
        combination=sections.zone.moments_knm.combination,
    )


def _flexure_advice(ratio: float, steel: Steel, face: int, profile: Profile) -> str:
    if not steel.bars[face].drawn_number:
        return f"The model draws no {FACES[face]} bars. Draw them, or give `{FACES[face]}` in an override."
    if not steel.most[face]:
        return f"Give about {ratio:.2f} times the {FACES[face]} steel, or deepen the beam."
    return f"{enlarge(profile, 1, math.sqrt(ratio))}: no bars that fit are enough."
