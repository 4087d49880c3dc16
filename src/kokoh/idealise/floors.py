"""The floors that make the storeys, and the ground from which they are measured."""

import math
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from kokoh.arrays import Bools, Floats, Ints
from kokoh.building.model import Building, Role
from kokoh.fem.model import NONE, Model
from kokoh.grouping import groups, members_of
from kokoh.idealise.layout import Layout
from kokoh.idealise.members import Segments
from kokoh.idealise.soil import is_ground_level
from kokoh.idealise.tolerances import HEADROOM, STACK, STEP
from kokoh.structure import Floor

# A level that holds this share of the columns and walls is a floor; one of twin towers holds about half.
_MOST = 0.4
_SLENDEREST_BEAM = 40  # span over depth: what is more slender is a strut or a tie


@dataclass(frozen=True, eq=False)
class Levels:
    floors: tuple[Floor, ...]
    joints: tuple[Ints, ...]  # for each floor, leaders that can carry its mass
    base_z: float
    _supports: KDTree
    _ground: Floats

    def ground_at(self, points: Floats) -> Floats:
        """The level of the soil or of the ground floor at the nearest support."""
        if not np.ptp(self._ground):
            return np.full(len(points), self._ground[0])
        return self._ground[self._supports.query(points[:, :2])[1]]


class _Uprights:
    """The columns and the upright edges of wall cells, as steps from joint to joint."""

    def __init__(self, layout: Layout, segments: Segments, model: Model, shell_elements: Ints) -> None:
        self.is_column = segments.is_upright & np.array([each.line.role is not Role.BRACE for each in segments], bool)
        upright = np.flatnonzero(self.is_column)
        walls = ~model.shells.is_triangle
        quads = model.shells.quads
        self.nodes = np.concatenate([model.frames.nodes[upright], quads[:, [0, 3]], quads[:, [1, 2]]])
        self.elements = np.array(
            [*(segments[i].pieces[0].part.index for i in upright.tolist()), *np.tile(shell_elements[walls], 2)], int
        )
        self.joints = layout.leaders[self.nodes]
        self.heights = layout.nodes[self.nodes, 2]
        self.lower: list[int] = self.joints[:, 0].tolist()
        self.down: dict[int, int] = {}
        for step, (lower, upper) in enumerate(self.joints.tolist()):
            if lower != upper:
                self.down.setdefault(upper, step)

    def share_meeting(self, joints: Ints, z: float) -> float:
        """Of the columns and walls that come up to a height, the share that these joints hold."""
        crossing = (self.heights[:, 0] < z - STEP) & (self.heights[:, 1] >= z - STEP)
        meeting = np.isin(self.joints[:, 1], joints)
        return self.count(meeting) / max(self.count(crossing | meeting), 1)

    def count(self, steps: Bools) -> int:
        return len(np.unique(self.elements[steps]))


def find_floors(
    building: Building, layout: Layout, segments: Segments, model: Model, shell_elements: Ints
) -> Levels | None:
    uprights = _Uprights(layout, segments, model, shell_elements)
    framing = _framing_levels(layout, model, uprights, uprights.is_column)
    supports = layout.nodes[list(layout.supports)]
    ground = _ground_levels(building, layout, supports, framing, uprights)
    levels = Levels((), (), 0.0, KDTree(supports[:, :2]), ground)

    def in_air(joints: Ints) -> Ints:
        points = layout.nodes[joints]
        return joints[points[:, 2] > levels.ground_at(points) + 2 * STEP]

    found = _plate_floors(building, layout, model, uprights)
    wide = [(z, j) for z, meeting in framing if len(j := in_air(meeting)) and uprights.share_meeting(j, z) >= _MOST]
    candidates = [(_floor(z, NONE, _outline_round(layout.nodes[joints])), joints) for z, joints in wide]
    for floor, joints in sorted(candidates, key=lambda pair: (-len(pair[1]), -pair[0].z_m)):
        near = [other for other, _ in (*found, *candidates) if other.outline.intersects(floor.outline)]
        crowded = any(
            abs(floor.z_m - f.z_m) < HEADROOM - STEP and f.outline.intersects(floor.outline) for f, _ in found
        )
        highest = all(other.z_m < floor.z_m + HEADROOM - STEP for other in near)
        if not crowded and (highest or not _only_rails(building, layout, segments, floor)):
            found.append((floor, joints))
    if not found:
        return None
    found.sort(key=lambda pair: (pair[0].z_m, -pair[0].outline.area))
    floor_of = np.full(len(layout.nodes), NONE)
    for number, (_, joints) in enumerate(found):
        floor_of[joints] = number
    tied = np.zeros(len(layout.nodes), bool)
    for _, joints in framing:
        tied[np.setdiff1d(joints, in_air(joints))] = True
    floors = [
        _measured(building, layout, floor, joints, uprights, floor_of, tied | layout.supported, levels)
        for floor, joints in found
    ]
    # Where most of the ground is as high as the lowest floor, the base is that of the part under the floor.
    base = float(np.median(ground) if np.median(ground) < floors[0].z_m - 1 else ground.min())
    return replace(levels, floors=tuple(floors), joints=tuple(joints for _, joints in found), base_z=base)


def _outline_round(points: Floats) -> shapely.Geometry:
    return shapely.convex_hull(shapely.multipoints(points[:, :2])).buffer(STEP, join_style="mitre", cap_style="square")


def _is_named(building: Building, z: float) -> bool | None:
    """Whether the model has a storey at this level; None where its storeys do not reach that far."""
    storeys = np.array([storey.elevation_m for storey in building.storeys])
    return bool(abs(storeys - z).min() <= 1.0) if len(storeys) and storeys.min() < z < storeys.max() else None


def _only_rails(building: Building, layout: Layout, segments: Segments, floor: Floor) -> bool:
    """Girts, struts and lintel ties make no storey.

    The model names none there; or hardly anything that could carry a floor crosses the building, though the roof does.
    """
    if (named := _is_named(building, floor.z_m)) is not None:
        return not named
    ends = layout.nodes[segments.nodes]
    crossing = ~segments.is_upright & shapely.contains_xy(floor.outline.buffer(-1.0), ends[:, :, :2].mean(axis=1))
    z = ends[:, :, 2].min(axis=1)
    over = z[crossing & (z > floor.z_m + STACK)]
    bearing = sum(
        segments[frame].line.role is Role.BEAM
        and math.dist(*ends[frame]) <= _SLENDEREST_BEAM * segments[frame].pieces[0].part.bar.section.depth_m
        for frame in np.flatnonzero(crossing & (abs(z - floor.z_m) <= STACK)).tolist()
    )
    return bool(len(over) and bearing < 0.15 * (over < over.min() + HEADROOM).sum())


def _floor(z: float, diaphragm: int, outline: shapely.Geometry) -> Floor:
    lines = np.empty((0, 2), int)
    return Floor(
        name="", z_m=z, height_m=0, diaphragm=diaphragm, outline=outline, plumb_lines=lines, below=NONE, elements=()
    )


def _framing_levels(layout: Layout, model: Model, uprights: _Uprights, upright: Bools) -> list[tuple[float, Ints]]:
    """Where beams or sloping slabs meet columns and walls outside any diaphragm, gathered by height."""
    spanning = layout.leaders[np.concatenate([model.frames.nodes[~upright].ravel(), model.shells.triangles.ravel()])]
    # Column heads that hold only a roof or a ring beam that is not analysed make a level too.
    columns = layout.leaders[model.frames.nodes[upright]]
    heads = np.setdiff1d(columns[:, 1], [*uprights.joints[:, 0], *spanning, *np.flatnonzero(model.diaphragms != NONE)])
    joints = np.union1d(np.intersect1d(spanning, uprights.joints[:, 1]), heads if len(heads) >= 3 else heads[:0])
    joints = joints[(model.diaphragms[joints] == NONE) & ~layout.supported[joints]]
    levels = []
    while len(joints):
        z = layout.nodes[joints, 2]
        values, counts = np.unique(z.round(2), return_counts=True)
        commonest = z[np.abs(z - values[::-1][counts[::-1].argmax()]).argmin()]
        near = np.abs(z - commonest) <= STACK
        levels += [(float(commonest), part) for part in _by_block(layout, model, joints[near])]
        joints = joints[~near]
    return levels


def _by_block(layout: Layout, model: Model, joints: Ints) -> list[Ints]:
    """Separate buildings in one file have separate floors."""
    shells = model.shells.nodes
    pairs = layout.leaders[np.concatenate([model.frames.nodes, shells[:, :2], shells[:, 1:3]])]
    blocks = groups(len(layout.nodes), pairs)[joints]
    return [joints[part] for part in members_of(blocks)]


def _ground_levels(
    building: Building, layout: Layout, supports: Floats, framing: list[tuple[float, Ints]], uprights: _Uprights
) -> Floats:
    """For each support: its own level, or that of the ground slab or the tie beams just above it."""
    ground = supports[:, 2].copy()
    plans = shapely.points(supports[:, :2])
    places = [(plate.z, plate.outline) for plate in layout.plates if plate.on_ground and plate.is_level]
    for z, joints in framing:
        outline = shapely.convex_hull(shapely.multipoints(layout.nodes[joints, :2]))
        feet = supports[shapely.dwithin(outline, plans, 1.0), 2]
        storeyed = uprights.heights.max() > z + HEADROOM - STEP and uprights.share_meeting(joints, z) >= _MOST
        if storeyed and len(feet) and is_ground_level(building, z, float(np.median(feet))):
            places.append((z, outline))
    for z, outline in places:
        under = shapely.dwithin(outline, plans, 1.0) & (z - supports[:, 2] < HEADROOM)
        ground[under] = np.maximum(ground[under], z)
    return ground


def _plate_floors(building: Building, layout: Layout, model: Model, uprights: _Uprights) -> list[tuple[Floor, Ints]]:
    """Canopies and landings hang on a storey without making one."""
    largest = max((deck.plate.outline.area for deck in layout.decks), default=0.0)
    found: list[tuple[Floor, Ints]] = []
    for number, deck in enumerate(layout.decks):
        joints = np.flatnonzero(layout.diaphragms == number)
        under, over = np.isin(uprights.joints[:, 1], joints), np.isin(uprights.joints[:, 0], joints)
        goes_on = uprights.count(over & (uprights.heights[:, 1] > deck.plate.z + STEP))
        legs = uprights.count(under)
        aside = goes_on > 0.5 * legs or legs <= 1
        small = deck.plate.outline.area < 0.1 * largest and uprights.share_meeting(joints, deck.plate.z) < _MOST
        unnamed = deck.plate.outline.area < 0.4 * largest and _is_named(building, deck.plate.z) is False
        if under.any() and not (aside and (small or unnamed)):
            found.append((_floor(deck.plate.z, int(model.diaphragms[joints[0]]), deck.plate.outline), joints))
    return found


def _measured(
    building: Building,
    layout: Layout,
    floor: Floor,
    joints: Ints,
    uprights: _Uprights,
    floor_of: Ints,
    grounded: Bools,
    levels: Levels,
) -> Floor:
    """Follows each column and wall down from the floor to the next floor, or to the ground."""
    firsts, lasts, steps = [], [], []
    for top in (joint for joint in joints.tolist() if joint in uprights.down):
        joint, passed = top, set()
        while joint in uprights.down and joint not in passed:
            passed.add(joint)
            steps.append(uprights.down[joint])
            joint = uprights.lower[steps[-1]]
            if floor_of[joint] not in (NONE, floor_of[top]) or grounded[joint]:
                firsts.append(uprights.down[top])
                lasts.append(steps[-1])
                break
    plumb = np.column_stack([uprights.nodes[firsts, 1], uprights.nodes[lasts, 0]])
    heads, elements = uprights.elements[firsts], set(uprights.elements[steps].tolist())
    height, below = floor.z_m - float(np.median(levels.ground_at(layout.nodes[joints]))), NONE
    if len(plumb):
        # One vote for each column or wall, however many lines of nodes the wall has.
        voters = plumb[np.unique(heads, return_index=True)[1]]
        drops = -np.diff(layout.nodes[voters, 2], axis=1).ravel()
        height = float(np.quantile(drops, 0.5, method="lower"))
        below = Counter(floor_of[layout.leaders[voters[abs(drops - height) <= STEP, 1]]].tolist()).most_common(1)[0][0]
    return replace(
        floor,
        name=_name(building, floor.z_m),
        height_m=height,
        plumb_lines=plumb,
        below=below if below < floor_of[joints[0]] else NONE,
        elements=tuple(sorted(i for i in elements if building.elements[i].role in (Role.COLUMN, Role.WALL))),
    )


def _name(building: Building, z: float) -> str:
    storey = min(building.storeys, key=lambda storey: abs(storey.elevation_m - z), default=None)
    return storey.name if storey and storey.name and abs(storey.elevation_m - z) <= 1.0 else f"Level {z:+.2f}"
