"""Braces that act in tension only.

The linear analysis gives each of a pair half its stiffness, so that one pulls and the other pushes. The true state
is that one plus a self-balanced pull in both, just enough to leave the pushing one slack. That pull doubles the force
in the taut brace, and gives the struts and columns what they carry besides.
"""

from dataclasses import replace

import numpy as np

from kokoh.arrays import Floats, Ints
from kokoh.fem.model import Loads
from kokoh.fem.solution import Solution
from kokoh.fem.solver import Solver
from kokoh.fem.span import no_frame_loads
from kokoh.notes import Finding, Severity
from kokoh.response import Demands
from kokoh.structure import Gravity, Structure

_CASES_AT_ONCE = 48
_FREE = 1e-3  # a pull of which less than this share stays in a pair has nothing to strain against
_LONE = (
    "These braces are too slender to take compression, and none leans the other way in the same wall and storey, so "
    "they resist the earthquake in one direction only. They were analysed and checked as if they took compression. "
    "Cross each with a second brace, or give it a stockier section."
)


def lone_braces(structure: Structure) -> list[Finding]:
    bracing = structure.bracing
    lone = [each for each in bracing.diagonals if each.slender and each.axis is not None]
    frames = {frame for each in lone for frame in each.frames} - bracing.tension_only
    elements = tuple(sorted({element for frame in frames for element in structure.origins.elements[frame]}))
    return [Finding("one-way-brace", Severity.SERIOUS, _LONE, elements)] if elements else []


def with_slack_braces(structure: Structure, solver: Solver, demands: Demands) -> Demands:
    """Each brace of a pair gets the tension that it has when it is the taut one, and no other force.

    A pair that is all that holds something up stays in compression under gravity.
    """
    if not structure.bracing.pairs:
        return demands
    pairs = _Pairs(structure, solver)
    linear = pairs.tensions(demands.frame_forces[..., demands.stations_m.shape[1] // 2, 0])
    gravity = np.arange(len(linear)) < len(Gravity)
    # Gravity's squeeze is taken off; a stretch stays. An earthquake's push is taken off whichever way it acts.
    wanted = np.where(gravity[:, None], np.maximum(-linear.mean(axis=2), 0), np.abs(linear).mean(axis=2))
    kept = pairs.kept()
    pulls = wanted @ (np.linalg.pinv(kept, rtol=_FREE) if np.abs(kept).max() > _FREE else 0 * kept)
    pulled = pairs.pulled(pulls)
    forces = _added(demands.frame_forces, pulled.frame_forces(demands.stations_m), len(Gravity))
    taut = np.where(gravity[:, None], 2 * (linear.max(axis=2) + pulls @ kept), np.abs(linear).sum(axis=2))
    for pair, diagonals in enumerate(structure.bracing.pairs):
        for side, number in enumerate(diagonals):
            frames = list(structure.bracing.diagonals[number].frames)
            sense = np.where(gravity | (linear[:, pair, side] >= 0), 1, -1)
            forces[:, frames] = 0
            forces[..., 0][:, frames] = (sense * taut[:, pair] * pairs.shares[pair, side])[:, None, None]
    quake = demands.quake_reactions
    if quake:
        first = demands.cases.index("Ex")
        quake = replace(quake, torque=_added(quake.torque, pulled.reactions[first : first + 2, quake.nodes], 0))
    reactions = _added(demands.reactions, pulled.reactions, len(Gravity))
    return replace(demands, frame_forces=forces, reactions=reactions, quake_reactions=quake)


def _added(values: Floats, extra: Floats, exact: int) -> Floats:
    """The first `exact` cases have one sense. The others reverse and the pull does not, so it adds to their size."""
    sums = values + np.where(values < 0, -1, 1) * np.abs(extra)
    sums[:exact] = values[:exact] + extra[:exact]
    return sums


class _Pairs:
    """A unit pull in a pair is a tension in each brace such that the two balance along their wall."""

    def __init__(self, structure: Structure, solver: Solver) -> None:
        diagonals = [[structure.bracing.diagonals[number] for number in pair] for pair in structure.bracing.pairs]
        self._solver, self._nodes = solver, structure.model.nodes
        self._ends: Ints = np.array([[each.ends for each in pair] for pair in diagonals])
        self._frames: Ints = np.array([[each.frames[0] for each in pair] for pair in diagonals])
        spans = np.diff(self._nodes[self._ends], axis=2)[:, :, 0]
        self._ways = spans / np.linalg.norm(spans, axis=2, keepdims=True)
        level = np.linalg.norm(self._ways[..., :2], axis=2).clip(_FREE)
        self.shares = level.mean(axis=1, keepdims=True) / level

    def tensions(self, axial_kn: Floats) -> Floats:
        """(cases, pairs, 2) in units of the pull, from (cases, frames)."""
        return axial_kn[:, self._frames] / self.shares

    def pulled(self, pulls_kn: Floats) -> Solution:
        """The structure under pulls (cases, pairs) on the braces' ends."""
        nodal = np.zeros((len(pulls_kn), len(self._nodes), 6))
        forces = pulls_kn[:, :, None, None] * self.shares[..., None] * self._ways
        for end, sense in enumerate((1, -1)):
            np.add.at(nodal[..., :3].swapaxes(0, 1), self._ends[:, :, end], sense * np.moveaxis(forces, 0, 2))
        return self._solver.solve(Loads(nodal=nodal, on_frames=no_frame_loads()))

    def kept(self) -> Floats:
        """(pulls, pairs) what stays in each pair of each unit pull, once the structure has given way to it."""
        units = np.eye(len(self._frames))
        frames = self._frames.ravel()
        spans = self._solver.model.frame_spans_m[frames]
        ways = spans / np.linalg.norm(spans, axis=1, keepdims=True)
        at_ends = [
            self.pulled(units[start : start + _CASES_AT_ONCE]).frame_end_forces(frames)[:, :, 1, :3]
            for start in range(0, len(units), _CASES_AT_ONCE)
        ]
        lost = (np.concatenate(at_ends) * ways).sum(axis=2).reshape(*units.shape, 2)
        return units + (lost / self.shares).mean(axis=2)
