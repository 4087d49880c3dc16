"""What each element weighs once the space that it shares with others is counted only once.

Shared space goes to the slab, then the column, then the wall, then the beam, and last to whatever is only load.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from kokoh.arrays import Bools, Floats, Ints
from kokoh.building.model import Building, Role, Substance, WallPanel
from kokoh.fem.model import NONE
from kokoh.grouping import counted_off, distinct_rows, members_of, once_each, remembering, rows_of
from kokoh.idealise.boxes import near_pairs
from kokoh.idealise.parts import BarPart, Lie, Part, SlabPart, WallPart, elevations, strips, wall_axes

# A part that fills less of its prism than this takes nothing from others.
_SOLID = 0.75
_MOST_BANDS = 12
_ORDER = (Role.SLAB, Role.COLUMN, Role.WALL, Role.BEAM, Role.BRACE)


@dataclass(frozen=True)
class NetWeights:
    kn: Floats  # of each element
    inside: dict[int, int]  # slabs and walls that lie wholly within others of their kind
    exposed: dict[int, list[WallPanel]]  # walls, without the columns, beams and slabs that pass through them


class _Prism(NamedTuple):
    part: Part
    plan: Geometry
    bottom: float
    top: float
    solid_m3: float = np.inf  # as much of it as the part fills


class _Overlaps(NamedTuple):
    """Of each prism with the earlier ones."""

    own: Ints  # in order
    other: Ints
    plans: np.ndarray
    whole: Bools  # the other covers all of its plan


def net_weights(building: Building, parts: Sequence[Part]) -> NetWeights:
    """Steel and sloping parts keep all their weight."""
    massive = (part for part in parts if part.element.material.substance is not Substance.STEEL)
    ranked = sorted(massive, key=lambda part: (_rank(part), *part.precedence))
    of_walls = _wall_prisms([part for part in ranked if isinstance(part, WallPart)])
    prisms = [prism for part in ranked for prism in (of_walls[part] if isinstance(part, WallPart) else _prisms(part))]
    weights = np.array([element.weight_kn for element in building.elements], float)
    if not prisms:
        return NetWeights(np.maximum(weights, 0), {}, {})
    owners, outlines, *figures = zip(*prisms, strict=True)
    plans, levels = np.fromiter(outlines, object), np.column_stack(figures[:2])
    volumes = shapely.area(plans) * (levels[:, 1] - levels[:, 0])
    fill = np.minimum(1.0, figures[2] / volumes)
    overlaps = _overlaps(plans, levels, fill > _SOLID)
    indices, first, owner = np.unique([part.index for part in owners], return_index=True, return_inverse=True)
    whole, lost = np.bincount(owner, volumes * fill), np.bincount(owner, _shared_volumes(overlaps, levels) * fill)
    means = weights[indices] / np.maximum(whole, 1e-12)
    density = np.array(
        [_density(owners[number], mean) for number, mean in zip(first.tolist(), means.tolist(), strict=True)]
    )
    # A solid may be notched where its prism is not, or hold more than its prism: a haunch, a nib.
    weights[indices] = np.maximum(weights[indices], density * whole) - density * lost
    inside: dict[int, int] = {}
    buried = (lost > 0.98 * whole)[owner[overlaps.own]]
    for own, other in zip(overlaps.own[buried].tolist(), overlaps.other[buried].tolist(), strict=True):
        part, twin = owners[first[owner[own]]], owners[other]
        if twin.element.role is part.element.role and twin.index != part.index and not isinstance(part, BarPart):
            inside.setdefault(part.index, twin.index)
    weights[list(inside)] = 0.0
    return NetWeights(np.maximum(weights, 0), inside, _exposed(owners, plans, levels, overlaps))


def _exposed(
    owners: Sequence[Part], plans: np.ndarray, levels: Floats, overlaps: _Overlaps
) -> dict[int, list[WallPanel]]:
    """Each cutter leaves a hole as wide as the stretch of the wall's middle line that it covers."""
    walls = {part: number for number, part in enumerate({part: 0 for part in owners if isinstance(part, WallPart)})}
    if not walls:
        return {}
    wall_of = np.array([walls.get(part, NONE) if isinstance(part, WallPart) else NONE for part in owners])
    cuts = np.column_stack([wall_of[overlaps.own], overlaps.other])
    cuts = cuts[cuts[:, 0] != NONE]
    wall, cutter = cuts[distinct_rows(cuts)[0]].T
    panels = [part.panel for part in walls]
    (origins, directions, _), outlines = wall_axes(panels), elevations(panels)
    middles = origins[:, None] + shapely.bounds(outlines)[:, ::2, None] * directions[:, None]
    covered = once_each(shapely.intersection, once_each(shapely.linestrings, middles)[wall], plans[cutter])
    once = shapely.get_num_coordinates(covered) == 2
    wall, cutter, ends = wall[once], cutter[once], shapely.get_coordinates(covered[once]).reshape(-1, 2, 2)
    along = np.sort(((ends - origins[wall, None]) * directions[wall, None]).sum(axis=2))
    holes = shapely.box(along[:, 0], levels[cutter, 0], along[:, 1], levels[cutter, 1])
    exposed = defaultdict(list)
    for part, own in zip(walls, rows_of(wall, len(walls)), strict=True):
        outline = part.panel.outline.difference(shapely.union_all(holes[own])) if len(own) else part.panel.outline
        exposed[part.index].append(replace(part.panel, outline=outline))
    return exposed


def _rank(part: Part) -> int:
    is_concrete = part.element.material.substance is Substance.CONCRETE
    return _ORDER.index(part.element.role) if is_concrete and part.element.role in _ORDER else len(_ORDER)


def _density(part: Part, mean: float) -> float:
    core = part.element.material.unit_weight_kn_m3
    if part.element.role is Role.LOAD or part.element.material.substance is not Substance.CONCRETE:
        return mean
    return min(core, mean) if isinstance(part, SlabPart) else core


def _prisms(part: BarPart | SlabPart) -> list[_Prism]:
    if isinstance(part, SlabPart):
        return [_Prism(part, part.footprint, *part.heights)] if part.is_level else []
    volume = part.bar.section.area_m2 * part.length
    return [] if part.lie is Lie.SLOPING else [_Prism(part, part.footprint, *part.heights, volume)]


def _wall_prisms(walls: Sequence[WallPart]) -> dict[WallPart, list[_Prism]]:
    """A wall is cut into level bands at its corners, and each piece of a band is one prism."""
    panels = [wall.panel for wall in walls]
    outlines = elevations(panels)
    bounds = shapely.bounds(outlines).reshape(-1, 4)
    corners, of_wall = shapely.get_coordinates(outlines, return_index=True)
    cuts = []
    for number, own in enumerate(rows_of(of_wall, len(walls))):
        heights = sorted(set(corners[own, 1].round(3).tolist()))
        if len(heights) > _MOST_BANDS:
            heights = np.linspace(*walls[number].heights, _MOST_BANDS).tolist()
        cuts += [(number, bottom, top) for bottom, top in pairwise(heights)]
    numbers, bottom, top = np.reshape(cuts, (-1, 3)).T
    wall = numbers.astype(int)
    s0, z0, s1, z1 = bounds[wall].T
    bands = shapely.box(s0, np.maximum(bottom, z0), s1, np.minimum(top, z1))
    shaped = shapely.area(outlines)[wall] < (s1 - s0) * (z1 - z0) - 1e-9
    bands[shaped] = shapely.intersection(outlines[wall[shaped]], bands[shaped])
    pieces, band = shapely.get_parts(bands, return_index=True)
    pieces, band = (each[shapely.area(pieces) > 1e-6] for each in (pieces, band))
    origins, directions, thickness = (each[wall[band]] for each in wall_axes(panels))
    plans = once_each(strips, origins, directions, thickness, shapely.bounds(pieces).reshape(-1, 4)[:, ::2])
    figures = np.column_stack([bottom[band], top[band], shapely.area(pieces) * thickness]).tolist()
    found = defaultdict(list)
    for number, plan, own_figures in zip(wall[band].tolist(), plans, figures, strict=True):
        found[walls[number]].append(_Prism(walls[number], plan, *own_figures))
    return found


def _overlaps(plans: np.ndarray, levels: Floats, solid: Bools) -> _Overlaps:
    extents = np.dstack([shapely.bounds(plans).reshape(-1, 2, 2), levels])
    pairs = near_pairs(extents, extents, -1e-3)
    own, other = pairs[(pairs[:, 1] < pairs[:, 0]) & solid[pairs[:, 1]]].T
    shapely.prepare(plans[other])
    whole = once_each(shapely.covers, plans[other], plans[own])
    common = plans[own]
    common[~whole] = once_each(partial(shapely.intersection, grid_size=1e-6), plans[own[~whole]], plans[other[~whole]])
    kept = shapely.area(common) > 1e-6
    return _Overlaps(own[kept], other[kept], common[kept], whole[kept])


def _shared_volumes(overlaps: _Overlaps, levels: Floats) -> Floats:
    """How much of each prism earlier ones already fill. It is cut into layers wherever one of those starts or stops."""
    own = overlaps.own
    cuts = np.column_stack([own.repeat(2), levels[overlaps.other].clip(levels[own, :1], levels[own, 1:]).ravel()])
    first, number = distinct_rows(cuts)
    prism, z = cuts[first].T
    pair, rise = counted_off(np.maximum(number[1::2] - number[::2], 0))
    layer = number[::2][pair] + rise
    areas = np.zeros(len(z))
    np.maximum.at(areas, layer, shapely.area(overlaps.plans)[pair])
    several = (np.bincount(layer, minlength=len(z)) > 1) & (np.bincount(layer, overlaps.whole[pair], len(z)) == 0)
    pair, layer = pair[several[layer]], layer[several[layer]]
    joint_area = remembering(lambda plans: shapely.union_all(plans, grid_size=1e-6).area)
    for rows in members_of(layer):
        areas[layer[rows[0]]] = joint_area(overlaps.plans[pair[rows]])
    return np.bincount(prism.astype(int), areas * np.diff(z, append=0), len(levels)).astype(float)
