"""The outline that a section's plates make, in mm on its own axes, with its bounding box starting at the origin."""

import numpy as np
import shapely
from shapely import Polygon

from kokoh.arrays import Floats
from kokoh.building.steel.section import Kind, Plates

TIE_MM = 0.4  # a hair of steel that makes one outline of two pieces that stand apart
_ARC = np.linspace(0, np.pi / 2, 17)
_QUARTER_CIRCLE_FACETS = 128


def outline_of(plates: Plates) -> Polygon:
    outline = _outline(plates)
    return shapely.transform(outline, lambda points: points - outline.bounds[:2])


def _outline(p: Plates) -> Polygon:
    match p.kind:
        case Kind.I:
            upper = _half_tee(p.d_mm / 2, p.bf_mm, p.tw_mm, p.tf_mm, p.r_mm, p.taper)
            lower = _half_tee(p.d_mm / 2, p.bf2_mm, p.tw_mm, p.tf2_mm, p.r_mm, p.taper)
            return _symmetric(np.vstack([lower[::-1] * (1, -1), upper]))
        case Kind.KING_CROSS:
            upper = _half_tee(p.d_mm / 2, p.bf_mm, p.tw_mm, p.tf_mm, p.r_mm)
            side = _half_tee(p.d2_mm / 2, p.bf2_mm, p.tw2_mm, p.tf2_mm, p.r_mm)[::-1, ::-1]
            quarter = np.vstack([side, [(p.tw_mm / 2, p.tw2_mm / 2)], upper])
            return _symmetric(np.vstack([quarter[::-1] * (1, -1), quarter]))
        case Kind.TEE:
            upper = _half_tee(p.d_mm, p.bf_mm, p.tw_mm, p.tf_mm, p.r_mm, p.taper)
            return _symmetric(np.vstack([[(p.tw_mm / 2, 0)], upper]))
        case Kind.CHANNEL:
            return _lipped_channel(p) if p.lip_mm else _channel(p)
        case Kind.ANGLE:
            return Polygon(_hanging_angle(p) * (1, -1))
        case Kind.DOUBLE_ANGLE:
            right = _hanging_angle(p) + np.array([p.gap_mm / 2, 0])
            tie = shapely.box(-p.gap_mm / 2, p.d_mm - TIE_MM, p.gap_mm / 2, p.d_mm)
            return shapely.union_all([Polygon(right), Polygon(right * (-1, 1)), *([tie] if p.gap_mm else [])])
        case Kind.BOX:
            return _tube(p)
        case Kind.PIPE:
            return _disc(p.d_mm).difference(_disc(p.d_mm - 2 * p.tw_mm))
        case Kind.ROD:
            return _disc(p.d_mm)
    return shapely.box(0, 0, p.bf_mm, p.d_mm)


def _fillet(x: float, y: float, r_mm: float, taper: float = 0.0) -> Floats:
    """From a web's face at x up to the underside of a flange, which would meet it at y."""
    if not r_mm:
        return np.array([(x, y)])
    turns = _ARC * (1 - np.arctan(taper) / _ARC[-1])
    start = y - r_mm * np.tan(turns[-1] / 2)
    return np.column_stack([x + r_mm * (1 - np.cos(turns)), start + r_mm * np.sin(turns)])


def _half_tee(top: float, bf_mm: float, tw_mm: float, tf_mm: float, r_mm: float, taper: float = 0.0) -> Floats:
    """Up the right of a web on x = 0 and round the tip of its flange."""
    under, rise = top - tf_mm, taper * (bf_mm - tw_mm) / 4
    return np.vstack([_fillet(tw_mm / 2, under - rise, r_mm, taper), [(bf_mm / 2, under + rise), (bf_mm / 2, top)]])


def _symmetric(right: Floats) -> Polygon:
    return Polygon(np.vstack([right, right[::-1] * (-1, 1)]))


def _hanging_angle(p: Plates) -> Floats:
    under = p.d_mm - p.tf_mm
    flange = [(p.bf_mm, under), (p.bf_mm, p.d_mm), (0, p.d_mm)]
    return np.vstack([[(0, 0), (p.tw_mm, 0)], _fillet(p.tw_mm, under, p.r_mm), flange])


def _channel(p: Plates) -> Polygon:
    flange = _half_tee(p.d_mm / 2, 2 * p.bf_mm, 2 * p.tw_mm, p.tf_mm, p.r_mm, p.taper)
    upper = np.vstack([flange, [(0, p.d_mm / 2)]])
    return Polygon(np.vstack([upper, upper[::-1] * (1, -1)]))


def _lipped_channel(p: Plates) -> Polygon:
    return _tube(p).difference(shapely.box(p.bf_mm / 2, p.lip_mm, 2 * p.bf_mm, p.d_mm - p.lip_mm))


def _tube(p: Plates) -> Polygon:
    outer = _rounded_box(0, 0, p.bf_mm, p.d_mm, p.r_mm)
    inner_r_mm = max(p.r_mm - min(p.tw_mm, p.tf_mm), 0)
    return outer.difference(_rounded_box(p.tw_mm, p.tf_mm, p.bf_mm - p.tw_mm, p.d_mm - p.tf_mm, inner_r_mm))


def _rounded_box(x0: float, y0: float, x1: float, y1: float, r_mm: float) -> Polygon:
    core = shapely.box(x0 + r_mm, y0 + r_mm, x1 - r_mm, y1 - r_mm)
    return core.buffer(r_mm, quad_segs=len(_ARC) - 1) if r_mm else core


def _disc(diameter_mm: float) -> Polygon:
    return shapely.Point(0, 0).buffer(diameter_mm / 2, quad_segs=_QUARTER_CIRCLE_FACETS)
