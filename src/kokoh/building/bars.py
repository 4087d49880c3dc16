"""Measure a column, beam or brace from its solid."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import ConvexHull, QhullError
from shapely import MultiPolygon, Polygon

from kokoh.arrays import Floats
from kokoh.building.model import Bar
from kokoh.building.outlines import THIN_WALL_M, fill, section_of
from kokoh.building.section import Shape
from kokoh.building.solid import UP, Solid, cross, heaviest, polygons, unit
from kokoh.building.steel.frame import given_section
from kokoh.building.steel.outline import TIE_MM
from kokoh.building.strips import Strip, strips_of

UPRIGHT = np.cos(np.radians(30))  # least vertical share of an upright bar's direction

_PARALLEL = 0.02  # radians between a face and the axis
_STATIONS = np.array([0.047, 0.139, 0.233, 0.317, 0.409, 0.503, 0.593, 0.683, 0.769, 0.863, 0.953])
_FILM_M = 0.003
_SAME_M = 0.0015
_WIDEST_PAIR_M = 0.03
_FORWARD = np.array([1.0, 0.618, 0.01])  # settles which way a bar points, well clear of usual directions


@dataclass(frozen=True, eq=False)
class Bars:
    bars: tuple[Bar, ...] = ()
    varies: bool = False  # the section is tapered, haunched or stepped, and the smaller one stands for it


def measure_bars(solid: Solid, *, upright: bool | None = None, hint: Floats | None = None) -> Bars:
    """A stub is as long one way as another: `upright` and `hint` then tell its axis."""
    if solid.volume_m3 < 1e-9:
        return Bars()
    axis = _axis(solid, upright, hint)
    plane = _section_plane(solid, axis)
    stations = solid.vertices @ axis
    low, high = stations.min(), stations.max()
    prism = bool((np.minimum(stations - low, high - stations) < 1e-4).all()) and _is_straight(solid, axis)
    places = low + (_STATIONS[5:6] if prism else _STATIONS) * (high - low)
    cuts = [cut for cut in solid.cuts(plane, places) if not cut.is_empty]
    if not prism and not _is_thin(solid):
        cuts = _without_films(cuts)
    if not cuts:
        return Bars()
    # A bent member has more surface across its plane than along any one chord.
    across = np.ptp(solid.vertices @ plane.T, axis=0).max() > max(1.2, 2 * (high - low))
    if ((across and not (upright and abs(axis[2]) > UPRIGHT)) or _wanders(cuts)) and (bent := _bent(solid)):
        return Bars(bent)
    outline, varies = _typical(cuts, upright=abs(axis[2]) > UPRIGHT)
    section, centroid = section_of(outline)
    through = centroid @ plane
    if not prism:
        low, high = _ends(solid, through, axis) or (low, high)
    bar = Bar(through + low * axis, through + high * axis, plane[1], section)
    return Bars((_web_up(bar, outline),), varies)


def with_section(bar: Bar, text: str, *, keep_top: bool) -> Bar:
    """A beam keeps its top. A column or a brace keeps its axis."""
    section = given_section(text, bar.section)
    upright = abs(unit(bar.end - bar.start)[2]) > UPRIGHT
    shift = 0.0 if upright or not keep_top else bar.section.outline.bounds[3] - section.outline.bounds[3]
    return Bar(bar.start + shift * bar.up, bar.end + shift * bar.up, bar.up, section)


def _axis(solid: Solid, upright: bool | None, hint: Floats | None) -> Floats:
    """The direction along which most of the surface runs."""
    edges = (solid.corners - np.roll(solid.corners, 1, axis=1)).reshape(-1, 3)
    lengths = np.linalg.norm(edges, axis=1)
    longest = np.argsort(-lengths)[:120]
    broadest = np.argsort(-solid.areas)[:24]
    candidates = np.concatenate([edges[longest] / lengths[longest, None], solid.normals[broadest], [UP]])
    tilts = np.abs(solid.normals @ candidates.T)
    scores = solid.areas @ np.clip(1 - tilts / _PARALLEL, 0, 1) / solid.area_m2
    # A prism has only sides and ends, whichever of its directions is taken.
    prismatic = solid.areas @ ((tilts < _PARALLEL) | (tilts > 0.999)) > 0.9 * solid.area_m2
    extents = np.ptp(solid.vertices @ candidates.T, axis=0)
    stub = prismatic & (extents > 0.02)
    if _is_thin(solid):
        stub &= scores > scores.max() - 0.1
    rises = np.abs(candidates[:, 2])
    scores += 0.05 * ((rises < 1e-4) | (rises > 1 - 1e-8))  # a haunch must not tilt its beam
    best = candidates[scores.argmax()]
    lying_long = abs(best[2]) < UPRIGHT and np.ptp(solid.vertices @ best) > 8 * np.ptp(solid.vertices[:, 2])
    if upright and not (lying_long and _is_slender(solid, best)):
        scores += stub * (rises > 0.999)
    elif upright is False and abs(best[2]) > 0.999 and not _is_slender(solid, best):
        scores += stub * (rises < UPRIGHT) * (extents > 0.15 * extents.max())
    if hint is not None and not _is_slender(solid, best):
        scores += 2 * stub * (np.abs(candidates @ hint) > 0.999)
    return _forward(_refined(solid, candidates[scores.argmax()]))


def _is_thin(solid: Solid) -> bool:
    return solid.gauge_m < 0.04


def _is_slender(solid: Solid, axis: Floats) -> bool:
    offsets = solid.vertices - solid.vertices.mean(axis=0)
    along = offsets @ axis
    return bool(np.ptp(along) > 5 * np.linalg.norm(offsets - np.outer(along, axis), axis=1).max())


def _refined(solid: Solid, axis: Floats) -> Floats:
    """The direction most nearly in all the side faces, where they fix one."""
    sides = np.abs(solid.normals @ axis) < _PARALLEL / 10
    normals = solid.normals[sides]
    spreads, directions = np.linalg.eigh(normals.T @ (normals * solid.areas[sides, None]))
    refined = directions[:, 0] if spreads[1] > 1e-3 * spreads[2] else axis
    return unit(np.where(np.abs(refined) < 1e-6, 0.0, refined))


def _forward(axis: Floats) -> Floats:
    return axis if (axis[2] if abs(axis[2]) > UPRIGHT else axis @ _FORWARD) > 0 else -axis


def _is_straight(solid: Solid, axis: Floats) -> bool:
    tilts = np.abs(solid.normals @ axis)
    return bool(((tilts < 1e-3) | (tilts > 0.999)).all())


def _section_plane(solid: Solid, axis: Floats) -> Floats:
    """The section's (y, z) axes: square to its broadest faces, with z the nearer to the vertical."""
    reference = np.array([0.0, 1.0, 0.0]) if abs(axis[2]) > UPRIGHT else UP
    up = unit(reference - (reference @ axis) * axis)
    side = cross(up, axis)
    sides = np.abs(solid.normals @ axis) < 0.3
    if sides.any():
        angles = (np.arctan2(solid.normals[sides] @ side, solid.normals[sides] @ up) + 0.78) % (np.pi / 2) - 0.78
        roll = heaviest(angles, solid.areas[sides], 0.002)
        square = solid.areas[sides] @ (np.abs(angles - roll) < 0.002) > 0.4 * solid.areas[sides].sum()
        if square and abs(roll) > 1e-6:
            up = np.cos(roll) * up + np.sin(roll) * side
    return np.array([cross(up, axis), up])


def _web_up(bar: Bar, outline: Polygon) -> Bar:
    """A column's z axis runs along its web or its longer side, so that turned columns have equal sections."""
    axis, section = unit(bar.end - bar.start), bar.section
    if abs(axis[2]) <= UPRIGHT or section.shape in (Shape.CIRCLE, Shape.PIPE):
        return bar
    turn = section.iz_m4 > 1.001 * section.iy_m4
    if section.shape in (Shape.I, Shape.T, Shape.CHANNEL):
        mirrored = shapely.transform(section.outline, lambda points: points * (-1, 1))
        symmetric = mirrored.intersection(section.outline).area > 0.9 * section.area_m2
        turn = {Shape.T: not symmetric, Shape.CHANNEL: symmetric}.get(section.shape, turn)
    if not turn:
        return bar
    turned = shapely.transform(outline, lambda points: points[:, ::-1] * (1, -1))
    return Bar(bar.start, bar.end, -cross(bar.up, axis), section_of(turned)[0])


def _without_films(cuts: list[Polygon | MultiPolygon]) -> list[Polygon | MultiPolygon]:
    """Cutting one element by another that is nearly flush with it leaves a film."""
    cleaned = {}
    for cut in dict.fromkeys(cuts):
        core = cut.buffer(-_FILM_M, join_style="mitre").buffer(_FILM_M, join_style="mitre")
        cleaned[cut] = cut if core.length > 0.99 * cut.length else core
    return [cleaned[cut] for cut in cuts if not cleaned[cut].is_empty] or cuts


def _wanders(cuts: list[Polygon | MultiPolygon]) -> bool:
    """Whether the cuts fail to share one straight line, or one of them runs along a branch."""
    bounds = shapely.bounds(cuts)
    sizes = bounds[:, 2:] - bounds[:, :2]
    inner = bounds[1:-1] if len(bounds) > 4 else bounds
    shared = inner[:, 2:].min(axis=0) - inner[:, :2].max(axis=0)
    least = (inner[:, 2:] - inner[:, :2]).min(axis=0)
    branches = (sizes.max(axis=0) > np.maximum(5 * np.median(sizes, axis=0), 1.5)).any()
    drifts = (shared < 0.6 * least).any()
    return bool(drifts or branches or _in_far_pieces(cuts[len(cuts) // 2]))


def _in_far_pieces(cut: Polygon | MultiPolygon) -> bool:
    return len(polygons(cut)) > 1 and cut.envelope.length > 3 and cut.area < 0.4 * cut.convex_hull.area


def _typical(cuts: list[Polygon | MultiPolygon], *, upright: bool) -> tuple[Polygon, bool]:
    """The outline that stands for the member, and whether it is the smaller of several."""
    if all(cut is cuts[0] for cut in cuts):
        return _whole(cuts[0], upright), False
    areas, bounds = shapely.area(cuts), shapely.bounds(cuts)
    alike = (np.abs(bounds[:, None] - bounds[None]).max(axis=2) < _SAME_M) & (
        np.abs(areas[:, None] - areas[None]) < 0.01 * areas
    )
    counts = alike.sum(axis=1)
    if counts.max() < min(3, len(cuts)):
        return _whole(_slenderest(cuts), upright), True
    usual = int(np.lexsort((areas, counts))[-1])
    for k in np.argsort(-areas):
        if areas[k] > 1.01 * areas[usual] and _is_notched(cuts[usual], cuts[k], upright):
            return _whole(cuts[k], upright), False
    steps = [k for k in range(len(cuts)) if counts[k] >= 3 and not _is_notched(cuts[k], cuts[usual], upright)]
    smaller = min([usual, *steps], key=lambda k: areas[k])
    outline = _whole(cuts[smaller], upright)
    return outline, bool((areas > 1.1 * outline.area).sum() >= 2)


def _slenderest(cuts: list[Polygon | MultiPolygon]) -> Polygon | MultiPolygon:
    """Of a taper. An end cut much smaller than its neighbour only clips a mitre."""
    kept = list(cuts)
    for end, beside in ((0, 1), (-1, -2)):
        while len(kept) > 3 and kept[end].area < 0.75 * kept[beside].area:
            del kept[end]
    return min(kept, key=lambda cut: cut.area)


def _is_notched(cut: Polygon | MultiPolygon, whole: Polygon | MultiPolygon, upright: bool) -> bool:
    """Whether other elements have been cut out of `whole`, as against `whole` being a haunch, corbel or capital."""
    if whole.area < 0.97 * whole.convex_hull.area or cut.difference(whole).area > 0.01 * cut.area:
        return False
    kept = np.abs(np.subtract(cut.bounds, whole.bounds)) < _SAME_M
    # A slab takes the top off a beam.
    return bool(kept.all() or (not upright and kept[:3].all()))


def _whole(cut: Polygon | MultiPolygon, upright: bool) -> Polygon:
    """One outline, with the bites that walls take from a column filled in."""
    parts = polygons(cut)
    if len(parts) == 1:
        # Small columns are seldom meant to be L-shaped.
        least_fill = 0.78 if cut.envelope.length < 1.8 else 0.88
        bitten = (
            upright and fill(cut) > least_fill and not parts[0].interiors and cut.area < 0.99 * cut.convex_hull.area
        )
        return cut.envelope if bitten else parts[0]
    if pair := _tied_pair(parts):
        return pair
    if cut.area > 0.3 * cut.convex_hull.area and 2 * cut.area / cut.length > 0.02:
        return cut.convex_hull
    # Plates of a built-up section stand a little apart.
    for gap in (0.002, 0.015):
        closed = polygons(cut.buffer(gap, join_style="mitre").buffer(-gap, join_style="mitre"))
        if len(closed) == 1 and closed[0].area < 1.15 * cut.area:
            return closed[0]
    return max(parts, key=lambda part: part.area)


def _tied_pair(parts: list[Polygon]) -> Polygon | None:
    """Two like angles or channels back to back, joined by a hair: the gap between them is not steel."""
    if len(parts) != 2 or abs(parts[0].area / parts[1].area - 1) > 0.02 or fill(parts[0]) > 0.5:
        return None
    gap = parts[0].distance(parts[1])
    if not TIE_MM / 1e3 < gap < _WIDEST_PAIR_M or 2 * parts[0].area / parts[0].length > THIN_WALL_M:
        return None
    both = MultiPolygon(parts)
    closed = both.buffer(gap, join_style="mitre").buffer(-gap, join_style="mitre")
    tie = shapely.LineString([part.centroid for part in parts]).buffer(TIE_MM / 2e3).intersection(closed)
    tied = polygons(both.union(tie))
    return tied[0] if len(tied) == 1 else None


def _ends(solid: Solid, through: Floats, axis: Floats) -> tuple[float, float] | None:
    """Where the centroid's line leaves the convex hull: the middle of a plumb cut or mitre, and past any notch."""
    try:
        planes = ConvexHull(solid.vertices).equations
    except QhullError:
        return None
    slopes, gaps = planes[:, :3] @ axis, -(planes[:, :3] @ through + planes[:, 3])
    ahead, behind = slopes > 0.2, slopes < -0.2
    if not ahead.any() or not behind.any():
        return None
    low, high = (gaps[behind] / slopes[behind]).max(), (gaps[ahead] / slopes[ahead]).min()
    return (low, high) if high > low + 1e-4 else None


def _bent(solid: Solid) -> tuple[Bar, ...]:
    """A curved or cranked member lies in a plane, and its shadow on that plane is a chain of strips."""
    candidates = np.concatenate([solid.normals[np.argsort(-solid.areas)[:200]], [UP]])
    normal = candidates[np.ptp(solid.vertices @ candidates.T, axis=0).argmin()]
    first = unit(cross(normal, UP if abs(normal[2]) < 0.9 else np.array([0.0, 1.0, 0.0])))
    plane = np.array([first, cross(normal, first)])
    strips = strips_of(solid.shadow(plane))
    bars = [bar for strip in strips if (bar := _bar_of_strip(solid, plane, strip))]
    return tuple(sorted(bars, key=lambda bar: round(float((bar.start + bar.end) @ (_FORWARD + UP)), 4)))


def _bar_of_strip(solid: Solid, plane: Floats, strip: Strip) -> Bar | None:
    ends, normal = strip.ends @ plane, cross(plane[0], plane[1])
    axis = _forward(unit(ends[1] - ends[0]))
    start, end = sorted(ends, key=lambda point: float(point @ axis))
    reference = np.array([0.0, 1.0, 0.0]) if abs(axis[2]) > UPRIGHT else UP
    up = max((sign * way for way in (normal, cross(normal, axis)) for sign in (1, -1)), key=lambda way: way @ reference)
    section_plane = np.array([cross(up, axis), up])
    reach = np.ptp(solid.vertices @ normal) + np.abs(solid.vertices @ normal).max()
    band = shapely.LineString([section_plane @ (start + way * reach * normal) for way in (-1, 1)])
    cuts = []
    for share in (0.3, 0.5, 0.7):
        cut = solid.cut(section_plane, float((start + share * (end - start)) @ axis))
        near = [part for part in polygons(cut) if part.distance(band) < strip.width_m / 4]
        cuts += [_whole(MultiPolygon(near), upright=False)] if near else []
    if not cuts:
        return None
    section, centroid = section_of(sorted(cuts, key=lambda cut: cut.area)[(len(cuts) - 1) // 2])
    lift = (centroid @ section_plane @ normal) * normal
    return Bar(start + lift, end + lift, up, section)
