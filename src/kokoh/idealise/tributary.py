"""The 45 degree rule: every part of a slab bears on its nearest support."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from kokoh.arrays import Bools, Floats
from kokoh.grouping import counted_off, distinct_rows, remembering
from kokoh.idealise.cells import Cells
from kokoh.idealise.decks import Deck
from kokoh.idealise.layout import Layout
from kokoh.idealise.ledger import Ledger, Sites
from kokoh.idealise.lines import Line
from kokoh.idealise.members import Segments
from kokoh.idealise.tolerances import LOAD_STRIP, TOUCH
from kokoh.plans import within_reach

_RAYS = 16  # none on a diagonal, where two sides tie
_HALF_DECK_SPAN_M = 2.0


def beam_sites(layout: Layout, segments: Segments) -> Sites:
    """Every frame that is not a column, in strips."""
    frames = np.flatnonzero(~segments.is_upright)
    nodes = segments.nodes[frames]
    ends = layout.nodes[nodes]
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    counts = np.maximum(np.ceil(lengths / LOAD_STRIP - 0.01), np.where(lengths > 1, 6, 1)).astype(int)
    row, strip = counted_off(counts)
    shares = np.column_stack([strip, strip + 1]) / counts[row, None]
    middle = shares.mean(axis=1)
    points = ends[row, 0] + middle[:, None] * (ends[row, 1] - ends[row, 0])
    return Sites(points, frames[row], shares * lengths[row, None], nodes[row, (middle > 0.5).astype(int)])


def tributaries(layout: Layout, segments: Segments, beams: Sites) -> list["Tributary"]:
    """One for each deck."""
    frames_of: dict[Line, list[int]] = defaultdict(list)
    for number, segment in enumerate(segments):
        frames_of[segment.line].append(number)
    half_width = np.array([segment.line.main.half_width for segment in segments], float)
    counts = np.bincount(beams.frame, minlength=len(segments))
    firsts = np.cumsum(counts) - counts
    found, reached, tree_of, cells_round = [], remembering(within_reach), remembering(KDTree), remembering(Cells)
    for deck in layout.decks:
        frames = np.array(sorted(frame for line in deck.beams for frame in frames_of[line]), int)
        row, strip = counted_off(counts[frames])
        own = beams[firsts[frames[row]] + strip]
        near = reached(deck.plate.outline, own.points[:, :2], half_width[own.frame] + 2 * TOUCH)
        own = own[near] if near.any() or deck.bearing_nodes else own
        own = own[_spanned_onto(deck, own, segments)]
        nodes = Sites.at_nodes(np.array(deck.bearing_nodes, int), layout.nodes)
        if len(own) and len(nodes):
            nodes = nodes[tree_of(own.points[:, :2]).query(nodes.points[:, :2])[0] > LOAD_STRIP / 2 + TOUCH]
        sites = own + nodes
        sites = sites[np.sort(distinct_rows(sites.points[:, :2].round(2))[0])]
        found.append(Tributary(deck, sites, cells_round(sites.points[:, :2], _size_m(deck, sites.points[:, :2]))))
    return found


def _spanned_onto(deck: Deck, sites: Sites, segments: Segments) -> Bools:
    """Planks, and decks on steel joists, span one way: the beams that run with the span take none of their load."""
    every = np.ones(len(sites), bool)
    if not len(sites) or (deck.plate.planks is None and not all(line.is_steel for line in deck.beams)):
        return every
    ways = np.array([segments[frame].line.way for frame in sites.frame.tolist()])
    if deck.plate.planks is not None:
        across = abs(ways @ deck.plate.planks) < 0.95
        return across if across.any() else every
    joists = max((abs(ways @ way) > 0.95 for way in ways[distinct_rows(ways.round(2))[0]].round(2)), key=np.sum)
    if joists.mean() < 0.6:
        return every
    return joists | (KDTree(sites.points[joists, :2]).query(sites.points[:, :2])[0] > _HALF_DECK_SPAN_M)


def _size_m(deck: Deck, points: Floats) -> float:
    """Rounded well up, so that floors which differ only at their edges share their cells."""
    corners = np.concatenate([points, np.reshape(deck.plate.outline.bounds, (2, 2))])
    return 2.0 ** math.ceil(math.log2(math.hypot(*np.ptp(corners, axis=0)) + 1))


@dataclass(frozen=True, eq=False)
class Tributary:
    """The sites on which one deck bears."""

    deck: Deck
    sites: Sites
    cells: Cells  # of the sites, in plan

    def load(self, ledger: Ledger, points: Floats, kn: Floats) -> None:
        """Enters loads, (points, cases), at points in plan.

        Each goes in equal parts to the sites nearest to a circle round it that just reaches a support, so a wall in
        the middle of a panel is shared between its sides, and one beside a beam goes to that beam.
        """
        tree = self.cells.nearest
        angles = (np.arange(_RAYS) + 0.5) * 2 * np.pi / _RAYS
        ring = tree.query(points)[0][:, None, None] * np.column_stack([np.cos(angles), np.sin(angles)])
        sites = tree.query(points[:, None] + ring)[1].ravel()
        shared = [np.bincount(sites, case.repeat(_RAYS) / _RAYS, len(self.sites)) for case in kn.T]
        ledger.load(self.sites, np.column_stack(shared))
        ledger.on_slabs[self.deck.number].append((points, kn))
