"""The workbook's sheets and their looks."""

import io
import math
from collections.abc import Iterable, Sequence
from itertools import islice

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_rowcol_to_cell
from xlsxwriter.worksheet import Worksheet

from kokoh.assessment import Assessment, Verdict
from kokoh.checks import Status
from kokoh.outputs.language.speech import Speech
from kokoh.outputs.picture.palette import STATUS_COLOURS, hexadecimal
from kokoh.outputs.wording import printable
from kokoh.outputs.workbook.rows import Column, Shown, Styles, Table, with_rows
from kokoh.outputs.workbook.summary import Line, summary_of
from kokoh.outputs.workbook.tables import tables_of

_HEADING = {"bold": True, "font_color": "white", "bg_color": "#141C2C", "text_wrap": True, "valign": "top"}
_NARROWEST, _WIDEST = 13, 60
_ROWS_MEASURED = 100
_LINE_POINTS = 15
_A4 = 9
_TINT = 0.3


def workbook_file(assessment: Assessment, models: Sequence[str], say: Speech) -> bytes:
    summary, tables = summary_of(assessment, models, say), tables_of(assessment, say)
    return book_of(summary, tables, say, provisional=assessment.provisional)


def book_of(summary: Iterable[Line], tables: Sequence[Table], say: Speech, *, provisional: bool) -> bytes:
    empty = io.BytesIO()
    with Workbook(empty, {"in_memory": True}) as workbook:
        book = _Book(workbook, say, provisional=provisional)
        book.add_summary(summary)
        for table in tables:
            book.add_headings(table)
    return with_rows(empty.getvalue(), dict(enumerate(tables, start=2)), book.styles())


class _Book:
    def __init__(self, workbook: Workbook, say: Speech, *, provisional: bool) -> None:
        self._workbook, self._say, self._provisional = workbook, say, provisional
        self._heading = workbook.add_format(_HEADING)
        self._numbers = {shown: workbook.add_format({"num_format": shown.value}) for shown in Shown}
        self._quoted = workbook.add_format({"quote_prefix": True})
        self._tints = {
            status: workbook.add_format({"bg_color": f"#{hexadecimal(_tinted(colour))}"})
            for status, colour in STATUS_COLOURS.items()
        }

    def styles(self) -> Styles:
        """Known once the workbook is closed, and only of the formats that it uses."""
        return Styles({shown: each.xf_index or 0 for shown, each in self._numbers.items()}, self._quoted.xf_index)

    def add_summary(self, lines: Iterable[Line]) -> None:
        sheet = self._sheet(self._say("Summary"))
        sheet.set_column(0, 0, 36, self._quoted)
        sheet.set_column(1, 2, 30)
        sheet.hide_gridlines(2)
        for row, line in enumerate(lines):
            look = {"num_format": line.shown.value, "align": "left", "bold": line.shown is Shown.STATUS}
            style = self._heading if line.heading else self._workbook.add_format(look)
            for column, value in enumerate((line.label, *line.values)):
                if isinstance(value, str) and value:
                    sheet.write_string(row, column, printable(value), style)
                elif isinstance(value, int | float) and math.isfinite(value):
                    sheet.write_number(row, column, value, style)
                else:
                    sheet.write_blank(row, column, None, style)
            if line.shown is Shown.STATUS:
                self._colour_statuses(sheet, (row, 1, row, 1))

    def add_headings(self, table: Table) -> None:
        sheet = self._sheet(table.name)
        widths = [_width(column) for column in table.columns]
        for place, (column, width) in enumerate(zip(table.columns, widths, strict=True)):
            sheet.set_column(place, place, width, self._numbers[column.shown])
            sheet.write_string(0, place, printable(column.heading), self._heading)
            cells = (1, place, max(1, table.rows), place)
            if column.shown is Shown.STATUS:
                self._colour_statuses(sheet, cells)
            elif column.shown is Shown.RATIO:
                first = xl_rowcol_to_cell(1, place)
                rule = {"type": "formula", "criteria": f"=N({first})>1", "format": self._tints[Status.FAIL]}
                sheet.conditional_format(*cells, rule)
        lines = max(math.ceil(len(c.heading) / (width - 3)) for c, width in zip(table.columns, widths, strict=True))
        sheet.set_row(0, _LINE_POINTS * (lines + 1))
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, table.rows, len(table.columns) - 1)
        sheet.repeat_rows(0)

    def _sheet(self, name: str) -> Worksheet:
        sheet = self._workbook.add_worksheet(name)
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.set_header(f"&L&A&R{self._say('PROVISIONAL SITE') if self._provisional else ''}")
        return sheet

    def _colour_statuses(self, sheet: Worksheet, cells: tuple[int, int, int, int]) -> None:
        words = {status.value: status for status in Status}
        words |= {Verdict.INCOMPLETE.value: Status.NOT_CHECKED, Verdict.NOT_ANALYSABLE.value: Status.FAIL}
        for word, status in words.items():
            rule = {"type": "cell", "criteria": "==", "value": f'"{self._say(word)}"', "format": self._tints[status]}
            sheet.conditional_format(*cells, rule)


def _tinted(colour: tuple[int, int, int]) -> tuple[int, int, int]:
    red, green, blue = (round(255 - _TINT * (255 - part)) for part in colour)
    return red, green, blue


def _width(column: Column) -> int:
    """In characters, from the first rows that are filled."""
    filled = islice(filter(None, column.values), _ROWS_MEASURED)
    lengths = (len(value) if isinstance(value, str) else len(f"{value:,.3f}") for value in filled)
    longest_word = max(map(len, column.heading.split()))
    return min(_WIDEST, max(_NARROWEST, longest_word + 3, max(lengths, default=0) + 2))
