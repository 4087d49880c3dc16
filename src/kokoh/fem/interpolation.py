"""Shape functions of flat triangles and quadrilaterals. Side k runs from corner k to the next."""

from dataclasses import dataclass

import numpy as np

from kokoh.arrays import Floats

_SQUARE = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])
_TRIANGLE_SLOPES = np.array([[-1.0, 1.0, 0.0], [-1.0, 0.0, 1.0]])


@dataclass(frozen=True, eq=False, kw_only=True)
class Samples:
    """The shape functions of n elements with k corners, at p points of each."""

    natural: Floats  # (p, 2)
    area_m2: Floats  # (n, p) for which each point stands
    inverse_jacobian: Floats  # (n, p, 2, 2)
    values: Floats  # (p, k)
    slopes: Floats  # (n, p, 2, k) in x and y
    side_slopes: Floats  # (n, p, 2, k) of the parabolas that are 1 at the middle of a side


def at_gauss_points(corners_m: Floats) -> Samples:
    if corners_m.shape[1] == 3:
        return _sample(corners_m, np.array([[1, 1], [4, 1], [1, 4]]) / 6, weight=1 / 6)
    return _sample(corners_m, _SQUARE / np.sqrt(3), weight=1)


def at_centre(corners_m: Floats) -> Samples:
    if corners_m.shape[1] == 3:
        return _sample(corners_m, np.full((1, 2), 1 / 3), weight=1 / 2)
    return _sample(corners_m, np.zeros((1, 2)), weight=4)


def strains(of_x: Floats, of_y: Floats) -> Floats:
    """(..., 3, f) xx, yy and xy, from the gradients (..., 2, f) of the x and y parts of a field."""
    return np.stack([of_x[..., 0, :], of_y[..., 1, :], of_x[..., 1, :] + of_y[..., 0, :]], axis=-2)


def integrate(rows: Floats, rigidity: Floats, area_m2: Floats) -> Floats:
    """(n, f, f) the stiffness from strain rows (n, p, r, f) and their rigidity (n, r, r)."""
    count, points, kinds, size = rows.shape
    stresses = rigidity[:, None] @ rows * area_m2[:, :, None, None]
    return rows.reshape(count, points * kinds, size).mT @ stresses.reshape(count, points * kinds, size)


def _sample(corners_m: Floats, natural: Floats, weight: float) -> Samples:
    values, slopes, side_slopes = (_triangle if corners_m.shape[1] == 3 else _quadrilateral)(natural)
    jacobian = slopes @ corners_m[:, None]
    inverse = np.linalg.inv(jacobian)
    return Samples(
        natural=natural,
        area_m2=weight * np.abs(np.linalg.det(jacobian)),
        inverse_jacobian=inverse,
        values=values,
        slopes=inverse @ slopes,
        side_slopes=inverse @ side_slopes,
    )


def _triangle(natural: Floats) -> tuple[Floats, Floats, Floats]:
    values = np.column_stack([1 - natural.sum(axis=1), natural])
    slopes = np.tile(_TRIANGLE_SLOPES, (len(natural), 1, 1))
    sides = 4 * (slopes * np.roll(values, -1, axis=1)[:, None] + np.roll(slopes, -1, axis=2) * values[:, None])
    return values, slopes, sides


def _quadrilateral(natural: Floats) -> tuple[Floats, Floats, Floats]:
    r, s = natural.T
    along_r, along_s = 1 + np.outer(r, _SQUARE[:, 0]), 1 + np.outer(s, _SQUARE[:, 1])
    slopes = np.stack([_SQUARE[:, 0] * along_s, _SQUARE[:, 1] * along_r], axis=1) / 4
    sides_by_r = np.column_stack([-r * (1 - s), (1 - s**2) / 2, -r * (1 + s), -(1 - s**2) / 2])
    sides_by_s = np.column_stack([-(1 - r**2) / 2, -s * (1 + r), (1 - r**2) / 2, -s * (1 - r)])
    return along_r * along_s / 4, slopes, np.stack([sides_by_r, sides_by_s], axis=1)
