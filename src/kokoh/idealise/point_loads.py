"""Machines and tanks that the project file gives as forces. Each goes to the highest thing under it."""

from collections.abc import Iterator

import numpy as np
import shapely

from kokoh.arrays import Floats
from kokoh.building.model import Building
from kokoh.errors import InputError
from kokoh.fem.model import NONE
from kokoh.idealise.carried_loads import Carriers
from kokoh.idealise.ledger import Ledger, Lumps, Sites
from kokoh.idealise.parts import solid_extents
from kokoh.idealise.tolerances import MESH, STEP, TOUCH
from kokoh.idealise.tributary import Tributary
from kokoh.project.settings import Project
from kokoh.structure import Gravity

_LONGEST_DROP_M = 1.5


def load_points(ledger: Ledger, building: Building, project: Project, carriers: Carriers) -> None:
    for what, point, dead_kn, live_kn in _given(building, project):
        kn = np.array([[dead_kn, live_kn, 0.0]])
        found: list[tuple[float, Sites | Tributary]] = [
            *_members_under(carriers, point),
            *_decks_under(carriers, point),
        ]
        if not found:
            x, y, z = building.placement.to_world(point)
            raise InputError(
                f"{what} at ({x:.2f}, {y:.2f}, {z:.2f}) has no column, beam, concrete wall or suspended slab within "
                f"{_LONGEST_DROP_M} m under it. Places are in metres, in the model's world coordinates."
            )
        highest = max(z for z, _ in found)
        carrier = next(carrier for z, carrier in found if z >= highest - STEP)
        if isinstance(carrier, Sites):
            ledger.load(carrier, kn)
        else:
            carrier.load(ledger, point[None, :2], kn)
        ledger.lumps.append(
            Lumps(np.array([[*point[:2], highest]]), kn[:, Gravity.DEAD], np.zeros(1), np.array([NONE]))
        )


def _given(building: Building, project: Project) -> Iterator[tuple[str, Floats, float, float]]:
    for number, load in enumerate(project.point_load, start=1):
        point = building.placement.from_world(np.array([load.x_m, load.y_m, load.z_m]))
        yield f"Point load {number}", point, load.dead_kn, load.live_kn
    for element in building.elements:
        said = element.settings
        if not (said.dead_kn or said.live_kn):
            continue
        what = f"The point load on {element.name or element.ifc_class} ({element.guid})"
        if element.mesh is None:
            raise InputError(f"{what} has no place, since that element has no solid. Give it as a [[point_load]].")
        low, high = solid_extents([element])[0]
        # A member bears it on its top; a machine stands on something else.
        z = high[2] if element.bars or element.walls or element.slabs else low[2]
        yield what, np.array([*(low + high)[:2] / 2, z]), said.dead_kn or 0.0, said.live_kn or 0.0


def _within_drop(z: Floats | float, point: Floats) -> Floats | bool:
    return abs(point[2] - z - (_LONGEST_DROP_M - STEP) / 2) <= (_LONGEST_DROP_M + STEP) / 2


def _members_under(carriers: Carriers, point: Floats) -> Iterator[tuple[float, Sites]]:
    """Columns, then walls, then beams, each with its level."""
    layout, segments = carriers.layout, carriers.segments
    upright, ends = segments.is_upright, layout.nodes[segments.nodes]
    reach = np.array([segment.line.main.half_width for segment in segments]) + TOUCH
    heads = (np.hypot(*(ends[:, 1, :2] - point[:2]).T) <= np.minimum(reach, STEP)) & _within_drop(ends[:, 1, 2], point)
    for frame in np.flatnonzero(upright & heads).tolist():
        yield ends[frame, 1, 2], Sites.at_nodes(np.array([segments[frame].second.node]), layout.nodes)
    for grid, kept in zip(layout.grids, layout.quads, strict=True):
        nodes = np.unique(grid.quads[kept])
        if len(nodes) and any(shapely.intersects_xy(part.footprint, *point[:2]) for part in grid.plane.parts):
            distances = np.linalg.norm(layout.nodes[nodes] - point, axis=1)
            if distances.min() <= MESH:
                sites = Sites.at_nodes(nodes[[distances.argmin()]], layout.nodes)
                yield sites.points[0, 2], sites
    run = ends[:, 1] - ends[:, 0]
    share = (((point - ends[:, 0]) * run)[:, :2].sum(axis=1) / (run[:, :2] ** 2).sum(axis=1).clip(1e-12)).clip(0, 1)
    nearest = ends[:, 0] + share[:, None] * run
    off = np.hypot(*(nearest - point)[:, :2].T)
    under = np.flatnonzero(~upright & (off <= reach) & _within_drop(nearest[:, 2], point))
    for frame in under[off[under].argsort()].tolist():
        stretch = np.full((1, 2), share[frame] * np.linalg.norm(run[frame]))
        yield (
            nearest[frame, 2],
            Sites(nearest[[frame]], np.array([frame]), stretch, np.array([segments[frame].first.node])),
        )


def _decks_under(carriers: Carriers, point: Floats) -> Iterator[tuple[float, Tributary]]:
    for deck in carriers.decks:
        for slab in deck.deck.plate.slabs:
            z = float(slab.panel.top @ [1, *point[:2]])
            if _within_drop(z, point) and shapely.dwithin(slab.footprint, shapely.points(point[:2]), TOUCH):
                yield z, deck
