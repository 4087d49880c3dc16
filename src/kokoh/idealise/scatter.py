"""The weight of an element that is not in the model, as points spread through its shape."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Geometry

from kokoh.arrays import Floats, Ints
from kokoh.building.model import Element, Mesh, Role, Substance, WallPanel
from kokoh.building.solid import cross
from kokoh.grouping import counted_off, overlapping
from kokoh.idealise.parts import elevations, wall_axes
from kokoh.idealise.tolerances import LOAD_STRIP, STEP
from kokoh.plans import edges_of, heights_along

_MOST_POINTS = 4000
_GRAIN_KN = 0.05
# Steps of the plastic number spread points evenly, and the same way on every run.
_EVEN = np.array([0.7548776662466927, 0.5698402909980532])


def scatter(
    walls: Sequence[Sequence[WallPanel]], solids: Sequence[tuple[Element, Mesh]], weights_kn: Floats, levels: Floats
) -> tuple[Floats, Floats, Ints]:
    """Points through some elements, the share of its element's weight at each, and which element that is.

    A wall is cut at the levels that it passes.
    """
    panels = [(number, panel) for number, own in enumerate(walls) for panel in own if panel.outline.area > 0]
    strips, volumes, panel = _wall_strips([panel for _, panel in panels], levels)
    of_strips = np.array([number for number, _ in panels], int)[panel]
    others = np.setdiff1d(np.arange(len(solids)), of_strips)
    counts = np.clip(weights_kn / _GRAIN_KN, 4, _MOST_POINTS).astype(int)
    grains = [_grains(int(counts[number]), *solids[number]) for number in others.tolist()]
    owner = np.concatenate([of_strips, np.repeat(others, np.fromiter(map(len, grains), int))])
    sizes = np.concatenate([volumes, np.ones(len(owner) - len(volumes))])
    order = np.argsort(owner, kind="stable")
    return np.concatenate([strips, *grains])[order], (sizes / np.bincount(owner, sizes)[owner])[order], owner[order]


def _wall_strips(panels: Sequence[WallPanel], levels: Floats) -> tuple[Floats, Floats, Ints]:
    """The centroid, the volume and the panel of each upright strip."""
    outlines = elevations(panels)
    s0, z0, s1, z1 = shapely.bounds(outlines).reshape(-1, 4).T
    lowest = np.searchsorted(levels, z0 + STEP, "right")
    storeys = np.maximum(np.searchsorted(levels, z1 - STEP) - lowest, 0) + 1
    counts = np.maximum(1, np.ceil(1.5 * (s1 - s0) / LOAD_STRIP)).astype(int)
    panel, cell = counted_off(storeys * counts)
    storey, strip = np.divmod(cell, counts[panel])
    s = s0[panel, None] + (strip[:, None] + [0, 1]) * ((s1 - s0) / counts)[panel, None]
    z = np.pad(levels, 1, constant_values=(-np.inf, np.inf))[(lowest[panel] + storey)[:, None] + [0, 1]]
    z = np.column_stack(
        [np.where(storey == 0, z0[panel], z[:, 0]), np.where(storey == storeys[panel] - 1, z1[panel], z[:, 1])]
    )
    kept, centroids, areas = _within_cells(outlines, panel, s, z)
    origins, directions, thickness = (each[panel[kept]] for each in wall_axes(panels))
    points = np.column_stack([origins + centroids[:, :1] * directions, centroids[:, 1]])
    return points, areas * thickness, panel[kept]


def _within_cells(outlines: np.ndarray, outline: Ints, x: Floats, y: Floats) -> tuple[Ints, Floats, Floats]:
    """The cells of each outline's grid that hold some of it, with the centroid and the area of that.

    A cell runs between its two x and its two y. It holds the signed sum of what lies in it under each edge.
    """
    edges, owner = edges_of(outlines)
    edges, owner = (each[edges[:, 0, 0] != edges[:, 1, 0]] for each in (edges, owner))
    edge, cell = overlapping(np.sort(edges[:, :, 0]), owner, x, outline)
    edges = edges[edge] - np.column_stack([x[cell, 0], y[cell, 0]])[:, None]
    width, height = np.diff(x)[cell], np.diff(y)[cell]
    # Cut off at the cell's bottom and top, an edge is three straight pieces.
    run, rise = np.hsplit(edges[:, 1] - edges[:, 0], 2)
    crossings = edges[:, :1, 0] + (height * [0, 1] - edges[:, :1, 1]) * run / np.where(rise == 0, 1, rise)
    ends = edges[:, :, 0].clip(0, width)
    knots = np.sort(np.hstack([ends, crossings.clip(ends.min(axis=1)[:, None], ends.max(axis=1)[:, None])]))
    heights = heights_along(edges, knots).clip(0, height)
    (xa, xb), (ya, yb) = ((each[:, :-1], each[:, 1:]) for each in (knots, heights))
    moments = (3 * (ya + yb), xa * (2 * ya + yb) + xb * (ya + 2 * yb), ya * ya + ya * yb + yb * yb)
    area, *first = (np.bincount(cell, (np.sign(run) * (xa - xb) * m / 6).sum(axis=1), len(x)) for m in moments)
    kept = np.flatnonzero(area > 1e-12)
    low, high = np.dstack([x[kept], y[kept]]).swapaxes(0, 1)
    return kept, (low + np.column_stack(first)[kept] / area[kept, None]).clip(low, high), area[kept].astype(float)


def spread_over(outline: Geometry) -> tuple[Floats, Floats]:
    """Points in plan, and the area that each stands for."""
    x0, y0, x1, y1 = outline.bounds
    step = max(LOAD_STRIP, np.sqrt((x1 - x0) * (y1 - y0) / _MOST_POINTS))
    x, y = (values.ravel() for values in np.meshgrid(np.arange(x0, x1, step), np.arange(y0, y1, step)))
    sides = np.array([0, step])
    return _within_cells(np.array([outline]), np.zeros(len(x), int), x[:, None] + sides, y[:, None] + sides)[1:]


def face_areas(mesh: Mesh) -> Floats:
    """(triangles, 3) each one's area along its normal."""
    a, b, c = (mesh.vertices.take(corner, axis=0) for corner in mesh.triangles.T)
    return cross(b - a, c - a) / 2


def sheet_outline(element: Element) -> Geometry | None:
    """In plan, of something broad and thin that is not too steep to stand on: a floor, a roof, a roofing sheet."""
    if element.mesh is None or element.role not in (Role.SLAB, Role.LOAD) or element.walls or element.bars:
        return None
    if element.slabs:
        return shapely.union_all([panel.outline for panel in element.slabs])
    if np.ptp(element.mesh.vertices[:, :2], axis=0).prod() < 1:
        return None
    areas = face_areas(element.mesh)
    plan = np.abs(areas[:, 2]).sum() / 2
    if plan < 1 or plan < 0.25 * np.linalg.norm(areas, axis=1).sum():
        return None
    hull = shapely.convex_hull(shapely.linestrings(element.mesh.vertices[:, :2]))
    return hull if plan > 0.7 * hull.area else None


def fitted_heights(mesh: Mesh, plan: Floats) -> Floats:
    """Over points in plan, of the plane that fits the solid best."""
    x, y, z = mesh.vertices.T
    plane = np.linalg.lstsq(np.column_stack([np.ones(len(z)), x, y]), z)[0]
    return np.clip(plane[0] + plan @ plane[1:], z.min(), z.max())


def _grains(count: int, element: Element, mesh: Mesh) -> Floats:
    """A light flight bears mostly live load, which covers its plan evenly, however its solid is drawn."""
    if element.role is Role.STAIR and element.material.substance is not Substance.CONCRETE:
        plan = shapely.convex_hull(shapely.linestrings(mesh.vertices[:, :2]))
        if plan.area > 0.1 and abs(fitted_heights(mesh, mesh.vertices[:, :2]) - mesh.vertices[:, 2]).max() <= 2 * STEP:
            points = _grid_over(plan)
            return np.column_stack([points, fitted_heights(mesh, points)])
    return _surface_points(mesh, count)


def _grid_over(plan: Geometry) -> Floats:
    """Symmetric about the middle of a convex plan, with no point on either axis."""
    corner, *ends = shapely.get_coordinates(shapely.oriented_envelope(plan))[[1, 0, 2]]
    steps = []
    for side in (end - corner for end in ends):
        count = 2 * math.ceil(2 * np.linalg.norm(side) / LOAD_STRIP - 0.01) or 2
        steps.append(np.outer((np.arange(count) + 0.5) / count, side))
    points = (corner + steps[0][:, None] + steps[1]).reshape(-1, 2)
    return points[shapely.intersects_xy(plan, points)]


def _surface_points(mesh: Mesh, count: int) -> Floats:
    """Most such elements are thin, so their weight lies where their surface does."""
    running = np.cumsum(np.linalg.norm(face_areas(mesh), axis=1))
    if not len(running):
        return mesh.vertices
    corners = mesh.vertices[mesh.triangles[np.searchsorted(running, (np.arange(count) + 0.5) / count * running[-1])]]
    place = (0.5 + np.outer(np.arange(count), _EVEN)) % 1
    place = np.where(place.sum(axis=1, keepdims=True) > 1, 1 - place, place)
    return corners[:, 0] + np.einsum("nk,nkd->nd", place, corners[:, 1:] - corners[:, :1])
