"""Chooses the bars of columns: the lightest for their forces, and heavier ones when asked."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Bools, Floats, Ints
from kokoh.codes.sni2847 import columns, frames
from kokoh.codes.sni2847.figures import Figure
from kokoh.design.concrete.basis import TIE_SIZES_MM, Basis, Make
from kokoh.design.concrete.cage import Cage, Cages
from kokoh.design.concrete.column_demands import Forces, forces_on
from kokoh.design.concrete.column_interaction import worst_on
from kokoh.design.concrete.column_torsion import Twist, twist_on
from kokoh.design.concrete.lift_table import Lifts, lift_table
from kokoh.design.concrete.lifts import Lift
from kokoh.design.tables import Alike, take, together
from kokoh.project.notation import Bars


@dataclass(frozen=True, eq=False)
class Ladder:
    """The layouts on offer to like lifts, from the lightest."""

    cages: Cages
    layouts: tuple[Bars, ...]

    def cage(self, rung: int, tie_mm: float) -> Cage:
        return self.cages.cage(self.layouts[rung], tie_mm)


class Columns(NamedTuple):
    """A table of lifts with their bars."""

    lifts: Lifts
    forces: Forces
    ladders: Alike[Ladder]
    rung: Ints  # the layout in use
    tie_mm: Figure

    @property
    def cages(self) -> Alike[Cage]:
        return together(Ladder.cage, self.ladders, self.rung, self.tie_mm)

    @property
    def top_rung(self) -> Ints:
        return self.ladders.each(lambda ladder: len(ladder.layouts) - 1, int)

    @property
    def fyt_mpa(self) -> Floats:
        """(2, lifts) at the ends, and in the middle."""
        return self.lifts.makes.pairs(lambda make: make.fyt_mpa)

    def twist(self, zone: int = 0) -> Twist:
        return twist_on(self.lifts, self.forces, self.tie_mm, self.fyt_mpa[zone])

    def heavier(self, wanted: Bools | bool = True) -> "Columns":
        """Those that have the heaviest layout keep it."""
        return self._replace(rung=np.minimum(self.rung + wanted, self.top_rung))

    def nominal_knm(self) -> Floats:
        """(2, lifts) under sway along y and along z, at the worst axial force of the seismic combinations."""
        moments = np.empty((2, len(self.rung)))
        for cage, rows in self.cages.groups():
            moments[:, rows] = [cage.nominal.least(axis, self.forces.seismic_axial_kn[:, rows]) for axis in (0, 1)]
        return moments


def most_steel_ratio(ductile: bool) -> float:
    return frames.MOST_COLUMN_STEEL_RATIO if ductile else columns.MOST_STEEL_RATIO


def lightest_columns(members: Sequence[Lift], basis: Basis) -> Columns:
    """Bars are placed for the thickest tie until the ties are known."""
    cages_of = cache(Cages)

    def ladder(make: Make, ductile: bool) -> Ladder:
        cages, most = cages_of(make.profile, make.grades), most_steel_ratio(ductile) * make.profile.area_mm2
        if make.bars:
            return Ladder(cages, (make.bars,))
        return Ladder(cages, tuple(bars for bars in cages.ladder if bars.area_mm2 <= most) or cages.ladder[:1])

    lifts = lift_table(members, basis)
    tie_mm = lifts.makes.each(
        lambda make: max(each.diameter_mm for each in make.ties) if make.ties else TIE_SIZES_MM[-1]
    )
    low = np.zeros(len(members), int)
    lightest = Columns(
        lifts, forces_on(members, lifts, basis), together(ladder, lifts.makes, lifts.ductile), low, tie_mm
    )
    # The lightest is often enough. If it is not, halve the rest of the ladder.
    high, twist = lightest.top_rung, lightest.twist()
    while len(rows := np.flatnonzero(low < high)):
        tried = take(lightest, rows)._replace(rung=np.where(low == 0, 0, (low + high) // 2)[rows])
        enough = worst_on(tried.lifts, tried.forces, tried.cages, take(twist, rows)).enough
        high[rows[enough]], low[rows[~enough]] = tried.rung[enough], tried.rung[~enough] + 1
    return lightest._replace(rung=low)
