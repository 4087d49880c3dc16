"""A concrete section measured for design."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from kokoh.building.section import Section, Shape

_CHAMFERED = 0.7  # of the web's width is left at a chamfered edge


@dataclass(frozen=True, eq=False, kw_only=True)
class Profile:
    """Pairs hold the value for a force or sway along y, then along z."""

    label: str
    outline: Polygon  # in mm
    round: bool
    area_mm2: float
    depths_mm: tuple[float, float]
    webs_mm: tuple[float, float]  # the width of the rectangle within it that is strongest in that direction
    web_depths_mm: tuple[float, float]
    web_centre_mm: tuple[float, float]  # y and z of the middle of that rectangle, for a force along z
    inertias_mm4: tuple[float, float]
    through_centroid_mm: tuple[float, float]  # the shortest dimension through the centroid, and the one square to it
    flange_mm: tuple[float, float]  # thickness and summed overhangs of a flange drawn at the top

    @property
    def least_side_mm(self) -> float:
        return min(self.webs_mm)


def measure(section: Section) -> Profile:
    outline = shapely.transform(section.outline, lambda points: np.round(points * 1e3, 1) + 0.0).simplify(0.05)
    left, bottom, right, top = outline.bounds
    depths = (round(right - left, 1), round(top - bottom, 1))
    across_y, across_z = _chords(shapely.transform(outline, lambda points: points[:, ::-1])), _chords(outline)
    (web_y, share_y, _), (web_z, share_z, first) = _web(across_y), _web(across_z)
    webs = web_y, web_z
    flanged = next((slices for slices, chord in enumerate(across_z[::-1]) if chord <= web_z + 1), 0)
    is_round = section.shape is Shape.CIRCLE
    return Profile(
        label=section.label,
        outline=outline,
        round=is_round,
        area_mm2=float(section.area_m2) * 1e6,
        depths_mm=depths,
        webs_mm=depths if is_round else webs,
        web_depths_mm=depths if is_round else (depths[0] * share_y, depths[1] * share_z),
        web_centre_mm=(0.0, 0.0) if is_round else _web_centre(outline, across_z, first, share_z),
        inertias_mm4=(float(section.iz_m4) * 1e12, float(section.iy_m4) * 1e12),
        through_centroid_mm=depths if is_round else _through_centroid(outline),
        flange_mm=(flanged * depths[1] / 100, min(across_z[-flanged:]) - webs[1]) if flanged else (0.0, 0.0),
    )


def _web(chords: list[float]) -> tuple[float, float, int]:
    """The rectangle with the largest b h^2, chamfers aside: its width, its share of the depth and its first slice."""
    widths = np.array(chords)
    for edge in (widths[:10], widths[-10:]):
        edge[:] = np.minimum(edge / _CHAMFERED, widths.max())
    count = len(widths)
    least = np.minimum.accumulate(np.where(np.tri(count, k=-1, dtype=bool), np.inf, widths), axis=1)
    slices = np.arange(count) - np.arange(count)[:, None] + 1
    best = (np.triu(least) * slices**2).argmax()
    return float(least.flat[best]), float(slices.flat[best] / count), int(best // count)


def _web_centre(outline: Polygon, chords: list[float], first: int, share: float) -> tuple[float, float]:
    left, bottom, right, top = outline.bounds
    narrowest = min(range(first, first + round(share * len(chords))), key=chords.__getitem__)
    height = bottom + (top - bottom) * (narrowest + 0.5) / len(chords)
    chord = shapely.intersection(shapely.linestrings([(left - 1, height), (right + 1, height)]), outline)
    return chord.centroid.x, bottom + (top - bottom) * (first / len(chords) + share / 2)


def _chords(outline: Polygon) -> list[float]:
    """The width of concrete in each of a hundred slices, from the bottom."""
    _, bottom, _, top = outline.bounds
    rings = [np.asarray(ring.coords) for ring in shapely.get_rings(shapely.orient_polygons(outline))]
    (y0, z0), (y1, z1) = (np.concatenate([ring[part] for ring in rings]).T for part in (slice(-1), slice(1, None)))
    # A slice that lies along an edge has the greater of the widths beside it.
    heights = bottom + (top - bottom) * (np.arange(100)[:, None] + 0.5) / 100 + np.array([[[-1e-9]], [[1e-9]]])
    crossings = y0 + (y1 - y0) * (heights - z0) / np.where(z0 == z1, 1.0, z1 - z0)
    rising = (z1 > heights).astype(int) - (z0 > heights)
    return list(np.round((rising * crossings).sum(axis=-1).max(axis=0), 1).tolist())


def _through_centroid(outline: Polygon) -> tuple[float, float]:
    """The concrete that the section's own two axes cross."""
    reach = outline.length
    crossed = shapely.intersection(shapely.linestrings([[(-reach, 0), (reach, 0)], [(0, -reach), (0, reach)]]), outline)
    thin, thick = sorted(np.round(shapely.length(crossed), 1).tolist())
    return thin, thick
