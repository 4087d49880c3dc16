"""Peak responses from the peaks of the modes, which lie along the first axis."""

import numpy as np

from kokoh.arrays import Floats
from kokoh.fem.threads import one_thread

_CHUNK = 4096  # values at a time, so that the products stay in the processor's cache


@one_thread()
def cqc(modal: Floats, periods_s: Floats, damping: float = 0.05, *, amplitudes: Floats | None = None) -> Floats:
    """The complete quadratic combination. `amplitudes` scale the modes, which spares a scaled copy of a big array."""
    weights = correlation(periods_s, damping)
    if amplitudes is not None:
        weights = weights * np.outer(amplitudes, amplitudes)
    values = modal.reshape(len(modal), int(np.prod(modal.shape[1:])))
    squares = np.empty(values.shape[1])
    for start in range(0, len(squares), _CHUNK):
        chunk = values[:, start : start + _CHUNK]
        squares[start : start + _CHUNK] = np.einsum("mv,mv->v", chunk, weights @ chunk)
    return np.sqrt(np.maximum(squares, 0)).reshape(modal.shape[1:])


def correlation(periods_s: Floats, damping: float) -> Floats:
    """Der Kiureghian's coefficients for modes of equal damping."""
    ratio = periods_s[:, None] / periods_s
    spread = (1 - ratio**2) ** 2 + 4 * damping**2 * ratio * (1 + ratio) ** 2
    return np.divide(8 * damping**2 * (1 + ratio) * ratio**1.5, spread, out=np.ones_like(spread), where=ratio != 1)
