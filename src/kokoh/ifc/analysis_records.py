"""An analysis model as plain records, to be written as IFC. Metres and kN, in the file's world coordinates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum

from kokoh.arrays import Floats
from kokoh.building.model import Material
from kokoh.building.section import Section
from kokoh.ifc.write import Quantity

Properties = Mapping[str, str | bool | int | float | Quantity]


@dataclass(frozen=True)
class Elastic:
    material: Material
    modulus_kpa: float = 0.0  # 0 where the model has no use for one
    poisson: float = 0.0


@dataclass(frozen=True, eq=False)
class Joint:
    node: int
    held: tuple[bool, ...]  # along x, y and z, then about them


@dataclass(frozen=True, eq=False)
class Link:
    """A member's node and its joint. Where the two differ, a rigid arm joins them."""

    node: int
    joint: int
    released: tuple[bool, ...] = ()  # the moments about the member's x, y and z
    rigid_m: float = 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Item:
    name: str
    role: str
    elements: tuple[int, ...]  # the numbers in the file of the products for which it stands
    elastic: Elastic
    links: Sequence[Link]
    stiffness: Properties  # shares of the gross section's
    settings: Properties  # keys of an override


@dataclass(frozen=True, eq=False, kw_only=True)
class Curve(Item):
    ends: tuple[int, int]
    up: Floats
    section: Section


@dataclass(frozen=True, eq=False, kw_only=True)
class Surface(Item):
    rings: Sequence[Sequence[int]]  # of nodes: the outline, then the holes, which run the other way
    thickness_m: float
    bends: bool  # otherwise it is only a diaphragm


@dataclass(frozen=True, eq=False)
class Carried:
    """Where something that is only weight lies. The dead load already holds it."""

    name: str
    faces: Sequence[Sequence[Sequence[int]]]
    settings: Properties


@dataclass(frozen=True, eq=False)
class Mass:
    """Of one joint, or of a diaphragm with its joints."""

    diaphragm: str | None
    joints: Sequence[int]
    properties: Properties


class Nature(Enum):
    """IFC's type and source of an action."""

    DEAD = ("PERMANENT_G", "DEAD_LOAD_G")
    LIVE = ("VARIABLE_Q", "LIVE_LOAD_Q")
    EARTHQUAKE = ("EXTRAORDINARY_A", "EARTHQUAKE_E")


@dataclass(frozen=True, eq=False)
class CurveLoad:
    curve: int
    stretch_m: tuple[float, float]  # from its start; of no length for a point load
    force_kn: tuple[float, ...]  # the total


@dataclass(frozen=True, eq=False)
class LoadCase:
    name: str
    nature: Nature
    on_joints: Mapping[int, Sequence[float]]  # forces and moments
    on_curves: Sequence[CurveLoad] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class AnalysisModel:
    name: str
    nodes: Floats  # (n, 3) of joints, members and corners
    joints: Sequence[Joint]
    curves: Sequence[Curve]
    surfaces: Sequence[Surface]
    masses: Sequence[Mass]
    carried: Sequence[Carried]
    cases: Sequence[LoadCase]
