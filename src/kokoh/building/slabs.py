"""Measure a slab or roof from its solid. The panels have the whole thickness: layers come later."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from kokoh.arrays import Floats
from kokoh.building.model import SlabPanel
from kokoh.building.solid import GRID_M, Solid, polygons, tidied, union_of_triangles

_STEEPEST = np.cos(np.radians(65))
_COPLANAR_M = 0.002
_FALL = 0.04  # a top this gentle over a level soffit is a fall for rain, not a slope
_SLIVER_M = 0.02
_WIDEST_RIB_BAY_M = 1.3
_DEEPEST_M = 1.2
_DEEPEST_PROFILE_M = 0.25
_MOST_FACES = 300


@dataclass(frozen=True, eq=False)
class _Face:
    plane: Floats  # z = a + b x + c y
    outline: Polygon | MultiPolygon


def _height_at(plane: Floats, outline: shapely.Geometry) -> float:
    """Of the plane z = a + b x + c y, over the middle of an outline."""
    return float(plane[0] + plane[1:] @ shapely.get_coordinates(outline.centroid)[0])


def slope_factor(plane: Floats) -> float:
    """True area over plan area."""
    return float(np.sqrt(1 + plane[1:] @ plane[1:]))


def measure_slabs(solid: Solid) -> tuple[SlabPanel, ...]:
    """One panel for each top face and the soffit under it."""
    tops, soffits = _faces(solid, 1), _faces(solid, -1)
    if solid.volume_m3 < 1e-9:  # a bare surface
        return tuple(SlabPanel(face.outline, face.plane, 0.0) for face in tops + soffits)
    tops, soffits = _outermost(tops, 1), _outermost(soffits, -1)
    panels = [panel for top in tops for panel in _ribbed(top, _under(top, soffits))]
    broad = [panel for panel in panels if not panel.outline.buffer(-_SLIVER_M).is_empty]
    return tuple(broad or panels)


def measure_sheet(solid: Solid) -> tuple[SlabPanel, ...]:
    """Profiled sheeting as one flat panel through its middle. No panel if it stands upright, or is folded."""
    middle = solid.areas @ solid.centres / solid.area_m2
    facing = solid.normals[:, 2] > 0
    normal = solid.areas[facing] @ solid.normals[facing]
    outline = shapely.multipoints(solid.vertices[:, :2]).convex_hull
    if normal[2] <= _STEEPEST * np.linalg.norm(normal) or normal[2] < 0.9 * outline.area:
        return ()
    slopes = np.round(-normal[:2] / normal[2], 6) + 0.0
    top = np.array([middle[2] - slopes @ middle[:2], *slopes])
    rises = solid.vertices[:, 2] - solid.vertices[:, :2] @ slopes - top[0]
    if np.ptp(rises) > _DEEPEST_PROFILE_M:
        return ()
    return (SlabPanel(outline, top, solid.volume_m3 / (outline.area * slope_factor(top))),)


def _faces(solid: Solid, upwards: int) -> list[_Face]:
    facing = upwards * solid.normals[:, 2] > _STEEPEST
    corners, normals, areas = solid.corners[facing], solid.normals[facing], solid.areas[facing]
    faces: list[_Face] = []
    while len(corners) and len(faces) < _MOST_FACES:
        seed = areas.argmax()
        slopes = -normals[seed, :2] / normals[seed, 2]
        slopes[np.abs(slopes) < 1e-6] = 0
        misses = corners[..., 2] - corners[..., :2] @ slopes
        plane = np.array([misses[seed].mean(), *slopes])
        within = (np.abs(misses - plane[0]) < _COPLANAR_M).all(axis=1)
        within[seed] = True
        faces.append(_Face(plane, union_of_triangles(corners[within][..., :2])))
        corners, normals, areas = corners[~within], normals[~within], areas[~within]
    return [face for face in faces if not face.outline.is_empty]


def _outermost(faces: list[_Face], upwards: int) -> list[_Face]:
    """Without the faces between layers, or inside the cores of a hollow slab."""
    broadest = sorted(faces, key=lambda face: -face.outline.area)[:20]
    kept = []
    for face in faces:
        outline = face.outline
        for other in broadest:
            if other is face or outline.is_empty or not outline.intersects(other.outline):
                continue
            shared = outline.intersection(other.outline)
            if shared.area > 1e-6 and 0 < upwards * _height_at(other.plane - face.plane, shared) < _DEEPEST_M:
                outline = tidied(shapely.difference(outline, other.outline, grid_size=GRID_M))
        kept += [] if outline.is_empty else [_Face(face.plane, outline)]
    return kept


def _under(top: _Face, soffits: list[_Face]) -> list[SlabPanel]:
    """The top face, shared among the soffits nearest beneath it."""
    below = []
    for soffit in soffits:
        shared = top.outline.intersection(soffit.outline) if top.outline.intersects(soffit.outline) else Polygon()
        if shared.area > 1e-6 and (depth := _height_at(top.plane - soffit.plane, shared)) > 1e-5:
            below.append((depth, soffit))
    if not below:
        return []
    below.sort(key=lambda pair: pair[0])
    panels, left = [], top.outline
    for depth, soffit in below:
        piece = tidied(shapely.intersection(left, soffit.outline, grid_size=GRID_M))
        if not piece.buffer(-_SLIVER_M).is_empty:
            panels.append(_panel(piece, top.plane, soffit.plane, depth))
            left = tidied(shapely.difference(left, piece, grid_size=GRID_M))
    if not panels:
        return [_panel(top.outline, top.plane, below[0][1].plane, below[0][0])]
    # What overhangs every soffit, as at eaves, goes with the largest panel.
    panels.sort(key=lambda panel: -panel.outline.area)
    if not left.is_empty:
        panels[0] = replace(panels[0], outline=tidied(shapely.union(panels[0].outline, left, grid_size=GRID_M)))
    return panels


def _panel(outline: Polygon | MultiPolygon, top: Floats, soffit: Floats, depth_m: float) -> SlabPanel:
    if not soffit[1:].any() and np.hypot(*top[1:]) < _FALL:
        top = np.array([soffit[0] + depth_m, 0, 0])
    return SlabPanel(outline, top, round(depth_m / slope_factor(top), 4))


def _ribbed(top: _Face, panels: list[SlabPanel]) -> list[SlabPanel]:
    """Ribs at close centres make one deep, light panel. Beams and drops cast with a slab stay panels of their own."""
    if len(panels) < 2:
        return panels
    thinnest = min(panels, key=lambda panel: panel.thickness_m)
    bays = polygons(thinnest.outline)
    if len(bays) < 3 or not thinnest.outline.buffer(-_WIDEST_RIB_BAY_M / 2).is_empty:
        return panels
    depth = max(panel.thickness_m for panel in panels)
    volume = sum(panel.outline.area * panel.thickness_m for panel in panels)
    return [SlabPanel(top.outline, top.plane, depth, solid_fraction=volume / (depth * top.outline.area))]
