"""Designs one lift of column: the lightest bars for its forces, and later its ties and checks."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from kokoh.checks import Check
from kokoh.codes.sni2847 import columns, frames
from kokoh.design.concrete.anchorage import lap_text, tie_hook_text
from kokoh.design.concrete.basis import DUCTILE, TIE_SIZES_MM
from kokoh.design.concrete.cage import LEAST_ROUND_BARS, Cage, Cages
from kokoh.design.concrete.column_demands import Forces, Worst, worst_on
from kokoh.design.concrete.column_ties import EndLimits, TieZone, choose_ties, confined_length_mm, tie_checks, tie_zones
from kokoh.design.concrete.column_torsion import Twist, twist_on
from kokoh.design.concrete.cuts import column_cut
from kokoh.design.concrete.lifts import Lift
from kokoh.design.concrete.mass import column_bars_kg, ties_kg
from kokoh.design.concrete.rules import Checker, enlarge, material_checks
from kokoh.design.outcome import ElementDesign, Interaction
from kokoh.project.notation import Bars, Ties, write_zones
from kokoh.response import Detailing

_HEAVY_TIE_MM = 16  # only where thinner ties are not enough at any spacing


@dataclass(frozen=True, eq=False, kw_only=True)
class Column:
    lift: Lift
    forces: Forces
    cages: Cages
    layouts: tuple[Bars, ...]  # the one in use, then the heavier ones still on offer
    tie_mm: float

    @cached_property
    def cage(self) -> Cage:
        return self.cages.cage(self.layouts[0], self.tie_mm)

    @cached_property
    def nominal_knm(self) -> tuple[float, ...]:
        """Under sway along y and along z, at the worst axial force of the seismic combinations."""
        return tuple(self.cage.nominal.least(axis, self.forces.seismic_axial_kn) for axis in (0, 1))

    @cached_property
    def twist(self) -> Twist:
        given = self.lift.make.ties
        return twist_on(self.lift, self.forces.torques, self.cage, self.cage.grades.fyt(given[0] if given else None))

    def heavier(self) -> "Column | None":
        return replace(self, layouts=self.layouts[1:]) if len(self.layouts) > 1 else None


@dataclass(frozen=True, eq=False, kw_only=True)
class TiedColumn:
    column: Column
    zones: tuple[tuple[TieZone, Ties], ...]  # the ends, then the middle; with only the legs that hold a bar

    @property
    def enough(self) -> bool:
        return all(ties.leg_per_mm >= zone.leg_per_mm(ties.legs) for zone, ties in self.zones)


def _most_steel(lift: Lift) -> float:
    return frames.MOST_COLUMN_STEEL_RATIO if lift.detailing in DUCTILE else columns.MOST_STEEL_RATIO


def design_column(lift: Lift, forces: Forces, cages: Cages) -> Column:
    """Bars are placed for the thickest tie until the ties are known."""
    make = lift.make
    tie_mm = max(ties.diameter_mm for ties in make.ties) if make.ties else TIE_SIZES_MM[-1]
    if make.bars:
        return Column(lift=lift, forces=forces, cages=cages, layouts=(make.bars,), tie_mm=tie_mm)
    most = _most_steel(lift) * make.profile.area_mm2
    layouts = tuple(bars for bars in cages.ladder if bars.area_mm2 <= most) or cages.ladder[:1]

    twist = Column(lift=lift, forces=forces, cages=cages, layouts=layouts, tie_mm=tie_mm).twist

    def enough(bars: Bars) -> bool:
        return worst_on(lift, forces, cages.cage(bars, tie_mm), twist).score <= 1

    rung = 0 if enough(layouts[0]) else bisect_left(layouts, True, 1, len(layouts) - 1, key=enough)
    return Column(lift=lift, forces=forces, cages=cages, layouts=layouts[min(rung, len(layouts) - 1) :], tie_mm=tie_mm)


def tie(column: Column, limits: EndLimits) -> TiedColumn:
    lift, grades = column.lift, column.lift.make.grades
    if given := lift.make.ties:
        zones = tie_zones(lift, column.forces, column.cage, limits, [grades.fyt(ties) for ties in given])
        (wide, _), (deep, _) = column.cage.rows
        holding = (ties._replace(legs=(min(ties.legs[0], wide), min(ties.legs[1], deep))) for ties in given)
        return TiedColumn(column=column, zones=tuple(zip(zones, holding, strict=True)))
    for tie_mm in (size for size in TIE_SIZES_MM if size >= columns.least_tie(column.layouts[0].thickest_mm)):
        tied, usual = _with_ties(replace(column, tie_mm=tie_mm), limits)
        if usual:
            return tied
    if tied.enough:
        return tied
    # More bars make up for the lever arm that thicker ties take away.
    heavy, _ = _with_ties(replace(column.heavier() or column, tie_mm=_HEAVY_TIE_MM), limits)
    cage = heavy.column.cage
    fits = cage.covered and cage.gap_mm >= columns.column_bar_gap(cage.bars.diameter_mm)
    return heavy if heavy.enough and fits else tied


def _with_ties(column: Column, limits: EndLimits) -> tuple[TiedColumn, bool]:
    """Also tells whether the ties keep their usual spacing."""
    zones = tie_zones(column.lift, column.forces, column.cage, limits, [column.cage.grades.fyt_mpa] * 2)
    (at_ends, usual_ends), (between, usual_between) = map(choose_ties, zones)
    return TiedColumn(column=column, zones=((zones[0], at_ends), (zones[1], between))), usual_ends and usual_between


def column_result(tied: TiedColumn) -> ElementDesign:
    column = tied.column
    lift, cage = column.lift, column.cage
    check = Checker(cage.grades, lift.detailing)
    worst = worst_on(lift, column.forces, cage, column.twist)
    checks = (
        _interaction(lift, cage, worst, check),
        *_section_checks(column, worst, check),
        *tie_checks(tied.zones, check),
        *material_checks(check, "column"),
    )
    curves = zip(("about y", "about z"), cage.surface.curves, worst.forces[1:], strict=True)
    drawn = tuple(Interaction(axis, curve, np.array([[abs(m), worst.forces[0]]])) for axis, curve, m in curves)
    return ElementDesign(checks, _schedule(tied), _mass_kg(tied), (_cut(cage, tied.zones[0][1]),), drawn)


_cut = lru_cache(maxsize=1 << 10)(column_cut)


def _mass_kg(tied: TiedColumn) -> float:
    """The ties of the ends run on through the joint."""
    lift, cage = tied.column.lift, tied.column.cage
    joint_mm = max(0.0, lift.length_mm - min(reach.clear_mm for reach in lift.reaches))
    zones, ends_mm = lift.make.ties or [ties for _, ties in tied.zones], 2 * confined_length_mm(lift) + joint_mm
    ties = ties_kg(zones, lift.length_mm, ends_mm, cage.profile, cage.grades.cover_mm)
    return column_bars_kg(cage.bars, lift.length_mm, cage.grades) + ties


def _interaction(lift: Lift, cage: Cage, worst: Worst, check: Checker) -> Check:
    """The ratio is shown on the moment or, where that is slight, on the axial force."""
    axial, my, mz = worst.forces
    moment, ratio = math.hypot(my, mz), max(worst.ratio, 1e-9)
    bends = moment * 1e3 > abs(axial) * columns.least_eccentricity(cage.profile.least_side_mm)
    demand = moment if bends else abs(axial)

    def advice(ratio: float) -> str:
        if lift.make.bars:
            return "Give more bars, or enlarge the column."
        return (
            f"{enlarge(cage.profile, ratio**0.5, ratio**0.5)}, or use stronger concrete: no bars that fit are enough."
        )

    return check(
        "column.interaction",
        demand,
        demand / ratio or cage.surface.axial_cap_kn,
        "(Pu, Muy, Muz) over the point of the design surface on the same ray; Pn <= 0.80 Po",
        advice,
        inputs={
            "section": cage.profile.label,
            "bars": str(cage.bars),
            "edge to bar centre_mm": cage.inset_mm,
            "fc_MPa": cage.grades.fc_mpa,
            "fy_MPa": cage.grades.fy(cage.bars),
            "Pu_kN": axial,
            "Muy_kNm": my,
            "Muz_kNm": mz,
            "phi Pn_kN": axial / ratio,
            "phi Mn_kNm": moment / ratio,
        },
        location=worst.location,
        combination=worst.combination,
        unit="kNm" if bends else "kN",
    )


def _section_checks(column: Column, worst: Worst, check: Checker) -> Iterator[Check]:
    lift, cage = column.lift, column.cage
    profile, percent = cage.profile, 100 * cage.steel_ratio
    yield check(
        "column.slenderness",
        worst.magnifier,
        columns.MOST_MAGNIFIER,
        "delta x delta s <= 1.4; delta = Cm / (1 - Pu / 0.75 Pc), delta s = 1 / (1 - Q)",
        "Enlarge the column across its thin direction, or brace it.",
        inputs={"k lu / r": worst.slenderness, "delta s": float(column.forces.sway_magnifiers.max())},
    )
    least, most = 100 * columns.LEAST_STEEL_RATIO, 100 * _most_steel(lift)
    if least / percent > percent / most:
        yield check("column.steel", least, percent, "Ast / Ag >= 1 %", "Give more bars.")
    else:
        yield check("column.steel", percent, most, f"Ast / Ag <= {most:.0f} %", "Use less steel in a larger column.")

    advice = "Enlarge the column, use fewer bars, or give materials.cover_mm if the cover is less."
    gap = cage.gap_mm if cage.covered else 0.0
    yield check(
        "column.bar-fit", columns.column_bar_gap(cage.bars.diameter_mm), gap, "clear gap >= max(40 mm, 1.5 db)", advice
    )

    if profile.round and lift.detailing in DUCTILE:
        formula, advice = "at least six bars within round hoops", "Give six bars or more."
        yield check("column.least-bars", LEAST_ROUND_BARS, cage.bars.number, formula, advice)

    if lift.detailing is Detailing.SPECIAL:
        thin, thick = profile.through_centroid_mm
        needed = max(frames.LEAST_COLUMN_SIDE_MM, frames.LEAST_COLUMN_ASPECT * thick)
        advice = f"Make the column at least {50 * math.ceil(needed / 50)} mm thick, or let walls take the earthquake."
        yield check("column.size", needed, thin, "least side >= max(300 mm, 0.4 x the other side)", advice)


def _schedule(tied: TiedColumn) -> dict[str, str]:
    lift, cage = tied.column.lift, tied.column.cage
    counted = tuple(ties for _, ties in tied.zones)
    at_ends, between = lift.make.ties or counted
    # A ductile column's laps must lie within the middle half of its height.
    room = max(reach.clear_mm for reach in lift.reaches) / (2 if lift.detailing in DUCTILE else 1)
    schedule = {
        "Bars": str(cage.bars),
        "Ties": write_zones(at_ends, between),
        "Lap": lap_text(cage.bars, cage.grades, room_mm=room),
        "TieHook": tie_hook_text(at_ends, between),
    }
    if (at_ends, between) != counted:
        schedule["TiesCounted"] = f"{write_zones(*counted)}, since the other legs hold no bar"
    if lift.joint_beam_mm:
        schedule["JointHoops"] = str(at_ends)
    if at_ends != between:
        schedule["EndZone"] = f"{50 * math.ceil(confined_length_mm(lift) / 50)} mm"
    return schedule
