"""Multifrontal Cholesky factorisation on dense blocks.

SciPy has no sparse Cholesky, and its LU takes load cases one by one, which is most of the cost of finding modes.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.linalg.blas import dgemm, dsyrk, dtrsm
from scipy.linalg.lapack import dpotrf
from scipy.sparse import csr_array, triu

from kokoh.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Front:
    """Some consecutive columns of the lower factor."""

    own: slice
    later: Ints  # the other rows that are filled
    triangle: Floats
    below: Floats


@dataclass(frozen=True, eq=False)
class Cholesky:
    fronts: tuple[Front, ...]

    def from_row(self, first: int) -> "Cholesky":
        """For loads that are nil before this row. Its solution holds from that row on."""
        return Cholesky(tuple(front for front in self.fronts if front.own.stop > first))

    def solve(self, loads: Floats) -> Floats:
        """(unknowns, cases). Rows of the result are columns to BLAS, so every product is transposed."""
        x = np.array(loads, dtype=float, order="C")
        if not x.size:
            return x
        for front in (front for front in self.fronts if x[front.own].any()):
            own = dtrsm(1.0, front.triangle, x[front.own].T, side=1, lower=1, trans_a=1)
            x[front.own] = own.T
            if len(front.later):
                x[front.later] -= dgemm(1.0, own, front.below, trans_b=1).T
        for front in reversed(self.fronts):
            own = x[front.own].T
            if len(front.later):
                own = dgemm(-1.0, x[front.later].T, front.below, 1.0, own)
            x[front.own] = dtrsm(1.0, front.triangle, own, side=1, lower=1).T
        return x


def cholesky(matrix: csr_array, turns: Ints) -> Cholesky | None:
    """None unless the matrix is positive definite. `turns` never fall, and unknowns of one turn make a front."""
    upper = triu(matrix, format="csr")
    waiting: defaultdict[int, list[tuple[Ints, Floats]]] = defaultdict(list)
    fronts = []
    for start, end in pairwise([*np.unique(turns, return_index=True)[1], len(turns)]):
        rows, dense = _gather(upper, start, end, waiting.pop(turns[start], []))
        size = end - start
        triangle, failed = dpotrf(dense[:size, :size], lower=1)
        if failed:
            return None
        later, below = rows[size:], np.zeros((0, size))
        if len(later):
            below = dtrsm(1.0, triangle, dense[size:, :size], side=1, lower=1, trans_a=1)
            waiting[turns[later[0]]].append((later, dsyrk(-1.0, below, 1.0, dense[size:, size:], lower=1)))
        fronts.append(Front(slice(start, end), later, triangle, below))
    return Cholesky(tuple(fronts))


def _gather(upper: csr_array, start: int, end: int, updates: list[tuple[Ints, Floats]]) -> tuple[Ints, Floats]:
    """A front's rows, and the lower half of its matrix: its own entries, with what earlier fronts left to it."""
    entries = slice(upper.indptr[start], upper.indptr[end])
    rows = np.unique(np.concatenate([np.arange(start, end), upper.indices[entries], *(rows for rows, _ in updates)]))
    dense = np.zeros((len(rows), len(rows)), order="F")
    columns = np.repeat(np.arange(end - start), np.diff(upper.indptr[start : end + 1]))
    dense[np.searchsorted(rows, upper.indices[entries]), columns] = upper.data[entries]
    for update_rows, update in updates:
        places = np.searchsorted(rows, update_rows)
        np.add.at(dense.ravel("F"), (len(rows) * places[:, None] + places).ravel(), update.ravel("F"))
    return rows, dense
