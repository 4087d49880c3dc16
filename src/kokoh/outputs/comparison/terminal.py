"""The comparison in the terminal: a column for each variant, or a row for each when they are many."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from kokoh import __version__
from kokoh.outputs.comparison import remarks
from kokoh.outputs.comparison.outcome import Outcome
from kokoh.outputs.comparison.rows import Cell, Row, failure_rows, groups
from kokoh.outputs.headlines import scope
from kokoh.outputs.language.speech import Speech
from kokoh.outputs.terminal import MARGIN, plain_console, print_files, print_section
from kokoh.outputs.wording import printable, shortened

_WIDTH = 99
_NAME_WIDTH = 31
_LEAST_COLUMN = 17
_WIDEST_COLUMN = 26
_MOST_FAILURES = 6
_MOST_REMARKS = 3
# Not all code pages of Windows have these, and redirected output is written in one.
_PLAIN_SIGNS = str.maketrans({"−": "-", "–": "-", "³": "3", "∞": ">999", "\u00a0": " "})


class _Table(NamedTuple):
    lines: Sequence[Sequence[Cell]]  # the first is the head
    widths: Sequence[int]


def print_comparison(outcomes: Sequence[Outcome], files: Sequence[Path], say: Speech) -> None:
    console = plain_console()
    width = min(_WIDTH, max(60, console.width - 1)) if console.is_terminal else _WIDTH
    count, first = len(outcomes), outcomes[0].label
    heading = say("{count} variants. Differences are from the first, {label}.", count=count, label=first)
    _print_wrapped(console, f"Kokoh {__version__}", [heading], width)
    _print_wrapped(console, "", [scope(remarks.standards(outcomes), say)], width, "dim")
    _print_wrapped(console, "", remarks.notices(outcomes, say), width, "yellow")
    failures = failure_rows(outcomes, say)
    blocks = {each.name: [row for row in each.rows if not row.detail] for each in groups(outcomes, say)}
    blocks |= {say("Failures (worst ratio)"): failures[:_MOST_FAILURES]} if failures else {}
    labels = [Cell(f"{number}. {each.label}") for number, each in enumerate(outcomes, start=1)]
    upright = len(labels) <= _columns_in(width - _NAME_WIDTH)
    for table in _upright(blocks, labels, width) if upright else _turned(blocks, labels, width):
        console.print()
        for line in table.lines:
            for text in _laid_out(line, table.widths, "bold" if line is table.lines[0] else ""):
                console.print(text)
    console.print()
    if rest := failures[_MOST_FAILURES:]:
        others = say("Other kinds of failure: {count}, in comparison.html", count=len(rest))
        _print_wrapped(console, "", [others], width)
    for label, lines in _caveats(outcomes, say).items():
        _print_wrapped(console, label, lines, width)
    print_files(console, files, say)


def _print_wrapped(console: Console, label: str, lines: Sequence[str], width: int, style: str = "") -> None:
    rows = [row for line in lines for row in textwrap.wrap(line, width - MARGIN, subsequent_indent="  ")]
    print_section(console, label, rows, style)


def _name(row: Row) -> Cell:
    return Cell(f"{row.name} ({row.unit})" if row.unit else row.name)


def _columns_in(room: int) -> int:
    return max(1, room // _LEAST_COLUMN)


def _widths(first: int, columns: int, width: int) -> list[int]:
    return [first, *[min(_WIDEST_COLUMN, (width - first) // columns)] * columns]


def _upright(blocks: dict[str, list[Row]], labels: Sequence[Cell], width: int) -> Iterator[_Table]:
    for number, (name, rows) in enumerate(blocks.items()):
        lines = [[Cell(name), *(() if number else labels)], *([_name(row), *row.cells] for row in rows)]
        yield _Table(lines, _widths(_NAME_WIDTH, len(labels), width))


def _turned(blocks: dict[str, list[Row]], labels: Sequence[Cell], width: int) -> Iterator[_Table]:
    """Past the first block the variants go by their numbers, and what they all share is left out, unless it fails."""
    numbers = [Cell(f"{number}.") for number in range(1, len(labels) + 1)]
    for place, (name, every) in enumerate(blocks.items()):
        first, names = (MARGIN, numbers) if place else (_NAME_WIDTH, labels)
        rows = [row for row in every if not place or len(set(row.cells)) > 1 or row.cells[0].over]
        fit = _columns_in(width - first)
        for some in (rows[start : start + fit] for start in range(0, len(rows), fit)):
            lines = [[Cell(name), *map(_name, some)], *zip(names, *(row.cells for row in some), strict=True)]
            yield _Table(lines, _widths(first, fit, width))


def _laid_out(line: Sequence[Cell], widths: Sequence[int], style: str) -> Iterator[Text]:
    folded = [_folded(cell, width - 2) for cell, width in zip(line, widths, strict=False)]
    for parts in zip_longest(*folded, fillvalue=""):
        text = Text(style=style)
        for part, cell, width in zip(parts, line, widths, strict=False):
            text.append(part + " " * (width - cell_len(part)), "red" if cell.over else "")
        text.rstrip()
        yield text


def _folded(cell: Cell, width: int) -> list[str]:
    text = printable(f"{cell.text}  {cell.change}").strip()
    lines = textwrap.wrap(text, width if cell_len(text) <= len(text) else width // 2)
    return [line.translate(_PLAIN_SIGNS) for line in lines]


def _caveats(outcomes: Sequence[Outcome], say: Speech) -> dict[str, list[str]]:
    def brief(whose: str, text: str) -> str:
        return f"{whose}: {shortened(say.told(text), 130)}"

    def first(lines: list[str]) -> list[str]:
        rest = len(lines) - _MOST_REMARKS
        return lines[:_MOST_REMARKS] + [say("and {count} more in comparison.html", count=rest)] * (rest > 0)

    assumed = remarks.assumptions(outcomes)
    tally = say(
        "{count} assumptions are in comparison.html. Those not shared by all variants: {apart}.",
        count=len(assumed),
        apart=sum(not each.everywhere for each in assumed),
    )
    return {
        say("Not checked"): first([brief(each.whose(say), each.item.reason) for each in remarks.not_checked(outcomes)]),
        say("Findings"): first([brief(each.whose(say), each.item.message) for each in remarks.findings(outcomes)]),
        say("Assumed"): [tally] if assumed else [],
    }
