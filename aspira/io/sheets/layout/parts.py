"""The tables that a study is laid out in, and users' text in their cells."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from aspira.io.cells.grid import Cell, tidy
from aspira.io.cells.numbers import readings
from aspira.io.sheets import keywords
from aspira.io.sheets.blocks import header_kind, is_setting

CellValue = str | int | float | bool | None
CellRecord = dict[str, CellValue]

_ROW_WORDS = {*keywords.PROPERTIES, *keywords.CURRENT, *keywords.SECTIONS, *keywords.BELIEF_ROWS}
# A spreadsheet in another locale splits a CSV file at semicolons, and Excel decodes `_x000D_`.
_ESCAPED = re.compile(r";(?=[\s\"]*[-=+@])|_(?=x[0-9A-Fa-f]{4}_)|(?<=x005F)_|(?<= ) |(?<=\") |[^ -~]")


@dataclass
class SheetTable:
    sheet: str
    header: list[CellValue]
    rows: list[list[CellValue]]
    keys: int = 1
    """How many columns name the row."""
    span: range = range(0)
    """The columns of variables, factors or goals, from 0."""
    holds: str | None = None
    """The name of the study's table, if these are its rows of data."""


class UserText(str):
    """A user's words, as against a keyword."""


def quoted(text: str) -> str:
    def escape(match: re.Match[str]) -> str:
        if match[0].isascii():
            return f"\\u{ord(match[0]):04x}"
        return match[0] if match[0].isprintable() else json.dumps(match[0])[1:-1]

    readable = _ESCAPED.sub(escape, json.dumps(text, ensure_ascii=False))
    # Reading joins a letter and its accent, so any that stand apart are spelt out.
    return readable if tidy(readable) == readable else _ESCAPED.sub(escape, json.dumps(text))


def literal(text: str | None, *, reserved: bool = False) -> str | None:
    """The text as it is if it would stay so, in a spreadsheet and when read back; otherwise in quotes."""
    if text is None:
        return None
    plain = (
        text[:1].isalnum()
        and any(map(str.isalpha, text))
        and not re.match(r"Err:|(true|false)$|\d+[- ]\w{3}$|\w{3}[- ]\d+$", text, re.IGNORECASE)
        and not readings(text)
        and keywords.fold(text) not in keywords.RELATIONS
        and text == tidy(text)
        and (quoted(text)[1:-1] == text)
    )
    return UserText(text) if plain and not reserved else quoted(text)


def formula(text: str | None) -> str | None:
    """As `literal`, but an expression needs no quotes for its own quotes or opening brackets."""
    if text is None or re.search(r'" +[,;]|;[\s"]*[-=+@]', text):
        return literal(text)
    return (
        UserText(text) if isinstance(literal(text.replace('"', "'").lstrip("(")), UserText) else quoted(text)
    )


def row_name(text: str) -> str | None:
    return literal(text, reserved=keywords.fold(text) in _ROW_WORDS)


def column_name(text: str, *, reserved: bool = False) -> str | None:
    said = keywords.fold(text)
    others = (keywords.VARIABLES, keywords.BELIEFS, keywords.COEFFICIENTS)
    keyword = bool(keywords.model_role(said)) or any(said in vocabulary for vocabulary in others)
    return literal(text, reserved=reserved or keyword)


def table_of(
    sheet: str, columns: Mapping[str, CellValue], records: list[CellRecord], keep: set[str], **rest: Any
) -> SheetTable:
    """The columns in `keep`, and any other that a record fills."""
    used = keep | {key for record in records for key, entry in record.items() if entry is not None}
    keys = [key for key in columns if key in used]
    rows = [[record.get(key) for key in keys] for record in records]
    for row in rows:
        cells = {j: Cell(entry, "", 0, j) for j, entry in enumerate(row) if entry is not None}
        # A CSV file has TRUE as text, where a workbook's counts as a number.
        worded = {
            j: c._replace(value=str(c.value)) if isinstance(c.value, bool) else c for j, c in cells.items()
        }
        if header_kind(cells) or header_kind(worded) or (sheet != "Settings" and is_setting(cells)):
            row[:] = [quoted(entry) if isinstance(entry, UserText) else entry for entry in row]
    across = [j for j, key in enumerate(keys) if key.startswith("=")]
    span = range(across[0], across[-1] + 1) if across else range(0)
    return SheetTable(sheet, [columns[key] for key in keys], rows, span=span, **rest)


def titled(titles: str) -> dict[str, CellValue]:
    return {title: title for title in titles.split(", ")}
