"""Steel stairs on stringers. A stringer slides at one end, so the stair is no part of the frame.

Held at both, it would brace the storey and let the floors lean on the landing, and the frame would be checked for less.
"""

from dataclasses import replace

import numpy as np
import shapely

from kokoh.arrays import Floats, Ints
from kokoh.building.model import Building, Mesh, Role, Substance
from kokoh.idealise.diagonals import steel_members
from kokoh.idealise.tolerances import STEP
from kokoh.structure import Structure

_SLOPING = 0.25  # the least sine
_BESIDE_M = 0.3  # from a flight's edge to its stringer's line in the model, which may have moved to meet a joint
_SLIDING = 1e-3  # of its axial stiffness; a little is left, so that a landing with no other hold is no mechanism


def seat_stringers(structure: Structure, building: Building) -> Structure:
    """Those with no joint between two pinned ends slide. Steel treads between two stringers become mere weight."""
    flights = {
        index: mesh
        for index in structure.stairs.left_out
        if (mesh := building.elements[index].mesh) and building.elements[index].material.substance is Substance.STEEL
    }
    if not flights:
        return structure
    frames, beams = structure.model.frames, [member.frames for member in steel_members(structure, Role.BEAM)]
    ends = structure.model.nodes[frames.nodes[[own[0] for own in beams], 0]]
    spans = structure.model.nodes[frames.nodes[[own[-1] for own in beams], 1]] - ends
    rise = np.abs(spans[:, 2]) / np.linalg.norm(spans, axis=1)
    sloping = np.flatnonzero((rise > _SLOPING) & (rise < 1 - _SLOPING**2))
    sliding, treads = set(), set()
    for index, mesh in flights.items():
        found, offsets_m = _stringers_of(mesh, ends[sloping], spans[sloping])
        if len(found) > 1 and offsets_m.min() < -STEP / 2 and offsets_m.max() > STEP / 2:
            treads.add(index)
        for own in (beams[number] for number in sloping[found]):
            said = building.elements[structure.origins.elements[own[0]][0]].settings.ends
            if len(own) == 1 and frames.releases[own[0], :, 1].all() and said is None:
                sliding.add(own[0])
    area = frames.area_m2.copy()
    area[list(sliding)] *= _SLIDING
    left_out = {index: reason for index, reason in structure.stairs.left_out.items() if index not in treads}
    return replace(
        structure,
        model=replace(structure.model, frames=replace(frames, area_m2=area)),
        stairs=replace(structure.stairs, left_out=left_out, treads=frozenset(treads), sliding=frozenset(sliding)),
    )


def _stringers_of(mesh: Mesh, starts: Floats, spans: Floats) -> tuple[Ints, Floats]:
    """Which of the beams run the whole way along a flight or a tread, and how far to the left of its middle."""
    plan = shapely.convex_hull(shapely.multipoints(mesh.vertices[:, :2]))
    heights = mesh.vertices[:, 2]
    middle = np.array([*shapely.get_coordinates(plan.centroid)[0], (heights.min() + heights.max()) / 2])
    lengths = np.linalg.norm(spans[:, :2], axis=1)
    ways = spans[:, :2] / lengths[:, None]
    along = shapely.get_coordinates(plan) @ ways.T - (starts[:, :2] * ways).sum(axis=1)
    covers = (along.min(axis=0) >= -2 * STEP) & (along.max(axis=0) <= lengths + 2 * STEP)
    nearest = starts + spans * (((middle - starts)[:, :2] * ways).sum(axis=1) / lengths)[:, None]
    near = shapely.dwithin(plan, shapely.points(nearest[:, :2]), _BESIDE_M)
    found = np.flatnonzero(covers & near & (np.abs(nearest[:, 2] - middle[2]) <= 2 * STEP))
    left = ways[found[:1]] @ np.array([[0, 1], [-1, 0]])
    return found, ((nearest[found] - middle)[:, :2] * left).sum(axis=1)
