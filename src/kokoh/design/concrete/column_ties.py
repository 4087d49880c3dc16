"""The ties of lifts: what shear, torsion, the holding of bars and confinement ask of them, and their choice."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Bools, Floats, Ints
from kokoh.codes.sni2847 import columns, frames
from kokoh.design.concrete.basis import TIE_SIZES_MM, Make
from kokoh.design.concrete.cage import Cage
from kokoh.design.concrete.columns import Columns
from kokoh.design.concrete.shear import LEAST_SPACING_MM, USUAL_SPACING_MM, Action, Shear, round_spacing, shear_on
from kokoh.design.tables import Alike, either, take, together
from kokoh.project.notation import Ties, bar_area_mm2
from kokoh.response import Detailing

_HEAVY_TIE_MM = 16  # only where thinner ties are not enough at any spacing


class TieZone:
    """The ends of lifts, or their middles. `legs` are (2, lifts), and those counted along y resist shear along z."""

    def __init__(self, bars: Columns, cages: Alike[Cage], action: Action, sway_kn: Floats, *, at_ends: bool) -> None:
        lifts, forces, grades = bars.lifts, bars.forces, bars.lifts.grades
        self.lifts, self.cages, self.tie_mm = lifts, cages, bars.tie_mm
        self.location = "ends" if at_ends else "middle"
        self.fyt_mpa, self.twist = bars.fyt_mpa[0 if at_ends else 1], bars.twist(0 if at_ends else 1)
        self.twist_per_mm: Floats = self.twist.torsion.leg_per_mm  # At / s
        self.axial_kn = forces.seismic_axial_kn[1]  # the most, under earthquake
        self.bar_mm = cages.each(lambda cage: cage.bars.thinnest_mm)
        self.rows = cages.pairs(lambda cage: [bars for bars, _ in cage.rows], int)  # of bars side by side
        self.steps_mm = cages.pairs(lambda cage: [step for _, step in cage.rows])
        self.core_mm2 = cages.each(lambda cage: cage.core_mm2)

        short = lifts.clear_mm.min(axis=0) <= 2 * lifts.confined_mm
        self.confined = at_ends | short | lifts.under_wall | ~lifts.sways  # the rules for the ends apply
        self.ductile = self.confined & lifts.ductile
        # Its ties run on through a joint that no rule of confinement covers.
        self.in_joint = at_ends & (lifts.joint_beam_mm > 0) & ~self.ductile
        heavy = frames.heavily_loaded(axial_n=self.axial_kn * 1e3, gross_mm2=lifts.area_mm2, fc_mpa=grades.fc_mpa)
        self.heavy = self.ductile & grades.edition.confines_for_axial_load & heavy

        least_mpa = forces.axials_kn[0].min(axis=0) * 1e3 / lifts.area_mm2
        cracked = self.ductile & frames.hinge_loses_concrete_shear(
            sway_n=sway_kn, total_n=action.shear_kn, axial_mpa=least_mpa, fc_mpa=grades.fc_mpa, edition=grades.edition
        )
        web = {"web_mm": lifts.webs_mm, "d_mm": cages.pairs(lambda cage: cage.d_mm)}
        shear = shear_on(action, grades, fyt_mpa=self.fyt_mpa, axial_mpa=least_mpa, cracked=cracked, **web)
        self.shear: Shear = shear._replace(concrete_kn=self.twist.torsion.shear_share * shear.concrete_kn)

    @property
    def needs_ties(self) -> Bools:
        """(2, lifts) for the shear each way."""
        return self.shear.needs_ties | (self.twist_per_mm > 0)

    @property
    def joint_spacing_mm(self) -> Floats:
        depths = self.lifts.grades.edition.joint_hoop_spacing_depths
        return depths * np.where(self.in_joint, self.lifts.joint_beam_mm, np.inf)

    @property
    def least_legs(self) -> Ints:
        apart = self.steps_mm - self.cages.each(lambda cage: cage.bars.diameter_mm) > columns.UNHELD_BAR_GAP_MM
        every = apart | self.heavy | (self.ductile & (2 * self.steps_mm > frames.HELD_BAR_SPACING_MM))
        return np.where(every, self.rows, self.rows // 2 + 1)

    def held_spacing_mm(self, legs: Ints) -> Floats:
        """hx. A round hoop holds every bar."""
        return (self.steps_mm * np.ceil((self.rows - 1) / (legs - 1))).max(axis=0)

    def spacing_mm(self, legs: Ints) -> Floats:
        sizes = {"least_side_mm": self.lifts.least_side_mm, "bar_mm": self.bar_mm}
        confined = frames.confined_spacing(
            held_spacing_mm=self.held_spacing_mm(legs), edition=self.lifts.grades.edition, **sizes
        )
        return np.minimum(self._spacing_whatever_the_legs_mm, np.where(self.ductile, confined, np.inf))

    @cached_property
    def _spacing_whatever_the_legs_mm(self) -> Floats:
        lifts, sizes = self.lifts, {"least_side_mm": self.lifts.least_side_mm, "bar_mm": self.bar_mm}
        spacing = columns.tie_spacing(tie_mm=self.tie_mm, **sizes)
        intermediate = self.confined & lifts.detailing.among(Detailing.INTERMEDIATE)
        for applies, limit in (
            *zip(self.shear.needs_ties, self.shear.spacing_mm, strict=True),
            (self.twist_per_mm > 0, self.twist.tube.spacing_mm),
            (lifts.ductile, frames.special_column_spacing(self.bar_mm, lifts.grades.edition)),
            (intermediate, frames.intermediate_column_spacing(hoop_mm=self.tie_mm, **sizes)),
        ):
            np.minimum(spacing, limit, out=spacing, where=applies)
        return spacing

    def shear_legs(self, legs: Ints) -> Ints:
        """(2, lifts) those within the web, for the shear each way."""
        within = (legs[::-1] * self.lifts.webs_mm / self.lifts.depths_mm[::-1] + 1e-6).astype(int)
        return np.where(self.lifts.round, 2, np.maximum(2, within))

    def confinement(self, legs: Ints) -> tuple[Floats, Ints]:
        """Each way, the area needed over the spacing and the legs that give it. Round hoops: rho s = 4 Ab / (D s)."""
        lifts, grades = self.lifts, self.lifts.grades
        core = {"core_mm2": self.core_mm2, "fc_mpa": grades.fc_mpa, "fyt_mpa": self.fyt_mpa, "round_hoops": lifts.round}
        held = np.minimum(self.cages.each(lambda cage: cage.bars.number), 2 * legs.sum(axis=0) - 4)
        ratio = np.maximum(
            frames.confinement_ratio(gross_mm2=lifts.area_mm2, edition=grades.edition, **core),
            self.heavy * frames.heavy_confinement_ratio(axial_n=self.axial_kn * 1e3, held_bars=held, **core),
        )
        cores = lifts.depths_mm - 2 * grades.cover_mm
        return self.ductile * ratio * np.where(lifts.round, cores[0] / 2, cores), np.where(lifts.round, 2, legs)

    @cached_property
    def _shear_per_mm(self) -> Floats:
        least = self.shear.least_per_mm * (self.needs_ties | self.in_joint)
        return np.maximum(self.shear.needed_per_mm + 2 * self.twist_per_mm, least)

    def leg_per_mm(self, legs: Ints) -> Floats:
        """The area of one leg over the spacing that meets every need."""
        needs = np.maximum(self._shear_per_mm / self.shear_legs(legs), np.divide(*self.confinement(legs)))
        return np.maximum(needs.max(axis=0), self.twist_per_mm)


class Tied(NamedTuple):
    """Lifts with their bars and ties."""

    columns: Columns
    zones: tuple[TieZone, ...]  # the ends, then the middle
    ties: Alike[Ties]  # (2 zones, lifts) with only the legs that hold a bar
    usual: Bools  # chosen ties keep their usual spacing
    enough: Bools  # and meet every need


def tie(bars: Columns, limits_knm: Floats) -> Tied:
    """With the thinnest ties that keep their usual spacing, or else that are enough.

    `limits_knm` is (2 ends, 2 axes, lifts): the most moment that the beams, or the support, can put on a lift.
    """
    thin, thick = TIE_SIZES_MM
    tie_mm, rung = bars.tie_mm.copy(), bars.rung.copy()
    chosen = bars.lifts.makes.holds(lambda make: not make.ties)

    def tried(rows: Ints, size_mm: float, *, heavier: bool = False) -> Tied:
        some = take(bars, rows).heavier(heavier)._replace(tie_mm=np.full(len(rows), float(size_mm)))
        return _with_ties(some, take(limits_knm, rows))

    least_mm = columns.least_tie(bars.cages.each(lambda cage: cage.bars.thickest_mm))
    if len(rows := np.flatnonzero(chosen & (least_mm <= thin))):
        tie_mm[rows[tried(rows, thin).usual]] = thin
    tied = _with_ties(bars._replace(tie_mm=tie_mm), limits_knm)
    if not len(rows := np.flatnonzero(chosen & (tie_mm == thick) & ~tied.usual & ~tied.enough)):
        return tied
    # More bars make up for the lever arm that thicker ties take away.
    heavy = tried(rows, _HEAVY_TIE_MM, heavier=True)
    better = heavy.enough & heavy.columns.cages.holds(lambda cage: cage.fits)
    tie_mm[rows[better]], rung[rows[better]] = _HEAVY_TIE_MM, heavy.columns.rung[better]
    return _with_ties(bars._replace(tie_mm=tie_mm, rung=rung), limits_knm)


def _with_ties(bars: Columns, limits_knm: Floats) -> Tied:
    cages = bars.cages
    action, sway_kn = _action(bars, cages, limits_knm)
    zones = tuple(TieZone(bars, cages, action, sway_kn, at_ends=at_ends) for at_ends in (True, False))
    legs, spacing, usual, enough = (np.array(each) for each in zip(*map(_choose_ties, zones), strict=True))
    middle = np.array([[False], [True]])
    ties = together(_ties, bars.lifts.makes, cages, middle, legs[:, 0], legs[:, 1], spacing).interned()
    return Tied(bars, zones, ties, usual[0] & usual[1], enough[0] & enough[1])


def _ties(make: Make, cage: Cage, middle: bool, wide: int, deep: int, spacing_mm: int) -> Ties:
    if not make.ties:
        return Ties((wide, deep), cage.tie_mm, spacing_mm)
    given, ((most_wide, _), (most_deep, _)) = make.ties[middle], cage.rows
    return given._replace(legs=(min(given.legs[0], most_wide), min(given.legs[1], most_deep)))


def _choose_ties(zone: TieZone) -> tuple[Ints, Ints, Bools, Bools]:
    """The fewest legs that keep the usual spacing; failing that, a leg on every bar.

    With their spacing, whether it is the usual one, and whether they are enough.
    """
    area, legs, in_joint = bar_area_mm2(zone.tie_mm), zone.least_legs, zone.joint_spacing_mm
    while True:
        widest, needed = round_spacing(np.minimum(zone.spacing_mm(legs), in_joint)), zone.leg_per_mm(legs)
        spacing = np.minimum(widest, round_spacing(area / np.maximum(needed, 1e-30)))
        usual = spacing >= np.minimum(USUAL_SPACING_MM, widest)
        more = ~usual & (legs < zone.rows)
        if not more.any():
            spacing = np.maximum(spacing, np.minimum(widest, LEAST_SPACING_MM))
            return legs, spacing, usual, area / spacing >= needed
        legs = legs + more


def _action(bars: Columns, cages: Alike[Cage], limits_knm: Floats) -> tuple[Action, Floats]:
    """(2, lifts) the design shear, and the shear that hinging sets up."""
    lifts, forces, ductile = bars.lifts, bars.forces, bars.lifts.ductile
    own = np.empty_like(lifts.clear_mm)
    for curves, rows in together(
        lambda cage, probable: cage.probable if probable else cage.nominal, cages, ductile
    ).groups():
        own[:, rows] = [curves.most(axis, forces.seismic_axial_kn[:, rows]) for axis in (0, 1)]
    foot, head = np.where(ductile, np.minimum(own, limits_knm), own * (limits_knm > 0))
    sway = frames.sway_shear(end_moments_nmm=(foot + head) * 1e6, clear_mm=lifts.clear_mm) / 1e3
    working = (("column's moment_kNm", own), ("at foot_kNm", foot), ("at head_kNm", head), ("lu_mm", lifts.clear_mm))
    source = either(ductile, "both ends hinged, in the column or its beams", "both ends hinged")

    peak, analysed = forces.overstrength_shear_kn, Action(*forces.shear_kn)
    amplified = Action(peak.value, peak.combination.map(lambda name: f"{name}, E with overstrength"))
    stub = lifts.clear_mm < lifts.depths_mm  # part of a joint, with no room to hinge
    raised = amplified.where(stub | (~ductile & (peak.value < sway)), Action(sway, source, True, working))
    long = lifts.clear_mm > frames.SHORT_COLUMN_DEPTHS * lifts.depths_mm
    applies = lifts.sways & ~(long & lifts.detailing.among(Detailing.ORDINARY))
    return raised.where(applies & (raised.shear_kn > analysed.shear_kn), analysed), (applies & ~stub) * sway
