"""A report as a workbook, with every variable, answer and digit."""

from __future__ import annotations

import io
import itertools
import zipfile
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.workbook.child import INVALID_TITLE_REGEX
from openpyxl.writer.excel import ExcelWriter

from aspira.io.sheets.workbook import CELL_CHARACTERS, put_cell
from aspira.reports.record import ReportRecord
from aspira.reports.views.tables import report_tables
from aspira.views import DataTable

_TITLE_CHARACTERS = 31
_EPOCH = (1980, 1, 1, 0, 0, 0)
"""Stands for every date in the file, so that the same report gives the same bytes."""


def write_workbook(report: ReportRecord) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "Aspira"
    book.properties.created = book.properties.modified = datetime(*_EPOCH)
    for table in report_tables(report):
        _fill(book.create_sheet(_free_title(table.title, book.sheetnames)), table)
    dated, undated = io.BytesIO(), io.BytesIO()
    # `Workbook.save` would stamp the time.
    ExcelWriter(book, zipfile.ZipFile(dated, "w")).save()
    with zipfile.ZipFile(dated) as source, zipfile.ZipFile(undated, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name, _EPOCH), source.read(name), zipfile.ZIP_DEFLATED)
    return undated.getvalue()


def _free_title(title: str, taken: Sequence[str]) -> str:
    """A family's name may be longer than Excel allows, or differ from another only in case."""
    title, folded = INVALID_TITLE_REGEX.sub("_", title), {one.casefold() for one in taken}
    endings = (f" {number}" if number > 1 else "" for number in itertools.count(1))
    titles = (title[: _TITLE_CHARACTERS - len(ending)] + ending for ending in endings)
    return next(one for one in titles if one.casefold() not in folded)


def _fill(sheet: Any, table: DataTable) -> None:
    rows = [table.header, *table.rows]
    for i, row in enumerate(rows, 1):
        for j, entry in enumerate(row, 1):
            if isinstance(entry, str):
                put_cell(sheet, i, j, ILLEGAL_CHARACTERS_RE.sub(" ", entry[:CELL_CHARACTERS]))
            elif entry is not None:
                put_cell(sheet, i, j, entry)
    for cell in sheet[1]:
        cell.font, cell.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="0B6B66")
        cell.alignment = Alignment(vertical="center", wrap_text=True)
    for j, width in enumerate(_widths(rows[:200]), 1):
        sheet.column_dimensions[get_column_letter(j)].width = width
    sheet.freeze_panes = "B2"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True


def _widths(rows: Sequence[Sequence[object]]) -> Iterator[int]:
    for column in zip(*rows, strict=True):
        yield 3 + min(90, max(10, *(len(entry) if isinstance(entry, str) else 0 for entry in column)))
