"""The charts of the earthquake: the spectrum, and the shears, drifts and shares of the storeys."""

from collections.abc import Callable, Iterator

import numpy as np

from kokoh.outputs.headlines import checked_drift
from kokoh.outputs.language.speech import Speech
from kokoh.outputs.report.charts import Chart, Point, Series, Stroke
from kokoh.response import Response, StoreyDirection

_AXES = ("x", "y")
_STROKES: dict[str, Stroke] = {"x": "solid", "y": "dashed"}  # so that both are seen where they coincide
_LEAST_SHARE = 0.005


def spectrum_chart(response: Response, say: Speech) -> Chart | None:
    if not len(response.spectrum):
        return None
    periods, ordinates = response.spectrum.T
    zoned = response.seismic.sds is None
    series = [Series(say("Design spectrum"), response.spectrum.tolist(), tone=2)]
    for tone, axis in enumerate(_AXES):
        side = getattr(response.seismic, axis)
        period, label = side.period_s, say("Period used in {axis}", axis=axis)
        if response.seismic.procedure == "spectrum":
            period, label = side.computed_period_s, say("Main mode in {axis}", axis=axis)
        if 0 < period <= periods[-1]:
            point = (period, float(np.interp(period, periods, ordinates)))
            series.append(Series(label, [point], tone, "dots"))
    return Chart(
        title=say("Response spectrum"),
        x_label=say("Period T (s)"),
        y_label="C" if zoned else "Sa (g)",
        series=series,
        width=520,
        height=290,
    )


def storey_charts(response: Response, base_z_m: float, say: Speech) -> list[Chart]:
    def both(value: Callable[[StoreyDirection], float]) -> list[Series]:
        return [Series(a, steps(response, base_z_m, a, value), tone, _STROKES[a]) for tone, a in enumerate(_AXES)]

    def chart(title: str, x_label: str, series: list[Series]) -> Chart:
        return Chart(title=title, x_label=x_label, y_label=say("Elevation (m)"), series=series)

    x, y = (each.points for each in both(lambda side: 100 * side.drift_limit))
    limits = [Series(say("Allowed drift"), x, 2, "limit")]
    if x != y:
        limits = [Series(f"{say('Allowed drift')} {_AXES[n]}", each, n, "limit") for n, each in enumerate((x, y))]
    drifts = both(lambda side: 100 * checked_drift(side))
    return [
        chart(say("Storey shear"), say("Shear (kN)"), both(lambda side: side.shear_kn)),
        chart(say("Storey drift"), say("Drift over storey height (%)"), [*drifts, *limits]),
        chart(say("What carries the shear"), say("Share of storey shear (%)"), list(_shares(response, base_z_m, say))),
    ]


def largest_drift(response: Response, axis: str) -> float:
    return max((checked_drift(getattr(storey, axis)) for storey in response.storeys), default=0.0)


def steps(response: Response, base_z_m: float, axis: str, value: Callable[[StoreyDirection], float]) -> list[Point]:
    """A figure of each storey, held over its height."""
    feet = [base_z_m, *(storey.elevation_m for storey in response.storeys)]
    return [
        (value(getattr(storey, axis)), z_m)
        for foot, storey in zip(feet, response.storeys, strict=False)
        for z_m in (foot, storey.elevation_m)
    ]


def _shares(response: Response, base_z_m: float, say: Speech) -> Iterator[Series]:
    parts = {"frame_shear_kn": say("Frames"), "wall_shear_kn": say("Walls"), "brace_shear_kn": say("Braces")}
    for tone, (part, name) in enumerate(parts.items(), start=2):
        for axis in _AXES:
            points = steps(response, base_z_m, axis, _percentage(part))
            if any(abs(share) > 100 * _LEAST_SHARE for share, _ in points):
                yield Series(f"{name} {axis}", points, tone, _STROKES[axis])


def _percentage(part: str) -> Callable[[StoreyDirection], float]:
    return lambda side: 100 * getattr(side, part) / side.shear_kn if side.shear_kn else 0.0
