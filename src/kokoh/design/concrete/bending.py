"""Bending of a rectangular or flanged section about one axis, by strain compatibility."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from kokoh.codes.sni2847.edition import SNI_2019, Edition
from kokoh.codes.sni2847.flexure import BLOCK_STRESS, CRUSHING_STRAIN, STEEL_MODULUS_MPA, beta1

_CRUSHING_MPA = STEEL_MODULUS_MPA * CRUSHING_STRAIN
_CLOSE = 1e-7  # of the depth of the neutral axis


class Layer(NamedTuple):
    depth_mm: float  # from the compressed face
    area_mm2: float
    fy_mpa: float
    bar_mm: float


class Strip(NamedTuple):
    """A rectangle of concrete that begins at the compressed face: the web, or a flange's overhangs."""

    width_mm: float
    depth_mm: float


class Bending(NamedTuple):
    moment_knm: float
    neutral_mm: float
    strain: float  # in the farthest bars, positive in tension


def bending_strength(
    strips: Sequence[Strip], layers: Sequence[Layer], fc_mpa: float, edition: Edition = SNI_2019
) -> Bending:
    """Mn with no axial force (22.2)."""
    block_mpa, block_share = BLOCK_STRESS * fc_mpa, beta1(fc_mpa, edition)

    def resultants(neutral_mm: float) -> tuple[float, float, float]:
        """The force, the moment, and the rise of the force for each mm that the neutral axis sinks."""
        block = block_share * neutral_mm
        force = moment = rise = 0.0
        for width, depth in strips:
            if block < depth:
                depth, rise = block, rise + block_mpa * block_share * width
            push = block_mpa * width * depth
            force, moment = force + push, moment - push * depth / 2
        for depth, area, fy_mpa, bar_mm in layers:
            stress = _CRUSHING_MPA * (1 - depth / neutral_mm)
            if -fy_mpa < stress < fy_mpa:
                rise += area * (_CRUSHING_MPA - stress) / neutral_mm
            else:
                stress = fy_mpa if stress > 0 else -fy_mpa
            displaced = (block - depth) / bar_mm + 0.5
            if displaced >= 1:
                stress -= block_mpa
            elif displaced > 0:
                stress, rise = stress - displaced * block_mpa, rise - area * block_mpa * block_share / bar_mm
            force, moment = force + area * stress, moment - area * stress * depth
        return force, moment, rise

    # Newton's method, which halves its bracket where a step would leave it.
    farthest = max(layers).depth_mm
    pull_n = sum([area * fy_mpa for depth, area, fy_mpa, _ in layers if 2 * depth > farthest])
    width_mm = sum([width for width, _ in strips])
    low, high, neutral = 0.0, farthest, min(farthest / 2, _CLOSE + pull_n / (block_mpa * block_share * width_mm))
    while True:
        force, moment, rise = resultants(neutral)
        low, high = (low, neutral) if force > 0 else (neutral, high)
        step = force / rise if rise > 0 else math.inf
        if abs(step) < _CLOSE * neutral or not high - low > _CLOSE**2 * farthest:
            return Bending(moment / 1e6, neutral, CRUSHING_STRAIN * (farthest / neutral - 1))
        neutral = neutral - step if low < neutral - step < high else (low + high) / 2


def gross_inertia(strips: Sequence[Strip]) -> tuple[float, float]:
    """In mm4, with the depth of the centroid."""
    centroid = sum(width * depth**2 / 2 for width, depth in strips) / sum(width * depth for width, depth in strips)
    return sum(width * depth * (depth**2 / 12 + (depth / 2 - centroid) ** 2) for width, depth in strips), centroid


def cracked_inertia(strips: Sequence[Strip], layers: Sequence[Layer], modular_ratio: float) -> float:
    """Of the elastic section with no concrete in tension, in mm4."""

    def moment_of_area(neutral_mm: float, power: int) -> float:
        concrete = sum(
            width * (neutral_mm ** (power + 1) - max(0.0, neutral_mm - depth) ** (power + 1)) / (power + 1)
            for width, depth in strips
        )
        return concrete + sum(
            (modular_ratio - (layer.depth_mm < neutral_mm)) * layer.area_mm2 * (neutral_mm - layer.depth_mm) ** power
            for layer in layers
        )

    # The first moment is zero about the neutral axis, and Newton's method comes down to it from the farthest bars.
    neutral = max(layers).depth_mm
    while (step := moment_of_area(neutral, 1) / moment_of_area(neutral, 0)) > _CLOSE * neutral:
        neutral -= step
    return moment_of_area(neutral, 2)
