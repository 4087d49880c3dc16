"""The analytical model, and what each part of it stands for in the building."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property

import numpy as np
from shapely import Geometry, MultiPolygon, Polygon

from kokoh.arrays import Bools, Floats, Ints
from kokoh.building.model import Material, Role
from kokoh.building.section import Section
from kokoh.building.stairs import Piece
from kokoh.fem.model import Loads, Masses, Model
from kokoh.notes import Assumption, Finding

# Of its height, from the top, at which a storey is cut: just over the middle, where nodes, landings and crossings lie.
CUT_DEPTH = 0.49


class Gravity(IntEnum):
    """The load cases of `Structure.loads`."""

    DEAD = 0
    LIVE = 1
    ROOF_LIVE = 2


class Meets(IntEnum):
    """The strongest thing that a member meets at one of its nodes."""

    NOTHING = 0
    BRACE = 1
    SLAB = 2
    BEAM = 3
    COLUMN = 4
    WALL = 5
    SUPPORT = 6


@dataclass(frozen=True, eq=False, kw_only=True)
class Member:
    """A continuous line of column, beam or brace, through its joints, however the file chops it.

    Its frames follow one another and point the same way; a column's run upwards. Members that meet have nodes with the
    same leader. A frame whose two nodes share a leader lies inside a joint, and its forces mean nothing.
    """

    role: Role
    frames: tuple[int, ...]
    meets: tuple[Meets, ...]  # one more than the frames


@dataclass(frozen=True, eq=False, kw_only=True)
class Diagonal:
    """A straight run of steel brace from joint to joint, through any girt or brace that crosses it."""

    frames: tuple[int, ...]
    ends: tuple[int, int]  # its nodes, the lower first
    length_m: float
    axis: int | None  # along which it braces a storey, 0 or 1; None in a roof, a truss or a knee
    slender: bool  # it can take next to no compression


@dataclass(frozen=True, eq=False, kw_only=True)
class Link:
    """The stretch of beam between a brace and a second brace or a column, which yields in an earthquake."""

    frames: tuple[int, ...]  # in order
    braces: tuple[tuple[int, ...], tuple[int, ...]]  # the diagonals at its start and its end; none at a column
    length_m: float  # from a column's face


@dataclass(frozen=True, eq=False, kw_only=True)
class Bracing:
    diagonals: tuple[Diagonal, ...] = ()
    links: tuple[Link, ...] = ()
    # Slender diagonals of which one is taut while the other is slack. Each has half its area in the model.
    pairs: tuple[tuple[int, int], ...] = ()
    # Whether, in x and y, beams are pinned as braces or walls hold the floors.
    simple: tuple[bool, bool] = (False, False)

    @cached_property
    def tension_only(self) -> frozenset[int]:
        """The frames of the pairs."""
        return frozenset(frame for pair in self.pairs for each in pair for frame in self.diagonals[each].frames)

    @cached_property
    def linked(self) -> frozenset[int]:
        """The diagonals that end at a link."""
        return frozenset(each for link in self.links for end in link.braces for each in end)


@dataclass(frozen=True, eq=False, kw_only=True)
class FrameOrigins:
    """For each frame of the model."""

    elements: tuple[tuple[int, ...], ...]  # every element it stands for, the main one first
    sections: tuple[Section, ...]  # a concrete beam's reaches the top of its slab
    materials: tuple[Material, ...]
    faces_m: Floats  # (n, 2) from each node to the face of its joint
    flanges_m: Floats  # (n, 3) of concrete slab cast with a beam: thickness, and effective overhang towards -y and +y


@dataclass(frozen=True, eq=False, kw_only=True)
class Pier:
    """A rectangle of wall within one storey, between openings. Its forces are summed along its foot and its head."""

    elements: tuple[int, ...]
    wall: int  # the same for all piers of one plane of wall
    foot: Floats  # (3,) the middle of the bottom edge
    direction: Floats  # (2,) in plan
    length_m: float
    height_m: float
    thickness_m: float
    foot_shells: Ints
    foot_nodes: Ints
    head_shells: Ints
    head_nodes: Ints


@dataclass(frozen=True)
class Flange:
    """The stretch of another pier that bends with a web. Places are measured from that pier's middle."""

    pier: int
    start_m: float
    stop_m: float
    end: int  # of the web, 0 or 1, at which it stands; NONE between them


@dataclass(frozen=True, eq=False, kw_only=True)
class WallSection:
    """A level cut through a pier, its effective flanges and its columns. z lies along the pier, as in its forces."""

    outline: Polygon  # in (y, z), about the centroid
    centroid: Floats  # (3,)
    inertia_m4: float  # for bending in the pier's plane
    normals: Floats  # (n, 2) in (y, z), to neutral axes over half a turn; the first lies along the pier
    flanges: tuple[Flange, ...]
    columns: tuple[int, ...]  # frames
    column_ends: tuple[int, ...]  # of the web, as for a flange
    shells: Ints
    nodes: Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class Leg:
    """A pier as a part of its wall."""

    sections: tuple[WallSection, WallSection]  # at the foot and the head
    beyond_m: tuple[float, float]  # how far the section runs on past each end, into a column or a cross wall
    unbraced_m: float  # between the floors, beams or cross walls that hold it square to its plane
    cantilever: bool  # nothing holds its head
    wall_z_m: tuple[float, float]  # the foot and the top of the wall above and below it
    wall_length_m: float  # over its openings
    top_node: int
    below: int  # the pier on which most of it stands, or NONE


@dataclass(frozen=True, eq=False, kw_only=True)
class Strip:
    """A width of wall just above or below a beam or slab, which bends it out of its plane."""

    pier: int
    width_m: float
    shells: Ints
    nodes: Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class Spandrel:
    """Wall that spans an opening. It is cut upright at both ends and near its middle."""

    elements: tuple[int, ...]
    direction: Floats  # (2,) in plan
    span_m: float
    depth_m: float
    thickness_m: float
    couples: bool  # it is a beam between two walls
    points: Floats  # (3, 3) the middle of each cut
    shells: tuple[Ints, ...]  # after the first two cuts, and before the last
    nodes: tuple[Ints, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Floor:
    """One floor plate above the base, or one level of framing that has no slab. Twin towers have two at a level.

    A plumb line joins a node of this floor to the node under it on the same column or wall, at the next floor or the
    ground. Lines that pass a mezzanine, or stand on a step of the site, differ in length from the storey.
    """

    name: str
    z_m: float
    height_m: float  # of the storey beneath
    diaphragm: int  # its number in the model, or NONE
    outline: Polygon | MultiPolygon  # of the plate with its openings, or round the framing
    plumb_lines: Ints  # (n, 2) upper and lower node; may be empty
    below: int  # the floor on which most of its plumb lines stand, or NONE
    elements: tuple[int, ...]  # the columns and walls of the storey beneath


class StairEnd(IntEnum):
    """What a stair rests on, in the order of how well it holds the stair against turning."""

    GROUND = 0
    EDGE = 1  # the free edge of a slab
    MEMBER = 2  # a beam, a wall, or a landing that spans across
    FLOOR = 3  # the stair runs on into a slab, over a beam or wall


@dataclass(frozen=True, eq=False, kw_only=True)
class StairStrip:
    """Flights and landings that span together one way. Distances are in plan, along the strip."""

    pieces: tuple[Piece, ...]
    widths_m: Floats  # of each piece, the width that works
    supports_m: Floats  # two or more, in order
    rests_on: tuple[StairEnd, ...]
    edges_m: Floats  # (slices + 1,)
    piece_of: Ints  # for each slice
    kn: Floats  # (slices, cases)
    levers: Floats  # (supports, slices) the reactions to a unit load on each slice, as on simple spans


@dataclass(frozen=True, eq=False, kw_only=True)
class Stairs:
    strips: tuple[StairStrip, ...] = ()
    finishes: Mapping[int, int] = field(default_factory=dict)  # treads and tiles, and the element on which each lies
    left_out: Mapping[int, str] = field(default_factory=dict)  # with the reason; they count as weight only
    treads: frozenset[int] = frozenset()  # steel flights and steps between stringers that are in the model
    sliding: frozenset[int] = frozenset()  # the frames of stringers that slide at one end


@dataclass(frozen=True, eq=False)
class SlabPiece:
    """One thickness of one element."""

    element: int
    outline: Polygon | MultiPolygon
    thickness_m: float
    solid_fraction: float
    kpa: float  # its own weight, on plan


@dataclass(frozen=True, eq=False, kw_only=True)
class PanelEdges:
    """A panel's shape, measured from its origin, and how it is held. Like panels share one."""

    outline: Polygon
    held: Geometry  # the lines that bear on beams and walls
    fixed: Geometry  # those over which the slab runs on
    rooted: bool  # it relies on its fixed edges, so live load beside it does not free them
    cantilever: bool
    alpha: float  # the mean stiffness of its beams over that of the slab
    edge_alpha: float  # the least at an outer edge
    support_width_m: float


@dataclass(frozen=True, eq=False, kw_only=True)
class ColumnHead:
    """Where a column meets a meshed slab, with no wall and no beams both ways; or where a wall ends or turns."""

    node: int
    outline: Polygon
    shells: Ints  # all that touch its joint
    planted: bool  # it stands on the slab
    alone: bool  # no beam at all meets it
    of_wall: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class PanelMesh:
    shells: Ints
    nodes: Ints  # sorted
    held: Bools  # for each node, whether a column, wall, beam or fold holds it up
    heads: tuple[ColumnHead, ...]
    carries: bool  # a column, wall or beam relies on it


@dataclass(frozen=True, eq=False, kw_only=True)
class Panel:
    """The slab between the faces of beams and walls."""

    outline: Polygon
    origin: Floats
    edges: PanelEdges | None  # None: it cannot be taken on its own
    bends: bool  # its load goes through its shells, and not straight to the supports
    pieces: tuple[int, ...]  # of its slab, the largest first
    neighbours: tuple[int, ...]  # the panels into which its hogging moments run
    kpa: Floats  # for each gravity case, with its own weight
    points: Floats  # (n, 2) of the masonry and other weights on it
    points_kn: Floats  # (n, cases)
    partitions_kn: float = 0.0  # the weight of the brick partitions among them
    mesh: PanelMesh | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Slab:
    """A suspended floor plate, or one face of a sloping roof. Outlines are in plan."""

    outline: Polygon | MultiPolygon
    slope: Floats  # (2,) the rise along x and y
    on_steel: bool
    precast: bool
    pieces: tuple[SlabPiece, ...]
    panels: tuple[Panel, ...]

    @property
    def axes(self) -> Floats:
        """Rows: the two directions of its bars, and its normal. On a slope the first is level."""
        normal = np.array([*-self.slope, 1]) / np.hypot(1, np.hypot(*self.slope))
        level = np.cross([0, 0, 1], normal) if self.slope.any() else np.array([1.0, 0, 0])
        level /= np.linalg.norm(level)
        return np.array([level, np.cross(normal, level), normal])


@dataclass(frozen=True, eq=False, kw_only=True)
class Structure:
    model: Model
    loads: Loads
    masses: Masses  # the seismic weight above the base
    mass_floors: Ints  # for each mass, the floor with which it is counted
    floors: tuple[Floor, ...]  # lowest first; never empty
    base_z_m: float
    members: tuple[Member, ...]
    origins: FrameOrigins
    piers: tuple[Pier, ...]
    shell_elements: Ints  # for each shell, its element
    dead_on_ground_kn: float  # rests on the soil without passing through the structure
    dead_unplaced_kn: float
    # (n, 4) x, y, z and kN of the masonry and other weights among those on the soil.
    on_soil: Floats = field(default_factory=lambda: np.empty((0, 4)))
    # Where live load is to be reduced, two cases: the part of it that may be, and 1 kPa on the floors that bear that.
    reducible: Loads | None = None
    stairs: Stairs = field(default_factory=Stairs)
    legs: tuple[Leg, ...] = ()  # one for each pier
    strips: tuple[Strip, ...] = ()
    spandrels: tuple[Spandrel, ...] = ()
    slabs: tuple[Slab, ...] = ()
    bracing: Bracing = field(default_factory=Bracing)

    @property
    def dead_applied_kn(self) -> float:
        nodal, spans = self.loads.nodal, self.loads.on_frames
        return -float(nodal[Gravity.DEAD, :, 2].sum() + spans.force_kn[spans.case == Gravity.DEAD, 2].sum())

    def elements_at(self, nodes: Ints) -> frozenset[int]:
        """Those that have a frame or a shell at any of these nodes."""
        frames = np.flatnonzero(np.isin(self.model.frames.nodes, nodes).any(axis=1))
        shells = self.shell_elements[np.isin(self.model.shells.nodes, nodes).any(axis=1)]
        return frozenset({*(index for frame in frames for index in self.origins.elements[frame]), *shells.tolist()})


@dataclass(frozen=True, eq=False, kw_only=True)
class Idealisation:
    structure: Structure | None  # None: nothing stands, and a serious finding says why
    left_out: Mapping[int, str]  # structural elements that are not in the model, with the reason
    duplicates: Mapping[int, int]  # elements that lie wholly inside another, which stands for them
    doubtful: Mapping[int, str]  # elements whose forces cannot be trusted, with the reason: they never pass
    net_weights_kn: tuple[float, ...] = ()  # of each element, with the space that it shares counted once
    assumptions: tuple[Assumption, ...]
    findings: tuple[Finding, ...]
    on_grade: frozenset[int] = frozenset()  # of those left out, the floors on the soil that carry no structure
