"""Loads along frames: what they put on the nodes, and what they add to the forces between the nodes."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from kokoh.arrays import Floats, Ints
from kokoh.fem.frame import NO_LENGTH_M, SHAPES, FrameElements, shapes_at
from kokoh.fem.model import FrameLoads

_GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)


class EndLoads(NamedTuple):
    """Each case and frame that has loads, with the 12 nodal loads that stand for them."""

    case: Ints
    frame: Ints
    loads: Floats


def no_frame_loads() -> FrameLoads:
    nothing = np.zeros(0, dtype=int)
    return FrameLoads(case=nothing, frame=nothing, stretch_m=np.zeros((0, 2)), force_kn=np.zeros((0, 3)))


def end_loads(frames: FrameElements, loads: FrameLoads) -> EndLoads:
    """By reciprocity a load's share at a freedom is the work it does on that freedom's deflected shape."""
    case, frame, total = _grouped(frames, loads)
    force = _local_forces(frames, loads)
    shapes = _mean_shapes(frames.parts_m[loads.frame], *_stretches(loads))
    work = total @ (force[:, 1:, None] * shapes[:, None, :]).reshape(-1, 2 * SHAPES)
    ends = np.einsum("ns,nsf->nf", work, frames.amplitudes[frame].reshape(-1, 2 * SHAPES, 12))
    far_share = loads.stretch_m.mean(axis=1) / frames.length_m[loads.frame]
    ends[:, 0:3] += (total @ (force[:, 0] * (1 - far_share)))[:, None] * frames.axes[frame, 0]
    ends[:, 6:9] += (total @ (force[:, 0] * far_share))[:, None] * frames.axes[frame, 0]
    return EndLoads(case, frame, ends)


def station_forces(frames: FrameElements, loads: FrameLoads, stations_m: Floats) -> tuple[Ints, Ints, Floats]:
    """Each case and frame that has loads, with the forces (stations, 6) that balance the loads before each station."""
    case, frame, total = _grouped(frames, loads)
    start, end = (each[:, None] for each in _stretches(loads))
    beyond = stations_m[loads.frame] - start
    covered = np.clip(beyond, 0, end - start)
    share = covered / np.maximum(end - start, NO_LENGTH_M)
    # A station under a point load reports the side nearer to midspan.
    points = np.flatnonzero(end - start <= NO_LENGTH_M)
    nearer_start = stations_m[loads.frame[points]] <= frames.length_m[loads.frame[points], None] / 2
    share[points] = beyond[points] > np.where(nearer_start, -NO_LENGTH_M, NO_LENGTH_M)
    lever = share * (beyond - covered / 2)
    x, y, z = (total.multiply(part).tocsr() for part in _local_forces(frames, loads).T)
    parts = [-x @ share, -y @ share, -z @ share, np.zeros((len(case), share.shape[1])), -z @ lever, y @ lever]
    return case, frame, np.stack(parts, axis=-1)


def _grouped(frames: FrameElements, loads: FrameLoads) -> tuple[Ints, Ints, csr_array]:
    """The distinct pairs of case and frame, and the matrix that sums the loads of each."""
    count = max(len(frames.nodes), 1)
    pairs, pair = np.unique(loads.case.astype(np.int64) * count + loads.frame, return_inverse=True)
    total = csr_array((np.ones(len(pair)), (pair, np.arange(len(pair)))), shape=(len(pairs), len(pair)))
    return pairs // count, pairs % count, total


def _stretches(loads: FrameLoads) -> tuple[Floats, Floats]:
    return np.minimum(*loads.stretch_m.T), np.maximum(*loads.stretch_m.T)


def _local_forces(frames: FrameElements, loads: FrameLoads) -> Floats:
    return np.einsum("nij,nj->ni", frames.axes[loads.frame], loads.force_kn)


def _mean_shapes(parts_m: Floats, start_m: Floats, end_m: Floats) -> Floats:
    """Exact, since the shapes are cubic at most within each of a frame's three parts."""
    start, end = start_m[:, None], end_m[:, None]
    edges = np.hstack([start, np.clip(parts_m[:, :2].cumsum(axis=1), start, end), end])
    widths = np.diff(edges, axis=1)
    weights = np.divide(widths, end - start, out=np.full(widths.shape, 1 / 3), where=end > start)
    # Most loads lie within one part, so only the parts that they cover are visited.
    load, part = np.nonzero(weights)
    places = edges[load, part, None] + widths[load, part, None] * _GAUSS_POINTS
    shapes = shapes_at(parts_m[load], places)
    summing = csr_array((weights[load, part] / 2, (load, np.arange(len(load)))), shape=(len(weights), len(load)))
    return summing @ (shapes[:, 0] + shapes[:, 1])
