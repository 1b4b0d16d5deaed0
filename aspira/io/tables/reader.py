"""A CSV file, pasted text or a workbook's sheet as a table of data."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from aspira.io.cells.grid import Sheet
from aspira.io.cells.reader import workbook_in
from aspira.io.tables.area import Area, area_of_rows, area_of_text
from aspira.io.tables.body import own_columns, own_rows, refuse_stragglers, require_whole_rows, without_rules
from aspira.io.tables.header import distinct_names, find_header
from aspira.io.tables.totals import total_rows
from aspira.io.tables.values import Conventions, read_columns
from aspira.io.text import file_error
from aspira.study import TableData, show, suggest
from optimize.model import in_bulk


class TableFile:
    """A file's content, which is parsed once however many tables are read from it."""

    def __init__(self, data: bytes | str, name: str = "") -> None:
        self.data, self.name = data, name

    @cached_property
    def sheets(self) -> list[Sheet] | None:
        """Those that hold something, or `None` for text."""
        grid = workbook_in(self.data, self.name)
        return [sheet for sheet in grid.sheets if sheet.rows] if grid else None

    def table(
        self, sheet: str | None = None, decimal: str | None = None, dates: str | None = None
    ) -> TableData:
        notes: list[str] = []
        with in_bulk():
            area = without_rules(self._area(sheet, notes))
            if not len(area):
                raise file_error(self.name, None, "The table is empty.", "Give it a header and some rows.")
            area, names = find_header(area, notes)
            area = own_rows(area, notes)
            if len(area) < 2:
                problem = f"There are no rows below the header that begins {show(area.label(0))}."
                raise area.error(
                    0, None, problem, "Give each item a row, with a comma or a tab between cells."
                )
            require_whole_rows(area, names)
            kept = own_columns(area, names, notes)
            area = area.take(columns=kept)
            area = area.take(area.filled.any(axis=1) | (np.arange(len(area)) == 0))
            header = distinct_names(area, [names[j] for j in kept], dates, notes)
            return table_in(area, header, Conventions(decimal, dates, area.separator), notes)

    def _area(self, wanted: str | None, notes: list[str]) -> Area:
        if self.sheets is None:
            if wanted:
                raise file_error(self.name, None, "A text file has no sheets.", "Remove `sheet`.")
            return area_of_text(self.data, self.name)
        names = [sheet.name for sheet in self.sheets]
        if not names:
            raise file_error(self.name, None, "The workbook is empty.", "Give it a header and some rows.")
        listed = ", ".join(map(show, names[:20])) + ", …" * (len(names) > 20)
        if wanted:
            fitting = [sheet for sheet in self.sheets if _fold(sheet.name) == _fold(wanted)]
            if not fitting:
                remedy = f"{suggest(wanted, names)}The sheets with something in them are {listed}."
                raise file_error(self.name, None, f"There is no table on a sheet {show(wanted)}.", remedy)
        else:
            fitting = [sheet for sheet in self.sheets if not _is_aside(sheet)] or self.sheets
            if len(fitting) > 1:
                remedy = f"Name one as the table's `sheet`: {listed}."
                raise file_error(self.name, None, "The workbook has several sheets.", remedy)
            notes += [f"Read the sheet {show(fitting[0].name)}, of {listed}."] * (len(names) > 1)
        return area_of_rows(fitting[0].rows, self.name)


def table_in(
    area: Area,
    header: tuple[str, ...],
    stated: Conventions,
    notes: list[str],
    *,
    exported: bool = False,
) -> TableData:
    """The values below the area's first row, without totals.

    An `exported` table must read back as it was written, so less is guessed of it.
    """
    body = area.take(slice(1, None))
    columns = read_columns(header, body.cells.T.tolist(), stated, notes, exported=exported)
    if totals := total_rows(body, columns, notes, named_only=exported):
        rows = np.delete(np.arange(len(body)), totals).tolist()
        body, columns = body.take(rows), [[column[i] for i in rows] for column in columns]
    if not len(body):
        raise area.error(0, None, "The table has only totals.", "Give each item a row.")
    refuse_stragglers(body)
    letters = [area.letter(j) for j in range(len(header))]
    return TableData(header, columns, area.source, body.rows.tolist(), letters, tuple(notes))


def _fold(name: str) -> str:
    return name.strip().casefold()


def _is_aside(sheet: Sheet) -> bool:
    """Whether a sheet is plainly not the table: hidden, or a cover with a few lines of text."""
    named = _fold(sheet.name).replace(" ", "") in (
        "notes",
        "readme",
        "about",
        "help",
        "instructions",
        "cover",
    )
    return sheet.hidden or named or sum(map(len, sheet.rows)) == 1
