"""Tells which walls hold back a storey of soil, whose pressure is not in the analysis."""

import numpy as np
import shapely

from kokoh.design.concrete.walls.subject import LEVEL_M, Wall
from kokoh.plans import filled
from kokoh.structure import Structure

_STOREY_M = 2.2
_GROUND_FLOOR_M = 1.5  # a floor this near the datum is the ground floor
_BESIDE_M = 0.6  # from the wall's face
_MOST = 0.6


def is_below_ground(structure: Structure, wall: Wall) -> bool:
    """For a storey, and at the edge of the floor over it. The ground floor is the one near z = 0."""
    pier, (foot_m, top_m), ground_m = wall.pier, wall.leg.wall_z_m, _ground_m(structure)
    if min(ground_m, top_m) - foot_m < _STOREY_M or pier.foot[2] > ground_m - LEVEL_M:
        return False
    aside = (pier.thickness_m / 2 + _BESIDE_M) * pier.direction[::-1] * (1, -1)
    plans = _plans_over(structure, wall)
    return not all(shapely.contains_xy(plans, *(pier.foot[:2] + way * aside)).any() for way in (-1, 1))


def encloses_basement(structure: Structure, wall: Wall) -> bool:
    """Of a wall below ground: it ends at the ground floor or runs along most of it, unlike a core in the open."""
    along = shapely.get_coordinates(_plans_over(structure, wall)) @ wall.pier.direction
    ends = wall.leg.wall_z_m[1] < _ground_m(structure) + _STOREY_M
    return ends or wall.leg.wall_length_m >= _MOST * float(np.ptp(along))


def _ground_m(structure: Structure) -> float:
    return min((floor.z_m for floor in structure.floors if abs(floor.z_m) <= _GROUND_FLOOR_M), key=abs, default=-np.inf)


def _plans_over(structure: Structure, wall: Wall) -> list[shapely.Geometry]:
    over = (floor for floor in structure.floors if wall.pier.foot[2] < floor.z_m <= _ground_m(structure) + LEVEL_M)
    return [filled(floor.outline) for floor in over]
