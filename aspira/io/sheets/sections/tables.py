"""An indexed study's parameters, its list of tables, and the rows of those that it holds."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence

from aspira.io.cells.grid import Cell, CellRow, Grid, Sheet, unquoted
from aspira.io.cells.numbers import readings
from aspira.io.sheets import keywords
from aspira.io.sheets.blocks import ASIDE, Block, first, header_kind, is_aside, records, twice
from aspira.io.sheets.draft import Draft
from aspira.io.tables.area import area_of_rows
from aspira.io.tables.body import own_rows
from aspira.io.tables.reader import table_in
from aspira.io.tables.values import Conventions, shown
from aspira.study import BadCell, Fault, StudyError, TableValue, show, suggest

ROWS_OF = "Rows of"
"""With a table's name beside it, this begins that table's rows where there are no sheets."""
_WRITTEN_FLAGS = {"TRUE": True, "FALSE": False}


def read_parameters(draft: Draft, block: Block) -> None:
    grid = draft.grid
    for cells, _ in records(grid, block, keywords.PARAMETERS):
        if len(cells) < 2:
            raise grid.error(
                next(iter(cells.values())), "A parameter needs a name and a value.", f"Give both. {ASIDE}"
            )
        cell = cells["value"]
        worded = isinstance(cell.value, str) and not readings(cell.value)
        value = grid.text(cell) if worded else grid.number(cell)
        draft.put(("parameters", grid.text(cells["name"])), value, cell)


def take_tables(draft: Draft) -> list[Sheet]:
    """Read the tables, and return the sheets without them: a table's rows may look like anything."""
    grid = draft.grid
    rest = {sheet.name: sheet.rows for sheet in grid.sheets}
    sheet, top = _find_list(grid)
    if sheet is None:
        return grid.sheets
    rows = sheet.rows
    marks = [i for i in range(top, len(rows)) if _is_mark(rows[i])]
    below: dict[str, tuple[Cell, list[CellRow]]] = {}
    for start, end in zip(marks, [*marks[1:], len(rows)], strict=False):
        _, cell = rows[start].values()
        if below.setdefault(grid.text(cell), (cell, rows[start + 1 : end]))[0] is not cell:
            raise twice(grid, cell, below[grid.text(cell)][0])
    stop = marks[0] if marks else len(rows)
    end = next((i for i in range(top + 1, stop) if _ends_list(rows, i)), stop)
    rest[sheet.name] = rows[:top] + rows[end:stop]
    listed = Block("tables", rows[top], rows=[row for row in rows[top + 1 : end] if not is_aside(first(row))])
    for cells, _ in records(grid, listed, keywords.TABLES):
        if "table" not in cells:
            raise grid.error(next(iter(cells.values())), "This row has no table.", f"Give it one. {ASIDE}")
        cell = cells.pop("table")
        path = ("tables", grid.text(cell))
        if path[1] in draft.document.get("tables", ()):
            raise twice(grid, cell, draft.places.cells[".".join(path)])
        draft.open(path, cell)
        if "file" not in cells:
            if "sheet" in cells or path[1] not in below:
                held = _sheet(grid, cells.pop("sheet", cell))
                rest.pop(held.name, None)
            else:
                held = Sheet("", below.pop(path[1])[1])
            decimal, dates = (
                (key in cells and grid.text(cells.pop(key))) or None for key in ("decimal", "dates")
            )
            localised = decimal is None and draft.decimal == ","
            stated = Conventions("," if localised else decimal, dates, grid.separator)
            draft.open(path, cell).update(_rows(grid, cell, held.rows, stated, localised=localised))
        for key, one in cells.items():
            read = (
                grid.number(one) if key == "default" else _keys(grid, one) if key == "key" else grid.text(one)
            )
            draft.put((*path, key), read, one)
    for cell, _ in below.values():
        raise grid.error(
            cell, f"These rows of {show(cell.value)} are not used.", "List that table, with no file."
        )
    return [Sheet(name, rows) for name, rows in rest.items()]


def _find_list(grid: Grid) -> tuple[Sheet | None, int]:
    # The usual name comes first, which spares a search through every row of data.
    for sheet in sorted(grid.sheets, key=lambda sheet: sheet.name != "Tables"):
        for i, row in enumerate(() if keywords.UNREAD_SHEET.fullmatch(sheet.name.lower()) else sheet.rows):
            if keywords.word(first(row)) == "table" and header_kind(row) == "tables":
                return sheet, i
    return None, 0


def _ends_list(rows: Sequence[CellRow], i: int) -> bool:
    return first(rows[i]).row > first(rows[i - 1]).row + 1 or bool(header_kind(rows[i]))


def _is_mark(row: CellRow) -> bool:
    return len(row) == 2 and keywords.word(first(row)) == keywords.fold(ROWS_OF)


def _sheet(grid: Grid, cell: Cell) -> Sheet:
    name = grid.text(cell)
    for sheet in grid.sheets:
        if sheet.name.casefold() == name.casefold():
            return sheet
    if grid.separator:
        remedy = (
            f"Give it a File, or end this file with the two cells {ROWS_OF} and {name}, and then its rows."
        )
        raise grid.error(cell, f"The table {show(name)} has no rows.", remedy)
    hint = suggest(name, [sheet.name for sheet in grid.sheets])
    raise grid.error(cell, f"There is no sheet {show(name)}.", f"{hint}Give the table's Sheet or File.")


def _keys(grid: Grid, cell: Cell) -> object:
    """`product; month`, or a JSON list for headers that would not survive that."""
    text = grid.text(cell)
    if text != cell.value:
        return text
    try:
        return json.loads(text) if text.startswith('["') else re.split(" *; *", text)
    except (ValueError, RecursionError):
        raise grid.error(cell, f"{show(text)} is not a list of headers.", "Write product; month.") from None


def _rows(
    grid: Grid, named: Cell, rows: list[CellRow], stated: Conventions, *, localised: bool
) -> dict[str, object]:
    """The first row is the header, whatever it holds, so that every table reads back as it was written."""
    rows = [row for row in rows if not is_aside(first(row))]
    if not rows:
        raise grid.error(named, f"The table {show(named.value)} is empty.", "Give it a header and rows.")
    area = area_of_rows(rows, grid.name, grid.separator)
    for j in (~area.filled[0]).nonzero()[0]:
        remedy = f"Head each column, in the table's first row. {ASIDE}"
        raise area.error(
            int(area.filled[:, j].argmax()), j, "This cell is in a column with no header.", remedy
        )
    area = area.take(columns=[not shown(cell).startswith("//") for cell in area.cells[0]])
    header = tuple(map(shown, area.cells[0]))
    if len(area) == 1:
        return {"columns": list(map(unquoted, header)), "rows": []}
    # Export leaves no blank row, so what follows one was added, and may be a footnote.
    area = own_rows(area, []) if area.apart.any() else area
    table = table_in(area, header, stated, [], exported=True)

    def plain(cell: TableValue, i: int, j: int) -> object:
        if isinstance(cell, BadCell):
            raise StudyError(Fault("", cell.problem, cell.remedy, table.place(i, j)))
        if localised and isinstance(cell, float) and "," in shown(cell):
            # As a key, 1,5 is the 1.5 that was exported.
            return float(cell)
        return _WRITTEN_FLAGS.get(cell, unquoted(cell)) if isinstance(cell, str) else cell

    cells = enumerate(zip(*table.columns, strict=True))
    return {
        "columns": list(map(unquoted, table.header)),
        "rows": [[plain(cell, i, j) for j, cell in enumerate(row)] for i, row in cells],
    }
