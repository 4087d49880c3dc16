"""From a measured section to the steel section that it is."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np
import shapely
from shapely import Polygon

from kokoh.building.outlines import second_moments
from kokoh.building.section import Section, Shape
from kokoh.building.steel.fitting import Gauge, readings
from kokoh.building.steel.names import is_possible, is_rolled
from kokoh.building.steel.outline import outline_of
from kokoh.building.steel.properties import centred, steel_of
from kokoh.building.steel.section import Kind, Plates, SteelSection

THICKEST_SOLID_MM = 80  # a thicker solid is taken to be only the envelope of a section
_MOST_MISFIT = 0.12  # of the area
_CLOSE = 0.002
_MOST_CREDIT = 1.005  # of the drawn area and inertias, that plates may have
_LEAST_FACETS = 8

Axis = tuple[int, int]
# Each way that a section's own x and y may lie on the frame's (y, z), the usual way first.
_WAYS: tuple[tuple[Axis, Axis], ...] = (
    *(((x, 0), (0, y)) for y in (1, -1) for x in (1, -1)),
    *(((0, x), (y, 0)) for y in (1, -1) for x in (-1, 1)),
)


def steel_section(section: Section) -> SteelSection:
    return section.steel or _measured(section)


@lru_cache(maxsize=4096)
def _measured(section: Section) -> SteelSection:
    outline = shapely.transform(section.outline, lambda points: points * 1e3)
    ways = _WAYS[4:] if section.width_m > section.depth_m else _WAYS
    plates = _round_or_flat(section, outline)
    if plates is None and (fitted := _fitted(outline)):
        return fitted
    if plates and (plates.kind is Kind.PIPE or plates.bf_mm <= THICKEST_SOLID_MM):
        return _lying(steel_of(plates), ways[0] if plates.kind is Kind.FLAT else _WAYS[0])
    way = _WAYS[4] if section.iz_m4 > 1.001 * section.iy_m4 else _WAYS[0]
    g = _gauge(outline, way)
    mean_mm = round(2 * outline.area / outline.length, 1)
    other = Plates(kind=Kind.OTHER, d_mm=g.depth, bf_mm=g.width, tw_mm=mean_mm, tf_mm=mean_mm)
    return _lying(steel_of(other, False, g.outline), way)


def _lying(steel: SteelSection, way: tuple[Axis, Axis]) -> SteelSection:
    return replace(steel, x_axis=way[0], y_axis=way[1])


def _round_or_flat(section: Section, outline: Polygon) -> Plates | None:
    if section.shape is Shape.RECTANGLE:
        thin, wide = sorted(round(side * 1e3, 1) for side in (section.width_m, section.depth_m))
        return Plates(kind=Kind.FLAT, d_mm=wide, bf_mm=thin, tw_mm=thin, tf_mm=thin)
    match [_diameter_mm(ring) for ring in shapely.get_rings(outline)]:
        case [float(d)]:
            return Plates(kind=Kind.ROD, d_mm=d, bf_mm=d, tw_mm=d, tf_mm=d)
        case [float(d), float(bore)] if bore < d:
            wall = round((d - bore) / 2, 2)
            return Plates(kind=Kind.PIPE, d_mm=d, bf_mm=d, tw_mm=wall, tf_mm=wall)
    return None


def _diameter_mm(ring: shapely.LinearRing) -> float | None:
    """Of the circle that a regular polygon stands for."""
    disc = Polygon(ring)
    radii = np.linalg.norm(shapely.get_coordinates(centred(disc))[:-1], axis=1)
    least_area = _LEAST_FACETS / 2 * math.sin(2 * math.pi / _LEAST_FACETS) * radii.min() ** 2
    regular = np.ptp(radii) < 0.01 * radii.max() + 0.15 and disc.area > 0.99 * least_area
    return round(2 * float(radii.mean()), 1) if regular else None


def _gauge(outline: Polygon, way: tuple[Axis, Axis]) -> Gauge:
    own = shapely.transform(outline, lambda points: points @ np.transpose(way))
    return Gauge(shapely.transform(own, lambda points: (points - own.bounds[:2]).round(3)))


def _fitted(outline: Polygon) -> SteelSection | None:
    """The kind, and the way of lying, whose plates cover the outline best."""
    least, best = _MOST_MISFIT, None
    for way in _WAYS:
        g = _gauge(outline, way)
        for plates in filter(is_possible, readings(g)):
            ideal = outline_of(plates)
            if ideal.is_valid and g.outline.is_valid:
                misfit = ideal.symmetric_difference(g.outline).area / outline.area
                if misfit < least - _CLOSE:
                    least, best = misfit, (plates, ideal, g.outline, way)
        if least < _CLOSE:
            break
    if best is None:
        return None
    plates, ideal, drawn, way = best
    return _lying(steel_of(plates, is_rolled(plates), drawn if _credits_more(ideal, drawn) else None), way)


def _credits_more(ideal: Polygon, drawn: Polygon) -> bool:
    """Round toes and bent corners leave less steel than square plates have."""
    ours, theirs = (np.array([shape.area, *second_moments(centred(shape))[:2]]) for shape in (ideal, drawn))
    return bool((ours > _MOST_CREDIT * theirs).any())
