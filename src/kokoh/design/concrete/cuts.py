"""The sections of beams and columns with their bars and ties, for drawings."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely import Polygon

from kokoh.arrays import Floats
from kokoh.design.concrete.cage import Cage
from kokoh.design.concrete.profile import Profile
from kokoh.design.concrete.web import Web
from kokoh.design.outcome import Cut
from kokoh.project.notation import Bars, Ties

_Bar = tuple[float, float, float]  # y, z and diameter


def beam_cut(place: str, profile: Profile, web: Web, bars: tuple[Bars, Bars], side: Bars | None, legs: int) -> Cut:
    """`bars` are those of the top and of the bottom."""
    middle_y, middle_z = profile.web_centre_mm
    top, bottom = (list(_face_bars(profile, web, own, up)) for own, up in zip(bars, (1, -1), strict=True))
    points = top + bottom
    if side and not (bars[0].placed or bars[1].placed):
        y, z = (size / 2 - web.inset_mm - side.diameter_mm / 2 for size in (web.width_mm, web.depth_mm))
        heights = _spaced(z, side.number // 2 + 2)[1:-1]
        points += [(middle_y + way * y, middle_z + height, side.diameter_mm) for height in heights for way in (-1, 1)]

    y, z = (size / 2 - web.tube.inset_mm for size in (web.width_mm, web.depth_mm))
    lines = [[(-y, -z), (y, -z), (y, z), (-y, z), (-y, -z)]]
    outer = max(([bar for bar in face if abs(bar[1] - face[0][1]) < bar[2]] for face in (top, bottom)), key=len)
    for across in _legs([bar[0] - middle_y for bar in outer], legs, y):
        lines.append([(across, -z), (across, z)])
    hoops = tuple(np.array([(middle_y + y, middle_z + z) for y, z in line]) for line in lines)
    return Cut(place, profile.outline, np.array(points).reshape(-1, 3), hoops)


def _face_bars(profile: Profile, web: Web, bars: Bars, up: int) -> Iterator[_Bar]:
    """`up` is 1 for the top and -1 for the bottom."""
    middle_y, middle_z = profile.web_centre_mm
    if bars.placed:
        edge = profile.outline.bounds[2 + up]
        yield from ((bar.across_mm, edge - up * bar.up_mm, bar.diameter_mm) for bar in bars.placed)
    elif bars.drawn_number:
        for offset, number, size in web.layers(bars):
            z = middle_z + up * (web.depth_mm / 2 - offset)
            yield from ((middle_y + y, z, size) for y in _spaced(web.width_mm / 2 - web.inset_mm - size / 2, number))


def column_cut(cage: Cage, ties: Ties) -> Cut:
    """With the ties of its ends."""
    outline, bars = cage.profile.outline, np.column_stack([cage.points_mm, cage.sizes_mm])
    hoop = outline.buffer(-cage.grades.cover_mm - ties.diameter_mm / 2, join_style="mitre")
    if not isinstance(hoop, Polygon) or hoop.is_empty:
        return Cut("", outline, bars)
    lines = [shapely.get_coordinates(hoop.exterior), *_crossties(hoop, cage.points_mm, ties)]
    return Cut("", outline, bars, tuple(lines))


def _crossties(hoop: Polygon, points_mm: Floats, ties: Ties) -> Floats:
    """(n, 2, 2) each from one side of the hoop to the other."""
    reach, lines = hoop.length, []
    for axis, legs in enumerate(ties.legs):
        places = sorted(set(points_mm[:, axis].round().tolist()))
        for place in _legs(places, legs, max(map(abs, places))):
            lines.append([(-reach, place), (reach, place)] if axis else [(place, -reach), (place, reach)])
    parts = shapely.get_parts(shapely.intersection(shapely.linestrings(np.reshape(lines, (-1, 2, 2))), hoop))
    parts = parts[shapely.length(parts) > 0]
    return shapely.get_coordinates(shapely.get_point(parts[:, None], [0, -1]).ravel()).reshape(-1, 2, 2)


def _legs(bars_mm: list[float], legs: int, reach_mm: float) -> list[float]:
    """Where the inner legs stand: on bars, as evenly as those allow, or evenly if there are too few of them."""
    if len(bars_mm) < legs:
        return _spaced(reach_mm, legs)[1:-1]
    bars_mm, last = sorted(bars_mm), len(bars_mm) - 1
    return [bars_mm[round(last * leg / (legs - 1))] for leg in range(1, legs - 1)]


def _spaced(reach_mm: float, number: int) -> list[float]:
    """Evenly, from so far on one side of zero to so far on the other."""
    return [reach_mm * (2 * index / max(number - 1, 1) - 1) for index in range(number)]
