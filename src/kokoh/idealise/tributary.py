"""The 45 degree rule: every part of a slab bears on its nearest support."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import Geometry

from kokoh.arrays import Bools, Floats, Ints
from kokoh.grouping import counted_off, distinct_rows, remembering
from kokoh.idealise.decks import Deck
from kokoh.idealise.layout import Layout
from kokoh.idealise.ledger import Sites
from kokoh.idealise.lines import Line
from kokoh.idealise.members import Segment, is_upright, segment_nodes
from kokoh.idealise.tolerances import LOAD_STRIP, TOUCH
from kokoh.plans import areas_inside, within_reach

_RAYS = 16  # none on a diagonal, where two sides tie
_HALF_DECK_SPAN_M = 2.0


def beam_sites(layout: Layout, segments: Sequence[Segment]) -> Sites:
    """Every frame that is not a column, in strips."""
    frames = np.flatnonzero(~is_upright(segments))
    nodes = segment_nodes(segments)[frames]
    ends = layout.nodes[nodes]
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    counts = np.maximum(np.ceil(lengths / LOAD_STRIP - 0.01), np.where(lengths > 1, 6, 1)).astype(int)
    row, strip = counted_off(counts)
    shares = np.column_stack([strip, strip + 1]) / counts[row, None]
    middle = shares.mean(axis=1)
    points = ends[row, 0] + middle[:, None] * (ends[row, 1] - ends[row, 0])
    return Sites(points, frames[row], shares * lengths[row, None], nodes[row, (middle > 0.5).astype(int)])


def tributaries(layout: Layout, segments: Sequence[Segment], beams: Sites) -> list["Tributary"]:
    """One for each deck."""
    frames_of: dict[Line, list[int]] = defaultdict(list)
    for number, segment in enumerate(segments):
        frames_of[segment.line].append(number)
    half_width = np.array([segment.line.main.half_width for segment in segments], float)
    counts = np.bincount(beams.frame, minlength=len(segments))
    firsts = np.cumsum(counts) - counts
    found, reached, cells_round = [], remembering(within_reach), remembering(_Cells)
    for deck in layout.decks:
        frames = np.array(sorted(frame for line in deck.beams for frame in frames_of[line]), int)
        row, strip = counted_off(counts[frames])
        own = beams[firsts[frames[row]] + strip]
        near = reached(deck.plate.outline, own.points[:, :2], half_width[own.frame] + 2 * TOUCH)
        own = own[near] if near.any() or deck.bearing_nodes else own
        own = own[_spanned_onto(deck, own, segments)]
        nodes = Sites.at_nodes(np.array(deck.bearing_nodes, int), layout.nodes)
        if len(own) and len(nodes):
            nodes = nodes[KDTree(own.points[:, :2]).query(nodes.points[:, :2])[0] > LOAD_STRIP / 2 + TOUCH]
        sites = own + nodes
        sites = sites[np.sort(distinct_rows(sites.points[:, :2].round(2))[0])]
        found.append(Tributary(deck, sites, cells_round(sites.points[:, :2], deck.plate.outline.bounds)))
    return found


def _spanned_onto(deck: Deck, sites: Sites, segments: Sequence[Segment]) -> Bools:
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


class _Cells:
    """The ground that is nearer to each point than to any other. Like floors share them."""

    def __init__(self, points: Floats, bounds: tuple[float, float, float, float]) -> None:
        self._points, self._frame = points, shapely.box(*np.add(bounds, [-5, -5, 5, 5]))
        self._areas: dict[Geometry, Floats] = {}

    @cached_property
    def nearest(self) -> KDTree:
        return KDTree(self._points)

    @cached_property
    def _tree(self) -> shapely.STRtree:
        if len(self._points) == 1:
            return shapely.STRtree([self._frame])
        # On a regular grid four sites share every circle, which the diagram cannot always resolve.
        points = shapely.multipoints(self._points + np.random.default_rng(0).uniform(-1e-5, 1e-5, self._points.shape))
        cells = shapely.get_parts(shapely.voronoi_polygons(points, extend_to=self._frame, ordered=True))
        tangled = ~shapely.is_valid(cells)
        cells[tangled] = shapely.convex_hull(cells[tangled])
        return shapely.STRtree(cells)

    def areas(self, zone: Geometry) -> Floats:
        if zone not in self._areas:
            shapely.prepare(zone)
            near = self._tree.query(zone)
            cells = self._tree.geometries[near]
            inside, cut = shapely.area(cells), ~shapely.contains_properly(zone, cells)
            inside[cut] = areas_inside(cells[cut], zone)
            self._areas[zone] = np.bincount(near, inside * zone.area / inside.sum(), len(self._points))
        return self._areas[zone]


@dataclass(frozen=True, eq=False)
class Tributary:
    """The sites on which one deck bears."""

    deck: Deck
    sites: Sites
    _cells: _Cells

    def areas(self, zone: Geometry) -> Floats:
        """How much of a zone of the deck bears on each site."""
        return self._cells.areas(zone)

    def share(self, points: Floats) -> Ints:
        """(points, n): each point's load goes in n equal parts to these sites.

        They are the sites nearest to a circle round the point that just reaches a support, so a wall in the middle
        of a panel is shared between its sides, and one beside a beam goes to that beam.
        """
        tree = self._cells.nearest
        angles = (np.arange(_RAYS) + 0.5) * 2 * np.pi / _RAYS
        ring = tree.query(points[:, :2])[0][:, None, None] * np.column_stack([np.cos(angles), np.sin(angles)])
        return tree.query(points[:, None, :2] + ring)[1]
