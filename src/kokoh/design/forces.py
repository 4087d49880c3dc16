"""The strength combinations of the forces along a run of frames."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Bools, Floats
from kokoh.design.tables import Alike
from kokoh.response import Demands
from kokoh.structure import Gravity

N, VY, VZ, T, MY, MZ = range(6)


class Peak(NamedTuple):
    """The largest of a force over the combinations, for each row of a table."""

    value: Floats
    combination: Alike[str]


class Combined(NamedTuple):
    """Each (combinations, stations, ...). A force lies within gravity + sway, give or take the spread."""

    gravity: Floats
    sway: Floats  # from earthquake cases that have a sign
    spread: Floats  # from spectra

    def magnitudes(self, earthquake: Floats | None = None) -> Floats:
        """The largest size of each force; `earthquake` has a further factor on E for each combination."""
        if earthquake is None:
            return np.abs(self.gravity + self.sway) + self.spread
        factor = earthquake.reshape(-1, *[1] * (self.gravity.ndim - 1))
        return np.abs(self.gravity + factor * self.sway) + factor * self.spread


@dataclass(frozen=True, eq=False, kw_only=True)
class Combiner:
    names: tuple[str, ...]
    seismic: Bools
    plain_seismic: Bools  # with no overstrength in it yet
    gravity_factors: Floats  # (combinations, gravity cases)
    factors: Floats  # (3 x combinations, cases) for the parts of `Combined`

    def combine(self, forces: Floats) -> Combined:
        """`forces` are (cases, stations, 6), or (cases, stations) for one of the six."""
        parts = (self.factors @ forces.reshape(len(forces), -1)).reshape(3, len(self.names), *forces.shape[1:])
        return Combined(parts[0], parts[1], parts[2])

    def only(self, number: int) -> "Combiner":
        """With one of the combinations."""
        one = slice(number, number + 1)
        return Combiner(
            names=self.names[one],
            seismic=self.seismic[one],
            plain_seismic=self.plain_seismic[one],
            gravity_factors=self.gravity_factors[one],
            factors=self.factors[number :: len(self.names)],
        )

    def peak(self, forces: Floats) -> Peak:
        """Of (..., combinations, rows). It is never below zero."""
        return Peak(np.maximum(forces.max(axis=-2), 0.0), Alike(self.names, forces.argmax(axis=-2)))

    def amplifying(self, factor: float) -> Floats:
        return np.where(self.plain_seismic, factor, 1.0)


def combiner(demands: Demands) -> Combiner:
    factors = np.array([combination.factors for combination in demands.combinations])
    earthquake = np.arange(len(demands.cases)) >= len(Gravity)
    seismic = np.array([combination.seismic for combination in demands.combinations])
    return Combiner(
        names=tuple(combination.name for combination in demands.combinations),
        seismic=seismic,
        plain_seismic=seismic & ~np.array([combination.overstrength for combination in demands.combinations]),
        gravity_factors=factors[:, : len(Gravity)],
        factors=np.vstack([factors * ~earthquake, factors * (earthquake & demands.signed), factors * ~demands.signed]),
    )


def forces_along(demands: Demands, frames: Sequence[int]) -> Floats:
    """(cases, stations, 6), frame after frame."""
    return demands.frame_forces[:, list(frames)].reshape(len(demands.cases), -1, 6)
