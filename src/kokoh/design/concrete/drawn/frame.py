"""Gives the beams and columns the bars that the model draws in them, and sets aside those it draws only in part."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import NamedTuple

from kokoh.building.model import Building
from kokoh.design.concrete.basis import Basis, Make
from kokoh.design.concrete.drawn.members import beam_make, column_make, contents_of
from kokoh.design.concrete.drawn.rods import NotUnderstood, Rods
from kokoh.design.concrete.frame import spans_and_lifts
from kokoh.design.concrete.lifts import Lift
from kokoh.design.concrete.rules import Checker
from kokoh.design.concrete.spans import Span
from kokoh.design.outcome import ElementDesign, Framed
from kokoh.response import Detailing

_NEIGHBOUR = "Its joint and its shear depend on a member beside it whose bars could not be read."


class FrameReading(NamedTuple):
    unread: Mapping[int, ElementDesign] = MappingProxyType({})  # by frame, all that can be said of it
    beside: Framed = ()  # for columns whose checks rest on those frames
    bare: Sequence[int] = ()  # frames with no bars of their own


def read_frame(building: Building, basis: Basis, rods: Rods) -> tuple[Basis, FrameReading]:
    spans, lifts = spans_and_lifts(basis)
    makes, drawn = dict(basis.makes), {}
    unread: dict[int, ElementDesign] = {}
    bare: list[int] = []
    members: list[Span | Lift] = [*spans, *lifts]
    for member in members:
        beam, frames = isinstance(member, Span), member.frames
        given = {makes[frame] for frame in frames}
        if all(make.ties and ((make.top and make.bottom) if beam else make.bars) for make in given):
            continue
        try:
            if (contents := contents_of(frames, beam, rods, building, basis)) is None:
                bare += frames
                continue
            read = {
                make: beam_make(contents, make, member.backwards)
                if isinstance(member, Span)
                else column_make(contents, make, member.confined_mm)
                for make in given
            }
        except NotUnderstood as cause:
            unread |= dict.fromkeys(frames, _unread(makes[frames[0]], beam, str(cause)))
            continue
        for frame in frames:
            makes[frame] = _with_said_grade(read[makes[frame]], frame, building, basis)
        drawn[frames[0]] = contents._replace(ties=[]) if all(make.ties for make in given) else contents
    basis = replace(basis, makes=makes, drawn=drawn)
    return basis, FrameReading(unread, list(_beside(lifts, unread, basis)), bare)


def _with_said_grade(make: Make, frame: int, building: Building, basis: Basis) -> Make:
    said = building.elements[basis.elements([frame])[0]].settings.fy_mpa
    return make._replace(grades=make.grades._replace(fy_mpa=said)) if said else make


def _unread(make: Make, beam: bool, cause: str) -> ElementDesign:
    member, keys = ("beam", "`top`, `bottom`") if beam else ("column", "`bars`")
    reason = f"The model draws bars in it, but {cause}. Complete them, or give {keys} and `ties` in an override."
    return ElementDesign((Checker(make.grades, Detailing.ORDINARY).not_run(f"{member}.drawn-bars", reason),))


def _beside(
    lifts: Sequence[Lift], unread: dict[int, ElementDesign], basis: Basis
) -> Iterator[tuple[tuple[int, ...], ElementDesign]]:
    joints = basis.layout.joints
    unknown = set(joints[list(unread)].ravel().tolist())
    for lift in lifts:
        hinges = lift.sways and lift.detailing in (Detailing.SPECIAL, Detailing.GRAVITY)
        if hinges and lift.frames[0] not in unread and unknown.intersection(joints[list(lift.frames)].ravel().tolist()):
            check = Checker(lift.make.grades, lift.detailing).not_run("joint.drawn-bars", _NEIGHBOUR)
            yield lift.frames, ElementDesign((check,))
