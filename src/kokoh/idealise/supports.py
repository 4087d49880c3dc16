"""Where the building stands on the ground. A foot that hangs in the air is never a support."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from kokoh.arrays import Bools, Floats
from kokoh.building.model import Building, Role
from kokoh.fem.model import NONE
from kokoh.idealise.boxes import near_pairs
from kokoh.idealise.lines import Line
from kokoh.idealise.parts import Lie, part_extents, solid_extents, solid_plans
from kokoh.idealise.plates import Plate
from kokoh.idealise.skeleton import Skeleton
from kokoh.idealise.soil import is_at_datum
from kokoh.idealise.tolerances import HEADROOM, LONGEST_CANTILEVER, MESH, STEP, TOUCH
from kokoh.idealise.wall_mesh import WallGrid
from kokoh.plans import within_reach


@dataclass(frozen=True)
class _Foot:
    node: int
    element: int
    z: float  # of the solid
    lowest: bool = True  # false on the head of a door, or up a wall's steps
    is_wall: bool = False


@dataclass(frozen=True)
class Founding:
    without_footing: tuple[int, ...]  # elements taken as fixed at the base, though nothing is drawn under them
    on_steps: tuple[int, ...]  # of those, the ones above the lowest base
    hanging: tuple[int, ...]  # columns whose foot meets nothing


def add_supports(
    skeleton: Skeleton, building: Building, lines: Sequence[Line], grids: Sequence[WallGrid], plates: Sequence[Plate]
) -> Founding:
    feet = _free_feet(skeleton, lines, grids)
    if not feet:
        return Founding((), (), ())
    joints, points = skeleton.joints(), skeleton.points
    places = np.array([[*points[foot.node, :2], foot.z] for foot in feet])
    said = np.array([building.elements[foot.element].settings.support or "" for foot in feet])
    lowest = np.array([foot.lowest for foot in feet])
    at = joints[[foot.node for foot in feet]]
    framed = [s.node for line in lines if line.lie is not Lie.UPRIGHT for s in line.stations]
    framed += [node for nodes in skeleton.in_plate.values() for node in nodes]
    on_frame = np.isin(at, joints[framed])

    footings = _footings(building)
    on_footing = _on_footing(places, *footings)
    footed = on_footing | _on_ground_slab(places, plates) | (lowest & np.isin(said, ["fixed", "pinned"]))
    footed &= said != "none"
    eligible = lowest & (said != "none")
    base = _at_base(places, footed, eligible)
    # Where the others have footings, a higher foot without one is not on the ground.
    if (eligible & ~base & ~footed).any() and (2 * on_footing.sum() < (base | footed).sum() or not on_footing.any()):
        steps = _on_steps(building, places, base | footed, eligible & ~_over_something(places, building), on_frame)
    else:
        steps = np.zeros(len(feet), bool)
    held = footed | base | steps
    # A brace's foot of which nothing is said must not fix the pinned column whose joint it shares.
    fixed = (said == "fixed") | ~np.isin(at, at[said == "pinned"])
    skeleton.supports.update({feet[number].node: bool(fixed[number]) for number in np.flatnonzero(held).tolist()})
    _beams_on_footings(skeleton, lines, *footings)

    def elements(chosen: Bools) -> tuple[int, ...]:
        return tuple(sorted({foot.element for foot in np.array(feet)[chosen]}))

    columns = np.array([building.elements[foot.element].role is Role.COLUMN and not foot.is_wall for foot in feet])
    alone = np.bincount(joints)[at] == 1
    return Founding(elements(held & ~footed), elements(steps), elements(~held & ~on_frame & alone & columns))


def _free_feet(skeleton: Skeleton, lines: Sequence[Line], grids: Sequence[WallGrid]) -> list[_Foot]:
    """The lower ends under which no column or wall goes on down."""
    feet, carried = [], set()
    joints = skeleton.joints()
    joint_of = joints.tolist()
    for line in lines:
        if line.lie is not Lie.LEVEL:
            first = line.stations[0]
            z = line.height(min(first.at, line.ends[0]))
            feet.append(_Foot(first.node, line.pieces[0].part.index, z))
        if line.lie is Lie.UPRIGHT:
            carried |= {joint_of[station.node] for station in line.stations[1:]} - {joint_of[line.stations[0].node]}
    for grid in grids:
        solid = grid.cells != NONE
        carried |= set(joints[grid.quads[:, 2:]].ravel().tolist()) - _level_with_foot(grid, joints)
        for i, j in np.argwhere(solid & ~np.pad(solid, ((0, 0), (1, 0)))[:, :-1]).tolist():
            part = grid.plane.parts[grid.cells[i, j]]
            lowest = bool(grid.z[j] <= part.heights[0] + STEP)
            feet += [_Foot(int(node), part.index, float(grid.z[j]), lowest, True) for node in grid.nodes[i : i + 2, j]]
    return list({foot.node: foot for foot in feet if joint_of[foot.node] not in carried}.values())


def _level_with_foot(grid: WallGrid, joints: np.ndarray) -> set[int]:
    """Joints so deep that they hold both the foot and the head of a wall's lowest cells."""
    if not len(grid.places):
        return set()
    lowest = grid.nodes[:, grid.places[:, 1].min()]
    return set(joints[lowest[lowest != NONE]].tolist())


def _footings(building: Building) -> tuple[Floats, np.ndarray]:
    footings = [element for element in building.elements if element.role is Role.FOOTING]
    return solid_extents(footings), solid_plans(footings)


def _on_footing(places: Floats, extents: Floats, plans: np.ndarray) -> Bools:
    foot, footing = near_pairs(np.stack([places, places], axis=1), extents, STEP).T
    over = shapely.dwithin(plans[footing], shapely.points(places[foot, :2]), STEP) if len(foot) else np.zeros(0, bool)
    return np.isin(np.arange(len(places)), foot[over])


def _on_ground_slab(places: Floats, plates: Sequence[Plate]) -> Bools:
    """On a slab that rests on the soil, or down through it."""
    on = np.zeros(len(places), bool)
    for plate in (plate for plate in plates if plate.on_ground):
        near = within_reach(plate.outline, places, 2 * STEP)
        on |= near & (places[:, 2] <= plate.z + STEP)
    return on


def _at_base(places: Floats, footed: Bools, eligible: Bools) -> Bools:
    """As low as the lowest foot or as a footed one, or one of many at a level just above."""
    if not (eligible | footed).any():
        return eligible
    z = places[:, 2]
    bottom = z[eligible | footed].min()
    at_base = z <= bottom + STEP
    if footed.any():
        at_base |= z <= np.median(z[footed]) + STEP
    for level in np.unique(z[eligible & (z < bottom + HEADROOM)].round(2)):
        together = eligible & (abs(z - level) <= STEP)
        if together.sum() >= max(3, (eligible & (z < bottom + HEADROOM)).sum() / 4):
            at_base |= z <= level + STEP
    return at_base & eligible


def _over_something(places: Floats, building: Building) -> Bools:
    """Whether a floor or a wall lies under the foot, so that the soil cannot be there."""
    slabs = [panel for e in building.elements if e.role is Role.SLAB for panel in e.slabs]
    walls = solid_extents(e for e in building.elements if e.role in (Role.WALL, Role.COLUMN) or e.walls)
    plans = [*(slab.outline for slab in slabs), *shapely.box(*walls[:, 0, :2].T, *walls[:, 1, :2].T)]
    bottoms = [slab.top @ [1, *slab.outline.centroid.coords[0]] for slab in slabs] + walls[:, 0, 2].tolist()
    foot, other = shapely.STRtree(plans).query(shapely.points(places[:, :2]), "dwithin", TOUCH)
    return np.isin(np.arange(len(places)), foot[np.array(bottoms)[other] < places[foot, 2] - HEADROOM])


def _on_steps(building: Building, places: Floats, held: Bools, eligible: Bools, on_frame: Bools) -> Bools:
    """Feet on higher ground: two or more at one level, outside the part that stands lower.

    Feet on beams are the tips of cantilevers, unless they are on the ground floor and some lie too far out for that.
    """
    steps = np.zeros(len(places), bool)
    points = shapely.points(places[:, :2])
    for level in np.unique(places[eligible & ~held, 2].round(2)):
        lower = (held | steps) & (places[:, 2] < level - STEP)
        out = shapely.distance(shapely.convex_hull(shapely.multipoints(points[lower])), points)
        together = eligible & ~held & (abs(places[:, 2] - level) <= STEP) & (out > 1.0)
        beside_basement = is_at_datum(building, level) and out[together].max(initial=0) > LONGEST_CANTILEVER
        if together.sum() >= 2 and (beside_basement or not on_frame[together].any()):
            steps |= together
    return steps


def _beams_on_footings(skeleton: Skeleton, lines: Sequence[Line], extents: Floats, plans: np.ndarray) -> None:
    """A ground beam is supported where it bears on a footing that no column already shares with it."""
    top = extents[:, 1, 2].max(initial=-np.inf) + TOUCH
    beams = [(line, piece.part) for line in lines if line.lie is Lie.LEVEL for piece in line.pieces]
    beams = [(line, part) for line, part in beams if part.heights[0] <= top + 1e-6]
    for beam, footing in near_pairs(part_extents([part for _, part in beams]), extents, TOUCH).tolist():
        line, part = beams[beam]
        bearing = plans[footing].buffer(TOUCH).intersection(part.footprint)
        if bearing.is_empty:
            continue
        along = (shapely.get_coordinates(bearing) - line.origin[:2]) @ line.direction[:2]
        if not any(
            station.high > station.low and along.min() - 1 < station.at < along.max() + 1 for station in line.stations
        ):
            count = max(1, round(np.ptp(along) / MESH))
            for at in np.linspace(along.min(), along.max(), 2 * count + 1)[1::2].tolist():
                skeleton.supports[line.station(skeleton, at, STEP).node] = True
