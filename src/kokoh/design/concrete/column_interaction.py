"""The axial forces and moments on lifts, with slenderness, against the strength of their cages."""

from itertools import product
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Bools, Floats
from kokoh.codes.sni2847 import columns
from kokoh.design.concrete.cage import Cage
from kokoh.design.concrete.column_demands import Forces
from kokoh.design.concrete.column_torsion import Twist
from kokoh.design.concrete.lift_table import Lifts
from kokoh.design.tables import Alike, Groups, ranges
from kokoh.fem.model import NONE

_ALL_SIGNS = np.array(list(product((1.0, -1.0), repeat=3))).T[..., None, None]
_AXIAL_SIGNS = _ALL_SIGNS[:, [0, 4]]
_PLACES = ("foot", "head", "end", "between the ends", "between the ends, with slenderness")
_FOOT, _HEAD, _END, _BETWEEN, _BOWED = range(len(_PLACES))
_LOCATIONS = (*_PLACES, *(f"{place}, with torsion" for place in _PLACES))


class Worst(NamedTuple):
    """A table of lifts."""

    ratio: Floats
    combination: Alike[str]
    location: Alike[str]
    forces: Floats  # (3, lifts) P, My and Mz
    magnifier: Floats  # the largest of delta times delta s, under any combination
    slenderness: Floats

    @property
    def enough(self) -> Bools:
        return (self.ratio <= 1) & (self.magnifier <= columns.MOST_MAGNIFIER)


def worst_on(lifts: Lifts, forces: Forces, cages: Alike[Cage], twist: Twist) -> Worst:
    """Where there is torsion, the axial force is taken with and without the pull of its longitudinal steel."""
    slenderness = lifts.effective_mm / np.sqrt(lifts.inertias_mm4 / lifts.area_mm2)
    moments, magnifier = _second_order(lifts, forces, cages, slenderness)
    (groups, rows), (start, stop) = ranges(*forces.bounds), forces.bounds
    places = np.select([rows == start[groups.of], rows == stop[groups.of] - 1], [_FOOT, _HEAD], _BETWEEN)
    places[(places < _END) & ~lifts.upright[groups.of]] = _END

    # A slender lift has two more stations, with its magnified moments.
    axis, bowed = np.nonzero(np.tile(moments.any(axis=(0, 1, 2)), (2, 1)))
    moments = moments.transpose(1, 2, 0, 3)[..., axis, bowed]
    heaviest = forces.axials_kn[1][:, bowed] * moments.any(axis=0)
    mean = np.dstack([forces.stations.mean.take(rows, axis=-1), [heaviest, *0 * moments]])
    spread = np.dstack([forces.stations.spread.take(rows, axis=-1), [0 * heaviest, *moments]])
    groups, places = Groups(np.r_[groups.of, bowed], groups.count), np.r_[places, np.full(len(bowed), _BOWED)]
    half_pull = (twist.twisted * twist.pull_kn / 2).take(groups.of, axis=-1)
    mean[0] -= half_pull
    spread[0] += half_pull

    ratios, combinations, points = np.empty(len(places)), np.empty(len(places), int), np.empty((3, len(places)))
    for cage, own in cages[groups.of].groups():
        signed = _with_every_sign(mean.take(own, axis=-1), spread.take(own, axis=-1), cage)
        every = cage.surface.ratios(*signed)
        picks, order = every.argmax(axis=0), np.arange(len(own))
        ratios[own], combinations[own] = every[picks, order], picks % mean.shape[1]
        points[:, own] = signed[:, picks, order]
    worst = groups.worst(ratios)
    twisted = twist.twisted[combinations[worst], np.arange(groups.count)]
    return Worst(
        ratio=ratios[worst],
        combination=Alike(forces.stations.names, combinations[worst]),
        location=Alike(_LOCATIONS, places[worst] + len(_PLACES) * twisted),
        forces=points[:, worst],
        magnifier=magnifier,
        slenderness=slenderness.max(axis=0),
    )


def _with_every_sign(mean: Floats, spread: Floats, cage: Cage) -> Floats:
    """(3, signs x combinations, stations). A symmetric cage needs only the sizes of the moments."""
    if cage.symmetric:
        mean = np.array([mean[0], *np.abs(mean[1:])])
    points = mean[:, None] + (_AXIAL_SIGNS if cage.symmetric else _ALL_SIGNS) * spread[:, None]
    return points.reshape(3, -1, mean.shape[-1])


def _second_order(lifts: Lifts, forces: Forces, cages: Alike[Cage], slenderness: Floats) -> tuple[Floats, Floats]:
    """Magnified My and Mz, (2, 2, combinations, lifts), with the least moment for each sway in turn; and their growth.

    They are zero where the column is short. A spectrum hides the signs of the end moments, so M1 / M2 is found from
    the shear: V l = M2 + M1.
    """
    axial, first_order = np.maximum(forces.axials_kn[1], 1e-9), forces.moments_knm[::-1]  # for sway along y, then z
    known = lifts.whole & (lifts.head != NONE) & (forces.bounds[1] - forces.bounds[0] == 2)
    summed = forces.shears_kn * lifts.clear_mm[:, None] / 1e3
    end_ratio = known[:, None] * np.minimum(summed / np.maximum(first_order, 1e-3), 2) - 1
    slender = (slenderness[:, None] > columns.slenderness_limit(end_ratio)) & (axial > 1e-9)
    slender &= (slenderness > columns.STOCKY_SLENDERNESS)[:, None]
    buckling = columns.buckling_load(
        fc_mpa=lifts.grades.fc_mpa,
        gross_mm4=lifts.inertias_mm4[:, None],
        steel_mm4=cages.pairs(lambda cage: cage.steel_inertias_mm4.tolist())[:, None],
        length_mm=lifts.effective_mm[:, None],
        sustained=np.minimum(np.maximum(forces.sustained_kn, 0) / axial, 1),
    )
    delta = columns.magnifier(
        axial_n=axial * 1e3, buckling_n=buckling, end_ratio=end_ratio, edition=lifts.grades.edition
    )
    delta = np.where(slender, delta, 1.0)
    least = np.maximum(first_order, axial * columns.least_eccentricity(lifts.depths_mm[:, None]) / 1e3)
    moments = np.array([(first_order[1], least[0]), (least[1], first_order[0])]) * delta[::-1]
    return moments * slender[:, None], (delta * forces.sway_magnifiers).max(axis=(0, 1))
