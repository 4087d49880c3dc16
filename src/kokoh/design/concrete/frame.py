"""Chooses bars for the whole frame: beams first, then columns strong enough for them, then ties."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Bools, Floats, Ints
from kokoh.building.model import Role
from kokoh.codes.sni2847.columns import BEAM_AXIAL_LIMIT
from kokoh.design.concrete.anchorage import hook_checks
from kokoh.design.concrete.arms import arms_of, end_limits, lifts_at_joints
from kokoh.design.concrete.basis import Basis
from kokoh.design.concrete.beam_demands import Loading, loading
from kokoh.design.concrete.beam_results import beam_results, end_hooks
from kokoh.design.concrete.beams import Beams, Designer
from kokoh.design.concrete.column_results import column_results
from kokoh.design.concrete.column_ties import Tied, tie
from kokoh.design.concrete.columns import Columns, lightest_columns
from kokoh.design.concrete.comparisons import Judge
from kokoh.design.concrete.deflection import stiffness_of
from kokoh.design.concrete.drawn.checks import beams_as_drawn, columns_as_drawn, with_drawn_end_zones
from kokoh.design.concrete.joint_truss import joint_trusses
from kokoh.design.concrete.joints import (
    Joints,
    JointShear,
    Meeting,
    depth_checks,
    joint_shears,
    shear_check,
    special_joints,
)
from kokoh.design.concrete.lifts import Lift, LiftCutter, holds_of
from kokoh.design.concrete.rules import Checker
from kokoh.design.concrete.spans import Kind, Span, SpanCutter
from kokoh.design.concrete.strong_column import strengthened, strong_column_checks
from kokoh.design.layout import Line, runs
from kokoh.design.outcome import ElementDesign
from kokoh.design.tables import Groups, flattened, take
from kokoh.response import Detailing
from kokoh.structure import Meets

Parts = Iterator[tuple[tuple[int, ...], ElementDesign]]


class _Balance(NamedTuple):
    """Columns with bars added to outlast some beams."""

    columns: Columns
    limits_knm: Floats
    joints: Joints
    meeting: Meeting
    shears: JointShear


def design_frame(basis: Basis) -> Parts:
    """Runs of frames, each with checks and bars. A frame may come more than once."""
    if not basis.makes:
        return
    spans, lifts = spans_and_lifts(basis)
    loads = with_drawn_end_zones(loading(spans, basis))
    compressed = _is_strut(loads)
    struts = [spans[number] for number in np.flatnonzero(compressed)]
    if struts:
        lifts += _lifts(map(_as_line, struts), spans, basis)
    lightest, lifts_at = lightest_columns(lifts, basis), lifts_at_joints(lifts, basis)

    designer = Designer(loads, stiffness_of(loads, basis), basis.edition)
    trials = designer.choose(np.flatnonzero(~compressed))
    beams = designer.attempt(trials)
    balance = _balance(beams, loads, lightest, lifts_at, basis)
    if len(strained := _strained(beams, balance)):
        _, trials.size_mm[strained], trials.tie_mm[strained] = designer.choose(trials.span[strained], lean=True)
        beams = designer.attempt(trials)
        balance = _balance(beams, loads, lightest, lifts_at, basis)
    tied = tie(balance.columns, balance.limits_knm)

    pieces = beams.sections.zone.piece[beams.sections.pieces.first()].tolist()
    designs = beams_as_drawn(beam_results(beams, loads), beams, loads, basis)
    yield from zip(map(loads.pieces.frames.__getitem__, pieces), designs, strict=True)
    designs = columns_as_drawn(column_results(tied), lifts, tied, basis)
    yield from zip((lift.frames for lift in lifts), designs, strict=True)
    heads = (lifts[below].frames[-1:] for below in balance.joints.below.tolist())
    yield from zip(heads, _joint_results(balance, tied, basis), strict=True)
    yield from _hook_results(beams, loads, basis)
    yield from _strut_results(struts, basis)


def spans_and_lifts(basis: Basis) -> tuple[list[Span], list[Lift]]:
    """Of the concrete beams, and of the concrete columns and braces."""
    lines = [run for line in basis.layout.lines for run in runs(line, basis.makes.__contains__)]
    spans_of = SpanCutter(basis).spans_of
    spans = [span for line in lines if line.role is Role.BEAM for span in spans_of(line)]
    return spans, _lifts((line for line in lines if line.role is not Role.BEAM), spans, basis)


def _lifts(lines: Iterable[Line], spans: Sequence[Span], basis: Basis) -> list[Lift]:
    lifts_of = LiftCutter(basis, holds_of(spans, basis)).lifts_of
    return [lift for line in lines for lift in lifts_of(line)]


def _balance(beams: Beams, loads: Loading, lightest: Columns, lifts_at: Ints, basis: Basis) -> _Balance:
    arms, lifts = arms_of(beams, loads, basis), lightest.lifts
    limits, (joints, meeting) = end_limits(lifts, arms, lifts_at, basis), special_joints(lifts, arms, lifts_at)
    shears = joint_shears(joints, meeting, lifts, basis)
    return _Balance(strengthened(lightest, joints, limits), limits, joints, meeting, shears)


def _strained(beams: Beams, balance: _Balance) -> Ints:
    """The sound beams of the special frame at the joints that fail."""
    joints, arms = balance.joints, balance.meeting.arms
    checks = shear_check(joints, balance.shears), *strong_column_checks(balance.columns, joints)
    failed = joints.lift.judge.worst_ratios(checks) > 1
    return np.unique(arms.beam[failed[balance.meeting.joints.of] & arms.special & (beams.worst[arms.beam] <= 1)])


def _joint_results(balance: _Balance, tied: Tied, basis: Basis) -> list[ElementDesign]:
    _, _, joints, meeting, shears = balance
    checks = joints.lift.judge.checks(
        [*strong_column_checks(tied.columns, joints), shear_check(joints, shears), *depth_checks(joints, meeting)]
    )
    if not basis.edition.truss_joints:
        return [ElementDesign(own) for own in checks]
    trusses = zip(checks, joint_trusses(joints, meeting, shears, tied), strict=True)
    return [ElementDesign((*own, *truss.checks), truss.reinforcement) for own, truss in trusses]


def _hook_results(beams: Beams, loads: Loading, basis: Basis) -> Parts:
    """On the column below. Bars may run on into a wall that carries on in line with their beam."""
    ends = flattened(take(loads.ends, beams.trials.span))
    rows = np.flatnonzero(ends.seat.fixed & ~ends.seat.through & ~ends.wall_beyond)
    joints, of = np.unique(ends.joint[rows], return_inverse=True)
    detailing = beams.sections.span.detailing[flattened(beams.sections.ends)[rows]]
    hooks = take(flattened(end_hooks(beams, loads)), rows)
    checks = hook_checks(take(ends.seat, rows), hooks, detailing.among(Detailing.SPECIAL))
    judge = Judge(basis.edition, detailing, Groups(of, len(joints)))
    for joint, own in zip(joints.tolist(), judge.checks(checks), strict=True):
        yield (basis.layout.column_below[joint],), ElementDesign(own)


def _strut_results(struts: Sequence[Span], basis: Basis) -> Parts:
    for span in struts:
        make = basis.makes[span.frames[0]]
        if span.kind is not Kind.ON_WALL or make.top or make.bottom:
            reason = "Compressed beyond 0.1 Ag fc, it was designed as a column: check it as a beam by hand."
            check = Checker(make.grades, span.detailing)
            yield span.frames, ElementDesign((check.not_run("beam.compression", reason),))


def _is_strut(loads: Loading) -> Bools:
    squash_n = loads.pieces.like.each(lambda piece: piece.make.profile.area_mm2 * piece.make.grades.fc_mpa)
    return loads.compression_kn * 1e3 > BEAM_AXIAL_LIMIT * loads.pieces.spans.least(squash_n)


def _as_line(span: Span) -> Line:
    first, last = (Meets.BEAM if end.supported else Meets.NOTHING for end in span.ends)
    inner = Meets.BEAM if span.kind is Kind.ON_WALL else Meets.NOTHING
    return Line(role=Role.BEAM, frames=span.frames, meets=(first, *[inner] * (len(span.frames) - 1), last))
