"""The envelope of the forces along every frame, over the strength combinations, for drawing."""

from dataclasses import dataclass

import numpy as np

from kokoh.arrays import Floats, Ints
from kokoh.design.forces import combiner
from kokoh.response import Demands
from kokoh.structure import Structure

_VALUES_AT_ONCE = 2e5  # small enough to stay in the processor's cache


@dataclass(frozen=True, eq=False, kw_only=True)
class Diagrams:
    """A row for each frame outside a joint, member after member and in order along each."""

    frames: Ints
    members: Ints
    reach_m: Floats  # (rows, 2) the first and the last station, from the start of the member
    envelopes: Floats  # (rows, 6, 2, stations) least and greatest N Vy Vz T My Mz, with the signs of the model


def force_diagrams(structure: Structure, demands: Demands) -> Diagrams:
    model = structure.model
    frames = np.array([frame for member in structure.members for frame in member.frames], dtype=int)
    members = np.repeat(np.arange(len(structure.members)), [len(member.frames) for member in structure.members])
    lengths = np.linalg.norm(model.frame_spans_m[frames], axis=1)
    starts = lengths.cumsum() - lengths
    starts -= starts[np.searchsorted(members, members)]
    clear = np.not_equal(*model.frame_joints[frames].T)
    frames = frames[clear]
    return Diagrams(
        frames=frames,
        members=members[clear],
        reach_m=starts[clear, None] + demands.stations_m[frames][:, [0, -1]],
        envelopes=_envelopes(demands, frames),
    )


def _envelopes(demands: Demands, frames: Ints) -> Floats:
    cases, _, stations, _ = demands.frame_forces.shape
    bounds = np.empty((2, len(frames), stations, 6))
    step = max(1, int(_VALUES_AT_ONCE / (6 * stations * max(1, len(demands.combinations)))))
    for start in range(0, len(frames), step):
        rows = slice(start, start + step)
        gravity, sway, spread = combiner(demands).combine(demands.frame_forces[:, frames[rows]].reshape(cases, -1, 6))
        middle = gravity + sway
        bounds[0, rows] = (middle - spread).min(axis=0).reshape(-1, stations, 6)
        bounds[1, rows] = (middle + spread).max(axis=0).reshape(-1, stations, 6)
    return bounds.transpose(1, 3, 0, 2)
