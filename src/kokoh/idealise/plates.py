"""Floor plates: the slabs that act as one, the level at which they lie, and whether they rest on the soil."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely
from shapely import Geometry

from kokoh.arrays import Floats, Ints
from kokoh.building.model import Building, Substance
from kokoh.grouping import once_each, remembering
from kokoh.idealise.boxes import near_pairs
from kokoh.idealise.parts import Lie, Part, Parts, SlabPart, footprints, part_extents
from kokoh.idealise.soil import Soil
from kokoh.idealise.tolerances import BEARING, STEP, TOUCH

_WIDEST_BEAM_M = 0.8
_WIDEST_PLANK_M = 2.5


@dataclass(frozen=True, eq=False)
class Plate:
    """Level slabs that touch, or one sloping slab."""

    slabs: tuple[SlabPart, ...]
    z: float
    outline: Geometry  # with the tops of the beams, columns and walls that stand flush in it
    on_ground: bool
    planks: Floats | None  # the direction in which they span, if it is made of them

    @property
    def is_level(self) -> bool:
        return self.slabs[0].is_level

    @property
    def elements(self) -> tuple[int, ...]:
        return tuple(sorted({slab.index for slab in self.slabs}))


def slab_contacts(parts: Sequence[Part], slabs: Sequence[SlabPart], gap: float) -> Ints:
    """(n, 2) pairs of a part and a level slab that touch in plan, and within the gap in height."""
    pairs = near_pairs(part_extents(parts), part_extents(slabs), gap)
    pairs = pairs[np.array([slab.is_level for slab in slabs], bool)[pairs[:, 1]]]
    outlines = footprints(slabs)
    shapely.prepare(outlines)
    return pairs[
        once_each(partial(shapely.dwithin, distance=TOUCH), outlines[pairs[:, 1]], footprints(parts)[pairs[:, 0]])
    ]


def find_plates(parts: Parts, building: Building) -> list[Plate]:
    """Lowest first."""
    slabs = parts.slabs
    others: list[Part] = [*(bar for bar in parts.bars if bar.lie is not Lie.SLOPING), *parts.walls]
    contacts = slab_contacts(others, slabs, BEARING)
    beside: list[list[Part]] = [[] for _ in slabs]
    for other, slab in contacts.tolist():
        beside[slab].append(others[other])
    soil = Soil(building, slabs)
    plates = []
    outline_of = remembering(_outline)
    for group in _joined(slabs, contacts):
        ranked = sorted(group, key=lambda i: slabs[i].precedence)
        on_soil = soil.under([slabs[i] for i in ranked], _main_level([slabs[i] for i in ranked]))
        for on_ground in set(on_soil):
            own = [i for i, flag in zip(ranked, on_soil, strict=True) if flag == on_ground]
            chosen = tuple(slabs[i] for i in own)
            level = _main_level(chosen)
            flush = _flush(level, dict.fromkeys(part for i in own for part in beside[i]))
            outline = outline_of(footprints(chosen), footprints(flush))
            plates.append(Plate(chosen, level, outline, bool(on_ground), _plank_direction(chosen)))
    return sorted(plates, key=lambda plate: (round(plate.z, 3), -plate.outline.area))


def _joined(slabs: Sequence[SlabPart], contacts: Ints) -> list[list[int]]:
    """Slabs join where they touch, or touch one beam or wall, unless the plate would then climb more than a step."""
    tops = [slab.heights[1] for slab in slabs]
    pairs = [(a, b) for a, b in slab_contacts(slabs, slabs, TOUCH).tolist() if a != b and slabs[a].is_level]
    part, slab = contacts[np.lexsort((np.array(tops)[contacts[:, 1]], contacts[:, 0]))].T
    shared = np.flatnonzero(part[:-1] == part[1:])
    pairs += zip(slab[shared].tolist(), slab[shared + 1].tolist(), strict=True)
    plate_of, joined = list(range(len(slabs))), {i: [i] for i in range(len(slabs))}
    spread = [(top, top) for top in tops]  # of each plate
    for a, b in sorted(set(pairs), key=lambda pair: (abs(tops[pair[0]] - tops[pair[1]]), pair)):
        smaller, larger = sorted((plate_of[a], plate_of[b]), key=lambda plate: len(joined[plate]))
        levels = (*spread[smaller], *spread[larger])
        if smaller != larger and max(levels) - min(levels) <= STEP + 1e-6:
            for number in joined[smaller]:
                plate_of[number] = larger
            joined[larger] += joined.pop(smaller)
            spread[larger] = min(levels), max(levels)
    return sorted(map(sorted, joined.values()))


def _main_level(slabs: Sequence[SlabPart]) -> float:
    areas: dict[float, float] = {}
    for slab in slabs:
        top = round(slab.heights[1], 4)
        areas[top] = areas.get(top, 0) + slab.footprint.area
    # Of two slabs over the same floor, the lower is the structure and the upper its topping.
    largest = max(areas.values())
    return min(top for top, area in areas.items() if area > 0.9 * largest)


def _flush(level: float, beside: Iterable[Part]) -> list[Part]:
    """The concrete that comes up to the top of the floor."""
    reaching = (part for part in beside if part.heights[0] < level - TOUCH < part.heights[1])
    flush = (part for part in reaching if part.element.material.substance is Substance.CONCRETE)
    return sorted(flush, key=lambda part: part.index)


def _outline(slabs: np.ndarray, flush: np.ndarray) -> Geometry:
    """The same floor, whether its slab runs over the beams or is drawn as panels between them."""
    drawn = shapely.union_all(slabs)
    shapely.prepare(drawn)
    flush = flush[~shapely.contains(drawn, flush)]
    if len(flush):
        near = shapely.union_all(flush).intersection(drawn.buffer(_WIDEST_BEAM_M, join_style="mitre"))
        drawn = drawn.union(near)
    closed = drawn.buffer(TOUCH, join_style="mitre").buffer(-TOUCH, join_style="mitre").simplify(1e-4)
    shapely.prepare(closed)
    return closed


def _plank_direction(slabs: Sequence[SlabPart]) -> Floats | None:
    """The span of a floor that is mostly long, narrow slabs laid side by side, as precast planks are."""
    if len(slabs) < 3:
        return None
    plans = footprints(slabs)
    corners = shapely.get_coordinates(shapely.oriented_envelope(plans)).reshape(len(slabs), 5, 2)
    sides = np.diff(corners[:, :3], axis=1)
    lengths = np.linalg.norm(sides, axis=2)
    spans = sides[np.arange(len(slabs)), lengths.argmax(axis=1)] / lengths.max(axis=1, keepdims=True)
    narrow = (lengths.min(axis=1) <= _WIDEST_PLANK_M) & (lengths.max(axis=1) >= 2.5 * lengths.min(axis=1))
    narrow &= abs(spans @ spans[np.argmax(narrow)]) > 0.99
    first, second = shapely.STRtree(plans[narrow]).query(plans[narrow], "dwithin", TOUCH)
    planks = plans[narrow][np.unique(first[first != second])]
    return (
        spans[np.argmax(narrow)]
        if len(planks) >= 3 and shapely.area(planks).sum() > 0.7 * shapely.area(plans).sum()
        else None
    )
