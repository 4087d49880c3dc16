"""Which ends carry no moment: steel braces, steel beams on other beams or on walls, and those the user names."""

import math

import numpy as np

from kokoh.arrays import Bools
from kokoh.building.model import Role
from kokoh.idealise.joints import PARALLEL
from kokoh.idealise.layout import Layout
from kokoh.idealise.lines import Line, Station
from kokoh.idealise.members import Segments, lines_at_joints
from kokoh.idealise.tolerances import BRACE_REACH


def pinned_ends(layout: Layout, segments: Segments, unpinned: frozenset[int]) -> Bools:
    """(frames, 2)"""
    pinned = np.zeros((len(segments), 2), bool)
    if not any(s.line.is_steel or s.pieces[0].part.element.settings.ends for s in segments):
        return pinned
    framing = _Framing(layout)
    for number, segment in enumerate(segments):
        piece = segment.pieces[0]
        said = "rigid" if piece.part.index in unpinned else piece.part.element.settings.ends
        tips = (piece.end, piece.start) if segment.backwards else (piece.start, piece.end)
        for end, (station, tip) in enumerate(zip((segment.first, segment.second), tips, strict=True)):
            if said == "rigid" or abs(station.at - tip) > 2 * BRACE_REACH:
                continue
            if station is min(segment.line.stations, key=lambda each: abs(each.at - tip)):
                joined = framing.is_joined(segment.line, station)
                pinned[number, end] = joined and (said == "pinned" or framing.pins(segment.line, station))
    return pinned


class _Framing:
    """Ranks the lines by what rests on what, so that no pin is put where it would let a beam fall."""

    def __init__(self, layout: Layout) -> None:
        self._leaders: list[int] = layout.leaders.tolist()
        self._joints = {line: {self._leaders[station.node] for station in line.stations} for line in layout.lines}
        self._at = lines_at_joints(layout, layout.lines)
        self._walls = {int(joint) for grid in layout.grids for joint in layout.leaders[grid.quads.ravel()]}
        self._firm = self._walls | set(layout.leaders[list(layout.supports)].tolist())
        self._columns = {joint for joint, lines in self._at.items() if any(n.role is Role.COLUMN for n in lines)}
        self._rank: dict[Line, int] = {}
        beams = [line for line in layout.lines if line.role is Role.BEAM]
        holding = self._firm | self._columns
        for line in beams:
            if firm := len(self._joints[line] & holding):
                self._rank[line] = 0 if firm > 1 else 1
        for rank in range(2, 8):
            held = [line for line in beams if line not in self._rank and len(self._holds(line, rank)) > 1]
            self._rank.update(dict.fromkeys(held, rank))

    def _holds(self, line: Line, rank: int) -> set[int]:
        """The joints at which something firmer holds the line up."""
        return {
            joint
            for joint in self._joints[line]
            if joint in self._firm
            or joint in self._columns
            or any(self._rank.get(host, math.inf) < rank and not _parallel(host, line) for host in self._at[joint])
        }

    def is_joined(self, line: Line, station: Station) -> bool:
        joint = self._leaders[station.node]
        return joint in self._firm or len(self._at[joint]) > 1 or station not in (line.stations[0], line.stations[-1])

    def pins(self, line: Line, station: Station) -> bool:
        if not line.is_steel or line.role is Role.COLUMN:
            return False
        if line.role is Role.BRACE:
            return self.is_joined(line, line.stations[0]) and self.is_joined(line, line.stations[-1])
        joint = self._leaders[station.node]
        if joint in self._columns:
            return False
        holds = self._holds(line, self._rank.get(line, 0))
        if joint not in holds or len(holds) < 2:
            return False
        # A cantilever on the far side needs this beam as its back span.
        return not any(
            other is not line and _parallel(other, line) and len(self._holds(other, self._rank.get(other, 8))) < 2
            for other in self._at[joint]
        )


def _parallel(first: Line, second: Line) -> bool:
    return abs(first.cosine(second)) > PARALLEL
