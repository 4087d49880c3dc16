"""The properties of a steel section, from its plates."""

import math
from dataclasses import fields, replace
from functools import lru_cache

import numpy as np
import shapely
from shapely import Polygon

from kokoh.building.outlines import second_moments
from kokoh.building.steel.outline import outline_of
from kokoh.building.steel.section import Kind, Plates, SteelSection
from kokoh.building.warping import torsion_and_warping

_SYMMETRIC_ABOUT_X = (Kind.CHANNEL, Kind.BOX, Kind.FLAT, Kind.KING_CROSS)
_SYMMETRIC_ABOUT_Y = (Kind.I, Kind.TEE, Kind.BOX, Kind.FLAT, Kind.KING_CROSS)


@lru_cache(maxsize=4096)
def steel_of(plates: Plates, rolled: bool = True, drawn: Polygon | None = None) -> SteelSection:
    """`drawn`, an outline in mm on the section's own axes, gives the properties in place of the plates' own."""
    outline = centred(drawn or outline_of(plates))
    ix, iy, ixy = second_moments(outline)
    ixy = ixy if plates.kind in (Kind.ANGLE, Kind.OTHER) and abs(ixy) > 1e-6 * (ix + iy) else 0.0
    left, bottom, right, top = outline.bounds
    alpha = math.atan2(-2 * ixy, ix - iy) / 2 if ixy or iy > 1.0001 * ix else 0.0
    mean, swing = (ix + iy) / 2, math.hypot((ix - iy) / 2, ixy)
    principal = np.array([[math.cos(alpha), -math.sin(alpha)], [math.sin(alpha), math.cos(alpha)]])
    reach_w, reach_z = np.abs(shapely.get_coordinates(outline) @ principal).max(axis=0)
    j, cw, xo, yo = _torsion(plates, outline, as_drawn=drawn is not None)
    return SteelSection(
        **{field.name: getattr(plates, field.name) for field in fields(Plates)},
        name=name_of(plates, rolled),
        rolled=rolled,
        area_mm2=outline.area,
        ix_mm4=ix,
        iy_mm4=iy,
        ixy_mm4=ixy,
        top_mm=top,
        bottom_mm=-bottom,
        right_mm=right,
        left_mm=-left,
        zx_mm3=_plastic_modulus(outline),
        zy_mm3=_plastic_modulus(shapely.transform(outline, lambda points: points[:, ::-1])),
        j_mm4=j,
        cw_mm6=cw,
        xo_mm=0.0 if plates.kind in _SYMMETRIC_ABOUT_Y else round(xo, 3),
        yo_mm=0.0 if plates.kind in _SYMMETRIC_ABOUT_X else round(yo, 3),
        alpha_rad=alpha,
        iw_mm4=mean + swing,
        iz_mm4=mean - swing,
        sw_mm3=float((mean + swing) / reach_z),
        sz_mm3=float((mean - swing) / reach_w),
    )


def centred(outline: Polygon) -> Polygon:
    return shapely.transform(outline, lambda points: points - shapely.get_coordinates(outline.centroid))


def name_of(p: Plates, rolled: bool) -> str:
    """As Indonesian drawings write it."""
    usual = (p.d_mm, p.bf_mm, p.tw_mm, p.tf_mm)
    walls = usual[:3] if p.tw_mm == p.tf_mm else usual
    match p.kind:
        case Kind.I if not p.equal_flanges:
            return f"I {_sizes(*usual)}/{_sizes(p.bf2_mm, p.tf2_mm)}"
        case Kind.I:
            return f"{'I' if not rolled else 'H' if p.d_mm == p.bf_mm else 'WF'} {_sizes(*usual)}"
        case Kind.KING_CROSS:
            other = (p.d2_mm, p.bf2_mm, p.tw2_mm, p.tf2_mm)
            return f"KC {_sizes(*usual)}" + ("" if other == usual else f"/{_sizes(*other)}")
        case Kind.CHANNEL:
            return f"CNP {_sizes(p.d_mm, p.bf_mm, p.lip_mm, p.tw_mm)}" if p.lip_mm else f"UNP {_sizes(*usual)}"
    prefix, sizes = {
        Kind.ANGLE: ("L", walls),
        Kind.DOUBLE_ANGLE: ("2L", walls),
        Kind.TEE: ("T", usual),
        Kind.BOX: ("BOX", walls),
        Kind.PIPE: ("PIPE", (p.d_mm, p.tw_mm)),
        Kind.ROD: ("ROD", usual[:1]),
        Kind.FLAT: ("PL", usual[:2]),
        Kind.OTHER: ("other", usual[:2]),
    }[p.kind]
    return f"{prefix} {_sizes(*sizes)}"


def _sizes(*sizes_mm: float) -> str:
    return "x".join(f"{round(size, 1 if size > 10 else 2):g}" for size in sizes_mm)


def _plastic_modulus(outline: Polygon) -> float:
    """Of an outline about its centroid, on the level line that halves its area."""
    left, low, right, high = outline.bounds
    top, level = high, 0.0
    for _ in range(24):
        above = outline.intersection(shapely.box(left, level, right, top))
        if abs(2 * above.area - outline.area) < 1e-5 * outline.area:
            break
        low, high = (level, high) if 2 * above.area > outline.area else (low, level)
        level = (low + high) / 2
    return float(2 * above.area * above.centroid.y)


def _torsion(p: Plates, outline: Polygon, *, as_drawn: bool) -> tuple[float, float, float, float]:
    """J, Cw and the shear centre: by the handbooks' formulas where they are close, else by finite elements."""
    match p.kind:
        case Kind.PIPE | Kind.ROD:
            return 2 * second_moments(outline)[0], 0.0, 0.0, 0.0
        case Kind.DOUBLE_ANGLE:  # each angle twists by itself
            single = steel_of(replace(p, kind=Kind.ANGLE, gap_mm=0.0))
            return 2 * single.j_mm4, 2 * single.cw_mm6, 0.0, outline.bounds[3] - p.tf_mm / 2
        case Kind.I if not (as_drawn or p.taper):
            j, cw, below_top = _of_i(p.d_mm, p.tw_mm, p.r_mm, (p.bf_mm, p.tf_mm), (p.bf2_mm, p.tf2_mm))
            return j, cw, 0.0, outline.bounds[3] - below_top
        case Kind.KING_CROSS if not as_drawn:
            first = _of_i(p.d_mm, p.tw_mm, p.r_mm, (p.bf_mm, p.tf_mm), (p.bf_mm, p.tf_mm))
            second = _of_i(p.d2_mm, p.tw2_mm, p.r_mm, (p.bf2_mm, p.tf2_mm), (p.bf2_mm, p.tf2_mm))
            return first[0] + second[0], first[1] + second[1], 0.0, 0.0
    j, cw, xo, yo = torsion_and_warping(shapely.transform(outline, lambda points: points / 1e3))
    return j * 1e12, cw * 1e18, xo * 1e3, yo * 1e3


def _of_i(
    d_mm: float, tw_mm: float, r_mm: float, top: tuple[float, float], bottom: tuple[float, float]
) -> tuple[float, float, float]:
    """J, Cw, and how far the shear centre lies below the top, for flanges given as width and thickness."""
    j = (d_mm - top[1] - bottom[1]) * tw_mm**3 / 3
    j += sum(bf * tf**3 / 3 - 0.21 * tf**4 + _junction(tw_mm, tf, r_mm) for bf, tf in (top, bottom))
    upper, lower = (tf * bf**3 / 12 for bf, tf in (top, bottom))
    ho = d_mm - (top[1] + bottom[1]) / 2
    return j, ho**2 * upper * lower / (upper + lower), top[1] / 2 + ho * lower / (upper + lower)


def _junction(tw_mm: float, tf_mm: float, r_mm: float) -> float:
    """What the meeting of web and flange adds to J (El Darwish and Johnston, 1965)."""
    web, root = tw_mm / tf_mm, r_mm / tf_mm
    share = -0.042 + 0.2204 * web + 0.1355 * root - 0.0865 * web * root - 0.0725 * web**2
    inscribed_mm = ((tf_mm + r_mm) ** 2 + tw_mm * (r_mm + tw_mm / 4)) / (2 * r_mm + tf_mm)
    return max(share, 0.0) * inscribed_mm**4
