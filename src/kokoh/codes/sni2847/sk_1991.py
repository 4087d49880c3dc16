"""SK SNI T-15-1991-03: its clauses, and the rules that have another form in later editions. Forces are in N."""

import math
from typing import NamedTuple

from kokoh.codes.sni2847.figures import Figure, least_of, most_of

MOST_STEEL_TORQUES = 4  # Ts over Tc
JOINT_STRESS = 1.5  # of sqrt(fc)

CLAUSES = {
    "flexure": "3.3.2, 3.2.3",
    "least steel": "3.3.5",
    "least steel, special": "3.14.3.2",
    "least steel, gravity": "3.14.3.2",
    "most steel": "3.14.3.2",
    "least strain": "3.3.3.3",
    "bar spacing": "3.16.6",
    "continuity": "3.14.3.2",
    "shear": "3.4.1, 3.4.3, 3.4.5",
    "beam shear": "3.4.1, 3.4.3, 3.4.5",
    "beam shear, special": "3.14.7, 3.4.5",
    "beam shear, gravity": "3.14.7, 3.4.5",
    "least stirrups": "3.4.5.5",
    "stirrup spacing": "3.4.5.4, 3.4.6",
    "stirrup spacing, special": "3.14.3.3, 3.4.5.4",
    "stirrup spacing, gravity": "3.4.5.4, 3.4.6",
    "torsion": "3.4.6",
    "beam depth": "Table 3.2.5(a)",
    "beam size": "3.14.3.1",
    "interaction": "3.3.2, 3.3.3, 3.2.3",
    "slenderness": "3.3.11",
    "column steel": "3.3.9",
    "column steel, special": "3.14.4.3",
    "column steel, gravity": "3.14.4.3",
    "column shear": "3.4.1, 3.4.3, 3.4.5",
    "column shear, ordinary": "3.4.1, 3.4.3, 3.4.5",
    "column shear, special": "3.14.7, 3.4.5",
    "column shear, gravity": "3.14.7, 3.4.5",
    "least ties": "3.4.5.5",
    "tie spacing": "3.16.10.5",
    "tie spacing, special": "3.14.4.4",
    "tie spacing, gravity": "3.14.4.4",
    "tie legs": "3.16.10.5",
    "tie size": "3.16.10.5",
    "confinement": "3.14.4.4",
    "column size": "3.14.4.1",
    "strong column": "3.14.4.2",
    "joint shear": "3.14.6",
    "joint hoops, special": "3.14.6",
    "slab flexure": "3.3.2, 3.2.3",
    "slab shear": "3.4.3, 3.4.11",
    "slab strain": "3.3.3.3",
    "slab steel": "3.16.12",
    "punching": "3.4.11",
    "soil": "3.8.2",
    "footing depth": "3.8.7",
}
# Words in the topics that Kokoh has no rules of 1991 for.
UNCOVERED = ("wall", "shear friction", "coupling beam", "intermediate")

_SHEAR = "Vu <= phi (Vc + Vs); Vc = sqrt(fc) bw d / 6, less with torsion; Vs = min((Av/s) fyt d, 2/3 sqrt(fc) bw d)"
_LEAST_TIES = "Av / s >= bw / (3 fyt)"
_BALANCE = "rho <= 0.75 rho b, as the strain in the bars"
FORMULAS = {
    **dict.fromkeys(("beam.shear", "beam.lateral-shear", "column.shear"), _SHEAR),
    **dict.fromkeys(("slab.shear", "stair.shear", "footing.shear"), "Vu <= phi sqrt(fc) b d / 6"),
    **dict.fromkeys(("beam.ductility", "slab.ductility", "stair.ductility", "footing.ductility"), _BALANCE),
    "beam.least-stirrups": f"{_LEAST_TIES}, and 0.0025 bw in a deep beam",
    "column.least-ties": _LEAST_TIES,
    "beam.least-steel": "As >= 1.4 bw d / fy; outside a ductile frame, or 4/3 of the As needed",
    "beam.most-steel": "As / (bw d) <= 7 / fy",
    **dict.fromkeys(("beam.torsion-threshold", "column.torsion-threshold"), "Tu < phi sqrt(fc) x^2 y / 20"),
    **dict.fromkeys(("beam.torsion", "column.torsion"), "Tu <= phi (Tc + At alpha_t x1 y1 fyt / s)"),
    "column.confinement": "Ash >= s bc max(0.3 (Ag/Ach - 1), 0.12) fc/fyt; round hoops, rho s with 0.45 for 0.3",
    "column.slenderness": "delta x delta s <= 1.4; delta = Cm / (1 - Pu / 0.65 Pc), delta s = 1 / (1 - Q)",
    "joint.strong-column": "0.7 x 1.3 x 1.25 sum Mnb <= 0.65 sum Mnc; Mnb with the slab's bars",
    "joint.shear": "Vjh = 0.7 (1.25 fy As - Vcol) <= 1.5 sqrt(fc) bj hj",
}


class Twisted(NamedTuple):
    """A solid rectangle under torsion with shear (3.4.6). `inset_mm` runs to the middle of the closed stirrup."""

    width_mm: Figure
    depth_mm: Figure
    d_mm: Figure
    inset_mm: Figure
    fc_mpa: Figure
    tension_mpa: Figure = 0.0

    @property
    def _sides_mm(self) -> list[float]:
        return [least_of(self.width_mm, self.depth_mm), most_of(self.width_mm, self.depth_mm)]

    @property
    def _hoop_mm(self) -> list[float]:
        return [side - 2 * self.inset_mm for side in self._sides_mm]

    @property
    def _modulus_mm3(self) -> float:
        x, y = self._sides_mm
        return x * x * y

    @property
    def _ct(self) -> float:
        return self.width_mm * self.d_mm / self._modulus_mm3

    @property
    def threshold_nmm(self) -> Figure:
        return self.fc_mpa**0.5 * self._modulus_mm3 / 20

    @property
    def cracking_nmm(self) -> Figure:
        """To which a compatibility torque may be reduced."""
        return self.fc_mpa**0.5 * self._modulus_mm3 / 9

    def concrete_nmm(self, *, shear_n: Figure, torque_nmm: Figure) -> Figure:
        """Tc."""
        alone = self.fc_mpa**0.5 * self._modulus_mm3 / 15 * most_of(0.0, 1 - 0.3 * self.tension_mpa)
        return alone / (1 + (0.4 * shear_n / (self._ct * torque_nmm)) ** 2) ** 0.5

    def shear_share(self, *, shear_n: Figure, torque_nmm: Figure) -> Figure:
        """What is left of Vc."""
        return shear_n / (shear_n**2 + (2.5 * self._ct * torque_nmm) ** 2) ** 0.5

    def steel_nmm(self, *, leg_per_mm: Figure, fyt_mpa: Figure) -> Figure:
        """Ts, for At / s."""
        x1, y1 = self._hoop_mm
        return leg_per_mm * least_of((2 + y1 / x1) / 3, 1.5) * x1 * y1 * fyt_mpa

    def long_steel_mm2(self, *, leg_per_mm: Figure, shear_n: Figure, torque_nmm: Figure, fy_mpa: Figure) -> Figure:
        """Al."""
        whole = 2.8 * self._sides_mm[0] / fy_mpa * torque_nmm / (torque_nmm + shear_n / (3 * self._ct))
        return most_of(2 * leg_per_mm, whole - most_of(2 * leg_per_mm, self.width_mm / (3 * fy_mpa))) * sum(
            self._hoop_mm
        )


def joint_concrete_shear(*, axial_mpa: float, fc_mpa: float, area_mm2: float) -> float:
    """Vch, where the beams hinge at the joint's faces."""
    return 2 / 3 * math.sqrt(max(0.0, axial_mpa - 0.1 * fc_mpa)) * area_mm2


def joint_vertical_shear(*, horizontal_n: float, height_mm: float, column_depth_mm: float) -> float:
    """Vjv."""
    return horizontal_n * height_mm / column_depth_mm


def joint_vertical_concrete_shear(*, horizontal_n: float, axial_mpa: float, fc_mpa: float) -> float:
    """Vcv, in a column with like bars in its two faces."""
    return horizontal_n * max(0.0, 0.6 + axial_mpa / fc_mpa)


def joint_steel(*, shear_n: float, concrete_n: float, fy_mpa: float) -> float:
    """Ajh or Ajv."""
    return max(0.0, shear_n - concrete_n) / fy_mpa
