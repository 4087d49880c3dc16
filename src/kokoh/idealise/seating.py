"""The level at which each beam is analysed, and its section once the slab cast with it is counted."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import shapely

from kokoh.arrays import Floats, Ints
from kokoh.building.model import Bar, Substance
from kokoh.building.section import Section, Shape, rectangle
from kokoh.fem.model import NONE
from kokoh.grouping import once_each
from kokoh.idealise.parts import BarPart, Lie, SlabPart, bar_ends, bar_parts
from kokoh.idealise.plates import Plate, slab_contacts
from kokoh.idealise.tolerances import BEARING, STACK, STEP, TOUCH


@dataclass(eq=False, slots=True)
class Seated:
    """A part at its level. Only level parts have a `z`."""

    part: BarPart
    z: float | None = None
    plate: int = NONE  # the floor it belongs to
    touches: frozenset[int] = frozenset()  # the plates that bear on it
    slab_thickness: float = 0.0  # of concrete slab cast with it


def seat_beams(bars: Sequence[BarPart], contacts: Ints, plates: Sequence[Plate]) -> list[Seated]:
    seated = [Seated(part) for part in bars]
    is_level = np.array([part.lie for part in bars]) == Lie.LEVEL
    _seat_under_slabs(seated, _slabs_along(bars, np.flatnonzero(is_level).tolist(), plates), plates)
    _follow_neighbours(seated, contacts[is_level[contacts].all(axis=1)])
    _group_the_rest(seated, plates)
    return seated


def _seat_under_slabs(
    seated: Sequence[Seated], along: dict[tuple[int, int], list[SlabPart]], plates: Sequence[Plate]
) -> None:
    covers = _covers([seated[index].part for index, _ in along], [plates[number] for _, number in along])
    by_beam: dict[int, dict[int, float]] = defaultdict(dict)
    for (index, number), share in zip(along, covers.tolist(), strict=True):
        by_beam[index][number] = share
    recast: dict[int, Bar] = {}
    rectangles = cache(rectangle)
    for index, cover in by_beam.items():
        beam = seated[index]
        beam.plate = number = _main_plate(cover, plates)
        beam.z, beam.touches = plates[number].z, frozenset(cover)
        cast = [slab for slab in along[index, number] if _cast_together(beam.part, slab)]
        if cast and not plates[number].on_ground and plates[number].planks is None:
            beam.slab_thickness = min([slab.panel.thickness_m for slab in cast])
            if bar := _with_slab(beam.part, cast[0], rectangles, reach_top=cover[number] >= 0.8):
                recast[index] = bar
    whole = bar_parts([(seated[i].part.index, seated[i].part.element, bar) for i, bar in recast.items()])
    for index, part in zip(recast, whole, strict=True):
        seated[index].part = part


def _slabs_along(
    bars: Sequence[BarPart], beams: Sequence[int], plates: Sequence[Plate]
) -> dict[tuple[int, int], list[SlabPart]]:
    """By beam and plate: the thinnest of the lowest slabs first."""
    slabs = [(number, slab) for number, plate in enumerate(plates) for slab in sorted(plate.slabs, key=_lowness)]
    found = defaultdict(list)
    for beam, index in slab_contacts([bars[i] for i in beams], [slab for _, slab in slabs], BEARING).tolist():
        number, slab = slabs[index]
        found[beams[beam], number].append(slab)
    return found


def _lowness(slab: SlabPart) -> tuple[float, float]:
    return round(slab.heights[1], 3), slab.panel.thickness_m


def _covers(beams: Sequence[BarPart], plates: Sequence[Plate]) -> Floats:
    """The share of each beam's length that lies in its plate, in tenths."""

    def covered(outlines: np.ndarray, ends: Floats, reach: Floats) -> Floats:
        points = ends[:, :1] + np.arange(1, 20, 2)[:, None] * (np.diff(ends, axis=1) / 20)
        inside = shapely.intersects_xy(outlines[:, None], points[..., 0], points[..., 1])
        beam = np.nonzero(~inside)[0]
        inside[~inside] = shapely.dwithin(outlines[beam], shapely.points(points[~inside]), reach[beam])
        return inside.mean(axis=1)

    outlines = np.fromiter((plate.outline for plate in plates), object)
    reach = np.array([beam.half_width for beam in beams]) + TOUCH
    return once_each(covered, outlines, bar_ends([beam.bar for beam in beams])[:, :, :2], reach)


def _main_plate(cover: dict[int, float], plates: Sequence[Plate]) -> int:
    return max(cover, key=lambda number: (not plates[number].on_ground, cover[number], plates[number].z))


def _cast_together(part: BarPart, slab: SlabPart) -> bool:
    touches = part.heights[1] >= slab.heights[0] - TOUCH and part.heights[0] <= slab.heights[1] + TOUCH
    return touches and part.element.material.substance is Substance.CONCRETE


def _with_slab(
    part: BarPart, slab: SlabPart, rectangles: Callable[[float, float], Section], *, reach_top: bool
) -> Bar | None:
    """The rectangle that a beam and its slab make, however they share the concrete; None to leave it as drawn."""
    bar, (bottom, top), (soffit, surface) = part.bar, part.heights, slab.heights
    if bar.up[2] < 0.999:
        return None
    if reach_top:
        bottom, top = soffit if bottom >= surface - TOUCH else bottom, max(top, surface)
    is_rectangle = bar.section.shape is Shape.RECTANGLE
    if is_rectangle and abs(top - bottom - bar.section.depth_m) < 1e-9:
        return None
    axis_z = float(bar.start[2] + bar.end[2]) / 2
    web = _web(bar.section, soffit - axis_z)
    if web is None:
        return None
    section = rectangles(round(web[1] - web[0], 3), round(top - bottom, 3))
    if is_rectangle and section.label == bar.section.label:
        return None
    shift = part.box.axes[1] * (web[0] + web[1]) / 2 + np.array([0, 0, (top + bottom) / 2 - axis_z])
    return Bar(bar.start + shift, bar.end + shift, bar.up, section)


def _web(section: Section, soffit: float) -> tuple[float, float] | None:
    """The sides of the section under the slab, if it is a plain rectangle there."""
    y0, z0, y1, _ = section.outline.bounds
    if section.shape is Shape.RECTANGLE:
        return y0, y1
    below = section.outline.intersection(shapely.box(y0 - 1, z0 - 1, y1 + 1, soffit - 0.005))
    if below.is_empty or below.area < 0.98 * below.envelope.area:
        return None
    return below.bounds[0], below.bounds[2]


def _follow_neighbours(seated: list[Seated], pairs: Ints) -> None:
    """A beam in an opening, or a girder under joists, takes the floor of the beams that it touches."""
    neighbours = defaultdict(list)
    for a, b in pairs.tolist():
        neighbours[a].append(b)
        neighbours[b].append(a)
    waiting = [i for i, beam in enumerate(seated) if beam.z is not None and i in neighbours]
    for index in waiting:
        known = seated[index]
        for other in neighbours[index]:
            beam = seated[other]
            if beam.z is None and known.z is not None and -STEP <= known.z - beam.part.heights[1] <= STACK:
                beam.z, beam.plate = known.z, known.plate
                waiting.append(other)


def _group_the_rest(seated: list[Seated], plates: Sequence[Plate]) -> None:
    """Beams with no slab take a level in use within a step of their top, the commonest tops being settled first."""
    rest = {i: round(s.part.heights[1], 3) for i, s in enumerate(seated) if s.z is None and s.part.lie is Lie.LEVEL}
    lengths: dict[float, float] = defaultdict(float)
    for index, top in rest.items():
        lengths[top] += seated[index].part.length
    levels = [plate.z for plate in plates if plate.is_level]
    chosen = {}
    for top in sorted(lengths, key=lambda top: (-round(lengths[top], 1), top)):
        nearest = min(levels, key=lambda level: abs(level - top), default=np.inf)
        chosen[top] = nearest if abs(nearest - top) <= STEP else top
        levels.append(chosen[top])
    for index, top in rest.items():
        seated[index].z = chosen[top]
