"""A beam or column in a wall that cannot carry its elastic share alone is judged with the wall."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from kokoh.arrays import Bools, Floats
from kokoh.checks import Check, Status
from kokoh.design.concrete.basis import Basis
from kokoh.design.concrete.cage import Cage
from kokoh.design.concrete.rules import Checker
from kokoh.design.concrete.shear import Action, shear_on
from kokoh.design.concrete.system import storey_magnifier
from kokoh.design.concrete.walls.sections import Sections
from kokoh.design.concrete.walls.subject import LEVEL_M
from kokoh.design.forces import MZ, VY, N, forces_along
from kokoh.design.outcome import ElementDesign, Framed
from kokoh.project.notation import read_ties
from kokoh.response import Detailing
from kokoh.structure import Structure

_IN_PLANE = 0.95  # cosine
_BESIDE_M = 0.3  # from the wall's face to a beam's axis
_FOR_A_BEAM = ("wall.interaction", "wall.shear", "wall.out-of-plane", "wall.out-of-plane-shear", "wall.local-flexure")
_NO_WALL = "It lies in a wall and cannot carry its share of the forces alone: design it with the wall."


def _overloaded(check: Check) -> bool:
    return check.strength and check.status is Status.FAIL and check.id.startswith(("beam.", "column."))


def _with_each_overloaded(
    framed: Framed, basis: Basis, judge: Callable[[tuple[int, ...], ElementDesign], tuple[Check, ...]]
) -> Framed:
    in_wall = set(np.flatnonzero(basis.layout.in_wall).tolist())
    return [
        (frames, replace(design, checks=judge(frames, design)))
        if in_wall.issuperset(frames) and any(map(_overloaded, design.checks))
        else (frames, design)
        for frames, design in framed
    ]


def left_to_walls(framed: Framed, basis: Basis) -> Framed:
    """Where the walls themselves cannot be checked."""

    def judge(_: tuple[int, ...], design: ElementDesign) -> tuple[Check, ...]:
        return tuple(
            replace(check, demand=None, capacity=None, advice=_NO_WALL) if _overloaded(check) else check
            for check in design.checks
        )

    return _with_each_overloaded(framed, basis, judge)


def carried_by_walls(framed: Framed, sections: Sections, piers: Sequence[ElementDesign]) -> Framed:
    """A member that no pier stands in for keeps its own failure."""
    hosts = defaultdict(set)
    for number, wall in enumerate(sections.walls):
        for frame in (frame for section in wall.leg.sections for frame in section.columns):
            hosts[frame].add(number)

    solid, spanning = _boxes(sections.basis.structure)

    def theirs(numbers: Sequence[int], *ids: str) -> list[Check]:
        return [check for number in numbers for check in piers[number].checks if check.id in ids]

    def judge(frames: tuple[int, ...], design: ElementDesign) -> tuple[Check, ...]:
        numbers = sorted({number for frame in frames for number in hosts.get(frame, ())})
        cage = next((sections.cages[frame] for frame in frames if frame in sections.cages), None)
        if numbers and cage:
            axes, basis = _across(sections, frames[0], numbers), sections.basis
            ties = design.reinforcement["Ties"]
            instead = {
                "column.interaction": [*theirs(numbers, "wall.biaxial"), *_bending_across(basis, frames, cage, axes)],
                "column.shear": [*theirs(numbers, "wall.shear"), *_shear_across(basis, frames, cage, axes, ties)],
            }
        else:
            walls = theirs(_piers_along(sections.basis, frames, solid, spanning), *_FOR_A_BEAM)
            instead = dict.fromkeys((check.id for check in design.checks), walls)
        return tuple(
            each for check in design.checks for each in (_overloaded(check) and instead.get(check.id)) or [check]
        )

    return _with_each_overloaded(framed, sections.basis, judge)


def _boxes(structure: Structure) -> tuple[Floats, Floats]:
    """Of the piers, and of the spandrels. Each row is a middle, a direction, and a length, thickness and height."""
    piers = [
        (
            *each.foot[:2],
            each.foot[2] + each.height_m / 2,
            *each.direction,
            each.length_m,
            each.thickness_m,
            each.height_m,
        )
        for each in structure.piers
    ]
    spandrels = [
        (*(each.points[0] + each.points[-1]) / 2, *each.direction, each.span_m, each.thickness_m, each.depth_m)
        for each in structure.spandrels
    ]
    return np.reshape(piers, (-1, 8)), np.reshape(spandrels, (-1, 8))


def _piers_along(basis: Basis, frames: Sequence[int], piers: Floats, spandrels: Floats) -> list[int]:
    """Those that a level member lies on. There are none if any of it spans an opening, where it works as a beam."""
    model, directions = basis.structure.model, basis.layout.axes[list(frames), 0, :2]
    middles = model.nodes[model.frames.nodes[list(frames)]].mean(axis=1)

    def within(boxes: Floats) -> Bools:
        (x, y), (east, north, up) = boxes[:, 3:5].T, np.moveaxis(middles[:, None] - boxes[:, :3], 2, 0)
        apart = np.abs(np.stack([east * x + north * y, east * y - north * x, up], axis=2))
        near = (apart <= boxes[:, 5:] / 2 + (1e-6, _BESIDE_M, LEVEL_M)).all(axis=2)
        return np.asarray((near & (np.abs(directions @ (x, y)) >= _IN_PLANE)).any(axis=0))

    return [] if within(spandrels).any() else np.flatnonzero(within(piers)).tolist()


def _across(sections: Sections, frame: int, hosts: Sequence[int]) -> list[int]:
    """The column's axes along which none of its walls runs."""
    directions = np.array([sections.walls[number].pier.direction for number in hosts])
    axes = sections.basis.layout.axes[frame, 1:, :2]
    return [axis for axis in (0, 1) if np.abs(directions @ axes[axis]).max() < _IN_PLANE]


def _bending_across(basis: Basis, frames: Sequence[int], cage: Cage, axes: Sequence[int]) -> Iterator[Check]:
    """The far end of a wall is no help to a column that a beam bends out of the wall's plane."""
    combiner, combined = basis.combiner, basis.combiner.combine(forces_along(basis.response.demands, frames))
    magnifier = storey_magnifier(basis.structure.model.frames.nodes[frames[-1], 1], basis)
    sizes, axial = combined.magnitudes(combiner.amplifying(magnifier)), -combined.gravity[..., N].ravel()
    for axis in axes:
        moments = sizes[..., MZ - axis].ravel()
        ratios = cage.surface.ratios(axial, axis * moments, (1 - axis) * moments)
        worst = int(ratios.argmax())
        ratio, moment = max(float(ratios[worst]), 1e-9), max(float(moments[worst]), 1e-9)
        yield Checker(cage.grades, Detailing.ORDINARY)(
            "column.interaction",
            moment,
            moment / ratio,
            "(Pu of the gravity load, Mu across the wall) over the point of the design surface on the same ray",
            "Give more bars, or enlarge the column across the wall.",
            inputs={
                "section": cage.profile.label,
                "bars": str(cage.bars),
                "Pu_kN": float(axial[worst]),
                "Mu_kNm": moment,
            },
            location="across the wall",
            combination=combiner.names[worst // sizes.shape[1]],
            unit="kNm",
        )


def _shear_across(basis: Basis, frames: Sequence[int], cage: Cage, axes: Sequence[int], text: str) -> Iterator[Check]:
    """Square to its walls the column's ties carry the shear alone, since it may be in tension."""
    ties = min(read_ties(text), key=lambda each: each.leg_per_mm)
    sizes = basis.combiner.combine(forces_along(basis.response.demands, frames)).magnitudes().max(axis=1)
    for axis in axes:
        action = Action(float(sizes[:, VY + axis].max()), basis.combiner.names[sizes[:, VY + axis].argmax()])
        web = {"web_mm": cage.profile.webs_mm[axis], "d_mm": cage.d_mm[axis]}
        shear = shear_on(action, cage.grades, fyt_mpa=cage.grades.fyt(ties), cracked=True, **web)
        legs = min(ties.legs[1 - axis], cage.rows[1 - axis][0])
        check, area = Checker(cage.grades, Detailing.ORDINARY), legs * ties.leg_per_mm
        yield shear.comparison("column.shear", area, cage.profile, axis, "across the wall").by(check)
