"""Muto's storey stiffnesses and the period that they give: what an engineer would work out by hand for a frame."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from kokoh.arrays import Bools, Floats, Ints
from kokoh.building.model import Role
from kokoh.codes import hand_methods
from kokoh.seismic.discontinuities import Transfers
from kokoh.seismic.lateral import Lateral
from kokoh.seismic.subject import Subject
from kokoh.structure import Meets

_SAME_LEVEL_M = 0.75  # ground beams and dropped girders lie this near their floor
_ACROSS = 0.2  # the cosine within which a wall or brace does nothing for a direction
_LEAST_FRAMED_SHARE = 0.5  # of a storey's columns, that have a beam at their head


@dataclass(frozen=True, eq=False)
class Muto:
    stiffness_kn_m: Floats  # of each storey
    period_s: float


def muto_estimates(subject: Subject, lateral: Lateral, transfers: Transfers) -> Sequence[Muto | None]:
    """In x and y. None where walls or braces act, a column stops, or a floor has no diaphragm or too few beams."""
    stack = subject.stack
    if transfers.found or not stack.rigid[stack.full].all():
        return None, None
    axes = lateral.static.elements.frames.axes
    beams = _beam_stiffnesses(subject, axes)
    return [None if _stiffened(subject, axis) else _estimate(subject, lateral, beams[:, axis], axis) for axis in (0, 1)]


def _stiffened(subject: Subject, axis: int) -> bool:
    framing = subject.framing
    braces = framing.spans_m[framing.brace, axis] / framing.lengths_m[framing.brace]
    return bool((np.abs([*braces, *(pier.direction[axis] for pier in subject.structure.piers)]) > _ACROSS).any())


def _estimate(subject: Subject, lateral: Lateral, beams: Floats, axis: int) -> Muto | None:
    stack, framing = subject.stack, subject.framing
    frames, axes = subject.structure.model.frames, lateral.static.elements.frames.axes
    rigidities = frames.e_kpa * (frames.iz_m4 * axes[:, 1, axis] ** 2 + frames.iy_m4 * axes[:, 2, axis] ** 2)
    member_of, joints = _column_joints(subject)
    stiffness = np.zeros(len(stack.z_m))
    for floor, cut in enumerate(framing.cuts):
        columns = cut.frames[framing.column[cut.frames]]
        kn_m, framed = _columns(subject, floor, joints[member_of[columns]], rigidities[columns], beams)
        if not len(columns) or framed.mean() < _LEAST_FRAMED_SHARE * stack.full[floor]:
            return None
        stiffness[floor] = kn_m.sum()
    if not stiffness.all():
        return None
    forces = lateral.forces_kn[:, axis]
    sways = hand_methods.shear_building_sways(forces, stiffness, stack.carries)
    return Muto(stiffness, hand_methods.rayleigh_period_s(weights=stack.weights_kn, forces=forces, sways_m=sways))


def _column_joints(subject: Subject) -> tuple[Ints, csr_array]:
    """The member of each frame, and (members, nodes) which joints lie on each column."""
    members, framing = subject.structure.members, subject.framing
    member_of = np.zeros(len(framing.joints), dtype=int)
    member_of[[frame for each in members for frame in each.frames]] = np.repeat(
        np.arange(len(members)), [len(each.frames) for each in members]
    )
    entries = np.repeat(member_of[framing.column], 2), framing.joints[framing.column].ravel()
    shape = len(members), len(subject.structure.model.nodes)
    return member_of, csr_array((np.ones(len(entries[0]), dtype=bool), entries), shape=shape)


def _columns(
    subject: Subject, floor: int, joints: csr_array, rigidities: Floats, beams: Floats
) -> tuple[Floats, Bools]:
    """The lateral stiffness of each from floor to floor, and whether a beam holds its head."""
    model, height = subject.structure.model, float(subject.stack.heights_m[floor])
    owner, joint = joints.nonzero()
    under_floor = subject.stack.z_m[floor] - model.nodes[joint, 2]

    def summed(values: Floats | Bools, depth: float) -> Floats:
        there = np.abs(under_floor - depth) <= _SAME_LEVEL_M
        return np.bincount(owner, values[joint] * there, len(rigidities)).astype(float)

    column, above = rigidities / height, summed(beams, 0)
    supported, fixed = (summed(model.restraints[:, freedom], height) > 0 for freedom in (2, 3))
    a = np.where(
        supported,
        hand_methods.muto_base_coefficient(column=column, beams_above=above, fixed=fixed),
        hand_methods.muto_coefficient(column=column, beams_above=above, beams_below=summed(beams, height)),
    )
    return a * 12 * column / height**2, above > 0


def _beam_stiffnesses(subject: Subject, axes: Floats) -> Floats:
    """(nodes, 2) the sum of EI / L along x and y, over the spans from column to column that are rigid at each joint."""
    frames = subject.structure.model.frames
    spans = [
        member.frames[start:end]
        for member in subject.structure.members
        if member.role is Role.BEAM
        for start, end in pairwise(place for place, meets in enumerate(member.meets) if meets >= Meets.COLUMN)
    ]
    within = np.array([frame for span in spans for frame in span], dtype=int)
    span_of = np.repeat(np.arange(len(spans)), np.array([len(span) for span in spans], dtype=int))
    first, last = (np.array([span[end] for span in spans], dtype=int) for end in (0, -1))
    ends = np.array([subject.framing.joints[first, 0], subject.framing.joints[last, 1]])
    flexibility = np.bincount(span_of, (subject.framing.lengths_m / (frames.e_kpa * frames.iy_m4))[within])
    rigid = (ends[0] != ends[1]) & (np.bincount(span_of, frames.releases[within, :, 1].any(axis=1)) == 0)
    sums = np.zeros((len(subject.structure.model.nodes), 2))
    np.add.at(sums, ends[:, rigid], axes[first[rigid], 0, :2] ** 2 / flexibility[rigid, None])
    return sums
