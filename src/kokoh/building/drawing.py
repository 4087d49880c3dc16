"""The model as it was drawn, before anything is measured or classified. Coordinates are the world's, in metres."""

from dataclasses import dataclass
from enum import StrEnum

from kokoh.arrays import Floats
from kokoh.building.model import Mesh, Storey
from kokoh.building.rods import Rod
from kokoh.notes import Assumption, Finding
from kokoh.project.settings import ElementSettings

NO_SETTINGS = ElementSettings()


class Kind(StrEnum):
    """What the model says a product is."""

    COLUMN = "column"
    BEAM = "beam"
    MEMBER = "member"
    SLAB = "slab"
    WALL = "wall"
    FOOTING = "footing"
    FLIGHT = "flight"
    STAIR = "stair"
    ROOF = "roof"
    CURTAIN_WALL = "curtain wall"
    PLATE = "plate"
    COVERING = "covering"
    RAILING = "railing"
    ASSEMBLY = "assembly"
    PART = "part"
    PROXY = "proxy"
    OTHER = "other"


MAIN_KINDS = frozenset({Kind.COLUMN, Kind.BEAM, Kind.WALL, Kind.SLAB})
# These are reported whatever their role; the rest only when they are not ignored.
ALWAYS_LISTED = MAIN_KINDS | {Kind.MEMBER, Kind.FOOTING, Kind.FLIGHT}


@dataclass(frozen=True)
class Layer:
    """One material of a product. It has a thickness, and a place in the order, only in a layered wall or slab."""

    name: str
    thickness_m: float | None = None
    category: str = ""
    strength: float | None = None  # in compression, in whatever unit the model gave it
    yield_stress: float | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Product:
    guid: str
    ifc_class: str
    kind: Kind
    name: str
    source: int
    entity: int
    mesh: Mesh | None
    unreadable: bool = False  # it has a body that could not be meshed
    uncut: bool = False  # its mesh lacks cuts or openings that could not be made
    borrowed: bool = False  # its mesh is its axis, with the section of another of its type
    type_name: str = ""
    predefined: str = ""  # such as BASESLAB or BRACE
    storey: str = ""
    parent: int | None = None  # index into Drawing.products of the whole of which it is a part
    layers: tuple[Layer, ...] = ()
    layer_direction: Floats | None = None  # (3,) from a wall's first layer to its last
    axis: Floats | None = None  # (3,) a beam's direction, for when it is too short to show it
    line: Floats | None = None  # (2, 3) the ends of a beam that has no body
    load_bearing: bool | None = None
    grade: str = ""  # as its properties give it
    strength: float | None = None
    stated: ElementSettings = NO_SETTINGS  # supports and releases that the file itself gives
    settings: ElementSettings = NO_SETTINGS


@dataclass(frozen=True, eq=False)
class Room:
    name: str
    occupancy: str
    mesh: Mesh


@dataclass(frozen=True, eq=False, kw_only=True)
class Drawing:
    name: str
    products: tuple[Product, ...]
    storeys: tuple[Storey, ...]  # elevations are above the datum
    datum_z_m: float = 0.0
    rooms: tuple[Room, ...] = ()
    rods: tuple[Rod, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    findings: tuple[Finding, ...] = ()  # of whole files: they name no elements
