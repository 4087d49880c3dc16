"""The equations of a constrained model: which unknowns are solved for, which are dropped, and which are loose."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, diags_array

from kokoh.arrays import Floats, Ints
from kokoh.fem.cholesky import Cholesky
from kokoh.fem.constraints import Constraints
from kokoh.fem.dissection import fronts
from kokoh.fem.eigen import Operator
from kokoh.fem.errors import Mechanism, Unstable
from kokoh.fem.singular import SINGULAR, free_motions, redundant, sound_factors

_LEAST_LEVER_M = 0.1
_STILL = 1e-5  # of a unit free motion
_UNLOADED = 1e-7  # of a case's loads


@dataclass(frozen=True, eq=False, kw_only=True)
class System:
    motion: csr_array  # (6 nodes, unknowns) scaled, in the order of elimination
    factors: Cholesky
    turns: Ints
    dropped: csr_array  # (6 nodes, dropped unknowns) that nothing resists, and that move no element from its place

    def displacements(self, loads: Floats) -> Floats:
        """Both (6 nodes, cases)."""
        return self.motion @ self.factors.solve(self.motion.T @ loads)

    def flexibility(self, patterns: csr_array) -> Operator:
        reduced = csr_array(self.motion.T @ patterns)
        # Diaphragms are eliminated last, so loads on them alone need only the end of the factors.
        factors = self.factors.from_row(int(reduced.nonzero()[0].min(initial=reduced.shape[0])))
        return lambda amounts: reduced.T @ factors.solve(reduced @ amounts)

    def refuse_loads_on_dropped(self, stiffness: csr_array, loads: Floats, displacements: Floats) -> None:
        if not self.dropped.shape[1]:
            return
        unresisted = self.dropped.T @ loads - (self.dropped.T @ stiffness) @ displacements
        loaded = (np.abs(unresisted) > _UNLOADED * np.abs(loads).sum(axis=0)).any(axis=1)
        if loaded.any():
            raise Mechanism(_nodes_of(self.dropped[:, np.flatnonzero(loaded)]))

    def with_stiffness(self, stiffness: csr_array) -> "System":
        factors = sound_factors(_reduced(stiffness, self.motion), self.turns)
        if factors is None:
            raise Unstable("the structure buckles under these loads: its stiffness is not positive definite")
        return replace(self, factors=factors)


def first_order_system(stiffness: csr_array, ties: Constraints, nodes_m: Floats) -> System:
    yardstick = _yardstick(stiffness)
    measure = ties.motion.power(2).T @ yardstick.ravel()
    scale = 1 / np.sqrt(np.where(measure > 0, measure, 1))
    motion = csr_array(ties.motion @ diags_array(scale))
    reduced = _reduced(stiffness, motion)

    # Most freedoms without stiffness show on the diagonal, which spares a search.
    shifts = motion.power(2).T @ (yardstick * [1, 1, 1, 0, 0, 0]).ravel() > _STILL**2
    turns = fronts(reduced, ties.joint, nodes_m)
    kept = np.argsort(turns, kind="stable")
    kept = kept[(shifts | (reduced.diagonal() >= SINGULAR))[kept]]
    while (factors := sound_factors(remaining := reduced[kept][:, kept], turns[kept])) is None:
        kept = np.delete(kept, _spins(remaining, turns[kept], motion[:, kept], yardstick))
    dropped = np.setdiff1d(np.arange(len(scale)), kept)
    return System(motion=motion[:, kept], factors=factors, turns=turns[kept], dropped=ties.motion[:, dropped])


def _reduced(stiffness: csr_array, motion: csr_array) -> csr_array:
    return csr_array(motion.T @ (stiffness @ motion))


def _yardstick(stiffness: csr_array) -> Floats:
    """(nodes, 6) the stiffness against which each freedom's is judged: its node's in all directions together.

    Against its own diagonal, a freedom with nothing but rounding error would look sound.
    """
    shifting, turning = stiffness.diagonal().reshape(-1, 2, 3).sum(axis=2).T
    return np.repeat(np.column_stack([shifting, turning + _LEAST_LEVER_M**2 * shifting]), 3, axis=1)


def _spins(reduced: csr_array, turns: Ints, motion: csr_array, yardstick: Floats) -> Ints:
    """The unknowns to drop from a singular matrix whose free motions only turn nodes on the spot."""
    free = free_motions(reduced, turns)
    travel = np.abs(motion @ free).max(axis=1).reshape(-1, 6) * np.sqrt(yardstick)
    moves = travel > _STILL
    if moves[:, :3].any():
        raise Mechanism(np.flatnonzero(moves[:, :3].any(axis=1)))
    turning = np.outer(moves.any(axis=1), [0.0, 0, 0, 1, 1, 1]).ravel()
    spins = redundant(reduced, np.flatnonzero(abs(motion).T @ turning))
    if not len(spins):
        raise Mechanism(np.flatnonzero(travel.max(axis=1) > travel.max() / 10))
    return spins


def _nodes_of(motion: csr_array) -> Ints:
    return np.unique(motion.nonzero()[0] // 6)
