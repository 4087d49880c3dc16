"""Where the solids of the frames really lie, since the model's nodes may be at the top of a slab or of a girder."""

from dataclasses import dataclass

import numpy as np
import shapely

from kokoh.arrays import Floats, Ints
from kokoh.building.model import Building, SlabPanel
from kokoh.design.layout import Layout
from kokoh.fem.model import NONE
from kokoh.structure import Structure

_BEARING_M = 0.12  # a slab this far above a beam rests on it, over its deck
_EDGE_M = 0.05  # a slab must come this near the flange in plan
_SAMPLES = np.array([0.2, 0.5, 0.8])


@dataclass(frozen=True, eq=False)
class Placing:
    centres: Floats  # (frames, 2, 3) the points on the solid's own axis that are nearest to the nodes
    sizes_m: Floats  # (frames, 2) along the frame's y and z
    slabs: tuple[tuple[int, SlabPanel], ...]  # those of the structure and its concrete landings, each with its element
    slab_on: Ints  # for each frame, the one that lies on it all along, or NONE
    cover_m: Floats  # from the top of the frame to the top of that slab


def place(building: Building, structure: Structure, layout: Layout) -> Placing:
    origins = structure.origins
    nodes = structure.model.nodes[structure.model.frames.nodes]
    axes = np.array([_axis(building, elements, ends) for elements, ends in zip(origins.elements, nodes, strict=True)])
    centres = _nearest(axes[:, :1], axes[:, 1:], nodes)
    sizes = np.array([(section.width_m, section.depth_m) for section in origins.sections])
    elements = sorted({piece.element for slab in structure.slabs for piece in slab.pieces})
    slabs = tuple((element, panel) for element in elements for panel in building.elements[element].slabs)
    slabs += _landings(structure)
    return Placing(centres, sizes, slabs, *_under_slabs([panel for _, panel in slabs], centres, sizes, layout))


def _landings(structure: Structure) -> tuple[tuple[int, SlabPanel], ...]:
    pieces = dict.fromkeys(piece for strip in structure.stairs.strips for piece in strip.pieces if not piece.is_flight)
    return tuple(
        (p.element, SlabPanel(outline=p.plan, top=p.soffit + np.array([p.waist_m, 0, 0]), thickness_m=p.waist_m))
        for p in pieces
    )


def _axis(building: Building, elements: tuple[int, ...], nodes: Floats) -> Floats:
    """(2, 3) the ends of the bar that a frame stands for."""
    bars = building.elements[elements[0]].bars if elements else ()
    if len(bars) < 2:
        return np.array([bars[0].start, bars[0].end]) if bars else nodes
    ends, middle = np.array([(bar.start, bar.end) for bar in bars]), nodes.mean(axis=0)
    return ends[np.linalg.norm(_nearest(ends[:, 0], ends[:, 1], middle) - middle, axis=1).argmin()]


def _nearest(start: Floats, end: Floats, points: Floats) -> Floats:
    along = end - start
    share = ((points - start) * along).sum(axis=-1) / np.maximum((along**2).sum(axis=-1), 1e-12)
    return start + share.clip(0, 1)[..., None] * along


def _under_slabs(panels: list[SlabPanel], centres: Floats, sizes_m: Floats, layout: Layout) -> tuple[Ints, Floats]:
    count = len(centres)
    slab, cover = np.full(count * len(_SAMPLES), NONE), np.zeros(count * len(_SAMPLES))
    points = (centres[:, :1] + _SAMPLES[:, None] * (centres[:, 1:] - centres[:, :1])).reshape(-1, 3)
    upright = np.abs(layout.axes[:, 1:, 2])
    rise = np.repeat((upright * sizes_m).sum(axis=1) / 2, len(_SAMPLES))
    reach = np.repeat((upright[:, ::-1] * sizes_m).sum(axis=1) / 2, len(_SAMPLES)) + _EDGE_M
    for number, panel in enumerate(panels):
        above = panel.top[0] + points[:, :2] @ panel.top[1:] - points[:, 2] - rise
        near = np.flatnonzero(
            (above >= -rise) & (above <= panel.thickness_m * np.hypot(1, np.hypot(*panel.top[1:])) + _BEARING_M)
        )
        shapely.prepare(panel.outline)
        near = near[shapely.dwithin(panel.outline, shapely.points(points[near, :2]), reach[near])]
        slab[near], cover[near] = number, above[near]
    slabs = slab.reshape(count, -1)
    return np.where((slabs != NONE).all(axis=1), slabs[:, 1], NONE), cover.reshape(count, -1)[:, 1]
