"""The largest eigenvalues of a symmetric operator that is cheap to apply to many vectors at once."""

from collections.abc import Callable, Iterator

import numpy as np

from kokoh.arrays import Floats

Operator = Callable[[Floats], Floats]

_DENSE_LIMIT = 400
_BLOCK = 16
_CONVERGED = 1e-6  # the residual of a vector, as a share of its value
_ROUNDING = 1e-13  # as a share of the largest value


def leading_eigenpairs(operator: Operator, start: Floats) -> Iterator[tuple[Floats, Floats]]:
    """Ever longer lists of values, largest first, with their vectors; the last list is complete.

    This is block Lanczos with full reorthogonalisation. Unlike ARPACK it takes blocks, finds repeated values, and
    need not be told beforehand how many are wanted. The vectors of `start` are in the first block.
    """
    size = len(start)
    random = np.random.default_rng(0)
    basis = images = np.zeros((size, 0))
    block = np.hstack([start, random.standard_normal((size, _BLOCK - start.shape[1]))])
    while size > _DENSE_LIMIT and basis.shape[1] < size / 2:
        for _ in range(max(4, basis.shape[1] // (4 * _BLOCK))):
            block = _orthonormal(block, basis)
            basis, block = np.hstack([basis, block]), operator(block)
            images = np.hstack([images, block])
        values, blend = _descending(basis.T @ images)
        # Only the last block's images reach outside the basis.
        errors = np.linalg.norm((block - basis @ (basis.T @ block)) @ blend[-_BLOCK:], axis=0)
        sound = np.logical_and.accumulate(errors <= _CONVERGED * values + _ROUNDING * values[0])
        yield values[sound], basis @ blend[:, sound]
    yield _descending(operator(np.eye(size)))


def _orthonormal(block: Floats, basis: Floats) -> Floats:
    for _ in range(2):  # the second pass removes what rounding left of the basis
        block = np.linalg.qr(block - basis @ (basis.T @ block)).Q
    return block


def _descending(matrix: Floats) -> tuple[Floats, Floats]:
    values, vectors = np.linalg.eigh((matrix + matrix.T) / 2)
    return values[::-1], vectors[:, ::-1]
