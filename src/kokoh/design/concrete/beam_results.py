"""What is reported of designed beams: their checks, their bars, the mass of those, and their sections."""

import math
from collections.abc import Iterator
from operator import add

import numpy as np

from kokoh.arrays import Bools, Floats, Ints
from kokoh.codes.sni2847 import flexure, frames, shear
from kokoh.design.concrete.anchorage import Hooks, hooks_in
from kokoh.design.concrete.basis import BAR_SIZES_MM
from kokoh.design.concrete.beam_bars import BOTTOM, TOP, Steel
from kokoh.design.concrete.beam_demands import FIRST, LAST, MIDDLE, Loading
from kokoh.design.concrete.beams import Beams
from kokoh.design.concrete.comparisons import Comparison, Judge
from kokoh.design.concrete.cuts import beam_cut
from kokoh.design.concrete.mass import beam_bars_kg, ties_kg
from kokoh.design.concrete.profile import Profile
from kokoh.design.concrete.rules import Checker, material_checks, worst_ratio
from kokoh.design.concrete.schedule import end_zone_texts, hook_texts, lap_text, schedules, tie_hook_text
from kokoh.design.concrete.shear import Action
from kokoh.design.concrete.spans import Kind
from kokoh.design.concrete.walls.diagonal import Coupling, design_diagonals, missing_diagonals
from kokoh.design.concrete.web import Web
from kokoh.design.outcome import Cut, ElementDesign
from kokoh.design.tables import Alike, one_row, take, together
from kokoh.project.notation import Bars, bar_area_mm2, read_bars, write_zones
from kokoh.response import Detailing

_SIDE_BAR_SIZES_MM = (10, *BAR_SIZES_MM)
_PLACES = ("left end", "middle", "right end")


def beam_results(beams: Beams, loading: Loading) -> list[ElementDesign]:
    """Of each piece."""
    sections, first = beams.sections, beams.sections.pieces.first()
    judge = Judge(sections.web.grades.edition, sections.span.detailing, sections.pieces)
    grades = sections.webs[first].map(lambda web: web.grades)
    checkers = together(Checker, grades, sections.span.detailing[first])
    materials = together(lambda check: material_checks(check, "beam"), checkers).tolist()
    checks = judge.checks([*beams.checks, *_size_checks(beams, loading)])
    places, side = _places(beams), _side_bars(beams)
    from_left = np.where(sections.span.backwards[first], places[::-1], places)
    designs = list(
        map(
            ElementDesign,
            map(add, checks, materials),
            _schedules(beams, loading, from_left, side),
            _masses_kg(beams, loading, places, side).tolist(),
            _cuts(beams, from_left, side),
        )
    )
    coupling = sections.span.kind.among(Kind.COUPLING) & sections.span.detailing.among(Detailing.SPECIAL)
    for piece in np.flatnonzero(coupling[first]).tolist():
        if diagonal := _with_diagonals(beams, first[piece], checkers.at(piece)):
            schedule = {"Kind": Kind.COUPLING.value, **diagonal.reinforcement}
            designs[piece] = ElementDesign((*diagonal.checks, *materials[piece]), schedule, diagonal.steel_kg)
    return designs


def end_hooks(beams: Beams, loading: Loading) -> Hooks:
    """(2 faces, 2 ends, beams). A frame's beam must be able to yield at the face (18.3.2, 25.4.10.2)."""
    sections, ends = beams.sections, beams.sections.ends
    used = np.minimum(1.0, sections.moments_knm / beams.strengths.design_knm)
    used = np.where(sections.span.kind.among(Kind.FRAME, Kind.COUPLING), 1.0, used)
    seats, bars = take(loading.ends.seat, beams.trials.span), beams.steels[ends].split(lambda steel: steel.bars)
    special = sections.span.detailing.among(Detailing.SPECIAL)[ends]
    return hooks_in(seats, bars, sections.web.width_mm[ends], special, used[:, ends])


def _with_diagonals(beams: Beams, row: int, check: Checker) -> ElementDesign | None:
    """For a coupling beam that must have diagonal bars, or that may have them and does better with them."""
    sections, trial = beams.sections, beams.sections.trials.of[row]
    make, web, worst = sections.zone.like.at(row).make, sections.webs.at(row), beams.worst[trial]
    action = max(Action(*one_row(sections.zone.shear_kn, each)) for each in range(*sections.bounds[:, trial]))
    link = Coupling(check, "beam", web.width_mm, web.depth_mm, float(sections.span.clear_mm[row]), action)
    if (make.top or make.bottom) and not make.diagonal:
        return ElementDesign((missing_diagonals(link),)) if link.needs_diagonals else None
    required = link.needs_diagonals or (make.diagonal and link.may_have_diagonals)
    if not required and not (link.may_have_diagonals and worst > 1):
        return None
    given = read_bars(make.diagonal) if make.diagonal else None
    design = design_diagonals(link, given, make.ties[1] if make.ties else None)
    return design if required or worst_ratio(design.checks) < worst else None


def _size_checks(beams: Beams, loading: Loading) -> Iterator[Comparison]:
    sections, pieces = beams.sections, beams.sections.pieces
    span, web, numbers = sections.span, sections.web, beams.trials.span[sections.trials.of]
    width, depth, edition = web.width_mm, web.depth_mm, web.grades.edition
    d_mm = pieces.most(beams.strengths.d_mm.max(axis=0))[pieces.of]
    cracking_kn = edition.phi_shear * shear.concrete_shear(fc_mpa=web.grades.fc_mpa, web_mm=width, d_mm=d_mm) / 1e3
    reason = "A deep beam or corbel with gravity shear above phi Vc needs a strut-and-tie design by hand."
    yield Comparison.not_run("beam.deep", reason, sections.deep & (loading.gravity_shear_kn[numbers] > cracking_kn))

    special = span.detailing.among(Detailing.SPECIAL) & ~span.kind.among(Kind.COUPLING)
    least = frames.least_beam_width(depth, edition)
    yield Comparison(
        "beam.width",
        least,
        width,
        f"bw >= {'max' if edition.hinging.least_beam_width_mm else 'min'}(0.3 h, 250 mm)",
        lambda _, least_mm: f"Widen the beam to {math.ceil(least_mm)} mm.",
        about=(least,),
        inputs={"h_mm": depth},
        applies=special,
    )
    seats = take(loading.ends.seat, numbers)
    most = frames.most_beam_width(column_width_mm=seats.across_mm, column_depth_mm=seats.depth_mm)
    yield Comparison(
        "beam.width",
        width,
        most,
        "bw <= c2 + 2 min(c2, 0.75 c1)",
        lambda _, most_mm: f"Narrow the beam to {math.floor(most_mm)} mm, or enlarge the column.",
        about=(most,),
        inputs={"c1_mm": seats.depth_mm, "c2_mm": seats.across_mm},
        applies=special & seats.fixed & (width > seats.across_mm),
    )
    yield Comparison(
        "beam.span",
        frames.LEAST_SPAN_DEPTHS * d_mm,
        span.clear_mm,
        "ln >= 4 d",
        _short_span_advice,
        about=(span.clear_mm / frames.LEAST_SPAN_DEPTHS + depth - d_mm,),
        inputs={"d_mm": d_mm},
        applies=special,
    )


def _short_span_advice(_: float, most_depth_mm: float) -> str:
    depth = 50 * int(most_depth_mm / 50)
    if depth < 250:
        return "Move the supports apart, join them into one, or pin the beam's ends."
    return f"Move the supports apart, join them into one, or pin the beam's ends; or make it no deeper than {depth} mm."


def _places(beams: Beams) -> Ints:
    """(3, pieces) the rows nearest to the first end, the middle and the last end."""
    places, pieces = beams.sections.zone.place, beams.sections.pieces
    return np.array([pieces.worst(-np.abs(places - place)) for place in (FIRST, MIDDLE, LAST)])


def _masses_kg(beams: Beams, loading: Loading, places: Ints, side: Alike[Bars | None]) -> Floats:
    """Of each piece: the whole span's with its bars, in proportion to its length."""
    sections, first = beams.sections, places[FIRST]
    span, makes = take(sections.span, first), sections.zone.like[first].map(lambda piece: piece.make)
    grades, bars = makes.map(lambda make: make.grades), beams.steels[places].split(lambda steel: steel.bars)
    hooked = ~loading.ends.continuous[:, beams.trials.span[sections.trials.of[first]]]
    sides = side.map(lambda each: each or Bars(0, _SIDE_BAR_SIZES_MM[0]))[np.tile(np.arange(len(first)), (3, 1))]
    mass = sum(beam_bars_kg(zones, span.length_mm, hooked, grades) for zones in (bars[TOP], bars[BOTTOM], sides))
    ends_mm = np.maximum(2 * frames.HINGE_DEPTHS * sections.web.depth_mm[first], span.clear_mm / 2)
    x_m, (start, stop) = loading.stations.x_m, sections.zone.stations
    own_m = x_m[stop[places[LAST]] - 1] - x_m[start[first]]
    return (mass + ties_kg(beams.ties, span.clear_mm, ends_mm, makes)) * 1e3 * own_m / span.clear_mm


def _schedules(beams: Beams, loading: Loading, from_left: Ints, side: Alike[Bars | None]) -> list[dict[str, str]]:
    sections, first, ties = beams.sections, from_left[FIRST], beams.ties.interned()
    bars = beams.steels[from_left].split(lambda steel: steel.bars)
    rows = sections.pieces.worst(beams.steels.each(lambda steel: _thickest(steel).thickest_mm))
    laps = beams.steels[rows].map(lambda steel: (_thickest(steel), steel.web.grades))
    hooks = hook_texts(take(loading.ends, beams.trials.span), end_hooks(beams, loading))
    end_zones = np.maximum(frames.HINGE_DEPTHS * sections.web.depth_mm, sections.span.clear_mm / 4)[first]
    return schedules(
        {
            "Kind": sections.span.kind[first].map(lambda kind: kind.value),
            "Top": together(write_zones, *(bars[TOP, place] for place in range(3))),
            "Bottom": together(write_zones, *(bars[BOTTOM, place] for place in range(3))),
            "Ties": together(write_zones, ties[0], ties[1]),
            "Lap": laps.map(lambda lapped: lap_text(*lapped, top=True)),
            "TieHook": together(tie_hook_text, ties[0], ties[1]),
            "Hook": hooks[sections.trials.of[first]],
            "EndZone": end_zone_texts(end_zones, ties),
            "Side": side.map(lambda each: str(each or "")),
        }
    )


def _thickest(steel: Steel) -> Bars:
    return max(steel.bars, key=lambda bars: bars.thickest_mm)


def _cuts(beams: Beams, from_left: Ints, side: Alike[Bars | None]) -> list[tuple[Cut, ...]]:
    # The flange is not drawn, so beams that differ only in it look the same.
    steels = beams.steels[from_left].map(lambda steel: (steel.web.bare, steel.bars))
    ties = beams.ties.map(lambda each: each.legs[0])[[0, 1, 0]]
    places, profiles = Alike(_PLACES, np.arange(3)[:, None]), beams.sections.profiles[from_left[FIRST]]

    def cut(place: str, profile: Profile, steel: tuple[Web, tuple[Bars, Bars]], side: Bars | None, legs: int) -> Cut:
        return beam_cut(place, profile, steel[0], steel[1], side, legs)

    cuts = together(cut, places, profiles, steels, side, ties)
    return list(zip(*(cuts[place].tolist() for place in range(3)), strict=True))


def side_bar_spacings(beams: Beams) -> Floats:
    """For torsion, against cracks in a tall web, and through a deep beam. Infinite in a row that needs no side bars."""
    sections, web = beams.sections, beams.sections.web
    limits: tuple[tuple[Bools, Floats | float], ...] = (
        (sections.torsion.side_steel_mm2 != 0, shear.TORSION_BAR_SPACING_MM),
        (
            web.depth_mm > flexure.SKIN_BARS_ABOVE_MM,
            flexure.crack_control_spacing(fy_mpa=web.grades.fy_mpa, clear_cover_mm=web.inset_mm),
        ),
        (sections.deep, shear.deep_beam_spacing(beams.strengths.d_mm.min(axis=0))),
    )
    return np.min([np.where(applies, limit, np.inf) for applies, limit in limits], axis=0)


def _side_bars(beams: Beams) -> Alike[Bars | None]:
    """Of each piece, on both sides together."""
    sections, pieces, web = beams.sections, beams.sections.pieces, beams.sections.web
    height, spacing = web.depth_mm - 2 * web.inset_mm, pieces.least(side_bar_spacings(beams))
    deep = sections.deep * shear.DEEP_WEB_STEEL_RATIO * web.width_mm * height
    area = pieces.most(np.maximum(sections.torsion.side_steel_mm2, deep))
    number = 2 * np.maximum(1, np.ceil(pieces.most(height) / np.maximum(spacing, 50)) - 1)
    sizes = np.array(_SIDE_BAR_SIZES_MM)
    size = sizes[(number * np.array([[bar_area_mm2(each)] for each in sizes[:-1]]) < area).sum(axis=0)]
    number = np.maximum(number, 2 * np.ceil(area / bar_area_mm2(size) / 2)).astype(int)
    return together(lambda count, size_mm: Bars(count, size_mm) if count else None, number * (spacing < np.inf), size)
