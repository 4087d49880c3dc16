"""Joints between lines. Solids that touch are joined; only then are their axes brought together."""

import math
from collections.abc import Iterable, Sequence
from itertools import combinations_with_replacement, pairwise

import numpy as np

from kokoh.arrays import Floats, Ints
from kokoh.building.model import Role
from kokoh.building.section import Shape
from kokoh.idealise.boxes import Boxes, touching, touching_among
from kokoh.idealise.lines import Line, Station, Way
from kokoh.idealise.links import land_braces
from kokoh.idealise.parts import BarPart, Lie, Parts, boxes_of
from kokoh.idealise.plates import Plate, slab_contacts
from kokoh.idealise.skeleton import Skeleton
from kokoh.idealise.tolerances import BRACE_REACH, END_REACH, SAME_POINT, STEP, TOUCH

PARALLEL = math.cos(math.radians(15))


def all_one_way(ways: Iterable[Way]) -> bool:
    """Whether all are parallel to the first."""
    listed = list(ways)
    return all(is_parallel(way, listed[0]) for way in listed[1:])


def is_parallel(first: Way, second: Way) -> bool:
    return abs(first[0] * second[0] + first[1] * second[1]) > PARALLEL


def find_contacts(parts: Parts) -> tuple[Ints, Ints, set[int]]:
    """Pairs of bars and pairs of a bar and a wall, and the elements whose ends had to reach across a gap."""
    count, size = len(parts.bars), len(parts.bars) + len(parts.walls)
    boxes = boxes_of((*parts.bars, *parts.walls))
    pairs = touching(boxes, boxes, TOUCH)
    pairs = pairs[pairs[:, 0] < count]
    bar, other = _reached(parts.bars, boxes, pairs).T
    known, found = pairs @ [size, 1], np.minimum(bar, other) * size + np.maximum(bar, other)
    bridged = (bar != other) & ~np.isin(found, known, kind="sort")
    every = np.column_stack(np.divmod(np.sort(np.concatenate([known, np.unique(found[bridged])])), size))
    across_gap = {parts.bars[i].index for i in bar[bridged].tolist() if parts.bars[i].lie is not Lie.UPRIGHT}
    return every[every[:, 1] < count], every[every[:, 1] >= count] - [0, count], across_gap


def _reached(bars: Sequence[BarPart], boxes: Boxes, pairs: Ints) -> Ints:
    """Pairs of a bar and what its loose tip reaches. A tip that is held stays, or it could bridge a movement joint."""
    both_ways = np.concatenate([pairs, pairs[pairs[:, 1] < len(bars), ::-1]])
    reached = []
    for side in (-1, 1):
        is_loose = np.ones(len(bars), bool)
        is_loose[touching_among(both_ways, _tips(boxes, side, np.zeros(len(boxes.half))), boxes, TOUCH)[:, 0]] = False
        loose = np.flatnonzero(is_loose)
        reach = np.array([BRACE_REACH if bars[i].element.role is Role.BRACE else END_REACH for i in loose.tolist()])
        tip, other = touching(_tips(boxes[loose], side, reach), boxes, TOUCH).T
        reached.append(np.column_stack([loose[tip], other]))
    return np.concatenate(reached)


def _tips(boxes: Boxes, side: int, reach: Floats) -> Boxes:
    centre = boxes.centre + boxes.axes[:, 0] * (side * (boxes.half[:, 0] + reach / 2))[:, None]
    return Boxes(centre, boxes.axes, np.column_stack([reach / 2, boxes.half[:, 1:]]))


def join_lines(
    skeleton: Skeleton,
    lines: Sequence[Line],
    line_of: Ints,
    bars: Sequence[BarPart],
    contacts: Ints,
    plates: Sequence[Plate],
) -> None:
    """Columns come first and slopes last, so that lesser members find the main joints already in place."""
    owner = [lines[number] for number in line_of.tolist()]
    by_lie = _by_lie(bars, contacts[line_of[contacts[:, 0]] != line_of[contacts[:, 1]]])
    _columns_to_plates(skeleton, owner, bars, plates)
    # The column under a beam, not the one standing on it, gives the beam its faces.
    framing: dict[tuple[int, Line], int] = {}
    for a, b in sorted(by_lie[Lie.UPRIGHT, Lie.LEVEL], key=lambda p: (owner[p[1]].plate < 0, bars[p[0]].heights[0])):
        framing.setdefault((b, owner[a]), a)
    for (b, column), a in framing.items():
        _beam_to_column(skeleton, owner[b], bars[b], column, bars[a])
    for a, b in by_lie[Lie.UPRIGHT, Lie.UPRIGHT]:
        _column_to_column(skeleton, owner[a], owner[b])
    _stack_through_floors(skeleton, lines)
    landed = land_braces(skeleton, [(owner[a], bars[a], owner[b]) for a, b in by_lie[Lie.LEVEL, Lie.SLOPING]])
    for a, b in by_lie[Lie.LEVEL, Lie.LEVEL]:
        _beam_to_beam(skeleton, owner[a], owner[b])
    for line in lines:
        if line.lie is Lie.UPRIGHT:
            line.close_ends(skeleton)
    for host in Lie:
        for a, b in by_lie[host, Lie.SLOPING]:
            _slope_to_line(skeleton, owner[b], owner[a], bars[a], landed)


def _by_lie(bars: Sequence[BarPart], contacts: Ints) -> dict[tuple[Lie, Lie], list[tuple[int, int]]]:
    """The pairs, each with its main member first."""
    lies = np.array([part.lie for part in bars], int)
    first, second = np.take_along_axis(contacts, lies[contacts].argsort(axis=1, kind="stable"), axis=1).T
    found = {}
    for main, lesser in combinations_with_replacement(Lie, 2):
        own = (lies[first] == main) & (lies[second] == lesser)
        found[main, lesser] = list(zip(first[own].tolist(), second[own].tolist(), strict=True))
    return found


def _columns_to_plates(skeleton: Skeleton, owner: list[Line], bars: Sequence[BarPart], plates: Sequence[Plate]) -> None:
    slabs = [(number, slab) for number, plate in enumerate(plates) if not plate.on_ground for slab in plate.slabs]
    columns = [i for i, part in enumerate(bars) if part.lie is Lie.UPRIGHT]
    for column, index in slab_contacts([bars[i] for i in columns], [slab for _, slab in slabs], END_REACH).tolist():
        line, (number, slab) = owner[columns[column]], slabs[index]
        station = line.station(skeleton, line.at_height(plates[number].z), STEP)
        station.low = min(station.low, line.at_height(slab.heights[0]))
        station.high = max(station.high, line.at_height(slab.heights[1]))
        skeleton.in_plate[number].add(station.node)
        line.touches.add(number)


def _beam_to_column(skeleton: Skeleton, beam: Line, beam_part: BarPart, column: Line, column_part: BarPart) -> None:
    on_column = column.station(skeleton, column.at_height(beam.height(0)), STEP)
    bottom, top = column.at_height(beam_part.heights[0]), column.at_height(beam_part.heights[1])
    low, high = on_column.beams.get(beam.way, (math.inf, -math.inf))
    if bottom < low or top > high:
        on_column.beams[beam.way] = min(low, bottom), max(high, top)
        on_column.low, on_column.high = min(on_column.low, bottom), max(on_column.high, top)

    at = beam.nearest(column.place(on_column.at))
    on_beam = beam.station(skeleton, at)
    if on_beam.low == on_beam.high:
        half = half_extent(column_part, beam.way)
        on_beam.low, on_beam.high = min(at - half, on_beam.at), max(at + half, on_beam.at)
    skeleton.link(on_column.node, on_beam.node)


def half_extent(part: BarPart, way: Way | Floats) -> float:
    """From the middle of a column to its face, along a direction in plan."""
    if part.bar.section.shape in (Shape.CIRCLE, Shape.PIPE):
        return 0.44 * part.bar.section.depth_m  # the square of equal area
    x, y = way[0], way[1]
    (_, side, up), (_, width, depth) = part.box.axes.tolist(), part.box.half.tolist()
    return min(width / max(abs(side[0] * x + side[1] * y), 1e-9), depth / max(abs(up[0] * x + up[1] * y), 1e-9))


def _column_to_column(skeleton: Skeleton, first: Line, second: Line) -> None:
    """One stands on the other. Columns side by side are joined only by what frames into both."""
    lower, upper = sorted((first, second), key=lambda line: line.height(line.ends[0]))
    head, foot = lower.height(lower.ends[1]), upper.height(upper.ends[0])
    if head - foot <= 1.0:
        below = lower.station(skeleton, lower.at_height(foot), STEP)
        above = upper.station(skeleton, upper.at_height(lower.height(below.at)), STEP)
        skeleton.link(below.node, above.node)


def _stack_through_floors(skeleton: Skeleton, lines: Sequence[Line]) -> None:
    """Joins a column that stops under a slab or beam to the one that stands over it."""
    columns = [line for line in lines if line.lie is Lie.UPRIGHT and line.stations]

    def plans_at(end: int) -> Boxes:
        boxes = boxes_of(line.pieces[end].part for line in columns)
        centres = np.array([line.place(line.stations[end].at) for line in columns]).reshape(-1, 3)
        return Boxes(centres, boxes.axes, boxes.half * [0, 1, 1])

    for a, b in touching(plans_at(-1), plans_at(0), TOUCH).tolist():
        if a != b:
            head, foot = columns[a].stations[-1], columns[b].stations[0]
            skeleton.link(head.node, foot.node)


def _beam_to_beam(skeleton: Skeleton, first: Line, second: Line) -> None:
    if abs(first.cosine(second)) > PARALLEL:
        _end_to_end(skeleton, first, second)
        return
    at_first, at_second = _closest_approach(first.origin, first.direction, second.origin, second.direction)
    # The beam of a brace in plan takes it at a joint, if one is near.
    within = BRACE_REACH if Role.BRACE in (first.role, second.role) else SAME_POINT
    if first.role is second.role is Role.BRACE and _inside(first, at_first) and _inside(second, at_second):
        return
    a = first.station(skeleton, _on_line(first, at_first), within)
    b = second.station(skeleton, _on_line(second, at_second), within)
    skeleton.link(a.node, b.node)


def _end_to_end(skeleton: Skeleton, first: Line, second: Line) -> None:
    """Lines that continue each other are joined there; where one runs on along the other, all the way."""
    start, end = first.ends
    other = sorted(first.nearest(second.place(at)) for at in second.ends)
    low, high = max(start, other[0]), min(end, other[1])
    stacked = abs(first.main.box.centre[2] - second.main.box.centre[2]) > SAME_POINT
    if high - low <= 1.0:
        places = [(low + high) / 2]
    elif stacked:
        places = np.linspace(low, high, math.ceil(high - low) + 1).tolist()
    else:
        return
    for at in places:
        a = first.station(skeleton, at, STEP)
        skeleton.link(a.node, second.station(skeleton, second.nearest(first.place(a.at)), STEP).node)


def _slope_to_line(
    skeleton: Skeleton, slope: Line, host: Line, host_part: BarPart, landed: set[tuple[Line, bool]]
) -> None:
    if host.lie is Lie.SLOPING and abs(slope.cosine(host)) > PARALLEL:
        _end_to_end(skeleton, slope, host)
        return
    # A brace is aimed at the true axis of a beam, which lies under the level at which the beam is analysed.
    axis = host.origin if host.lie is not Lie.LEVEL else np.array([*host.origin[:2], host_part.box.centre[2]])
    if abs(slope.cosine(host)) > 0.9999:
        return
    at_slope, at_host = _closest_approach(slope.origin, slope.direction, axis, host.direction)
    at_slope, at_host = _on_line(slope, at_slope), _on_line(host, at_host)
    if slope.role is host.role is Role.BRACE and _inside(slope, at_slope) and _inside(host, at_host):
        return
    for line, at in ((slope, at_slope), (host, at_host)):
        if line.role is Role.BRACE and line.lie is Lie.SLOPING and not _inside(line, at):
            # A brace's end has one joint, with the first thing that it meets.
            end = (line, at > sum(line.ends) / 2)
            if (
                end in landed
                and line is slope
                and (host.role is not Role.BRACE or (host, at_host > sum(host.ends) / 2) in landed)
            ):
                return
            landed.add(end)
    on_host = host.station(skeleton, at_host, BRACE_REACH if host.lie is Lie.UPRIGHT else 2 * SAME_POINT)
    on_slope = slope.station(skeleton, at_slope, 2 * SAME_POINT)
    if host.lie is Lie.UPRIGHT and on_slope.low == on_slope.high and slope.role is not Role.BRACE:
        plan = math.hypot(*slope.direction[:2])
        half = half_extent(host_part, slope.direction * [1, 1, 0] / plan) / plan
        on_slope.low, on_slope.high = on_slope.at - half, on_slope.at + half
    skeleton.link(on_host.node, on_slope.node)


def _closest_approach(origin_a: Floats, along_a: Floats, origin_b: Floats, along_b: Floats) -> tuple[float, float]:
    """Distances along two lines that are not parallel to where they pass nearest."""
    apart, cos = origin_b - origin_a, float(along_a @ along_b)
    a, b = float(apart @ along_a), float(apart @ along_b)
    return (a - cos * b) / (1 - cos**2), (cos * a - b) / (1 - cos**2)


def _on_line(line: Line, at: float) -> float:
    start, end = line.ends
    return min(max(at, start - 1.0), end + 1.0)


def _inside(line: Line, at: float) -> bool:
    start, end = line.ends
    margin = min(BRACE_REACH, (end - start) / 3)
    return start + margin < at < end - margin


def finish_lines(skeleton: Skeleton, lines: Sequence[Line]) -> None:
    """Adds the free ends, and a node wherever the section or the material changes along a span."""
    for line in lines:
        line.close_ends(skeleton)
        for before, after in pairwise(line.pieces):
            one, other = before.part, after.part
            changes = (one.bar.section, one.element.material) != (other.bar.section, other.element.material)
            if changes and line.stations[0].at < after.start < line.stations[-1].at:
                line.station(skeleton, after.start, STEP)


def draw_slopes_to_joints(skeleton: Skeleton, lines: Sequence[Line]) -> None:
    """Moves the ends of each sloping line onto the joints that hold them, so that braces meet concentrically."""
    slopes = [line for line in lines if line.lie is Lie.SLOPING and len(line.stations) > 1]
    if not slopes:
        return
    joints, points = skeleton.joints().tolist(), skeleton.points
    anchors: dict[int, int] = {}
    for lie in (Lie.UPRIGHT, Lie.LEVEL):
        for station in (station for line in lines if line.lie is lie for station in line.stations):
            anchors.setdefault(joints[station.node], station.node)

    def shift(station: Station) -> Floats:
        move = points[anchors.get(joints[station.node], station.node)] - points[station.node]
        return move if np.linalg.norm(move) <= BRACE_REACH else np.zeros(3)

    for line in sorted(slopes, key=lambda line: line.ends[0] - line.ends[1]):
        first, last = line.stations[0], line.stations[-1]
        span, start, end = last.at - first.at, shift(first), shift(last)
        if np.linalg.norm(end - start) < 0.3 * span:
            for station in line.stations:
                share = (station.at - first.at) / span
                points[station.node] = points[station.node] + start + share * (end - start)
        for station in line.stations:
            anchors.setdefault(joints[station.node], station.node)
