"""Braces that cross near their middles. The model seldom joins them there, but they hold each other all the same."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from kokoh.arrays import Floats
from kokoh.building.model import Role
from kokoh.design.forces import N
from kokoh.design.layout import Layout
from kokoh.design.steel.placing import Placing
from kokoh.response import Response
from kokoh.structure import Gravity, Structure

_OFF_MIDDLE = 0.2  # of the length
_LEAST_SINE = 0.3
_TOUCH_M = 0.03
_MOST_GRAVITY = 1.4  # the factor on gravity beside the earthquake


class Crossing(NamedTuple):
    in_plane: float  # the share of the brace's length over which it buckles
    out_of_plane: float
    normal: Floats  # to the plane of the cross


def find_crossings(structure: Structure, layout: Layout, placing: Placing, response: Response) -> dict[int, Crossing]:
    """By the frames of each brace whose solid touches another's."""
    lines = [line.frames for line in layout.lines if line.role is Role.BRACE]
    if len(lines) < 2:
        return {}
    firsts = [frames[0] for frames in lines]
    starts, ends = placing.centres[firsts, 0], placing.centres[[frames[-1] for frames in lines], 1]
    spans, middles = ends - starts, (starts + ends) / 2
    lengths = np.linalg.norm(spans, axis=1)
    found: dict[int, Crossing] = {}
    for own, near in enumerate(KDTree(middles).query_ball_point(middles, 2 * _OFF_MIDDLE * lengths)):
        for other in set(near) - {own}:
            normal = np.cross(spans[own], spans[other])
            if (size := np.linalg.norm(normal)) <= _LEAST_SINE * lengths[own] * lengths[other]:
                continue
            normal /= size
            *shifts, gap_m = np.linalg.solve(
                np.array([spans[own], -spans[other], normal]).T, middles[other] - middles[own]
            )
            pair = [firsts[own], firsts[other]]
            reach_m = (np.abs(layout.axes[pair, 1:] @ normal) * placing.sizes_m[pair]).sum() / 2 + _TOUCH_M
            if np.abs(shifts).max() <= _OFF_MIDDLE and abs(gap_m) <= reach_m:
                longer = 0.5 + abs(float(shifts[0]))
                crossing = Crossing(longer, min(1.0, 2 * longer * _length_factor(pair, structure, response)), normal)
                found |= dict.fromkeys(lines[own], crossing)
    return found


def _length_factor(pair: list[int], structure: Structure, response: Response) -> float:
    """K of the first frame's brace, from the stiffness of the second and its pull when the first is pushed hardest."""
    demands, leaning = response.demands, response.leaning
    if leaning is None:
        return 1.0
    forces = demands.frame_forces[:, pair, 0, N]
    quakes = np.abs(forces[[demands.cases.index(case) for case in ("Ex", "Ey")]])
    axis = int(quakes[:, 0].argmax())
    # A spectrum's forces have no sign, so the sense comes from the weight turned the same way.
    opposed = leaning.frame_forces[axis, Gravity.DEAD, pair, 0, N].prod() < 0
    squeezed = _MOST_GRAVITY * np.maximum(-forces[: len(Gravity)].sum(axis=0), 0)
    pull, push = quakes[axis, 1] - squeezed[1], quakes[axis, 0] + squeezed[0]
    if not opposed or pull <= 0:
        return 1.0
    frames = structure.model.frames
    own, other = frames.e_kpa[pair] * np.minimum(frames.iy_m4[pair], frames.iz_m4[pair])
    return float(max(0.25, (1 - 0.75 * pull / max(push, pull)) / (1 + min(1.0, other / own))) ** 0.5)
