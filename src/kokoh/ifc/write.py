"""Add property sets to a copy of an IFC file, in place of those that an earlier check left."""

import base64
import hashlib
import math
import time
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

import ifcopenshell
import ifcopenshell.util.unit

from kokoh import __version__
from kokoh.ifc import step
from kokoh.ifc.source import Source

_LONGEST_LABEL = 255
# What a property set takes with it when it goes, if nothing else uses it.
_PARTS = (
    "IfcProperty",
    "IfcSIUnit",
    "IfcOwnerHistory",
    "IfcApplication",
    "IfcPersonAndOrganization",
    "IfcPerson",
    "IfcOrganization",
)


class Measure(Enum):
    """Kokoh's unit for each kind of value: its IFC type, its type of unit, its size in SI units, and the SI unit."""

    METRES = ("IFCLENGTHMEASURE", "LENGTHUNIT", 1.0, "METRE")
    KILONEWTONS = ("IFCFORCEMEASURE", "FORCEUNIT", 1000.0, "NEWTON")
    SECONDS = ("IFCTIMEMEASURE", "TIMEUNIT", 1.0, "SECOND")
    DEGREES = ("IFCPLANEANGLEMEASURE", "PLANEANGLEUNIT", math.pi / 180, "RADIAN")


@dataclass(frozen=True)
class Quantity:
    value: float
    measure: Measure


class Prose(str):
    """Free text. Any other string is written as a label."""


# A float is a ratio, an int a count. A property that is None, empty or not finite is written without a value.
Value = str | bool | int | float | Quantity | None


class PropertySet(NamedTuple):
    entity: int
    name: str
    properties: Mapping[str, Value]
    guid: str = ""  # the entity's, from which the set's follows


def with_property_sets(source: Source, sets: Iterable[PropertySet], replacing: Collection[str]) -> bytes:
    """The file's bytes, less its sets with the names in `replacing`, plus `sets`. The source is not changed."""
    data = step.without(step.editable(source.data), *_earlier_results(source.file, replacing))
    writer = _Writer(source.file, step.highest_number(data) + 1)
    for property_set in sets:
        writer.add_set(property_set)
    return step.appended(data, writer.statements, source.path.name)


def building_entities(source: Source) -> list[int]:
    """What the results of the whole building are attached to."""
    found = (source.file.by_type(kind) for kind in ("IfcBuilding", "IfcSite", "IfcProject"))
    return [entity.id() for entity in next(filter(None, found), ())]


def project_guid(source: Source) -> str:
    return next((str(project.GlobalId or "") for project in source.file.by_type("IfcProject")), "")


def _earlier_results(file: ifcopenshell.file, names: Collection[str]) -> tuple[set[int], set[int]]:
    """The numbers of the entities to remove, and of those that stay but list one of them."""
    sets = [each for each in file.by_type("IfcPropertySet") if each.Name in names]
    gone = {each.id() for each in sets}
    users = {user.id(): user for each in sets for user in file.get_inverse(each)}
    relations = [user for user in users.values() if _defines_only(user, gone)]
    gone |= {relation.id() for relation in relations}
    leaving = [*sets, *relations]
    while leaving:
        parts = {part.id(): part for each in leaving for part in file.traverse(each, max_levels=1)[1:]}
        leaving = [
            part
            for number, part in parts.items()
            if number not in gone
            and any(map(part.is_a, _PARTS))
            and all(user.id() in gone for user in file.get_inverse(part))
        ]
        gone |= {part.id() for part in leaving}
    return gone, users.keys() - gone


def _defines_only(user: ifcopenshell.entity_instance, sets: Collection[int]) -> bool:
    if not user.is_a("IfcRelDefinesByProperties"):
        return False
    defined = user.RelatingPropertyDefinition
    several = getattr(defined, "wrappedValue", defined)  # IFC4 lets one relation carry several sets
    return all(each.id() in sets for each in (several if isinstance(several, tuple) else [defined]))


class _Writer:
    def __init__(self, file: ifcopenshell.file, first_number: int) -> None:
        self.statements: list[str] = []
        self._file = file
        self._first_number = first_number
        self._owner = self._add_owner_history() if file.schema == "IFC2X3" else "$"
        self._units: dict[Measure, tuple[float, str]] = {}
        self._properties: dict[tuple[str, type, Value], str] = {}

    def add_set(self, property_set: PropertySet) -> None:
        """Sets share the properties that are alike, which keeps the file small."""
        entity, name, values, guid = property_set
        known = self._properties
        properties = [known.get((k, type(v), v)) or self._add_property(k, v) for k, v in values.items()]
        first, second = _two_guids(f"{guid or self._file.by_id(entity).GlobalId} {entity} {name}")
        added = self._add(f"IFCPROPERTYSET('{first}',{self._owner},{step.string(name)},$,({','.join(properties)}))")
        self._add(f"IFCRELDEFINESBYPROPERTIES('{second}',{self._owner},$,$,(#{entity}),{added})")

    def _add_property(self, key: str, value: Value) -> str:
        added = self._add(f"IFCPROPERTYSINGLEVALUE({step.string(key)},$,{self._value_and_unit(value)})")
        self._properties[key, type(value), value] = added
        return added

    def _add(self, entity: str) -> str:
        reference = f"#{self._first_number + len(self.statements)}"
        self.statements.append(f"{reference}={entity};")
        return reference

    def _add_owner_history(self) -> str:
        maker = self._add("IFCORGANIZATION($,'Kokoh',$,$,$)")
        person = self._add("IFCPERSON($,'Kokoh',$,$,$,$,$,$)")
        user = self._add(f"IFCPERSONANDORGANIZATION({person},{maker},$)")
        application = self._add(f"IFCAPPLICATION({maker},'{__version__}','Kokoh structural check','kokoh-check')")
        return self._add(f"IFCOWNERHISTORY({user},{application},$,.ADDED.,$,$,$,{int(time.time())})")

    def _value_and_unit(self, value: Value) -> str:
        match value:
            case bool():
                return f"IFCBOOLEAN({'.T.' if value else '.F.'}),$"
            case int():
                return f"IFCINTEGER({value}),$"
            case float() if math.isfinite(value):
                return f"IFCRATIOMEASURE({step.real(value)}),$"
            case Quantity(amount, measure) if math.isfinite(amount):
                kind, _, size_si, _ = measure.value
                unit_si, unit = self._unit(measure)
                return f"{kind}({step.real(amount * size_si / unit_si)}),{unit}"
            case str() if value:
                kind = "IFCTEXT" if isinstance(value, Prose) or len(value) > _LONGEST_LABEL else "IFCLABEL"
                return f"{kind}({step.string(value)}),$"
        return "$,$"

    def _unit(self, measure: Measure) -> tuple[float, str]:
        """The size of the file's own unit. Where it has none, values name the SI unit that they are in."""
        if measure not in self._units:
            _, unit_type, _, si_name = measure.value
            own = _size_si(self._file, unit_type)
            self._units[measure] = (own, "$") if own else (1.0, self._add(f"IFCSIUNIT(*,.{unit_type}.,$,.{si_name}.)"))
        return self._units[measure]


def _size_si(file: ifcopenshell.file, unit_type: str) -> float | None:
    """None where the file gives no such unit, or one that does not lead to an SI unit."""
    try:
        if ifcopenshell.util.unit.get_project_unit(file, unit_type) is None:
            return None
        size = float(ifcopenshell.util.unit.calculate_unit_scale(file, unit_type))
    except (AttributeError, IndexError, TypeError):
        return None
    return size if 0 < size < math.inf else None


def _two_guids(seed: str) -> tuple[str, str]:
    """A GlobalId is any 22 of IFC's 64 digits, of which the first is at most 3."""
    bits = hashlib.sha384(f"Kokoh {seed}".encode(errors="replace")).digest()
    text = base64.b64encode(bits, b"_$").decode()
    return f"{bits[-1] & 3}{text[:21]}", f"{bits[-2] & 3}{text[21:42]}"
