"""What is reported of designed columns: their checks, their bars, the mass of those, and their drawings."""

import math
from collections.abc import Iterator
from operator import add

import numpy as np

from kokoh.arrays import Floats
from kokoh.codes.sni2847 import columns, frames
from kokoh.design.concrete.basis import Make
from kokoh.design.concrete.cage import LEAST_ROUND_BARS, Cage
from kokoh.design.concrete.column_demands import Forces
from kokoh.design.concrete.column_interaction import Worst, worst_on
from kokoh.design.concrete.column_tie_checks import tie_checks
from kokoh.design.concrete.column_ties import Tied
from kokoh.design.concrete.columns import most_steel_ratio
from kokoh.design.concrete.comparisons import Comparison
from kokoh.design.concrete.cuts import column_cut
from kokoh.design.concrete.lift_table import Lifts
from kokoh.design.concrete.mass import column_bars_kg, ties_kg
from kokoh.design.concrete.rules import Checker, enlarge, material_checks
from kokoh.design.concrete.schedule import end_zone_texts, lap_text, schedules, tie_hook_text
from kokoh.design.outcome import ElementDesign, Interaction
from kokoh.design.tables import Alike, either, together
from kokoh.project.notation import Ties, write_zones
from kokoh.response import Detailing


def column_results(tied: Tied) -> list[ElementDesign]:
    """Of each lift."""
    lifts, forces, cages = tied.columns.lifts, tied.columns.forces, tied.zones[0].cages
    worst = worst_on(lifts, forces, cages, tied.zones[0].twist)
    checks = lifts.judge.checks(
        [_interaction(lifts, cages, worst), *_section_checks(lifts, forces, cages, worst), *tie_checks(tied)]
    )
    materials = together(
        lambda make, rules: material_checks(Checker(make.grades, rules), "column"), lifts.makes, lifts.detailing
    )
    # Given ties are built as given, even the legs that hold no bar.
    built = together(_built, lifts.makes, tied.ties, np.array([[False], [True]])).interned()
    return list(
        map(
            ElementDesign,
            map(add, checks, materials.tolist()),
            _schedules(lifts, cages, built, tied.ties),
            _masses_kg(lifts, cages, built).tolist(),
            together(lambda cage, legs: (column_cut(cage, legs),), cages, tied.ties[0].map(_legs_and_size)).tolist(),
            _interactions(forces, cages, worst),
        )
    )


def _built(make: Make, counted: Ties, middle: bool) -> Ties:
    return make.ties[middle] if make.ties else counted


def _legs_and_size(ties: Ties) -> Ties:
    return ties._replace(spacing_mm=0)


def _masses_kg(lifts: Lifts, cages: Alike[Cage], ties: Alike[Ties]) -> Floats:
    """The ties of the ends run on through the joint."""
    ends_mm = 2 * lifts.confined_mm + np.maximum(0.0, lifts.length_mm - lifts.clear_mm.min(axis=0))
    bars = column_bars_kg(cages.map(lambda cage: cage.bars), lifts.length_mm, cages.map(lambda cage: cage.grades))
    return bars + ties_kg(ties, lifts.length_mm, ends_mm, lifts.makes)


def _interaction(lifts: Lifts, cages: Alike[Cage], worst: Worst) -> Comparison:
    """The ratio is shown on the moment or, where that is slight, on the axial force."""
    axial, my, mz = worst.forces
    moment, ratio = np.hypot(my, mz), np.maximum(worst.ratio, 1e-9)
    bends = moment * 1e3 > np.abs(axial) * columns.least_eccentricity(lifts.least_side_mm)
    demand = np.where(bends, moment, np.abs(axial))
    return Comparison(
        "column.interaction",
        demand,
        np.where(demand == 0, cages.each(lambda cage: cage.surface.axial_cap_kn), demand / ratio),
        "(Pu, Muy, Muz) over the point of the design surface on the same ray; Pn <= 0.80 Po",
        _interaction_advice,
        about=(lifts.makes,),
        inputs={
            "section": lifts.profiles.map(lambda profile: profile.label),
            "bars": cages.map(lambda cage: str(cage.bars)),
            "edge to bar centre_mm": cages.each(lambda cage: cage.inset_mm),
            "fc_MPa": lifts.grades.fc_mpa,
            "fy_MPa": cages.each(lambda cage: cage.grades.fy(cage.bars)),
            "Pu_kN": axial,
            "Muy_kNm": my,
            "Muz_kNm": mz,
            "phi Pn_kN": axial / ratio,
            "phi Mn_kNm": moment / ratio,
        },
        location=worst.location,
        combination=worst.combination,
        unit=either(bends, "kNm", "kN"),
    )


def _interaction_advice(ratio: float, make: Make) -> str:
    if make.bars:
        return "Give more bars, or enlarge the column."
    return f"{enlarge(make.profile, ratio**0.5, ratio**0.5)}, or use stronger concrete: no bars that fit are enough."


def _section_checks(lifts: Lifts, forces: Forces, cages: Alike[Cage], worst: Worst) -> Iterator[Comparison]:
    yield Comparison(
        "column.slenderness",
        worst.magnifier,
        columns.MOST_MAGNIFIER,
        "delta x delta s <= 1.4; delta = Cm / (1 - Pu / 0.75 Pc), delta s = 1 / (1 - Q)",
        "Enlarge the column across its thin direction, or brace it.",
        inputs={"k lu / r": worst.slenderness, "delta s": forces.sway_magnifiers.max(axis=0)},
    )
    percent, most = 100 * cages.each(lambda cage: cage.steel_ratio), together(most_steel_ratio, lifts.ductile)
    formula, advice = most.map(lambda ratio: f"Ast / Ag <= {100 * ratio:.0f} %"), "Use less steel in a larger column."
    yield Comparison("column.steel", percent, 100 * most.each(float), formula, advice)
    yield Comparison("column.steel", 100 * columns.LEAST_STEEL_RATIO, percent, "Ast / Ag >= 1 %", "Give more bars.")
    yield Comparison(
        "column.bar-fit",
        cages.each(lambda cage: columns.column_bar_gap(cage.bars.diameter_mm)),
        cages.each(lambda cage: cage.gap_mm if cage.covered else 0.0),
        "clear gap >= max(40 mm, 1.5 db)",
        "Enlarge the column, use fewer bars, or give materials.cover_mm if the cover is less.",
    )
    yield Comparison(
        "column.least-bars",
        LEAST_ROUND_BARS,
        cages.each(lambda cage: cage.bars.number, int),
        "at least six bars within round hoops",
        "Give six bars or more.",
        applies=lifts.round & lifts.ductile,
    )
    thin, thick = lifts.profiles.pairs(lambda profile: profile.through_centroid_mm)
    needed = np.maximum(frames.LEAST_COLUMN_SIDE_MM, frames.LEAST_COLUMN_ASPECT * thick)
    yield Comparison(
        "column.size",
        needed,
        thin,
        "least side >= max(300 mm, 0.4 x the other side)",
        lambda _, side_mm: (
            f"Make the column at least {50 * math.ceil(side_mm / 50)} mm thick, or let walls take the earthquake."
        ),
        about=(needed,),
        applies=lifts.detailing.among(Detailing.SPECIAL),
    )


def _schedules(lifts: Lifts, cages: Alike[Cage], built: Alike[Ties], counted: Alike[Ties]) -> list[dict[str, str]]:
    # A ductile column's laps must lie within the middle half of its height.
    room = lifts.clear_mm.max(axis=0) / np.where(lifts.ductile, 2, 1)
    ties, holding = (together(write_zones, zones[0], zones[1]) for zones in (built, counted))
    return schedules(
        {
            "Bars": cages.map(lambda cage: str(cage.bars)),
            "Ties": ties,
            "Lap": together(lambda cage, room_mm: lap_text(cage.bars, cage.grades, room_mm=room_mm), cages, room),
            "TieHook": together(tie_hook_text, built[0], built[1]),
            "TiesCounted": together(
                lambda given, held: "" if held == given else f"{held}, since the other legs hold no bar", ties, holding
            ),
            "JointHoops": either(lifts.joint_beam_mm > 0, built[0].map(str), ""),
            "EndZone": end_zone_texts(lifts.confined_mm, built),
        }
    )


def _interactions(forces: Forces, cages: Alike[Cage], worst: Worst) -> list[tuple[Interaction, ...]]:
    """After the governing demand come the combinations with the most compression, the least, and the most moment."""
    (least, most), lifts, drawings = forces.axials_kn, np.arange(len(worst.ratio)), []
    for axis, name in enumerate(("about y", "about z")):
        moments = forces.moments_knm[axis]
        points = [(np.abs(worst.forces[1 + axis]), worst.forces[0])] + [
            (moments[picks, lifts], axials[picks, lifts])
            for axials, picks in ((most, most.argmax(0)), (least, least.argmin(0)), (least, moments.argmax(0)))
        ]
        demands = np.array(points).transpose(2, 0, 1).copy()
        drawings.append(
            [
                Interaction(name, cage.surface.curves[axis], own)
                for cage, own in zip(cages.tolist(), demands, strict=True)
            ]
        )
    return list(zip(*drawings, strict=True))
