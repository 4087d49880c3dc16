"""STEP statements for an analysis model: numbering, roots, units, topology and property sets."""

import hashlib
import time
from collections import defaultdict
from collections.abc import Iterable, Sequence

import ifcopenshell.guid
import numpy as np
from ifcopenshell.util.unit import get_unit_assignment, get_unit_scale

from kokoh import __version__
from kokoh.arrays import Floats
from kokoh.errors import InputError
from kokoh.ifc import step
from kokoh.ifc.analysis_earlier import APPLICATION
from kokoh.ifc.analysis_records import Properties
from kokoh.ifc.placements import MALFORMED
from kokoh.ifc.source import Source
from kokoh.ifc.write import Quantity

_LONGEST_LABEL = 255
_SI_NAMES = {"FORCEUNIT": "NEWTON", "PRESSUREUNIT": "PASCAL"}


def label(text: str) -> str:
    return step.string(text[:_LONGEST_LABEL]) if text else "$"


def listed(items: Iterable[str]) -> str:
    return f"({','.join(items)})"


def reals(values: Iterable[float]) -> str:
    return ",".join(step.real(value + 0.0) for value in values)


class Statements:
    def __init__(self, source: Source, first_number: int, nodes: Floats) -> None:
        self.lines: list[str] = []
        self.schema = source.file.schema
        self.old = self.schema == "IFC2X3"
        self.metre = 1 / source.metres_per_unit  # in the file's unit
        self._first_number, self._nodes = first_number, nodes
        self._seed = hashlib.sha256(nodes.round(6).tobytes()).digest()
        self._roots = 0
        self._shared: dict[str, str] = {}
        self._vertices: dict[int, str] = {}
        self._described: dict[tuple[str, tuple[object, ...]], list[str]] = defaultdict(list)
        self._sets: dict[tuple[str, tuple[object, ...]], Properties] = {}
        self._units = _Units(source, self)
        self.size_si, self.replaced = self._units.sizes_si, self._units.replaced
        self._owner = self._owner_history()
        self._context = self._context_of(source)

    def add(self, entity: str) -> str:
        reference = f"#{self._first_number + len(self.lines)}"
        self.lines.append(f"{reference}={entity};")
        return reference

    def once(self, entity: str) -> str:
        if entity not in self._shared:
            self._shared[entity] = self.add(entity)
        return self._shared[entity]

    def root(self, ifc_class: str, name: str, *attributes: str) -> str:
        """`attributes` are those after the description."""
        self._roots += 1
        guid = ifcopenshell.guid.compress(hashlib.sha256(b"%b%d" % (self._seed, self._roots)).hexdigest()[:32])
        return self.add(f"{ifc_class}('{guid}',{self._owner},{label(name)},$,{','.join(attributes)})")

    def group(self, group: str, members: Sequence[str]) -> None:
        if members:
            self.root("IFCRELASSIGNSTOGROUP", "", listed(members), "$", group)

    def direction(self, vector: Floats) -> str:
        return self.once(f"IFCDIRECTION(({reals(vector.round(9).tolist())}))")

    def point(self, place: Iterable[float]) -> str:
        """To a tenth of a micron, however far from the origin."""
        return self.add(f"IFCCARTESIANPOINT({listed(f'{value * self.metre:.7f}'.rstrip('0') for value in place)})")

    def vertex_at(self, place: Floats) -> str:
        return self.add(f"IFCVERTEXPOINT({self.point(place.tolist())})")

    def vertex(self, node: int) -> str:
        if node not in self._vertices:
            self._vertices[node] = self.vertex_at(self._nodes[node])
        return self._vertices[node]

    def face(self, rings: Sequence[Sequence[int]]) -> str:
        bounds = [
            self.add(f"{'IFCFACEBOUND' if hole else 'IFCFACEOUTERBOUND'}({self._loop(ring)},.T.)")
            for hole, ring in enumerate(rings)
        ]
        offsets = self._nodes[list(rings[0])] - self._nodes[rings[0][0]]
        normal = np.cross(offsets[:-1], offsets[1:]).sum(axis=0)
        axes = (self.direction(each / np.linalg.norm(each)) for each in (normal, offsets[1]))
        plane = self.add(f"IFCAXIS2PLACEMENT3D({self.point(self._nodes[rings[0][0]].tolist())},{','.join(axes)})")
        return self.add(f"IFCFACESURFACE({listed(bounds)},{self.add(f'IFCPLANE({plane})')},.T.)")

    def placement(self) -> str:
        """The world's. IFC2X3 wants one for each product, and later schemas one for the whole model."""
        return (self.add if self.old else self.once)(f"IFCLOCALPLACEMENT($,{self._world()})")

    def shape(self, kind: str, *items: str) -> str:
        """A product's placement and representation."""
        topology = self.add(f"IFCTOPOLOGYREPRESENTATION({self._context},'Reference','{kind}',{listed(items)})")
        return f"{self.placement()},{self.add(f'IFCPRODUCTDEFINITIONSHAPE($,$,({topology}))')}"

    def describe(self, item: str, name: str, properties: Properties) -> None:
        """Like items share a set, which `add_property_sets` writes."""
        if properties:
            key = (name, tuple(properties.items()))
            self._sets[key] = properties
            self._described[key].append(item)

    def add_property_sets(self) -> None:
        for key, items in self._described.items():
            values = (self.single(name, self._value(value)) for name, value in self._sets[key].items())
            added = self.root("IFCPROPERTYSET", key[0], listed(values))
            self.root("IFCRELDEFINESBYPROPERTIES", "", listed(items), added)

    def single(self, name: str, value: str) -> str:
        return self.add(f"IFCPROPERTYSINGLEVALUE({label(name)},$,{value},$)")

    def _value(self, value: str | float | Quantity) -> str:
        match value:
            case Quantity(amount, measure):
                kind, unit_type, size_si, _ = measure.value
                return f"{kind}({amount * size_si / self.size_si[unit_type]:.6f})"
            case bool():
                return f"IFCBOOLEAN({'.T.' if value else '.F.'})"
            case int():
                return f"IFCINTEGER({value})"
            case str():
                return f"IFCTEXT({step.string(value)})"
        return f"IFCREAL({step.real(value)})"

    def _loop(self, ring: Sequence[int]) -> str:
        ends = zip(ring, [*ring[1:], ring[0]], strict=True)
        edges = (self.add(f"IFCEDGE({self.vertex(start)},{self.vertex(end)})") for start, end in ends)
        return self.add(f"IFCEDGELOOP({listed(self.add(f'IFCORIENTEDEDGE(*,*,{edge},.T.)') for edge in edges)})")

    def _world(self) -> str:
        return self.once(f"IFCAXIS2PLACEMENT3D({self.once('IFCCARTESIANPOINT((0.,0.,0.))')},$,$)")

    def _context_of(self, source: Source) -> str:
        contexts = source.file.by_type("IfcGeometricRepresentationContext", include_subtypes=False)
        spatial = (f"#{each.id()}" for each in contexts if each.CoordinateSpaceDimension == 3)
        return next(spatial, "") or self.add(f"IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,{self._world()},$)")

    def _owner_history(self) -> str:
        maker = self.add("IFCORGANIZATION($,'Kokoh',$,$,$)")
        person = self.add("IFCPERSON($,'Kokoh',$,$,$,$,$,$)")
        user = self.add(f"IFCPERSONANDORGANIZATION({person},{maker},$)")
        application = self.add(f"IFCAPPLICATION({maker},'{__version__}','Kokoh analysis model','{APPLICATION}')")
        now = int(time.time())
        return self.add(f"IFCOWNERHISTORY({user},{application},$,.ADDED.,{now},$,$,{now})")


class _Units:
    """The file's own units. Loads cannot name theirs, so those that the project lacks are added to it."""

    def __init__(self, source: Source, out: Statements) -> None:
        self._out, self._name = out, source.path.name
        assignment = get_unit_assignment(source.file)
        self._own = {getattr(unit, "UnitType", None): unit for unit in assignment.Units}
        self._added: list[str] = []
        self._references: dict[str, str] = {}
        self.sizes_si: dict[str, float] = {}
        for kind in ("LENGTHUNIT", *_SI_NAMES):
            if not self._take(kind):
                self._add(kind, f"IFCSIUNIT(*,.{kind}.,$,.{_SI_NAMES[kind]}.)", 1.0)
        for kind, power in (("LINEARFORCEUNIT", -1), ("TORQUEUNIT", 1)):
            if not self._take(kind):
                size = self.sizes_si["FORCEUNIT"] * self.sizes_si["LENGTHUNIT"] ** power
                self._derive(kind, size, (self._references["FORCEUNIT"], 1), (self._references["LENGTHUNIT"], power))
        metre = "IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)"
        if not self._take(kind := "MODULUSOFELASTICITYUNIT"):
            self._derive(kind, 1.0, (out.once("IFCSIUNIT(*,.FORCEUNIT.,$,.NEWTON.)"), 1), (out.once(metre), -2))
        if not self._take(kind := "MASSDENSITYUNIT"):  # sizes of mass are in grams
            self._derive(kind, 1e3, (out.once("IFCSIUNIT(*,.MASSUNIT.,.KILO.,.GRAM.)"), 1), (out.once(metre), -3))
        units = listed([*(f"#{unit.id()}" for unit in assignment.Units), *self._added])
        self.replaced = {assignment.id(): f"#{assignment.id()}=IFCUNITASSIGNMENT({units});"} if self._added else {}

    def _take(self, kind: str) -> bool:
        if (unit := self._own.get(kind)) is None:
            return False
        try:
            size = float(get_unit_scale(unit))
        except MALFORMED:
            size = 0.0
        if not size > 0:
            raise InputError(f"{self._name} has a {kind} that cannot be read. Export the model again.")
        self.sizes_si[kind], self._references[kind] = size, f"#{unit.id()}"
        return True

    def _add(self, kind: str, entity: str, size_si: float) -> None:
        self.sizes_si[kind], self._references[kind] = size_si, self._out.once(entity)
        self._added.append(self._references[kind])

    def _derive(self, kind: str, size_si: float, *powers: tuple[str, int]) -> None:
        elements = listed(self._out.add(f"IFCDERIVEDUNITELEMENT({unit},{power})") for unit, power in powers)
        self._add(kind, f"IFCDERIVEDUNIT({elements},.{kind}.,${',$' * (self._out.schema == 'IFC4X3')})", size_si)
