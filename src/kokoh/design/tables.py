"""Tables, in which many members are designed at once.

A table is a named tuple of columns, and may hold other tables. A column is an array or an `Alike` whose last axis runs
over the rows. Further axes (two faces, two ends, the combinations) come first, so that columns broadcast together.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from operator import attrgetter
from typing import Any, Generic, TypeVar

import numpy as np

from kokoh.arrays import Bools, Floats, Ints
from kokoh.grouping import counted_off, rows_of

T = TypeVar("T")
U = TypeVar("U")
_LARGEST_KEY = 1 << 62


@dataclass(frozen=True, eq=False)
class Alike(Generic[T]):
    """A column of values of which few differ, so that what follows from each is worked out once."""

    values: Sequence[T]
    index: Ints

    @staticmethod
    def of(items: Iterable[U]) -> "Alike[U]":
        numbers: dict[U, int] = {}
        index = [numbers.setdefault(item, len(numbers)) for item in items]
        return Alike(list(numbers), np.array(index, int))

    def __getitem__(self, rows: Any) -> "Alike[T]":
        return Alike(self.values, self.index[rows])

    def at(self, row: int) -> T:
        return self.values[self.index[row]]

    def tolist(self) -> list[T]:
        return list(map(self.values.__getitem__, self.index.tolist()))

    def map(self, function: Callable[[T], U]) -> "Alike[U]":
        values, index = self._in_use()
        return Alike.of(map(function, values))[index]

    def interned(self) -> "Alike[T]":
        """With each value once."""
        return self.map(lambda value: value)

    def split(self, function: Callable[[T], Iterable[U]]) -> "Alike[U]":
        """From a pair for each value, with a first axis of two."""
        values, index = self._in_use()
        return Alike.of(item for value in values for item in function(value))[np.array([2 * index, 2 * index + 1])]

    def each(self, function: Callable[[T], Any], kind: type = float) -> np.ndarray:
        values, index = self._in_use()
        return np.array(list(map(function, values)), kind)[index]

    def holds(self, test: Callable[[T], Any]) -> Bools:
        return self.each(lambda value: bool(test(value)), bool)

    def among(self, *values: T) -> Bools:
        return np.array([value in values for value in self.values], bool)[self.index]

    def pairs(self, function: Callable[[T], Sequence[Any]], kind: type = float) -> np.ndarray:
        """From two numbers for each value, with a first axis of two."""
        values, index = self._in_use()
        return np.array(list(map(function, values)), kind).reshape(-1, 2).T.take(index, axis=1)

    def groups(self) -> Iterator[tuple[T, Ints]]:
        """Each value, with its rows."""
        values, index = self._in_use()
        return zip(values, rows_of(index, len(values)), strict=True)

    def _in_use(self) -> tuple[Sequence[T], Ints]:
        used = np.zeros(len(self.values), bool)
        used[self.index] = True
        if used.all():
            return self.values, self.index
        return list(compress(self.values, used.tolist())), (used.cumsum() - 1)[self.index]


def column_of(records: Iterable[object], field: str, kind: type) -> np.ndarray:
    return np.array(list(map(attrgetter(field), records)), kind)


def together(function: Callable[..., T], *columns: np.ndarray | Alike[Any]) -> Alike[T]:
    """A function of several columns, called once for each distinct row."""
    alike = [column if isinstance(column, Alike) else _distinct(column) for column in columns]
    indices = np.broadcast_arrays(*(column.index for column in alike))
    keys, size = np.zeros(indices[0].size, np.int64), 1
    for column, index in zip(alike, indices, strict=True):
        if size * len(column.values) > _LARGEST_KEY:
            keys, size = np.unique(keys, return_inverse=True)[1], len(keys)
        keys, size = keys * len(column.values) + index.ravel(), size * len(column.values)
    distinct = _distinct(keys)
    rows = np.empty(len(distinct.values), int)
    rows[distinct.index] = np.arange(len(keys))
    arguments = (Alike(column.values, index.flat[rows]).tolist() for column, index in zip(alike, indices, strict=True))
    return Alike(list(map(function, *arguments)), distinct.index.reshape(indices[0].shape))


def _distinct(numbers: np.ndarray) -> Alike[Any]:
    if numbers.dtype == bool:
        return Alike((False, True), numbers.astype(int))
    values = np.unique(numbers)
    return Alike(values.tolist(), values.searchsorted(numbers))


def either(condition: Bools, then: T | Alike[T], otherwise: T | Alike[T]) -> Alike[T]:
    """`np.where` for values that are not numbers."""
    one, other = (each if isinstance(each, Alike) else Alike([each], np.array(0)) for each in (then, otherwise))
    return Alike([*one.values, *other.values], np.where(condition, one.index, other.index + len(one.values)))


def take(table: T, rows: Ints) -> T:
    """Some rows of a table, in any order and as often as wanted. What is no column is kept as it is."""
    return _each_column(table, lambda array: array.take(rows, axis=-1), Alike)


def flattened(table: T) -> T:
    """Of a table whose columns end in (2, rows): with a row for each of the two, in turn."""
    return _each_column(
        table, lambda array: array.swapaxes(-1, -2).reshape(*array.shape[:-2], 2 * array.shape[-1]), Alike
    )


def one_row(table: T, row: int) -> T:
    """With plain values in place of the columns, and lists where those have further axes."""

    def values_at(values: Sequence[Any], index: Any) -> Any:
        return [values_at(values, each) for each in index] if isinstance(index, list) else values[index]

    return _each_column(table, lambda array: array[..., row].tolist(), values_at)


def _each_column(table: Any, of_array: Callable[[np.ndarray], Any], of_alike: Callable[[Any, Any], Any]) -> Any:
    if isinstance(table, np.ndarray):
        return of_array(table)
    if isinstance(table, Alike):
        return of_alike(table.values, of_array(table.index))
    if isinstance(table, dict):
        return {key: _each_column(column, of_array, of_alike) for key, column in table.items()}
    if isinstance(table, tuple):
        return getattr(table, "_make", tuple)([_each_column(column, of_array, of_alike) for column in table])
    return table


@dataclass(frozen=True, eq=False)
class Groups:
    """Rows that belong together, such as the zones of each span. Its methods give a column with one row a group."""

    of: Ints  # the group of each row
    count: int

    def most(self, values: np.ndarray, otherwise: float = -np.inf) -> Floats:
        most = np.full((*values.shape[:-1], self.count), otherwise, float)
        for axis in np.ndindex(values.shape[:-1]):
            np.maximum.at(most[axis], self.of, values[axis].astype(float, copy=False))
        return most

    def least(self, values: np.ndarray) -> Floats:
        return -self.most(-values)

    def sum(self, values: np.ndarray) -> Floats:
        sums = np.zeros((*values.shape[:-1], self.count))
        for axis in np.ndindex(values.shape[:-1]):
            sums[axis] = np.bincount(self.of, values[axis], self.count)
        return sums

    def any(self, flags: Bools) -> Bools:
        return self.sum(flags) > 0

    def first(self, flags: Bools | None = None) -> Ints:
        """The first row, or the first of those that are flagged; past the last row, where there is none."""
        rows = np.arange(len(self.of)) if flags is None else np.flatnonzero(flags)
        first = np.full(self.count, len(self.of))
        np.minimum.at(first, self.of[rows], rows)
        return first

    def worst(self, values: Floats) -> Ints:
        """The first row with the largest value."""
        return self.first(~(values < self.most(values)[self.of]))


def ranges(starts: Ints, stops: Ints) -> tuple[Groups, Ints]:
    """The rows of several ranges one after another, with a group for each range."""
    groups, onward = counted_off(stops - starts)
    return Groups(groups, len(starts)), starts[groups] + onward


def bounds(counts: Sequence[int] | Ints) -> Ints:
    """(2, n) the starts and the stops of ranges that follow one another."""
    stops = np.cumsum(counts, dtype=int)
    return np.array([stops - np.asarray(counts, int), stops])
