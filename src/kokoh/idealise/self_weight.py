"""The weight of the frames and walls, put on the frames and walls themselves."""

import numpy as np

from kokoh.arrays import Floats, Ints
from kokoh.fem.model import NONE
from kokoh.grouping import overlapping
from kokoh.idealise.layout import Layout
from kokoh.idealise.ledger import Ledger, Lumps, Sites, dead
from kokoh.idealise.lines import Line
from kokoh.idealise.members import Segments


def weigh_frames(ledger: Ledger, layout: Layout, segments: Segments, weights: Floats) -> set[int]:
    """Spreads each element's weight over the stretches where its solid is. Returns the elements so placed."""
    element, frame, covered, shares = _stretches(segments)
    kn = weights[element] * covered / np.bincount(element, covered)[element]
    nodes = segments.nodes[frame]
    ends = layout.nodes[nodes]
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    ledger.load(Sites(ends[:, 0], frame, shares * lengths[:, None], nodes[:, 0]), dead(kn))
    # Two points of equal weight at the Gauss points have the stretch's own moment of inertia.
    for offset in (-0.5, 0.5):
        share = shares.mean(axis=1) + offset * np.diff(shares, axis=1).ravel() / np.sqrt(3)
        points = ends[:, 0] + share[:, None] * (ends[:, 1] - ends[:, 0])
        ledger.lumps.append(Lumps(points, kn / 2, np.zeros(len(kn)), np.where(share < 0.5, nodes[:, 0], nodes[:, 1])))
    return set(element.tolist())


def _stretches(segments: Segments) -> tuple[Ints, Ints, Floats, Floats]:
    """Where solids lie along frames: the element, the frame, the length, and (n, 2) shares of the frame's length."""
    numbers: dict[Line, int] = {}
    line_of = np.array([numbers.setdefault(segment.line, len(numbers)) for segment in segments], int)
    at = np.array([[each.first.at for each in segments], [each.second.at for each in segments]]).T
    spans = np.sort(at)
    pieces = [piece for line in numbers for piece in (*line.pieces, *line.hidden)]
    owner = np.repeat(np.arange(len(numbers)), [len(line.pieces) + len(line.hidden) for line in numbers])
    first, last = (np.array([line.stations[end].at for line in numbers])[owner] for end in (0, -1))
    # A stub beyond the last joint is drawn in to it.
    start = np.minimum(np.maximum([piece.start for piece in pieces], first), last - 0.01)
    end = np.maximum(np.minimum([piece.end for piece in pieces], last), first + 0.01)
    piece, frame = overlapping(np.column_stack([start, end]), owner, spans, line_of)
    stretch = np.column_stack([np.maximum(start[piece], spans[frame, 0]), np.minimum(end[piece], spans[frame, 1])])
    shares = np.sort((stretch - at[frame, :1]) / np.diff(at[frame]))
    return np.array([each.part.index for each in pieces], int)[piece], frame, stretch[:, 1] - stretch[:, 0], shares


def weigh_walls(ledger: Ledger, layout: Layout, weights: Floats) -> set[int]:
    """Spreads each wall's weight over its cells. Returns the elements so placed."""
    quads, elements, areas = [np.empty((0, 4), int)], [np.empty(0, int)], [np.empty(0)]
    for grid, kept in zip(layout.grids, layout.quads, strict=True):
        solid = grid.cells != NONE
        quads.append(grid.quads[kept])
        elements.append(np.array([part.index for part in grid.plane.parts])[grid.cells[solid][kept]])
        areas.append(np.outer(np.diff(grid.s), np.diff(grid.z))[solid][kept])
    corners, element, area = np.concatenate(quads), np.concatenate(elements), np.concatenate(areas)
    kn = np.bincount(corners.ravel(), np.repeat(weights[element] * area / np.bincount(element, area)[element] / 4, 4))
    nodes = np.unique(corners)
    ledger.load(Sites.at_nodes(nodes, layout.nodes), dead(kn[nodes]))
    ledger.lumps.append(Lumps(layout.nodes[nodes], kn[nodes], np.zeros(len(nodes)), nodes))
    return set(element.tolist())
