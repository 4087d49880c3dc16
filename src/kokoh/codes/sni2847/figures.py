"""Lets one formula serve one member, or arrays of many. Plain numbers stay plain, and quick."""

from functools import reduce
from typing import Any, TypeAlias

import numpy as np

Figure: TypeAlias = Any  # a number, or an array with one for each member


def least_of(*figures: Figure) -> Figure:
    return reduce(np.minimum, figures) if np.ndarray in map(type, figures) else min(figures)


def most_of(*figures: Figure) -> Figure:
    return reduce(np.maximum, figures) if np.ndarray in map(type, figures) else max(figures)


def where(condition: Figure, then: Figure, otherwise: Figure) -> Figure:
    if isinstance(condition, np.ndarray):
        return np.where(condition, then, otherwise)
    return then if condition else otherwise


def whole(figure: Figure) -> Figure:
    """Without its fraction."""
    return figure.astype(int) if isinstance(figure, np.ndarray) else int(figure)
