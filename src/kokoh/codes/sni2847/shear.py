"""Shear and torsion."""

from typing import NamedTuple

from kokoh.codes.sni2847.edition import SNI_2019, Edition
from kokoh.codes.sni2847.figures import Figure, least_of, most_of, where

MOST_FYT_MPA = SNI_2019.shear.most_fyt_mpa  # Table 20.2.2.4a, for shear and torsion
TORSION_BAR_SPACING_MM = 300.0
DEEP_SPAN_DEPTHS = 4
DEEP_WEB_STEEL_RATIO = 0.0025


def root_fc(fc_mpa: Figure) -> Figure:
    """22.5.3.1."""
    return least_of(fc_mpa**0.5, 8.3)


def concrete_shear(
    *, fc_mpa: Figure, web_mm: Figure, d_mm: Figure, axial_mpa: Figure = 0.0, edition: Edition = SNI_2019
) -> Figure:
    """Vc (22.5.5.1, 22.5.6.1, 22.5.7.1). `axial_mpa` is Nu / Ag, positive in compression."""
    axial = 1 + axial_mpa / where(axial_mpa > 0, 14, edition.shear.no_shear_tension_mpa)
    return edition.shear.concrete * most_of(0.0, axial) * root_fc(fc_mpa) * web_mm * d_mm


def steel_shear(*, area_per_mm: Figure, fyt_mpa: Figure, d_mm: Figure, edition: Edition = SNI_2019) -> Figure:
    """Vs (22.5.10.5.3), for Av / s."""
    return area_per_mm * least_of(fyt_mpa, edition.shear.most_fyt_mpa) * d_mm


def most_steel_shear(*, fc_mpa: Figure, web_mm: Figure, d_mm: Figure, edition: Edition = SNI_2019) -> Figure:
    """The Vs at which the web crushes (22.5.1.2)."""
    return edition.shear.crushing * fc_mpa**0.5 * web_mm * d_mm


def least_stirrups(*, fc_mpa: Figure, fyt_mpa: Figure, web_mm: Figure, edition: Edition = SNI_2019) -> Figure:
    """Least Av / s (Table 9.6.3.3)."""
    factors = edition.shear
    return (
        most_of(factors.least_root * fc_mpa**0.5, factors.least_mpa) * web_mm / least_of(fyt_mpa, factors.most_fyt_mpa)
    )


def stirrup_spacing(*, steel_shear_n: Figure, fc_mpa: Figure, web_mm: Figure, d_mm: Figure) -> Figure:
    """Greatest spacing for the Vs that is needed (Table 9.7.6.2.2)."""
    heavy = steel_shear_n > most_steel_shear(fc_mpa=fc_mpa, web_mm=web_mm, d_mm=d_mm) / 2
    return where(heavy, least_of(d_mm / 4, 300), least_of(d_mm / 2, 600))


def deep_beam_spacing(d_mm: Figure) -> Figure:
    """Greatest spacing of the web steel, both ways (9.9.4.3)."""
    return least_of(d_mm / 5, 300)


class Tube(NamedTuple):
    """A solid rectangle in torsion. `inset_mm` runs from its faces to the middle of the closed stirrup."""

    width_mm: Figure
    depth_mm: Figure
    inset_mm: Figure
    fc_mpa: Figure
    fullness: Figure = 1.0  # of the rectangle's area and perimeter: pi / 4 for a circle
    axial_mpa: tuple[Figure, Figure] = (0.0, 0.0)  # the least and the most Nu / Ag, positive in compression

    @staticmethod
    def like(*, area_mm2: Figure, perimeter_mm: Figure, fc_mpa: Figure) -> "Tube":
        """With the same Acp and pcp. A circle, a regular polygon, an L and a T then have their own Aoh and ph too."""
        fullness = least_of(1.0, perimeter_mm**2 / (16 * area_mm2))
        mean = perimeter_mm / (4 * fullness)
        half = most_of(0.0, mean**2 - area_mm2 / fullness) ** 0.5
        return Tube(mean - half, mean + half, 0.0, fc_mpa, fullness)

    @property
    def enclosed_mm2(self) -> Figure:
        """Aoh."""
        return self.fullness * (self.width_mm - 2 * self.inset_mm) * (self.depth_mm - 2 * self.inset_mm)

    @property
    def perimeter_mm(self) -> Figure:
        """ph."""
        return 2 * self.fullness * (self.width_mm + self.depth_mm - 4 * self.inset_mm)

    @property
    def _modulus_mm3(self) -> Figure:
        return self.fullness * (self.width_mm * self.depth_mm) ** 2 / (2 * (self.width_mm + self.depth_mm))

    def _with_axial(self, axial_mpa: Figure) -> Figure:
        return most_of(0.0, 1 + axial_mpa / (0.33 * root_fc(self.fc_mpa))) ** 0.5

    @property
    def threshold_nmm(self) -> Figure:
        """Tth, below which torsion is ignored (Table 22.7.4.1a)."""
        return 0.083 * root_fc(self.fc_mpa) * self._modulus_mm3 * self._with_axial(self.axial_mpa[0])

    @property
    def cracking_nmm(self) -> Figure:
        """Tcr, to which a compatibility torque may be reduced (Table 22.7.5.1)."""
        return 0.33 * root_fc(self.fc_mpa) * self._modulus_mm3 * self._with_axial(self.axial_mpa[1])

    @property
    def spacing_mm(self) -> Figure:
        """9.7.6.3.3."""
        return least_of(self.perimeter_mm / 8, 300)

    def leg_per_mm(self, *, nominal_nmm: Figure, fyt_mpa: Figure) -> Figure:
        """At / s (22.7.6.1), with struts at 45 degrees."""
        return nominal_nmm / (2 * 0.85 * self.enclosed_mm2 * least_of(fyt_mpa, MOST_FYT_MPA))

    def long_steel_mm2(self, *, leg_per_mm: Figure, fyt_mpa: Figure, fy_mpa: Figure) -> Figure:
        """Al (22.7.6.1)."""
        return leg_per_mm * self.perimeter_mm * least_of(fyt_mpa, MOST_FYT_MPA) / least_of(fy_mpa, MOST_FYT_MPA)

    def least_long_steel_mm2(self, *, leg_per_mm: Figure, fyt_mpa: Figure, fy_mpa: Figure) -> Figure:
        """9.6.4.3."""
        leg = most_of(leg_per_mm, 0.175 * self.width_mm / fyt_mpa)
        whole = 0.42 * self.fc_mpa**0.5 * self.fullness * self.width_mm * self.depth_mm / fy_mpa
        return whole - self.long_steel_mm2(leg_per_mm=leg, fyt_mpa=fyt_mpa, fy_mpa=fy_mpa)

    def stress_mpa(self, *, shear_n: Figure, torque_nmm: Figure, d_mm: Figure) -> Figure:
        """The left side of 22.7.7.1a."""
        twist = torque_nmm * self.perimeter_mm / (1.7 * self.enclosed_mm2**2)
        return ((shear_n / (self.width_mm * d_mm)) ** 2 + twist**2) ** 0.5

    @property
    def most_stress_mpa(self) -> Figure:
        """The right side of 22.7.7.1a, before phi."""
        fc_mpa = self.fc_mpa
        return concrete_shear(fc_mpa=fc_mpa, web_mm=1, d_mm=1) + most_steel_shear(fc_mpa=fc_mpa, web_mm=1, d_mm=1)
