"""Things that belong together: by a chain of pairs, by a label, or by being alike."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from kokoh.arrays import Floats, Ints

_Result = TypeVar("_Result")


def groups(count: int, pairs: Ints | Sequence[tuple[int, int]]) -> Ints:
    """A label for each of `count` things, shared by those that a chain of pairs connects."""
    first, second = np.asarray(pairs, dtype=int).reshape(-1, 2).T
    graph = coo_array((np.ones(len(first), bool), (first, second)), shape=(count, count))
    return connected_components(graph, directed=False)[1]


def members_of(labels: Ints) -> list[list[int]]:
    """Who has each label, in the order in which the labels first appear."""
    found: dict[int, list[int]] = {}
    for index, label in enumerate(labels.tolist()):
        found.setdefault(label, []).append(index)
    return list(found.values())


def rows_of(labels: Ints, count: int) -> list[Ints]:
    """Who has each label from 0 up to the count."""
    order = np.argsort(labels, kind="stable")
    edges = np.searchsorted(labels[order], np.arange(count + 1)).tolist()
    return [order[edges[label] : edges[label + 1]] for label in range(count)]


def counted_off(counts: Ints) -> tuple[Ints, Ints]:
    """Where each owner has a count of items: the owner of each item, and its number among that owner's."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]


def distinct_rows(rows: np.ndarray) -> tuple[Ints, Ints]:
    """The index and the inverse of numpy's `unique` along axis 0, which is five times slower."""
    order = np.lexsort(rows.T[::-1])
    ranked = rows[order]
    is_new = np.ones(len(rows), bool)
    is_new[1:] = (ranked[1:] != ranked[:-1]).any(axis=1)
    kind = np.empty(len(rows), int)
    kind[order] = np.cumsum(is_new) - 1
    return order[is_new], kind


def once_each(function: Callable[..., np.ndarray], *arrays: np.ndarray) -> np.ndarray:
    """The same as `function(*arrays)`, which must work row by row, but like rows are worked out once.

    Objects are alike only if they are one object; and like rows get one object, so the saving carries on.
    """
    if not len(arrays[0]):
        return function(*arrays)
    keys = [np.fromiter(map(id, each), float) if each.dtype == object else each for each in arrays]
    first, kind = distinct_rows(np.hstack([key.reshape(len(key), -1) for key in keys]))
    return function(*(each[first] for each in arrays))[kind]


def remembering(function: Callable[..., _Result]) -> Callable[..., _Result]:
    """As `functools.cache`, but arrays may be arguments too. Typical floors are so worked out once, and exactly."""
    known: dict[tuple[object, ...], tuple[_Result, object]] = {}

    def recall(*arguments: object) -> _Result:
        key = tuple((each.shape, each.tobytes()) if isinstance(each, np.ndarray) else each for each in arguments)
        if (found := known.get(key)) is None:
            # The bytes of an array of objects are their addresses, so the objects are kept alive.
            found = known[key] = function(*arguments), arguments
        return found[0]

    return recall


def overlapping(first: Floats, first_labels: Ints, second: Floats, second_labels: Ints) -> tuple[Ints, Ints]:
    """Pairs of (n, 2) stretches that have one label and overlap. None of the second may lie within a longer one."""
    # Complex numbers sort by their real parts first.
    starts, ends = (second_labels + 1j * second[:, end] for end in (0, 1))
    order = np.argsort(starts, kind="stable")
    begin = np.searchsorted(ends[order], first_labels + 1j * first[:, 0], "right")
    stop = np.searchsorted(starts[order], first_labels + 1j * first[:, 1])
    own, onward = counted_off(np.maximum(stop - begin, 0))
    return own, order[begin[own] + onward]
