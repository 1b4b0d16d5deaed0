"""The whole workbook: the decision, a guide, and the data sheets, which are hidden from readers."""

from __future__ import annotations

from aspira.reports.record import ReportRecord
from aspira.reports.views.tables import report_tables
from aspira.reports.workbook.cells import HEADER, HEADING, LABEL, TITLE, BookWriter, SheetWriter
from aspira.reports.workbook.decision import write_decision
from aspira.reports.workbook.formulas import BOUNDS, COEFFICIENTS
from aspira.views import words

_SHEET_ROWS = 1_048_575
"""That Excel has below a header. A longer table goes on in another sheet."""
_ACROSS = range(3)
_TRYING = (
    "Change a yellow cell of the sheet Decision, and the totals above it follow. A changed cell turns "
    "orange, and its recommended value is to its right. In Excel, first press Enable Editing if it asks.",
    "The sheet adds up and checks the plan that you type. It does not look for a better one.",
    "A goal's best is what it could reach if no other mattered. Its worst is what it gets when another goal "
    "has its way, so a plan that you type may do worse still.",
    "The other cells are locked, because sorting the rows or typing over a figure could make a total wrong. "
    "To try other figures, change the study and make a new report. Unprotecting a sheet needs no password.",
)
_HIDDEN = (
    "Hidden sheets hold the data, for programs and for checking. To show one, right-click a sheet's tab and "
    "choose Unhide, or Show Sheet in LibreOffice. They may name people and give their answers, so look "
    "before you pass this file on."
)
_COLUMNS_NAMED = 8
_HOLDS = {
    "Decision": "What to do, and its totals",
    COEFFICIENTS: "The terms of any total that is too long to write in one cell",
    BOUNDS: "The check of each yellow cell",
}


def write_workbook(report: ReportRecord) -> bytes:
    book = BookWriter()
    for_readers = write_decision(book, report)
    holds = {sheet.title: _HOLDS[sheet.title] for sheet in book.sheets}
    guide = book.add("Guide")
    for table in report_tables(report):
        for first in range(0, len(table.rows), _SHEET_ROWS):
            sheet = book.add(table.title, hidden=table.title not in for_readers)
            sheet.table(table.header, table.rows[first : first + _SHEET_ROWS])
            holds[sheet.title] = words.listed(table.header, _COLUMNS_NAMED)
    _guide(guide, holds)
    return book.close()


def _guide(sheet: SheetWriter, holds: dict[str, str]) -> None:
    sheet.worksheet.hide_gridlines(2)
    lines = [("Guide to this workbook", TITLE)]
    if BOUNDS in holds:
        lines += [("Trying a change", HEADING), *((text, {}) for text in _TRYING)]
    lines += [("The sheets", HEADING), (_HIDDEN, {})]
    for row, (text, style) in enumerate(lines):
        sheet.line(row, _ACROSS, text, style)
    listed = [
        (one.title, "hidden" if one.hidden else "shown", holds[one.title])
        for one in sheet.book.sheets
        if one is not sheet
    ]
    for row, cells in enumerate([("Sheet", "State", "Holds"), *listed], len(lines)):
        for j, cell in enumerate(cells):
            sheet.put(row, j, cell, HEADER if row == len(lines) else LABEL)
    sheet.widen(_ACROSS[-1], 70)
