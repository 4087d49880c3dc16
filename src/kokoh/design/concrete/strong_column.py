"""Columns that outlast the beams at the joints of special frames: the bars that it takes, and the check."""

import math
from collections.abc import Iterator

import numpy as np

from kokoh.arrays import Bools, Floats
from kokoh.codes.sni2847.columns import BEAM_AXIAL_LIMIT
from kokoh.design.concrete.anchorage import AT_HEAD
from kokoh.design.concrete.basis import Make
from kokoh.design.concrete.column_tie_checks import tie_checks
from kokoh.design.concrete.column_ties import tie
from kokoh.design.concrete.columns import Columns
from kokoh.design.concrete.comparisons import Comparison
from kokoh.design.concrete.joints import Joints
from kokoh.design.concrete.lift_table import AXES
from kokoh.design.concrete.rules import enlarge
from kokoh.design.tables import Alike, take, together
from kokoh.fem.model import NONE


def strengthened(columns: Columns, joints: Joints, limits_knm: Floats) -> Columns:
    """With more bars at each weak joint, in the more lightly reinforced of its columns that can take them.

    One step at a time over the whole frame, so that the order of the joints cannot matter.
    """
    nominal, top_rung, lifts = columns.nominal_knm(), columns.top_rung, np.array([joints.below, joints.above])
    weak = _weak(joints, _columns_knm(joints, nominal))
    weak &= ~_left_to_waiver(columns, joints, weak & _may_be_waived(columns, joints), limits_knm)
    while True:
        growing = (lifts != NONE) & (columns.rung < top_rung)[lifts]
        weak &= growing.any(axis=0)
        if not weak.any():
            return columns
        steel = np.where(growing, columns.cages.each(lambda cage: cage.steel_ratio)[lifts], np.inf)
        rows = np.unique(np.where(steel[0] <= steel[1], *lifts)[weak])
        columns = columns.heavier(np.bincount(rows, minlength=len(top_rung)) > 0)
        nominal[:, rows] = take(columns, rows).nominal_knm()
        weak &= _weak(joints, _columns_knm(joints, nominal))


def _columns_knm(joints: Joints, nominal_knm: Floats) -> Floats:
    """(2, joints) the sum of the nominal moments of the columns."""
    return nominal_knm[:, joints.below] + (joints.above != NONE) * nominal_knm[joints.axes_above, joints.above]


def _needed_knm(joints: Joints) -> Floats:
    return joints.lift.grades.edition.hinging.strong_column * joints.beams_knm


def _weak(joints: Joints, columns_knm: Floats) -> Bools:
    weak: Bools = joints.hinged & (_needed_knm(joints) > columns_knm)
    return weak[0] | weak[1]


def _slight_kn(joints: Joints) -> Floats:
    return BEAM_AXIAL_LIMIT * joints.lift.area_mm2 * joints.lift.grades.fc_mpa / 1e3


def _may_be_waived(columns: Columns, joints: Joints) -> Bools:
    return (joints.above == NONE) & (columns.forces.seismic_axial_kn[1, joints.below] < _slight_kn(joints))


def _left_to_waiver(columns: Columns, joints: Joints, asking: Bools, limits_knm: Floats) -> Bools:
    """Whether no bars would make a top joint's column strong, without a shear of hinging that no ties can carry."""
    left, rows = asking.copy(), np.flatnonzero(asking)
    if len(rows):
        joints = take(joints, rows)
        below, weak = take(columns, joints.below), np.ones(len(rows), bool)
        while (weak & (below.rung < below.top_rung)).any():
            below = below.heavier(weak)
            weak = _weak(joints, below.nominal_knm())
        tied = tie(below, take(limits_knm, joints.below))
        left[rows] = weak | (below.lifts.judge.worst_ratios(tie_checks(tied)) > 1)
    return left


def strong_column_checks(columns: Columns, joints: Joints) -> Iterator[Comparison]:
    own, bars = _columns_knm(joints, columns.nominal_knm()), columns.cages.map(lambda cage: str(cage.bars))
    waived = _may_be_waived(columns, joints) & _weak(joints, own)
    along_y = np.greater_equal(*np.where(joints.hinged, joints.beams_knm - own, -np.inf))
    yield Comparison(
        "joint.strong-column-waiver",
        np.maximum(0.0, columns.forces.seismic_axial_kn[1, joints.below]),
        _slight_kn(joints),
        "Pu < 0.1 Ag fc with no column above, so the column may be the weaker (ACI 318-19, 18.7.3.1)",
        "",
        inputs={"sum Mnb_kNm": np.where(along_y, *joints.beams_knm), "Mnc_kNm": np.where(along_y, *own)},
        location="joint at its head",
        applies=waived,
    )
    meeting = together(
        lambda below, above, top: below if top else f"{below} + {above}",
        bars[joints.below],
        bars[joints.above],
        joints.above == NONE,
    )
    yield Comparison(
        "joint.strong-column",
        _needed_knm(joints),
        own,
        "1.2 sum Mnb <= sum Mnc; Mnb with the slab's bars, Mnc at the worst seismic axial force",
        _advice,
        about=(joints.lift.makes, AXES),
        inputs={"sum Mnb_kNm": joints.beams_knm, "columns": meeting},
        location=Alike(AT_HEAD, AXES),
        applies=joints.hinged & ~waived,
    )


def _advice(ratio: float, make: Make, axis: int) -> str:
    if make.bars:
        return "Give the columns more bars, enlarge them, or make the beams weaker."
    factors = (1, math.sqrt(ratio)) if axis else (math.sqrt(ratio), 1)
    return f"{enlarge(make.profile, *factors)}, or make the beams weaker: no column bars that fit are enough."
