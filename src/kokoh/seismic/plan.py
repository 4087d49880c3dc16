"""The shape of the plan: re-entrant corners, openings, skew framing and perimeter bays."""

import math

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from kokoh.arrays import Bools, Floats
from kokoh.building.model import Role
from kokoh.building.solid import unit
from kokoh.codes.sni1726.systems import System
from kokoh.plans import filled
from kokoh.seismic.framing import Cut
from kokoh.seismic.subject import Subject
from kokoh.structure import Meets, Member

_NOTCH_M, _NIB_M = 0.5, 0.7  # half the widths of the slots and nibs that are not part of the plan's shape
_SKEW = math.sin(math.radians(10))
_LINE_M = 0.75  # members this close to a line lie on it
_PERIMETER_SHARE = 0.15  # of the plan's width, within which the outer line of framing must lie
_SLIVER = 1e-3


def re_entrant_share(outline: Polygon | MultiPolygon) -> float:
    """The lesser projection beyond the worst re-entrant corner, as a share of the plan's dimension that way."""
    solid = _gross(outline)
    if solid.is_empty:
        return 0.0
    low, high = np.reshape(solid.bounds, (2, 2))
    plan = shapely.orient_polygons(shapely.transform(solid, lambda xy: (xy - low) / (high - low)))
    points = np.array(plan.exterior.coords)[:-1]
    before, after = points - np.roll(points, 1, axis=0), np.roll(points, -1, axis=0) - points
    reflex = before[:, 0] * after[:, 1] < before[:, 1] * after[:, 0]
    # Projections of equal share s leave their corner s / √2 inside the convex hull.
    shares = math.sqrt(2) * shapely.distance(shapely.points(points), plan.convex_hull.exterior)
    for corner in np.flatnonzero(reflex & ~_is_skew(before) & ~_is_skew(after)):
        outward = np.sign(unit(after[corner]) - unit(before[corner]))
        shares[corner] = min(shares[corner], _free_square(plan, points[corner], outward))
    return float(shares[reflex].max(initial=0))


def open_share(outline: Polygon | MultiPolygon) -> float:
    gross = filled(outline).area
    return 1 - outline.area / gross if gross else 0.0


def _is_skew(directions: Floats) -> Bools:
    plan = np.abs(directions[:, :2])
    return plan.min(axis=1) > _SKEW * np.linalg.norm(plan, axis=1)


def skew_shares(subject: Subject) -> Floats:
    """For each storey, the largest skew share among its frame beams, its walls and its braces."""
    structure, framing = subject.structure, subject.framing
    skew, runs_m = _is_skew(framing.spans_m), np.linalg.norm(framing.spans_m[:, :2], axis=1)
    in_frames = np.zeros(len(skew), dtype=bool)
    for member in structure.members:
        in_frames[list(member.frames)] = _bays(member) > 0
    beam_floors = subject.stack.node_floors[framing.joints[:, 0]]
    skew_piers = _is_skew(np.array([pier.direction for pier in structure.piers]).reshape(-1, 2))
    areas = np.array([pier.length_m * pier.thickness_m for pier in structure.piers])
    shares = []
    for floor, cut in enumerate(framing.cuts):
        beams, braces = np.flatnonzero(in_frames & (beam_floors == floor)), cut.frames[framing.brace[cut.frames]]
        kinds = (
            (skew[beams], runs_m[beams]),
            (skew[braces], runs_m[braces]),
            (skew_piers[cut.piers], areas[cut.piers]),
        )
        shares.append(max((sizes[flags].sum() / sizes.sum() for flags, sizes in kinds if sizes.any()), default=0.0))
    return np.array(shares)


def system_widths_m(subject: Subject) -> Floats:
    """(floors, 2) over the columns and walls of each storey."""
    nodes = subject.structure.model.nodes
    plans = [nodes[floor.plumb_lines.reshape(-1, 2)[:, 0].astype(int), :2] for floor in subject.structure.floors]
    return np.array([np.ptp(plan, axis=0) if len(plan) else np.zeros(2) for plan in plans])


def perimeter_bays(subject: Subject, system: System, axis: int) -> Floats:
    """For each storey, the bays of the system along `axis` on whichever side has fewer (7.3.4.2)."""
    structure, stack, framing = subject.structure, subject.stack, subject.framing
    nodes, across = structure.model.nodes, 1 - axis
    along = ~_is_skew(framing.spans_m) & (np.abs(framing.spans_m).argmax(axis=1) == axis)
    rigid = along & ~structure.model.frames.releases[:, :, 1].any(axis=1)
    found: list[list[tuple[float, float]]] = [[] for _ in structure.floors]
    for member in structure.members:
        start = framing.joints[member.frames[0], 0]
        if system.frame and stack.node_floors[start] >= 0 and _bays(member) and rigid[list(member.frames)].all():
            found[stack.node_floors[start]].append((nodes[start, across], _bays(member)))
    for floor, cut in enumerate(framing.cuts):
        for pier in (structure.piers[number] for number in cut.piers):
            if system.wall and abs(pier.direction[across]) <= _SKEW:
                found[floor].append((pier.foot[across], pier.length_m / stack.heights_m[floor]))
        if system.bracing:
            found[floor] += _braced_bays(subject, cut, axis)
    return np.array([_fewer_bays(lines, *stack.bounds_m[floor, :, across]) for floor, lines in enumerate(found)])


def _braced_bays(subject: Subject, cut: Cut, axis: int) -> list[tuple[float, float]]:
    """One for each space between two columns that holds a brace, with its place across `axis`."""
    model, crossing = subject.structure.model, set(cut.frames.tolist())
    columns = model.nodes[model.frames.nodes[cut.frames[subject.framing.column[cut.frames]], 0]]
    bays = {}
    for diagonal in subject.structure.bracing.diagonals:
        if diagonal.axis == axis and not crossing.isdisjoint(diagonal.frames):
            middle = model.nodes[list(diagonal.ends)].mean(axis=0)
            before = (np.abs(columns[:, 1 - axis] - middle[1 - axis]) <= _LINE_M) & (columns[:, axis] < middle[axis])
            bays[tuple(np.flatnonzero(before))] = float(middle[1 - axis])
    return [(across, 1.0) for across in bays.values()]


def _fewer_bays(lines: list[tuple[float, float]], low_m: float, high_m: float) -> float:
    if not lines:
        return 0.0
    places, bays = np.array(lines).T
    if max(places.min() - low_m, high_m - places.max()) > _PERIMETER_SHARE * (high_m - low_m):
        return 0.0
    return float(min(bays[np.abs(places - outer) <= _LINE_M].sum() for outer in (places.min(), places.max())))


def _bays(member: Member) -> int:
    return max(0, member.meets.count(Meets.COLUMN) - 1) if member.role is Role.BEAM else 0


def _gross(outline: Polygon | MultiPolygon) -> Polygon:
    """The main plate without its openings, and without the slots and nibs that columns make along its edge."""
    plan = filled(outline)
    # GEOS divides by zero, harmlessly, when it mitres a straight angle.
    with np.errstate(divide="ignore", invalid="ignore"):
        for distance in (_NOTCH_M, -_NOTCH_M - _NIB_M, _NIB_M):
            plan = plan.buffer(distance, join_style="mitre")
    largest = max(shapely.get_parts(plan), key=lambda part: part.area, default=Polygon())
    return Polygon(largest.exterior).simplify(0.02)


def _free_square(plan: Polygon, corner: Floats, outward: Floats) -> float:
    """The side of the largest square that stands in the corner, outside the plan and inside its bounds."""
    far = (outward > 0).astype(float)
    quadrant = shapely.envelope(shapely.multipoints([corner + _SLIVER * outward, far]))
    blocking = shapely.get_coordinates(plan.intersection(quadrant))
    return float(np.abs(blocking - corner).max(axis=1).min(initial=np.abs(far - corner).min()))
