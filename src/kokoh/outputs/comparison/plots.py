"""The variants over one another: lines for what changes with period or height, and bars for totals."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter

import numpy as np

from kokoh.outputs.comparison.outcome import AXES, Outcome
from kokoh.outputs.comparison.remarks import gathered
from kokoh.outputs.comparison.rows import failure_kinds, figures
from kokoh.outputs.language.speech import Speech
from kokoh.outputs.report.charts import TONES, Chart, Point, Series

_MOST_KINDS = 6
_LEAST_PERCENT = 0.5
_WIDE = {"width": 520, "height": 300}


def look(number: int) -> str:
    """The classes of a variant: the colours come round again with another dash."""
    return f"tone-{number % TONES} round-{number // TONES}"


@dataclass(frozen=True)
class _Line(Series):
    style: str = ""

    @property
    def classes(self) -> str:
        return f"series {self.style} {self.stroke}"


@dataclass(frozen=True)
class Bars:
    title: str
    groups: Sequence[tuple[str, Sequence[float | None]]]  # a name, and a value for each variant
    decimals: int = 0

    @cached_property
    def longest(self) -> float:
        return max((value or 0.0 for _, values in self.groups for value in values), default=0.0)


def spectra(outcomes: Sequence[Outcome], say: Speech) -> Chart:
    series = _lines(outcomes, lambda each: each.seismic.spectrum if each.seismic else (), say)
    zoned = set()
    for number, seismic in enumerate(each.seismic for each in outcomes):
        if seismic and seismic.spectrum:
            zoned.add(seismic.sds is None)
            periods, ordinates = zip(*seismic.spectrum, strict=True)
            for axis, side in zip(AXES, (seismic.x, seismic.y), strict=True):
                point = side.computed_period_s, float(np.interp(side.computed_period_s, periods, ordinates))
                series.append(_Line("", [point], stroke="dots", style=f"{look(number)} along-{axis}"))
    y_label = ", ".join("C" if each else "Sa (g)" for each in sorted(zoned))
    return Chart(title=say("Response spectrum"), x_label=say("Period T (s)"), y_label=y_label, series=series, **_WIDE)


def storey_charts(outcomes: Sequence[Outcome], say: Speech) -> Iterator[Chart]:
    share = say("Share of storey shear (%)")
    for title, x_label, field, scale in (
        (say("Storey shear"), say("Shear (kN)"), "shear_kn", 1),
        (say("Storey drift"), say("Drift over storey height (%)"), "checked_drift_ratio", 100),
        (say("Wall share"), share, "wall_share", 100),
        (say("Brace share"), share, "brace_share", 100),
    ):
        for axis in AXES:
            series = _lines(outcomes, _steps(f"{axis}.{field}", scale), say)
            if field == "checked_drift_ratio":
                series += _limits(outcomes, axis, say)
            if x_label != share or any(abs(x) > _LEAST_PERCENT for each in series for x, _ in each.points):
                y_label = say("Height above the base (m)")
                yield Chart(title=f"{title} {axis}", x_label=x_label, y_label=y_label, series=series, **_WIDE)


def earthquake_bars(outcomes: Sequence[Outcome], say: Speech) -> list[Bars]:
    return [
        Bars(title, [(axis, figures(outcomes, f"seismic.{axis}.{field}")) for axis in AXES], decimals)
        for title, field, decimals in (
            (f"{say('Period of the main mode')} (s)", "computed_period_s", 3),
            (f"{say('Design base shear')} (kN)", "design_base_shear_kn", 0),
        )
    ]


def failure_bars(outcomes: Sequence[Outcome], say: Speech) -> Bars:
    def cases(outcome: Outcome, id_: str) -> int | None:
        return sum(each.cases for each in outcome.failures if each.id == id_) if outcome.seismic else None

    kinds = list(failure_kinds(outcomes).items())[:_MOST_KINDS]
    groups = [(say.told(title), [cases(each, id_) for each in outcomes]) for id_, title in kinds]
    return Bars(say("The commonest failures"), groups)


def quantity_bars(outcomes: Sequence[Outcome], say: Speech) -> Iterator[Bars]:
    roles = dict.fromkeys(role for each in outcomes for role in each.quantities_by_role)
    for title, field, scale in (
        (f"{say('Concrete')} (m³)", "concrete_m3", 1.0),
        (f"{say('Reinforcement')} (t)", "bars_kg", 1e-3),
        (f"{say('Structural steel')} (t)", "structural_steel_kg", 1e-3),
    ):
        groups = [(say("Total"), figures(outcomes, f"quantities.{field}", scale))]
        for role in roles:
            parts = [getattr(each.quantities_by_role.get(role), field, 0.0) for each in outcomes]
            values = [scale * part if each.seismic else None for part, each in zip(parts, outcomes, strict=True)]
            groups += [(say.told(role), values)] if any(values) else []
        if groups[1:]:
            yield Bars(title, groups, 1)


def _steps(path: str, scale: float) -> Callable[[Outcome], Sequence[Point]]:
    """A figure of each storey, held over its height."""

    def points(outcome: Outcome) -> Sequence[Point]:
        feet = [0.0, *(storey.above_base_m for storey in outcome.storeys)]
        return [
            (scale * attrgetter(path)(storey), z_m)
            for foot, storey in zip(feet, outcome.storeys, strict=False)
            for z_m in (foot, storey.above_base_m)
        ]

    return points


def _lines(outcomes: Sequence[Outcome], points: Callable[[Outcome], Sequence[Point]], say: Speech) -> list[Series]:
    """Lines that would hide one another are drawn once, under all their labels."""
    lines = gathered(outcomes, lambda each: filter(None, [points(each)]), lambda line: np.round(line, 4).tobytes())
    return [
        _Line(each.whose(say), each.item, style="shared" if each.everywhere else look(min(each.labels) - 1))
        for each in lines
    ]


def _limits(outcomes: Sequence[Outcome], axis: str, say: Speech) -> list[Series]:
    lines, name = _lines(outcomes, _steps(f"{axis}.drift_limit", 100), say), say("Allowed drift")
    if len(lines) == 1:
        return [_Line(name, lines[0].points, stroke="limit", style="allowed")]
    return [_Line(f"{name}: {each.label}", each.points, stroke="limit", style=each.classes) for each in lines]
