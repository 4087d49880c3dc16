"""Line charts, laid out for the macro in templates/chart.html. Any number of series may lie over one another."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from kokoh.outputs.report.figures import figure

Point = tuple[float, float]
Stroke = Literal["solid", "dashed", "limit", "dots"]

TONES = 6
_LEFT, _RIGHT, _TOP, _BOTTOM = 52, 16, 10, 40


@dataclass(frozen=True)
class Series:
    label: str
    points: Sequence[Point]
    tone: int = 0
    stroke: Stroke = "solid"

    @property
    def classes(self) -> str:
        return f"series tone-{self.tone % TONES} {self.stroke}"


@dataclass(frozen=True)
class Scale:
    """From round numbers that hold all the values, to places in the picture."""

    values: tuple[float, ...]
    start: float
    stop: float

    def place(self, value: float) -> float:
        share = (value - self.values[0]) / (self.values[-1] - self.values[0])
        return round(self.start + share * (self.stop - self.start), 1)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        return [(self.place(value), figure(value)) for value in self.values]


@dataclass(frozen=True, kw_only=True)
class Chart:
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    width: int = 340
    height: int = 330

    @cached_property
    def x(self) -> Scale:
        values = [0.0, *(x for each in self.series for x, _ in each.points)]
        return Scale(round_ticks(values, self.width // 65), _LEFT, self.width - _RIGHT)

    @cached_property
    def y(self) -> Scale:
        values = [y for each in self.series for _, y in each.points]
        # From zero, unless the values lie far from it, as elevations over the sea do.
        zero = [0.0] if values and min(values) < 0.8 * max(values) else []
        return Scale(round_ticks([*values, *zero], self.height // 40), self.height - _BOTTOM, _TOP)

    def placed(self, series: Series) -> list[Point]:
        return [(self.x.place(x), self.y.place(y)) for x, y in series.points if math.isfinite(x + y)]

    def path(self, series: Series) -> str:
        return " ".join(f"{x:g},{y:g}" for x, y in self.placed(series))


def round_ticks(values: Sequence[float], most: int) -> tuple[float, ...]:
    finite = [value for value in values if math.isfinite(value)] or [0.0]
    low, high = min(finite), max(finite)
    rough = ((high - low) or 1.0) / most
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * each for each in (1, 2, 2.5, 5, 10) if power * each >= rough * (1 - 1e-9))
    first = math.floor(low / step + 1e-3)
    last = max(first + 1, math.ceil(high / step - 1e-3))
    return tuple(step * index for index in range(first, last + 1))
