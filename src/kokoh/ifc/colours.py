"""Colour the solids of a copy of an IFC file.

Styles go on the innermost items, where they beat a material's colour in every viewer. Geometry that products share is
painted where it is for the first colour, and gets one copy for each other colour: a copy of the item's own line only,
which shares its points and faces.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import ifcopenshell

from kokoh.ifc import step
from kokoh.ifc.source import Source

Entity: TypeAlias = ifcopenshell.entity_instance

# What leads from a product to its solids.
_PARTS = {
    "IfcProductDefinitionShape": "Representations",
    "IfcProductRepresentation": "Representations",
    "IfcShapeRepresentation": "Items",
    "IfcMappedItem": "MappingSource",
    "IfcRepresentationMap": "MappedRepresentation",
}
_NOT_BODIES = ("axis", "box", "footprint", "annotation", "profile", "clearance", "cog", "lighting", "plan")
_NOT_SOLIDS = ("IfcCurve", "IfcPoint", "IfcGeometricCurveSet", "IfcBoundingBox", "IfcTextLiteral")
_DEEPEST_NESTING = 100


@dataclass(frozen=True)
class Paint:
    name: str
    rgb: tuple[int, int, int]
    transparency: float = 0.0


def is_painted(source: Source, paints: Collection[Paint]) -> bool:
    names = {paint.name for paint in paints}
    return any(style.Name in names for style in source.file.by_type("IfcSurfaceStyle"))


def painted(source: Source, data: bytes, paints: Mapping[int, Paint], other: Paint) -> bytes:
    """`data` is the source, or a copy with more entities. `paints` are by entity; all other elements get `other`.

    The parts of an element take its paint. Openings, spaces and the site keep their own looks.
    """
    painter = _Painter(source.file, step.highest_number(data) + 1)
    chosen = [(product, _paint_of(product, paints, other)) for product in source.file.by_type("IfcProduct")]
    for product, paint in sorted(chosen, key=lambda pair: pair[1] is not None):
        painter.paint_product(product, paint)
    return painter.applied(data, source.path.name)


def _paint_of(product: Entity, paints: Mapping[int, Paint], other: Paint) -> Paint | None:
    if product.id() in paints:
        return paints[product.id()]
    if not product.is_a("IfcElement") or product.is_a("IfcFeatureElementSubtraction"):
        return None
    wholes = (whole.id() for relation in product.Decomposes for whole in _entities(relation.RelatingObject))
    part = product.is_a("IfcBuildingElementPart") or product.is_a("IfcBuildingElementProxy")
    return next((paints[whole] for whole in wholes if whole in paints), other) if part else other


def _entities(value: object) -> list[Entity]:
    """A damaged file may hold anything where a reference belongs."""
    several = value if isinstance(value, tuple) else (value,)
    return [each for each in several if isinstance(each, ifcopenshell.entity_instance) and each.id()]


class _Painter:
    def __init__(self, file: ifcopenshell.file, first_number: int) -> None:
        self._file = file
        self._next_number = first_number
        self._numbers: dict[int, dict[Paint | None, int]] = {}  # of each entity in each of its paints
        self._repointed: dict[int, dict[int, int]] = {}  # by the number of an entity or of a copy
        self._copies: dict[int, int] = {}  # the original of each
        self._solids: dict[int, Paint] = {}
        self._mapped: dict[int, Paint] = {}
        self._styles: dict[Paint, int] = {}
        self._added: list[str] = []

    def paint_product(self, product: Entity, paint: Paint | None) -> None:
        self._paint_parts(product.id(), _entities(product.Representation), paint, 0)

    def applied(self, data: bytes, name: str) -> bytes:
        restyled, gone = self._style_solids()
        texts = step.statements(data, {*self._repointed, *self._copies.values()})
        edits = {n: step.repointed(texts[n], new) for n, new in self._repointed.items() if n in texts}
        copies = [
            step.repointed(texts[original], {original: number, **self._repointed.get(number, {})})
            for number, original in self._copies.items()
        ]
        users = {user.id() for number in gone for user in self._file.get_inverse(self._file.by_id(number))}
        data = step.without(step.replaced(data, edits | restyled), gone, users - gone)
        return step.appended(data, [*copies, *self._added], name)

    def _painted(self, entity: Entity, paint: Paint | None, depth: int) -> int:
        """The number of the entity that has this paint: itself, or a copy."""
        numbers = self._numbers.setdefault(entity.id(), {})
        if paint in numbers:
            return numbers[paint]
        number = numbers[paint] = self._new_number() if numbers else entity.id()
        if number != entity.id():
            self._copies[number] = entity.id()
        kind = entity.is_a()
        if kind not in _PARTS:
            if paint and entity.is_a("IfcRepresentationItem") and not any(map(entity.is_a, _NOT_SOLIDS)):
                self._solids[number] = paint
        elif depth < _DEEPEST_NESTING and not (depth == 1 and _is_outline(entity)):
            self._paint_parts(number, _entities(getattr(entity, _PARTS[kind])), paint, depth + 1)
            if paint and kind == "IfcMappedItem":
                self._mapped[number] = paint
        return number

    def _paint_parts(self, number: int, parts: list[Entity], paint: Paint | None, depth: int) -> None:
        numbers = {part.id(): self._painted(part, paint, depth) for part in parts}
        if changed := {old: new for old, new in numbers.items() if old != new}:
            self._repointed[number] = changed

    def _style_solids(self) -> tuple[dict[int, bytes], set[int]]:
        """The styled items to write anew, and the entities to remove since they would show through."""
        bare = dict(self._solids)
        restyled: dict[int, bytes] = {}
        gone = set(self._colour_maps())
        for styled in self._file.by_type("IfcStyledItem"):
            for item in _entities(styled.Item):
                if paint := bare.pop(item.id(), None):
                    restyled[styled.id()] = f"#{styled.id()}={self._styled_item(item.id(), paint)};".encode()
                elif item.id() in self._solids or item.id() in self._mapped or self._is_inner(item):
                    gone.add(styled.id())
        for number, paint in bare.items():
            self._add(self._styled_item(number, paint))
        return restyled, gone

    def _colour_maps(self) -> Iterator[int]:
        for kind in ("IfcIndexedColourMap", "IfcIndexedTextureMap") if self._file.schema != "IFC2X3" else ():
            for colours in self._file.by_type(kind):
                if any(item.id() in self._solids for item in _entities(colours.MappedTo)):
                    yield colours.id()

    def _is_inner(self, item: Entity) -> bool:
        """A face of a solid, or what a solid was cut from."""
        return item.id() not in self._numbers and (
            item.is_a("IfcTopologicalRepresentationItem")
            or any(user.is_a("IfcBooleanResult") for user in self._file.get_inverse(item))
        )

    def _styled_item(self, number: int, paint: Paint) -> str:
        if paint not in self._styles:
            self._styles[paint] = self._style(paint)
        return f"IFCSTYLEDITEM(#{number},(#{self._styles[paint]}),$)"

    def _style(self, paint: Paint) -> int:
        """That of an earlier check, if the file has one."""
        earlier = next((style for style in self._file.by_type("IfcSurfaceStyle") if style.Name == paint.name), None)
        if earlier is None:
            colour = self._add(f"IFCCOLOURRGB($,{','.join(step.real(round(part / 255, 4)) for part in paint.rgb)})")
            finish = f"#{colour},{step.real(paint.transparency)},$,$,$,$,$,$,.NOTDEFINED."
            rendering = self._add(f"IFCSURFACESTYLERENDERING({finish})")
            style = self._add(f"IFCSURFACESTYLE({step.string(paint.name)},.BOTH.,(#{rendering}))")
        else:
            style = earlier.id()
        if self._file.schema != "IFC2X3":
            return style
        users = () if earlier is None else self._file.get_inverse(earlier)
        assignments = [user.id() for user in users if user.is_a("IfcPresentationStyleAssignment")]
        return min(assignments) if assignments else self._add(f"IFCPRESENTATIONSTYLEASSIGNMENT((#{style}))")

    def _add(self, entity: str) -> int:
        number = self._new_number()
        self._added.append(f"#{number}={entity};")
        return number

    def _new_number(self) -> int:
        self._next_number += 1
        return self._next_number - 1


def _is_outline(shape: Entity) -> bool:
    return shape.is_a("IfcRepresentation") and str(shape.RepresentationIdentifier).lower() in _NOT_BODIES
