"""Break a thin outline, such as the plan of a bent wall or the elevation of a cranked beam, into straight strips."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import shapely
from shapely import LineString, MultiPolygon, Polygon

from kokoh.arrays import Floats
from kokoh.building.solid import polygons, unit

_CHORD_ERROR = 0.12  # of the thickness: how far a chord may leave a curve
_MOST_EDGES = 400


@dataclass(frozen=True, eq=False)
class Strip:
    ends: Floats  # (2, 2) of its centre line
    width_m: float

    @property
    def length_m(self) -> float:
        return float(np.linalg.norm(self.ends[1] - self.ends[0]))

    @property
    def direction(self) -> Floats:
        return unit(self.ends[1] - self.ends[0])

    def outline(self, margin_m: float = 0.0) -> Polygon:
        return LineString(self.ends).buffer(self.width_m / 2 + margin_m, cap_style="flat")


def strips_of(outline: Polygon | MultiPolygon) -> list[Strip]:
    """Strips whose centre lines meet. No strips if they would not make up the outline."""
    strips = [strip for part in polygons(outline) for strip in _met(_along_edges(part))]
    covered = shapely.union_all([strip.outline(0.2 * strip.width_m) for strip in strips])
    return strips if strips and covered.intersection(outline).area > 0.8 * outline.area else []


def _along_edges(outline: Polygon) -> list[Strip]:
    """Each edge, longest first, claims what lies behind it and is still free."""
    typical = 2 * outline.area / outline.length
    edges = _edges(shapely.orient_polygons(outline.simplify(_CHORD_ERROR * typical)))
    strips: list[Strip] = []
    claimed = Polygon()
    for edge in edges if len(edges) <= _MOST_EDGES else ():
        behind = _behind(edge, outline, typical)
        if behind is None:
            continue
        free = LineString(behind.ends).intersection(outline).difference(claimed)
        for line in shapely.get_parts(free):
            if line.length > 0.6 * behind.width_m:
                strips.append(Strip(shapely.get_coordinates(line)[[0, -1]], behind.width_m))
                claimed = claimed.union(strips[-1].outline(0.01 * behind.width_m))
    return strips


def _edges(outline: Polygon) -> list[Floats]:
    """Longest first, but all of the outer side of a curve before its inner side."""
    ranked = []
    for ring in (outline.exterior, *outline.interiors):
        points = shapely.get_coordinates(ring)
        runs = np.diff(points, axis=0)
        before = np.roll(runs, 1, axis=0)
        convex = before[:, 0] * runs[:, 1] - before[:, 1] * runs[:, 0] > 0
        ranks = np.linalg.norm(runs, axis=1) * np.where(convex & np.roll(convex, -1), 3, 1)
        ranked += [(-round(rank, 4), points[k : k + 2]) for k, rank in enumerate(ranks)]
    return [edge for _, edge in sorted(ranked, key=lambda pair: (pair[0], *pair[1].round(4).ravel()))]


def _behind(edge: Floats, outline: Polygon, typical_m: float) -> Strip | None:
    """The strip that has this edge for one side. An edge that is the end of a strip has none."""
    run = edge[1] - edge[0]
    inward = unit(np.array([-run[1], run[0]]))
    depths = []
    for share in (0.21, 0.5, 0.79):
        foot = edge[0] + share * run
        ray = LineString([foot - 0.3 * typical_m * inward, foot + 4 * typical_m * inward])
        spans = [(shapely.get_coordinates(line) - foot) @ inward for line in shapely.get_parts(ray & outline)]
        near = [(np.ptp(span), span.mean()) for span in spans if len(span) > 1 and span.min() < 0.3 * typical_m]
        depths += [max(near)] if near else []
    if not depths:
        return None
    width, middle = sorted(depths)[(len(depths) - 1) // 2]
    if width > 3.5 * typical_m or width > 1.5 * np.linalg.norm(run) or width < 0.3 * typical_m:
        return None
    return Strip(edge + middle * inward, float(width))


def _met(strips: list[Strip]) -> list[Strip]:
    """Bring ends that nearly meet another strip onto its centre line."""
    ends = [strip.ends.copy() for strip in strips]
    for (i, first), (j, second) in combinations(enumerate(strips), 2):
        reach = 1.05 * max(first.width_m, second.width_m)
        if LineString(first.ends).distance(LineString(second.ends)) > reach:
            continue
        meeting = _meeting(first, second, reach)
        for k, strip in ((i, first), (j, second)):
            gaps = np.linalg.norm(strip.ends - meeting, axis=1)
            if gaps.min() <= reach:
                ends[k][gaps.argmin()] = meeting
    met = [Strip(points, strip.width_m) for points, strip in zip(ends, strips, strict=True)]
    return [strip for strip in met if strip.length_m > 0.1 * strip.width_m]


def _meeting(first: Strip, second: Strip, reach_m: float) -> Floats:
    gaps = np.linalg.norm(first.ends[:, None] - second.ends[None], axis=2)
    i, j = np.unravel_index(gaps.argmin(), gaps.shape)
    between = (first.ends[i] + second.ends[j]) / 2
    directions = np.column_stack([first.direction, -second.direction])
    sine = abs(np.linalg.det(directions))
    if sine < 0.05:
        return between
    crossing = first.ends[0] + np.linalg.solve(directions, second.ends[0] - first.ends[0])[0] * first.direction
    return crossing if sine > 0.5 or np.linalg.norm(crossing - between) < reach_m / 2 else between
