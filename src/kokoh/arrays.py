"""Array types and units. Kokoh works in m, kN, t and s, unless a name says otherwise."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Ints = NDArray[np.integer]
Bools = NDArray[np.bool_]

GRAVITY_M_S2 = 9.81


def fingerprint(*arrays: np.ndarray) -> bytes:
    """The same for arrays that agree to three decimals."""
    # The nudge keeps round figures, such as 0.4625, off the point where rounding could go either way.
    return b"|".join((np.round(each.astype(float) + 1.7e-6, 3) + 0.0).tobytes() for each in arrays)
