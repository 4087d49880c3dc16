"""The ends of beams where they meet columns, and the moments that they can put on those."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Bools, Floats, Ints
from kokoh.codes.sni2847 import frames
from kokoh.design.concrete.basis import Basis
from kokoh.design.concrete.beam_bars import BOTTOM, TOP, Steel
from kokoh.design.concrete.beam_demands import Loading
from kokoh.design.concrete.beam_ties import probable_moments
from kokoh.design.concrete.beams import Beams
from kokoh.design.concrete.lift_table import Lifts
from kokoh.design.concrete.lifts import Lift
from kokoh.design.concrete.span_table import Ends
from kokoh.design.concrete.spans import Kind
from kokoh.design.concrete.web import hogging_with_slab
from kokoh.design.tables import Alike, Groups, flattened, ranges, take
from kokoh.fem.model import NONE
from kokoh.response import Detailing

_ACROSS = 0.25  # a beam at a smaller cosine to a direction takes no part in sway along it


class Arms(NamedTuple):
    """A row for each end of each beam, in the order of their joints. Pairs are in hogging, then in sagging."""

    beam: Ints
    end: Ends
    kind: Alike[Kind]
    special: Bools
    clear_mm: Floats
    width_mm: Floats
    depth_mm: Floats
    d_mm: Floats  # the lesser
    bar_mm: Floats  # the thickest
    nominal_knm: Floats  # with the slab's bars
    probable_knm: Floats
    pull_kn: Floats  # of its bars at 1.25 fy


def arms_of(beams: Beams, loading: Loading, basis: Basis) -> Arms:
    def with_slab(steel: Steel) -> float:
        slab_mm2 = basis.project.materials.slab_steel_ratio * steel.web.flange_mm * steel.web.overhang_mm
        return hogging_with_slab(steel.web, *steel.bars, slab_mm2)

    sections, ends = beams.sections, flattened(take(loading.ends, beams.trials.span))
    order = ends.joint.argsort(kind="stable")
    rows = flattened(sections.ends)[order]
    steels, own, span = beams.steels[rows], take(beams.strengths, rows), take(sections.span, rows)
    yielding_kn = own.fy_mpa * own.area_mm2 / 1e3
    # A cantilever cannot hinge, but the load on it adds to a back span that sags.
    cantilever, held = span.kind.among(Kind.CANTILEVER), sections.zone.moments_knm.value[TOP, rows] * [[1], [0]]
    return Arms(
        beam=sections.trials.of[rows],
        end=take(ends, order),
        kind=span.kind,
        special=span.detailing.among(Detailing.SPECIAL),
        clear_mm=span.clear_mm,
        width_mm=sections.web.width_mm[rows],
        depth_mm=sections.web.depth_mm[rows],
        d_mm=own.d_mm.min(axis=0),
        bar_mm=steels.each(lambda steel: max(bars.thickest_mm for bars in steel.bars)),
        nominal_knm=np.where(cantilever, held, [steels.each(with_slab), own.nominal_knm[BOTTOM]]),
        probable_knm=np.where(cantilever, held, steels.pairs(probable_moments)),
        pull_kn=yielding_kn * np.where(cantilever, held / own.nominal_knm, frames.PROBABLE_STRESS),
    )


def arms_at(joints: Ints, arms: Arms) -> tuple[Groups, Ints]:
    """The rows of the arms, with a group for each of the joints."""
    return ranges(arms.end.joint.searchsorted(joints, "left"), arms.end.joint.searchsorted(joints, "right"))


def cosines(arms: Arms, rows: Ints, directions: Floats) -> Floats:
    """Of arms to directions, (..., 3, rows); zero where sway that way would not bend the beam."""
    cosine = directions[..., 0, :] * arms.end.x[rows] + directions[..., 1, :] * arms.end.y[rows]
    return cosine * (np.abs(cosine) > _ACROSS)


def sway_sums(pairs: Floats, cosine: Floats, joints: Groups) -> Floats:
    """Of a quantity in hogging and sagging: its sum at each joint for sway one way, and for sway the other."""
    return joints.sum(np.abs(cosine) * np.array([np.where(cosine > 0, *way) for way in (pairs, pairs[::-1])]))


def matching_axes(lifts: Lifts, rows: Ints, others: Ints) -> Ints:
    """(2, rows) the axis of the other lift that lies nearest to each axis of a lift."""
    along = np.abs(np.einsum("ain,bin->ban", lifts.axes[..., rows], lifts.axes[..., others]))
    return (along[1] > along[0]).astype(int)


def lifts_at_joints(members: Sequence[Lift], basis: Basis) -> Ints:
    """(2, nodes) the concrete lifts that end at each joint, below it and above it; or NONE."""
    numbers = {frame: number for number, lift in enumerate(members) if lift.upright for frame in lift.frames}
    lifts = np.full((2, len(basis.structure.model.nodes)), NONE)
    for side, columns in enumerate((basis.layout.column_below, basis.layout.column_above)):
        lifts[side, list(columns)] = [numbers.get(frame, NONE) for frame in columns.values()]
    return np.where(lifts[0] == lifts[1], NONE, lifts)


def end_limits(lifts: Lifts, arms: Arms, lifts_at: Ints, basis: Basis) -> Floats:
    """(2 ends, 2 axes, lifts) the beams' moments, shared between the columns at the joint by their stiffness."""
    stiffness, everyone = lifts.inertias_mm4 / lifts.clear_mm, np.arange(len(lifts.length_mm))
    restraints, limits = basis.structure.model.restraints, np.empty((2, *stiffness.shape))
    for end, axis in np.ndindex(2, 2):
        joints = (lifts.foot, lifts.head)[end][axis]
        beyond, (groups, rows) = lifts_at[end, joints], arms_at(joints, arms)
        theirs = (beyond != NONE) * stiffness[matching_axes(lifts, everyone, beyond)[axis], beyond]
        share = stiffness[axis] / (stiffness[axis] + theirs) * basis.edition.hinging.column_share
        moments = _beams_knm(arms, rows, cosines(arms, rows, lifts.axes[axis].take(groups.of, axis=1)), groups)
        bare = np.bincount(groups.of, minlength=groups.count) == 0
        pinned_foot = bare & restraints[joints].any(axis=1) & (beyond == NONE)
        fixed = restraints[joints, 3:5].any(axis=1)
        limits[end, axis] = np.select([joints == NONE, fixed, pinned_foot], [0.0, np.inf, 0.0], share * moments)
    return limits


def _beams_knm(arms: Arms, rows: Ints, cosine: Floats, joints: Groups) -> Floats:
    """The most that the beams can put on the columns; without beams, whatever else holds them has no known limit."""
    facing, kinds = cosine != 0, arms.kind[rows]
    known = joints.any(facing & ~kinds.among(Kind.CANTILEVER)) & ~joints.any(facing & kinds.among(Kind.ON_WALL))
    moments = sway_sums(arms.probable_knm[:, rows], cosine * arms.end.restrained[rows], joints).max(axis=0)
    return np.where(known, moments, np.inf)
