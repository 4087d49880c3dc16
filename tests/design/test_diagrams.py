from dataclasses import replace

import made_up
import numpy as np
import pytest

from kokoh.building.model import Role
from kokoh.design.diagrams import force_diagrams
from kokoh.design.forces import MY, N
from kokoh.response import Combination, Demands
from kokoh.structure import Member


@pytest.fixture
def diagrams():
    """A column of 3 m, then a beam of frames 4, 0.2 and 5 m long, whose middle one lies inside a joint."""
    empty = made_up.idealisation().structure
    model = replace(
        empty.model,
        nodes=np.array([[0, 0, 0], [0, 0, 3], [4, 0, 3], [4.2, 0, 3], [9.2, 0, 3]]),
        leaders=np.array([0, 1, 2, 2, 4]),
        frames=replace(empty.model.frames, nodes=np.array([[0, 1], [3, 4], [2, 3], [1, 2]])),
    )
    members = (Member(role=Role.COLUMN, frames=(0,), meets=()), Member(role=Role.BEAM, frames=(3, 2, 1), meets=()))
    forces = np.zeros((4, 4, 2, 6))
    forces[:, 1, 0, MY] = 100, 40, 0, 150
    forces[:, 0, :, N] = [[-500], [-200], [0], [80]]
    demands = Demands(
        cases=("D", "L", "Lr", "Ex"),
        signed=np.array([True, True, True, False]),
        combinations=tuple(
            Combination(name="", factors=np.array(factors), seismic=bool(factors[3]))
            for factors in ((1.2, 1.6, 0, 0), (1.2, 1, 0, 1), (0.9, 0, 0, 1))
        ),
        stations_m=np.array([[0, 2.5], [0.1, 4.8], [0.1, 0.1], [0.2, 3.9]]),
        frame_forces=forces,
        pier_forces=np.empty(0),
        displacements=np.empty(0),
        reactions=np.empty(0),
    )
    return force_diagrams(replace(empty, model=model, members=members), demands)


def test_frames_follow_one_another_along_their_member_without_those_inside_joints(diagrams):
    assert diagrams.frames.tolist() == [0, 3, 1]
    assert diagrams.reach_m == pytest.approx(np.array([[0, 2.5], [0.2, 3.9], [4.3, 9.0]]))


def test_the_envelope_takes_a_spectrum_both_ways(diagrams):
    assert diagrams.envelopes[2, MY, :, 0] == pytest.approx([0.9 * 100 - 150, 1.2 * 100 + 40 + 150])
    assert diagrams.envelopes[0, N, :, 1] == pytest.approx([-1.2 * 500 - 1.6 * 200, -0.9 * 500 + 80])
