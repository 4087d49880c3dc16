"""A shell's stiffness in its plane, on the freedoms ux, uy and rz of each corner.

The quadrilateral has Wilson's incompatible modes with Taylor's correction, which makes a rectangle exact in pure
bending. The triangle has constant strain. In both, rz is tied to the rotation of the material, after Hughes and Brezzi.
"""

import numpy as np

from kokoh.arrays import Floats
from kokoh.fem.interpolation import Samples, integrate, strains

_DRILLING_SHARE = 1.0  # of the shear rigidity


def membrane_stiffness(points: Samples, centre: Samples, rigidity: Floats) -> Floats:
    corners = points.values.shape[1]
    size = 3 * corners
    rows = _rows(points.slopes, points.values)
    with_drilling = np.zeros((len(rigidity), 4, 4))
    with_drilling[:, :3, :3] = rigidity
    with_drilling[:, 3, 3] = _DRILLING_SHARE * rigidity[:, 2, 2]
    if corners == 3:
        return integrate(rows, with_drilling, points.area_m2)

    inner = _rows(_incompatible_slopes(points, centre), np.zeros((len(points.values), 2)))[..., [0, 1, 3, 4]]
    whole = integrate(np.concatenate([rows, inner], axis=-1), with_drilling, points.area_m2)
    coupling, own = whole[:, size:, :size], whole[:, size:, size:]
    own[~rigidity.any(axis=(1, 2))] = np.eye(4)  # a pure plate has nothing to condense
    return whole[:, :size, :size] - coupling.mT @ np.linalg.solve(own, coupling)


def membrane_strains(centre: Samples) -> Floats:
    """(n, 3, freedoms) at the centre, where the incompatible modes strain nothing."""
    return _rows(centre.slopes, centre.values)[:, 0, :3]


def _rows(slopes: Floats, values: Floats) -> Floats:
    """The three strains, and by how much rz differs from the material's rotation."""
    of_x, of_y = np.zeros((2, *slopes.shape[:-1], 3 * slopes.shape[-1]))
    of_x[..., 0::3] = of_y[..., 1::3] = slopes
    slip = (of_x[..., 1, :] - of_y[..., 0, :]) / 2
    slip[..., 2::3] = values
    return np.concatenate([strains(of_x, of_y), slip[..., None, :]], axis=-2)


def _incompatible_slopes(points: Samples, centre: Samples) -> Floats:
    """Of 1 - r^2 and 1 - s^2. Mapped as at the centre they sum to nothing, so the patch test holds."""
    scale = centre.area_m2 / points.area_m2 / len(points.natural)
    return centre.inverse_jacobian * -2 * points.natural[:, None, :] * scale[:, :, None, None]
