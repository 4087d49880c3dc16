"""The hoops and upright bars that carry a joint's shear as a truss, as the rules of 1991 ask."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from kokoh.checks import Check
from kokoh.codes.sni2847 import sk_1991
from kokoh.design.concrete.anchorage import AT_HEAD
from kokoh.design.concrete.basis import Make
from kokoh.design.concrete.cage import Cage
from kokoh.design.concrete.column_ties import Tied
from kokoh.design.concrete.joints import Joints, JointShear, Meeting
from kokoh.design.concrete.rules import Checker, fails
from kokoh.design.concrete.shear import LEAST_SPACING_MM
from kokoh.design.outcome import ElementDesign
from kokoh.fem.model import NONE
from kokoh.project.notation import Bars, Ties, bar_area_mm2
from kokoh.response import Detailing

_STEP_MM = 25
_HOOP_SIZES_MM = (10, 13, 16)


class _Sway(NamedTuple):
    """A joint under sway along one of its axes."""

    axis: int
    shear_n: float  # Vjh
    width_mm: float
    depth_mm: float
    between_bars_mm: float  # the beams' top and bottom bars, between which the hoops count
    beam_mm: float  # the depth of the deepest


def joint_trusses(joints: Joints, meeting: Meeting, shear: JointShear, tied: Tied) -> Iterator[ElementDesign]:
    below, arms = joints.lift, meeting.arms
    # The least that the column above puts on it.
    axial_kn = (joints.above != NONE) * tied.columns.forces.seismic_axial_kn[0, joints.above]
    heights = (
        meeting.joints.most(np.where(meeting.hinges, each, -np.inf))
        for each in (2 * arms.d_mm - arms.depth_mm, arms.depth_mm)
    )
    shear_n = below.grades.edition.hinging.beam_share * shear.shear_n
    figures = np.array([shear_n, shear.width_mm, shear.depth_mm, *heights]).T.tolist()
    sways = (
        [_Sway(axis, *both[axis]) for axis in (0, 1) if hinged[axis]]
        for both, hinged in zip(figures, joints.hinged.T.tolist(), strict=True)
    )
    cages, ends = tied.zones[0].cages[joints.below].tolist(), tied.ties[0, joints.below].tolist()
    return map(_truss, sways, below.makes.tolist(), cages, ends, (1e3 * axial_kn / below.area_mm2).tolist())


def _truss(sways: Sequence[_Sway], make: Make, cage: Cage, ends: Ties, axial_mpa: float) -> ElementDesign:
    every = cage.rows[0][0], cage.rows[1][0]
    offered = [
        Ties(legs, size, spacing)
        for size in _HOOP_SIZES_MM
        for legs in (ends.legs, every)
        for spacing in range(ends.spacing_mm, LEAST_SPACING_MM - 1, -_STEP_MM)
        if size >= ends.diameter_mm and not make.ties
    ] or [ends]
    hoops = next((ties for ties in offered if not fails(_hoop_checks(sways, cage, ties, axial_mpa))), offered[-1])
    schedule = {} if hoops == ends else {"JointHoopsForShear": str(hoops)}
    upright = list(_upright_checks(sways, cage, axial_mpa, 0))
    if fails(upright) and not make.bars:
        lacking = max((check.demand or 0.0) - (check.capacity or 0.0) for check in upright)
        added = Bars(4 * math.ceil(lacking / bar_area_mm2(cage.bars.diameter_mm) / 2), cage.bars.diameter_mm)
        upright = list(_upright_checks(sways, cage, axial_mpa, added.number // 2))
        schedule["JointBars"] = str(added)
    return ElementDesign((*_hoop_checks(sways, cage, hoops, axial_mpa), *upright), schedule)


def _hoop_checks(sways: Sequence[_Sway], cage: Cage, hoops: Ties, axial_mpa: float) -> Iterator[Check]:
    grades = cage.grades
    for axis, shear_n, width, depth, between_bars_mm, _ in sways:
        concrete = sk_1991.joint_concrete_shear(axial_mpa=axial_mpa, fc_mpa=grades.fc_mpa, area_mm2=width * depth)
        sets = math.ceil(between_bars_mm / hoops.spacing_mm)
        yield Checker(grades, Detailing.SPECIAL)(
            "joint.shear-hoops",
            sk_1991.joint_steel(shear_n=shear_n, concrete_n=concrete, fy_mpa=grades.fyt(hoops)),
            sets * hoops.legs[1 - axis] * bar_area_mm2(hoops.diameter_mm),
            "Ajh >= (Vjh - Vch) / fyt; Vch = 2/3 sqrt(Nu / Ag - 0.1 fc) bj hj",
            lambda ratio: f"Give the joint {ratio:.1f} times the area of hoops, or the beams less steel.",
            inputs={"Vjh_kN": shear_n / 1e3, "Vch_kN": concrete / 1e3, "hoops": str(hoops), "sets": sets},
            location=AT_HEAD[axis],
        )


def _upright_checks(sways: Sequence[_Sway], cage: Cage, axial_mpa: float, added: int) -> Iterator[Check]:
    for axis, shear_n, width, depth, _, beam_mm in sways:
        height = max(width, beam_mm)
        upright = sk_1991.joint_vertical_shear(horizontal_n=shear_n, height_mm=height, column_depth_mm=depth)
        concrete = sk_1991.joint_vertical_concrete_shear(
            horizontal_n=shear_n, axial_mpa=axial_mpa, fc_mpa=cage.grades.fc_mpa
        )
        between = cage.bars.number // 2 if cage.profile.round else 2 * (cage.rows[axis][0] - 2)
        yield Checker(cage.grades, Detailing.SPECIAL)(
            "joint.upright-bars",
            sk_1991.joint_steel(shear_n=upright, concrete_n=concrete, fy_mpa=cage.grades.fy(cage.bars)),
            (between + added) * bar_area_mm2(cage.bars.thinnest_mm),
            "Ajv >= (Vjv - Vcv) / fy; Vjv = Vjh max(bj, hb) / hj; Vcv = Vjh (0.6 + Nu / (Ag fc))",
            "Give the column more bars between its corners.",
            inputs={"Vjv_kN": upright / 1e3, "Vcv_kN": concrete / 1e3, "bars between the corners": between + added},
            location=AT_HEAD[axis],
        )
