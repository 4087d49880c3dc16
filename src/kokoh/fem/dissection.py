"""An order of elimination that keeps the factors sparse: nested dissection by planes square to the axes."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array, triu

from kokoh.arrays import Bools, Floats, Ints
from kokoh.fem.model import NONE

_SMALL_FRONT = 96  # unknowns; below this the interpreter costs more than the arithmetic that a cut would save
_CUT_AT = np.array([0.35, 0.5, 0.65])  # shares of the joints


def fronts(stiffness: csr_array, joint: Ints, nodes_m: Floats) -> Ints:
    """For each unknown, the turn at which it is eliminated. Diaphragms, which reach across every cut, come last."""
    own = np.flatnonzero(joint != NONE)
    joints, member, sizes = np.unique(joint[own], return_inverse=True, return_counts=True)
    gather = csr_array((np.ones(len(own)), (own, member)), shape=(len(joint), len(joints)))
    links = np.array(triu(gather.T @ abs(stiffness) @ gather, k=1).nonzero())
    turns = np.zeros(len(joints), dtype=int)
    for turn, front in enumerate(_dissect(np.arange(len(joints)), links, nodes_m[joints], sizes)):
        turns[front] = turn
    of_unknowns = np.full(len(joint), turns.max(initial=0) + 1)
    of_unknowns[own] = turns[member]
    return of_unknowns


def _dissect(joints: Ints, links: Ints, places_m: Floats, sizes: Ints) -> Iterator[Ints]:
    """Each side of a cut, then the joints that part them. `links` (2, n) count within `joints`."""
    if sizes[joints].sum() <= _SMALL_FRONT or not np.ptp(places_m[joints], axis=0).any():
        yield joints
        return
    side, parting = _best_cut(links, places_m[joints], sizes[joints])
    for part in (side & ~parting, ~side & ~parting):
        inner = (part.cumsum() - 1)[links[:, part[links].all(axis=0)]]
        yield from _dissect(joints[part], inner, places_m, sizes)
    yield joints[parting]


def _best_cut(links: Ints, places_m: Floats, sizes: Ints) -> tuple[Bools, Bools]:
    """One side of the cut with the fewest parting unknowns for its balance, and those of its joints that part it."""
    levels = np.sort(places_m, axis=0)[(_CUT_AT * len(places_m)).astype(int), :, None]
    sides = np.concatenate([levels >= places_m.T, levels <= places_m.T]).reshape(-1, len(places_m))
    sides = sides[~sides.all(axis=1)]
    first, second = sides[:, links[0]], sides[:, links[1]]
    cut, link = np.nonzero(first != second)
    parting = np.zeros_like(sides)
    parting[cut, np.where(first[cut, link], links[0, link], links[1, link])] = True
    balance = ((sides & ~parting) @ sizes + 1.0) * (~sides @ sizes)
    best = np.argmin((parting @ sizes + 1) / balance)
    return sides[best], parting[best]
