"""What lies on the floors and roofs: the slabs' own weight, finishes, partitions and live load."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from kokoh.arrays import Floats
from kokoh.building.model import Building
from kokoh.codes.sni1726.editions import EDITIONS
from kokoh.codes.sni1727.live_loads import OCCUPANCIES, STORAGE_SEISMIC_SHARE, Occupancy, is_reducible
from kokoh.fem.model import NONE, Loads
from kokoh.grouping import remembering
from kokoh.idealise.layout import Layout
from kokoh.idealise.ledger import Ledger, Lumps
from kokoh.idealise.parts import Lie
from kokoh.idealise.scatter import sheet_outline
from kokoh.idealise.tolerances import HEADROOM, STEP
from kokoh.idealise.tributary import Tributary
from kokoh.plans import edges_of, filled
from kokoh.project.settings import ElementSettings, Project

# An uncovered strip narrower than this is a balcony or a ledge, not a roof.
_NARROWEST_ROOF_M = 3.0
_LEAST_PARTITION_KPA = 0.48  # in the seismic weight, SNI 1726 7.7.2


@dataclass(frozen=True)
class Pressure:
    """In kPa on plan."""

    dead: float = 0.0
    live: float = 0.0
    roof_live: float = 0.0
    seismic_live: float = 0.0  # the part of the live load that is shaken with the building
    reducible: float = 0.0  # the part that may be reduced on members that carry much of it

    @property
    def cases(self) -> Floats:
        return np.array([self.dead, self.live, self.roof_live])


def floor_pressure(project: Project, said: ElementSettings, room: str | None = None) -> Pressure:
    loads = project.loads
    use = OCCUPANCIES[said.occupancy or room or project.building.occupancy]
    live = use.live_kpa
    if said.live_kpa is not None:
        live = said.live_kpa
    elif loads.live_kpa is not None and not said.occupancy:
        live = max(loads.live_kpa, live) if room else loads.live_kpa
    partitions = max(loads.partition_kpa, _LEAST_PARTITION_KPA) if loads.partition_kpa else 0.0
    return Pressure(
        dead=loads.superimposed_dead_kpa if said.superimposed_dead_kpa is None else said.superimposed_dead_kpa,
        live=live + loads.partition_kpa,
        seismic_live=partitions + _shaken_share(project, use) * live,
        reducible=live if is_reducible(use, live) else 0.0,
    )


def _shaken_share(project: Project, use: Occupancy | None = None) -> float:
    """Of the live load of a floor in this use, or else of a roof."""
    main = OCCUPANCIES[project.building.occupancy]
    if EDITIONS[project.codes.seismic].weighs_live_load:
        return max(main.shaken_share, (use or main).shaken_share)
    return STORAGE_SEISMIC_SHARE if use and use.storage else 0.0


def roof_pressure(project: Project, said: ElementSettings) -> Pressure:
    loads = project.loads
    finishes = loads.roof_superimposed_dead_kpa if said.superimposed_dead_kpa is None else said.superimposed_dead_kpa
    if said.live_kpa is None and said.occupancy is None:
        shaken = _shaken_share(project) * loads.roof_live_kpa
        return Pressure(dead=finishes, roof_live=loads.roof_live_kpa, seismic_live=shaken)
    used = floor_pressure(project, said)
    return Pressure(dead=finishes, live=used.live, seismic_live=used.seismic_live)


def stair_pressure(project: Project, said: ElementSettings) -> Pressure:
    floor = floor_pressure(project, said, "stair")
    return Pressure(dead=floor.dead, live=floor.live - project.loads.partition_kpa)


class Shelter:
    """What is overhead: slabs, roofs, and the bays between beams, which a roof that is not drawn would cover."""

    def __init__(self, building: Building, layout: Layout) -> None:
        covers: dict[float, list[Geometry]] = defaultdict(list)
        self.sheets: dict[int, Geometry] = {}  # the plan of each floor and roof, by element
        for index, element in enumerate(building.elements):
            if element.mesh is not None and (outline := sheet_outline(element)) is not None:
                self.sheets[index] = outline
                covers[round(float(element.mesh.vertices[:, 2].max()), 1)].append(outline)
        for line in layout.all_lines:
            if line.lie is not Lie.UPRIGHT and not line.touches:
                covers[round(line.main.heights[1], 1)] += [piece.part.footprint for piece in line.pieces]
        self._above: list[tuple[float, Geometry]] = []
        whole, joined = shapely.Polygon(), remembering(_joined)
        for z in sorted(covers, reverse=True):
            whole = joined(whole, *covers[z])
            self._above.append((z, whole))

    def over(self, z: float) -> Geometry:
        return next(
            (cover for level, cover in reversed(self._above) if level >= z + HEADROOM - STEP), shapely.Polygon()
        )


def _joined(cover: Geometry, *sheets: Geometry) -> Geometry:
    return filled(cover.union(shapely.union_all(shapely.buffer(sheets, 2 * STEP, join_style="mitre"))))


def load_decks(
    ledger: Ledger,
    building: Building,
    project: Project,
    layout: Layout,
    tributaries: Sequence[Tributary],
    weights: Floats,
    shelter: Shelter,
) -> set[int]:
    """Returns the elements so placed."""
    areas: dict[int, float] = defaultdict(float)
    for slab in (slab for tributary in tributaries for slab in tributary.deck.plate.slabs):
        areas[slab.index] += slab.footprint.area
    moments_of = remembering(_moments)
    for tributary, uses in zip(tributaries, _uses(tributaries, building, project, shelter), strict=True):
        plate, node = tributary.deck.plate, layout.diaphragm_node(tributary.deck)
        own = [(slab.footprint, Pressure(dead=weights[slab.index] / areas[slab.index])) for slab in plate.slabs]
        ledger.pressures[tributary.deck.number] = [(zone, kpa.cases) for zone, kpa in uses]
        zones = [*((zone, kpa) for zone, kpa in own if zone.area > 1e-6), *uses]
        shares = np.column_stack([tributary.cells.areas(zone) for zone, _ in zones])
        ledger.load(tributary.sites, shares @ np.array([kpa.cases for _, kpa in zones]))
        seismic = np.array([kpa.dead + kpa.seismic_live for _, kpa in zones])
        if node == NONE:
            ledger.lumps.append(
                Lumps(tributary.sites.points, shares @ seismic, np.zeros(len(shares)), tributary.sites.node)
            )
        else:
            area, x, y, polar = np.array([moments_of(zone) for zone, _ in zones]).T
            points = np.column_stack([x, y, np.full(len(x), plate.z)])
            ledger.lumps.append(Lumps(points, seismic * area, seismic * polar, np.full(len(x), node)))
    return set(areas)


def reducible_loads(
    building: Building, project: Project, layout: Layout, tributaries: Sequence[Tributary], shelter: Shelter
) -> Loads | None:
    """For `Structure.reducible`."""
    if not project.loads.reduce_live or not tributaries:
        return None
    ledger = Ledger(np.zeros((len(layout.nodes), 2)))
    for tributary, uses in zip(tributaries, _uses(tributaries, building, project, shelter), strict=True):
        kn = np.zeros((len(tributary.sites), 2))
        for zone, kpa in uses:
            if kpa.reducible:
                kn += np.outer(tributary.cells.areas(zone), [kpa.reducible, 1.0])
        ledger.load(tributary.sites, kn)
    return ledger.loads()


def _uses(
    tributaries: Sequence[Tributary], building: Building, project: Project, shelter: Shelter
) -> Iterator[list[tuple[Geometry, Pressure]]]:
    """Each plate divided by use, with the load that each part bears besides its slab."""
    roof_of, divided, nothing_said = remembering(_roof), remembering(_divided), ElementSettings()
    spaces = sorted(building.spaces, key=lambda room: -OCCUPANCIES[room.occupancy].live_kpa)
    for plate in (tributary.deck.plate for tributary in tributaries):
        rooms = [room for room in spaces if -STEP <= room.floor_z_m - plate.z <= 2 * STEP]
        roof = roof_of(plate.outline, shelter.over(plate.z), plate.is_level)
        own = [(slab.footprint, slab.element.settings) for slab in plate.slabs if _says_loads(slab.element.settings)]
        if len(own) == len(plate.slabs):
            own[-1] = (plate.outline, own[-1][1])
        outlines, settings = zip(*own, (plate.outline, nothing_said), strict=True)
        zones = divided(plate.outline, outlines, (*(room.outline for room in rooms), roof))
        pressures = []
        for said in settings:
            pressures += [floor_pressure(project, said, room.occupancy) for room in rooms]
            pressures += [roof_pressure(project, said), floor_pressure(project, said)]
        yield [(zone, kpa) for zone, kpa in zip(zones, pressures, strict=True) if zone.area > 1e-6]


def _roof(outline: Geometry, cover: Geometry, is_level: bool) -> Geometry:
    roof = outline.difference(cover)
    if roof.area < 0.99 * outline.area and is_level:
        half = _NARROWEST_ROOF_M / 2
        return roof.buffer(-half, join_style="mitre").buffer(half + 2 * STEP, join_style="mitre")
    return roof


def _divided(rest: Geometry, slabs: Sequence[Geometry], uses: Sequence[Geometry]) -> list[Geometry]:
    """For each slab in turn: its part in each use, and what is left of it."""
    zones = []
    for slab in slabs:
        # Buffering by nothing drops stray edges, with which GEOS cannot cut an empty shape.
        zone, rest = rest.intersection(slab).buffer(0), rest.difference(slab)
        for use in uses:
            zones.append(zone.intersection(use))
            zone = zone.difference(use)
        zones.append(zone)
    return zones


def _says_loads(said: ElementSettings) -> bool:
    return any(value is not None for value in (said.superimposed_dead_kpa, said.live_kpa, said.occupancy))


def _moments(zone: Geometry) -> tuple[float, float, float, float]:
    """The area, its centroid, and its polar moment about that."""
    centre = shapely.get_coordinates(zone.centroid)[0]
    a, b = (edges_of(zone)[0] - centre).transpose(1, 0, 2)
    polar = float((a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) @ (a * a + a * b + b * b).sum(axis=1)) / 12
    return zone.area, centre[0], centre[1], polar
