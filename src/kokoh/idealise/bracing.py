"""What the whole structure shows of its steel.

Links are continuous, slack braces count half, and beams are pinned at columns where braces or walls hold the floors.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from kokoh.arrays import Bools, Ints
from kokoh.building.model import Building, Role
from kokoh.codes.sni1726.systems import SYSTEMS
from kokoh.fem.model import NONE, Model, Shells
from kokoh.idealise.diagonals import Joints, find_diagonals, find_links, find_pairs, joints_of, steel_members
from kokoh.idealise.tolerances import STEP
from kokoh.project.settings import Project
from kokoh.structure import Bracing, Meets, Structure

_MINOR_FLOOR = 1 / 3  # of the largest: a penthouse or a landing, which may be framed in its own way
_APART_M = 2.0  # between two lines of braces or walls that keep a floor from turning
_ALONG = 0.85  # the least cosine between a wall and the direction in which it holds a floor
_SLOPING = 0.25
_CRACKED_AT_PIN = 0.02  # of a slab's bending stiffness


def braced(structure: Structure, building: Building, project: Project, unpinned: frozenset[int]) -> Structure:
    """`unpinned` are the elements that pins have made a mechanism of."""
    if not any(steel_members(structure, Role.BRACE)) and not any(steel_members(structure, Role.BEAM)):
        return structure
    joints = joints_of(structure)
    said = {i: e.settings.unbraced_m for i, e in enumerate(building.elements) if e.settings.unbraced_m is not None}
    diagonals = find_diagonals(structure, joints, said)
    links, pairs = find_links(structure, joints, diagonals), find_pairs(structure, diagonals)
    bracing = Bracing(diagonals=diagonals, links=links, pairs=pairs)
    held = [_held_floors(structure, bracing, project, axis) for axis in range(2)]
    bracing = replace(bracing, simple=(bool(held[0]), bool(held[1])))

    frames = structure.model.frames
    pinned = np.zeros((len(frames.nodes), 2), bool)
    for frame, end in (*_simple_ends(structure, joints, held), *_stringer_ends(structure, joints)):
        element = structure.origins.elements[frame][0]
        pinned[frame, end] = element not in unpinned and building.elements[element].settings.ends is None
    releases = frames.releases | (pinned[:, :, None] & np.array([False, True, True]))
    releases[_continuous(structure, bracing)] = False
    area = frames.area_m2.copy()
    area[list(bracing.tension_only)] /= 2
    rigid = np.where(releases[:, :, 1], 0.0, frames.rigid_ends_m)
    frames = replace(frames, releases=releases, rigid_ends_m=rigid, area_m2=area)
    shells = _cracked_round(structure.model, joints.of_frames[pinned & releases[:, :, 1]])
    return replace(structure, model=replace(structure.model, frames=frames, shells=shells), bracing=bracing)


def _cracked_round(model: Model, joints: Ints) -> Shells:
    """A meshed slab must not clamp a column to a beam that is pinned to it."""
    touching = np.isin(model.leaders[model.shells.corners], joints).any(axis=1) & model.shells.is_triangle
    return replace(model.shells, bending_factor=model.shells.bending_factor * np.where(touching, _CRACKED_AT_PIN, 1))


def _held_floors(structure: Structure, bracing: Bracing, project: Project, axis: int) -> set[int]:
    """The diaphragms that braces or walls hold along `axis`; none unless they hold every main floor with no frame."""
    use, nodes = project.building, structure.model.nodes
    stated = SYSTEMS.get((use.system_x, use.system_y)[axis] or use.system or "")
    if stated and stated.frame and stated.row != "H.1":
        return set()
    walls = (p for p in structure.piers if abs(p.direction[axis]) > _ALONG and p.length_m >= _APART_M)
    heads = [nodes[each.ends[1]] for each in bracing.diagonals if each.axis == axis]
    tops = np.array([*heads, *(nodes[pier.head_nodes].mean(axis=0) for pier in walls)]).reshape(-1, 3)
    held, largest = set(), max(floor.outline.area for floor in structure.floors)
    for floor in structure.floors:
        x0, y0, x1, y1 = floor.outline.bounds
        within = ((tops[:, :2] >= np.array([x0, y0]) - 1) & (tops[:, :2] <= np.array([x1, y1]) + 1)).all(axis=1)
        # A pier beside an opening stops at the lintel.
        under = (tops[:, 2] > floor.z_m - floor.height_m / 2 + STEP) & (tops[:, 2] <= floor.z_m + STEP)
        across = tops[within & under, 1 - axis]
        if floor.diaphragm != NONE and len(across) and np.ptp(across) >= _APART_M:
            held.add(floor.diaphragm)
        elif floor.diaphragm != NONE and floor.outline.area >= _MINOR_FLOOR * largest:
            return set()
    return held


def _simple_ends(structure: Structure, joints: Joints, held: list[set[int]]) -> Iterator[tuple[int, int]]:
    """Each frame's end at which a span meets a column, but for cantilevers and the spans that hold them."""
    diaphragms = structure.model.diaphragms
    for member in steel_members(structure, Role.BEAM) if any(held) else ():
        along, last = joints.along(member), len(member.frames)
        floors = held[int(np.abs(joints.spans_m[list(member.frames), :2].sum(axis=0)).argmax())]
        # A free end that carries an edge beam is still a cantilever's, unless that beam has been found to carry it.
        tips = structure.model.frames.releases[[member.frames[0], member.frames[-1]], [0, 1], 1]
        holds = [place for place in range(last + 1) if along[place] in joints.propped]
        holds = sorted({*holds, *(place for place, pinned in zip((0, last), tips, strict=True) if pinned)})
        for start, stop in pairwise(holds):
            for place, end, overhung in ((start, 0, 0 < start == holds[0]), (stop, 1, holds[-1] == stop < last)):
                on_column = member.meets[place] is Meets.COLUMN and along[place] in joints.propped
                if on_column and diaphragms[along[place]] in floors and not overhung:
                    yield member.frames[place - end], end


def _stringer_ends(structure: Structure, joints: Joints) -> Iterator[tuple[int, int]]:
    """A beam that rises from the ground to another beam rests on both, and is no cantilever that props the other."""
    for member in steel_members(structure, Role.BEAM):
        if {member.meets[0], member.meets[-1]} == {Meets.SUPPORT, Meets.BEAM} and Meets.COLUMN not in member.meets:
            span = joints.spans_m[list(member.frames)].sum(axis=0)
            if abs(span[2]) > _SLOPING * np.linalg.norm(span):
                yield from ((member.frames[0], 0), (member.frames[-1], 1))


def _continuous(structure: Structure, bracing: Bracing) -> Bools:
    """(frames, 2) the ends of the links, and of the beam where it runs on from one."""
    continuous = np.zeros(structure.model.frames.nodes.shape, bool)
    beams = steel_members(structure, Role.BEAM) if bracing.links else ()
    after = {first: second for member in beams for first, second in pairwise(member.frames)}
    before = {second: first for first, second in after.items()}
    for link in bracing.links:
        continuous[list(link.frames)] = True
        if link.braces[0] and link.frames[0] in before:
            continuous[before[link.frames[0]], 1] = True
        if link.braces[1] and link.frames[-1] in after:
            continuous[after[link.frames[-1]], 0] = True
    return continuous
