"""Rules applied to the rows of a table, and the checks that each member gets from them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cache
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
                ratios = self._ratios(comparison)
                if self.edition.uncovered:
                    ratios = np.where(self._covered(comparison), ratios, 0.0)
                worst = np.fmax(worst, np.fmax.reduce(ratios.reshape(-1, len(worst))))
        worst = np.minimum(self.members.most(worst, 0.0), LARGEST_RATIO)
        return np.where(np.abs(worst - 1) < ROUNDING, 1.0, worst)

    def checks(self, comparisons: Iterable[Comparison]) -> list[list[Check]]:
        """Of each member, the worst of each id. Members with the same figures share a check."""
        by_id = defaultdict(list)
        for comparison in comparisons:
            if len(self.members.of) and np.any(comparison.applies):
                by_id[comparison.id].append(comparison)
        checks: list[list[Check]] = [[] for _ in range(self.members.count)]
        for rivals in by_id.values():
            worst = [self._worst_cells(comparison) for comparison in rivals]
            winners = np.argmax([ranks for ranks, _ in worst], axis=0)
            for number, (comparison, (ranks, cells)) in enumerate(zip(rivals, worst, strict=True)):
                members = np.flatnonzero((winners == number) & (ranks >= 0))
                made = self._made(comparison, cells.among(members), ranks[members]) if len(members) else ()
                for member, check in zip(members.tolist(), made, strict=True):
                    checks[member].append(check)
        return checks

    def _covered(self, comparison: Comparison) -> Figure:
        return self.detailings.holds(lambda detailing: self.edition.covers(RULES[comparison.id].topic, detailing))

    def _ratios(self, comparison: Comparison) -> Floats:
        """As a check's, with the rows on the last axis; -1 where it does not apply."""
        ratios = np.full(len(self.members.of), np.nan)
        if comparison.demand is not None:
            demand, capacity = comparison.demand, np.asarray(comparison.capacity)
            with np.errstate(divide="ignore", invalid="ignore"):
                ratios = np.maximum(np.zeros(len(ratios)), demand / capacity)
            if (capacity <= 0).any():
                ratios = np.where(capacity <= 0, (demand > capacity) * LARGEST_RATIO, ratios)
        return ratios if comparison.applies is True else np.where(comparison.applies, ratios, -1.0)

    def _worst_cells(self, comparison: Comparison) -> tuple[Floats, "_Picked"]:
        """Each member's worst ratio, which is below zero if the rule does not apply to it, and where that is."""
        ratios = self._ratios(comparison)
        # What cannot be worked out is worse than any pass, and yet hides no failure.
        ranks = np.where(np.isnan(ratios), 1 + ROUNDING / 2, ratios).reshape(-1, ratios.shape[-1])
        rows = self.members.worst(ranks.max(axis=0))
        cells = ranks[:, rows].argmax(axis=0) * ratios.shape[-1] + rows
        return ranks.take(cells), _Picked(ratios.shape, np.unravel_index(cells, ratios.shape))

    def _made(self, comparison: Comparison, picked: "_Picked", ratios: Floats) -> Iterable[Check]:
        inputs = comparison.inputs() if callable(comparison.inputs) else comparison.inputs
        columns = (
            self.detailings,
            comparison.demand,
            comparison.capacity,
            comparison.unit or RULES[comparison.id].unit,
            comparison.combination,
            comparison.location,
            self.edition.formulas.get(comparison.id, comparison.formula),
        )
        advice = _advice(comparison, picked, ratios)
        make = self._maker(comparison, tuple(inputs))
        return map(make, advice, *map(picked.of, (*columns, *inputs.values())))

    def _maker(self, comparison: Comparison, symbols: tuple[str, ...]) -> Callable[..., Check]:
        id, edition = comparison.id, self.edition
        title, topic, _, strength = RULES[id]
        clauses = {each: edition.cite(topic, each) for each in self.detailings.values}
        uncovered = {each for each in clauses if not edition.covers(topic, each)}

        @cache
        def make(
            advice: str,
            detailing: Detailing,
            demand: float | None,
            capacity: float,
            unit: str,
            combination: str,
            place: str,
            formula: str,
            *values: Any,
        ) -> Check:
            clause = clauses[detailing]
            if comparison.demand is None or detailing in uncovered:
                return Check(id, title, clause, advice=advice if comparison.demand is None else not_covered(edition))
            inputs = dict(zip(symbols, values))  # noqa: B905, since `strict` doubles the cost
            if None in values:
                inputs = {symbol: value for symbol, value in inputs.items() if value is not None}
            return Check(
                id, title, clause, demand, capacity, unit, combination, place, "", formula, inputs, advice, (), strength
            )

        return make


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
