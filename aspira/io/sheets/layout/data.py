"""An indexed study's parameters and tables, each table as plain rows under a header."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import count

from aspira.io.sheets import keywords
from aspira.io.sheets.layout.parts import CellRecord, CellValue, SheetTable, literal, quoted, table_of, titled
from aspira.io.sheets.sections.tables import ROWS_OF
from aspira.io.tables.dates import date_readings
from aspira.io.tables.totals import speaks_of_total
from aspira.io.tables.values import stays_text
from aspira.study import Study, compile_study, limits
from aspira.study.compile.standalone import written_tables

_TAKEN = "model variables parameters beliefs choices settings tables help history"
"""The workbook's own sheets, and one that Excel reserves."""
_SHEET_NAME = 27
"""Excel allows 31 characters, and a number may follow."""


def parameters(study: Study) -> SheetTable:
    records: list[CellRecord] = [
        {"Parameter name": literal(name), "Value": _text(value) if isinstance(value, str) else value}
        for name, value in study.parameters.items()
    ]
    return table_of("Parameters", titled("Parameter name, Value"), records, set())


def data_tables(study: Study, beside: Iterable[str]) -> Iterator[SheetTable]:
    """The list of tables, and then each one. No sheet takes a name that is `beside` them."""
    written = written_tables(study, compile_study(study).tables)
    taken, sheets = set(_TAKEN.split()), {}
    taken |= {sheet.casefold() for sheet in beside}
    for name in written:
        stem = " ".join(re.findall(r"\w+", name))[:_SHEET_NAME].strip() or "Table"
        stem = stem if literal(stem) == stem else "Table"
        numbered = (f"{stem} {number}" if number > 1 else stem for number in count(1))
        sheets[name] = next(each for each in numbered if each.casefold() not in taken)
        taken.add(sheets[name].casefold())
    records: list[CellRecord] = [
        {
            "Table": _text(name),
            "Sheet": literal(sheets[name]),
            "Key": _keys(table.get("key") or ()),
            "Label": literal(table.get("label")),
            "Default": table.get("default"),
        }
        for name, table in written.items()
    ]
    yield table_of("Tables", titled("Table, Sheet, Key, Label, Default"), records, {"Key", "Default"})
    for name, table in written.items():
        header: list[CellValue] = [
            text if re.fullmatch("0|[1-9][0-9]{0,9}", text) else _text(text) for text in table["columns"]
        ]
        rows = [list(map(_cell, row)) for row in table["rows"]]
        yield SheetTable(sheets[name], header, rows, holds=_text(name))


def _keys(headers: Sequence[str]) -> str | None:
    if all(literal(header) == header and ";" not in header for header in headers):
        return "; ".join(headers) or None
    return f"[{','.join(map(quoted, headers))}]"


def _cell(cell: CellValue) -> CellValue:
    # A spreadsheet keeps 15 digits of a number.
    if isinstance(cell, int) and abs(cell) >= limits.MAGNITUDE:
        return quoted(str(cell))
    return _text(cell) if isinstance(cell, str) else cell


@lru_cache(maxsize=4096)
def _text(text: str) -> str | None:
    if set(date_readings(text).values()) == {text}:
        return text
    special = speaks_of_total(text) or keywords.fold(text) == keywords.fold(ROWS_OF)
    return literal(text, reserved=special or not stays_text(text))
