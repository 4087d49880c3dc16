"""A table, and its rows as the XML of a worksheet.

XlsxWriter makes the workbook, but takes a dozen times longer over a cell than a tower's half a million allow. So the
rows under the headings are written here, each distinct value of a column once.
"""

import io
import math
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from html import escape
from itertools import repeat

from xlsxwriter.utility import xl_rowcol_to_cell

from kokoh.outputs.wording import printable

Cell = str | float | None

_LONGEST_TEXT = 32_767
_LEAST_FAILURE = 1.000001
_EMPTY = "<c/>"
_PLAIN = re.compile(r"(?![-=+@ ])(?:[ -%'-;=?-^`-~]++|_(?!x))++(?<! )")
_LOOKS_ESCAPED = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")


class Shown(Enum):
    """The number format of a column."""

    AS_IS = "General"
    WHOLE = "#,##0"
    TENTHS = "#,##0.0"
    HUNDREDTHS = "#,##0.00"
    THOUSANDTHS = "#,##0.000"
    TEN_THOUSANDTHS = "#,##0.0000"
    PERCENT = "0.00%"
    RATIO = "0.00"  # and red above 1
    STATUS = "@"  # in the status's colour


@dataclass(frozen=True)
class Column:
    heading: str
    values: Sequence[Cell]
    shown: Shown = Shown.AS_IS


@dataclass(frozen=True)
class Table:
    name: str
    columns: Sequence[Column]

    @property
    def rows(self) -> int:
        return len(self.columns[0].values)


@dataclass(frozen=True)
class Styles:
    """Positions in the workbook's list of cell formats."""

    of_numbers: Mapping[Shown, int]
    quoted: int  # keeps text such as =1+1 from becoming a formula when its cell is edited


def with_rows(workbook: bytes, tables: Mapping[int, Table], styles: Styles) -> bytes:
    """`tables` are by the number of their sheet, from 1. Each sheet holds its row of headings already."""
    by_part = {f"xl/worksheets/sheet{number}.xml": table for number, table in tables.items()}
    filled, texts = io.BytesIO(), _Texts(styles.quoted)
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as empty,
        zipfile.ZipFile(filled, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for name in empty.namelist():
            data = empty.read(name)
            archive.writestr(name, _filled(data.decode(), by_part[name], styles, texts) if name in by_part else data)
    return filled.getvalue()


def _filled(sheet: str, table: Table, styles: Styles, texts: "_Texts") -> str:
    last = xl_rowcol_to_cell(table.rows, len(table.columns) - 1)
    head, end, tail = re.sub(r'<dimension ref="[^"]*"', f'<dimension ref="A1:{last}"', sheet).partition("</sheetData>")
    columns = [_cells(column, styles.of_numbers[column.shown], texts) for column in table.columns]
    rows = (f'<row r="{n}">{"".join(cells)}</row>' for n, cells in enumerate(zip(*columns, strict=True), start=2))
    return "".join((head, *rows, end, tail))


def _cells(column: Column, style: int, texts: "_Texts") -> Iterator[str]:
    distinct = set(column.values)
    numbers = [v for v in distinct if v is not None and not isinstance(v, str) and math.isfinite(v)]
    number = f'<c s="{style}"><v>%.9g</v></c>'
    known: dict[Cell, str] = {value: number % value for value in numbers}
    if column.shown is Shown.RATIO:  # rounding never brings a failure down to 1
        known |= {value: number % _LEAST_FAILURE for value in numbers if 1 < value < _LEAST_FAILURE}
    known |= {value: texts[value] for value in distinct if value and isinstance(value, str)}
    return map(known.get, column.values, repeat(_EMPTY))


class _Texts(dict[str, str]):
    """The cell of each text. Whatever it begins with, it is never a formula, a number or a link."""

    def __init__(self, quoted: int) -> None:
        self._quoted = quoted

    def __missing__(self, value: str) -> str:
        text, style, spaced = value[:_LONGEST_TEXT], "", ""
        if not _PLAIN.fullmatch(text):
            text = _LOOKS_ESCAPED.sub("_x005F_", escape(printable(text), quote=False))
            style, spaced = f' s="{self._quoted}"' if text[0] in "=+-@" else "", ' xml:space="preserve"'
        cell = self[value] = f'<c{style} t="inlineStr"><is><t{spaced}>{text}</t></is></c>'
        return cell
