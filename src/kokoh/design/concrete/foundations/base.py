"""A foundation in its place, with what stands on it and what it weighs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from kokoh.arrays import Floats
from kokoh.building.footings import Foundation, Tier
from kokoh.design.concrete.foundations.form import Form
from kokoh.design.concrete.foundations.supports import Support


@dataclass(frozen=True, eq=False, kw_only=True)
class Base:
    foundation: Foundation
    supports: Sequence[Support]
    working: Sequence[Tier]  # on the building's axes
    origin: Floats  # of its form
    axes: Floats  # (2, 2) rows
    form: Form
    ground_z: float
    soil_kn_m3: float
    masonry: Floats  # (n, 3) x and y on the building's axes, and kN, of what stands over it on no member

    @cached_property
    def bottom_z(self) -> float:
        return self.foundation.bottom_z

    def burden_kpa(self, thickness_m: Floats) -> Floats:
        """The weight of the footing and of the fill over it. Piles bear their own."""
        foundation = self.foundation
        if self.form.on_piles and not foundation.bodies:
            return 0 * thickness_m
        bodies = foundation.bodies or foundation.shafts
        concrete = max(body.unit_weight_kn_m3 for body in bodies) * thickness_m
        return concrete + self.soil_kn_m3 * (self.ground_z - self.bottom_z - thickness_m).clip(0)

    @cached_property
    def burden_kn(self) -> Floats:
        """On each cell, with the masonry. Each part of that lies on the four cells round it."""
        kn = self.burden_kpa(self.form.cell_depths_m) * self.form.cells.areas
        if len(self.masonry):
            cells = KDTree(self.form.cells.points).query((self.masonry[:, :2] - self.origin) @ self.axes.T, 4)[1]
            kn += np.bincount(cells.ravel(), np.repeat(self.masonry[:, 2] / 4, 4), len(kn))
        return kn

    @cached_property
    def wells_kn(self) -> Floats:
        """On each cell of the bed, the weight of the wells under a cap."""
        bed = self.form.bed
        kn = np.zeros(len(bed.areas))
        if self.foundation.bodies and not self.form.on_piles:
            for shaft, plan in zip(self.foundation.shafts, self.form.shaft_plans, strict=True):
                height = self.bottom_z - shaft.bottom_z
                kn += shapely.intersects_xy(plan, bed.points) * bed.areas * height * shaft.unit_weight_kn_m3
        return kn

    @cached_property
    def weight(self) -> Floats:
        """The burden and the wells, and their moments about the origin."""
        parts = ((self.burden_kn, self.form.cells.points), (self.wells_kn, self.form.bed.points))
        return np.sum([[kn.sum(), *kn @ points] for kn, points in parts], axis=0)
