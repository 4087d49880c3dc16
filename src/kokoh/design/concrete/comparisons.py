"""Rules applied to the rows of a table, and the checks that each member gets from them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from kokoh.arrays import Floats, Ints
from kokoh.checks import LARGEST_RATIO, ROUNDING, Check
from kokoh.codes.sni2847.edition import Edition
from kokoh.codes.sni2847.figures import Figure
from kokoh.design.concrete.rules import RULES, Checker, not_covered
from kokoh.design.tables import Alike, Groups
from kokoh.response import Detailing

Text = str | Alike[str]


class Comparison(NamedTuple):
    """A check of every row. Each field but `id` may be a column, or one value for all the rows."""

    id: str
    demand: Figure  # None: it cannot run, and `advice` says why
    capacity: Figure
    formula: Text
    advice: Text | Callable[..., str]  # a function takes the ratio, then the values of `about`
    about: tuple[Any, ...] = ()
    # An input that is not a number is left out. A function puts off their cost until the checks are made.
    inputs: Mapping[str, Any] | Callable[[], Mapping[str, Any]] = dict
    location: Text = ""
    combination: Text = ""
    unit: Text = ""
    applies: Figure = True

    @staticmethod
    def not_run(id: str, reason: str, applies: Figure) -> "Comparison":
        return Comparison(id, None, None, "", reason, applies=applies)

    def by(self, check: Checker) -> Check:
        """Of a comparison that holds plain values."""
        advice, inputs = self.advice, self.inputs() if callable(self.inputs) else self.inputs
        return check(
            self.id,
            self.demand,
            self.capacity,
            str(self.formula),
            (lambda ratio: advice(ratio, *self.about)) if callable(advice) else str(advice),
            inputs=dict(inputs),
            location=str(self.location),
            combination=str(self.combination),
            unit=str(self.unit),
        )


class Judge(NamedTuple):
    """Gives each member the worst of its rows."""

    edition: Edition
    detailings: Alike[Detailing]  # of each row
    members: Groups  # each has a row or more

    def worst_ratios(self, comparisons: Iterable[Comparison]) -> Floats:
        """Of each member, over the checks that run."""
        worst = np.zeros(len(self.members.of))
        for comparison in comparisons:
            if len(worst) and np.any(comparison.applies):
                ratios = self._ratios(comparison) * self._covered(comparison)
                worst = np.fmax(worst, np.fmax.reduce(ratios.reshape(-1, len(worst))))
        worst = np.minimum(self.members.most(worst, 0.0), LARGEST_RATIO)
        return np.where(np.abs(worst - 1) < ROUNDING, 1.0, worst)

    def checks(self, comparisons: Iterable[Comparison]) -> list[tuple[Check, ...]]:
        """Of each member, the worst of each id. Members with the same figures share a check."""
        by_id = defaultdict(list)
        for comparison in comparisons:
            if len(self.members.of) and np.any(comparison.applies):
                by_id[comparison.id].append(comparison)
        checks = np.empty((self.members.count, len(by_id)), object)
        for column, rivals in zip(checks.T, by_id.values(), strict=True):
            worst = [self._worst_cells(comparison) for comparison in rivals]
            winners = np.argmax([ranks for ranks, _ in worst], axis=0)
            for number, (comparison, (ranks, cells)) in enumerate(zip(rivals, worst, strict=True)):
                if len(members := np.flatnonzero((winners == number) & (ranks >= 0))):
                    column[members] = self._made(comparison, cells.among(members), ranks[members])
        return [tuple(filter(None, own)) for own in checks.tolist()]

    def _covered(self, comparison: Comparison) -> Figure:
        topic = RULES[comparison.id].topic
        return not self.edition.uncovered or self.detailings.holds(lambda each: self.edition.covers(topic, each))

    def _ratios(self, comparison: Comparison) -> Floats:
        """As a check's, with the rows on the last axis; -1 where it does not apply."""
        ratios = np.full(len(self.members.of), np.nan)
        if comparison.demand is not None:
            demand, capacity = comparison.demand, np.asarray(comparison.capacity)
            with np.errstate(divide="ignore", invalid="ignore"):
                ratios = np.maximum(np.zeros(len(ratios)), demand / capacity)
            if (capacity <= 0).any():
                ratios = np.where((capacity <= 0) & ~np.isnan(demand), (demand > capacity) * LARGEST_RATIO, ratios)
        return ratios if comparison.applies is True else np.where(comparison.applies, ratios, -1.0)

    def _worst_cells(self, comparison: Comparison) -> tuple[Floats, "_Picked"]:
        """Each member's worst ratio, which is below zero if the rule does not apply to it, and where that is."""
        ratios = self._ratios(comparison)
        # What cannot be worked out is worse than any pass, and yet hides no failure.
        ranks = np.where(np.isnan(ratios), 1 + ROUNDING / 2, ratios).reshape(-1, ratios.shape[-1])
        rows = self.members.worst(ranks.max(axis=0))
        cells = ranks[:, rows].argmax(axis=0) * ratios.shape[-1] + rows
        return ranks.take(cells), _Picked(ratios.shape, np.unravel_index(cells, ratios.shape))

    def _made(self, comparison: Comparison, picked: "_Picked", ratios: Floats) -> np.ndarray:
        """A check for each of the cells."""
        id, edition, (title, topic, unit, strength) = comparison.id, self.edition, RULES[comparison.id]
        inputs = comparison.inputs() if callable(comparison.inputs) else comparison.inputs
        shown = (
            comparison.demand,
            comparison.capacity,
            comparison.unit or unit,
            comparison.combination,
            comparison.location,
        )
        formula, clauses = edition.formulas.get(id, comparison.formula), self._clauses(topic)
        first, alike = picked.distinct(
            [clauses, *shown, formula, comparison.advice, *comparison.about, *inputs.values()]
        )
        picked = picked.among(first)
        clause, advice = picked.of(clauses), _advice(comparison, picked, ratios[first])
        if comparison.demand is None:
            checks = [Check(id, title, cited, advice=reason) for cited, reason in zip(clause, advice, strict=True)]
        else:
            # In the order of a check's fields, since keywords would double the cost.
            fields: list[Iterable[Any]] = [clause, *map(picked.of, (*shown, "", formula)), picked.mappings(inputs)]
            checks = list(map(partial(Check, id, title), *fields, advice, repeat(()), repeat(strength)))
            for row in np.flatnonzero(np.logical_not(picked.of(self._covered(comparison)))).tolist():
                checks[row] = Check(id, title, clause[row], advice=not_covered(edition))
        return np.fromiter(checks, object)[alike]

    def _clauses(self, topic: str) -> Alike[str]:
        return Alike([self.edition.cite(topic, each) for each in self.detailings.values], self.detailings.index)


class _Picked(NamedTuple):
    """Some cells of the columns that broadcast to a shape."""

    shape: tuple[int, ...]
    cells: tuple[Ints, ...]

    def among(self, some: Ints) -> "_Picked":
        return _Picked(self.shape, tuple(index[some] for index in self.cells))

    def of(self, column: Any) -> list[Any]:
        if isinstance(column, Alike):
            return Alike(column.values, self._of(column.index)).tolist()
        if not isinstance(column, np.ndarray):
            return [column] * len(self.cells[0])
        values = self._of(column)
        missing = values != values
        return list((np.where(missing, np.array(None), values) if missing.any() else values).tolist())

    def mappings(self, columns: Mapping[str, Any]) -> Iterable[dict[str, Any]]:
        """Without the values that are not numbers."""
        values = list(map(self.of, columns.values()))
        rows = map(zip, repeat(tuple(columns)), zip(*values, strict=True) if values else [()] * len(self.cells[0]))
        if any(None in column for column in values):
            return ({key: value for key, value in row if value is not None} for row in rows)
        return map(dict, rows)

    def distinct(self, columns: Iterable[Any]) -> tuple[Ints, Ints]:
        """One cell for each set of values in the columns, and for every cell the place among those of its like."""
        arrays = (column.index if isinstance(column, Alike) else column for column in columns)
        table = np.array([self._of(array) for array in arrays if isinstance(array, np.ndarray)], float)
        # Sorting by a blend of its values brings a cell next to its likes.
        order = np.nansum(table * np.sqrt(np.arange(2, len(table) + 2))[:, None], axis=0).argsort()
        bits = table.view(np.int64)[:, order]
        new = np.append(True, (bits[:, 1:] != bits[:, :-1]).any(axis=0))
        alike = np.empty(len(order), int)
        alike[order] = new.cumsum() - 1
        return order[new], alike

    def _of(self, array: np.ndarray) -> np.ndarray:
        if array.shape == self.shape[-1:]:
            return array[self.cells[-1]]
        return (array if array.shape == self.shape else np.broadcast_to(array, self.shape))[self.cells]


def _advice(comparison: Comparison, picked: _Picked, ratios: Floats) -> list[str]:
    """For the failures alone."""
    if comparison.demand is None:
        return picked.of(comparison.advice)
    texts, failed = [""] * len(ratios), np.flatnonzero(ratios >= 1 + ROUNDING)
    if len(failed):
        picked, advice = picked.among(failed), comparison.advice
        shown = np.minimum(ratios[failed], LARGEST_RATIO).tolist()
        said = map(advice, shown, *map(picked.of, comparison.about)) if callable(advice) else picked.of(advice)
        for row, text in zip(failed.tolist(), said, strict=True):
            texts[row] = text
    return texts
