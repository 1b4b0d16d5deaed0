"""The cells of an Excel workbook, as they were when it was saved. No formula is run."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.styles.stylesheet import apply_stylesheet

# The public readers either fill in every empty cell, or lose merged cells and formulas.
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from aspira.io.cells.grid import Cell, CellRow, Grid, Moment, Sheet, Unusable, typed
from aspira.io.text import check_size, file_error
from aspira.study import StudyError, limits

_RESAVE = "Open it in a spreadsheet program and save it as .xlsx or .csv."
_MOST_PACKED = 200
"""Real sheets shrink by a factor of 10 to 30."""
_MERGED = 100_000
_UNCALCULATED = Unusable(
    "The cell's formula has no saved value.", "Open the workbook in a spreadsheet program and save it again."
)


class _SheetParser(WorkSheetParser):
    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        formula = element.find(FORMULA_TAG)
        return {**cell, "formula": None if formula is None else formula.text or ""}


def read_workbook(data: bytes, name: str) -> Grid:
    with screened(data, name):
        return Grid(name, list(_sheets(data, name)))


@contextmanager
def screened(data: bytes, name: str) -> Iterator[None]:
    """Refuses what is too large or no workbook. Any failure inside it is reported as damage."""
    check_size(len(data), name)
    if not data.startswith(b"PK"):
        raise file_error(
            name, None, "This is an old .xls workbook, or one with a password.", _RESAVE[:-1] + ", with none."
        )
    try:
        _screen(data, name)
        with warnings.catch_warnings():
            # They concern styles and extensions, which are not read.
            warnings.simplefilter("ignore")
            yield
    except StudyError:
        raise
    except Exception as error:
        # A damaged archive fails in zlib, XML or openpyxl, with nearly every kind of exception.
        raise file_error(name, None, "The file is damaged, or is not an .xlsx workbook.", _RESAVE) from error


def _screen(data: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile never yields more of a member than its stated size.
        size, members = sum(info.file_size for info in archive.infolist()), archive.namelist()
    if size > min(limits.BYTES, max(10_000_000, _MOST_PACKED * len(data))):
        raise file_error(
            name,
            None,
            f"The workbook would unpack to {size:,} bytes, which is past the limit for its size.",
            "Copy the tables into a new workbook, or save them as .csv.",
        )
    if "content.xml" in members or "xl/workbook.bin" in members:
        raise file_error(name, None, "This is an .ods or .xlsb workbook, which is not read.", _RESAVE)


def _sheets(data: bytes, name: str) -> Iterator[Sheet]:
    reader: Any = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
    reader.read_manifest()
    reader.read_strings()
    reader.read_workbook()
    apply_stylesheet(reader.archive, reader.wb)
    # A library that writes formulas without working them out saves 0, and asks for a recalculation.
    stale, count = b'fullCalcOnLoad="1"' in reader.archive.read(reader.parser.workbook_part_name), 0
    percent = _percent_styles(reader.wb)
    for entry, link in reader.parser.find_sheets():
        if "chartsheet" in link.Type:
            continue
        rows: dict[int, CellRow] = {}
        with reader.archive.open(link.target) as source:
            parser = _SheetParser(
                source, reader.shared_strings, True, reader.wb.epoch, reader.wb._date_formats
            )
            for _, cells in parser.parse():
                for found in cells:
                    if (value := _value(found, stale)) != "":
                        i, j, count = found["row"], found["column"], count + 1
                        rows.setdefault(i, {})[j] = Cell(
                            value, entry.name, i, j, found["formula"], found["style_id"] in percent
                        )
                if count > limits.CELLS:
                    raise file_error(
                        name, None, f"The file has over {limits.CELLS:,} cells.", "Use a smaller table."
                    )
        if parser.merged_cells:
            _spread(rows, parser.merged_cells.mergeCell, name)
        yield Sheet(
            entry.name,
            [dict(sorted(row.items())) for _, row in sorted(rows.items())],
            entry.state != "visible",
        )


def _percent_styles(workbook: Any) -> set[int]:
    formats = BUILTIN_FORMATS | dict(enumerate(workbook._number_formats, BUILTIN_FORMATS_MAX_SIZE))
    # A quoted or escaped sign is only text, and does not multiply the number by 100.
    signs = {key for key, code in formats.items() if "%" in re.sub(r'"[^"]*"|\\.', "", code or "")}
    return {k for k, style in enumerate(workbook._cell_styles) if style.numFmtId in signs}


def _value(cell: dict[str, Any], stale: bool) -> str | int | float | bool | Unusable:
    value = cell["value"]
    if value is None:
        return _UNCALCULATED if cell["formula"] is not None and cell["data_type"] != "str" else ""
    if stale and value == 0 and cell["formula"] is not None:
        return _UNCALCULATED
    if isinstance(value, str):
        return typed(value.replace("_x000D_", " "))
    if isinstance(value, int | float):
        return value
    return Moment(
        f"The cell holds the date or time {str(value).removesuffix(' 00:00:00')}, "
        "which a spreadsheet may have made of what was typed.",
        "Format the cell as a number or as text, and retype it.",
        value.isoformat().removesuffix("T00:00:00") if isinstance(value, date | time) else str(value),
    )


def _spread(rows: dict[int, CellRow], merges: Any, name: str) -> None:
    """A merged cell counts in each cell that it covers, but a row's first is not repeated across."""
    room = _MERGED
    for span in merges:
        row = rows.get(span.min_row, {})
        if (cell := row.get(span.min_col)) is None:
            continue
        last = span.min_col if span.min_col == min(row) else span.max_col
        if (room := room - (span.max_row - span.min_row + 1) * (last - span.min_col + 1)) < 0:
            raise Grid(name, []).error(cell, f"Merged cells cover over {_MERGED:,} cells.", "Unmerge them.")
        for i in rows.keys() & range(span.min_row, span.max_row + 1):
            for j in range(span.min_col, last + 1):
                rows[i][j] = cell._replace(row=i, column=j)
