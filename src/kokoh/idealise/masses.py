"""The seismic weight, gathered at the floors. What lies between two floors is shared between them by its height."""

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from kokoh.arrays import GRAVITY_M_S2, Bools, Floats, Ints
from kokoh.fem.model import NONE, Masses, Model
from kokoh.grouping import once_each, rows_of
from kokoh.idealise.floors import Levels
from kokoh.idealise.ledger import Lumps
from kokoh.idealise.tolerances import HEADROOM, STEP
from kokoh.plans import filled

# Facades and parapets stand a little outside their floor.
_BEYOND_EDGE_M = 1.0


def gather_masses(lumps: Sequence[Lumps], model: Model, levels: Levels, upright: Bools) -> tuple[Masses, Ints]:
    """The masses, and the floor with which each is counted. `upright` marks the nodes of columns and walls."""
    points, kn, polar, node = (
        np.concatenate([getattr(lump, name) for lump in lumps]) for name in ("points", "kn", "polar_kn_m2", "node")
    )
    on_ground = np.concatenate([np.full(len(lump.kn), lump.on_ground) for lump in lumps])
    joint = np.where(node == NONE, NONE, model.leaders[node])
    in_plate = (joint != NONE) & (model.diaphragms[joint] != NONE) & (abs(points[:, 2] - model.nodes[joint, 2]) < 1e-6)

    above, below = _floors_round(points, levels)
    heights = np.array([floor.z_m for floor in levels.floors])
    low = np.where(below == NONE, levels.ground_at(points), heights[below])
    up = np.where(above == NONE, 0.0, np.clip((points[:, 2] - low) / np.maximum(heights[above] - low, 1e-6), 0, 1))
    # With no floor over it, a tall column or wall sways by itself; anything else goes with the nearest floor.
    clear = ~in_plate & (above == NONE) & ~on_ground
    alone = clear & (node != NONE) & upright[node] & (points[:, 2] > low + HEADROOM)
    astray = clear & ~alone & (below == NONE) & (points[:, 2] > low + STEP)
    every = np.concatenate(levels.joints)
    floor_of = np.repeat(np.arange(len(heights)), [len(joints) for joints in levels.joints])
    nearest = KDTree(model.nodes[every])
    below[astray] = floor_of[nearest.query(points[astray])[1]]

    own = np.flatnonzero(in_plate | alone)
    rows: list[tuple[Ints, Ints, Floats]] = [(own, joint[own], np.ones(len(own)))]
    shared = np.flatnonzero(~in_plate & ~alone)
    going_up, going_down = (rows_of(floor[shared], len(heights)) for floor in (above, below))
    for number, joints in enumerate(levels.joints):
        row = shared[np.sort(np.concatenate([going_up[number], going_down[number]]))]
        share = np.where(above[row] == number, up[row], 1 - up[row])
        rows += _onto_floor(row[share > 0], share[share > 0], points, joints, model)
    row, joints, share = (np.concatenate(column) for column in zip(*rows, strict=True))
    masses = _merged(model, joints, points[row, :2], kn[row] * share, polar[row] * share)
    return masses, _counted_with(masses, model, levels, floor_of[nearest.query(model.nodes[masses.node])[1]])


def _floors_round(points: Floats, levels: Levels) -> tuple[Ints, Ints]:
    """The next floor over each point, and the next one under it."""
    above, below = np.full(len(points), NONE), np.full(len(points), NONE)
    plans = np.fromiter((floor.outline for floor in levels.floors), object)
    plans = once_each(np.vectorize(filled, otypes=[object]), plans)
    reaches = once_each(lambda each: shapely.buffer(each, _BEYOND_EDGE_M, quad_segs=16), plans)
    shapely.prepare(reaches)
    heights = np.array([floor.z_m for floor in levels.floors])
    for found, sign in ((above, 1), (below, -1)):
        for number in range(len(plans))[::sign]:
            # Across a movement joint two floors reach the same point, and the nearer one has it.
            is_open = np.append(abs(heights - heights[number]) < HEADROOM, True)  # the last stands for NONE
            waiting = np.flatnonzero(is_open[found] & ((points[:, 2] < heights[number]) == (sign > 0)))
            waiting = waiting[shapely.intersects_xy(reaches[number], points[waiting, :2])]
            taken = waiting[found[waiting] != NONE]
            spots = shapely.points(points[taken, :2])
            nearer = shapely.distance(plans[number], spots) < shapely.distance(plans[found[taken]], spots)
            found[taken[nearer]] = number
            found[waiting[found[waiting] == NONE]] = number
    return above, below


def _onto_floor(
    rows: Ints, share: Floats, points: Floats, joints: Ints, model: Model
) -> list[tuple[Ints, Ints, Floats]]:
    if model.diaphragms[joints[0]] != NONE or len(joints) == 1:
        return [(rows, np.full(len(rows), joints[0]), share)]
    distances, nearest = KDTree(model.nodes[joints, :2]).query(points[rows, :2], k=2)
    parts = (distances[:, ::-1] + 1e-9) / (distances + 1e-9).sum(axis=1, keepdims=True)
    return [(rows, joints[nearest[:, k]], share * parts[:, k]) for k in range(2)]


def _merged(model: Model, joints: Ints, plan: Floats, kn: Floats, polar: Floats) -> Masses:
    """One mass for each diaphragm, and one for each other joint."""
    kept = (kn > 0) & ~model.restraints[joints, 0]
    joints, plan, kn, polar = joints[kept], plan[kept], kn[kept], polar[kept]
    diaphragm = model.diaphragms[joints]
    plan = np.where((diaphragm == NONE)[:, None], model.nodes[joints, :2], plan)
    _, first, group = np.unique(
        np.where(diaphragm == NONE, joints, -2 - diaphragm), return_index=True, return_inverse=True
    )
    total = np.bincount(group, kn)
    centre = np.column_stack([np.bincount(group, kn * plan[:, axis]) for axis in range(2)]) / total[:, None]
    inertia = np.bincount(
        group, np.where(diaphragm == NONE, 0.0, polar + kn * ((plan - centre[group]) ** 2).sum(axis=1))
    )
    return Masses(node=joints[first], position=centre, mass_t=total / GRAVITY_M_S2, polar_t_m2=inertia / GRAVITY_M_S2)


def _counted_with(masses: Masses, model: Model, levels: Levels, nearest: Ints) -> Ints:
    floors = {floor.diaphragm: number for number, floor in enumerate(levels.floors) if floor.diaphragm != NONE}
    diaphragms = model.diaphragms[masses.node].tolist()
    return np.array(
        [floors.get(diaphragm, near) for diaphragm, near in zip(diaphragms, nearest.tolist(), strict=True)], int
    )
