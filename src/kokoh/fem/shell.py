"""Flat shell elements: a membrane and a plate, placed in space."""

from dataclasses import dataclass

import numpy as np

from kokoh.arrays import Floats, Ints
from kokoh.fem.interpolation import at_centre, at_gauss_points, integrate
from kokoh.fem.matrices import rigid_arm
from kokoh.fem.membrane import membrane_stiffness, membrane_strains
from kokoh.fem.model import Model
from kokoh.fem.plate import curvatures

_MEMBRANE_FREEDOMS = [0, 1, 5]
_PLATE_FREEDOMS = [2, 3, 4]
_LEVEL_SINE = 1e-3


@dataclass(frozen=True, eq=False, kw_only=True)
class ShellElements:
    """Rows of 24 act on the freedoms of four nodes, in global axes. A triangle repeats a node, and gives it nothing."""

    nodes: Ints  # (n, 4)
    axes: Floats  # (n, 3, 3) rows x, y, z. The normal z never points down; x is level, and global x in a level shell
    stiffness: Floats  # (n, 24, 24)
    # (n, 6, 24) gives Nxx Nyy Nxy Mxx Myy Mxy at the centre. Tension is positive, and so is a moment that stretches
    # the face towards +z: a sagging slab's is negative.
    resultants: Floats
    slope_products: Floats  # (n, 3, 4, 4) the geometric stiffness between corners for a unit Nxx, Nyy and Nxy


def shell_elements(model: Model) -> ShellElements:
    triangle, nodes = model.shells.is_triangle, model.shells.corners
    axes = _axes(model.nodes[nodes])
    stiffness, resultants = np.zeros((len(nodes), 24, 24)), np.zeros((len(nodes), 6, 24))
    products = np.zeros((len(nodes), 3, 4, 4))
    for corners, which in ((3, np.flatnonzero(triangle)), (4, np.flatnonzero(~triangle))):
        if len(which):
            size = 6 * corners
            matrices = _matrices(model, which, model.nodes[nodes[which, :corners]], axes[which])
            stiffness[which, :size, :size], resultants[which, :, :size], products[which, :, :corners, :corners] = (
                matrices
            )
    return ShellElements(nodes=nodes, axes=axes, stiffness=stiffness, resultants=resultants, slope_products=products)


def geometric_stiffness(shells: ShellElements, membrane_kn_m: Floats) -> Floats:
    """(n, 24, 24) from Nxx, Nyy and Nxy. It acts alike on all three translations, so a wall sways both ways."""
    between_corners = np.einsum("ns,nsij->nij", membrane_kn_m, shells.slope_products)
    return np.kron(between_corners, np.diag([1.0, 1, 1, 0, 0, 0]))


def _axes(corners_m: Floats) -> Floats:
    normal = np.cross(corners_m[:, 2] - corners_m[:, 0], corners_m[:, 3] - corners_m[:, 1])
    z = normal / np.maximum(np.linalg.norm(normal, axis=1, keepdims=True), np.finfo(float).tiny)
    z[z[:, 2] < -_LEVEL_SINE] *= -1
    x = np.cross([0, 0, 1], z)
    level = np.linalg.norm(x, axis=1) < _LEVEL_SINE
    x[level] = [1, 0, 0] - z[level, :1] * z[level]
    x /= np.linalg.norm(x, axis=1, keepdims=True)
    return np.stack([x, np.cross(z, x), z], axis=1)


def _matrices(model: Model, which: Ints, corners_m: Floats, axes: Floats) -> tuple[Floats, Floats, Floats]:
    local = (corners_m - corners_m.mean(axis=1, keepdims=True)) @ axes.mT
    flat = local[..., :2]
    _refuse_misshapen(flat, which)
    points, centre = at_gauss_points(flat), at_centre(flat)
    stretching, bending = _rigidities(model, which)
    in_plane, out_of_plane = _local_freedoms(axes, warp_m=local[..., 2])

    stiffness = in_plane.mT @ membrane_stiffness(points, centre, stretching) @ in_plane
    stiffness += out_of_plane.mT @ integrate(curvatures(flat, points), bending, points.area_m2) @ out_of_plane
    forces = stretching @ membrane_strains(centre) @ in_plane
    moments = bending @ curvatures(flat, centre)[:, 0] @ out_of_plane
    by_x, by_y = points.slopes[:, :, 0], points.slopes[:, :, 1]
    xx, yy, xy = (a.mT @ (points.area_m2[..., None] * b) for a, b in ((by_x, by_x), (by_y, by_y), (by_x, by_y)))
    return stiffness, np.concatenate([forces, moments], axis=1), np.stack([xx, yy, xy + xy.mT], axis=1)


def _rigidities(model: Model, which: Ints) -> tuple[Floats, Floats]:
    shells = model.shells
    poisson, thickness = shells.poisson[which], shells.thickness_m[which]
    stretching = shells.e_kpa[which] * thickness / (1 - poisson**2) * shells.membrane_factor[which]
    bending = shells.rigidities_knm[which]
    sound = (stretching >= 0) & (bending >= 0) & np.isfinite(stretching + bending)
    if not sound.all():
        raise ValueError(f"shells {which[~sound][:10].tolist()} have a negative or undefined stiffness")
    law = plane_stress(poisson)
    return stretching[:, None, None] * law, bending[:, None, None] * law


def plane_stress(poisson: Floats) -> Floats:
    """(n, 3, 3) for a unit rigidity."""
    law = np.tile(np.eye(3), (len(poisson), 1, 1))
    law[:, 0, 1] = law[:, 1, 0] = poisson
    law[:, 2, 2] = (1 - poisson) / 2
    return law


def _local_freedoms(axes: Floats, warp_m: Floats) -> tuple[Floats, Floats]:
    """The membrane's and the plate's freedoms from the nodes'. Rigid arms reach the mean plane of a warped shell."""
    count, corners = warp_m.shape
    at_corners = np.kron(np.eye(2), axes)[:, None] @ rigid_arm(-warp_m[:, :, None] * axes[:, None, 2])
    whole = np.zeros((count, corners, 6, 6 * corners))
    for corner in range(corners):
        whole[:, corner, :, 6 * corner : 6 * corner + 6] = at_corners[:, corner]
    shape = (count, 3 * corners, 6 * corners)
    return whole[:, :, _MEMBRANE_FREEDOMS].reshape(shape), whole[:, :, _PLATE_FREEDOMS].reshape(shape)


def _refuse_misshapen(corners_m: Floats, which: Ints) -> None:
    sides = np.roll(corners_m, -1, axis=1) - corners_m
    following = np.roll(sides, -1, axis=1)
    turns = sides[..., 0] * following[..., 1] - sides[..., 1] * following[..., 0]
    convex = (turns > 0).all(axis=1) | (turns < 0).all(axis=1)
    if not convex.all():
        raise ValueError(f"shells {which[~convex][:10].tolist()} have no area or are not convex")
