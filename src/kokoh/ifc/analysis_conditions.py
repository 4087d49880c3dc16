"""The supports and end releases of an IfcStructuralAnalysisModel, as far as Kokoh's settings can express them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Literal

import numpy as np
from ifcopenshell import entity_instance as Entity

from kokoh.ifc.analysis_earlier import SETTINGS
from kokoh.ifc.analysis_shapes import Topology
from kokoh.project.settings import ElementSettings

_AT_END_M = 0.05
_PIN_ENDED = ("PIN_JOINED_MEMBER", "COMPRESSION_MEMBER", "TENSION_MEMBER", "CABLE")
_ONE_WAY = _PIN_ENDED[1:]


class _Hold(Enum):
    FREE = "free"
    SPRING = "spring"
    RIGID = "rigid"


@dataclass(frozen=True)
class Conditions:
    settings: ElementSettings
    lost: frozenset[str]  # what the file says and the settings cannot


def conditions_of(members: Sequence[Entity], topology: Topology, *, level: bool) -> Conditions:
    """For the members that make up one element."""
    lost: set[str] = set()
    support = _support(members, topology, lost, level=level)
    ends = _ends([member for member in members if member.is_a("IfcStructuralCurveMember")], lost)
    return Conditions(ElementSettings(support=support, ends=ends), frozenset(lost))


def with_exported_settings(settings: ElementSettings, item: Entity) -> ElementSettings:
    """An export keeps the keys of an override in a property set, for what IFC has no place for."""
    sets = (link.RelatingPropertyDefinition for link in item.IsDefinedBy if link.is_a("IfcRelDefinesByProperties"))
    properties = (single for each in sets if getattr(each, "Name", "") == SETTINGS for single in each.HasProperties)
    said = {single.Name: single.NominalValue.get_argument(0) for single in properties}
    return ElementSettings(**(said | settings.model_dump(exclude_none=True))) if said else settings


def _holds(condition: Entity, unstated: _Hold) -> Iterator[_Hold]:
    """Along x, y and z, then about them. IFC4 writes true for rigid, and IFC2X3 writes -1."""
    for place in range(1, 7):
        value = condition.get_argument(place) if place < len(condition) else None
        value = value.get_argument(0) if isinstance(value, Entity) else value
        if value is None:
            yield unstated
        else:
            yield _Hold.RIGID if value is True or value < 0 else _Hold.SPRING if value > 0 else _Hold.FREE


def _support(
    members: Sequence[Entity], topology: Topology, lost: set[str], *, level: bool
) -> Literal["fixed", "pinned"] | None:
    joints = [link.RelatedStructuralConnection for member in members for link in member.ConnectedBy]
    held = [(joint, list(_holds(joint.AppliedCondition, _Hold.FREE))) for joint in joints if joint.AppliedCondition]
    fixities = set()
    for joint, holds in (pair for pair in held if set(pair[1]) != {_Hold.FREE}):
        height = topology.points(joint)[:, 2].max()
        if level or height > min(topology.points(member)[:, 2].min() for member in members) + _AT_END_M:
            if not _has_foot(joint, topology):
                lost.add("supports that are not under a column, brace or wall")
            continue
        if _Hold.SPRING in holds or _Hold.FREE in holds[:3]:
            lost.add("supports on springs or rollers")
        # A line of support is fixed if it holds the turn about its own axis.
        turns = holds[3:4] if joint.is_a("IfcStructuralCurveConnection") else holds[3:5]
        fixities |= {hold is _Hold.RIGID for hold in turns}
    if len(fixities) > 1:
        lost.add("supports that are partly fixed and partly pinned")
    return None if not fixities else "fixed" if all(fixities) else "pinned"


def _has_foot(joint: Entity, topology: Topology) -> bool:
    """Whether a member rises from the support, and so carries the level members that meet it there."""
    height = topology.points(joint)[:, 2].max()
    spans = (topology.points(link.RelatingStructuralMember)[:, 2] for link in joint.ConnectsStructuralMembers)
    return any(z.min() > height - _AT_END_M and np.ptp(z) > _AT_END_M for z in spans)


def _ends(members: Sequence[Entity], lost: set[str]) -> Literal["rigid", "pinned"] | None:
    kinds = {member.PredefinedType for member in members}
    if kinds.intersection(_ONE_WAY):
        lost.add("members that act only in tension or only in compression")
    if kinds and kinds.issubset(_PIN_ENDED):
        return "pinned"
    links = [link for member in members for link in member.ConnectedBy]
    joints = [link.RelatedStructuralConnection.id() for link in links]
    hinges = []
    for link in (link for link in links if link.AppliedCondition):
        holds = list(_holds(link.AppliedCondition, _Hold.RIGID))
        if set(holds[:3]) != {_Hold.RIGID} or _Hold.SPRING in holds:
            lost.add("ends that slide or turn on springs")
        if holds[4] is _Hold.FREE:  # about the section's strong axis
            hinges.append(link.RelatedStructuralConnection.id())
    if len(hinges) == 2 and all(joints.count(joint) == 1 for joint in hinges):
        return "pinned"
    if hinges:
        lost.add("hinges at one end only, or within a span")
    return "rigid" if kinds == {"RIGID_JOINED_MEMBER"} and not hinges else None
