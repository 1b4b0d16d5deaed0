"""A study as a workbook that is ready to be edited."""

from __future__ import annotations

import io
from itertools import groupby
from typing import Any, get_args

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.datavalidation import DataValidation

from aspira.io.cells.grid import letters
from aspira.io.sheets.keywords import LATER_SETTINGS
from aspira.io.sheets.layout.parts import CellValue, SheetTable
from aspira.io.sheets.layout.study import tables
from aspira.study import MethodName, Study, StudyError

_ROWS, _COLUMNS, CELL_CHARACTERS = 1_048_576, 16_384, 32_767
"""What Excel can hold."""
_SPARE = 30
"""Rows below a sheet's last table that get its drop-downs too."""
_STYLED = 2_000
_FORMULAS = ("Expression", "For")

_CHOICES = {
    "Relation": "<=,>=,=,between,max,min,exact",
    "Type": "continuous,integer,binary",
    "Wish": "around,around but rather greater,around but rather less,at most,at least",
    "Importance": "low,medium,high",
    "Sense": "max,min",
    "Scale": "utility,range,percent",
    "Choice": "single,multi,interval,expected",
    "Dependence": "independent,dependent",
    "Pooling": "joint,linear,log,hierarchical",
    "Chosen": "yes,equal",
    "observed": "TRUE,FALSE",
    "method": ",".join(get_args(MethodName)),
    "normalize": "none,target,range",
    "efficient": "TRUE,FALSE",
    **{key: ",".join(values) for key, values in LATER_SETTINGS.items()},
}
_ACROSS_ROWS = ("Min", "Max", "Type", "Label", "Unit", "observed", "wording")
_HELP = (
    ("Topic", "How this workbook works"),
    ("Solve", "Change any cell, save, and run: aspira solve FILE.xlsx. An error names its cell."),
    ("Variables", "Each is a column of Model, left of Relation. The shaded rows give its bounds and type."),
    ("Bounds", "An empty Min is 0 and an empty Max is no limit. Write none for a variable with no minimum."),
    ("Constraints", "A row of coefficients, the relation <=, >= or =, and a Target. An empty cell is 0."),
    ("Goals", "A row whose relation is max, min or exact. With no Target or beliefs, it aims at its best."),
    ("More columns", "Add Tolerance, Weight under, Weight over, Levels (40; 60) or Interval (5 to 10)."),
    (
        "Beliefs",
        "A table headed Goal, Utility, Level, Prior and the factors. Each utility is a stance on the goal: "
        "the level it asks for, the chance that it is right, and the chance of each factor if it is.",
    ),
    ("Evidence", "In the row 'observed', mark factors TRUE or FALSE. Leave unknown ones empty."),
    ("Panels", "Add a column Person, and repeat the utilities for each person."),
    (
        "Shared stances",
        "For stances that serve several goals, leave out Goal and Level, and give each goal a column "
        "such as Level of sales.",
    ),
    (
        "Quantiles",
        "A table headed Goal, 5%, 50%, 95%. The level that would be enough is at most the first number with "
        "a chance of 5%, and so on. Add a column Person for people's own. "
        "Write ask for a goal that has only people's own.",
    ),
    (
        "People",
        "On a sheet People, a table headed Person and the goals holds each person's importances: 100 for the "
        "goal whose swing from worst to best matters most, and less for the others.",
    ),
    (
        "Choices",
        "A table headed Comparison, Plan, the goals and Chosen, with a row for each of two to four plans. "
        "Write yes beside the plan that was preferred, or equal.",
    ),
    ("Notes", "Begin a row or a header with //, or a sheet's name with #, and it is not read."),
    ("Quotes", 'Text in double quotes is taken literally, such as a variable named "weight".'),
)
_INDEXED_HELP = {
    "Variables": "Each is a row of Variables. With a For, such as p in products, it is one for each row.",
    "Constraints": "A row of Model with an Expression that compares. With a For, it holds for each row.",
    "Tables": "The sheet Tables lists them. Each has a sheet, header on top. Add, change or delete rows.",
}

_BOLD, _WHITE = Font(name="Calibri", bold=True), Font(name="Calibri", bold=True, color="FFFFFF")
_DARK, _MID, _PALE = (PatternFill("solid", fgColor=colour) for colour in ("1F3A5F", "2F6690", "EEF2F7"))
_RULE = Border(bottom=Side(style="thin", color="D0D7E2"))
_CENTRED = Alignment(horizontal="center", vertical="center", wrap_text=True)
_WRAPPED = Alignment(horizontal="left", vertical="center", wrap_text=True)


def write_workbook(study: Study) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "Aspira"
    topics = dict(_HELP[1:]) | (_INDEXED_HELP if study.tables else {})
    guide = SheetTable("Help", list(_HELP[0]), [list(row) for row in topics.items()])
    for name, group in groupby([*tables(study), guide], key=lambda table: table.sheet):
        _fill(book.create_sheet(name), list(group))
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _fill(sheet: Any, stack: list[SheetTable]) -> None:
    if sum(len(t.rows) + 2 for t in stack) > _ROWS or max(len(t.header) for t in stack) > _COLUMNS:
        raise StudyError.at("", f"The sheet {sheet.title} would be too large for Excel.", "Export to csv.")
    widths: dict[int, int] = {}
    top = 1
    for table in stack:
        prose = table.sheet in ("Settings", "Help")
        for i, row in enumerate((table.header, *table.rows)):
            for j, entry in enumerate(row):
                if i < _STYLED:
                    cell = put_cell(sheet, top + i, j + 1, entry)
                    _style(cell, table, i, j, left=prose or table.header[j] in ("Label", *_FORMULAS))
                    size = len(entry) if isinstance(entry, str) else min(len(str(entry)), 12)
                    widths[j] = max(
                        widths.get(j, 7),
                        min(
                            size,
                            90
                            if prose
                            else 16
                            if j in table.span
                            else 70
                            if table.header[j] in _FORMULAS
                            else 36,
                        ),
                    )
                elif entry is not None:
                    put_cell(sheet, top + i, j + 1, entry)
        if not table.holds:
            _drop_downs(sheet, table, top, _SPARE if table is stack[-1] else 0)
        top += len(table.rows) + 2
    for j, width in widths.items():
        sheet.column_dimensions[letters(j + 1)].width = width + 3
    for cells in sheet.iter_rows(max_row=min(top, _STYLED)):
        # Not every program fits a row to its wrapped text.
        lines = max(
            -(-len(c.value) // (widths[j] + 1)) if c.data_type == "s" else 1 for j, c in enumerate(cells)
        )
        sheet.row_dimensions[cells[0].row].height = 4 + 15 * min(lines, 12)
    # A frozen header would mislabel the tables below the first.
    sheet.freeze_panes = f"{letters(stack[0].keys + 1)}{2 if len(stack) == 1 else 1}"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True


def put_cell(sheet: Any, row: int, column: int, entry: CellValue) -> Any:
    if isinstance(entry, str) and len(entry) > CELL_CHARACTERS:
        raise StudyError.at("", f"{entry[:40]!r}… is too long for a cell of Excel.", "Export to yaml.")
    cell = sheet.cell(row, column, entry)
    if isinstance(entry, str):
        cell.data_type = "s"
    elif isinstance(entry, bool):
        # LibreOffice may otherwise show 1 and 0.
        cell.number_format = '"TRUE";"TRUE";"FALSE"'
    elif isinstance(entry, float) and float(f"{entry:.16g}") != entry:
        # openpyxl writes 16 digits, and this number needs 17.
        cell.value, cell.data_type = repr(entry), "n"
    return cell


def _style(cell: Any, table: SheetTable, i: int, j: int, *, left: bool) -> None:
    cell.alignment, cell.border = _WRAPPED if left or j < table.keys else _CENTRED, _RULE
    if i == 0:
        cell.font, cell.fill = _WHITE, _MID if j in table.span else _DARK
        return
    if j < table.keys:
        cell.font = _BOLD
    if table.span and table.rows[i - 1][table.keys - 1] in _ACROSS_ROWS:
        cell.fill = _PALE
    if table.header[j] in ("Relation", "Levels", "Interval", "Preference") and not table.holds:
        # As text, `=` begins no formula and `5-10` becomes no date.
        cell.number_format = "@"


def _drop_downs(sheet: Any, table: SheetTable, top: int, spare: int) -> None:
    def offer(key: CellValue, area: str) -> None:
        if isinstance(key, str) and key in _CHOICES:
            choices = DataValidation(type="list", formula1=f'"{_CHOICES[key]}"', allow_blank=True)
            choices.add(area)
            sheet.add_data_validation(choices)

    for j, title in enumerate(table.header):
        if j not in table.span and table.rows:
            offer(title, f"{letters(j + 1)}{top + 1}:{letters(j + 1)}{top + len(table.rows) + spare}")
    span = range(1, 2) if table.sheet == "Settings" else table.span
    for i, row in enumerate(table.rows, top + 1) if span else ():
        if table.sheet == "Settings" or row[table.keys - 1] in _ACROSS_ROWS:
            offer(row[table.keys - 1], f"{letters(span.start + 1)}{i}:{letters(span.stop)}{i}")
