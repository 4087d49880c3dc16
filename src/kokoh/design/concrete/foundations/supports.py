"""The supports of the analysis: what stands at each, and its reactions listed by column and wall."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from kokoh.arrays import Floats, Ints
from kokoh.building.model import Role
from kokoh.design.outcome import Reaction
from kokoh.grouping import members_of
from kokoh.response import Demands, QuakeReactions
from kokoh.structure import Gravity, Structure

_UPRIGHT = 0.5


@dataclass(frozen=True, eq=False, kw_only=True)
class Support:
    number: int  # among QuakeReactions.nodes
    node: int
    point: Floats  # (3,) where its reactions act
    foot_z: float  # the lowest node of its joint
    element: int  # the column there, else the wall, else the beam
    role: Role
    plan: Geometry  # of all that stands there
    in_wall: bool
    frames: tuple[int, ...]  # that leave its joint


def find_supports(structure: Structure, nodes: Ints) -> list[Support]:
    model = structure.model
    frames: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for frame, end in np.argwhere(np.isin(model.leaders[model.frames.nodes], nodes)).tolist():
        if structure.origins.elements[frame]:
            frames[int(model.leaders[model.frames.nodes[frame, end]])].append((frame, end))
    walls = _wall_feet(structure, nodes)
    roles = {frame: member.role for member in structure.members for frame in member.frames}
    supports, feet_z = [], model.nodes[:, 2].copy()
    np.minimum.at(feet_z, model.leaders, model.nodes[:, 2])
    for number, node in enumerate(nodes.tolist()):
        own = sorted(frames[node], key=lambda pair: roles[pair[0]] is not Role.COLUMN)
        columns = [(frame, end) for frame, end in own if roles[frame] is Role.COLUMN]
        plans = [*(_footprint(structure, *pair) for pair in columns), *(plan for _, plan in walls[node])]
        if walls[node] and not columns:
            element, role = walls[node][0][0], Role.WALL
        elif own:
            element, role = structure.origins.elements[own[0][0]][0], roles[own[0][0]]
        else:
            continue
        supports.append(
            Support(
                number=number,
                node=node,
                point=model.nodes[node],
                foot_z=float(feet_z[node]),
                element=element,
                role=role,
                plan=shapely.union_all(plans or [_footprint(structure, *own[0])]),
                in_wall=bool(walls[node]),
                frames=tuple(frame for frame, _ in own),
            )
        )
    return supports


def _footprint(structure: Structure, frame: int, end: int) -> Geometry:
    """A column's section, filled out; for a beam, a square as wide as it is."""
    model, section = structure.model, structure.origins.sections[frame]
    ends = model.nodes[model.frames.nodes[frame]]
    run, up = ends[1] - ends[0], model.frames.up[frame, :2]
    if abs(run[2]) < _UPRIGHT * np.linalg.norm(run) or np.hypot(*up) < _UPRIGHT:
        return shapely.Point(ends[end, :2]).buffer(section.width_m / 2, cap_style="square")
    up = up / np.hypot(*up)
    axes = np.array([[up[1], -up[0]], up])
    return shapely.transform(section.outline.convex_hull, lambda points: points @ axes + ends[end, :2])


def _wall_feet(structure: Structure, nodes: Ints) -> dict[int, list[tuple[int, Geometry]]]:
    """By support: the wall and the plan of each half of a shell's lower edge."""
    model = structure.model
    shells = np.concatenate([np.empty(0, int), *(pier.foot_shells for pier in structure.piers)])
    row, end = np.nonzero(np.isin(model.leaders[model.shells.nodes[shells, :2]], nodes))
    shells, own = shells[row], model.shells.nodes[shells[row], end]
    halves = np.stack([model.nodes[own, :2], model.nodes[model.shells.nodes[shells, :2], :2].mean(axis=1)], axis=1)
    plans = shapely.buffer(shapely.linestrings(halves), model.shells.thickness_m[shells] / 2, cap_style="flat")
    feet = defaultdict(list)
    for node, element, plan in zip(
        model.leaders[own].tolist(), structure.shell_elements[shells].tolist(), plans, strict=True
    ):
        feet[node].append((element, plan))
    return feet


def reactions_by_element(supports: Sequence[Support], demands: Demands, quake: QuakeReactions) -> Iterator[Reaction]:
    """Those of a wall are summed about the middle of its supports, mode by mode."""
    if not supports:
        return
    owners = members_of(np.array([support.element for support in supports]))
    counts, ordered = [len(own) for own in owners], [supports[number] for own in owners for number in own]
    starts = np.cumsum(counts) - counts
    points, numbers = np.array([each.point for each in ordered]), [each.number for each in ordered]
    centres = (np.minimum.reduceat(points, starts) + np.maximum.reduceat(points, starts)) / 2

    def summed(forces: Floats) -> Floats:
        moments = forces[..., 3:] + np.cross(points - centres.repeat(counts, axis=0), forces[..., :3])
        return np.add.reduceat(np.concatenate([forces[..., :3], moments], axis=-1), starts, axis=-2)

    peaks = np.linalg.norm(summed(quake.patterns[:, :, numbers]), axis=1) + abs(summed(quake.torque[:, numbers]))
    forces = np.vstack([summed(demands.reactions[: len(Gravity), quake.nodes[numbers]]), peaks])
    names = (*demands.cases[: len(Gravity)], "Ex", "Ey")
    for start, centre, own in zip(starts, centres, forces.swapaxes(0, 1), strict=True):
        yield Reaction(ordered[start].element, centre, dict(zip(names, own, strict=True)))
