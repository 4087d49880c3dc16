"""Less live load on the columns and beams that carry much floor (SNI 1727 4.7)."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from kokoh.arrays import Bools, Floats, Ints
from kokoh.building.model import Role
from kokoh.codes.sni1727.live_loads import live_share
from kokoh.fem.solution import Solution
from kokoh.fem.solver import Solver
from kokoh.notes import Assumption
from kokoh.seismic.subject import Subject
from kokoh.structure import Meets, Member

_LIVE, _AREA = 0, 1  # the cases of `Structure.reducible`
# KLL of Table 4.7-1. Beside a cantilever it is halved, which is its least there.
_COLUMN, _BEAM = 4.0, 2.0
_LEAST_M2 = 0.5  # a smaller step in the area carried is neither a floor nor a support


@dataclass(frozen=True, eq=False)
class Relief:
    solution: Solution
    shares: Floats  # (frames, 6) of each force from the reducible live load, that is taken off

    def frame_forces(self, stations_m: Floats) -> Floats:
        return self.shares[:, None] * self.solution.frame_forces(stations_m)[_LIVE]


def live_relief(subject: Subject, solver: Solver) -> tuple[Relief | None, list[Assumption]]:
    """A member's tributary area is the load that it takes from 1 kPa on the floors whose live load may be reduced."""
    structure, framing = subject.structure, subject.framing
    if structure.reducible is None:
        return None, []
    solution = solver.solve(structure.reducible)
    areas = solution.frame_forces(np.outer(framing.lengths_m, [0, 1]))[_AREA]
    cantilevered = _beside_cantilevers(subject)
    kept = np.ones((len(areas), 6))
    for member in structure.members:
        frames = list(member.frames)
        beside = cantilevered[framing.joints_along(member.frames)]
        if member.role is Role.COLUMN:
            # A column's moments come from the floors at its ends, not from all that it carries, and stay whole.
            kept[frames, 0] = _column_shares(-areas[frames, :, 0].mean(axis=1), _COLUMN / (1 + beside.any()))
        elif member.role is Role.BEAM:
            for span, share in _beam_shares(member, areas[frames, :, 2], beside):
                kept[span] = share
    least = [kept[kind, 0].min(initial=1) for kind in (framing.column, framing.beam)]
    reason = (
        f"By tributary area (SNI 1727:2020 4.7), to as little as {least[0]:.0%} of the axial force in columns and "
        f"{least[1]:.0%} in beams. Walls, slabs and footings take the whole."
    )
    return Relief(solution, 1 - kept), [Assumption("live load", "reduced", reason)]


def _column_shares(areas_m2: Floats, element_factor: float) -> list[float]:
    floors = np.cumsum(np.diff(areas_m2[::-1], prepend=0) > _LEAST_M2)[::-1]
    return [
        live_share(element_factor=element_factor, tributary_m2=area, floors=count)
        for area, count in zip(areas_m2, floors, strict=True)
    ]


def _beam_shares(member: Member, shears_m2: Floats, beside: Bools) -> Iterator[tuple[list[int], float]]:
    """The shear rises along a span by the area that it carries, and falls where the beam is held up."""
    held = (shears_m2[:-1, 1] - shears_m2[1:, 0] > _LEAST_M2) | (np.array(member.meets[1:-1]) >= Meets.COLUMN)
    for start, end in pairwise([0, *(1 + np.flatnonzero(held)).tolist(), len(member.frames)]):
        area = shears_m2[end - 1, 1] - shears_m2[start, 0]
        overhangs = not shears_m2[start, 0] < -_LEAST_M2 < _LEAST_M2 < shears_m2[end - 1, 1]
        factor = _BEAM / (1 + bool(overhangs or beside[start : end + 1].any()))
        yield list(member.frames[start:end]), live_share(element_factor=factor, tributary_m2=area, floors=1)


def _beside_cantilevers(subject: Subject) -> Bools:
    """For each joint, whether a slab of plate elements or an overhanging beam may hang from it."""
    structure, framing = subject.structure, subject.framing
    beside = np.zeros(len(structure.model.nodes), dtype=bool)
    beside[structure.model.leaders[framing.corners[~framing.wall]]] = True
    for member in structure.members:
        held: Ints = np.flatnonzero(np.array(member.meets) >= Meets.COLUMN)
        if member.role is Role.BEAM and len(held):
            joints = framing.joints_along(member.frames)
            beside[joints[[place for place, end in ((held[0], 0), (held[-1], len(joints) - 1)) if place != end]]] = True
    return beside
