"""Carries given brace forces through the beams and down the columns, by statics alone.

A beam spans simply between its columns, but for the moment of a link at a column. The floor feeds the earthquake
into a V's beam equally at its two ends, or wholly at the end away from such a link; into a strut, at its worse end.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from kokoh.arrays import Floats
from kokoh.design.steel.seismic.setting import Setting, Span
from kokoh.structure import Diagonal

IN_PLANE = 0.98
_UP = np.array([0.0, 0.0, 1.0])

# The sagging moment at the start, 0, or the end, 1, of a span: (states,)
EndMoments = Mapping[tuple[Span, int], Floats]


@dataclass(frozen=True, eq=False, kw_only=True)
class Traced:
    beams: Mapping[int, Floats]  # by frame, (states, stations, 6)
    columns: Mapping[int, Floats]  # by frame, (states,) of compression
    propped: frozenset[Span]  # those on which a brace lands between their ends


def sway_sense(setting: Setting, diagonal: Diagonal) -> int:
    """1 if it is stretched as the storey sways towards +x or +y, else -1."""
    foot, head = setting.basis.structure.model.nodes[list(diagonal.ends)]
    return 1 if (head - foot)[diagonal.axis] > 0 else -1


def pulls(setting: Setting, diagonal: Diagonal) -> Iterator[tuple[int, Floats]]:
    """Each of its two joints, with the force that a unit tension applies there."""
    model = setting.basis.structure.model
    way = (model.nodes[diagonal.ends[1]] - model.nodes[diagonal.ends[0]]) / diagonal.length_m
    return zip(model.leaders[list(diagonal.ends)].tolist(), (way, -way), strict=True)


def landings(setting: Setting, joint: int, pull: Floats) -> Iterator[tuple[Span, int, bool]]:
    """The spans that take a brace's pull at a joint: each with the place, and whether the brace props it."""
    layout = setting.basis.layout
    on_column = joint in layout.column_below
    reaching = [(span, place, float(span.way @ pull)) for span, place in setting.spans_at.get(joint, ())]
    inside = [each for each in reaching if 0 < each[1] < len(each[0].frames) and not on_column]
    if inside:
        span, place, _ = max(inside, key=lambda each: abs(each[2]))
        yield span, place, True
        return
    for span, place, along in reaching:
        if along * (-1 if place else 1) > IN_PLANE * np.linalg.norm(pull[:2]):
            yield span, place, False
            return


def trace(setting: Setting, tensions_kn: Mapping[Diagonal, Floats], moments_knm: EndMoments) -> Traced:
    """`tensions_kn` are (states,) for each brace."""
    states = len(next(iter(tensions_kn.values())))
    down: dict[int, Floats] = defaultdict(lambda: np.zeros(states))
    loads: dict[Span, Floats] = {}  # (2, places, states) along it and upwards
    propped = set()
    for diagonal, tension in tensions_kn.items():
        for joint, pull in pulls(setting, diagonal):
            span, place, props = next(landings(setting, joint, pull), (None, 0, False))
            if span:
                load = loads.setdefault(span, np.zeros((2, len(span.joints), states)))
                load[:, place] += np.outer([span.way @ pull, props * pull[2]], tension)
            if span and props:
                propped.add(span)
            else:
                down[joint] = down[joint] - pull[2] * tension
    beams: dict[int, Floats] = {}
    for span, load in loads.items():
        forces, reactions = _along_span(setting, span, load, [moments_knm.get((span, end)) for end in (0, 1)])
        beams |= zip(span.frames, forces, strict=True)
        for joint, reaction in zip((span.joints[0], span.joints[-1]), reactions, strict=True):
            down[joint] = down[joint] + reaction
    return Traced(beams=beams, columns=_down_columns(setting, down), propped=frozenset(propped))


def _along_span(
    setting: Setting, span: Span, load: Floats, moments: list[Floats | None]
) -> tuple[Floats, tuple[Floats, Floats]]:
    """(frames, states, stations, 6), and the upward reactions at its two ends."""
    (along, up), frames, layout = load, list(span.frames), setting.basis.layout
    first, last = (np.zeros(up.shape[1]) if moment is None else moment for moment in moments)
    start = (last - first - (span.length_m - span.places_m) @ up) / span.length_m
    fed_at_start: Floats | float = 1.0 * (np.abs(along[-1]) > np.abs(along[0]))
    if up.any():
        fed_at_start = 0.5 + 0.5 * (moments[1] is not None) - 0.5 * (moments[0] is not None)
    tension = fed_at_start * along.sum(axis=0) - np.cumsum(along, axis=0)[:-1]
    shear = start + np.cumsum(up, axis=0)[:-1]
    runs = np.diff(span.places_m)[:, None]
    at_starts = first + np.cumsum(shear * runs, axis=0) - shear * runs
    stations = setting.basis.response.demands.stations_m[frames] * runs / layout.lengths_m[frames, None]
    sagging = at_starts[:, :, None] + shear[:, :, None] * stations[:, None]
    axes = layout.axes[frames]
    forces = np.zeros((*sagging.shape, 6))
    forces[..., :3] = (tension[..., None] * [1, 0, 0] - shear[..., None] * (axes @ _UP)[:, None])[:, :, None]
    forces[..., 3:] = -sagging[..., None] * (axes @ np.cross(_UP, span.way))[:, None, None]
    return forces, (start, -start - up.sum(axis=0))


def _down_columns(setting: Setting, down: Mapping[int, Floats]) -> dict[int, Floats]:
    layout, heights = setting.basis.layout, setting.basis.structure.model.nodes[:, 2]
    carried, columns = dict(down), {}
    for joint in sorted(layout.column_below, key=lambda joint: -heights[joint]):
        if joint in carried:
            frame = layout.column_below[joint]
            foot = int(layout.joints[frame, 0])
            columns[frame] = carried[joint] / layout.axes[frame, 0, 2]
            carried[foot] = carried.get(foot, 0.0) + carried[joint]
    return columns
