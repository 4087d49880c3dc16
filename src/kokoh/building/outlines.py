"""From an outline to a Section: round it, recognise its shape, and work out its properties."""

import math
import re
from dataclasses import replace
from functools import lru_cache

import numpy as np
import shapely
from shapely import Polygon

from kokoh.arrays import Floats
from kokoh.building.section import Section, Shape, circle, rectangle
from kokoh.building.solid import polygons
from kokoh.building.warping import torsion_and_shear
from kokoh.errors import InputError

THIN_WALL_M = 0.045  # twice the area over the perimeter; rolled steel stays below this
_FULL = 0.97  # of its bounding box: chamfers do not spoil a rectangle
_ROUND = 0.93  # of its circumscribed circle: ten sides or more
_SIZE = r"(\d+(?:[.,]\d+)?)"


def is_thin_walled(section: Section) -> bool:
    open_or_hollow = section.area_m2 < 0.7 * section.width_m * section.depth_m
    return open_or_hollow and 2 * section.area_m2 / section.outline.length < THIN_WALL_M


def fill(outline: shapely.Geometry) -> float:
    """The share of its bounding box that an outline covers."""
    return outline.area / outline.envelope.area


def named_section(text: str) -> Section:
    """The section of an override: "400x600" or "D500", in mm."""
    found = re.fullmatch(rf"[dø]{_SIZE}|{_SIZE}[x×*/]{_SIZE}", re.sub(r"\s|mm", "", text.lower()))
    sizes_m = [float(size.replace(",", ".")) / 1000 for size in (found.groups() if found else ()) if size]
    if "/" in text and sizes_m and min(sizes_m) < 0.1:  # drawings write 50/70 for 500x700
        raise InputError(f'The section {text!r} of an override seems to be in cm. Write it in mm, as "400x600".')
    if not sizes_m or not all(0.05 <= size <= 10 for size in sizes_m):
        raise InputError(
            f'The section {text!r} of an override is not understood. Write "400x600" or "D500", in mm; or for steel '
            'all its sizes, as "WF 400x200x8x13", "L 50x50x5", "BOX 100x50x3.2", "PIPE 114.3x4.5" or "ROD 16".'
        )
    return circle(*sizes_m) if len(sizes_m) == 1 else rectangle(*sizes_m)


def section_of(outline: Polygon) -> tuple[Section, Floats]:
    """The section of an outline in (y, z), and where its centroid lies."""
    thin = 2 * outline.area / outline.length < THIN_WALL_M and (fill(outline) < 0.7 or outline.area < 0.005)
    digits = 4 if thin else 3
    low, high = np.reshape(outline.bounds, (2, 2))
    diameter = _diameter_m(Polygon(outline.exterior))
    if diameter and len(outline.interiors) <= 1:
        bore = _diameter_m(Polygon(outline.interiors[0])) if outline.interiors else 0.0
        if bore is not None and _rounded(bore, digits) < _rounded(diameter, digits):
            return _round_section(_rounded(diameter, digits), _rounded(bore, digits)), _centroid(outline)
    if fill(outline) < _FULL:
        steps = 20_000 if thin else 1000  # to the metre: a twentieth of a millimetre holds a quarter of an inch
        snapped = shapely.transform(outline, lambda points: np.round((points - low) * steps + 0.03) / steps)
        parts = polygons(shapely.simplify(snapped if snapped.is_valid else snapped.buffer(0), 0.4 / steps))
        if parts:
            return _general_section(shapely.normalize(max(parts, key=lambda part: part.area))), _centroid(outline)
    return rectangle(*(_rounded(size, digits) or 1e-4 for size in high - low)), (low + high) / 2


def _rounded(size_m: float, digits: int) -> float:
    """Halves go up, though noise may have put them a hair below."""
    return round(float(size_m) + 0.03 / 10**digits, digits)


def _centroid(outline: Polygon) -> Floats:
    return shapely.get_coordinates(outline.centroid)[0]


def _diameter_m(outline: Polygon) -> float | None:
    """The corners of a faceted circle lie on the true one."""
    radius = float(np.linalg.norm(shapely.get_coordinates(outline) - _centroid(outline), axis=1).max())
    return 2 * radius if outline.area > _ROUND * math.pi * radius**2 else None


@lru_cache(maxsize=1024)
def _round_section(diameter_m: float, bore_m: float) -> Section:
    whole = circle(diameter_m)
    if not bore_m:
        return whole
    bore = circle(bore_m)
    area, inertia = whole.area_m2 - bore.area_m2, whole.iy_m4 - bore.iy_m4
    return replace(
        whole,
        shape=Shape.PIPE,
        outline=Polygon(whole.outline.exterior, [bore.outline.exterior]),
        area_m2=area,
        iy_m4=inertia,
        iz_m4=inertia,
        torsion_m4=2 * inertia,
        shear_area_y_m2=area / 2,
        shear_area_z_m2=area / 2,
    )


@lru_cache(maxsize=4096)
def second_moments(outline: Polygon) -> tuple[float, float, float]:
    """Of an outline in (y, z), about its origin: about y, about z, and the product."""
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.orient_polygons(outline))]
    starts, ends = np.concatenate([ring[:-1] for ring in rings]), np.concatenate([ring[1:] for ring in rings])
    doubled = starts[:, 0] * ends[:, 1] - ends[:, 0] * starts[:, 1]
    iz, iy = doubled @ (starts**2 + starts * ends + ends**2) / 12
    product = doubled @ ((starts + ends).prod(axis=1) + starts.prod(axis=1) + ends.prod(axis=1)) / 24
    return float(iy), float(iz), float(product)


@lru_cache(maxsize=4096)
def _general_section(outline: Polygon) -> Section:
    centroid = _centroid(outline)
    centred = shapely.orient_polygons(shapely.transform(outline, lambda points: points - centroid))
    iy, iz, _ = second_moments(centred)
    torsion, shear_y, shear_z = torsion_and_shear(centred)
    return Section(
        shape=_shape(outline),
        outline=centred,
        width_m=outline.bounds[2] - outline.bounds[0],
        depth_m=outline.bounds[3] - outline.bounds[1],
        area_m2=outline.area,
        iy_m4=iy,
        iz_m4=iz,
        torsion_m4=torsion,
        shear_area_y_m2=shear_y,
        shear_area_z_m2=shear_z,
    )


def _shape(outline: Polygon) -> Shape:
    """Told by the pockets that the outline leaves in its bounding box, and the corners that they take."""
    if outline.interiors:
        return Shape.BOX if len(outline.interiors) == 1 and fill(Polygon(outline.exterior)) > 0.9 else Shape.OTHER
    box = outline.envelope
    inner = box.buffer(-2e-4, join_style="mitre")
    pockets = polygons(inner.difference(outline), 0.02 * box.area)
    corners = shapely.points(shapely.get_coordinates(inner)[:4])
    margin = 0.1 * box.length / 4
    deep = [pocket for pocket in pockets if pocket.area > 0.6 * pocket.envelope.area]
    taken = [set(np.flatnonzero(shapely.dwithin(pocket, corners, 1e-6))) for pocket in deep]
    balanced = outline.centroid.distance(box.centroid) < margin / 5
    if len(deep) != len(pockets) and len(pockets) != 4:
        return Shape.OTHER
    match len(pockets), sum(map(len, taken)):
        case 1, 1:
            return Shape.L
        case 1, 0:
            return Shape.CHANNEL
        case 2, 0 if box.centroid.distance(shapely.MultiPolygon(pockets).centroid) < 2 * margin:
            return Shape.I
        case 2, 2 if sum(taken[0] | taken[1]) % 2:  # neighbouring corners: opposite ones make a Z
            return Shape.T if _has_one_flange(outline) else Shape.I
        case 4, _ if balanced and outline.area < 0.9 * outline.convex_hull.area:
            return Shape.CROSS
    return Shape.OTHER


def _has_one_flange(outline: Polygon) -> bool:
    """The hollows beside a T's stem are triangles; those between two flanges are not."""
    hollows = polygons(outline.convex_hull.difference(outline), 0.02 * outline.envelope.area)
    return all(fill(hollow) < 0.55 for hollow in hollows)
