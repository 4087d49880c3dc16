"""Sliding on the soil. Footings that tie beams join slide together or not at all."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Floats
from kokoh.checks import Check
from kokoh.design.concrete.foundations.base import Base
from kokoh.design.concrete.foundations.loading import Mixes
from kokoh.design.concrete.rules import Checker
from kokoh.response import Demands, QuakeReactions
from kokoh.structure import Gravity

_PASSIVE = 2.0  # Rankine's 3 for a friction angle of 30 degrees, over a factor of safety of 1.5


class Sliding(NamedTuple):
    """Of some footings together. In each combination the largest horizontal force is taken with the least load."""

    footings: int
    names: Sequence[str]
    across_kn: Floats
    down_kn: Floats
    passive_kn: float

    def check(self, friction: float, check: Checker) -> Check:
        grip = friction * self.down_kn + self.passive_kn
        worst = int((self.across_kn / grip.clip(1e-9)).argmax())
        return check(
            "footing.sliding",
            float(self.across_kn[worst]),
            float(grip[worst]),
            "H <= friction P + passive",
            "Join it to the other footings with tie beams, or make it heavier or deeper.",
            inputs={"P_kn": float(self.down_kn[worst]), "friction": friction, "passive_kn": self.passive_kn},
            combination=self.names[worst],
            location=f"the {self.footings} tied footings together" if self.footings > 1 else "",
        )


def sliding_of(bases: Sequence[Base], mixes: Mixes, demands: Demands, quake: QuakeReactions) -> Sliding:
    numbers = [support.number for base in bases for support in base.supports]
    gravity = demands.reactions[: len(Gravity), quake.nodes[numbers], :3].sum(axis=1)
    gravity[Gravity.DEAD, 2] += sum(base.weight[0] for base in bases)
    peaks = np.linalg.norm(quake.patterns[:, :, numbers, :3].sum(axis=2), axis=1)
    peaks += abs(quake.torque[:, numbers, :3].sum(axis=1))
    steady, swinging = mixes.gravity @ gravity, mixes.quake @ peaks
    across, down = np.hypot(*(abs(steady) + swinging)[:, :2].T), (steady - swinging)[:, 2].clip(0)
    return Sliding(len(bases), mixes.names, across, down, sum(map(_passive_kn, bases)))


def _passive_kn(base: Base) -> float:
    """On the narrowest side of its lowest part."""
    lowest = min(base.foundation.shafts or base.foundation.bodies, key=lambda body: body.bottom_z)
    top, bottom = (base.ground_z - np.array([lowest.tiers[0].top_z, lowest.bottom_z])).clip(0)
    return float(_PASSIVE * base.soil_kn_m3 * (bottom**2 - top**2) / 2 * np.ptp(base.form.bed_corners, axis=0).min())
