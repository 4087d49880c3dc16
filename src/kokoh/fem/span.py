"""Loads along frames: what they put on the nodes, and what they add to the forces between the nodes."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from kokoh.arrays import Floats, Ints
from kokoh.fem.frame import NO_LENGTH_M, SHAPES, FrameElements, each_shape
from kokoh.fem.model import FrameLoads

_GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)


def no_frame_loads() -> FrameLoads:
    nothing = np.zeros(0, dtype=int)
    return FrameLoads(case=nothing, frame=nothing, stretch_m=np.zeros((0, 2)), force_kn=np.zeros((0, 3)))


@dataclass(frozen=True, eq=False, kw_only=True)
class SpanLoads:
    """The loads in groups: one for each case and frame that has any."""

    frames: FrameElements
    case: Ints  # of each group
    frame: Ints
    group: Ints  # of each load
    start_m: Floats
    end_m: Floats
    force_kn: Floats  # (3, loads) on the frame's own axes

    @cached_property
    def ends(self) -> Floats:
        """(groups, 12) the nodal loads that stand for them.

        By reciprocity a load's share at a freedom is the work it does on that freedom's deflected shape.
        """
        frames = self.frames
        ends = np.einsum("sn,nsf->nf", self._work(), frames.amplitudes[self.frame].reshape(-1, 2 * SHAPES, 12))
        far_kn = self._summed(self.force_kn[0] * (self.start_m + self.end_m) / 2) / frames.length_m[self.frame]
        ends[:, 0:3] += (self._summed(self.force_kn[0]) - far_kn)[:, None] * frames.axes[self.frame, 0]
        ends[:, 6:9] += far_kn[:, None] * frames.axes[self.frame, 0]
        return ends

    def station_forces(self, stations_m: Floats) -> Floats:
        """(groups, stations, 6) the forces that balance the loads before each station."""
        forces = np.zeros((len(self.frame), stations_m.shape[1], 6))
        widths = self.end_m - self.start_m
        points, per_m = np.flatnonzero(widths <= NO_LENGTH_M), 1 / np.maximum(widths, NO_LENGTH_M)
        acting = [(axis, force) for axis, force in enumerate(self.force_kn) if force.any()]
        for number, station in enumerate(stations_m[self.frame].T):
            beyond = station[self.group] - self.start_m
            covered = np.clip(beyond, 0, widths)
            share = covered * per_m
            # A station under a point load reports the side nearer to midspan.
            nudge = np.where(station <= self.frames.length_m[self.frame] / 2, NO_LENGTH_M, -NO_LENGTH_M)
            share[points] = beyond[points] + nudge[self.group[points]] > 0
            for axis, force in acting:
                forces[:, number, axis] = -self._summed(passed := force * share)
                if axis:
                    moment = self._summed(passed * (beyond - covered / 2))
                    forces[:, number, 6 - axis] = moment if axis == 1 else -moment
        return forces

    def _summed(self, values: Floats) -> Floats:
        return np.bincount(self.group, values, len(self.frame)).astype(float, copy=False)

    def _work(self) -> Floats:
        """(2 SHAPES, groups) on each shape. Exact, since they are cubic at most within each part of a frame."""
        parts = np.take(self.frames.parts_m[self.frame].T, self.group, axis=1)
        start, end = self.start_m, self.end_m
        edges = [start, np.clip(parts[0], start, end), np.clip(parts[0] + parts[1], start, end), end]
        work = np.zeros((2, SHAPES, len(self.frame)))
        for low, high in pairwise(edges):
            shares = np.divide(high - low, end - start, out=np.full(len(start), 1 / 3), where=end > start)
            some = np.flatnonzero(shares)  # most loads lie within one part
            places = low[some] + (high - low)[some] * _GAUSS_POINTS[:, None]
            means = [(each[0] + each[1]) / 2 for each in each_shape(parts[0, some], parts[1, some], places)]
            for plane, force in zip(work, self.force_kn[1:, some] * shares[some], strict=True):
                if force.any():
                    plane += [np.bincount(self.group[some], force * mean, len(self.frame)) for mean in means]
        return work.reshape(2 * SHAPES, len(self.frame))


def span_loads(frames: FrameElements, loads: FrameLoads) -> SpanLoads:
    count = max(len(frames.nodes), 1)
    pairs, group = np.unique(loads.case.astype(np.int64) * count + loads.frame, return_inverse=True)
    return SpanLoads(
        frames=frames,
        case=pairs // count,
        frame=pairs % count,
        group=group,
        start_m=np.minimum(*loads.stretch_m.T),
        end_m=np.maximum(*loads.stretch_m.T),
        force_kn=np.einsum("nij,nj->in", frames.axes[loads.frame], loads.force_kn, order="C"),
    )
