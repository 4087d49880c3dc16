"""Masonry, stairs, roofing and all else that is only weight: each finds its way to what lies under or beside it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import Geometry

from kokoh.arrays import Bools, Floats, Ints
from kokoh.building.model import Building, Element, Mesh, Role, Substance
from kokoh.fem.model import NONE
from kokoh.grouping import groups
from kokoh.idealise.boxes import near_pairs
from kokoh.idealise.floor_loads import Shelter, floor_pressure, roof_pressure, stair_pressure
from kokoh.idealise.floors import Levels
from kokoh.idealise.layout import Layout
from kokoh.idealise.ledger import Ledger, Lumps, Sites, dead
from kokoh.idealise.members import Segments
from kokoh.idealise.parts import Lie, solid_extents
from kokoh.idealise.scatter import face_areas, fitted_heights, scatter, spread_over
from kokoh.idealise.sheeting import Purlins
from kokoh.idealise.tolerances import HEADROOM, LOAD_REACH, LOAD_STRIP, STEP
from kokoh.idealise.tributary import Tributary
from kokoh.idealise.weights import NetWeights
from kokoh.plans import within_reach
from kokoh.project.settings import Project
from kokoh.structure import Gravity

_ON_STEEL = 0.7  # of a sheet's points


@dataclass(frozen=True, eq=False)
class _Cloud:
    points: Floats
    kn: Floats  # (points, cases)
    shaken_kn: Floats  # the seismic weight
    element: Ints
    foot: Floats  # the bottom of each point's element: it falls no farther
    is_wall: Bools
    is_stair: Bools
    is_partition: Bools  # of masonry, and taller than a parapet


@dataclass(frozen=True, eq=False)
class Carriers:
    """The structure, as the things that can be stood on."""

    layout: Layout
    segments: Segments
    beams: Sites
    decks: Sequence[Tributary]
    levels: Levels


def carry_loads(
    ledger: Ledger,
    building: Building,
    project: Project,
    carriers: Carriers,
    weights: NetWeights,
    placed: set[int],
    shelter: Shelter,
) -> None:
    """Enters the weight of every element that is not ignored and not yet placed."""
    present = [i for i, e in enumerate(building.elements) if e.role is not Role.IGNORED and e.mesh is not None]
    on_soil = {i for plate in carriers.layout.plates if plate.on_ground for i in plate.elements}
    on_soil |= {
        i for i in present if building.elements[i].role is Role.FOOTING or building.elements[i].settings.on_ground
    }
    attached, grounded = _reaching(building, present, placed, on_soil, carriers.levels)
    waiting = []
    for index in (i for i in present if i not in placed and weights.kn[i] > 0):
        if index in attached and index not in on_soil:
            waiting.append(index)
        elif index in grounded:
            ledger.on_ground_kn += weights.kn[index]
        else:
            ledger.unplaced_kn[index] = weights.kn[index]
    if waiting:
        descent = _Descent(ledger, carriers, _cloud(building, project, waiting, weights, carriers, shelter))
        descent.onto_purlins({i: mesh for i in waiting if i in shelter.sheets and (mesh := building.elements[i].mesh)})
        descent.settle()


def _reaching(
    building: Building, present: list[int], placed: set[int], on_soil: set[int], levels: Levels
) -> tuple[set[int], set[int]]:
    """The elements from which a chain of neighbours leads to the structure, and those from which one leads down."""
    if placed.issuperset(present):
        return placed, set()
    extents = solid_extents(building.elements[i] for i in present)
    labels, indices = groups(len(present), near_pairs(extents, extents, STEP)), np.array(present)
    low = (extents[:, 0, 2] <= levels.ground_at(extents.mean(axis=1)) + 2 * STEP) | np.isin(indices, list(on_soil))
    attached, grounded = (np.isin(labels, labels[seeds]) for seeds in (np.isin(indices, list(placed)), low))
    return set(indices[attached].tolist()), set(indices[grounded].tolist())


def _cloud(
    building: Building, project: Project, indices: list[int], weights: NetWeights, carriers: Carriers, shelter: Shelter
) -> _Cloud:
    layout = carriers.layout
    levels = np.unique([*(p.z for p in layout.plates), *(n.origin[2] for n in layout.lines if n.lie is Lie.LEVEL)])
    solids = [(i, building.elements[i], mesh) for i in indices if (mesh := building.elements[i].mesh) is not None]
    walls = [weights.exposed.get(index, element.walls) for index, element, _ in solids]
    chosen = np.array([index for index, _, _ in solids])
    points, shares, solid = scatter(walls, [solid[1:] for solid in solids], weights.kn[chosen], levels)
    kn = dead(weights.kn[chosen])
    low, high = solid_extents(element for _, element, _ in solids)[:, :, 2].T
    is_wall, is_stair, is_masonry = np.array(
        [(bool(e.walls), e.role is Role.STAIR, e.material.substance is Substance.MASONRY) for _, e, _ in solids]
    ).T
    for number in np.flatnonzero(is_stair).tolist():
        _, element, mesh = solids[number]
        kn[number] += np.abs(face_areas(mesh)[:, 2]).sum() / 2 * stair_pressure(project, element.settings).cases
    kn = kn[solid] * shares[:, None]
    rows = [(solid, points, kn, kn[:, Gravity.DEAD]), *_walked_on(solids, project, carriers, shelter)]
    solid, points, kn, shaken = (np.concatenate(column) for column in zip(*rows, strict=True))
    is_partition = is_wall & is_masonry & (high - low >= HEADROOM)
    return _Cloud(points, kn, shaken, *(each[solid] for each in (chosen, low, is_wall, is_stair, is_partition)))


def _walked_on(
    solids: Iterable[tuple[int, Element, Mesh]], project: Project, carriers: Carriers, shelter: Shelter
) -> Iterator[tuple[Ints, Floats, Floats, Floats]]:
    """The live load on roofs and floors that are not slabs of the structure: once, however many layers they have."""
    taken: list[tuple[float, float, Geometry]] = [(p.z, p.z, p.outline) for p in carriers.layout.plates if p.on_ground]
    for plate in (deck.plate for deck in carriers.layout.decks):
        taken.append((min(s.heights[0] for s in plate.slabs), max(s.heights[1] for s in plate.slabs), plate.outline))
    for number, (index, element, mesh) in enumerate(solids):
        outline = shelter.sheets.get(index)
        if outline is None:
            continue
        low, high = mesh.vertices[:, 2].min(), mesh.vertices[:, 2].max()
        if high < carriers.levels.ground_at(mesh.vertices[:1])[0] + HEADROOM:
            continue
        under = [
            plan
            for bottom, top, plan in taken
            if bottom - 2 * STEP <= (low + high) / 2 <= top + 2 * STEP and plan.intersects(outline)
        ]
        taken.append((low, high, outline))
        outline = outline.difference(shapely.union_all(under))
        if outline.area > 0.1:
            plan, areas = spread_over(outline)
            covered = shapely.intersects_xy(shelter.over(high), plan) & (high - low < 2 * STEP)
            floor, roof = floor_pressure(project, element.settings), roof_pressure(project, element.settings)
            kpa = np.where(covered[:, None], floor.cases, replace(roof, dead=0.0).cases)
            shaken = np.where(covered, floor.dead + floor.seismic_live, roof.seismic_live)
            z = fitted_heights(mesh, plan)
            yield np.full(len(plan), number), np.column_stack([plan, z]), kpa * areas[:, None], shaken * areas


class _Descent:
    """Lets each point fall onto the highest beam, wall or slab under it; failing that, it goes to the nearest."""

    def __init__(self, ledger: Ledger, carriers: Carriers, cloud: _Cloud) -> None:
        self._ledger, self._carriers, self._cloud = ledger, carriers, cloud
        self._waiting = np.ones(len(cloud.points), bool)
        self._grounded = np.zeros(len(cloud.points), bool)
        layout = carriers.layout
        meshed = [grid.quads[kept].ravel() for grid, kept in zip(layout.grids, layout.quads, strict=True)]
        meshed += [deck.triangles.ravel() for deck in layout.decks]
        meshed.append(
            np.array(
                [s.node for n in layout.lines if n.lie is Lie.UPRIGHT and len(n.stations) > 1 for s in n.stations], int
            )
        )
        self._sites = carriers.beams + Sites.at_nodes(np.unique(np.concatenate(meshed)), layout.nodes)
        self._distance, self._nearest = KDTree(self._sites.points).query(cloud.points)

    def onto_purlins(self, sheets: Mapping[int, Mesh]) -> None:
        """But for those that lie on a slab, whose nodes or beams are then the nearest things to much of them."""
        cloud, segments = self._cloud, self._carriers.segments
        if not sheets or not len((purlins := Purlins(segments, self._carriers.beams)).sites):
            return
        bare = np.array([*(each.line.is_steel and each.line.plate == NONE for each in segments), False])
        for index, mesh in sheets.items():
            own = np.flatnonzero(cloud.element == index)
            if bare[self._sites.frame[self._nearest[own]]].mean() >= _ON_STEEL:
                points, sites, shares = purlins.shares(mesh, cloud.points[own, :2])
                self._ledger.load(purlins.sites[sites], cloud.kn[own[points]] * shares[:, None])
                self._take(own[points])

    def settle(self) -> None:
        cloud, ledger = self._cloud, self._ledger
        nearest_z = self._sites.points[self._nearest, 2]
        height = cloud.points[:, 2] - cloud.foot
        on_soil = cloud.foot <= self._carriers.levels.ground_at(cloud.points) + 2 * STEP
        # A stair spans between its ends, and roofing lies on the framing beside it, not on the floor far under it.
        self._to_ground(cloud.is_stair & on_soil & (height < self._distance))
        lying = ~cloud.is_wall & (nearest_z > cloud.foot + STEP) & (self._distance < height)
        self._to_nearest(cloud.is_stair | lying)
        self._fall()
        self._to_ground(on_soil & ((height < HEADROOM) | (self._distance > 1.0)))
        self._to_nearest(self._distance <= LOAD_REACH)
        lost = np.bincount(cloud.element[self._waiting], cloud.kn[self._waiting, Gravity.DEAD])
        ledger.unplaced_kn.update({int(index): float(lost[index]) for index in np.flatnonzero(lost)})
        for chosen, on_ground in ((~self._waiting & ~self._grounded, False), (self._grounded, True)):
            kn = cloud.shaken_kn[chosen]
            ledger.lumps.append(Lumps(cloud.points[chosen], kn, np.zeros(len(kn)), np.full(len(kn), NONE), on_ground))

    def _take(self, chosen: np.ndarray) -> Ints:
        points = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        points = points[self._waiting[points]]
        self._waiting[points] = False
        return points

    def _to_ground(self, chosen: np.ndarray) -> None:
        points = self._take(chosen)
        self._grounded[points] = True
        self._ledger.on_ground_kn += float(self._cloud.kn[points, Gravity.DEAD].sum())

    def _to_nearest(self, chosen: np.ndarray) -> None:
        points = self._take(chosen & (self._distance <= LOAD_REACH))
        self._ledger.load(self._sites[self._nearest[points]], self._cloud.kn[points])

    def _fall(self) -> None:
        cloud, carriers = self._cloud, self._carriers
        ledges, half_widths = _ledges(carriers)
        at_level: dict[float, list[Tributary]] = defaultdict(list)
        for deck in (deck for deck in carriers.decks if deck.deck.plate.is_level):
            at_level[round(deck.deck.plate.z, 2)].append(deck)
        soil = [plate for plate in carriers.layout.plates if plate.on_ground]
        heights = ledges.points[:, 2].round(2)
        for z in sorted({*heights.tolist(), *at_level, *(round(plate.z, 2) for plate in soil)}, reverse=True):
            falling = np.flatnonzero(self._waiting & (cloud.points[:, 2] >= z - STEP) & (cloud.foot - STEP <= z + 0.05))
            here = heights == z
            if len(falling) and here.any():
                distance, ledge = KDTree(ledges.points[here, :2]).query(cloud.points[falling, :2])
                over = distance <= np.hypot(half_widths[here][ledge] + 0.15, LOAD_STRIP / 2)
                # Finishes that lie on a slab go with the slab, wherever the beams are.
                over &= cloud.is_wall[falling] | (z not in at_level)
                self._ledger.load(ledges[here][ledge[over]], cloud.kn[self._take(falling[over])])
            plans = cloud.points[falling]
            for deck in at_level.get(z, ()):
                points = self._take(falling[within_reach(deck.deck.plate.outline, plans, STEP)])
                deck.load(self._ledger, cloud.points[points, :2], cloud.kn[points])
                brick = points[cloud.is_partition[points]]
                self._ledger.partitions[deck.deck.number].append((cloud.points[brick, :2], cloud.kn[brick]))
            for plate in (plate for plate in soil if round(plate.z, 2) == z):
                self._to_ground(falling[within_reach(plate.outline, plans, STEP)])


def _ledges(carriers: Carriers) -> tuple[Sites, Floats]:
    """The level beams and the tops of walls, with half the width of each."""
    segments, layout = carriers.segments, carriers.layout
    level = np.array([s.line.lie is Lie.LEVEL and s.line.role is not Role.BRACE for s in segments], bool)
    beams = carriers.beams[level[carriers.beams.frame]]
    tops = [np.empty(0, int)]
    for grid, kept in zip(layout.grids, layout.quads, strict=True):
        tops.append(np.setdiff1d(grid.quads[kept, 2:], grid.quads[kept, :2]))
    walls = Sites.at_nodes(np.concatenate(tops), layout.nodes)
    widths = np.array([segment.line.main.half_width for segment in segments], float)[beams.frame]
    return beams + walls, np.concatenate([widths, np.full(len(walls), STEP)])
