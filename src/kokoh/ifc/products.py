"""Plain records of one file's products and rooms."""

from collections.abc import Collection, Iterator
from itertools import compress

import numpy as np
from ifcopenshell import entity_instance as Entity
from ifcopenshell import schema_by_name

from kokoh.arrays import Floats
from kokoh.building.drawing import Kind, Product, Room
from kokoh.building.model import Mesh
from kokoh.building.rooms import occupancy_of
from kokoh.building.solid import stacked, unit
from kokoh.ifc.bodies import Bodies
from kokoh.ifc.overrides import Selections
from kokoh.ifc.placements import IDENTITY, MALFORMED, Placements, line_ends, moved, transformed
from kokoh.ifc.relations import Relations, text
from kokoh.ifc.source import Source

_KINDS = {
    "IfcColumn": Kind.COLUMN,
    "IfcBeam": Kind.BEAM,
    "IfcMember": Kind.MEMBER,
    "IfcSlab": Kind.SLAB,
    "IfcWall": Kind.WALL,
    "IfcFooting": Kind.FOOTING,
    "IfcPile": Kind.FOOTING,
    "IfcStairFlight": Kind.FLIGHT,
    "IfcStair": Kind.STAIR,
    "IfcRamp": Kind.STAIR,
    "IfcRampFlight": Kind.STAIR,
    "IfcRoof": Kind.ROOF,
    "IfcCurtainWall": Kind.CURTAIN_WALL,
    "IfcPlate": Kind.PLATE,
    "IfcCovering": Kind.COVERING,
    "IfcRailing": Kind.RAILING,
    "IfcElementAssembly": Kind.ASSEMBLY,
    "IfcBuildingElementPart": Kind.PART,
    "IfcBuildingElementProxy": Kind.PROXY,
}
_LATER_KINDS = {"IfcChimney": Kind.OTHER, "IfcShadingDevice": Kind.OTHER, "IfcDeepFoundation": Kind.FOOTING}
_WEIGHTLESS_COVERINGS = frozenset({"CEILING", "SLEEVING", "WRAPPING", "INSULATION", "SKIRTINGBOARD", "MOLDING"})
_STUB_M = 2.5


def entities_to_read(source: Source, given_a_role: Collection[int]) -> dict[int, tuple[Entity, Kind]]:
    """By entity number, in its order."""
    file = source.file
    known = {declaration.name() for declaration in schema_by_name(file.schema_identifier).entities()}
    found = {
        entity.id(): (entity, kind)
        for ifc_class, kind in (_LATER_KINDS | _KINDS).items()
        if ifc_class in known
        for entity in file.by_type(ifc_class)
    }
    for entity in map(file.by_id, set(given_a_role) - found.keys()):
        if entity.is_a("IfcElement") and not entity.is_a("IfcFeatureElement"):
            found[entity.id()] = entity, Kind.OTHER
    return dict(sorted(found.items()))


def _long(meshes: dict[int, Mesh | None]) -> set[int]:
    """The bodies that are long enough to show which way they run."""
    long: set[int] = set()
    for numbers, vertices in stacked({number: mesh for number, mesh in meshes.items() if mesh}):
        long.update(compress(numbers, np.abs(vertices - vertices[:, :1]).max(axis=(1, 2)) > _STUB_M))
    return long


class ProductReader:
    def __init__(self, source: Source, index: int, placements: Placements, to_world: Floats) -> None:
        self._source, self._index, self._placements, self._to_world = source, index, placements, to_world
        self._relations = Relations(source)
        self._bodies = Bodies(source, placements)
        self._predefined_at: dict[str, int | None] = {}
        self._type_facts: dict[int, tuple[str, str]] = {}
        self._storeys: dict[int, str] = {}

    def products(self, entities: dict[int, tuple[Entity, Kind]], selections: Selections, first: int) -> list[Product]:
        """`first` is the place in the drawing that the first of them will take."""
        forced = selections.given_a_role(self._index)
        meshed = [
            entity for number, (entity, kind) in entities.items() if number in forced or self._weighs(entity, kind)
        ]
        meshes = self._bodies.meshes(meshed, self._openings(entities))
        long = _long(meshes)
        places = {number: first + k for k, number in enumerate(entities)}
        products = []
        for number, (entity, kind) in entities.items():
            wholes = self._wholes(number, places)
            type_name, predefined = self._type_of(entity)
            mesh, properties = meshes.get(number), self._relations.properties(number)
            material = self._relations.material(number)
            strength, bearing = properties.get("strength"), properties.get("load_bearing")
            line = self._line(entity) if kind is Kind.BEAM and number not in long else None
            product = Product(
                guid=text(entity.get_argument(0)),
                ifc_class=entity.is_a(),
                kind=kind,
                name=text(entity.get_argument(2)),
                source=self._index,
                entity=number,
                mesh=mesh and self._placed(mesh),
                unreadable=mesh is None and number in meshes,
                uncut=number in self._bodies.uncut,
                type_name=type_name,
                predefined=predefined,
                storey=self._storey(number),
                parent=places[wholes[0]] if wholes else None,
                layers=self._relations.layers(material),
                layer_direction=self._layer_direction(entity, material) if mesh and kind is Kind.WALL else None,
                axis=None if line is None else unit(line[1] - line[0]),
                line=None if mesh else line,
                load_bearing=bearing if isinstance(bearing, bool) else None,
                grade=f"{text(properties.get('grade'))} {text(strength)}".strip(),
                strength=float(strength) if isinstance(strength, int | float) else None,
                settings=selections.settings(self._index, [number, *wholes]),
            )
            products.append(product)
        return products

    def rooms(self) -> Iterator[Room]:
        named = {}
        for space in self._source.file.by_type("IfcSpace"):
            names = [name for value in (space.LongName, space.Name, space.ObjectType) if (name := text(value))]
            if occupancy := next(filter(None, map(occupancy_of, names)), None):
                named[space.id()] = space, names[0], occupancy
        for number, mesh in self._bodies.meshes([space for space, _, _ in named.values()], {}).items():
            if mesh:
                yield Room(*named[number][1:], self._placed(mesh))

    def _placed(self, mesh: Mesh) -> Mesh:
        return mesh if self._to_world is IDENTITY else moved(mesh, self._to_world)

    def _weighs(self, entity: Entity, kind: Kind) -> bool:
        if kind is Kind.COVERING:
            return self._type_of(entity)[1] not in _WEIGHTLESS_COVERINGS
        return kind is not Kind.RAILING

    def _openings(self, entities: Collection[int]) -> dict[int, list[Entity]]:
        """An opening in a whole goes through its parts too."""
        own = self._relations.openings
        inherited = {
            part: [*own.get(part, ()), *own[whole.id()]]
            for part, whole in self._relations.parents.items()
            if whole.id() in own and part in entities
        }
        return own | inherited

    def _wholes(self, number: int, read: Collection[int]) -> list[int]:
        if number not in self._relations.parents:
            return []
        wholes = [whole.id() for whole in self._relations.ancestors(number)]
        return [] if number in wholes else [whole for whole in wholes if whole in read]

    def _storey(self, number: int) -> str:
        holder = self._relations.containers.get(number, self._relations.parents.get(number))
        if holder is None:
            return ""
        if (key := holder.id()) not in self._storeys:
            storeys = (place for place in (holder, *self._relations.ancestors(key)) if place.is_a("IfcBuildingStorey"))
            self._storeys[key] = next((text(storey.Name) or text(storey.LongName) for storey in storeys), "")
        return self._storeys[key]

    def _type_of(self, entity: Entity) -> tuple[str, str]:
        """The name of a product's type, and its predefined type."""
        name, predefined = "", ""
        if (kind := self._relations.types.get(entity.id())) is not None:
            if (number := kind.id()) not in self._type_facts:
                self._type_facts[number] = text(kind.get_argument(2)), self._predefined(kind)
            name, predefined = self._type_facts[number]
        own = text(entity.get_argument(4))
        both = own if name in own else name if own in name else f"{own} {name}"
        return both, self._predefined(entity) or predefined

    def _predefined(self, entity: Entity) -> str:
        if (ifc_class := entity.is_a()) not in self._predefined_at:
            names = entity.get_attribute_names()
            self._predefined_at[ifc_class] = names.index("PredefinedType") if "PredefinedType" in names else None
        place = self._predefined_at[ifc_class]
        value = "" if place is None else text(entity.get_argument(place))
        return "" if value in ("NOTDEFINED", "USERDEFINED") else value

    def _turned(self, entity: Entity, direction: Floats) -> Floats:
        return self._to_world[:3, :3] @ self._placements.matrix(entity.get_argument(5))[:3, :3] @ direction

    def _layer_direction(self, wall: Entity, material: Entity | None) -> Floats | None:
        if material is None or material.is_a() != "IfcMaterialLayerSetUsage" or material.get_argument(1) != "AXIS2":
            return None
        return self._turned(wall, np.array([0.0, -1.0 if material.get_argument(2) == "NEGATIVE" else 1.0, 0.0]))

    def _line(self, member: Entity) -> Floats | None:
        """The ends of its axis."""
        try:
            lines = [
                r.get_argument(3)[0] for r in member.get_argument(6).get_argument(2) if r.get_argument(1) == "Axis"
            ]
            if not lines:
                return None
            matrix = self._placements.matrix(member.get_argument(5))[:3] * self._source.metres_per_unit
            ends = transformed(line_ends(lines[0]), matrix)
        except MALFORMED:
            return None
        return transformed(ends, self._to_world) if np.ptp(ends, axis=0).max() > 1e-3 else None
