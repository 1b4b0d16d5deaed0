"""A CSV file or a workbook's sheet as a table of data."""

from __future__ import annotations

from aspira.io.cells.grid import Cell, Unusable, letters
from aspira.io.cells.reader import read_grid
from aspira.io.text import file_error
from aspira.study import BadCell, StudyError, TableData, TableValue


def read_table(
    data: bytes | str,
    name: str = "",
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
) -> TableData:
    """The table in a file's content, or in pasted text. Raises `StudyError`."""
    grid = read_grid(data, name)
    sheets = [one for one in grid.sheets if one.rows and sheet in (None, one.name)]
    if len(sheets) != 1:
        raise file_error(name, None, "The file has no single table.", "Name its sheet.")
    head, *rows = sheets[0].rows

    def value(cell: Cell | None) -> TableValue:
        if cell is None:
            return None
        if isinstance(cell.value, Unusable):
            return BadCell(cell.shown, cell.value.problem, cell.value.remedy)
        try:
            return float(grid.number(cell))
        except StudyError:
            return cell.value

    return TableData(
        tuple(cell.shown for cell in head.values()),
        [[value(row.get(j)) for row in rows] for j in head],
        f"{name}, ",
        [next(iter(row.values())).row for row in rows],
        [letters(j) for j in head],
    )


def sheet_names(data: bytes | str, name: str = "") -> list[str]:
    """The sheets of a workbook that hold something. Text has none."""
    return [sheet.name for sheet in read_grid(data, name).sheets if sheet.name and sheet.rows]
