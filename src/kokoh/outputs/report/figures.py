"""Numbers as a page shows them. Thousands are set apart by a space, since a comma is Indonesia's decimal mark."""

import math

from kokoh.checks import LARGEST_RATIO
from kokoh.outputs import wording

_NOTHING = "–"


def fixed(value: float | None, decimals: int = 0) -> str:
    if value is None or not math.isfinite(value):
        return _NOTHING
    return f"{value:z,.{decimals}f}".replace(",", "\u00a0").replace("-", "−")


def figure(value: float | str | bool | None) -> str:
    """To four figures, or to the unit when there are more. A setting that is no number reads as in a project file."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value).lower()
    if value is None or not math.isfinite(value) or abs(value) >= 999.95:
        return fixed(value)
    return f"{round(value, 7):z.4g}".replace("-", "−")


def ratio(value: float | None) -> str:
    return _NOTHING if value is None else "∞" if value >= LARGEST_RATIO else wording.ratio(value)
