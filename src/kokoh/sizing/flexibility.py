"""Which members each storey's drift comes from, by the energy that they store under the earthquake.

With it the drift under other sizes is foreseen without an analysis: each member's share falls as its stiffness grows.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from kokoh.arrays import Floats, Ints
from kokoh.assessment import Assessment
from kokoh.checks import Check
from kokoh.design.forces import MY, MZ, VY, VZ, N
from kokoh.response import Response
from kokoh.sizing.lessons import Sway
from kokoh.sizing.size import Trait
from kokoh.sizing.survey import SAME_LEVEL_M, Choice, Survey
from kokoh.structure import Structure

STIFF_BY = [Trait.AREA, Trait.IY, Trait.IZ, Trait.WEB]
_AREA, _IY, _IZ, _WEB = range(4)
_WALL_SHEAR = 2.88  # E over G, and over the share of the area that carries shear


@dataclass(frozen=True, eq=False, kw_only=True)
class Flexibility:
    """Its drifts are relative to those as checked: of each storey in x and in y, then of the whole building in each."""

    shares: Floats  # (members, STIFF_BY, drifts), each times the trait that the member had
    rest: Floats  # (drifts,) of what is no member
    excess: Floats  # (checks,) logarithms of their ratios
    powers: Floats  # (drifts, checks)

    def excess_at(self, drifts: Floats) -> Floats:
        return self.excess + np.log(drifts) @ self.powers

    def drifts_with(self, survey: Survey, choice: Sequence[int]) -> Floats:
        """(members, drifts)"""
        return (self.shares / _traits(survey, choice)[:, :, None]).sum(axis=1)

    def excess_with(self, survey: Survey, choice: Sequence[int]) -> Floats:
        return self.excess_at(self.rest + self.drifts_with(survey, choice).sum(axis=0))


def _traits(survey: Survey, choice: Sequence[int]) -> Floats:
    return np.exp([survey.size(number, choice).logs for number in range(len(choice))])[:, STIFF_BY]


def flexibility_of(survey: Survey, assessment: Assessment, choice: Choice, sways: Sequence[Sway]) -> Flexibility:
    structure, response = assessment.idealisation.structure, assessment.response
    assert structure and response
    count, heights = len(response.storeys), np.diff(survey.levels_m).clip(0.1)
    parts = np.zeros((len(survey.members) + 1, len(STIFF_BY), 2 * count + 2))
    for axis in range(2):
        figures = [(storey.x, storey.y)[axis] for storey in response.storeys]
        work = np.array([each.shear_kn for each in figures]).clip(1e-6) * heights
        own = parts[:, :, axis : 2 * count : 2]
        for elements, trait, drifts in _drifts(survey, structure, response, axis, work):
            np.add.at(own[:, trait], [survey.member_of.get(index, -1) for index in elements], drifts)
        parts[:, :, 2 * count + axis] = own @ work
    whole = parts.sum(axis=(0, 1))
    parts /= np.where(whole > 0, whole, 1)
    rows = [row for sway in sways for row in _rows(survey, structure, response, sway)]
    return Flexibility(
        shares=parts[:-1] * _traits(survey, choice)[:, :, None],
        rest=parts[-1].sum(axis=0) + (whole <= 0),
        excess=np.array([excess for excess, _ in rows]),
        powers=np.reshape([powers for _, powers in rows], (-1, len(whole))).T,
    )


def _drifts(
    survey: Survey, structure: Structure, response: Response, axis: int, work: Floats
) -> Iterator[tuple[list[int], int, Floats]]:
    """Some elements, a trait, and (elements, storeys) the drift ratio that each gives by it."""
    model, demands = structure.model, response.demands
    case, frames = demands.cases.index(f"E{'xy'[axis]}"), model.frames
    ends = model.nodes[frames.nodes]
    racking, tilting = _levers(survey.levels_m, work, ends[:, :, 2])
    joints = model.leaders[frames.nodes]
    lengths = np.ptp(demands.stations_m, axis=1) * (joints[:, 0] != joints[:, 1])
    squares = np.trapezoid(demands.frame_forces[case] ** 2, axis=1).T * lengths / (demands.stations_m.shape[1] - 1)
    upright = np.ptp(ends[:, :, 2], axis=1) > 0.94 * np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    elements = [own[0] for own in structure.origins.elements]

    def over(square: Floats, stiffness: Floats) -> Floats:
        return np.divide(square, stiffness, out=np.zeros_like(square), where=stiffness > 0)[:, None]

    yield (
        elements,
        _AREA,
        over(squares[N], frames.e_kpa * frames.area_m2) * np.where(upright[:, None], tilting, racking),
    )
    yield elements, _IY, over(squares[MY], frames.e_kpa * frames.iy_m4) * racking
    yield elements, _IZ, over(squares[MZ], frames.e_kpa * frames.iz_m4) * racking
    shear = over(squares[VY], frames.shear_area_y_m2) + over(squares[VZ], frames.shear_area_z_m2)
    yield elements, _WEB, shear / frames.g_kpa[:, None] * racking
    if piers := structure.piers:
        foot, length, height, thick = np.array([(p.foot[2], p.length_m, p.height_m, p.thickness_m) for p in piers]).T
        shells = [pier.foot_shells[0] for pier in piers]
        stiffness = model.shells.e_kpa[shells] * model.shells.membrane_factor[shells] * length * thick / height
        squares = (demands.pier_forces[case] ** 2).mean(axis=1).T
        racking, tilting = _levers(survey.levels_m, work, np.column_stack([foot, foot + height]))
        bending = over(squares[N] + 12 * squares[MY] / length**2, stiffness) * tilting
        yield (
            [pier.elements[0] for pier in piers],
            _AREA,
            bending + over(_WALL_SHEAR * squares[VZ], stiffness) * racking,
        )


def _levers(levels_m: Floats, work: Floats, ends_z: Floats) -> tuple[Floats, Floats]:
    """From twice a member's energy to each storey's drift ratio: where it racks its storey, or tilts all above.

    `work` is each storey's shear times its height. A floor's beams serve the storeys under and over it.
    """
    storeys, middle = np.arange(len(work)), ends_z.mean(axis=1)
    own: Ints = (np.searchsorted(levels_m, middle - SAME_LEVEL_M) - 1).clip(0, len(work) - 1)
    at_floor = (np.ptp(ends_z, axis=1) < SAME_LEVEL_M) & (abs(middle - levels_m[own + 1]) <= SAME_LEVEL_M)
    served = (storeys == own[:, None]) | (at_floor[:, None] & (storeys == own[:, None] + 1))
    overturning = np.cumsum(work[::-1])[::-1] - work / 2
    above = (storeys > own[:, None]) + 0.5 * (storeys == own[:, None])
    return served / (served @ work)[:, None], above / overturning[own, None]


def _rows(survey: Survey, structure: Structure, response: Response, sway: Sway) -> Iterator[tuple[float, Floats]]:
    check, count = sway.check, len(response.storeys)
    member = None if sway.element is None else survey.members[survey.member_of[sway.element]]
    named = [axis for axis, name in enumerate("xy") if check.location == name or check.location.endswith(f" {name}")]
    axes = named or ([member.axis] if member and member.axis is not None else [0, 1])
    storey = max(0, member.storey) if member else _storey_of(survey, structure, check)
    for axis in axes:
        powers = np.zeros(2 * count + 2)
        if check.id == "building.period":
            powers[2 * count + axis] = 0.5
        else:
            powers[2 * storey + axis] = 1
        if "irregularity" in check.id:
            powers[2 * min(storey + 1, count - 1) + axis] -= 1
        elif check.id.endswith(("drift", "rotation")):
            powers[2 * count + axis] = _slope(response, axis) / 2
        yield sway.excess, powers


def _storey_of(survey: Survey, structure: Structure, check: Check) -> int:
    own = (floor for floor in structure.floors if (floor.name, floor.elements) == (check.storey, check.elements))
    return int(abs(survey.levels_m[1:] - next(own, structure.floors[0]).z_m).argmin())


def _slope(response: Response, axis: int) -> float:
    """Of the spectrum, in logarithms, a little below the period: a stiffer building draws more force."""
    period = (response.seismic.x, response.seismic.y)[axis].computed_period_s
    if not len(response.spectrum) or not period:
        return 0.0
    shorter, own = np.interp([0.85 * period, period], *response.spectrum.T)
    return min(0.0, max(-1.0, math.log(shorter / own) / math.log(0.85)))
