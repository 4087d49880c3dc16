"""The checks of the soil and the piles, under the combinations for allowable stresses."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kokoh.arrays import Floats
from kokoh.checks import Check
from kokoh.design.concrete.foundations.base import Base
from kokoh.design.concrete.foundations.contact import Contact, contact_of, edge_normals
from kokoh.design.concrete.foundations.loading import ACROSS, DOWN, Loads
from kokoh.design.concrete.rules import Checker, Inputs
from kokoh.project.settings import Foundations

_TRIFLING_OFFSET_M = 0.05  # a load so near a pile's axis is within the tolerance of its driving


@dataclass(frozen=True, eq=False)
class Ground:
    base: Base
    loads: Loads
    soil: Foundations  # with the overrides of this foundation
    check: Checker

    def checks(self) -> Iterator[Check]:
        contact = contact_of(self.base.form, self.loads.resultant)
        if self.base.form.on_piles:
            yield from self._piles(contact)
        else:
            yield from (self._bearing(contact), self._uplift(), self._overturning())

    def _inputs(self, worst: int) -> dict[str, float | str]:
        (down, *moments), base = self.loads.resultant[worst].tolist(), self.base
        weight = float(self.loads.dead[worst] * base.weight[0])
        masonry = float(self.loads.dead[worst] * base.masonry[:, 2].sum())
        return {
            "P_kn": down,
            "P of footing and fill_kn": weight - masonry,
            "P of masonry on it_kn": masonry,
            "P ex_knm": moments[0],
            "P ey_knm": moments[1],
            "M left to tie beams_knm": float(self.loads.tied_knm[worst]),
            "ground_z_m": base.ground_z,
            "underside_z_m": base.bottom_z,
        }

    def _against(self, id: str, key: str, demands: Floats, unit: str, formula: str, more: Inputs) -> Check:
        """Against the capacity under a key of the project file. Without one, the check states what is needed."""
        raised = np.where(self.loads.seismic, self.soil.earthquake_factor, 1.0)
        worst = int((demands / raised).argmax())
        needed, allowed = float(demands[worst] / raised[worst]), getattr(self.soil, key)
        inputs, name = {**self._inputs(worst), **more}, self.loads.names[worst]
        if allowed is None:
            reason = f"It needs {math.ceil(needed)} {unit}. Give the allowable value as foundations.{key}."
            return replace(
                self.check.not_run(id, reason + self._piles_needed(key)),
                combination=name,
                formula=formula,
                inputs={f"needed_{unit.lower()}": needed, **inputs},
            )
        return self.check(
            id,
            float(demands[worst]),
            allowed * float(raised[worst]),
            formula,
            lambda ratio: f"It needs an allowable {math.ceil(needed)} {unit}. {self._remedy(key, ratio)}",
            inputs=inputs,
            combination=name,
        )

    def _remedy(self, key: str, ratio: float) -> str:
        form = self.base.form
        if form.on_piles:
            count = len(form.bed.areas)
            more = f"about {math.ceil(count * ratio)} piles in place of {count}" if ratio < 10 else "more piles"
            return f"Use {more}, spread wider, or stronger ones."
        width, length = np.ptp(form.bed_corners, axis=0)
        scale = min(ratio**0.5, 2)
        larger = f" from {width:.2f} x {length:.2f} to about {width * scale:.1f} x {length * scale:.1f} m"
        return f"Enlarge it{larger if form.bends_as_a_beam else ''}, or put it on piles.{self._piles_needed(key)}"

    def _piles_needed(self, key: str) -> str:
        """For a footing that is drawn without piles, where their capacity is known."""
        if key != "bearing_kpa" or self.soil.pile_kn is None:
            return ""
        count = self._least_piles(self.soil.pile_kn)
        return f" As a pile cap it needs at least {count} piles for its load alone; draw them to have it checked."

    def _least_piles(self, pile_kn: float) -> int:
        raised = np.where(self.loads.seismic, self.soil.earthquake_factor, 1.0)
        return max(1, math.ceil((self.loads.resultant[:, 0] / raised).max() / pile_kn))

    def _bearing(self, contact: Contact) -> Check:
        base, form = self.base, self.base.form
        pressures, formula = contact.at(form.bed_corners).max(axis=1), "qmax <= qa; linear, with no tension"
        if not form.bends_as_a_beam and not form.shaft_plans:
            local = tributary_kpa(base, self.loads).max(axis=1)
            pressures = np.maximum(pressures, local + self.loads.dead * base.burden_kn.sum() / form.plan.area)
            formula += "; and each wall or column on its own share of the area"
        # Where it tips there is no pressure to tell, and the check of overturning fails.
        tipping, holding = self._tipping
        if (stands := (tipping <= holding).all(axis=1)).any():
            pressures = pressures * stands
        width, length = np.ptp(form.bed_corners, axis=0).tolist()
        sizes = {"A_m2": float(form.bed.areas.sum()), "Bx_m": width, "By_m": length}
        return self._against("footing.bearing", "bearing_kpa", pressures, "kPa", formula, sizes)

    def _uplift(self) -> Check:
        loads = self.loads
        pull = -loads.forces[..., DOWN].sum(axis=1)
        weight = loads.resultant[:, 0] + pull
        worst = int((pull / weight.clip(1e-9)).argmax())
        return self.check(
            "footing.uplift",
            max(0.0, float(pull[worst])),
            float(weight[worst]),
            "net pull <= weight of footing and fill",
            "Make it larger or deeper, join it to its neighbours, or put it on piles that can take tension.",
            inputs=self._inputs(worst),
            combination=loads.names[worst],
        )

    @cached_property
    def _tipping(self) -> tuple[Floats, Floats]:
        """(sets, edges) the moments that turn it over each edge, and those that hold it down."""
        resultant, (normals, distances) = self.loads.resultant, edge_normals(self.base.form.bed_corners)
        return resultant[:, 1:] @ normals.T, resultant[:, :1].clip(0) * distances

    def _overturning(self) -> Check:
        """The factor of safety lies in the combination's reduced dead load."""
        tipping, holding = self._tipping
        # A footing that lifts off is the business of the uplift check.
        ratios = np.where(holding > 0, tipping / holding.clip(1e-9), -np.inf)
        worst, edge = divmod(int(ratios.argmax()), ratios.shape[1])
        return self.check(
            "footing.overturning",
            max(0.0, float(tipping[worst, edge])),
            float(holding[worst, edge]),
            "P e <= P a, with a from the middle to the edge",
            "Make it longer in the direction of the moment, centre it under its load, or add tie beams. If it is not "
            'meant to fix its column, give that column support = "pinned".',
            inputs={**self._inputs(worst), "a_m": float(edge_normals(self.base.form.bed_corners)[1][edge])},
            combination=self.loads.names[worst],
        )

    def _piles(self, contact: Contact) -> Iterator[Check]:
        bed, resultant = self.base.form.bed, self.loads.resultant
        count = {"piles": len(bed.areas)}
        least = {"least piles": self._least_piles(self.soil.pile_kn)} if self.soil.pile_kn else {}
        formula = "P / n + P ex x / sum(x2) + P ey y / sum(y2) <= allowable"
        yield self._against("footing.pile-load", "pile_kn", contact.kn.max(axis=1), "kN", formula, count | least)
        if contact.kn.min() < 0:
            yield self._against("footing.pile-uplift", "pile_uplift_kn", -contact.kn.min(axis=1), "kN", formula, count)
        sideways = np.hypot(*self.loads.forces[..., ACROSS].sum(axis=1).T) / len(bed.areas)
        yield self._against("footing.pile-lateral", "pile_lateral_kn", sideways, "kN", "H / n <= allowable", count)
        left = np.hypot(*(resultant[:, 1:] - contact.kn @ bed.points).T)
        if (left > _TRIFLING_OFFSET_M * abs(resultant[:, 0]) + 1e-6).any():
            yield self.check.not_run(
                "footing.pile-bending",
                f"The piles stand in one line, so they must bend under {left.max():.0f} kNm that no tie beam takes. "
                "Check that by hand, or add piles or stronger tie beams.",
            )


def tributary_kpa(base: Base, loads: Loads) -> Floats:
    """(sets, bearers): each one's load over the area nearest to it, as if the footing between them were limp."""
    form = base.form
    areas = np.bincount(form.nearest_bearer, form.bed.areas, len(form.bearers))
    down = loads.forces[..., DOWN] @ form.borne_by
    return down / np.maximum(areas, [bearer.plan.area for bearer in form.bearers])
