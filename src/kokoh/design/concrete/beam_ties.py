"""The stirrups of spans, from the shear that their bars can set up, and their checks."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Bools, Floats, Ints
from kokoh.codes.sni2847 import frames
from kokoh.codes.sni2847.shear import DEEP_WEB_STEEL_RATIO, deep_beam_spacing
from kokoh.design.concrete.beam_bars import BOTTOM, TOP, Steel
from kokoh.design.concrete.beam_demands import MIDDLE
from kokoh.design.concrete.beam_sections import Sections
from kokoh.design.concrete.comparisons import Comparison
from kokoh.design.concrete.shear import LEAST_SPACING_MM, USUAL_SPACING_MM, Action, Shear, round_spacing, shear_on
from kokoh.design.concrete.span_table import Piece
from kokoh.design.concrete.torsion import Twisting, torsion_checks
from kokoh.design.concrete.web import Strength, probable_moment
from kokoh.design.tables import Alike, together
from kokoh.project.notation import Ties, bar_area_mm2
from kokoh.response import Detailing

_LEG_SPACING_MM = 60  # the closest that legs are placed across a beam


class Needs(NamedTuple):
    """What each zone asks of its stirrups."""

    shear: Shear
    lateral: Shear
    sideways: Bools  # there is shear across its width to speak of
    bar_mm: Floats  # the thinnest that they hold
    least_per_mm: Floats
    spacing_mm: Floats
    legs: Ints


def probable_moments(steel: Steel) -> tuple[float, float]:
    """Hogging and sagging, in kNm."""
    return probable_moment(steel.web.bare, *steel.bars, False), probable_moment(steel.web, *steel.bars[::-1], True)


def needs(sections: Sections, steels: Alike[Steel], own: Strength, restrained: Bools, gravity_name: str) -> Needs:
    """`restrained` is (2, trials), for the ends of each."""
    zone, span, web, torsion = sections.zone, sections.span, sections.web, sections.torsion
    grades, d_mm, bar_mm = web.grades, own.d_mm.min(axis=0), own.thinnest_mm.min(axis=0)
    action, sway = _action(sections, _sways_knm(sections, steels, own, restrained), gravity_name)
    short = span.clear_mm <= 2 * frames.HINGE_DEPTHS * web.depth_mm
    hinge = zone.hinge | (short & (zone.place == MIDDLE))
    bare = frames.hinge_loses_concrete_shear(
        sway_n=sway, total_n=action.shear_kn, axial_mpa=0, fc_mpa=grades.fc_mpa, edition=grades.edition
    )
    steel = {"fyt_mpa": sections.fyt_mpa, "axial_mpa": -zone.tension_kn * 1e3 / (web.width_mm * web.depth_mm)}
    shear = shear_on(action, grades, web_mm=web.width_mm, d_mm=d_mm, cracked=hinge & span.ductile & bare, **steel)
    shear = shear._replace(concrete_kn=torsion.shear_share * shear.concrete_kn)
    across = np.maximum(web.width_mm / 2, web.width_mm - web.inset_mm - bar_mm / 2)
    lateral = shear_on(Action(*zone.lateral_shear_kn), grades, web_mm=web.depth_mm, d_mm=across, **steel)

    twisted, deep = torsion.leg_per_mm > 0, sections.deep
    intermediate, special = (hinge & span.detailing.among(each) for each in (Detailing.INTERMEDIATE, Detailing.SPECIAL))
    spacing = shear.spacing_mm
    for applies, limit in (
        (twisted, web.tube.spacing_mm),
        (deep, deep_beam_spacing(d_mm)),
        (intermediate, frames.intermediate_hinge_spacing(d_mm=d_mm, bar_mm=bar_mm, hoop_mm=web.tie_mm)),
        (special, frames.special_hinge_spacing(d_mm=d_mm, bar_mm=bar_mm, edition=grades.edition)),
    ):
        np.minimum(spacing, limit, out=spacing, where=applies)
    alternate = own.outer_bars.max(axis=0).astype(int) // 2 + 1
    spread = np.ceil((web.width_mm - 2 * web.inset_mm - bar_mm) / frames.HELD_BAR_SPACING_MM).astype(int) + 1
    least = np.maximum((shear.needs_ties | twisted) * shear.least_per_mm, deep * DEEP_WEB_STEEL_RATIO * web.width_mm)
    sideways = zone.lateral_shear_kn.value > shear.most_steel_kn / 1000
    return Needs(shear, lateral, sideways, bar_mm, least, spacing, np.where(special, np.maximum(alternate, spread), 2))


def _sways_knm(sections: Sections, steels: Alike[Steel], own: Strength, restrained: Bools) -> Floats:
    """(2, rows) the sum of the end moments under sway either way: probable in ductile frames, otherwise nominal."""
    ends = sections.ends
    moments, ductile = own.nominal_knm[:, ends], sections.span.ductile[ends]
    moments[:, ductile] = steels[ends[ductile]].pairs(probable_moments)
    first, last = (restrained * moments).swapaxes(0, 1)
    sums = np.array([first[TOP] + last[BOTTOM], first[BOTTOM] + last[TOP]])
    return sections.web.grades.edition.hinging.beam_share * sums.take(sections.trials.of, axis=1)


def _action(sections: Sections, sways_knm: Floats, gravity_name: str) -> tuple[Action, Floats]:
    """The design shear, and the part of it that hinging sets up."""
    zone, span = sections.zone, sections.span
    sways = frames.sway_shear(end_moments_nmm=sways_knm * 1e6, clear_mm=span.clear_mm) / 1e3
    gravities = zone.simple_shear_kn * [[-1], [1]]
    first = sways[0] + gravities[0] >= sways[1] + gravities[1]
    sway, gravity, moments = (np.where(first, pair[0], pair[1]) for pair in (sways, gravities, sways_knm))
    working = (("sum of end moments_kNm", moments), ("ln_mm", span.clear_mm), ("Vg_kN", gravity))
    hinged = Action(sway + gravity, f"both ends hinged, with the gravity load of {gravity_name}", True, working)
    peak, analysed = zone.doubled_shear_kn, Action(*zone.shear_kn)
    doubled = Action(peak.value, peak.combination.map(lambda name: f"{name}, E doubled"))
    hinged = doubled.where(span.detailing.among(Detailing.INTERMEDIATE) & (peak.value < hinged.shear_kn), hinged)
    governs = ~span.detailing.among(Detailing.ORDINARY) & (hinged.shear_kn > analysed.shear_kn)
    return hinged.where(governs, analysed), sway


def choose_ties(sections: Sections, needs: Needs) -> Alike[Ties]:
    """(2, pieces) at the ends and in the middle, where they are not given.

    The fewest legs that keep the stirrups at the usual spacing; failing that, the most that fit.
    """
    pieces, web, twist = sections.pieces, sections.web, sections.torsion.leg_per_mm
    first, middles = pieces.first(), np.flatnonzero(sections.zone.place == MIDDLE)

    def most(values: np.ndarray) -> Floats:
        """The stirrups of the ends run on to 2h, which may be past the quarter points."""
        pair = np.tile(pieces.most(values), (2, 1))
        pair[1, pieces.of[middles]] = values[middles]
        return pair

    area = bar_area_mm2(web.tie_mm[first])
    total = most(np.maximum(needs.least_per_mm, needs.shear.needed_per_mm + 2 * twist))
    outer = most(twist + needs.sideways * needs.lateral.needed_per_mm / 2)
    widest = round_spacing(-most(-needs.spacing_mm))
    limit = np.minimum(widest, area / np.maximum(outer, 1e-30))
    usual, for_one_leg = np.minimum(USUAL_SPACING_MM, round_spacing(limit)), area / np.maximum(total, 1e-30)
    fitting = 1 + ((web.width_mm - 2 * web.inset_mm)[first] / _LEG_SPACING_MM).astype(int)
    legs = np.maximum(most(needs.legs), np.minimum(np.ceil(usual / for_one_leg - 1e-9), fitting)).astype(int)
    spacing = np.maximum(round_spacing(np.minimum(limit, legs * for_one_leg)), np.minimum(widest, LEAST_SPACING_MM))
    tie_mm = sections.webs.map(lambda web: web.tie_mm)[first]
    return together(_ties, sections.zone.like[first], np.array([[False], [True]]), legs, tie_mm, spacing)


def _ties(piece: Piece, middle: bool, legs: int, tie_mm: float, spacing_mm: int) -> Ties:
    return piece.make.ties[middle] if piece.make.ties else Ties((legs, legs), tie_mm, spacing_mm)


def tie_checks(sections: Sections, needs: Needs, chosen: Alike[Ties]) -> Iterator[Comparison]:
    zone, profiles, twist = sections.zone, sections.profiles, sections.torsion.leg_per_mm
    ties, where = chosen[(zone.place == MIDDLE).astype(int), sections.pieces.of], zone.location
    legs, spacing = ties.pairs(lambda each: (each.legs[0], each.spacing_mm), int)
    leg_per_mm = ties.each(lambda each: each.leg_per_mm)
    yield needs.shear.comparison("beam.shear", legs * leg_per_mm - 2 * twist, profiles, 1, where)
    lateral = needs.lateral.comparison("beam.lateral-shear", 2 * leg_per_mm - 2 * twist, profiles, 0, where)
    yield lateral._replace(applies=needs.sideways)
    yield Comparison(
        "beam.stirrup-spacing",
        spacing,
        needs.spacing_mm,
        "s <= the least of the limits for shear, torsion, deep beams and hinges that apply",
        lambda _, most: f"Close the stirrups to {round_spacing(most)} mm.",
        about=(needs.spacing_mm,),
        inputs={"d_mm": needs.shear.d_mm, "db_mm": needs.bar_mm},
        location=where,
    )
    yield Comparison(
        "beam.least-stirrups",
        1e3 * needs.least_per_mm,
        1e3 * legs * leg_per_mm,
        "Av / s >= max(0.062 sqrt(fc), 0.35) bw / fyt, and 0.0025 bw in a deep beam",
        "Use thicker or closer stirrups.",
        inputs=needs.shear.least_inputs,
        location=where,
        applies=needs.least_per_mm > 0,
    )
    formula, advice = "a leg at every other bar, at most 350 mm apart", "Add crossties."
    yield Comparison("beam.hoop-legs", needs.legs, legs, formula, advice, location=where, applies=needs.legs > 2)

    web, torsion, pieces = sections.web, sections.torsion, sections.pieces
    yield Comparison(
        "beam.torsion-threshold",
        torsion.torque_knm,
        torsion.threshold_knm,
        "Tu < phi 0.083 sqrt(fc) Acp^2 / pcp",
        "",
        location=where,
        combination=zone.torque_knm.combination,
        applies=~pieces.any(twist > 0)[pieces.of],
    )
    at = Twisting(
        "beam", where, zone.torque_knm, torsion, web.tube, zone.shear_kn.value, web.width_mm, needs.shear.d_mm
    )
    yield from torsion_checks(at, leg_per_mm, profiles, web.grades.edition)
