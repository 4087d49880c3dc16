"""Find the building's own axes."""

import math
from collections.abc import Sequence

import numpy as np

from kokoh.building.drawing import MAIN_KINDS, Product
from kokoh.building.model import Mesh, Placement
from kokoh.building.solid import cross, heaviest, joined

_SAME_DEGREES = 0.1


def find_placement(products: Sequence[Product], datum_z_m: float, axis_degrees: float | None) -> Placement:
    """Along most of the upright faces, with the origin at the low corner of the plan."""
    drawn = [(product.kind, product.mesh) for product in products if product.mesh]
    meshes = [mesh for kind, mesh in drawn if kind in MAIN_KINDS] or [mesh for _, mesh in drawn]
    if not meshes:
        return Placement(np.array([0.0, 0.0, datum_z_m]), axis_degrees or 0.0)
    whole = joined(meshes)
    turned = Placement(np.zeros(3), _main_angle_degrees(whole) if axis_degrees is None else axis_degrees)
    low = turned.from_world(whole.vertices).min(axis=0)
    return Placement(turned.to_world(np.array([low[0], low[1], datum_z_m])), turned.axis_degrees)


def _main_angle_degrees(mesh: Mesh) -> float:
    corners = mesh.vertices[mesh.triangles]
    normals = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.hypot(normals[:, 0], normals[:, 1])
    upright = np.abs(normals[:, 2]) < 0.01 * areas
    if not upright.any():
        return 0.0
    angles = np.degrees(np.arctan2(normals[upright, 1], normals[upright, 0]))
    # The seam of the quarter turn is kept off 45 degrees, which plans use.
    angle = round(heaviest((angles + 44.7) % 90 - 44.7, areas[upright], _SAME_DEGREES), 7)
    return 0.0 if math.isclose(angle, 0, abs_tol=1e-5) else angle - 90 * (angle > 45)
