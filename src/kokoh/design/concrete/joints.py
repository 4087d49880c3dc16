"""The joints of special frames, and their checks."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Bools, Floats, Ints
from kokoh.codes.sni2847 import frames, sk_1991
from kokoh.design.concrete.anchorage import AT_HEAD
from kokoh.design.concrete.arms import Arms, arms_at, cosines, matching_axes, sway_sums
from kokoh.design.concrete.basis import Basis
from kokoh.design.concrete.comparisons import Comparison
from kokoh.design.concrete.lift_table import AXES, Lifts
from kokoh.design.concrete.profile import Profile
from kokoh.design.concrete.rules import enlarge
from kokoh.design.concrete.spans import Kind
from kokoh.design.tables import Alike, Groups, take
from kokoh.fem.model import NONE
from kokoh.response import Detailing

_FACES = 0.7  # from this cosine a beam covers that face of the joint


class Joints(NamedTuple):
    """A first axis of two is for sway along the y, then the z, of the lift below."""

    below: Ints  # the lift
    above: Ints  # or NONE
    axes_above: Ints  # (2, joints) the matching axes of the lift above
    hinged: Bools  # (2, joints) beams of the special frame meet it that way
    beams_knm: Floats  # (2, joints) the sum of their nominal moments, in the worse sense of sway
    lift: Lifts  # the one below


class Meeting(NamedTuple):
    """The arms at the joints."""

    joints: Groups
    arms: Arms
    cosines: Floats  # (2, arms) to the joint's axes
    hinges: Bools  # (2, arms) the beams of the special frame along each
    bent: Floats  # (2, arms) the cosines of those and of the cantilevers, and zero for the rest


def special_joints(lifts: Lifts, arms: Arms, lifts_at: Ints) -> tuple[Joints, Meeting]:
    def meeting_at(nodes: Ints) -> Meeting:
        groups, rows = arms_at(nodes, arms)
        own, cosine = take(arms, rows), cosines(arms, rows, lifts.axes.take(lifts_at[0, nodes][groups.of], axis=-1))
        hinges = (cosine != 0) & own.end.hinge & own.special
        return Meeting(groups, own, cosine, hinges, cosine * (hinges | own.kind.among(Kind.CANTILEVER)))

    nodes = np.flatnonzero(lifts_at[0] != NONE)
    nodes = nodes[(lifts.sways & lifts.detailing.among(Detailing.SPECIAL))[lifts_at[0, nodes]]]
    meeting = meeting_at(nodes)
    nodes = nodes[meeting.joints.any(meeting.hinges[0] | meeting.hinges[1])]
    meeting, (below, above) = meeting_at(nodes), lifts_at[:, nodes]
    moments = sway_sums(meeting.arms.nominal_knm, meeting.bent, meeting.joints).max(axis=0)
    hinged = meeting.joints.any(meeting.hinges)
    return Joints(below, above, matching_axes(lifts, below, above), hinged, moments, take(lifts, below)), meeting


class JointShear(NamedTuple):
    """Each is (2, joints), but for the factor."""

    shear_n: Floats
    pull_kn: Floats
    factor: Floats
    width_mm: Floats
    depth_mm: Floats


def joint_shears(joints: Joints, meeting: Meeting, lifts: Lifts, basis: Basis) -> JointShear:
    below, groups, arms = joints.lift, meeting.joints, meeting.arms
    # A round column counts as the square of equal area.
    sizes, webs = (np.where(below.round, np.sqrt(below.area_mm2), each) for each in (below.depths_mm, below.webs_mm))
    clear = below.clear_mm + lifts.clear_mm[joints.axes_above, joints.above]
    height = np.where(joints.above == NONE, np.inf, clear / 2 + groups.most(meeting.hinges * arms.depth_mm))
    pulls, moments = (sway_sums(pairs, meeting.bent, groups) for pairs in (arms.pull_kn, arms.probable_knm))
    shears = frames.joint_shear(bar_force_n=pulls * 1e3, beam_moments_nmm=moments * 1e6, height_mm=height)

    nodes = basis.structure.model.nodes
    apart = (nodes[arms.end.node] - nodes[below.head_node[groups.of]]).T
    offsets = 1e3 * np.abs((below.axes[::-1].take(groups.of, axis=-1) * apart).sum(axis=1))
    # A beam meets a flanged column on one of its legs, not at its centroid.
    flanged = below.webs_mm < below.depths_mm[::-1]
    widths = frames.joint_width(
        column_width_mm=webs[:, groups.of],
        column_depth_mm=sizes[:, groups.of],
        edition=basis.edition,
        beam_width_mm=arms.width_mm,
        offset_mm=offsets * ~flanged[:, groups.of],
    )
    width = groups.sum(meeting.hinges * widths) / np.maximum(groups.sum(meeting.hinges), 1)
    factor = _factors(meeting, sizes, basis)
    return JointShear(shears.max(axis=0), np.where(shears[0] >= shears[1], pulls[0], pulls[1]), factor, width, sizes)


def _factors(meeting: Meeting, sizes_mm: Floats, basis: Basis) -> Floats:
    """A stub confines a face only if it is as long as it is deep (18.8.4.2)."""
    groups, arms = meeting.joints, meeting.arms
    if basis.edition.truss_joints:
        return np.full(groups.count, sk_1991.JOINT_STRESS)
    share = np.minimum(1.0, arms.width_mm / sizes_mm[::-1, groups.of])
    if basis.edition.confines_joint_by_area:
        share *= arms.depth_mm / groups.most(arms.depth_mm)[groups.of]
    confines = (share >= frames.CONFINING_SHARE) & (arms.clear_mm >= arms.depth_mm)
    faces = groups.any(confines & np.array([meeting.cosines > _FACES, meeting.cosines < -_FACES]))
    return frames.joint_factor(confined_faces=faces.sum(axis=(0, 1)), opposite=faces.all(axis=0).any(axis=0))


def shear_check(joints: Joints, shear: JointShear) -> Comparison:
    grades = joints.lift.grades
    strength = frames.joint_strength(
        factor=shear.factor, fc_mpa=grades.fc_mpa, area_mm2=shear.width_mm * shear.depth_mm
    )
    return Comparison(
        "joint.shear",
        grades.edition.hinging.beam_share * shear.shear_n / 1e3,
        grades.edition.phi_joint * strength / 1e3,
        "1.25 fy As - Vcol <= phi gamma sqrt(fc) bj hj",
        _shear_advice,
        about=(joints.lift.profiles,),
        inputs={
            "1.25 fy As_kN": shear.pull_kn,
            "Vcol_kN": shear.pull_kn - shear.shear_n / 1e3,
            "gamma": shear.factor,
            "fc_MPa": grades.fc_mpa,
            "bj_mm": shear.width_mm,
            "hj_mm": shear.depth_mm,
            "phi": grades.edition.phi_joint,
        },
        location=Alike(AT_HEAD, AXES),
        applies=joints.hinged,
    )


def _shear_advice(ratio: float, profile: Profile) -> str:
    return f"{enlarge(profile, math.sqrt(ratio), math.sqrt(ratio))}, or deepen the beams so that they need less steel."


def depth_checks(joints: Joints, meeting: Meeting) -> Iterator[Comparison]:
    groups, arms, seat = meeting.joints, meeting.arms, meeting.arms.end.seat
    beam_share = joints.lift.grades.edition.least_joint_to_beam_depth
    least = np.maximum(beam_share * arms.depth_mm, frames.JOINT_DEPTH_BARS * arms.bar_mm * seat.through)
    applies = meeting.hinges.any(axis=0) & seat.present
    check = Comparison(
        "joint.depth",
        least,
        seat.depth_mm,
        "hj >= 20 db of bars that pass through, and half the beam's depth"
        if beam_share
        else "hj >= 20 db of bars that pass through",
        lambda _, least_mm: f"Make the column {50 * math.ceil(least_mm / 50)} mm along the beam.",
        about=(least,),
        inputs={"db_mm": arms.bar_mm},
        location=Alike(AT_HEAD, seat.axis),
        applies=applies,
    )
    yield take(check, groups.worst(np.where(applies, least / np.maximum(seat.depth_mm, 1), -1.0)))
