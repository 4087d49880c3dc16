"""Read a section's plates off its outline. Each reader takes it to be of one kind, lying on that kind's own axes."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from kokoh.building.steel.section import Kind, Plates

_SKIN_MM = 0.23  # just inside a face, and off the 0.05 mm grid on which outlines lie
_ON_FACE_MM = 0.15

Run = tuple[float, float]


class Gauge:
    """An outline in mm whose bounding box starts at the origin."""

    def __init__(self, outline: Polygon) -> None:
        self.outline = outline
        self.width, self.depth = (round(size, 2) for size in outline.bounds[2:])
        rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(outline)]
        self._starts = np.vstack([ring[:-1] for ring in rings])
        self._edges = [edge for ring in rings for edge in pairwise(ring.tolist())]

    def across(self, y: float) -> list[Run]:
        """The runs of steel on a level line, from the left."""
        return self._runs(1, y)

    def down(self, x: float) -> list[Run]:
        """The runs of steel on an upright line, from the bottom."""
        return self._runs(0, x)

    def _runs(self, fixed: int, at: float) -> list[Run]:
        free = 1 - fixed
        places = sorted(
            start[free] + (end[free] - start[free]) * (at - start[fixed]) / (end[fixed] - start[fixed])
            for start, end in self._edges
            if (start[fixed] > at) != (end[fixed] > at)
        )
        return list(zip(places[::2], places[1::2], strict=True)) or [(0.0, 0.0)]

    def radius(self, corner: tuple[float, float], reach: tuple[float, float], taper: float = 0.0) -> float:
        """Of the arc across a corner, from the points within `reach` of it. However coarse, they lie on the arc."""
        offsets = (self._starts - corner) * np.sign(reach) @ [[1, taper], [0, 1]]
        u, v = offsets[((offsets > -_ON_FACE_MM) & (offsets < np.abs(reach))).all(axis=1)].clip(0).T
        if not len(u):
            return 0.0
        radius = min(float(np.median(u + v + np.sqrt(2 * u * v))), 1.1 * float(v.max()))
        radius /= math.tan(math.pi / 4 - math.atan(taper) / 2)
        return round(2 * radius) / 2 if radius > 0.7 else 0.0


def _size(run: Run) -> float:
    return round(run[1] - run[0], 2)


def _mean(*sizes_mm: float) -> float:
    """On the outline's own grid."""
    return round(20 * sum(sizes_mm) / len(sizes_mm)) / 20


def _middle(runs: list[Run]) -> Run:
    return runs[len(runs) // 2]


def _web_and_flange(g: Gauge, kind: Kind, web: Run, tip: float, bf_mm: float) -> Plates:
    """With the flange at the top, gauged halfway along its outstand to `tip`."""
    outstand = tip - web[1]
    tf, farther = (_size(g.down(web[1] + share * outstand)[-1]) for share in (0.5, 0.7))
    slopes = kind is not Kind.ANGLE and kind is not Kind.DOUBLE_ANGLE and tf - farther > _ON_FACE_MM
    taper = round((tf - farther) / (0.2 * outstand), 2) if slopes else 0.0
    r = g.radius((web[1], g.depth - tf - taper * outstand / 2), (outstand / 2, (tf - g.depth) / 3), taper)
    return Plates(kind=kind, d_mm=g.depth, bf_mm=bf_mm, tw_mm=_size(web), tf_mm=_mean(tf), r_mm=r, taper=taper)


def _evened(p: Plates) -> Plates:
    """Walls that only rounding has made unequal."""
    mean = _mean(p.tw_mm, p.tf_mm)
    return replace(p, tw_mm=mean, tf_mm=mean) if abs(p.tw_mm - p.tf_mm) < _ON_FACE_MM / 2 else p


def _tee(g: Gauge, height: float = 0.45) -> Plates:
    flange = _middle(g.across(g.depth - _SKIN_MM))
    return _web_and_flange(g, Kind.TEE, _middle(g.across(height * g.depth)), flange[1], _size(flange))


def _i(g: Gauge) -> Plates:
    top, lower = _tee(g, 0.5), _middle(g.across(_SKIN_MM))
    tf2 = _size(g.down((lower[1] + (g.width + top.tw_mm) / 2) / 2)[0])
    # Rounding an outline can leave equal flanges a hair apart.
    if max(abs(top.bf_mm - _size(lower)), abs(top.tf_mm - tf2)) < _ON_FACE_MM:
        bf, tf = min(top.bf_mm, _size(lower)), _mean(top.tf_mm, tf2)
        return replace(top, kind=Kind.I, bf_mm=bf, tf_mm=tf, bf2_mm=bf, tf2_mm=tf)
    return replace(top, kind=Kind.I, bf2_mm=_size(lower), tf2_mm=tf2)


def _king_cross(g: Gauge) -> Plates:
    first, second = _tee(g, 0.65), _tee(Gauge(shapely.transform(g.outline, lambda points: points[:, ::-1])), 0.65)
    crossing = {"d2_mm": second.d_mm, "bf2_mm": second.bf_mm, "tw2_mm": second.tw_mm, "tf2_mm": second.tf_mm}
    return replace(first, kind=Kind.KING_CROSS, r_mm=min(first.r_mm, second.r_mm), taper=0.0, **crossing)


def _channel(g: Gauge) -> Plates:
    return _web_and_flange(g, Kind.CHANNEL, g.across(g.depth / 2)[0], g.width, g.width)


def _box(g: Gauge) -> Plates:
    webs, flanges = g.across(g.depth / 2), g.down(g.width / 2)
    tw, tf = (_mean(*map(_size, runs)) for runs in (webs, flanges))
    skin = Gauge(g.outline.convex_hull)
    r = skin.radius((0, 0), (g.width / 2, g.depth / 2))
    return _evened(Plates(kind=Kind.BOX, d_mm=g.depth, bf_mm=g.width, tw_mm=tw, tf_mm=tf, r_mm=r))


def _lipped_channel(g: Gauge) -> Plates:
    tube = _box(g)
    lip = round(g.down(g.width - tube.tw_mm / 2)[0][1], 2)
    return replace(tube, kind=Kind.CHANNEL, lip_mm=lip if lip > 2 * tube.tf_mm else g.depth)


def _angle(g: Gauge) -> Plates:
    hanging = Gauge(shapely.transform(g.outline, lambda points: points * (1, -1) + (0, g.depth)))
    return _evened(_web_and_flange(hanging, Kind.ANGLE, hanging.across(0.45 * g.depth)[0], g.width, g.width))


def _double_angle(g: Gauge) -> Plates:
    legs = g.across(0.35 * g.depth)
    angle = _web_and_flange(g, Kind.DOUBLE_ANGLE, legs[-1], g.width, round(g.width - legs[-1][0], 2))
    return replace(_evened(angle), gap_mm=round(max(legs[-1][0] - legs[0][1], 0.0), 2))


def readings(g: Gauge) -> Iterator[Plates]:
    """One for each kind that the outline could be, lying as it does."""
    deep = g.depth >= g.width - _ON_FACE_MM
    readers: list[Callable[[Gauge], Plates]] = [_box] * deep
    if not g.outline.interiors:
        readers = [_i, _channel, _lipped_channel, _tee, *[_angle, _king_cross] * deep]
        readers += [_double_angle] * (len(g.across(0.35 * g.depth)) == 2)
    return (read(g) for read in readers)
