"""How a special joint's shear ratio follows the sizes of its column and beams.

It has a cliff: a column that outgrows its beams' width loses their confinement, and with it up to 40 % of its strength.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kokoh.arrays import Floats
from kokoh.codes.sni2847 import frames
from kokoh.codes.sni2847.edition import Edition
from kokoh.sizing.pieces import Arm
from kokoh.sizing.size import Size, Trait

# Deeper beams need less steel, but draw more moment.
USUAL_RELIEF = 0.6


@dataclass(frozen=True, eq=False)
class Joint:
    """For sway along one axis of its column. Figures are logarithms."""

    arms: Sequence[Arm]
    axis: int
    edition: Edition
    demand: float = 0.0  # in the units of `strength`, with beams of the depth below
    depth: float = 0.0
    relief: float = USUAL_RELIEF  # the demand falls as the beams' depth to this power

    def depth_of(self, beams: Sequence[Size]) -> float:
        own = [beam.logs[Trait.DEPTH] for arm, beam in zip(self.arms, beams, strict=True) if arm.axis == self.axis]
        return sum(own) / len(own)

    def need(self, beams: Sequence[Size]) -> float:
        return self.demand - self.relief * (self.depth_of(beams) - self.depth)

    def strength(self, sides_mm: Floats, beams: Sequence[Size]) -> Floats:
        """`sides_mm` are the widths and the depths of some columns."""
        faces = np.zeros((2, 2, sides_mm.shape[1]), bool)
        widths, deepest = [], max(beam.depth_mm for beam in beams)
        for arm, beam in zip(self.arms, beams, strict=True):
            along, across = sides_mm[arm.axis], sides_mm[1 - arm.axis]
            share = np.minimum(1, beam.width_mm / across)
            share *= beam.depth_mm / deepest if self.edition.confines_joint_by_area else 1
            faces[arm.axis, int(arm.side > 0)] |= share >= frames.CONFINING_SHARE
            if arm.axis == self.axis:
                sizes = {"column_width_mm": across, "column_depth_mm": along, "beam_width_mm": beam.width_mm}
                widths.append(frames.joint_width(**sizes, offset_mm=arm.offset_mm, edition=self.edition))
        factor = frames.joint_factor(confined_faces=faces.sum(axis=(0, 1)), opposite=faces.all(axis=1).any(axis=0))
        area = sum(widths) / len(widths) * sides_mm[self.axis]
        return np.log(np.maximum(area, 1) * (1 if self.edition.truss_joints else factor))

    def as_checked(self, ratio: float, column: Size, beams: Sequence[Size], *, seen_before: bool) -> "Joint":
        """Where the beams have changed since the last check, their effect is measured."""
        strength = float(self.strength(np.array([[column.width_mm], [column.depth_mm]]), beams)[0])
        demand, depth, relief = strength + math.log(ratio), self.depth_of(beams), self.relief
        if seen_before and abs(depth - self.depth) > 0.03:
            relief = min(1.0, max(-0.5, (self.demand - demand) / (depth - self.depth)))
        return Joint(self.arms, self.axis, self.edition, demand, depth, relief)
