"""Frames and members: each line is cut at its stations, and lines that run on through a joint make one member."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from kokoh.arrays import Bools, Ints
from kokoh.building.model import Role
from kokoh.building.section import Section, Shape
from kokoh.fem.model import NONE
from kokoh.grouping import counted_off, distinct_rows
from kokoh.idealise.joints import is_parallel
from kokoh.idealise.layout import Layout
from kokoh.idealise.lines import Line, Piece, Station
from kokoh.idealise.parts import Lie
from kokoh.structure import Meets, Member

_RUNS_ON = math.cos(math.radians(30))
_MEETS = {Role.COLUMN: Meets.COLUMN, Role.BEAM: Meets.BEAM, Role.BRACE: Meets.BRACE}
_SYMMETRIC = (Shape.RECTANGLE, Shape.CIRCLE, Shape.PIPE)


@dataclass(eq=False, slots=True)
class Segment:
    """One frame: a line between two neighbouring stations, taken in its member's direction."""

    line: Line
    first: Station
    second: Station
    pieces: tuple[Piece, ...]  # the one that covers most of it first

    @property
    def backwards(self) -> bool:
        return self.second.at < self.first.at

    @property
    def elements(self) -> tuple[int, ...]:
        return tuple({piece.part.index: None for piece in self.pieces})

    @property
    def section(self) -> Section:
        part = self.pieces[0].part
        section = part.bar.section
        if section.shape in _SYMMETRIC or (part.direction @ self.line.direction < 0) == self.backwards:
            return section
        return section.mirrored()

    @property
    def faces(self) -> tuple[float, float]:
        if self.backwards:
            return _face(self.first, -1), _face(self.second, 1)
        return _face(self.first, 1), _face(self.second, -1)


class Segments(tuple[Segment, ...]):
    """All the frames, in the model's order."""

    @cached_property
    def nodes(self) -> Ints:
        """(n, 2)"""
        return np.column_stack([[each.first.node for each in self], [each.second.node for each in self]]).astype(int)

    @cached_property
    def is_upright(self) -> Bools:
        return np.array([each.line.lie is Lie.UPRIGHT for each in self], bool)


def _face(station: Station, side: int) -> float:
    """From a station to the edge of its joint. A column is clear up to the beams of its shallower direction."""
    if not station.beams:
        return max(0.0, station.high - station.at if side > 0 else station.at - station.low)
    depths: dict[bool, float] = {}
    first = next(iter(station.beams))
    for direction, (bottom, top) in station.beams.items():
        way = is_parallel(direction, first)
        depths[way] = max(depths.get(way, 0.0), top - station.at if side > 0 else station.at - bottom)
    return min(depths.values())


def cut_members(layout: Layout) -> tuple[Segments, list[Member]]:
    lines = [line for line in layout.lines if len(line.stations) > 1]
    found: list[Segment] = []
    roles, firsts = [], []
    for chain in _chains(layout, lines):
        roles.append(chain[0][0].role)
        firsts.append(len(found))
        for line, backwards in chain:
            found += _segments(line, backwards)
    firsts.append(len(found))
    segments = Segments(found)
    meets = _meets(layout, segments, roles, np.diff(firsts))
    return segments, [
        Member(role=role, frames=tuple(range(first, last)), meets=tuple(meets[first + number : last + number + 1]))
        for number, (role, (first, last)) in enumerate(zip(roles, pairwise(firsts), strict=True))
    ]


def lines_at_joints(layout: Layout, lines: Sequence[Line]) -> dict[int, list[Line]]:
    found = defaultdict(list)
    for line in lines:
        for joint in {int(layout.leaders[station.node]) for station in line.stations}:
            found[joint].append(line)
    return found


def _meets(layout: Layout, segments: Segments, roles: Sequence[Role], counts: Ints) -> list[Meets]:
    """At each node of each member in turn. The counts are of their frames."""
    strongest = np.full(len(layout.nodes), Meets.NOTHING)
    slab = [np.flatnonzero(layout.diaphragms >= 0), *(deck.triangles for deck in layout.decks)]
    wall = [grid.quads for grid in layout.grids]
    for kind, groups in ((Meets.SLAB, slab), (Meets.WALL, wall), (Meets.SUPPORT, [np.array([*layout.supports], int)])):
        for nodes in groups:
            strongest[layout.leaders[nodes]] = kind
    joints, member = layout.leaders[segments.nodes], np.repeat(np.arange(len(counts)), counts)
    firsts = np.cumsum(counts) - counts
    at, own = np.insert(joints[:, 1], firsts, joints[firsts, 0]), np.repeat(np.arange(len(counts)), counts + 1)
    present = np.column_stack([joints.ravel(), member.repeat(2)])
    joint, member = present[distinct_rows(present)[0]].T
    meets = strongest[at]
    for role, kind in _MEETS.items():
        has_role = np.array([each is role for each in roles], bool)
        others = np.bincount(joint, has_role[member], len(strongest))[at] - has_role[own]
        meets = np.maximum(meets, np.where(others > 0, kind, Meets.NOTHING))
    return np.array(list(Meets), object)[meets].tolist()


def _chains(layout: Layout, lines: Sequence[Line]) -> Iterator[list[tuple[Line, bool]]]:
    """Each member's lines in order, with whether each is taken backwards. Line n has the ends 2n and 2n + 1."""
    partner = [NONE] * (2 * len(lines))
    for a, b in zip(*_running_on(layout, lines).T.tolist(), strict=True):
        if partner[a] == partner[b] == NONE:
            partner[a], partner[b] = b, a
    done = [False] * len(lines)
    heads, tails = range(0, len(partner), 2), range(1, len(partner), 2)
    # Open chains first, from a free start; what is left is rings.
    for start in (*(end for end in (*heads, *tails) if partner[end] == NONE), *heads):
        chain, end = [], start
        while end != NONE and not done[end // 2]:
            done[end // 2] = True
            chain.append((lines[end // 2], end % 2 == 1))
            end = partner[end ^ 1]
        if chain:
            yield chain


def _running_on(layout: Layout, lines: Sequence[Line]) -> Ints:
    """(n, 2) ends that could be of one member, the straightest and nearest first."""
    nodes = np.array([line.stations[end].node for line in lines for end in (0, -1)], int)
    joints = layout.leaders[nodes]
    order = np.argsort(joints, kind="stable")
    rank, onward = counted_off(np.searchsorted(joints[order], joints[order], "right") - np.arange(len(order)) - 1)
    pairs = np.column_stack([order[rank], order[rank + onward + 1]])
    a, b = pairs.T // 2
    kinds = np.array([[line.role is Role.BRACE, line.role is Role.BEAM, line.is_steel] for line in lines], bool)
    kinds = kinds.reshape(-1, 3)
    directions = np.array([line.direction for line in lines]).reshape(-1, 3)
    straight = (directions[a] * directions[b]).sum(axis=1) * np.where(pairs.sum(axis=1) % 2, 1, -1)
    kept = (a != b) & (kinds[a] == kinds[b]).all(axis=1) & ~kinds[a, 0] & (straight > _RUNS_ON)
    gaps = np.linalg.norm(np.diff(layout.nodes[nodes[pairs[kept]]], axis=1)[:, 0], axis=1)
    return pairs[kept][np.argsort(1 - straight[kept] + 0.1 * gaps, kind="stable")]


def _segments(line: Line, backwards: bool) -> list[Segment]:
    spans = list(pairwise(line.stations))
    found = [tuple(line.pieces)] * len(spans) if len(line.pieces) == 1 else _shared_out(line, spans)
    if backwards:
        return [Segment(line, b, a, pieces) for (a, b), pieces in zip(spans, found, strict=True)][::-1]
    return [Segment(line, a, b, pieces) for (a, b), pieces in zip(spans, found, strict=True)]


def _shared_out(line: Line, spans: Sequence[tuple[Station, Station]]) -> list[tuple[Piece, ...]]:
    """The pieces of each span."""
    found = []
    for first, second in spans:
        low, high = min(first.high, second.low), max(first.high, second.low)
        cover = {piece: min(high, piece.end) - max(low, piece.start) for piece in line.pieces_round(low, high)}
        ranked = sorted(cover, key=cover.__getitem__, reverse=True)
        found.append(tuple([piece for piece in ranked if cover[piece] > 0.05] or ranked[:1]))
    # A stub that lies wholly within a joint goes with the nearest frame.
    used = {piece for pieces in found for piece in pieces}
    for piece in (piece for piece in line.pieces if piece not in used):
        middle = (piece.start + piece.end) / 2
        found[min(range(len(spans)), key=lambda i: max(spans[i][0].at - middle, middle - spans[i][1].at))] += (piece,)
    return found
