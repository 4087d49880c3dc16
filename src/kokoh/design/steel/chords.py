"""The axial force that gravity puts into beams under a floor, such as the top chords of trusses.

In the analysis the rigid diaphragm takes it. Nothing says that the slab is tied on to do so, so it is given back to the
steel by statics.
"""

from itertools import groupby

import numpy as np

from kokoh.arrays import Floats
from kokoh.building.model import Role
from kokoh.design.layout import Layout
from kokoh.fem.model import NONE
from kokoh.response import Demands
from kokoh.structure import Gravity, Meets, Structure

_TRACE_KN = 0.01


def chord_forces(structure: Structure, layout: Layout, demands: Demands) -> dict[int, Floats]:
    """By frame, for each gravity case; tension is positive. Frames with none are left out."""
    floors = structure.model.diaphragms[layout.joints]
    tied = (floors[:, 0] != NONE) & (floors[:, 0] == floors[:, 1])
    # The shear in a storey's columns is the diaphragm's own business; that in the posts of a truss is not.
    standing = [f for n in layout.lines if n.role is Role.COLUMN and n.meets[0] >= Meets.COLUMN for f in n.frames]
    pushing = ~tied & (layout.joints[:, 0] != layout.joints[:, 1])
    pushing[standing] = False
    ends = demands.frame_forces[: len(Gravity), pushing][:, :, [0, -1], :3] * np.array([[1], [-1]])
    pushes = np.zeros((len(structure.model.nodes), len(Gravity), 2))
    np.add.at(pushes, layout.joints[pushing], np.einsum("cfek,fkx->fecx", ends, layout.axes[pushing, :, :2]))
    pushed = (np.abs(pushes).max(axis=(1, 2)) > _TRACE_KN)[layout.joints].any(axis=1).tolist()
    firm = set(layout.joints[standing].ravel().tolist())
    found: dict[int, Floats] = {}
    for line in layout.lines:
        if line.role is Role.BEAM and any(pushed[frame] for frame in line.frames):
            for frames in (list(run) for within, run in groupby(line.frames, lambda frame: tied[frame]) if within):
                found |= _along(frames, pushes, firm, layout)
    return found


def _along(frames: list[int], pushes: Floats, firm: set[int], layout: Layout) -> dict[int, Floats]:
    """What is out of balance leaves the run at its columns, or else at the end that makes the force the larger."""
    joints = [*layout.joints[frames, 0].tolist(), int(layout.joints[frames[-1], 1])]
    along = pushes[joints] @ layout.axes[frames[0], 0, :2]
    anchors = [place for place, joint in enumerate(joints) if joint in firm]
    options = []
    for places in [anchors] if anchors else [[0], [-1]]:
        balanced = along.copy()
        balanced[places] -= along.sum(axis=0) / len(places)
        options.append(-balanced.cumsum(axis=0)[:-1])
    forces = max(options, key=lambda each: np.abs(each.sum(axis=1)).max())
    return {frame: own for frame, own in zip(frames, forces, strict=True) if np.abs(own).max() > _TRACE_KN}
