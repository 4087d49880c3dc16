"""The sizes that an office would draw in place of the architect's, each with its price."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from itertools import product

import numpy as np

from kokoh.arrays import Bools, Floats
from kokoh.building.model import Role
from kokoh.building.steel.section import Kind, SteelSection
from kokoh.sizing import stock
from kokoh.sizing.size import Form, Size, circle, pad, plate, rectangle, steel

STEP_MM = 50
_SLAB_STEP_MM = 10
_PAD_STEP_MM = 100
_LEAST_BEAM_DEPTH_MM = 250
# Prices are in cubic metres of concrete. A size that an office would rather not draw counts for more than its bulk.
STEEL_PRICE = 50.0
_WELDED = 1.5
_OTHER_KIND = 1.15
_AWKWARD = 1.05
_OUT_OF_SQUARE = 0.08  # for a column twice as deep as it is wide
_ROOM_TAKEN = 0.2  # for a steel column or brace twice as deep as the architect's
_STRIP = 2.5  # a footing so much longer than it is wide only widens
_NOMINAL = 0.985  # a WF 396 is as deep as a WF 400
_KINDS_FOR = {
    Role.COLUMN: (Kind.I, Kind.KING_CROSS),
    Role.BEAM: (Kind.I,),
    Role.BRACE: (Kind.I,),
}


class Cover(Enum):
    """How a size must stand to another."""

    ALIKE = auto()  # no smaller in any way
    TURNED = auto()  # the same, with width and depth changed over
    DEPTH = auto()


@dataclass(frozen=True)
class Limits:
    locked: bool = False
    width_mm: float = math.inf
    depth_mm: float = math.inf  # or the thickness of a slab, a wall or a footing
    slab_mm: float = 0.0  # over a beam that is drawn only up to its underside
    shallower: bool = False  # a beam that is, or may become, too deep for its span
    on_piles: bool = False


class Range:
    """The architect's size first, then the others from the cheapest. They are listed only when they are needed."""

    def __init__(self, drawn: Size, role: Role, limits: Limits) -> None:
        self.drawn, self.role, self.limits = drawn, role, limits
        self._covering: dict[tuple[Size, Cover], Bools] = {}

    def __getitem__(self, number: int) -> Size:
        return self.sizes[number] if number else self.drawn

    @cached_property
    def _priced(self) -> list[tuple[Size, float]]:
        drawn, unit = self.drawn, STEEL_PRICE if self.drawn.steel else 1.0
        others = () if self.limits.locked else _OTHERS[drawn.form](drawn, self.role, self.limits)
        # Any departure from the architect's size costs something, even where it saves material.
        priced = {
            size: unit * (abs(size.bulk * factor - drawn.bulk) + 0.01 * drawn.bulk)
            for size, factor in others
            if size.text != drawn.text
        }
        return [(drawn, 0.0), *sorted(priced.items(), key=lambda each: (round(each[1], 9), -each[0].depth_mm))]

    @cached_property
    def sizes(self) -> tuple[Size, ...]:
        return tuple(size for size, _ in self._priced)

    @cached_property
    def prices(self) -> Floats:
        """Over the architect's size."""
        return np.array([price for _, price in self._priced])

    @cached_property
    def logs(self) -> Floats:
        """(sizes, traits)"""
        return np.array([size.logs for size in self.sizes])

    @cached_property
    def sides_mm(self) -> Floats:
        """(3, sizes) width, depth and thickness."""
        return np.array([(size.width_mm, size.depth_mm, size.thickness_mm) for size in self.sizes]).T

    def succeeding(self, number: int) -> Bools:
        """The sizes that are no step back from this one. A steel beam or brace may change its shape."""
        later = np.arange(len(self.sizes)) >= number
        free = not number or self.limits.shallower or (self.drawn.steel and self.role is not Role.COLUMN)
        return later if free else later & self.covering(self[number])

    def covering(self, size: Size, how: Cover = Cover.ALIKE) -> Bools:
        if (size, how) not in self._covering:
            width, depth = (size.depth_mm, size.width_mm) if how is Cover.TURNED else (size.width_mm, size.depth_mm)
            least = (0, depth, 0) if how is Cover.DEPTH else (width, depth, size.thickness_mm)
            share = _NOMINAL if size.steel else 1
            covers = np.logical_and.reduce(self.sides_mm >= share * np.array(least)[:, None])
            if how is not Cover.DEPTH and bool(size.steel) == bool(self.drawn.steel):
                covers &= np.array([each.bulk for each in self.sizes]) >= size.bulk - 1e-9
            self._covering[size, how] = covers
        return self._covering[size, how]


Priced = Iterator[tuple[Size, float]]


def _steps(drawn_mm: float, most_mm: float, step_mm: int = STEP_MM) -> list[float]:
    """A side that may not reach the next step stays as it is."""
    first = step_mm * math.ceil((drawn_mm - 0.5) / step_mm)
    return [*range(first, int(most_mm) + 1, step_mm)] or [drawn_mm]


def _rectangles(drawn: Size, role: Role, limits: Limits) -> Priced:
    widths = _steps(drawn.width_mm, min(limits.width_mm, drawn.width_mm + 900))
    least = min(drawn.depth_mm, _LEAST_BEAM_DEPTH_MM) if limits.shallower else drawn.depth_mm
    depths = _steps(least, max(drawn.depth_mm, min(limits.depth_mm, drawn.depth_mm + 900)))
    own = drawn.depth_mm / drawn.width_mm
    for width, depth in product(widths, depths):
        aspect, size = depth / width, rectangle(width, depth, limits.slab_mm)
        if depth < drawn.depth_mm:  # width that makes up for lost depth is a departure too
            yield size, (rectangle(width, 2 * drawn.depth_mm - depth, limits.slab_mm).bulk) / size.bulk
        elif role is Role.BEAM and min(own, 0.5) <= aspect <= max(own, 3.0):
            yield size, 1.0 if min(own, 1.3) <= aspect <= max(own, 2.5) else _AWKWARD
        elif role is not Role.BEAM and min(own, 0.5) <= aspect <= max(own, 2.0):
            yield size, 1 + _OUT_OF_SQUARE * min(abs(math.log2(aspect)), abs(math.log2(aspect / own)))


def _circles(drawn: Size, _: Role, limits: Limits) -> Priced:
    most = min(limits.width_mm, limits.depth_mm, drawn.depth_mm + 900)
    return ((circle(diameter), 1.0) for diameter in _steps(drawn.depth_mm, most))


def _plates(drawn: Size, role: Role, limits: Limits) -> Priced:
    most, step = min(limits.depth_mm, drawn.thickness_mm + 400), STEP_MM if role is Role.WALL else _SLAB_STEP_MM
    return ((plate(thickness), 1.0) for thickness in _steps(drawn.thickness_mm, most, step))


def _pads(drawn: Size, _: Role, limits: Limits) -> Priced:
    """A pad grows by as much each way."""
    sides = drawn.width_mm, drawn.depth_mm
    plans = [sides]
    for more in range(0, 0 if limits.on_piles else int(2 * min(sides)) + 1000, _PAD_STEP_MM):
        width, length = (
            side if side > _STRIP * min(sides) else _PAD_STEP_MM * math.ceil((side + more) / _PAD_STEP_MM)
            for side in sides
        )
        plans += [(width, length)] if min(width, length) <= limits.width_mm else []
    thicknesses = _steps(drawn.thickness_mm, min(limits.depth_mm, drawn.thickness_mm + 900, 0.7 * max(sides)))
    return ((pad(*plan, thickness), 1.0) for plan, thickness in product(plans, thicknesses))


def _steel_sections(drawn: Size, role: Role, limits: Limits) -> Priced:
    """Never lighter than the architect's, nor shallower; and a column is never narrower."""
    own = drawn.steel
    assert own is not None
    most_width, most_depth = max(limits.width_mm, drawn.width_mm), max(limits.depth_mm, drawn.depth_mm)
    for section, factor in _stock(own, role):
        size = steel(section, turned=own.turned and section.kind is own.kind)
        least_width = drawn.width_mm * _NOMINAL if role is Role.COLUMN else 0
        wide = least_width <= size.width_mm <= most_width
        if wide and drawn.depth_mm * _NOMINAL <= size.depth_mm <= most_depth and size.bulk >= drawn.bulk:
            girth = 0 if role is Role.BEAM else _ROOM_TAKEN * math.log2(size.depth_mm / drawn.depth_mm)
            yield size, factor * (1 + girth) * (1.0 if section.kind is own.kind else _OTHER_KIND)


def _stock(own: SteelSection, role: Role) -> Iterator[tuple[SteelSection, float]]:
    """Rods and flats stay what they are, since they are taken to go slack; and a king cross is needed both ways."""
    alone = own.kind in (Kind.ROD, Kind.FLAT, Kind.KING_CROSS) or (own.turned and role is Role.COLUMN)
    kinds = [own.kind] if alone and own.kind is not Kind.OTHER else [own.kind, *_KINDS_FOR[role]]
    for kind in dict.fromkeys(kinds):
        yield from ((section, 1.0) for section in stock.listed(kind))
        yield from ((section, _WELDED) for section in stock.welded(kind, own.d_mm * _NOMINAL, 2.5 * own.d_mm))


_OTHERS = {
    Form.RECTANGLE: _rectangles,
    Form.ROUND: _circles,
    Form.STEEL: _steel_sections,
    Form.PLATE: _plates,
    Form.PAD: _pads,
}
