"""Measure a wall from its solid. The panels have the whole thickness: layers come later."""

import numpy as np
import shapely

from kokoh.arrays import Floats
from kokoh.building.model import WallPanel
from kokoh.building.solid import PLAN, UP, Solid, heaviest, tidied
from kokoh.building.strips import Strip, strips_of

_FLAT_M = 0.002
_THICKEST_M = 1.5


def measure_walls(solid: Solid) -> tuple[WallPanel, ...]:
    upright = np.abs(solid.normals[:, 2]) < 0.15
    if solid.areas[upright].sum() <= 0.05 * solid.area_m2:
        return ()
    angles = (np.arctan2(-solid.normals[upright, 0], solid.normals[upright, 1]) + 1.0) % np.pi - 1.0
    angle = heaviest(angles, solid.areas[upright], 0.002)
    direction = np.round([np.cos(angle), np.sin(angle)], 9) + 0.0
    straight = _straight(solid, direction)
    breadth = np.ptp(solid.vertices[:, :2] @ _left_of(direction))
    if straight and breadth < 1.05 * straight.thickness_m + _FLAT_M and not _is_hollow(straight, solid):
        return (straight,)
    strips = strips_of(solid.shadow(PLAN))
    if len(strips) > 1:
        return tuple(panel for strip in strips if (panel := _of_strip(solid, strip)))
    return (straight,) if straight and breadth < _THICKEST_M else ()


def _is_hollow(panel: WallPanel, solid: Solid) -> bool:
    """A shaft, as against a wall with a cavity."""
    return panel.thickness_m > 0.7 and solid.volume_m3 < 0.9 * panel.outline.area * panel.thickness_m


def _left_of(direction: Floats) -> Floats:
    return np.array([-direction[1], direction[0]])


def _straight(solid: Solid, direction: Floats) -> WallPanel | None:
    outline = solid.shadow(np.array([[*direction, 0], UP]))
    if outline.is_empty:
        return None
    left = _left_of(direction)
    offsets, facing = solid.centres[:, :2] @ left, solid.normals[:, :2] @ left
    parallel = np.abs(facing) > 0.9999
    # The outermost faces that are a good part of the wall: plinths, cornices and recesses do not count.
    planes, of_plane = np.unique(np.round(offsets[parallel] / _FLAT_M + 0.13), return_inverse=True)
    areas = np.bincount(of_plane, solid.areas[parallel], len(planes))
    broad = (np.bincount(of_plane, (solid.areas * offsets)[parallel], len(planes)) / areas)[areas > 0.45 * outline.area]
    mean_thickness = solid.volume_m3 / outline.area
    if len(broad) > 1 and np.ptp(broad) < 4 * mean_thickness:
        middle, thickness = (broad[0] + broad[-1]) / 2, np.ptp(broad)
    else:
        middle, thickness = solid.areas @ offsets / solid.area_m2, mean_thickness
    start = outline.bounds[0]
    moved = shapely.transform(outline, lambda points: points - (start, 0))
    return WallPanel(start * direction + middle * left, direction, moved, round(float(thickness), 4))


def _of_strip(solid: Solid, strip: Strip) -> WallPanel | None:
    origin, direction = strip.ends[0], strip.direction
    cut = solid.cut(np.array([[*direction, 0], UP]), 1e-4 - float(origin @ _left_of(direction)))
    moved = shapely.transform(cut, lambda points: points - (origin @ direction, 0))
    heights = solid.vertices[:, 2]
    outline = tidied(moved.intersection(shapely.box(0, heights.min() - 1, strip.length_m, heights.max() + 1)))
    return None if outline.is_empty else WallPanel(origin, direction, outline, round(strip.width_m, 3))
