"""Where steel braces land on beams: at the ends of a link, as drawn, or together at one joint."""

import bisect
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from kokoh.building.model import Role
from kokoh.idealise.lines import Line
from kokoh.idealise.parts import BarPart
from kokoh.idealise.skeleton import Skeleton
from kokoh.idealise.tolerances import BRACE_REACH, HEADROOM, SAME_POINT, TOUCH

_IN_PLANE = 0.996  # the cosine of 5 degrees in plan
_LEAST_RISE = 0.25  # of a brace's length


@dataclass(frozen=True)
class _Landing:
    """Where a brace's axis crosses the true axis of a beam."""

    brace: Line
    upper: bool  # which of its ends
    along_brace: float
    at: float  # along the beam, as is the tip of its solid
    tip: float
    ahead: int  # the way in which it leans along the beam, 1 or -1
    run: float  # along the beam, for each metre of rise
    depth_m: float  # of the beam


def land_braces(skeleton: Skeleton, contacts: Iterable[tuple[Line, BarPart, Line]]) -> set[tuple[Line, bool]]:
    """Joins the braces that end in a beam's span. `contacts` are a level line, its part and a slope that touches it.

    The beams must have their columns already, and no other joints, so that lesser beams come to the links' ends.
    Returns each end so joined: its line, and whether it is the upper.
    """
    by_beam: dict[Line, dict[tuple[Line, bool], _Landing]] = defaultdict(dict)
    for beam, part, brace in contacts:
        if landing := _landing(beam, part, brace):
            by_beam[beam].setdefault((brace, landing.upper), landing)
    landed: set[tuple[Line, bool]] = set()
    for beam, landings in by_beam.items():
        free = [each for end, each in landings.items() if end not in landed and not _at_column(beam, each)]
        for group in _groups(sorted(free, key=lambda each: each.at)):
            at = _as_drawn(beam, float(np.mean([each.at for each in group])))
            on_beam = beam.station(skeleton, at, TOUCH)
            for each in group:
                skeleton.link(on_beam.node, each.brace.station(skeleton, each.along_brace).node)
                landed.add((each.brace, each.upper))
    return landed


def _landing(beam: Line, part: BarPart, brace: Line) -> _Landing | None:
    if not (brace.role is Role.BRACE and brace.is_steel and beam.role is Role.BEAM and beam.is_steel):
        return None
    rise, along = float(brace.direction[2]), float(brace.direction @ beam.direction)
    start, end = brace.ends
    if rise < _LEAST_RISE or rise * (end - start) < HEADROOM / 2 or abs(along) < _IN_PLANE * np.sqrt(1 - rise**2):
        return None
    crossing, depth = brace.at_height(float(part.box.centre[2])), part.heights[1] - part.heights[0]
    upper = crossing > (start + end) / 2
    tip = end if upper else start
    short = (crossing - tip) * (1 if upper else -1)
    at = beam.nearest(brace.point(crossing))
    # It may stop short at a gusset, or be drawn on to the top of the beam or its slab.
    if not -(depth / 2 + 2 * SAME_POINT) / rise <= short <= BRACE_REACH + depth / 2 / rise:
        return None
    if not beam.ends[0] < at < beam.ends[1]:
        return None
    ahead = 1 if (along > 0) == upper else -1
    return _Landing(brace, upper, crossing, at, beam.nearest(brace.point(tip)), ahead, abs(along) / rise, depth)


def _at_column(beam: Line, landing: _Landing) -> bool:
    """Whether it is aimed at a column's joint, or misses the column by less than the beam's depth."""
    after = bisect.bisect(beam.stations, landing.at, key=lambda station: station.at)
    return any(
        max(column.low - landing.at, landing.at - column.high) < landing.depth_m
        or abs(column.at - landing.at) <= landing.run * (landing.depth_m / 2 + TOUCH)
        or column.low <= landing.tip <= column.high
        for column in beam.stations[max(after - 1, 0) : after + 1]
    )


def _groups(landings: Sequence[_Landing]) -> Iterator[list[_Landing]]:
    """Those that share a joint."""
    group = list(landings[:1])
    for before, after in pairwise(landings):
        if not _concentric(before, after):
            yield group
            group = []
        group.append(after)
    if group:
        yield group


def _concentric(first: _Landing, second: _Landing) -> bool:
    """They miss by less than the beam's depth (SNI 7860 F2.1), or are drawn to one point, or aimed at one on its face.

    Braces that are drawn right to the beam's axis end where they are meant to.
    """
    gap = second.at - first.at
    if first.ahead == second.ahead:
        return gap <= 2 * SAME_POINT
    on_axis = max(abs(first.tip - first.at), abs(second.tip - second.at)) <= TOUCH
    at_face = abs(gap / (first.run + second.run) - first.depth_m / 2) <= TOUCH
    return gap < first.depth_m or (at_face and not on_axis) or abs(second.tip - first.tip) <= SAME_POINT


def _as_drawn(beam: Line, at: float) -> float:
    """A link that is an element of its own ends where that does."""
    splices = [(before.end + after.start) / 2 for before, after in pairwise(beam.pieces)]
    nearest = min(splices, key=lambda splice: abs(splice - at), default=at)
    return nearest if abs(nearest - at) <= SAME_POINT else at
