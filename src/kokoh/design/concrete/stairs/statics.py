"""The moments, shears and deflections of a stair's strip. Each span is simple, but for what holds its ends."""

import numpy as np

from kokoh.arrays import Bools, Floats
from kokoh.structure import Gravity, StairEnd, StairStrip

# Hogging at a support over the free moment of the span: wl2/24 on a beam, and wl2/10 into a floor (Table 6.5.2).
_END_SHARES = {StairEnd.GROUND: 0.0, StairEnd.MEMBER: 1 / 3, StairEnd.EDGE: 0.8, StairEnd.FLOOR: 0.8}
# The part of that which eases the sag. It gives about the ratios between the spans of Table 7.3.1.1.
_RELIED_ON = 0.7
_LONGEST_STUB_M = 0.5  # an end that passes its support by no more is no cantilever


def overhangs(strip: StairStrip) -> tuple[Bools, Bools]:
    """The slices of the cantilever before the first support, and of that after the last."""
    edges, (first, last) = strip.edges_m, strip.supports_m[[0, -1]]
    middles = (edges[1:] + edges[:-1]) / 2
    return (
        (middles < first) & (first - edges[0] > _LONGEST_STUB_M),
        (middles > last) & (edges[-1] - last > _LONGEST_STUB_M),
    )


def live_patterns(strip: StairStrip) -> list[Floats]:
    """Loads (slices, cases): with live load everywhere, then only on the spans, then only on the cantilevers."""
    hanging = np.logical_or(*overhangs(strip))
    dead = np.arange(len(Gravity)) == Gravity.DEAD
    parts = (~hanging, hanging) if hanging.any() else ()
    return [strip.kn, *(strip.kn * (dead | loaded[:, None]) for loaded in parts)]


def free_moments(strip: StairStrip, kn: Floats) -> Floats:
    """At the edges of the slices, positive in sagging, under a load on each slice."""
    edges = strip.edges_m[:, None]
    middles = (strip.edges_m[1:] + strip.edges_m[:-1]) / 2
    return (edges - strip.supports_m).clip(0) @ (strip.levers @ kn) - (edges - middles).clip(0) @ kn


def end_moments(strip: StairStrip, free: Floats, *, least: bool) -> Floats:
    """The hogging that the supports add along the strip. The most is for its bars, and the least for its sag."""
    edges, supports = strip.edges_m, strip.supports_m
    spans = np.array([free[within_span(strip, span)].max(initial=0) for span in range(len(supports) - 1)])
    shares = [
        0.0 if hanging.any() or (least and kind is StairEnd.EDGE) else _END_SHARES[kind]
        for hanging, kind in zip(overhangs(strip), (strip.rests_on[0], strip.rests_on[-1]), strict=True)
    ]
    inner = (
        _END_SHARES[StairEnd.FLOOR] * np.minimum(spans[1:], spans[:-1]) if least else np.maximum(spans[1:], spans[:-1])
    )
    moments = np.interp(edges, supports, [shares[0] * spans[0], *inner, shares[1] * spans[-1]])
    return moments * (_RELIED_ON if least else 1)


def within_span(strip: StairStrip, span: int) -> Bools:
    """Of the edges."""
    start, end = strip.supports_m[span : span + 2]
    return abs(strip.edges_m - (start + end) / 2) <= (end - start) / 2 + 1e-5


def shears(strip: StairStrip, kn: Floats, moments: Floats) -> Floats:
    """The largest size of the vertical shear in each slice."""
    lengths = np.diff(strip.edges_m)
    return np.where(lengths > 1e-3, abs(np.diff(moments)) / lengths + kn / 2, 0.0)


def drops(strip: StairStrip, curvatures: Floats, span: int) -> Floats:
    """In m at the edges, below the line through one span's supports, for the curvature of each slice in 1/m."""
    cosines = np.array([piece.cosine for piece in strip.pieces])[strip.piece_of]
    lengths = np.diff(strip.edges_m)
    turns = curvatures * lengths / cosines
    rises = np.append(0, np.cumsum((np.cumsum(turns) - turns / 2) * lengths))
    ends = strip.supports_m[span : span + 2]
    first, second = np.interp(ends, strip.edges_m, rises)
    return first + (second - first) * (strip.edges_m - ends[0]) / (ends[1] - ends[0]) - rises
