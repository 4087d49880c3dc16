"""Displacements and reactions, and the forces in the elements that follow from them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from kokoh.arrays import Floats, Ints
from kokoh.fem.elements import Elements
from kokoh.fem.frame import FrameElements, shapes_at
from kokoh.fem.matrices import freedoms, rigid_arm, scatter
from kokoh.fem.model import NONE, Loads
from kokoh.fem.span import SpanLoads
from kokoh.fem.threads import one_thread

_FRAMES_AT_ONCE = 256  # their products stay in the processor's cache


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution:
    displacements: Floats  # (cases, nodes, 6)
    reactions: Floats  # (cases, nodes, 6) what the supports apply to the structure
    loads: Loads
    spans: SpanLoads
    elements: Elements

    @one_thread()
    def frame_forces(self, stations_m: Floats) -> Floats:
        """(cases, frames, stations, 6) at distances (frames, stations) from each frame's first node."""
        elements = self.elements.frames
        sources, spread = _force_sources(elements, self.elements.tension_kn, stations_m)
        values = self._apply(sources, elements.nodes)
        case, frame, ends = self.spans.case, self.spans.frame, self.spans.ends
        values[frame, :6, case] += (ends[:, :6].reshape(-1, 2, 3) @ elements.axes[frame].mT).reshape(-1, 6)

        count, stations = stations_m.shape
        forces = np.empty((len(self.displacements), count, stations * 6))
        np.matmul(values.mT, spread, out=forces.swapaxes(0, 1))
        by_station = forces.reshape(len(forces), count, stations, 6)
        by_station[case, frame] += self.spans.station_forces(stations_m)
        return by_station

    @cached_property
    def midspan_forces(self) -> Floats:
        """(cases, frames, 6)."""
        return self.frame_forces(self.elements.frames.length_m[:, None] / 2)[:, :, 0]

    @one_thread()
    def peak_frame_forces(self, stations_m: Floats, weights: Floats) -> Floats:
        """(sets, frames, stations, 6) the root of a quadratic form over the cases, for each of (sets, cases, cases).

        With no loads on the frames, all of a frame's forces follow from a few values, and only those are combined.
        """
        if len(self.spans.frame):
            raise ValueError("the cases have loads on frames")
        elements = self.elements.frames
        sources, spread = _force_sources(elements, self.elements.tension_kn, stations_m)
        squares = np.empty((len(weights), *spread.shape[::2]))
        for start in range(0, len(sources), _FRAMES_AT_ONCE):
            some = slice(start, start + _FRAMES_AT_ONCE)
            values = self._apply(sources[some], elements.nodes[some])
            for each, weight in zip(squares, weights, strict=True):
                products = (values.reshape(-1, len(weight)) @ weight).reshape(values.shape) @ values.mT
                each[some] = np.einsum("nks,nks->ns", products @ spread[some], spread[some])
        return np.sqrt(np.maximum(squares, 0)).reshape(len(weights), *stations_m.shape, 6)

    def frame_end_forces(self, frames: Ints | None = None) -> Floats:
        """(cases, frames, 2, 6) what its two nodes apply to each of some distinct frames, in global axes."""
        elements, case, frame, ends = self.elements.frames, self.spans.case, self.spans.frame, self.spans.ends
        frames = np.arange(len(elements.nodes)) if frames is None else frames
        place = np.full(len(elements.nodes), NONE)
        place[frames] = np.arange(len(frames))
        if (place != NONE).sum() < len(frames):
            raise ValueError("a frame is named twice")
        values, chosen = self._apply(elements.stiffness[frames], elements.nodes[frames]), place[frame] != NONE
        values[place[frame[chosen]], :, case[chosen]] -= ends[chosen]
        return values.transpose(2, 0, 1).reshape(len(self.displacements), len(values), 2, 6)

    def cut_forces(self, shells: Sequence[Ints], nodes: Sequence[Ints], points_m: Floats) -> Floats:
        """(cases, cuts, 6) the sum of what each cut's nodes apply to its shells, in global axes about its point.

        With the shells below a level cut this is what the part above applies to the part below; with the shells
        above the cut it is the opposite.
        """
        return self.summed(self.cut_rows(shells, nodes, points_m))

    def cut_rows(self, shells: Sequence[Ints], nodes: Sequence[Ints], points_m: Floats) -> csr_array:
        """What gives those forces from the displacements, in any solution that has these shell elements."""
        elements, node_count = self.elements.shells, self.displacements.shape[1]
        shell, cut = _flattened(shells)
        node, node_cut = _flattened(nodes)
        on_cut = np.isin(cut[:, None] * node_count + elements.nodes[shell], node_cut * node_count + node)
        pair, corner = np.nonzero(on_cut)
        shell, cut = shell[pair], cut[pair]
        arms = rigid_arm(self.elements.model.nodes[elements.nodes[shell, corner]] - points_m[cut])
        rows = arms.mT @ elements.stiffness.reshape(-1, 4, 6, 24)[shell, corner]
        return scatter(rows, freedoms(cut[:, None]), freedoms(elements.nodes[shell]), (6 * len(shells), 6 * node_count))

    def summed(self, cut_rows: csr_array) -> Floats:
        return (cut_rows @ self._columns()).T.reshape(len(self.displacements), cut_rows.shape[0] // 6, 6)

    def _apply(self, rows: Floats, nodes: Ints) -> Floats:
        """(elements, k, cases) from rows (elements, k, freedoms) that act on each element's displacements."""
        return rows @ self._columns()[freedoms(nodes)]

    def _columns(self) -> Floats:
        cases, nodes, _ = self.displacements.shape
        return self.displacements.reshape(cases, 6 * nodes).T


def _force_sources(frames: FrameElements, tension: Floats, stations_m: Floats) -> tuple[Floats, Floats]:
    """Rows (frames, k, 12) that give k values of each frame, and their effects (frames, k, stations x 6)."""
    sources = -(frames.axes[:, None] @ frames.stiffness[:, :6].reshape(-1, 2, 3, 12)).reshape(-1, 6, 12)
    if tension.any():
        sources = np.concatenate([sources, frames.amplitudes[:, 0, 1:], frames.amplitudes[:, 1, 1:]], axis=1)
    effects = np.zeros((*sources.shape[:2], stations_m.shape[1], 6))
    effects[:, range(6), :, range(6)] = 1
    effects[:, 1, :, 5], effects[:, 2, :, 4] = -stations_m, stations_m
    if tension.any():
        # To second order the axial force also acts on the deflection since the first node.
        levers = tension[:, None, None] * shapes_at(frames.parts_m, stations_m)[..., 1:].mT
        effects[:, 6:11, :, 5], effects[:, 11:, :, 4] = levers, -levers
    return sources, effects.reshape(*sources.shape[:2], 6 * stations_m.shape[1])


def _flattened(groups: Sequence[Ints]) -> tuple[Ints, Ints]:
    """The members of all groups, and the group of each."""
    members = np.concatenate([np.zeros(0), *groups]).astype(np.int64)
    return members, np.repeat(np.arange(len(groups)), [len(group) for group in groups])
