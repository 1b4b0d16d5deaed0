"""A report as a workbook, with every variable, answer and digit."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from aspira.io.sheets.workbook import CELL_CHARACTERS, put_cell
from aspira.reports.record import ReportRecord
from aspira.reports.views.tables import report_tables
from aspira.views import DataTable

_EPOCH = (1980, 1, 1, 0, 0, 0)
"""Stands for every date in the file, so that the same report gives the same bytes."""


def write_workbook(report: ReportRecord) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "Aspira"
    book.properties.created = book.properties.modified = datetime(*_EPOCH)
    for table in report_tables(report):
        _fill(book.create_sheet(table.title), table)
    dated, undated = io.BytesIO(), io.BytesIO()
    # `Workbook.save` would stamp the time.
    ExcelWriter(book, zipfile.ZipFile(dated, "w")).save()
    with zipfile.ZipFile(dated) as source, zipfile.ZipFile(undated, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name, _EPOCH), source.read(name), zipfile.ZIP_DEFLATED)
    return undated.getvalue()


def _fill(sheet: Any, table: DataTable) -> None:
    rows = [table.header, *table.rows]
    for i, row in enumerate(rows, 1):
        for j, entry in enumerate(row, 1):
            if entry is not None:
                put_cell(sheet, i, j, entry[:CELL_CHARACTERS] if isinstance(entry, str) else entry)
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
