"""The lifts of a frame as a table."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Bools, Floats, Ints
from kokoh.design.concrete.basis import DUCTILE, Basis, Grades, Make, grades_table
from kokoh.design.concrete.comparisons import Judge
from kokoh.design.concrete.lifts import Lift
from kokoh.design.concrete.profile import Profile
from kokoh.design.tables import Alike, Groups, column_of
from kokoh.fem.model import NONE
from kokoh.response import Detailing

AXES = np.array([[0], [1]])  # a column that tells y from z


class Lifts(NamedTuple):
    """As in `Lift`, its `Reach` and its `Profile`. A first axis of two is along the section's y, then along its z."""

    makes: Alike[Make]
    profiles: Alike[Profile]
    grades: Grades
    detailing: Alike[Detailing]
    ductile: Bools
    round: Bools
    area_mm2: Floats
    least_side_mm: Floats
    depths_mm: Floats
    webs_mm: Floats
    inertias_mm4: Floats
    length_mm: Floats
    confined_mm: Floats
    clear_mm: Floats
    effective_mm: Floats
    whole: Bools
    foot: Ints
    head: Ints  # NONE where it stands free
    head_node: Ints
    axes: Floats  # (2, 3, lifts)
    upright: Bools
    under_wall: Bools
    sways: Bools
    sheds_torque: Bools
    joint_beam_mm: Floats  # zero where no beam is fixed to its head

    @property
    def judge(self) -> Judge:
        count = len(self.length_mm)
        return Judge(self.grades.edition, self.detailing, Groups(np.arange(count), count))


def lift_table(lifts: Sequence[Lift], basis: Basis) -> Lifts:
    reaches = [lift.reaches[axis] for axis in (0, 1) for lift in lifts]

    makes, detailing = Alike.of(lift.make for lift in lifts), Alike.of(lift.detailing for lift in lifts)
    profiles = makes.map(lambda make: make.profile)
    return Lifts(
        makes=makes,
        profiles=profiles,
        grades=grades_table(makes.map(lambda make: make.grades), basis.edition),
        detailing=detailing,
        ductile=detailing.among(*DUCTILE),
        round=profiles.holds(lambda profile: profile.round),
        area_mm2=profiles.each(lambda profile: profile.area_mm2),
        least_side_mm=profiles.each(lambda profile: profile.least_side_mm),
        depths_mm=profiles.pairs(lambda profile: profile.depths_mm),
        webs_mm=profiles.pairs(lambda profile: profile.webs_mm),
        inertias_mm4=profiles.pairs(lambda profile: profile.inertias_mm4),
        length_mm=column_of(lifts, "length_mm", float),
        confined_mm=column_of(lifts, "confined_mm", float),
        clear_mm=column_of(reaches, "clear_mm", float).reshape(2, -1),
        effective_mm=column_of(reaches, "effective_mm", float).reshape(2, -1),
        whole=column_of(reaches, "whole", bool).reshape(2, -1),
        foot=column_of(reaches, "foot", int).reshape(2, -1),
        head=np.array([NONE if reach.head is None else reach.head for reach in reaches], int).reshape(2, -1),
        head_node=basis.structure.model.frames.nodes[[lift.frames[-1] for lift in lifts], 1],
        axes=basis.layout.axes[[lift.frames[0] for lift in lifts], 1:].transpose(1, 2, 0),
        upright=column_of(lifts, "upright", bool),
        under_wall=column_of(lifts, "under_wall", bool),
        sways=column_of(lifts, "sways", bool),
        sheds_torque=column_of(lifts, "sheds_torque", bool),
        joint_beam_mm=np.array([lift.joint_beam_mm or 0.0 for lift in lifts]),
    )
