"""All that is known of a product by itself. Products that are alike share it, and are measured and classified once."""

import math
import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Floats
from kokoh.building.bars import UPRIGHT
from kokoh.building.drawing import MAIN_KINDS, Kind, Layer, Product
from kokoh.building.figures import Body, Figure, Figures
from kokoh.building.grades import cylinder_mpa, fc_in, steel_in
from kokoh.building.materials import CONCRETE, STEEL, Makeup, Stuff, makeup_of, stuff_of_layer, stuff_of_name
from kokoh.building.model import SlabPanel, WallPanel
from kokoh.building.outlines import is_thin_walled
from kokoh.building.section import Section, Shape
from kokoh.building.solid import unit
from kokoh.building.steel.frame import enveloped
from kokoh.building.steel.grades import Specification
from kokoh.building.steel.names import fills, is_rolled, plates_in
from kokoh.building.steel.properties import steel_of
from kokoh.building.steel.section import Plates
from kokoh.building.words import Word, letters, words_in
from kokoh.project.settings import ElementSettings

_UPRIGHT = {"column": True, "beam": False}
_SERIAL = re.compile(r":\d{6,}$")  # Revit ends each name with one; without it, like names are read once
_MAY_NAME_A_GRADE = re.compile(r"(?i)f\W?c|k-\d|ha-\d|bj")


class Naming(NamedTuple):
    """What a product's name, type and properties say."""

    words: frozenset[Word]
    stuff: Stuff | None
    fc_mpa: float | None
    steel: Specification | None
    plates: Plates | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Evidence:
    kind: Kind
    predefined: str
    naming: Naming
    hosts: frozenset[Kind]  # of the wholes of which it is a part
    layers: tuple[Layer, ...]
    layer_direction: tuple[float, ...] | None
    load_bearing: bool | None
    settings: ElementSettings
    figure: Figure | None
    only_proxies: bool  # its file has no columns, beams, walls or slabs

    def says(self, *words: Word) -> bool:
        return not self.naming.words.isdisjoint(words)

    def says_only(self, *words: Word) -> bool:
        """A stair beam is a beam, and a foundation wall a wall."""
        return self.says(*words) and not self.says(Word.COLUMN, Word.BEAM, Word.BRACE, Word.WALL)

    @cached_property
    def makeup(self) -> Makeup:
        return makeup_of(self.layers, wall=self.kind is Kind.WALL)

    @cached_property
    def stuff(self) -> Stuff | None:
        """As the model gives it: by the material of the core, and failing that by the name."""
        core = stuff_of_layer(self.makeup.core) if self.makeup.core else None
        named = self.naming.stuff
        if core is None or (named and named.can_bear and not core.can_bear and len(self.layers) == 1):
            return named
        return core

    @property
    def size(self) -> Floats:
        return self.figure.size if self.figure else np.zeros(3)

    @property
    def gauge_m(self) -> float:
        return self.figure.solid.gauge_m if self.figure else 0.0

    @property
    def section(self) -> Section | None:
        return self.named_section or self._drawn_section

    @property
    def _drawn_section(self) -> Section | None:
        return self.figure.bars.bars[0].section if self.figure and self.figure.bars.bars else None

    @cached_property
    def named_section(self) -> Section | None:
        """The steel section in its name, where the solid is only that section's envelope."""
        plates = self.naming.plates
        if plates is None or self.settings.material not in (None, "steel"):
            return None
        if (drawn := self._drawn_section) is None or drawn.shape not in (Shape.RECTANGLE, Shape.CIRCLE):
            return None
        encased = self.stuff is not None and self.stuff.can_bear and self.stuff is not STEEL
        if encased or not fills(plates, (drawn.width_m * 1e3, drawn.depth_m * 1e3)):
            return None
        return enveloped(steel_of(plates, is_rolled(plates)), drawn)

    @property
    def sides_m(self) -> tuple[float, float]:
        """Of the section, the shorter first."""
        section = self.section
        return (min(section.width_m, section.depth_m), max(section.width_m, section.depth_m)) if section else (0, 0)

    @property
    def thin_walled(self) -> bool:
        return self.section is not None and is_thin_walled(self.section)

    @cached_property
    def length_m(self) -> float:
        return sum(math.dist(bar.start, bar.end) for bar in self.figure.bars.bars) if self.figure else 0.0

    @cached_property
    def direction(self) -> Floats:
        """Of the longest bar."""
        runs = [bar.end - bar.start for bar in self.figure.bars.bars] if self.figure else []
        return unit(max(runs, key=lambda run: run @ run)) if runs else np.zeros(3)

    @property
    def upright(self) -> bool:
        return abs(self.direction[2]) > UPRIGHT

    @property
    def slope_degrees(self) -> float:
        return math.degrees(math.asin(min(1.0, abs(self.direction[2]))))

    @cached_property
    def is_bar(self) -> bool:
        """Whether bars account for the solid."""
        if not self.figure or not self.section:
            return False
        volume = sum(math.dist(bar.start, bar.end) * bar.section.area_m2 for bar in self.figure.bars.bars)
        return 0.6 < volume / self.figure.solid.volume_m3 < 1.5

    @cached_property
    def wall_thickness_m(self) -> float:
        """Nil where it is no wall."""
        return _mean_thickness_m(self.figure.walls) if self.figure else 0.0

    @cached_property
    def slab_thickness_m(self) -> float:
        return _mean_thickness_m(self.figure.slabs) if self.figure else 0.0

    @property
    def core_share(self) -> float:
        """Of the thickness."""
        core, whole = self.makeup.core, self.makeup.thickness_m
        return (core.thickness_m or 0) / whole if core and whole else 1.0

    @cached_property
    def plan_area_m2(self) -> float:
        return sum(panel.outline.area for panel in self.figure.slabs) if self.figure else 0.0

    @cached_property
    def plan_breadth_m(self) -> float:
        """Of a strip, its width; of a square, half its side."""
        perimeter = sum(panel.outline.length for panel in self.figure.slabs) if self.figure else 0.0
        return 2 * self.plan_area_m2 / perimeter if perimeter else 0.0

    @property
    def pitched(self) -> bool:
        return self.figure is not None and any(np.hypot(*panel.top[1:]) > 0.1 for panel in self.figure.slabs)


def _mean_thickness_m(panels: Sequence[WallPanel | SlabPanel]) -> float:
    area = sum(panel.outline.area for panel in panels)
    return sum(panel.outline.area * panel.thickness_m for panel in panels) / area if area else 0.0


def gather(
    products: Sequence[Product], bodies: Mapping[int, Body], rotation: Floats, figures: Figures
) -> list[Evidence]:
    """For each product. `rotation` turns the world's directions on to the building's axes."""
    known: dict[Hashable, Evidence] = {}
    classed = {p.source for p in products if p.kind in MAIN_KINDS}
    gathered = []
    for k, product in enumerate(products):
        naming = _naming(f"{_SERIAL.sub(':0', product.name)} {product.type_name}", product.grade, product.strength)
        wholes, direction = _wholes(products, product), product.layer_direction
        hint = None if product.axis is None else product.axis @ rotation
        facts = {
            "kind": product.kind,
            "predefined": product.predefined,
            "naming": naming,
            "hosts": frozenset([whole.kind for whole in wholes]),
            "layers": product.layers or next((whole.layers for whole in wholes if whole.layers), ()),
            "layer_direction": None if direction is None else tuple((direction @ rotation).round(3)),
            "load_bearing": product.load_bearing,
            "figure": figures.of(bodies[k], _upright(product, naming), hint) if k in bodies else None,
            "only_proxies": product.source not in classed,
        }
        key = (id(product.settings), *facts.values())
        if (evidence := known.get(key)) is None:
            evidence = known[key] = Evidence(settings=product.settings, **facts)  # type: ignore[arg-type]
        gathered.append(evidence)
    return gathered


def _wholes(products: Sequence[Product], product: Product) -> list[Product]:
    wholes = []
    while product.parent is not None:
        product = products[product.parent]
        wholes.append(product)
    return wholes


def _upright(product: Product, naming: Naming) -> bool | None:
    upright = _UPRIGHT.get(product.settings.role or product.kind)
    if upright is None and len(named := naming.words & {Word.COLUMN, Word.BEAM}) == 1:
        return Word.COLUMN in named
    return upright


@lru_cache(maxsize=32768)
def _naming(name: str, grade: str, strength: float | None) -> Naming:
    words = letters(name)
    stuff = stuff_of_name(words)
    fc, steel = cylinder_mpa(strength), None
    if grade:
        fc, steel = fc or fc_in(grade, of_concrete=True), steel_in(grade, of_steel=True)
    plates = plates_in(name)
    if plates or stuff in (CONCRETE, STEEL) or _MAY_NAME_A_GRADE.search(name):
        fc = fc or fc_in(name, of_concrete=stuff is CONCRETE)
        # A mark such as A36 or S275 is a grade only beside a word for steel.
        steel = steel or (steel_in(name, of_steel=True) if plates or stuff is STEEL or "bj" in words else None)
    stuff = stuff or stuff_of_name(letters(grade)) or (CONCRETE if fc else STEEL if steel else None)
    return Naming(words_in(words), stuff, fc, steel, plates)
