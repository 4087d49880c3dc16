"""Small pieces of algebra that the elements and constraints share."""

import numpy as np
from scipy.sparse import coo_array, csr_array

from kokoh.arrays import Floats, Ints


def freedoms(nodes: Ints) -> Ints:
    """The numbers of the freedoms of each row of nodes: (n, k) to (n, 6 k)."""
    return (6 * nodes[:, :, None] + np.arange(6)).reshape(len(nodes), 6 * nodes.shape[1])


def scatter(blocks: Floats, rows: Ints, columns: Ints, shape: tuple[int, int]) -> csr_array:
    """The sum of blocks (n, r, c), each placed at its rows (n, r) and columns (n, c)."""
    filled = blocks != 0
    row = np.broadcast_to(rows[:, :, None].astype(np.int32), blocks.shape)[filled]
    column = np.broadcast_to(columns[:, None, :].astype(np.int32), blocks.shape)[filled]
    return coo_array((blocks[filled], (row, column)), shape=shape).tocsr()


def assemble(blocks: Floats, nodes: Ints, node_count: int) -> csr_array:
    """The sum of element matrices over the freedoms of all nodes."""
    numbers = freedoms(nodes)
    return scatter(blocks, numbers, numbers, (6 * node_count, 6 * node_count))


def rigid_arm(offset_m: Floats) -> Floats:
    """(..., 6, 6) the motion at the end of a rigid arm from that of its root. Its transpose brings forces back."""
    arm = np.zeros((*offset_m.shape[:-1], 6, 6))
    arm[..., range(6), range(6)] = 1
    arm[..., [1, 2, 0], [5, 3, 4]] = offset_m
    arm[..., [2, 0, 1], [4, 5, 3]] = -offset_m
    return arm


def weighted_square(rows: Floats, weights: Floats) -> Floats:
    """(n, c, c) the matrix whose quadratic form is the weighted sum of the squares of rows (n, r, c)."""
    return rows.mT @ (weights[:, :, None] * rows)
