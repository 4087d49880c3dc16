"""Footings and stairs at the size that an override gives. They are designed from their solids, so those are redrawn."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from kokoh.arrays import Floats
from kokoh.building.model import Element, Mesh, Role, Substance
from kokoh.building.solid import Solid
from kokoh.building.stairs import measure_stair
from kokoh.plans import own_axes
from kokoh.project.notation import read_footing

_UNDERSIDE = -0.3  # a face whose normal points down more than this


class Block(NamedTuple):
    """The box round a footing."""

    top: Floats  # (3,) the middle of its top
    axes: Floats  # (3, 3) rows; the first is the side nearer to the building's x
    sides_m: Floats


def block_of(mesh: Mesh) -> Block:
    axes = np.eye(3)
    axes[:2, :2] = own_axes(shapely.convex_hull(shapely.linestrings(mesh.vertices[:, :2])))
    low, high = (mesh.vertices @ axes.T).min(axis=0), (mesh.vertices @ axes.T).max(axis=0)
    return Block(np.append((low + high)[:2] / 2, high[2]) @ axes, axes, high - low)


def waist_m(mesh: Mesh) -> float | None:
    """Of the thinnest flight or landing in a stair's solid."""
    return min((piece.waist_m for piece in measure_stair(0, Solid(mesh))), default=None)


def resized(element: Element) -> Element:
    """A footing keeps its top and its centre, and a stair its treads."""
    settings, drawn = element.settings, element.mesh
    if drawn is None:
        return element
    if settings.footing and element.role is Role.FOOTING:
        mesh = _stretched(drawn, np.array(read_footing(settings.footing)) / 1e3)
    elif settings.thickness_mm and element.role is Role.STAIR and element.material.substance is Substance.CONCRETE:
        mesh = _thickened(drawn, settings.thickness_mm / 1e3)
    else:
        return element
    added_m3 = Solid(mesh).volume_m3 - Solid(drawn).volume_m3
    return replace(element, mesh=mesh, weight_kn=element.weight_kn + added_m3 * element.material.unit_weight_kn_m3)


def _stretched(mesh: Mesh, sides_m: Floats) -> Mesh:
    top, axes, drawn_m = block_of(mesh)
    return Mesh(top + ((mesh.vertices - top) @ axes.T * sides_m / drawn_m.clip(1e-3)) @ axes, mesh.triangles)


def _thickened(mesh: Mesh, thickness_m: float) -> Mesh:
    """The whole underside drops, by as much as gives the thinnest piece this thickness."""
    solid = Solid(mesh)
    thinnest = min(measure_stair(0, solid), key=lambda piece: piece.waist_m, default=None)
    if thinnest is None:
        return mesh
    corners = solid.corners[solid.normals[:, 2] < _UNDERSIDE].reshape(-1, 3)
    under = set(map(tuple, corners.round(4).tolist()))
    drops = np.array([tuple(vertex) in under for vertex in mesh.vertices.round(4).tolist()])
    drop_m = (thickness_m - thinnest.waist_m) * np.hypot(1, thinnest.slope)
    return Mesh(mesh.vertices - np.outer(drops, (0, 0, drop_m)), mesh.triangles)
