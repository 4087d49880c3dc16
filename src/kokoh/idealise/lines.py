"""Lines: the parts that continue one another, as one axis on which joints can be placed."""

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from operator import attrgetter

import numpy as np

from kokoh.arrays import Floats, Ints
from kokoh.building.model import Substance
from kokoh.fem.model import NONE
from kokoh.grouping import groups, members_of
from kokoh.idealise.boxes import Boxes
from kokoh.idealise.parts import BarPart, Lie, bar_ends, boxes_of
from kokoh.idealise.seating import Seated
from kokoh.idealise.skeleton import Skeleton
from kokoh.idealise.tolerances import SAME_POINT, TOUCH

_LEAST_RIVAL = 0.4  # of the area: a smaller part inside a member is a post or a lintel, not its twin
_IN_LINE = math.cos(math.radians(0.5))
_AT, _START, _END = attrgetter("at"), attrgetter("start"), attrgetter("end")

Way = tuple[float, float]  # a direction in plan


@dataclass(eq=False, slots=True)
class Piece:
    """The stretch of a line for which one part stands."""

    start: float
    end: float
    seated: Seated
    part: BarPart


@dataclass(eq=False, slots=True)
class Station:
    """A node on a line. `low` and `high` bound the joint round it, as distances along the line like `at`."""

    at: float
    node: int
    low: float
    high: float
    # On a column: for each direction in which beams frame in, how far down and up they reach.
    beams: dict[Way, tuple[float, float]] = field(default_factory=dict)


class Line:
    """Its sums are done in plain floats, since numpy is slow on three numbers."""

    def __init__(self, origin: Floats, direction: Floats, ranked: list[Piece]) -> None:
        """`ranked` has the whole stretch of each part, by precedence."""
        self.origin, self.direction = origin, direction
        self._x, self._y, self._z = origin.tolist()
        self._dx, self._dy, self._dz = direction.tolist()
        self.way: Way = self._dx, self._dy
        # Pieces are in order, without overlaps; hidden ones lie wholly inside others.
        self.pieces, self.hidden = _shown_and_hidden(ranked)
        self.ends: tuple[float, float] = self.pieces[0].start, self.pieces[-1].end
        self.main = main = ranked[0].part
        self.lie, self.role = main.lie, main.element.role
        self.is_steel = main.element.material.substance is Substance.STEEL
        self.plate = NONE
        self.touches: set[int] = set()
        for piece in reversed(ranked):
            self.plate = self.plate if piece.seated.plate == NONE else piece.seated.plate
            self.touches |= piece.seated.touches
        self.stations: list[Station] = []

    @property
    def elements(self) -> set[int]:
        return {piece.part.index for piece in self.pieces}

    def place(self, at: float) -> tuple[float, float, float]:
        return self._x + at * self._dx, self._y + at * self._dy, self._z + at * self._dz

    def point(self, at: float) -> Floats:
        return np.array(self.place(at))

    def height(self, at: float) -> float:
        return self._z + at * self._dz

    def nearest(self, point: Floats | Sequence[float]) -> float:
        x, y, z = point
        return float((x - self._x) * self._dx + (y - self._y) * self._dy + (z - self._z) * self._dz)

    def cosine(self, other: "Line") -> float:
        return self._dx * other._dx + self._dy * other._dy + self._dz * other._dz

    def at_height(self, z: float) -> float:
        return (z - self._z) / self._dz

    def piece_at(self, at: float) -> Piece:
        return min(self.pieces, key=lambda piece: max(piece.start - at, at - piece.end))

    def pieces_round(self, low: float, high: float) -> list[Piece]:
        """Those in a stretch, and the next on either side."""
        first, last = bisect.bisect(self.pieces, low, key=_END), bisect.bisect_left(self.pieces, high, key=_START)
        return self.pieces[max(first - 1, 0) : last + 1]

    def station(self, skeleton: Skeleton, at: float, within: float = SAME_POINT) -> Station:
        """The station at this distance: one that is already near, or whose joint holds it, else a new one."""
        after = bisect.bisect(self.stations, at, key=_AT)
        found, least = None, math.inf
        for station in self.stations[after - 1 if after else 0 : after + 1]:
            gap = abs(station.at - at)
            if gap < least and (gap <= within or station.low - 1e-6 <= at <= station.high + 1e-6):
                found, least = station, gap
        if found is None:
            found = Station(at, skeleton.add(self.place(at)), at, at)
            self.stations.insert(after, found)
        return found

    def close_ends(self, skeleton: Skeleton) -> None:
        """Adds a free end wherever the solid runs on past its last joint."""
        start, end = self.ends
        # A beam's joint has no faces, so allow for the half of it that an end may be drawn through.
        slack = SAME_POINT if self.lie is Lie.UPRIGHT else 0.3
        if not self.stations or self.stations[0].low - start > slack:
            self.station(skeleton, start)
        if end - self.stations[-1].high > slack:
            self.station(skeleton, end)


def merge_lines(seated: Sequence[Seated], contacts: Ints) -> tuple[list[Line], Ints]:
    """The lines, and for each part the number of its line."""
    parts = [each.part for each in seated]
    boxes, levels = boxes_of(parts), np.array([each.z for each in seated], float)
    lies = np.array([part.lie for part in parts], int)
    # The labels count up in the order in which they first appear.
    line_of = groups(len(seated), _in_one_line(contacts, boxes, lies, levels))
    ranked = members_of(line_of)
    for group in (group for group in ranked if len(group) > 1):
        group.sort(key=lambda i: parts[i].precedence)
    main = np.array([group[0] for group in ranked], int)
    ends = bar_ends([part.bar for part in parts])
    origins, directions = _axes(ends[main, 0], boxes.axes[main, 0], levels[main])
    stretches = np.sort(((ends - origins[line_of, None]) * directions[line_of, None]).sum(axis=2))
    whole = list(map(Piece, stretches[:, 0].tolist(), stretches[:, 1].tolist(), seated, parts))
    return list(map(Line, origins, directions, ([whole[i] for i in group] for group in ranked))), line_of


def _in_one_line(contacts: Ints, boxes: Boxes, lies: Ints, levels: Floats) -> Ints:
    """The pairs that continue or double each other. A part that is not level has no level."""
    a, b = contacts.T
    contacts = contacts[(lies[a] == lies[b]) & ((levels[a] == levels[b]) | (lies[a] != Lie.LEVEL))]
    a, b = contacts.T
    first, second = boxes[a], boxes[b]
    direction, apart = first.axes[:, 0], second.centre - first.centre
    along = (apart * direction).sum(axis=1)
    aside = apart - along[:, None] * direction
    # Drawn twice: they overlap for more than half of the shorter, and the middle of one lies inside the other.
    overlap = first.half[:, 0] + second.half[:, 0] - abs(along) > np.minimum(first.half[:, 0], second.half[:, 0])
    inside = [
        (abs(box.axes[:, 1:] @ aside[:, :, None])[:, :, 0] < box.half[:, 1:]).all(axis=1) for box in (first, second)
    ]
    aside[lies[a] == Lie.LEVEL, 2] = 0
    joined = np.where(overlap, inside[0] | inside[1], np.linalg.norm(aside, axis=1) <= TOUCH)
    return contacts[joined & (abs((direction * second.axes[:, 0]).sum(axis=1)) >= _IN_LINE)]


def _axes(origins: Floats, directions: Floats, levels: Floats) -> tuple[Floats, Floats]:
    """Beams are laid at their levels."""
    level = ~np.isnan(levels)
    origins[level, 2], directions[level, 2] = levels[level], 0
    directions[level] /= np.linalg.norm(directions[level], axis=1, keepdims=True)
    # Columns and slopes run upwards, and beams towards +x or else +y, so that "left" means one thing.
    x, y, z = directions.T
    return origins, directions * np.sign(np.select([abs(z) > 1e-3, abs(x) > 1e-3], [z, x], y))[:, None]


def _shown_and_hidden(ranked: list[Piece]) -> tuple[list[Piece], list[Piece]]:
    if len(ranked) == 1:
        return ranked, []
    pieces: list[Piece] = []
    hidden = []
    # Of two sizes drawn in one place the smaller is the safer guess: the larger may be a casing, or an older design.
    largest = ranked[0].part.bar.section.area_m2

    def trust(piece: Piece) -> tuple[bool, float]:
        area = round(piece.part.bar.section.area_m2, 6)
        incidental = area < _LEAST_RIVAL * largest and piece.part.element.material.substance is not Substance.STEEL
        return incidental, -area if incidental else area

    for whole in sorted(ranked, key=trust):
        least = min(TOUCH, (whole.end - whole.start) / 2)
        free = [(a, b) for a, b in _uncovered(whole.start, whole.end, pieces) if b - a > least]
        for start, end in free:
            bisect.insort(pieces, Piece(start, end, whole.seated, whole.part), key=_START)
        if not free:
            hidden.append(whole)
    return pieces, hidden


def _uncovered(start: float, end: float, pieces: list[Piece]) -> list[tuple[float, float]]:
    free = []
    for piece in pieces[bisect.bisect(pieces, start, key=_END) : bisect.bisect_left(pieces, end, key=_START)]:
        free.append((start, piece.start))
        start = piece.end
    return [*free, (start, end)]
