"""Telling a singular stiffness from a sound one, once it is scaled so that its diagonal is 1 at most."""

from itertools import pairwise

import numpy as np
from scipy.linalg.lapack import dpstrf
from scipy.sparse import csr_array, eye_array
from scipy.sparse.csgraph import connected_components

from kokoh.arrays import Floats, Ints
from kokoh.fem.cholesky import Cholesky, cholesky

SINGULAR = 1e-11  # an eigenvalue below this would leave fewer than five sound digits
_PROBES = 4
_SIFTINGS = 8


def sound_factors(stiffness: csr_array, turns: Ints) -> Cholesky | None:
    """None unless the matrix is safely positive definite."""
    factors = cholesky(stiffness, turns)
    if factors is None:
        return None
    # Rounding can make the pivot of a large mechanism look sound; inverse iteration is not deceived.
    once = factors.solve(_probes(len(turns)))
    return factors if SINGULAR * np.linalg.norm(factors.solve(once)) <= np.linalg.norm(once) else None


def free_motions(stiffness: csr_array, turns: Ints) -> Floats:
    """(unknowns, _PROBES) random blends of all motions that meet no stiffness, each motion in about unit measure.

    The shift only sifts them from the rest; no load is ever solved with it.
    """
    factors = cholesky(stiffness + SINGULAR * eye_array(len(turns)), turns)
    if factors is None:
        raise ValueError("the model has a negative stiffness")
    motions = _probes(len(turns))
    for _ in range(_SIFTINGS):
        motions = SINGULAR * factors.solve(motions)
    return motions


def redundant(stiffness: csr_array, suspects: Ints) -> Ints:
    """One unknown for each free motion that lies wholly among the suspects, such that holding them stops all."""
    count, group = connected_components(stiffness[suspects][:, suspects], directed=False)
    suspects = suspects[np.argsort(group, kind="stable")]
    blocks = stiffness[suspects][:, suspects]
    edges = np.searchsorted(np.sort(group), np.arange(count + 1))
    found = [suspects[:0]]
    for start, end in pairwise(edges):
        block = blocks[start:end, start:end].toarray()
        _, pivots, rank, _ = dpstrf(block, tol=SINGULAR)
        found.append(suspects[start + pivots[rank:] - 1])
    return np.concatenate(found)


def _probes(size: int) -> Floats:
    return np.random.default_rng(0).standard_normal((size, _PROBES))
