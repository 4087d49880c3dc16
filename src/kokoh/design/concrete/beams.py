"""Designs one span of beam: tries sizes of bar and stirrup until one meets every rule."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from kokoh.checks import Check, Status
from kokoh.codes.sni2847 import flexure, frames, shear
from kokoh.design.concrete.anchorage import hook_text, lap_text, seat_of, suits, tie_hook_text
from kokoh.design.concrete.basis import BAR_SIZES_MM, TIE_SIZES_MM, Basis
from kokoh.design.concrete.beam_bars import (
    BOTTOM,
    TOP,
    Section,
    Steel,
    bar_checks,
    choose_bars,
    fewest_bars,
    is_hinge,
    settle,
    with_another_bar,
)
from kokoh.design.concrete.beam_demands import LAST, MIDDLE, Loading, Piece, Zone
from kokoh.design.concrete.beam_ties import choose_ties, is_deep, needs, tie_checks
from kokoh.design.concrete.cuts import beam_cut
from kokoh.design.concrete.deflection import critical_section, stiffness_check
from kokoh.design.concrete.mass import beam_bars_kg, ties_kg
from kokoh.design.concrete.rules import Checker, fails, material_checks, worst_ratio
from kokoh.design.concrete.shear import Action
from kokoh.design.concrete.spans import Kind, Seat, Span
from kokoh.design.concrete.torsion import torsion_on
from kokoh.design.concrete.walls.diagonal import Coupling, design_diagonals, missing_diagonals
from kokoh.design.concrete.web import Web
from kokoh.design.outcome import ElementDesign
from kokoh.project.notation import Bars, Ties, bar_area_mm2, read_bars, write_zones
from kokoh.response import Detailing

_THIN_TIE_MM = 8  # only where two bars fit no other way
_SIDE_BAR_SIZES_MM = (10, *BAR_SIZES_MM)
_SMALL_BEAM_MM = 400  # deeper beams start from the second size of bar
_HANDY_BAR_MM = 25
_OF_STIRRUPS = {"beam.shear", "beam.lateral-shear", "beam.torsion", "beam.least-stirrups"}


@dataclass(frozen=True, eq=False, kw_only=True)
class Beam:
    span: Span
    loading: Loading
    equilibrium_torsion: bool
    steels: Sequence[Steel]
    ties: Sequence[tuple[Ties, Ties]]  # of each piece: at the ends, and in the middle
    checks: Sequence[Sequence[Check]]  # of each piece: those that depend on the bars
    worst: float

    @property
    def wants_stirrups(self) -> bool:
        """Whether thicker stirrups might mend it."""
        return not fails(check for checks in self.checks for check in checks if check.id not in _OF_STIRRUPS)

    @property
    def end_steel_mm2(self) -> float:
        return sum(bars.area_mm2 for steel in (self.steels[0], self.steels[-1]) for bars in steel.bars)


def design_beam(span: Span, loading: Loading, basis: Basis, *, equilibrium_torsion: bool, lean: bool = False) -> Beam:
    """The handiest bars that pass or, if `lean`, those that load the joints least. If none pass, the nearest."""
    tried: list[Beam] = []
    for sizes in _bar_sizes(span, loading):
        for tie_mm in _tie_sizes(loading):
            sections = [
                _section(span, zone, loading.pieces[zone.piece], tie_mm, equilibrium_torsion) for zone in loading.zones
            ]
            for size_mm in sizes:
                tried.append(_attempt(span, loading, sections, size_mm, basis, equilibrium_torsion))
                if tried[-1].worst <= 1 and not lean:
                    return tried[-1]
            if sound := [beam for beam in tried if beam.worst <= 1]:
                return min(sound, key=lambda beam: beam.end_steel_mm2)
            sizes = [
                size for size, beam in zip(sizes, tried[len(tried) - len(sizes) :], strict=True) if beam.wants_stirrups
            ]
    return min(tried, key=lambda beam: round(beam.worst, 2))


def _bar_sizes(span: Span, loading: Loading) -> list[list[int]]:
    """Sizes in order of preference: first those that suit the joints, then the rest."""
    if all(piece.make.top and piece.make.bottom for piece in loading.pieces):
        return [[BAR_SIZES_MM[0]]]
    zone = max(loading.zones, key=lambda zone: max(zone.hogging_knm.value, zone.sagging_knm.value))
    moment = max(zone.hogging_knm.value, zone.sagging_knm.value)
    seats = tuple(seat for end in span.ends if (seat := seat_of(span, end)))
    special = span.detailing is Detailing.SPECIAL
    return _sizes_for(_web(loading.pieces[zone.piece], TIE_SIZES_MM[0]), 10 * round(moment / 10), seats, special)


@lru_cache(maxsize=1 << 12)
def _sizes_for(web: Web, moment_knm: float, seats: tuple[Seat, ...], special: bool) -> list[list[int]]:

    def awkwardness(size_mm: int) -> tuple[bool, bool, int]:
        layers = math.ceil((fewest_bars(web, 1.1 * moment_knm, size_mm) + 1) / web.per_layer(size_mm))
        unusual = size_mm > _HANDY_BAR_MM or (size_mm == BAR_SIZES_MM[0] and web.depth_mm > _SMALL_BEAM_MM)
        return layers > 2, unusual, layers

    sizes = sorted((size for size in BAR_SIZES_MM if web.width_for(2, size) <= web.width_mm), key=awkwardness)
    suited = [
        size for size in sizes if all(suits(seat, Bars(2, size), web.width_mm, special=special) for seat in seats)
    ]
    return [group for group in (suited, sorted(set(sizes) - set(suited))) if group] or [[BAR_SIZES_MM[0]]]


def _tie_sizes(loading: Loading) -> tuple[int, ...]:
    webs = [_web(piece, TIE_SIZES_MM[0]) for piece in loading.pieces if not piece.make.ties]
    if any(web.width_for(2, BAR_SIZES_MM[0]) > web.width_mm for web in webs):
        return (_THIN_TIE_MM,)
    return TIE_SIZES_MM if webs else TIE_SIZES_MM[:1]


def _web(piece: Piece, tie_mm: float) -> Web:
    make = piece.make
    if make.ties:
        tie_mm = max(ties.diameter_mm for ties in make.ties)
    width, depth = make.profile.webs_mm[1], make.profile.web_depths_mm[1]
    if make.profile.round:
        width = depth = depth / math.sqrt(2)
    return Web(width, depth, piece.flange_mm, piece.overhang_mm, make.grades, tie_mm)


def _given_ties(piece: Piece, zone: Zone) -> Ties | None:
    return piece.make.ties[zone.place == MIDDLE] if piece.make.ties else None


def _section(span: Span, zone: Zone, piece: Piece, tie_mm: int, equilibrium: bool) -> Section:
    web = _web(piece, tie_mm)
    torsion = torsion_on(
        web,
        zone.torque_knm.value,
        shear_kn=zone.shear_kn.value,
        fyt_mpa=web.grades.fyt(_given_ties(piece, zone)),
        equilibrium=equilibrium,
    )
    place = LAST - zone.place if span.backwards else zone.place
    top, bottom = (zones[place] if zones else None for zones in (piece.make.top, piece.make.bottom))
    moments = (zone.hogging_knm.value + torsion.pull_knm, zone.sagging_knm.value + torsion.pull_knm)
    return Section(zone, web, torsion, moments, (top, bottom), is_hinge(span, zone))


def _attempt(
    span: Span, loading: Loading, sections: Sequence[Section], size_mm: int, basis: Basis, equilibrium: bool
) -> Beam:
    steels, stiffness = _stiffen(span, loading, choose_bars(span, sections, size_mm), basis)
    fyt = [
        section.web.grades.fyt(_given_ties(loading.pieces[section.zone.piece], section.zone)) for section in sections
    ]
    asked = needs(span, loading, steels, fyt)
    ties, checks = [], []
    for index, piece in enumerate(loading.pieces):
        own = [need for need in asked if need.steel.section.zone.piece == index]
        middles = [need.steel.section.zone.place == MIDDLE for need in own]
        if piece.make.ties:
            pair = piece.make.ties
        else:
            at_ends, between = (
                [need for need, mid in zip(own, middles, strict=True) if mid is wanted] for wanted in (False, True)
            )
            # The stirrups of the ends run on to 2h, which may be past the quarter points.
            pair = choose_ties(own if at_ends else between), choose_ties(between or at_ends)
        check, profile = Checker(piece.make.grades, span.detailing), piece.make.profile
        zones = [(need, pair[middle]) for need, middle in zip(own, middles, strict=True)]
        ties.append(pair)
        checks.append(
            [*bar_checks(span, steels, index, profile, check), *tie_checks(zones, profile, check), *stiffness]
        )
    worst = max(map(worst_ratio, checks))
    return Beam(
        span=span,
        loading=loading,
        equilibrium_torsion=equilibrium,
        steels=steels,
        ties=ties,
        checks=checks,
        worst=worst,
    )


def _stiffen(span: Span, loading: Loading, steels: list[Steel], basis: Basis) -> tuple[list[Steel], list[Check]]:
    """Adds bars while the span deflects too far: in tension for stiffness, in compression against creep."""
    if span.kind is Kind.ON_WALL:
        return steels, []
    checker = Checker(loading.pieces[0].make.grades, span.detailing)
    while (check := stiffness_check(span, loading, steels, basis, checker)).status is Status.FAIL:
        steel, face = critical_section(span, steels)
        stiffer = with_another_bar(span, steel, face) or with_another_bar(span, steel, 1 - face)
        if stiffer is None:
            break
        steels = settle(span, [stiffer if other is steel else other for other in steels])
    return steels, [check]


def beam_results(beam: Beam) -> Iterator[tuple[tuple[int, ...], ElementDesign]]:
    """The frames of each piece, with their checks and bars."""
    for index, piece in enumerate(beam.loading.pieces):
        steels = [steel for steel in beam.steels if steel.section.zone.piece == index]
        check = Checker(piece.make.grades, beam.span.detailing)
        if diagonal := _with_diagonals(beam, piece, steels[0].section.web, check):
            checks = (*diagonal.checks, *material_checks(check, "beam"))
            schedule = {"Kind": beam.span.kind.value, **diagonal.reinforcement}
            yield piece.frames, ElementDesign(checks, schedule, steel_kg=diagonal.steel_kg)
            continue
        checks = (*beam.checks[index], *_size_checks(beam, steels, check), *material_checks(check, "beam"))
        side, ties = _side_bars(beam.span, steels), beam.ties[index]
        places = zip(("left end", "middle", "right end"), _places(steels)[:: 1 - 2 * beam.span.backwards], strict=True)
        cuts = tuple(
            _cut(place, piece.make.profile, steel.section.web, steel.bars, side, ties[place == "middle"])
            for place, steel in places
        )
        yield piece.frames, ElementDesign(checks, _schedule(beam, steels, ties), _mass_kg(beam, steels), cuts)


_cut = lru_cache(maxsize=1 << 12)(beam_cut)


def _with_diagonals(beam: Beam, piece: Piece, web: Web, check: Checker) -> ElementDesign | None:
    """For a coupling beam that must have diagonal bars, or that may have them and does better with them."""
    span, make = beam.span, piece.make
    if span.kind is not Kind.COUPLING or span.detailing is not Detailing.SPECIAL:
        return None
    action = Action(*max(zone.shear_kn for zone in beam.loading.zones))
    link = Coupling(check, "beam", web.width_mm, web.depth_mm, span.clear_mm, action)
    if (make.top or make.bottom) and not make.diagonal:
        return ElementDesign((missing_diagonals(link),)) if link.needs_diagonals else None
    required = link.needs_diagonals or (make.diagonal and link.may_have_diagonals)
    if not required and not (link.may_have_diagonals and beam.worst > 1):
        return None
    given = read_bars(make.diagonal) if make.diagonal else None
    design = design_diagonals(link, given, make.ties[1] if make.ties else None)
    return design if required or worst_ratio(design.checks) < beam.worst else None


def _size_checks(beam: Beam, steels: Sequence[Steel], check: Checker) -> Iterator[Check]:
    span, web = beam.span, steels[0].section.web
    width, depth, fc_mpa = web.width_mm, web.depth_mm, web.grades.fc_mpa
    d_mm = max(face.d_mm for steel in steels for face in steel.strengths)
    cracking_kn = check.grades.edition.phi_shear * shear.concrete_shear(fc_mpa=fc_mpa, web_mm=width, d_mm=d_mm) / 1e3
    if is_deep(span, depth) and beam.loading.gravity_shear_kn > cracking_kn:
        reason = "A deep beam or corbel with gravity shear above phi Vc needs a strut-and-tie design by hand."
        yield check.not_run("beam.deep", reason)
    if span.detailing is not Detailing.SPECIAL or span.kind is Kind.COUPLING:
        return
    least = frames.least_beam_width(depth, web.grades.edition)
    yield check(
        "beam.width",
        least,
        width,
        f"bw >= {'max' if web.grades.edition.hinging.least_beam_width_mm else 'min'}(0.3 h, 250 mm)",
        f"Widen the beam to {math.ceil(least)} mm.",
        inputs={"h_mm": depth},
    )
    for seat in (end.seat for end in span.ends if end.seat and end.hinge):
        across = seat.make.profile.depths_mm[1 - seat.axis]
        if width > across:
            most = frames.most_beam_width(column_width_mm=across, column_depth_mm=seat.depth_mm)
            advice = f"Narrow the beam to {math.floor(most)} mm, or enlarge the column."
            yield check(
                "beam.width",
                width,
                most,
                "bw <= c2 + 2 min(c2, 0.75 c1)",
                advice,
                inputs={"c1_mm": seat.depth_mm, "c2_mm": across},
            )
    shallower = 50 * int((span.clear_mm / frames.LEAST_SPAN_DEPTHS + depth - d_mm) / 50)
    advice = "Move the supports apart, join them into one, or pin the beam's ends"
    advice += f"; or make it no deeper than {shallower} mm." if shallower >= 250 else "."
    yield check("beam.span", frames.LEAST_SPAN_DEPTHS * d_mm, span.clear_mm, "ln >= 4 d", advice, inputs={"d_mm": d_mm})


def _places(steels: Sequence[Steel]) -> list[Steel]:
    """Those nearest to the first end, the middle and the last end."""
    return [min(steels, key=lambda steel: abs(steel.section.zone.place - place)) for place in range(3)]


def _mass_kg(beam: Beam, steels: Sequence[Steel]) -> float:
    """Of one piece: the whole span's with its bars, in proportion to its length."""
    span, first, last = beam.span, steels[0].section, steels[-1].section
    make, length_mm = beam.loading.pieces[first.zone.piece].make, 1e3 * span.length_m
    hooked = [not end.continuous for end in span.ends]
    faces = [[steel.bars[face] for steel in _places(steels)] for face in (TOP, BOTTOM)]
    faces += [[side] * 3] if (side := _side_bars(span, steels)) else []
    ends_mm = max(2 * frames.HINGE_DEPTHS * first.web.depth_mm, span.clear_mm / 2)
    mass = sum(beam_bars_kg(zones, length_mm, hooked, make.grades) for zones in faces)
    mass += ties_kg(beam.ties[first.zone.piece], span.clear_mm, ends_mm, make.profile, make.grades.cover_mm)
    own_m = span.stations_m[last.zone.stations.stop - 1] - span.stations_m[first.zone.stations.start]
    return float(mass * 1e3 * own_m / span.clear_mm)


def _schedule(beam: Beam, steels: Sequence[Steel], ties: tuple[Ties, Ties]) -> dict[str, str]:
    span, web = beam.span, steels[0].section.web
    places = _places(steels)[:: -1 if span.backwards else 1]
    thickest = max((bars for steel in steels for bars in steel.bars), key=lambda bars: bars.thickest_mm)
    schedule = {
        "Kind": span.kind.value,
        "Top": write_zones(*(steel.bars[TOP] for steel in places)),
        "Bottom": write_zones(*(steel.bars[BOTTOM] for steel in places)),
        "Ties": write_zones(*ties),
        "Lap": lap_text(thickest, web.grades, top=True),
        "TieHook": tie_hook_text(*ties),
    }
    if hook := hook_text(span, (beam.steels[0], beam.steels[-1])):
        schedule["Hook"] = hook
    if ties[0] != ties[1]:
        schedule["EndZone"] = f"{50 * math.ceil(max(frames.HINGE_DEPTHS * web.depth_mm, span.clear_mm / 4) / 50)} mm"
    if side := _side_bars(span, steels):
        schedule["Side"] = str(side)
    return schedule


def side_bar_spacing(span: Span, steels: Sequence[Steel]) -> float | None:
    """For torsion, against cracks in a tall web, and through a deep beam. None where it needs no side bars."""
    web = steels[0].section.web
    spacings = [shear.TORSION_BAR_SPACING_MM] if any(steel.section.torsion.side_steel_mm2 for steel in steels) else []
    if web.depth_mm > flexure.SKIN_BARS_ABOVE_MM:
        spacings.append(flexure.crack_control_spacing(fy_mpa=web.grades.fy_mpa, clear_cover_mm=web.inset_mm))
    if is_deep(span, web.depth_mm):
        spacings.append(shear.deep_beam_spacing(min(steel.d_mm for steel in steels)))
    return min(spacings, default=None)


def _side_bars(span: Span, steels: Sequence[Steel]) -> Bars | None:
    """On both sides together."""
    if (spacing := side_bar_spacing(span, steels)) is None:
        return None
    web = steels[0].section.web
    height = web.depth_mm - 2 * web.inset_mm
    area = max(steel.section.torsion.side_steel_mm2 for steel in steels)
    if is_deep(span, web.depth_mm):
        area = max(area, shear.DEEP_WEB_STEEL_RATIO * web.width_mm * height)
    number = 2 * max(1, math.ceil(height / max(spacing, 50)) - 1)
    size = next((size for size in _SIDE_BAR_SIZES_MM if number * bar_area_mm2(size) >= area), _SIDE_BAR_SIZES_MM[-1])
    return Bars(max(number, 2 * math.ceil(area / bar_area_mm2(size) / 2)), size)
