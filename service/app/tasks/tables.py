"""A table on its way in, and the tables of a stored version."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from aspira import Study, StudyError
from aspira.io import csv_style, read_table, sheet_names, spelt, spelt_for_csv
from aspira.study import BadCell, TableData, TableSpec, TableValue, inline_data, key_text, show, with_table
from service.app.tasks.versions import StoredVersion
from service.errors import NotFoundError

FIRST_ROWS = 5
FIRST_COLUMNS = 200
_FORMULA = re.compile(r"\s*[-+=@＝＋－＠]|[\t\r]")
_NUMBER = re.compile(r"[-+][0-9.,]+%?")


@dataclass(frozen=True)
class SentTable:
    """An upload, or pasted text, whose name is empty, and what its sender said of how to read it."""

    name: str
    data: bytes
    sheet: str | None = None
    decimal: str | None = None
    dates: str | None = None

    def read(self) -> TableData:
        return read_table(self.data, self.name, sheet=self.sheet, decimal=self.decimal, dates=self.dates)

    def sheets(self) -> list[str]:
        with suppress(StudyError):
            return sheet_names(self.data, self.name)
        return []


@dataclass(frozen=True)
class TablePreview:
    header: list[str]
    rows: list[list[object]]
    """The first few."""
    size: int
    """How many rows there are."""

    @classmethod
    def of(cls, data: TableData) -> TablePreview:
        columns = [map(_understood, column[:FIRST_ROWS]) for column in data.columns[:FIRST_COLUMNS]]
        return cls(list(data.header[:FIRST_COLUMNS]), list(map(list, zip(*columns, strict=True))), len(data))


def previews(stored: StoredVersion) -> dict[str, TablePreview]:
    return {name: TablePreview.of(inline_data(name, table)) for name, table in _tables(stored).items()}


def as_csv(stored: StoredVersion, name: str, locale: str | None = None) -> bytes:
    if (table := _tables(stored).get(name)) is None:
        raise _missing(name)
    data = inline_data(name, table)
    return csv_file([data.header, *zip(*data.columns, strict=True)], locale)


def csv_file(rows: Iterable[Iterable[object]], locale: str | None = None) -> bytes:
    style = csv_style(locale)
    return style.file(
        [_field(cell, style.decimal, is_key=not j) for j, cell in enumerate(row)] for row in rows
    )


def replaced(stored: StoredVersion, name: str, sent: SentTable) -> Study:
    study, _ = stored.load()
    if name not in study.tables:
        raise _missing(name)
    data = sent.read()
    header = tuple(str(_unguarded(one)) for one in data.header)
    columns = [list(map(_unguarded, column)) for column in data.columns]
    return with_table(study, name, replace(data, header=header, columns=columns))


def _tables(stored: StoredVersion) -> Mapping[str, TableSpec]:
    """Without compiling the study, which would take far longer."""
    return Study.model_validate(json.loads(stored.document)).tables


def _understood(cell: TableValue) -> object:
    """A number loses its spelling, since that would hide how it was read."""
    return cell.text if isinstance(cell, BadCell) else float(cell) if isinstance(cell, float) else cell


def _missing(name: str) -> NotFoundError:
    return NotFoundError(f"The study has no table {show(name)}.")


def _unguarded(cell: TableValue) -> TableValue:
    """Without the apostrophe that a download puts before a formula."""
    return cell[1:] if isinstance(cell, str) and cell.startswith("'") and _FORMULA.match(cell, 1) else cell


def _field(cell: object, mark: str, *, is_key: bool) -> str:
    if isinstance(cell, str):
        # A spreadsheet would run such text as a formula.
        return f"'{cell}" if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell
    if not isinstance(cell, float):
        return key_text(cell)
    # Padding would make the key 0.018 another.
    return spelt(cell).replace(".", mark) if is_key else spelt_for_csv(cell, mark)
