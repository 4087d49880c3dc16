"""Each element's size as it was drawn, its extent, and the limits within which it may change."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from enum import StrEnum

import numpy as np
import shapely

from kokoh.assessment import Assessment, ElementResult
from kokoh.building.footings import find_foundations
from kokoh.building.model import Element, Role, Substance
from kokoh.building.resizing import block_of
from kokoh.building.section import Shape
from kokoh.building.solid import Solid
from kokoh.sizing.ranges import Limits
from kokoh.sizing.size import Form, Size, circle, pad, plate, rectangle, steel
from kokoh.structure import Structure

_GLOBAL_ID = re.compile(r"[0-3][\w$]{21}", re.ASCII)
_SHORTEST_SPAN_DEPTHS = 4  # a deeper beam is a deep beam, and may not be part of a special frame
_NEARLY_TOO_DEEP = 0.7  # larger columns may yet shorten its span
_HEADROOM_MM = 2100
_LEAST_CAP_MM = 400


class Hindrance(StrEnum):
    """Why a failure is left."""

    NO_SIZE = "no size"  # it is not a matter of size
    LOCKED = "locked"
    CAPPED = "capped"
    GIVEN_BARS = "given bars"
    DRAWN_BARS = "drawn bars"
    NO_NAME = "no name"  # an override cannot single it out
    NO_HELP = "no help"  # larger sizes were tried
    UNSETTLED = "unsettled"


def drawn_sizes(assessment: Assessment, structure: Structure) -> dict[int, Size]:
    """Of the elements that take part in the analysis or the design."""
    building, depths_m = assessment.building, dict[int, float]()
    for own, section in zip(structure.origins.elements, structure.origins.sections, strict=True):
        depths_m |= {index: section.depth_m for index in own if building.elements[index].bars}
    waists_m: dict[int, float] = {}
    for piece in (piece for strip in structure.stairs.strips for piece in strip.pieces):
        waists_m[piece.element] = min(piece.waist_m, waists_m.get(piece.element, math.inf))
    sizes = {}
    for index, result in enumerate(assessment.elements):
        element = result.element
        if index in depths_m:
            sizes[index] = _bar_size(element, depths_m[index])
        elif result.checks and element.material.substance is Substance.CONCRETE:
            plates = [panel.thickness_m for panel in element.slabs] + [panel.thickness_m for panel in element.walls]
            if element.role is Role.FOOTING and element.mesh:
                sizes[index] = pad(*(1e3 * block_of(element.mesh).sides_m).round().tolist())
            elif plates or index in waists_m:
                sizes[index] = plate(round(1e3 * max(plates, default=waists_m.get(index, 0))))
    return sizes


def _bar_size(element: Element, analysed_depth_m: float) -> Size:
    section = element.bars[0].section
    if section.steel:
        return steel(section.steel, turned=section.steel.turned)
    width, depth = round(1e3 * section.width_m), round(1e3 * section.depth_m)
    if section.shape is Shape.CIRCLE:
        return circle(depth)
    slab = max(0, round(1e3 * analysed_depth_m) - depth) if element.role is Role.BEAM else 0
    if section.shape is Shape.RECTANGLE:
        return rectangle(width, depth + slab, slab)
    # A rectangle will take its place: round a column, and as heavy as a beam.
    width = round(1e6 * section.area_m2 / depth) if element.role is Role.BEAM else width
    return replace(rectangle(width, depth + slab, slab), text=section.label, bulk=section.area_m2)


def extent_of(element: Element, size: Size) -> float:
    """That by which its bulk gives its volume."""
    if element.bars:
        return sum(float(np.linalg.norm(bar.end - bar.start)) for bar in element.bars)
    if size.form is Form.PLATE and element.role is not Role.STAIR:
        slabs = sum(s.outline.area * math.hypot(1, *s.top[1:]) * s.solid_fraction for s in element.slabs)
        return slabs + sum(wall.outline.area for wall in element.walls)
    assert element.mesh is not None
    solid = Solid(element.mesh)
    return solid.volume_m3 / size.bulk if size.form is Form.PAD else float(solid.areas @ (solid.normals[:, 2] < -0.3))


def hindrances(assessment: Assessment, sizes: dict[int, Size]) -> dict[int, Hindrance]:
    """The elements that must stay as they are."""
    kinds = defaultdict(set)
    for index, result in enumerate(assessment.elements):
        if result.element.role is not Role.IGNORED:
            kinds[result.element.guid].add((result.element.role, sizes.get(index)))
    found = {}
    for index in sizes:
        result = assessment.elements[index]
        element = result.element
        if element.settings.locked:
            found[index] = Hindrance.LOCKED
        elif result.reinforcement.get("Source") == "model":
            found[index] = Hindrance.DRAWN_BARS
        elif len(kinds[element.guid]) > 1 or not _GLOBAL_ID.fullmatch(element.guid):
            found[index] = Hindrance.NO_NAME
    return found


def foundations_of(assessment: Assessment, sizes: dict[int, Size]) -> tuple[set[int], set[int]]:
    """The piles and the blinding, whose sizes are not Kokoh's to choose; and the caps on piles."""
    footings = [index for index, size in sizes.items() if size.form is Form.PAD]
    found = find_foundations(assessment.building, footings)
    fixed = {index for each in found for index in (*(shaft.element for shaft in each.shafts), *each.blinding)}
    return fixed, {body.element for each in found if each.shafts for body in each.bodies}


def limits_of(results: list[ElementResult], size: Size, *, length_m: float, storey_m: float) -> Limits:
    """Of one piece, from the user's caps and from the room that a beam has."""
    settings, element = [result.element.settings for result in results], results[0].element
    limits = Limits(
        width_mm=min(each.max_width_mm or math.inf for each in settings),
        depth_mm=min(each.max_depth_mm or math.inf for each in settings),
    )
    if element.role is not Role.BEAM:
        return limits
    room_mm = max(_LEAST_CAP_MM, min(1e3 * length_m / _SHORTEST_SPAN_DEPTHS, 1e3 * storey_m - _HEADROOM_MM))
    checks = (check for result in results for check in result.checks)
    return replace(
        limits,
        depth_mm=min(limits.depth_mm, 100 * math.floor(min(room_mm, max(1200, 2 * size.depth_mm)) / 100)),
        slab_mm=0 if size.steel else size.depth_mm - round(1e3 * element.bars[0].section.depth_m),
        shallower=any(check.id == "beam.span" and (check.ratio or 0) > _NEARLY_TOO_DEEP for check in checks),
    )


def slab_spans_m(structure: Structure) -> Iterator[tuple[int, float]]:
    """Each slab with the shorter side of each of its panels."""
    for slab in structure.slabs:
        for panel in slab.panels:
            half = shapely.maximum_inscribed_circle(panel.outline, 0.1).length
            yield from ((slab.pieces[piece].element, 2 * half) for piece in panel.pieces[:1])
