"""Two-way shear where a column meets a slab, with the moment that passes between them."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from kokoh.arrays import Floats
from kokoh.checks import Check
from kokoh.codes.sni2847 import slabs
from kokoh.codes.sni2847.shear import root_fc, steel_shear
from kokoh.design.concrete.rules import Inputs, fails
from kokoh.design.concrete.slabs.actions import position
from kokoh.design.concrete.slabs.perimeter import Perimeter, Plate
from kokoh.design.concrete.slabs.strip import Action, Strip, thicken
from kokoh.project.notation import Mat, Ties, bar_area_mm2

_SQUARE = np.array([(-1.0, -1.0), (1, -1), (1, 1), (-1, 1)])
_STIRRUP_MM = 10
_LEG_DEPTHS = 2  # the most between legs along the perimeter (Table 8.7.6.3)
_LEAST_LEG_GAP_MM = 75
_FARTHEST_DEPTHS = 8
_FIRST_GUESS = Mat(16, 150)  # for the depth, before the top bars are known
_RELIEF_FROM = 0.95  # of the strength, since that depth is a guess


class Connection(NamedTuple):
    outline: Polygon  # of the column, or of the drop panel round it
    centre: Floats
    plate: Plate
    # Fz, Mx and My that the column applies to the slab, each (combinations, 3): with a sign, and from spectra
    signed: Floats
    spread: Floats
    pattern_knm: Floats  # (combinations,) unbalanced by live load that lies on one side only
    gravity_kn: float  # the most that acts with the earthquake
    names: tuple[str, ...]
    drift_ratio: float | None  # None where 18.14.5 does not apply
    at_column: bool  # not at the edge of a drop panel
    relieved: bool = False
    of_wall: bool = False

    @property
    def location(self) -> str:
        support = "end or corner of a wall" if self.of_wall else "column"
        return f"{support if self.at_column else 'drop panel'} at {position(self.centre)}"

    def section(self, loaded: Polygon, d_mm: float, strip: Strip) -> Perimeter | None:
        """With the way in which this connection passes its moments."""
        section = self.plate.critical_section(loaded, d_mm / 2e3, strip.thickness_mm / 1e3)
        return section and section._replace(relieved=self.relieved, at_wall=self.of_wall)

    def largest(self, rows: Floats) -> tuple[float, int]:
        """Of some linear measures (n, 3) of the forces, with its combination."""
        sizes = np.abs(rows.T)
        values = np.abs(self.signed @ rows.T) + self.spread @ sizes + self.pattern_knm[:, None] * np.maximum(*sizes[1:])
        worst = int(values.argmax())
        return float(values.flat[worst]), worst // len(rows)

    def direct_mpa(self, b0_mm: float, d_mm: float) -> float:
        """The mean stress on a section."""
        return 1e3 * float((np.abs(self.signed[:, 0]) + self.spread[:, 0]).max()) / (b0_mm * d_mm)


class Stirrups(NamedTuple):
    ties: Ties  # the legs on one line round the column
    reach_mm: int  # from its face


def with_relief(connection: Connection, strip: Strip) -> Connection:
    """At an edge or a corner whose direct shear is low, the top bars take more of the moment if that is needed."""
    joint = _joint(connection, strip, _FIRST_GUESS) if connection.at_column else None
    return connection._replace(relieved=True) if joint and joint.may_be_relieved else connection


def _joint(connection: Connection, strip: Strip, top: Mat) -> "_Joint | None":
    d_mm = (strip.d_mm(top) + strip.d_mm(top, inner=True)) / 2
    section = connection.section(connection.outline, d_mm, strip)
    return _Joint(connection, strip, section, d_mm) if section else None


def transfer_moments(connection: Connection, strip: Strip) -> Iterator[Action]:
    """The share of the unbalanced moment that the top bars near the column take (8.4.2.3)."""
    joint = _joint(connection, strip, _FIRST_GUESS) if connection.at_column else None
    if joint is None:
        return
    section, h_m, corners = joint.section, strip.thickness_mm / 1e3, shapely.get_coordinates(connection.outline)
    for way, across in enumerate(section.axes[::-1]):
        half = np.ptp(corners @ across) / 2 + slabs.TRANSFER_WIDTH_THICKNESSES * h_m
        band = shapely.polygons(connection.centre + half * _SQUARE @ section.axes)
        on_slab = band if connection.plate.surrounds(band) else band.intersection(connection.plate.outline)
        width = np.ptp(np.vstack([shapely.get_coordinates(on_slab), corners]) @ across)
        knm, combination = connection.largest(section.flexure_shares[way] * section.unbalanced[[way]])
        location = f"top, moment transfer over {width:.2f} m, {connection.location}"
        yield Action(knm / float(width), connection.names[combination], location, hogging=True)


def check_punching(
    connection: Connection, strip: Strip, top: Mat, given: Ties | None, *, choose: bool
) -> tuple[list[Check], Stirrups | None]:
    """On the concrete alone if that serves. Else with the given stirrups or, if Kokoh may `choose`, with its own."""
    joint = _joint(connection, strip, top)
    if joint is None:
        return [strip.check.not_run("slab.punching", f"No slab lies round the {connection.location}.")], None
    plain = joint.plain_checks()
    if not fails(plain) or not (given or choose) or not connection.at_column:
        return plain, None
    ties = given or joint.chosen_ties()
    if not slabs.takes_stirrups(d_mm=joint.d_mm, bar_mm=ties.diameter_mm) or (joint.crushes and not given):
        return plain, None
    within = joint.reinforced_checks(ties)
    if fails(within) and not given:
        return plain, None
    beyond, reach_mm = joint.beyond_stirrups()
    return (plain, None) if fails([beyond]) and not given else ([*within, beyond], Stirrups(ties, reach_mm))


class _Joint:
    def __init__(self, connection: Connection, strip: Strip, section: Perimeter, d_mm: float) -> None:
        self._connection, self._strip, self.d_mm = connection, strip, d_mm
        self.section, self._b0_mm = section, 1e3 * section.length_m
        self._phi, self._root = strip.grades.edition.phi_shear, root_fc(strip.grades.fc_mpa)
        self._vc = slabs.punching_stress(
            edition=strip.grades.edition,
            fc_mpa=strip.grades.fc_mpa,
            aspect=section.aspect,
            sides=section.sides,
            d_mm=d_mm,
            perimeter_mm=self._b0_mm,
        )

    @cached_property
    def _peak(self) -> tuple[float, int]:
        return self._stress_on(self.section)

    @property
    def _stress(self) -> float:
        return self._peak[0]

    def _stress_on(self, section: Perimeter) -> tuple[float, int]:
        return self._connection.largest(section.stresses_mpa(self.d_mm / 1e3))

    @property
    def may_be_relieved(self) -> bool:
        connection, strength = self._connection, self._phi * self._vc
        direct = connection.direct_mpa(self._b0_mm, self.d_mm)
        allowed = slabs.all_by_flexure(sides=self.section.sides, shear_ratio=direct / strength)
        return allowed and self._stress > _RELIEF_FROM * strength

    @property
    def crushes(self) -> bool:
        return self._stress > self._phi * slabs.STIRRUPED_MOST * self._root

    def plain_checks(self) -> list[Check]:
        formula = "vu = Vu / (b0 d) + gamma_v Mu c / J <= phi vc"
        return [self._stress_check(self._vc, formula, {}), *self._drift_checks]

    def _stress_check(self, strength_mpa: float, formula: str, more: Inputs) -> Check:
        connection, section = self._connection, self.section
        signed, spread = connection.signed[self._peak[1]], connection.spread[self._peak[1]]
        unbalanced, by_shear = section.unbalanced, (1 - section.flexure_shares).tolist()
        first, second = (np.abs(unbalanced @ signed) + np.abs(unbalanced) @ spread).tolist()
        inputs = {
            "Vu_kn": float(abs(signed[0]) + spread[0]),
            "Mu1_knm": first,
            "Mu2_knm": second,
            "gamma_v1": by_shear[0],
            "gamma_v2": by_shear[1],
            "b0_mm": self._b0_mm,
            "d_mm": self.d_mm,
            "sides": section.sides,
            "vc_mpa": self._vc,
            "phi": self._phi,
        }
        return self._strip.check(
            "slab.punching",
            self._stress,
            self._phi * strength_mpa,
            formula,
            lambda ratio: f"{thicken(self._strip, ratio**0.75)}, or add a drop panel, a larger column, beams or studs.",
            inputs=inputs | dict(more),
            location=connection.location,
            combination=connection.names[self._peak[1]],
        )

    @cached_property
    def _drift_checks(self) -> list[Check]:
        connection = self._connection
        if connection.drift_ratio is None:
            return []
        ratio = 1e3 * connection.gravity_kn / (self._b0_mm * self.d_mm * self._phi * self._vc)
        return [
            self._strip.check(
                "slab.drift",
                100 * connection.drift_ratio,
                100 * slabs.drift_without_stirrups(ratio),
                "drift <= 0.035 - vug / (20 phi vc), or 0.005",
                "Add shear steel for vs >= 0.29 sqrt(fc) out to 4h, thicken the slab, or stiffen the building.",
                inputs={"vug / phi vc": ratio},
                location=connection.location,
            )
        ]

    def chosen_ties(self) -> Ties:
        grades, spacing = self._strip.grades, int(self.d_mm / 2 // 25 * 25)
        needed = self._stress / self._phi - slabs.STIRRUPED_CONCRETE * self._root
        if fails(self._drift_checks):
            needed = max(needed, slabs.DRIFT_STIRRUPS * self._root)
        size = _STIRRUP_MM if slabs.takes_stirrups(d_mm=self.d_mm, bar_mm=_STIRRUP_MM) else _STIRRUP_MM - 2
        one_leg = steel_shear(area_per_mm=bar_area_mm2(size) / max(spacing, 1), fyt_mpa=grades.fyt_mpa, d_mm=1.0)
        legs = max(needed * self._b0_mm / one_leg, self._b0_mm / (_LEG_DEPTHS * self.d_mm))
        legs = 2 * math.ceil(min(legs, self._b0_mm / _LEAST_LEG_GAP_MM) / 2)
        return Ties((legs, legs), size, spacing)

    def reinforced_checks(self, ties: Ties) -> list[Check]:
        strip, location = self._strip, self._connection.location
        per_mm = ties.legs[0] * ties.leg_per_mm / self._b0_mm
        vs, vc = (
            steel_shear(area_per_mm=per_mm, fyt_mpa=strip.grades.fyt(ties), d_mm=1.0),
            slabs.STIRRUPED_CONCRETE * self._root,
        )
        inputs: Inputs = {"stirrups": str(ties), "vc_mpa": vc, "vs_mpa": vs}
        formula = "vu <= phi (0.17 sqrt(fc) + Av fyt / (b0 s)) and phi 0.5 sqrt(fc)"
        checks = [
            self._stress_check(min(vc + vs, slabs.STIRRUPED_MOST * self._root), formula, inputs),
            strip.check(
                "slab.stirrup-spacing",
                ties.spacing_mm,
                self.d_mm / 2,
                "s <= d / 2",
                "Put them closer.",
                location=location,
            ),
        ]
        return checks + self._drift_checks if vs < slabs.DRIFT_STIRRUPS * self._root else checks

    def beyond_stirrups(self) -> tuple[Check, int]:
        """With how far they must reach for the concrete beyond them to serve alone."""
        connection, strip, strength = self._connection, self._strip, self._phi * slabs.STIRRUPED_CONCRETE * self._root
        reaches_m = np.arange(1, _FARTHEST_DEPTHS + 1) * self.d_mm / 1e3
        # Lines of stirrups run out from the faces, so the outer section cuts the corners between their ends.
        zones = shapely.buffer(connection.outline, reaches_m, join_style="bevel")
        closed_mm = 1e3 * shapely.length(shapely.buffer(zones, self.d_mm / 2e3, join_style="mitre"))
        for depths, (zone, longest_mm) in enumerate(zip(zones, closed_mm.tolist(), strict=True), start=1):
            if depths < _FARTHEST_DEPTHS and connection.direct_mpa(longest_mm, self.d_mm) > strength:
                continue
            outer = connection.section(zone, self.d_mm, strip)
            stress, combination = self._stress_on(outer) if outer else self._peak
            if stress <= strength:
                break
        reach_mm = depths * self.d_mm
        check = strip.check(
            "slab.punching",
            stress,
            strength,
            "vu <= phi 0.17 sqrt(fc), at d / 2 beyond the stirrups",
            f"{thicken(strip, 1.25)}, or add a drop panel.",
            inputs={"reach_mm": reach_mm, "d_mm": self.d_mm},
            location=connection.location,
            combination=connection.names[combination],
        )
        least_mm = slabs.DRIFT_STIRRUP_THICKNESSES * strip.thickness_mm if fails(self._drift_checks) else 0
        return check, 50 * math.ceil(max(reach_mm, least_mm) / 50)
