"""How much the storey of each joint sways, for B2 and the notional loads."""

from itertools import pairwise

import numpy as np

from kokoh.building.model import Role
from kokoh.design.layout import Layout, Line
from kokoh.design.steel.holds import Held, Vector, X, Y, joints_along
from kokoh.design.steel.member import Sway
from kokoh.response import Response
from kokoh.structure import Gravity, Structure

_LEAST_LIFT_M = 1.0  # over less, the turning of a joint would be mistaken for sway


def find_sway(structure: Structure, layout: Layout, response: Response, held: Held) -> Sway:
    """Each column's own drift ratio stands for its storey's, so frames that no diaphragm joins are judged apart.

    A beam or a brace takes the worst of the columns that it meets.
    """
    nodes = structure.model.nodes
    stability, tilt = np.zeros((2, len(layout.joints), 2, len(Gravity)))
    if response.leaning is None:
        return Sway(stability, tilt)
    for axis, way in enumerate((X, Y)):
        lifts = [lift for line in layout.lines if line.role is Role.COLUMN for lift in _lifts(line, layout, held, way)]
        if not lifts:
            continue
        frames = np.concatenate(lifts)
        lift_of = np.repeat(np.arange(len(lifts)), [len(lift) for lift in lifts])
        ends = structure.model.frames.nodes
        feet, heads = ends[[lift[0] for lift in lifts], 0], ends[[lift[-1] for lift in lifts], 1]
        heights_m = np.maximum(nodes[heads, 2] - nodes[feet, 2], _LEAST_LIFT_M)
        moved = response.leaning.sways_m[axis], response.demands.displacements[: len(Gravity), :, axis]
        for values, sways_m in zip((stability, tilt), moved, strict=True):
            values[frames, axis] = ((sways_m[:, heads] - sways_m[:, feet]) / heights_m).T[lift_of]
        worst = np.full(len(nodes), -1)
        for frame in frames[np.argsort(stability[frames, axis].sum(axis=1))].tolist():
            worst[layout.joints[frame]] = frame
        others = np.setdiff1d(np.arange(len(layout.joints)), frames)
        for columns in worst[layout.joints[others]].T:
            better = (columns >= 0) & (stability[columns, axis].sum(axis=1) > stability[others, axis].sum(axis=1))
            for values in (stability, tilt):
                values[others[better], axis] = values[columns[better], axis]
    return Sway(stability, tilt)


def _lifts(line: Line, layout: Layout, held: Held, way: Vector) -> list[tuple[int, ...]]:
    inner = [node for node, joint in enumerate(joints_along(line, layout)[1:-1], 1) if held(joint, way)]
    return [line.frames[start:stop] for start, stop in pairwise([0, *inner, len(line.frames)])]
