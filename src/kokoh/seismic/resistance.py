"""What resists the earthquake in each direction, as a trial load reveals it."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from kokoh.arrays import Bools, Floats
from kokoh.building.model import Role
from kokoh.fem.model import NONE
from kokoh.fem.solution import Solution
from kokoh.fem.solver import Solver
from kokoh.seismic.framing import cut_shears, shell_cut_forces
from kokoh.seismic.loading import floor_loads, trial_forces
from kokoh.seismic.motion import storey_drift
from kokoh.seismic.stack import Stack
from kokoh.seismic.subject import Subject
from kokoh.structure import Gravity, Meets

_BEARING_SHARE = 0.50  # of the dead load
_LEAST_BEAM_SHARE = 0.20  # of the places where columns meet floors
_BASEMENT_SHARE = 0.4  # of the height, at most
_ALONG = 0.5  # the least cosine between a beam or wall and the direction in which it works
# Of the overturning moment at mid-storey. In a single storey, a column's head then has a ninth of its foot's moment.
_CANTILEVER_SHARE = 0.8


@dataclass(frozen=True, kw_only=True)
class Resistance:
    """The shares of one direction's storey shears, averaged over the height."""

    wall: float
    cross_wall: float  # taken by walls that bend square to their plane, which is no system
    brace: float
    steel: bool  # whether the frames are mostly of steel
    bearing: bool  # whether walls carry most of the dead load
    beams: bool  # whether any are joined rigidly to columns this way
    flat_slab: bool
    cantilever: bool  # whether the columns resist overturning by bending alone
    eccentric: bool  # whether the braces end at links
    slack: bool  # whether they are too slender to take compression
    over_basement: "Resistance | None"  # of the storeys above a walled basement, where there is one

    @property
    def frame(self) -> float:
        return max(0.0, 1 - self.wall - self.cross_wall - self.brace)

    def __str__(self) -> str:
        shares = {
            "frames": self.frame,
            "walls": self.wall,
            "braces": self.brace,
            "walls bent flatwise": self.cross_wall,
        }
        parts = ", ".join(f"{name} {share:.0%}" for name, share in shares.items() if share >= 0.005)
        text = f"the storey shears go to {parts}"
        if self.cantilever:
            return f"{text}, and the columns bend as cantilevers, with next to no help from beams"
        return f"{text}, and few beams join the columns that way" if self.flat_slab and self.frame >= 0.005 else text


def resistances(subject: Subject, solver: Solver, gravity: Solution) -> list[Resistance]:
    """In x and y. The period depends on the system, so the trial forces rise linearly with height."""
    structure, stack, framing = subject.structure, subject.stack, subject.framing
    forces = trial_forces(structure, stack)
    trial = solver.solve(floor_loads(structure, stack, forces, forces[:, :0]))
    lateral = cut_shears(structure, framing, trial, ((0, 0), (1, 1)))
    dead = cut_shears(structure, framing, gravity, ((Gravity.DEAD, 2),))
    bending = _column_bending_shares(subject, trial, forces)
    drifts_m = storey_drift(structure, stack, trial.displacements)
    slender = {number for number, each in enumerate(structure.bracing.diagonals) if each.slender}
    at_columns = {n for link in structure.bracing.links if not all(link.braces) for end in link.braces for n in end}

    def resistance(axis: int, heights_m: Floats, over_basement: Resistance | None = None) -> Resistance:
        def share(part_kn: Floats) -> float:
            return float(np.clip(lateral.share(part_kn, heights_m)[axis], 0, 1))

        in_plane = framing.wall & (np.abs(framing.normals[:, 1 - axis]) > _ALONG)
        wall_kn = shell_cut_forces(framing, trial, in_plane)[axis, :, :2]
        framed, slabbed = _column_joints(subject, axis)
        # Where other beams are pinned, what bends the columns is the links at them: no frame of its own.
        by_links = structure.bracing.simple[axis] and _most_braces(subject, axis, at_columns)
        return Resistance(
            wall=share(wall_kn),
            cross_wall=share(lateral.wall_kn - wall_kn),
            brace=min(share(lateral.brace_kn + by_links * lateral.steel_frame_kn), 1 - share(wall_kn)),
            steel=share(lateral.steel_frame_kn) > share(lateral.concrete_frame_kn),
            bearing=bool(dead.share(dead.wall_kn, stack.heights_m)[0] > _BEARING_SHARE),
            beams=bool(framed.any()),
            flat_slab=bool(framed.sum() < _LEAST_BEAM_SHARE * (framed | slabbed).sum()),
            cantilever=bool(bending[axis] > _CANTILEVER_SHARE),
            eccentric=_most_braces(subject, axis, structure.bracing.linked),
            slack=_most_braces(subject, axis, slender),
            over_basement=over_basement,
        )

    def whole(axis: int) -> Resistance:
        basement = _basement(stack, np.abs(drifts_m[axis, :, axis]))
        upper = resistance(axis, stack.heights_m * ~basement) if basement.any() else None
        return resistance(axis, stack.heights_m, upper)

    return [whole(axis) for axis in range(2)]


def _basement(stack: Stack, drifts_m: Floats) -> Bools:
    """The lowest storeys, where they hardly drift and are the lesser part of the building."""
    still = np.logical_and.accumulate(~stack.moving(drifts_m[:, None])[:, 0])
    return still & (stack.heights_m[still].sum() <= _BASEMENT_SHARE * stack.height_m)


def _column_joints(subject: Subject, axis: int) -> tuple[Bools, Bools]:
    """Where columns meet floors: whether a beam along `axis` is joined rigidly there, and whether a slab is.

    Tie beams at the ground, landings and penthouses do not make the system.
    """
    model, stack, framing = subject.structure.model, subject.stack, subject.framing
    joints = np.array(
        [
            joint
            for member in subject.structure.members
            if member.role is Role.COLUMN
            for joint, meets in zip(framing.joints_along(member.frames), member.meets, strict=True)
            if meets in (Meets.BEAM, Meets.SLAB)
        ],
        dtype=int,
    )
    floors = stack.node_floors[joints]
    joints = joints[(floors != NONE) & stack.full[floors]]
    along = framing.beam & (np.abs(framing.spans_m[:, axis]) > _ALONG * framing.lengths_m)
    along &= framing.joints[:, 0] != framing.joints[:, 1]
    rigid_ends = framing.joints[along[:, None] & ~model.frames.releases[:, :, 1]]
    on_plates = np.isin(joints, model.leaders[framing.corners[~framing.wall]])
    return np.isin(joints, rigid_ends), on_plates | (model.diaphragms[joints] != NONE)


def _column_bending_shares(subject: Subject, trial: Solution, forces: Floats) -> Floats:
    """(2,) of the overturning moment through the middle of the storey that carries most. A frame takes it axially."""
    model, stack, framing = subject.structure.model, subject.stack, subject.framing
    floor = int((stack.full * (stack.carries @ stack.weights_kn)).argmax())
    cut = framing.cuts[floor]
    columns = cut.frames[framing.column[cut.frames]]
    if not len(columns):
        return np.zeros(2)
    at_heads = trial.frame_end_forces(columns)[:, :, 1]
    levers = model.nodes[model.frames.nodes[columns, 1], 2] - cut.z_m
    in_x = at_heads[0, :, 0] @ levers + at_heads[0, :, 4].sum()
    in_y = at_heads[1, :, 1] @ levers - at_heads[1, :, 3].sum()
    overturning = (stack.carries[floor] * (stack.z_m - cut.z_m)) @ forces
    return np.divide([in_x, in_y], overturning, out=np.zeros(2), where=overturning > 0)


def _most_braces(subject: Subject, axis: int, chosen: Collection[int]) -> bool:
    """Whether these diagonals are most of those that brace the storeys along `axis`, by their areas."""
    diagonals, sections = subject.structure.bracing.diagonals, subject.structure.origins.sections
    areas = {n: sections[each.frames[0]].area_m2 for n, each in enumerate(diagonals) if each.axis == axis}
    return 2 * sum(area for number, area in areas.items() if number in chosen) > sum(areas.values())
