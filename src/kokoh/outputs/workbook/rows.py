"""A table, and its rows as the XML of a worksheet.

XlsxWriter makes the workbook, but takes a dozen times longer over a cell than a tower's half a million allow. So the
rows under the headings are written here, each distinct value of a column once.
"""

import io
import math
import re
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from html import escape

from xlsxwriter.utility import xl_rowcol_to_cell

from kokoh.outputs.wording import printable

Cell = str | float | None

_LONGEST_TEXT = 32_767
_EMPTY = "<c/>"
_LOOKS_ESCAPED = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")


class Shown(Enum):
    """The number format of a column."""

    AS_IS = "General"
    WHOLE = "#,##0"
    TENTHS = "#,##0.0"
    HUNDREDTHS = "#,##0.00"
    THOUSANDTHS = "#,##0.000"
    TEN_THOUSANDTHS = "0.0000"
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
    filled = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as empty,
        zipfile.ZipFile(filled, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for name in empty.namelist():
            data = empty.read(name)
            archive.writestr(name, _filled(data.decode(), by_part[name], styles) if name in by_part else data)
    return filled.getvalue()


def _filled(sheet: str, table: Table, styles: Styles) -> str:
    last = xl_rowcol_to_cell(table.rows, len(table.columns) - 1)
    head, end, tail = re.sub(r'<dimension ref="[^"]*"', f'<dimension ref="A1:{last}"', sheet).partition("</sheetData>")
    columns = [_cells(column, styles) for column in table.columns]
    rows = (f'<row r="{n}">{"".join(cells)}</row>' for n, cells in enumerate(zip(*columns, strict=True), start=2))
    return "".join((head, *rows, end, tail))


def _cells(column: Column, styles: Styles) -> list[str]:
    start, is_ratio = f'<c s="{styles.of_numbers[column.shown]}"><v>', column.shown is Shown.RATIO
    known: dict[Cell, str] = dict.fromkeys(column.values, _EMPTY)
    for value in known:
        if isinstance(value, str):
            known[value] = _text(value, styles.quoted) if value else _EMPTY
        elif value is not None and math.isfinite(value):
            # Rounding never brings a failure down to 1.
            known[value] = f"{start}{max(value, 1.000001) if is_ratio and value > 1 else value:.9g}</v></c>"
    return [*map(known.__getitem__, column.values)]


def _text(value: str, quoted: int) -> str:
    text = escape(value[:_LONGEST_TEXT] if value.isprintable() else printable(value)[:_LONGEST_TEXT], quote=False)
    text = _LOOKS_ESCAPED.sub("_x005F_", text) if "_x" in text else text
    style = f' s="{quoted}"' if text[0] in "=+-@" else ""
    spaced = ' xml:space="preserve"' if text != text.strip() else ""
    return f'<c{style} t="inlineStr"><is><t{spaced}>{text}</t></is></c>'
