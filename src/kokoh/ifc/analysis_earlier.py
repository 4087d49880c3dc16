"""The analysis model that an earlier export left in a file. Its owner history tells it from anyone else's."""

from collections.abc import Iterable, Iterator

import ifcopenshell
from ifcopenshell import entity_instance as Entity

APPLICATION = "kokoh-export"
SETTINGS = "Kokoh_Settings"
_NEVER_OURS = ("IfcRoot", "IfcRepresentationContext")
# These point at a material or profile, and nothing points at them.
_DESCRIPTIONS = ("IfcMaterialProperties", "IfcProfileProperties")


def exported_roots(file: ifcopenshell.file) -> list[Entity]:
    applications = (each for each in file.by_type("IfcApplication") if each.ApplicationIdentifier == APPLICATION)
    histories = (history for each in applications for history in file.get_inverse(each))
    roots = (root for history in histories for root in file.get_inverse(history) if root.is_a("IfcRoot"))
    return sorted(roots, key=lambda root: root.id())


def earlier_export(file: ifcopenshell.file) -> tuple[set[int], set[int]]:
    """The numbers of the entities to remove, and of those that stay but list one of them."""
    roots = {root.id(): root for root in exported_roots(file)}
    # What a later check or another program has attached to them goes with them.
    attached = {user.id(): user for root in roots.values() for user in file.get_inverse(root) if user.id() not in roots}
    hanging = [user for user in attached.values() if _hangs_on(user, roots)]
    sets = (each.RelatingPropertyDefinition for each in hanging if each.is_a("IfcRelDefinesByProperties"))
    hanging += [each for each in sets if isinstance(each, Entity) and file.get_total_inverses(each) == 1]
    roots |= {each.id(): each for each in hanging}
    parts = _parts(file, roots.values())
    users = {number: file.get_inverse(part) for number, part in parts.items()}
    gone = roots.keys() | parts.keys()
    shared = [parts[number] for number, own in users.items() if any(user.id() not in gone for user in own)]
    gone -= {each.id() for each in shared} | _parts(file, shared).keys()
    return gone, attached.keys() - gone


def _hangs_on(user: Entity, gone: dict[int, Entity]) -> bool:
    """Whether a relationship loses the whole of one of its sides."""
    sides = (value if isinstance(value, tuple) else (value,) for value in user)
    return user.is_a("IfcRelationship") and any(
        side and all(isinstance(each, Entity) and each.id() in gone for each in side) for side in sides
    )


def _parts(file: ifcopenshell.file, wholes: Iterable[Entity]) -> dict[int, Entity]:
    found: dict[int, Entity] = {}
    waiting = list(wholes)
    while waiting:
        for part in _next_to(file, waiting.pop()):
            if (number := part.id()) and number not in found and not any(map(part.is_a, _NEVER_OURS)):
                found[number] = part
                waiting.append(part)
    return found


def _next_to(file: ifcopenshell.file, entity: Entity) -> Iterator[Entity]:
    yield from file.traverse(entity, max_levels=1)[1:]
    if entity.is_a("IfcMaterial") or entity.is_a("IfcProfileDef"):
        yield from (user for user in file.get_inverse(entity) if any(map(user.is_a, _DESCRIPTIONS)))
