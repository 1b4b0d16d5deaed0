"""The first sheet: what to do, its totals, the user's own tables, and what to know before acting."""

from __future__ import annotations

from collections.abc import Sequence

from aspira.reports.record import ReportRecord
from aspira.reports.views.phrases import Phrases
from aspira.reports.views.sentences import SheetTopic, sentences
from aspira.reports.workbook.cells import BAD, HEADING, NOTE, OVERLINED, TITLE, WARN, BookWriter, SheetWriter
from aspira.reports.workbook.formulas import Formulas
from aspira.reports.workbook.inputs import InputCells, bounds_by_name
from aspira.reports.workbook.layout import PlanTable, plan_tables
from aspira.reports.workbook.stored import MOST_LIVE, MOST_ROWS
from aspira.reports.workbook.totals import LINE, TotalsWriter, limit_groups, limit_rows
from aspira.views import words

_IN_SIGHT, _FEWEST_GROUPS = 8, 2
"""Rows of goals and limits that stay in sight, and how many of them the limits get in any case."""
_TALLEST_FROZEN = 320
"""In points: about two thirds of what a small laptop shows."""
_PAGE = 45
"""In rows. A longer list of limits is not printed."""
_LABELS = 22
"""The least width of the first column, in characters."""
_STRONG = {"bold": True, "font_size": 12}


def write_decision(book: BookWriter, report: ReportRecord) -> set[str]:
    """Returns the titles of the data sheets that it sends its reader to."""
    sheet, said = book.add("Decision"), sentences(report)
    sheet.worksheet.hide_gridlines(2)
    sheet.across = len(LINE)
    for j in LINE:
        sheet.widen(j, len("Recommended") + 1 if j else _LABELS)
    sheet.line(0, LINE, report.result.name or "Decision", TITLE)
    sheet.line(1, LINE, said.headline, {**_STRONG, **({} if report.result.plan else BAD)})
    if said.caution:
        sheet.line(2, LINE, said.caution, WARN)
    row = 2 + bool(said.caution)
    if report.result.plan is None:
        _topics(sheet, row + 1, said.topics)
        return said.sheets
    return said.sheets | _plan(sheet, row, report, said.topics)


def _plan(sheet: SheetWriter, top: int, report: ReportRecord, topics: Sequence[SheetTopic]) -> set[str]:
    """From the top: the status, the goals and the limits, which stay in sight; the plan; every limit."""
    result, model = report.result, report.workbook.model if report.workbook else None
    display = Phrases(report).display.of(result)
    inputs = InputCells(sheet, result.plan or {}, display, bounds_by_name(model))
    shown = model is not None or len(inputs.plan) <= MOST_ROWS
    tables = [*plan_tables(report, display)] if shown else []
    sheet.across = max([len(LINE), *map(inputs.width, tables)])

    limits = limit_rows(report, display)
    groups = limit_groups(limits, max(_FEWEST_GROUPS, _IN_SIGHT - len(result.goals)))
    listed = len(groups) < len(limits)
    groups = [] if listed and not model else groups
    limits_row = top + 2 + len(result.goals)
    head = limits_row + len(groups) + bool(groups)

    row = _tables(inputs, head, tables)
    sheet.line(row, LINE, "About the recommended plan", HEADING)
    row = _topics(sheet, row + 1, topics)

    formulas = Formulas(model, inputs) if model else None
    totals, verdicts = TotalsWriter(sheet, report, formulas), None
    totals.goals(top + 1)
    if listed:
        every = model is not None or len(limits) == len(result.constraints or ())
        sheet.line(row, LINE, "Every limit" if every else "Some limits with nothing to spare", HEADING)
        verdicts = totals.limits(row + 1, limits)
        if groups:
            totals.groups(limits_row, limits, groups, row + 2)
    elif limits:
        verdicts = totals.limits(limits_row, limits)

    printed = len(limits) + 2 if listed and len(limits) <= _PAGE else 0
    sheet.worksheet.print_area(0, 0, row + printed - 1, sheet.across - 1)
    if printed and row + printed > _PAGE:
        sheet.worksheet.set_h_pagebreaks([row])
    elif len(tables) == 1 and len(tables[0]) > _PAGE:
        sheet.worksheet.repeat_rows(head + 1)
    if formulas is None:
        sheet.line(top, LINE, _why_fixed(report), NOTE)
        return set() if shown else {"Plan"}
    totals.status(top, formulas, verdicts)
    formulas.write_sheets()
    sheet.protect()
    _freeze(sheet, [head + 2] * (len(tables) == 1) + [head, limits_row, top + 1])
    sheet.worksheet.set_selection(*(min(inputs.places.values()) * 2))
    return set()


def _tables(inputs: InputCells, row: int, tables: Sequence[PlanTable]) -> int:
    if not tables:
        inputs.sheet.line(row, LINE, "The plan is too long to show here. See the sheet Plan.", HEADING)
        return row + 1
    end = row + sum(len(table) + 2 for table in tables)
    notes = f" Notes follow from row {end + 1:,}." * (end > _PAGE)
    for k, table in enumerate(tables):
        title = table.title or words.listed([header for header, _ in table.variables] * (len(tables) > 1))
        hint = "" if k else (inputs.instruction(table) + notes).strip()
        inputs.sheet.line(row, LINE, ". ".join(filter(None, (title, hint))), HEADING)
        row = inputs.write(row + 1, table)
    return row


def _topics(sheet: SheetWriter, row: int, topics: Sequence[SheetTopic]) -> int:
    for topic in topics:
        for k, line in enumerate(topic.lines):
            style = {"valign": "top", **({} if k else OVERLINED)}
            sheet.put(row, 0, "" if k else topic.heading, {**style, "bold": True, "text_wrap": True})
            sheet.line(row, LINE[1:], line, style)
            row += 1
    return row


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
