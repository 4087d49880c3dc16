"""The table of figures, with a cell for each variant and its difference from the first. Both views show it."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

from kokoh.outputs.comparison.outcome import AXES, Direction, Outcome, Seismic
from kokoh.outputs.language.speech import Speech
from kokoh.outputs.report.figures import fixed, ratio

_NOTHING = fixed(None)


@dataclass(frozen=True)
class Cell:
    text: str
    change: str = ""  # from the first variant
    over: bool = False


@dataclass(frozen=True)
class Row:
    name: str
    cells: Sequence[Cell]
    unit: str = ""
    words: bool = False
    detail: bool = False  # the terminal leaves it to the page


class Group(NamedTuple):
    name: str
    rows: Sequence[Row]


def groups(outcomes: Sequence[Outcome], say: Speech) -> list[Group]:
    """Without the rows that are empty or zero in every variant."""
    found = {
        say("Result"): _result(outcomes, say),
        say("Earthquake"): _earthquake(outcomes, say),
        say("Quantities"): _quantities(outcomes, say),
    }
    kept = {name: [row for row in rows if row] for name, rows in found.items()}
    return [Group(name, rows) for name, rows in kept.items() if rows]


def failure_rows(outcomes: Sequence[Outcome], say: Speech) -> list[Row]:
    """The cases of each kind of failure, with the worst ratio in the place of a difference."""
    rows = []
    for id_, title in failure_kinds(outcomes).items():
        cells = []
        for outcome in outcomes:
            if failure := next((each for each in outcome.failures if each.id == id_), None):
                cells.append(Cell(fixed(failure.cases), f"({ratio(failure.ratio)})", over=True))
            else:
                cells.append(Cell("0" if outcome.seismic else _NOTHING))
        rows.append(Row(say.told(title), cells))
    return rows


def failure_kinds(outcomes: Sequence[Outcome]) -> dict[str, str]:
    """Titles by id, the commonest first."""
    failures = sorted((each for outcome in outcomes for each in outcome.failures), key=lambda each: -each.cases)
    return {each.id: each.title for each in failures}


def figures(outcomes: Sequence[Outcome], path: str, scale: float = 1.0) -> list[float | None]:
    """The figure at a path such as "seismic.x.cs", or None where a variant has none."""
    values = [attrgetter(path)(each) if each.seismic else None for each in outcomes]
    return [scale * value if value is not None and math.isfinite(value) else None for value in values]


def _result(outcomes: Sequence[Outcome], say: Speech) -> Iterator[Row | None]:
    verdicts = [
        Cell(say.told(each.verdict).replace("-", " "), say("PROVISIONAL") * each.provisional, each.verdict == "fail")
        for each in outcomes
    ]
    yield Row(say("Verdict"), verdicts, words=True)
    for name, path, status, always in (
        (say("Elements that fail"), "elements", "fail", True),
        (say("Elements not checked"), "elements", "not-checked", True),
        (say("Building checks that fail"), "building_checks", "fail", True),
        (say("Building checks not run"), "building_checks", "not-checked", False),
    ):
        # Where nothing was analysed, no failure is no good news.
        known = status == "not-checked" and path == "elements"
        counts = [getattr(each, path)[status] if each.seismic or known else None for each in outcomes]
        yield _counts(name, counts, over=status == "fail") if always or any(counts) else None


def _earthquake(outcomes: Sequence[Outcome], say: Speech) -> Iterator[Row | None]:
    yield _words(say("Site"), outcomes, lambda seismic: _site(seismic, say))
    yield _numbers("SDS", "g", figures(outcomes, "seismic.sds"), 3)
    yield _numbers("SD1", "g", figures(outcomes, "seismic.sd1"), 3)
    if all(_system(each.seismic.x) == _system(each.seismic.y) for each in outcomes if each.seismic):
        yield _words(say("System"), outcomes, lambda seismic: _system(seismic.x))
    else:
        yield _words(f"{say('System')} x", outcomes, lambda seismic: _system(seismic.x))
        yield _words(f"{say('System')} y", outcomes, lambda seismic: _system(seismic.y))
    yield _words(say("Irregularities"), outcomes, lambda seismic: ", ".join(seismic.irregularities))
    yield _numbers(say("Seismic weight"), "kN", figures(outcomes, "seismic.weight_kn"), 0)
    for name, unit, field, decimals, detail in (
        (say("Period"), "s", "computed_period_s", 3, False),
        ("Cs", "", "cs", 4, True),
        (say("Base shear"), "kN", "design_base_shear_kn", 0, False),
        (say("Redundancy factor"), "", "rho", 2, True),
        (say("Largest drift"), "%", "checked_drift_ratio", 2, False),
    ):
        for axis in AXES:
            values = figures(outcomes, f"seismic.{axis}.{field}", 100 if unit == "%" else 1)
            yield _numbers(f"{name} {axis}", unit, values, decimals, detail=detail)
    for axis in AXES:
        shares = figures(outcomes, f"seismic.{axis}.drift_over_limit")
        cells = [Cell(ratio(share), over=(share or 0) > 1) for share in shares]
        yield Row(f"{say('Drift over its limit')} {axis}", cells) if any(shares) else None
    for name, field in ((say("Wall share"), "wall_share"), (say("Brace share"), "brace_share")):
        for axis in AXES:
            shares = figures(outcomes, f"seismic.{axis}.{field}", 100)
            percentages = [None if share is None else round(share) for share in shares]
            yield _counts(f"{name} {axis}", percentages, "%") if any(percentages) else None


def _quantities(outcomes: Sequence[Outcome], say: Speech) -> Iterator[Row | None]:
    yield _numbers(say("Concrete"), "m³", figures(outcomes, "quantities.concrete_m3"), 1)
    yield _numbers(say("Reinforcement"), "t", figures(outcomes, "quantities.bars_kg", 1e-3), 1)
    yield _numbers(say("Structural steel"), "t", figures(outcomes, "quantities.structural_steel_kg", 1e-3), 1)
    unknown = figures(outcomes, "quantities.elements_without_bars")
    yield _counts(say("Elements with unknown bars"), unknown) if any(unknown) else None


def _site(seismic: Seismic, say: Speech) -> str:
    if seismic.zone:
        return say("zone {zone}, {soil} soil", zone=seismic.zone, soil=seismic.site_class)
    return ", ".join(filter(None, (seismic.site_class, say("category {category}", category=seismic.category))))


def _system(side: Direction) -> str:
    factor = f"R\u00a0{side.r:g}" if side.r else f"K\u00a0{side.k_factor:g}"
    return f"{side.system} ({factor})"


def _words(name: str, outcomes: Sequence[Outcome], text: Callable[[Seismic], str]) -> Row | None:
    texts = [text(each.seismic) if each.seismic else "" for each in outcomes]
    return Row(name, [Cell(each or _NOTHING) for each in texts], words=True) if any(texts) else None


def _numbers(name: str, unit: str, values: Sequence[float | None], decimals: int, detail: bool = False) -> Row | None:
    """Differences are in percent."""
    first = values[0]
    changes = [_signed(100 * (each / first - 1), "\u00a0%") if first and each is not None else "" for each in values]
    cells = [Cell(fixed(value, decimals), change) for value, change in zip(values, changes, strict=True)]
    return Row(name, cells, unit, detail=detail) if any(values) else None


def _counts(name: str, counts: Sequence[float | None], unit: str = "", over: bool = False) -> Row:
    """Differences are in the row's own unit."""
    first = counts[0]
    changes = ["" if first is None or each is None else _signed(each - first, "") for each in counts]
    cells = [Cell(fixed(count), change, over and bool(count)) for count, change in zip(counts, changes, strict=True)]
    return Row(name, cells, unit)


def _signed(change: float, unit: str) -> str:
    if abs(change) < 0.05:
        return ""
    return "+" * (change > 0) + fixed(change, 1 if unit and abs(change) < 9.95 else 0) + unit
