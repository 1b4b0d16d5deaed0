"""Writing cells: users' text as text, formulas with their values, and the sizes of rows and columns."""

from __future__ import annotations

import io
import itertools
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_rowcol_to_cell

from aspira.views import Scalar

CellStyle = Mapping[str, Any]
"""As XlsxWriter names a format's properties."""

ACCENT, MUTED = "#0B6B66", "#5A6670"
HEADER: CellStyle = {"bold": True, "font_color": "#FFFFFF", "bg_color": ACCENT, "text_wrap": True}
RULED: CellStyle = {"bottom": 1, "bottom_color": "#D9DEE3"}
TITLE: CellStyle = {"bold": True, "font_size": 16, "font_color": ACCENT}
HEADING: CellStyle = {"bold": True, "font_size": 12, "font_color": ACCENT, "valign": "bottom"}
NOTE: CellStyle = {"font_color": MUTED}
GOOD: CellStyle = {"font_color": "#17632F", "bg_color": "#E3F3E6"}
BAD: CellStyle = {"font_color": "#A11B1B", "bg_color": "#FBE3E1"}
WARN: CellStyle = {"font_color": "#6B4500", "bg_color": "#FDEBD0"}
OVERLINED: CellStyle = {"top": 1, "top_color": "#D9DEE3"}
RIGHT: CellStyle = {"align": "right"}
LABEL: CellStyle = {**RULED, "align": "left", "text_wrap": True, "valign": "top"}
"""Its column is made wide enough for it, up to `WIDEST`."""

_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_A_TITLE = re.compile(r"[\\*?:/\[\]']")
_TITLE_UNITS, _CELL_CHARACTERS = 31, 32_767
_FONT, _LINE, _HEADING_ROW, _TALLEST = 11, 15, 24, 409
"""In points. Excel allows no taller row."""
_NARROWEST, WIDEST, _PADDING, _HALF_A_WORD = 11, 44, 2, 3
"""In characters."""
_FIT = 1.1
"""A column is measured in digits, and running text is narrower than those."""
_MEASURED = 300
"""So many rows are enough to judge a column's width by."""
_A4, _WIDEST_UPRIGHT, _WIDEST_PAGE = 9, 125, 210
_EPOCH = datetime(1980, 1, 1)
"""Stands for every date in the file, so that the same report gives the same bytes."""


class CellFormula(NamedTuple):
    """It never holds users' text, but refers to the cell that does."""

    text: str
    value: float | str
    """What it comes to at first, for viewers that do not calculate."""


SheetCell = Scalar | CellFormula


class _Exact(float):
    """XlsxWriter formats a number to 16 digits, and some need 17."""

    def __format__(self, spec: str) -> str:
        return literal(self)


def literal(number: float) -> str:
    return repr(float(number) + 0.0).removesuffix(".0").upper()


def address(row: int, column: int) -> str:
    """Both count from 0."""
    return str(xl_rowcol_to_cell(row, column))


def span(top: int, left: int, bottom: int, right: int) -> str:
    return f"{address(top, left)}:{address(bottom, right)}"


class BookWriter:
    """A workbook in memory, with its sheets in the order in which they were added."""

    def __init__(self) -> None:
        self._file = io.BytesIO()
        self._book = Workbook(self._file, {"in_memory": True})
        self._book.set_properties({"author": "Aspira", "created": _EPOCH})
        self._formats: dict[tuple[Any, ...], Any] = {}
        self.sheets: list[SheetWriter] = []

    def add(self, title: str, *, hidden: bool = False) -> SheetWriter:
        sheet = SheetWriter(self, self._book.add_worksheet(self._free(title)), hidden=hidden)
        self.sheets.append(sheet)
        return sheet

    def format(self, style: CellStyle) -> Any:
        if (key := tuple(style.items())) not in self._formats:
            self._formats[key] = self._book.add_format(dict(style))
        return self._formats[key]

    def close(self) -> bytes:
        for sheet in self.sheets:
            sheet.fit()
        self._book.close()
        return self._file.getvalue()

    def _free(self, title: str) -> str:
        """A family's name may be longer than Excel allows, or differ from another only in case."""
        units = _NOT_IN_A_TITLE.sub("_", title).encode("utf-16-le")
        taken = {sheet.title.casefold() for sheet in self.sheets}
        endings = (f" {number}" if number > 1 else "" for number in itertools.count(1))
        titles = (
            units[: 2 * (_TITLE_UNITS - len(end))].decode("utf-16-le", "ignore") + end for end in endings
        )
        return next(one for one in titles if one.casefold() not in taken)


class SheetWriter:
    """One sheet. It measures what it is given, and at the end fits the columns, the rows and the page."""

    def __init__(self, book: BookWriter, worksheet: Any, *, hidden: bool) -> None:
        self.book, self.worksheet, self.hidden = book, worksheet, hidden
        self.title: str = worksheet.name
        self.widths: dict[int, float] = {}
        """In characters."""
        self.across = 0
        """How many columns are printed, if not all."""
        self._wrapped: list[tuple[int, range, str, float]] = []
        self._headings: list[int] = []
        if hidden:
            worksheet.hide()

    def put(self, row: int, column: int, cell: SheetCell, style: CellStyle | None = None) -> None:
        shown = cell.value if isinstance(cell, CellFormula) else cell
        if style and style.get("text_wrap") and isinstance(shown, str):
            self._wrapped.append((row, range(column, column + 1), shown, _FONT))
            wanted = _length(shown) if style.get("align") == "left" else max(map(len, shown.split() or [""]))
            self.widen(column, min(wanted, WIDEST))
        elif row < _MEASURED or column not in self.widths:
            self.widen(column, min(_length(shown), WIDEST))
        self._write(row, column, cell, style or {})

    def table(self, header: Sequence[str], rows: Iterable[Sequence[SheetCell]]) -> None:
        """As the whole of a sheet."""
        for j, heading in enumerate(header):
            self.put(0, j, heading, {**HEADER, "align": "left"})
        for i, row in enumerate(rows, 1):
            for j, cell in enumerate(row):
                self.put(i, j, cell)
        self.worksheet.freeze_panes(1, 1)
        self.worksheet.repeat_rows(0)

    def line(self, row: int, columns: range, cell: str | CellFormula, style: CellStyle | None = None) -> None:
        """Running text, across several columns."""
        self._headings += [row] * (style is HEADING)
        style = {"text_wrap": True, "valign": "vcenter", **(style or {})}
        self.worksheet.merge_range(row, columns[0], row, columns[-1], "", self.book.format(style))
        self._write(row, columns[0], cell, style)
        text = cell if isinstance(cell, str) else str(cell.value)
        self._wrapped.append(
            (row, columns, text if style["text_wrap"] else "", style.get("font_size", _FONT))
        )

    def widen(self, column: int, characters: float) -> None:
        self.widths[column] = max(self.widths.get(column, _NARROWEST), characters + _PADDING)

    def colour(self, cells: str, condition: str, style: CellStyle) -> None:
        """The condition is written for the first of the cells."""
        rule = {"type": "formula", "criteria": f"={condition}", "format": self.book.format(style)}
        self.worksheet.conditional_format(cells, rule)

    def protect(self) -> None:
        """Without a password. Sorting rows, or typing over a figure, would make totals silently wrong."""
        self.worksheet.protect("", {"format_cells": True, "format_columns": True, "format_rows": True})

    def heights(self) -> dict[int, float]:
        """Of the rows that have wrapped text. No spreadsheet fits a row to merged cells by itself."""
        found: dict[int, float] = dict.fromkeys(self._headings, _HEADING_ROW)
        for row, columns, text, size in self._wrapped:
            width = sum(self.widths.get(j, _NARROWEST) for j in columns)
            room = (width * _FIT if len(columns) > 1 else width - _PADDING) * _FONT / size
            lines = sum(_lines(part, room) for part in text.split("\n"))
            found[row] = min(_TALLEST, max(found.get(row, 0), lines * _LINE * size / _FONT + 1))
        return found

    def fit(self) -> None:
        widths = [self.widths.get(j, _NARROWEST) for j in range(max([self.across - 1, *self.widths]) + 1)]
        for j, width in enumerate(widths):
            self.worksheet.set_column(j, j, width)
        for row, height in self.heights().items():
            self.worksheet.set_row(row, height)
        printed = sum(widths[: self.across or None])
        if printed > _WIDEST_UPRIGHT:
            self.worksheet.set_landscape()
        if printed > _WIDEST_PAGE:
            self.worksheet.repeat_columns(0)
        self.worksheet.set_paper(_A4)
        self.worksheet.set_margins(0.5, 0.5, 0.6, 0.7)
        self.worksheet.fit_to_pages(math.ceil(printed / _WIDEST_PAGE), 0)
        self.worksheet.set_footer("&C&9&A, page &P of &N")

    def _write(self, row: int, column: int, cell: SheetCell, style: CellStyle) -> None:
        if isinstance(cell, float) and not math.isfinite(cell):
            cell = str(cell)
        if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@")):
            # It then stays text even if its cell is edited.
            style = {**style, "quote_prefix": True}
        elif isinstance(cell, bool):
            # LibreOffice may otherwise show 1 and 0.
            style = {**style, "num_format": '"TRUE";"TRUE";"FALSE"'}
        sheet, look = self.worksheet, self.book.format(style) if style else None
        if isinstance(cell, CellFormula):
            value = _UNWRITABLE.sub(" ", cell.value) if isinstance(cell.value, str) else cell.value
            sheet.write_formula(row, column, cell.text, look, value)
        elif cell is None or cell == "":
            sheet.write_blank(row, column, None, look)
        elif isinstance(cell, bool):
            sheet.write_boolean(row, column, cell, look)
        elif not isinstance(cell, str):
            sheet.write_number(row, column, _Exact(cell), look)
        elif (text := _UNWRITABLE.sub(" ", cell[:_CELL_CHARACTERS])).startswith("<r>"):
            # XlsxWriter would copy this into the file as markup. In pieces, it escapes it.
            sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], *filter(None, [look]))
        else:
            sheet.write_string(row, column, text, look)


def _lines(text: str, room: float) -> int:
    """A line that is not the last loses about half a word."""
    return 1 if _length(text) <= room else math.ceil(_length(text) / (room - _HALF_A_WORD))


def _length(shown: Scalar) -> int:
    """In characters, where those of Chinese, Japanese and Korean count double."""
    if isinstance(shown, str):
        return len(shown) if shown.isascii() else sum(2 if one >= "\u2e80" else 1 for one in shown)
    return len(f"{shown:,.0f}") + 2 if shown else 0
