"""The checks of the ties of lifts."""

from collections.abc import Iterator

import numpy as np

from kokoh.arrays import Floats, Ints
from kokoh.codes.sni2847 import columns, frames
from kokoh.codes.sni2847.shear import TORSION_BAR_SPACING_MM
from kokoh.design.concrete.column_ties import Tied, TieZone
from kokoh.design.concrete.comparisons import Comparison
from kokoh.design.concrete.lift_table import AXES
from kokoh.design.concrete.shear import round_spacing
from kokoh.design.concrete.torsion import Twisting, torsion_checks
from kokoh.design.tables import Alike
from kokoh.project.notation import Ties

_CONFINEMENT = (
    "Ash >= s bc max(0.3 (Ag/Ach - 1) fc/fyt, 0.09 fc/fyt)",
    "Ash >= s bc max(0.3 (Ag/Ach - 1) fc/fyt, 0.09 fc/fyt, 0.2 kf kn Pu / (fyt Ach))",
    "2 Ab >= s Dc / 2 max(0.45 (Ag/Ach - 1) fc/fyt, 0.12 fc/fyt)",
    "2 Ab >= s Dc / 2 max(0.45 (Ag/Ach - 1) fc/fyt, 0.12 fc/fyt, 0.35 kf Pu / (fyt Ach))",
)


def tie_checks(tied: Tied) -> Iterator[Comparison]:
    """Each rule comes once for the ends and once for the middle."""
    for number, zone in enumerate(tied.zones):
        yield from _zone_checks(zone, tied.ties[number])
    zone, twist = tied.zones[0], tied.zones[0].twist
    least = columns.least_tie(zone.cages.each(lambda cage: cage.bars.thickest_mm))
    yield Comparison(
        "column.tie-size",
        least,
        tied.ties.each(lambda ties: ties.diameter_mm),
        "tie >= 10 mm; 13 mm for bars over 32 mm",
        lambda _, size_mm: f"Use {size_mm:.0f} mm ties.",
        about=(least,),
    )
    twisted = zone.twist_per_mm > 0
    yield Comparison(
        "column.torsion-threshold",
        twist.torsion.torque_knm,
        twist.torsion.threshold_knm,
        "Tu < phi 0.083 sqrt(fc) Acp^2 / pcp x sqrt(1 + Nu / (0.33 Ag sqrt(fc)))",
        "",
        inputs={"Nu_kN": twist.axial_kn},
        combination=twist.analysed_knm.combination,
        applies=~twisted,
    )
    formula, advice = "bars round the perimeter at 300 mm or less", "Give more bars."
    yield Comparison("column.torsion-bars", zone.steps_mm, TORSION_BAR_SPACING_MM, formula, advice, applies=twisted)


def _zone_checks(zone: TieZone, ties: Alike[Ties]) -> Iterator[Comparison]:
    lifts, shear, where = zone.lifts, zone.shear, zone.location
    legs, spacing = ties.pairs(lambda each: each.legs, int), ties.each(lambda each: each.spacing_mm, int)
    leg_per_mm = ties.each(lambda each: each.leg_per_mm)
    area, along = zone.shear_legs(legs) * leg_per_mm, Alike((f"{where}, along y", f"{where}, along z"), AXES)
    yield shear.comparison("column.shear", area - 2 * zone.twist_per_mm, lifts.profiles, AXES, along)

    twist = zone.twist
    stresses = twist.shears_kn / (shear.web_mm * shear.d_mm)
    web = (np.where(stresses[0] >= stresses[1], *pair) for pair in (twist.shears_kn, shear.web_mm, shear.d_mm))
    at = Twisting("column", where, twist.analysed_knm, twist.torsion, twist.tube, *web)
    yield from torsion_checks(at, leg_per_mm, lifts.profiles, lifts.grades.edition)

    areas = 1e3 * shear.least_per_mm, 1e3 * area
    formula, advice = "Av / s >= max(0.062 sqrt(fc), 0.35) bw / fyt", "Use thicker or closer ties."
    yield Comparison(
        "column.least-ties", *areas, formula, advice, inputs=shear.least_inputs, location=along, applies=zone.needs_ties
    )
    most = zone.spacing_mm(legs)
    yield Comparison(
        "column.tie-spacing",
        spacing,
        most,
        "s <= the least of the limits for holding bars, for shear, torsion and hinges that apply",
        lambda _, most_mm: f"Close the ties to {round_spacing(most_mm)} mm.",
        about=(most,),
        inputs={"db_mm": zone.bar_mm, "least side_mm": lifts.least_side_mm},
        location=where,
    )
    formula = "a leg at every other bar; at every bar if over 150 mm apart, or under heavy axial load"
    yield Comparison("column.tie-legs", zone.least_legs, legs, formula, "Add crossties.", location=where)
    yield from _confinement_checks(zone, legs, spacing, leg_per_mm * spacing)
    yield from _joint_checks(zone, spacing, *areas)


def _joint_checks(zone: TieZone, spacing_mm: Ints, least_mm2_m: Floats, given_mm2_m: Floats) -> Iterator[Comparison]:
    where, most = "joint at its head", zone.joint_spacing_mm
    formula, advice = "Av / s >= max(0.062 sqrt(fc), 0.35) b / fyt", "Use thicker or closer ties at the column's ends."
    yield Comparison("joint.hoops", least_mm2_m, given_mm2_m, formula, advice, location=where, applies=zone.in_joint)
    yield Comparison(
        "joint.hoop-spacing",
        spacing_mm,
        most,
        "s <= h / 2 of the shallowest beam",
        lambda _, most_mm: (
            f"Close the ties at the column's ends, which run on through the joint, to {round_spacing(most_mm)} mm."
        ),
        about=(most,),
        location=where,
        applies=np.isfinite(most),
    )


def _confinement_checks(zone: TieZone, legs: Ints, spacing_mm: Ints, leg_mm2: Floats) -> Iterator[Comparison]:
    lifts, (needed, counted) = zone.lifts, zone.confinement(legs)
    yield Comparison(
        "column.confinement",
        needed * spacing_mm,
        counted * leg_mm2,
        Alike(_CONFINEMENT, 2 * lifts.round + zone.heavy),
        lambda ratio: f"Give {ratio:.1f} times the area of hoops per metre, or enlarge the column.",
        inputs={
            "s_mm": spacing_mm,
            "bc_mm": lifts.depths_mm - 2 * lifts.grades.cover_mm,
            "Ag_mm2": lifts.area_mm2,
            "Ach_mm2": zone.core_mm2,
            "fc_MPa": lifts.grades.fc_mpa,
            "fyt_MPa": zone.fyt_mpa,
            "Pu_kN": zone.axial_kn,
        },
        location=zone.location,
        applies=zone.ductile,
    )
    yield Comparison(
        "column.held-bars",
        zone.held_spacing_mm(legs),
        np.where(zone.heavy, frames.HELD_BAR_SPACING_HEAVY_MM, frames.HELD_BAR_SPACING_MM),
        "hx <= 350 mm; 200 mm under heavy axial load",
        "Use more bars, with crossties on them.",
        location=zone.location,
        applies=zone.ductile & ~lifts.round,
    )
