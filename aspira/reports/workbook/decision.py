"""The first sheet: what to do, its totals, the user's own tables, and what to know before acting."""

from __future__ import annotations

from collections.abc import Sequence

from aspira.reports.record import ReportRecord
from aspira.reports.views.phrases import Phrases
from aspira.reports.views.sentences import SheetLine, sentences
from aspira.reports.workbook.cells import BAD, HEADING, NOTE, TITLE, BookWriter, CellStyle, SheetWriter
from aspira.reports.workbook.formulas import Formulas
from aspira.reports.workbook.inputs import InputCells
from aspira.reports.workbook.layout import PlanTable, plan_tables
from aspira.reports.workbook.stored import MOST_LIVE, MOST_ROWS
from aspira.reports.workbook.totals import LINE, TotalsWriter, limit_groups, limit_rows
from aspira.views import words

_IN_SIGHT, _FEWEST_GROUPS = 8, 2
"""Rows of goals and limits that stay in sight, and how many of them the limits get in any case."""
_TALLEST_FROZEN = 320
"""In points: about two thirds of what a small laptop shows."""
_PAGE = 45
"""In rows. What to know goes before a longer plan, and a longer list of live limits is not printed."""
_STYLES: dict[str, CellStyle] = {"": {}, "heading": HEADING, "note": NOTE, "bad": {**BAD, "bold": True}}


def write_decision(book: BookWriter, report: ReportRecord) -> set[str]:
    """Returns the titles of the data sheets that it sends its reader to."""
    sheet, said = book.add("Decision"), sentences(report)
    sheet.worksheet.hide_gridlines(2)
    sheet.across = len(LINE)
    for j in LINE:
        sheet.widen(j, len("Recommended") + 1 if j else 20)
    sheet.line(0, LINE, report.result.name or "Decision", TITLE)
    if report.result.plan is None:
        sheet.line(1, LINE, said.headline, _STYLES["bad"])
        _lines(sheet, 2, said.about)
        return said.sheets
    sheet.line(1, LINE, said.headline, {"bold": True, "font_size": 12})
    return said.sheets | _plan(sheet, report, said.about)


def _plan(sheet: SheetWriter, report: ReportRecord, about: Sequence[SheetLine]) -> set[str]:
    result, model = report.result, report.workbook.model if report.workbook else None
    display = Phrases(report).display.of(result)
    runs = (run for run in (model.bounds if model else ()) for _ in range(run.count))
    bounds = dict(zip(model.variables if model else (), runs, strict=True))
    inputs = InputCells(sheet, result.plan or {}, display, bounds)
    shown = model is not None or len(inputs.plan) <= MOST_ROWS
    tables = [*plan_tables(report, display)] if shown else []
    sheet.across = max(len(LINE), *map(inputs.width, tables), 0)

    limits = limit_rows(report, display)
    groups = limit_groups(limits, max(_FEWEST_GROUPS, _IN_SIGHT - len(result.goals)))
    grouped = len(groups) < len(limits)
    groups = [] if grouped and not model else groups
    limits_row = 4 + len(result.goals)
    head = limits_row + len(groups) + bool(groups)

    about_first = sum(map(len, tables)) > _PAGE
    start = _lines(sheet, head, about) if about_first else head
    row = _tables(inputs, start, tables)
    if not shown:
        row = _lines(
            sheet, row, [SheetLine("The plan is too long to show here. See the sheet Plan.", "heading")]
        )
    if not about_first:
        row = _lines(sheet, row, about)

    formulas = Formulas(model, inputs) if model else None
    totals, end = TotalsWriter(sheet, report, formulas), row
    totals.goals(3)
    verdicts = None
    if grouped:
        every = model is not None or len(limits) == len(result.constraints or ())
        sheet.line(row, LINE, "Every limit" if every else "Some limits with nothing to spare", HEADING)
        verdicts = totals.limits(row + 1, limits)
        end += len(limits) + 2 if len(limits) <= _PAGE else 0
        if groups:
            totals.groups(limits_row, limits, groups, row + 2)
    elif limits:
        verdicts = totals.limits(limits_row, limits)
    sheet.worksheet.print_area(0, 0, end - 1, sheet.across - 1)
    if len(tables) == 1 and about_first and not (grouped and len(limits) <= _PAGE):
        sheet.worksheet.repeat_rows(start + 1)
    if formulas:
        totals.status(2, formulas, verdicts)
        formulas.write_sheets()
        sheet.protect()
        sheet.worksheet.set_selection(*(min(inputs.places.values()) * 2))
        _freeze(sheet, [head + 2] * (len(tables) == 1 and not about_first) + [head, limits_row, 3])
    else:
        sheet.line(2, LINE, _why_fixed(report), NOTE)
    return set() if shown else {"Plan"}


def _tables(inputs: InputCells, row: int, tables: Sequence[PlanTable]) -> int:
    for k, table in enumerate(tables):
        title = table.title or words.listed([header for header, _ in table.variables] * (len(tables) > 1))
        hint = "" if k else inputs.instruction(table)
        inputs.sheet.line(row, LINE, ". ".join(filter(None, (title, hint))), HEADING)
        row = inputs.write(row + 1, table)
    return row


def _lines(sheet: SheetWriter, top: int, lines: Sequence[SheetLine]) -> int:
    for row, line in enumerate(lines, top):
        sheet.line(row, LINE, line.text, _STYLES[line.style])
    return top + len(lines)


def _freeze(sheet: SheetWriter, choices: Sequence[int]) -> None:
    """The first of these numbers of rows that leaves room to work below it."""
    heights = sheet.heights()
    for rows in choices:
        if sum(heights.get(row, 15) for row in range(rows)) <= _TALLEST_FROZEN:
            sheet.worksheet.freeze_panes(rows, 1 if sheet.across > 2 * len(LINE) else 0)
            return


def _why_fixed(report: ReportRecord) -> str:
    if report.workbook is None:
        return "These totals are fixed numbers, since this report does not hold the study's model."
    return (
        f"These totals are fixed numbers. The model has {report.workbook.size:,} variables, constraints and "
        f"coefficients, and totals are live up to {MOST_LIVE:,}."
    )
