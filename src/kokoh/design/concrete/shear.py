"""One-way shear on a section of beam or column, or on a table of them."""

import math
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Bools
from kokoh.codes.sni2847 import shear
from kokoh.codes.sni2847.figures import Figure, least_of, most_of, where, whole
from kokoh.design.concrete.basis import Grades
from kokoh.design.concrete.comparisons import Comparison, Text
from kokoh.design.concrete.profile import Profile
from kokoh.design.concrete.rules import enlarge
from kokoh.design.tables import either

LEAST_SPACING_MM = 50  # closer ties would not let concrete through
USUAL_SPACING_MM = 100


class Action(NamedTuple):
    """A design shear and where it comes from."""

    shear_kn: Figure
    combination: Figure
    hinged: Figure = False  # it comes from hinging,
    working: tuple[tuple[str, Figure], ...] = ()  # by these figures

    def where(self, chosen: Bools, other: "Action") -> "Action":
        """Of a table: this in the chosen rows, and the other in the rest. Only one of them may have working."""
        return Action(
            np.where(chosen, self.shear_kn, other.shear_kn),
            either(chosen, self.combination, other.combination),
            np.where(chosen, self.hinged, other.hinged),
            self.working or other.working,
        )


class Shear(NamedTuple):
    action: Action
    grades: Grades
    fyt_mpa: Figure
    web_mm: Figure
    d_mm: Figure
    concrete_kn: Figure
    most_steel_kn: Figure

    @property
    def _steel_kn(self) -> Figure:
        needed = self.action.shear_kn / self.grades.edition.phi_shear - self.concrete_kn
        return least_of(self.most_steel_kn, most_of(0.0, needed))

    @property
    def needed_per_mm(self) -> Figure:
        """Av / s for strength, or as much as can act."""
        return (
            self._steel_kn
            * 1e3
            / shear.steel_shear(area_per_mm=1, fyt_mpa=self.fyt_mpa, d_mm=self.d_mm, edition=self.grades.edition)
        )

    @property
    def needs_ties(self) -> Figure:
        return self.action.shear_kn > self.grades.edition.phi_shear * self.concrete_kn / 2

    @property
    def least_per_mm(self) -> Figure:
        return shear.least_stirrups(
            fc_mpa=self.grades.fc_mpa, fyt_mpa=self.fyt_mpa, web_mm=self.web_mm, edition=self.grades.edition
        )

    @property
    def least_inputs(self) -> dict[str, Figure]:
        fyt_mpa = least_of(self.fyt_mpa, self.grades.edition.shear.most_fyt_mpa)
        return {"fc_MPa": self.grades.fc_mpa, "bw_mm": self.web_mm, "fyt_MPa": fyt_mpa}

    @property
    def spacing_mm(self) -> Figure:
        return shear.stirrup_spacing(
            steel_shear_n=self._steel_kn * 1e3, fc_mpa=self.grades.fc_mpa, web_mm=self.web_mm, d_mm=self.d_mm
        )

    def steel_kn(self, area_per_mm: Figure) -> Figure:
        steel = shear.steel_shear(
            area_per_mm=most_of(0.0, area_per_mm), fyt_mpa=self.fyt_mpa, d_mm=self.d_mm, edition=self.grades.edition
        )
        return least_of(self.most_steel_kn, steel / 1e3)

    def strength_kn(self, area_per_mm: Figure) -> Figure:
        return self.grades.edition.phi_shear * (self.concrete_kn + self.steel_kn(area_per_mm))

    def ratio(self, area_per_mm: Figure) -> Figure:
        return self.action.shear_kn / most_of(self.strength_kn(area_per_mm), 1e-9)

    def comparison(self, id: str, area_per_mm: Figure, profile: Figure, axis: Figure, location: Text) -> Comparison:
        """`axis` is 0 for shear along the section's y, 1 along its z."""
        edition, steel_kn = self.grades.edition, self.steel_kn(area_per_mm)
        crushing = self.action.shear_kn / (edition.phi_shear * (self.concrete_kn + self.most_steel_kn))
        return Comparison(
            id,
            self.action.shear_kn,
            self.strength_kn(area_per_mm),
            "Vu <= phi (Vc + Vs); Vs = min((Av/s) fyt d, 0.66 sqrt(fc) bw d)",
            _advice,
            about=(crushing, profile, axis, self.action.hinged),
            inputs={
                "bw_mm": self.web_mm,
                "d_mm": self.d_mm,
                "fc_MPa": self.grades.fc_mpa,
                "fyt_MPa": least_of(self.fyt_mpa, edition.shear.most_fyt_mpa),
                "Av/s_mm2/mm": area_per_mm,
                "Vc_kN": self.concrete_kn,
                "Vs_kN": steel_kn,
                "phi": edition.phi_shear,
                **{symbol: where(self.action.hinged, value, math.nan) for symbol, value in self.action.working},
            },
            location=location,
            combination=self.action.combination,
        )


def _advice(ratio: float, crushing: float, profile: Profile, axis: int, hinged: bool) -> str:
    if crushing <= 1:
        return f"Give at least {ratio:.1f} times the area of ties per metre, or enlarge the section."
    hinging = " The shear comes from hinging, so a longer clear length lowers it." if hinged else ""
    return f"{enlarge(profile, *((crushing, 1) if axis else (1, crushing)))}: no ties can help.{hinging}"


def shear_on(
    action: Action,
    grades: Grades,
    *,
    fyt_mpa: Figure,
    web_mm: Figure,
    d_mm: Figure,
    axial_mpa: Figure = 0.0,
    cracked: Figure = False,
) -> Shear:
    """`cracked`: a hinge in which the concrete carries no shear."""
    concrete = shear.concrete_shear(
        fc_mpa=grades.fc_mpa, web_mm=web_mm, d_mm=d_mm, axial_mpa=axial_mpa, edition=grades.edition
    )
    most = shear.most_steel_shear(fc_mpa=grades.fc_mpa, web_mm=web_mm, d_mm=d_mm, edition=grades.edition)
    return Shear(action, grades, fyt_mpa, web_mm, d_mm, where(cracked, 0.0, concrete / 1e3), most / 1e3)


def round_spacing(spacing_mm: Figure) -> Figure:
    """Down to a figure that a drawing would show."""
    step = where(spacing_mm >= USUAL_SPACING_MM, 25, 5)
    return most_of(25, step * whole(least_of(spacing_mm, 300) / step + 1e-9))
