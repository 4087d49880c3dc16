"""The building as it was drawn, measured and classified.

Coordinates are in metres on the building's own axes: near the origin, with x and y along its main grid, and z on the
datum of the storeys' elevations.
"""

import math
from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np
from shapely import MultiPolygon, Polygon

from kokoh.arrays import Floats, Ints
from kokoh.building.rods import Rod
from kokoh.building.section import Section
from kokoh.building.steel.section import Grade
from kokoh.notes import Assumption, Finding
from kokoh.project.settings import ElementSettings


class Role(StrEnum):
    COLUMN = "column"
    BEAM = "beam"
    BRACE = "brace"
    WALL = "wall"
    SLAB = "slab"
    STAIR = "stair"
    FOOTING = "footing"
    LOAD = "load"
    IGNORED = "ignored"


class Substance(StrEnum):
    CONCRETE = "concrete"
    STEEL = "steel"
    MASONRY = "masonry"
    TIMBER = "timber"
    OTHER = "other"


@dataclass(frozen=True)
class Material:
    """The structural material: of a layered element, its core."""

    name: str
    substance: Substance
    unit_weight_kn_m3: float
    fc_mpa: float | None = None  # always set for concrete
    fy_mpa: float | None = None  # always set: of the bars for concrete, of the section for steel
    grade: Grade | None = None  # always set for steel


@dataclass(frozen=True, eq=False)
class Mesh:
    vertices: Floats  # (n, 3)
    triangles: Ints  # (m, 3)


@dataclass(frozen=True, eq=False)
class Bar:
    """A straight length of a column, beam or brace, from end to end of its solid along the section's centroid.

    An upright bar starts at its foot. The section's z axis is `up`, and its y axis is `up` crossed with the bar's
    direction. `up` is square to the bar; for a beam it is the section axis nearer to the vertical.
    """

    start: Floats
    end: Floats
    up: Floats
    section: Section


@dataclass(frozen=True, eq=False)
class WallPanel:
    """A flat, upright piece of wall, on the middle plane of its core."""

    origin: Floats  # (2,) in plan
    direction: Floats  # (2,) unit vector in plan
    outline: Polygon | MultiPolygon  # in (distance from the origin along the direction, z), with its openings
    thickness_m: float  # of the core; for a wall that is only load, of all its layers
    finish_kpa: float = 0.0  # the layers outside the core


@dataclass(frozen=True, eq=False)
class SlabPanel:
    """A flat piece of slab, level or sloping."""

    outline: Polygon | MultiPolygon  # in plan, with its openings
    top: Floats  # (a, b, c): the top of the core is at z = a + b x + c y
    thickness_m: float  # of the core, square to its plane
    finish_kpa: float = 0.0  # the layers outside the core
    solid_fraction: float = 1.0  # below 1 where ribs or void formers lighten the core


@dataclass(frozen=True, eq=False, kw_only=True)
class Element:
    """One product of the model.

    Columns, beams and braces have `bars`, walls `walls` and slabs `slabs`: more than one where the solid bends or
    falls apart. One of these roles with no such form could not be measured. A load has `walls` or `slabs` where its
    solid has that shape.
    """

    guid: str
    ifc_class: str
    name: str
    storey: str
    source: int  # which input file
    entity: int  # its number in that file, since GlobalIds may repeat
    role: Role
    evidence: str  # what decided the role, in words for the user
    material: Material
    mesh: Mesh | None
    weight_kn: float  # of the whole solid with all its layers, before overlaps are taken off
    bars: tuple[Bar, ...] = ()
    walls: tuple[WallPanel, ...] = ()
    slabs: tuple[SlabPanel, ...] = ()
    settings: ElementSettings = field(default_factory=ElementSettings)


@dataclass(frozen=True)
class Storey:
    guid: str
    name: str
    elevation_m: float
    source: int
    entity: int


@dataclass(frozen=True, eq=False)
class Space:
    """A room whose name tells its use."""

    name: str
    occupancy: str  # a key of the live-load table
    outline: Polygon | MultiPolygon
    floor_z_m: float


@dataclass(frozen=True, eq=False)
class Placement:
    """Where the building's axes lie in the model's world coordinates."""

    origin: Floats  # (3,) in metres
    axis_degrees: float

    @property
    def rotation(self) -> Floats:
        """Columns are the building's axes in world coordinates."""
        cos, sin = math.cos(math.radians(self.axis_degrees)), math.sin(math.radians(self.axis_degrees))
        return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])

    def to_world(self, points: Floats) -> Floats:
        return points @ self.rotation.T + self.origin

    def from_world(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.rotation


@dataclass(frozen=True, eq=False, kw_only=True)
class Building:
    name: str
    placement: Placement
    elements: tuple[Element, ...]
    storeys: tuple[Storey, ...]  # lowest first
    spaces: tuple[Space, ...] = ()
    rods: tuple[Rod, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    findings: tuple[Finding, ...] = ()
