"""What a table's columns hold, and which of them tell its rows apart."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from aspira.study import BadCell, StudyError, TableData, TableValue, cell_text, dotted, show

_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}(?:T.*)?")
_CODE = re.compile(r"(?=.*[0-9])[^\sa-z]+|[a-z]{0,3}[-_]?[0-9]+")
_CODE_WORDS = {"id", "code", "key", "no", "nr", "number", "ref", "sku"}
_NAME_WORDS = {"name", "title", "label"}
_LONGEST_KEY = 4
"""In columns. Past this, rows that differ at all would pass for different things."""


@dataclass(frozen=True)
class ColumnSummary:
    """A column as someone sees it before saying what it is for."""

    name: str
    kind: Literal["number", "text", "date", "yes/no", "empty"]
    """Of most of its cells."""
    range: tuple[float, float] | None
    """The least and the greatest, in a column of numbers."""
    blanks: int
    distinct: int
    """How many different values it has, other than blanks."""
    examples: tuple[str, ...]
    """The first few of those."""
    can_be_key: bool
    problem: str | None
    """Why it cannot be a goal or a limit, with the cell at fault."""


def describe(table: TableData) -> list[ColumnSummary]:
    return [_summary(table, j) for j in range(len(table.header))]


def _summary(table: TableData, j: int) -> ColumnSummary:
    cells, kind = table.columns[j], _kind(table.columns[j])
    found = [float(cell) for cell in cells if isinstance(cell, int | float)]
    values = list(dict.fromkeys(filter(None, map(cell_text, cells))))
    fault = _number_fault(table, j)
    return ColumnSummary(
        name=table.header[j],
        kind=kind,
        range=(min(found), max(found)) if kind == "number" and found else None,
        blanks=sum(cell is None for cell in cells),
        distinct=len(values),
        examples=tuple(values[:3]),
        can_be_key=_key_fault(table, [j]) is None,
        problem=str(fault) if fault else None,
    )


def _kind(cells: Sequence[TableValue]) -> Literal["number", "text", "date", "yes/no", "empty"]:
    filled = [cell for cell in cells if cell is not None]
    if not filled:
        return "empty"
    if all(isinstance(cell, bool) for cell in filled):
        return "yes/no"
    texts = [cell for cell in filled if isinstance(cell, str)]
    if 2 * len(texts) <= len(filled):
        return "number"
    return "date" if all(map(_DATE.fullmatch, texts)) else "text"


def find_column(table: TableData, name: str, *, partly: bool = False) -> str:
    """The header that `name` stands for, whatever its case and punctuation.

    With `partly`, some of its words will do, if no other header has them.
    """
    if name in table.header or table.fitting(name):
        if name not in table.header and len(fitting := table.fitting(name)) > 1:
            first, second = (show(table.header[j]) for j in fitting[:2])
            raise StudyError.at(
                "", f"{show(name)} fits the columns {first} and {second}.", "Name one exactly."
            )
        return table.header[table.column(name)]
    fault = table.no_single_column(name).faults[0]
    # `Cost` is too unlike `Cost (EUR per year)` for the usual suggestion.
    longer = [one for one in table.header if dotted(name) and f"_{dotted(name)}_" in f"_{dotted(one)}_"]
    if partly and len(longer) == 1:
        return longer[0]
    near = f"Did you mean {show(longer[0])}? " if longer and not fault.remedy.startswith("Did") else ""
    raise StudyError.at("", fault.problem, near + fault.remedy)


def numbers(table: TableData, header: str) -> list[float]:
    """A column that must have a number in every row."""
    j = table.column(header)
    if fault := _number_fault(table, j):
        raise fault
    return [float(cell) for cell in table.columns[j] if isinstance(cell, int | float)]


def _number_fault(table: TableData, j: int) -> StudyError | None:
    cells = table.columns[j]
    rows = [i for i, cell in enumerate(cells) if not isinstance(cell, int | float)]
    if not rows:
        return None
    cell, header = cells[rows[0]], show(table.header[j])
    others = f" {len(rows):,} of its {len(cells):,} cells are not numbers." if len(rows) > 1 else ""
    if isinstance(cell, BadCell):
        problem, remedy = f"In the column {header}: {cell.problem}", cell.remedy
    elif cell is None:
        problem, remedy = (
            f"The column {header} is blank here.",
            "Fill in a number, such as 0, or remove the row.",
        )
    else:
        problem = f"The column {header} has {show(cell)}, which is not a number."
        remedy = "Write a number in each row, or choose another column."
    return StudyError.at(table.place(rows[0], j), problem + others, remedy)


def groups(table: TableData, header: str) -> dict[str, list[int]]:
    """The rows that have each value of a column. A blank is in no group."""
    j = table.column(header)
    found: dict[str, list[int]] = {}
    spellings: dict[str, str] = {}
    for i, cell in enumerate(table.columns[j]):
        if isinstance(cell, BadCell) and not cell.is_text:
            raise StudyError.at(table.place(i, j), cell.problem, cell.remedy)
        if text := cell_text(cell):
            found.setdefault(text, []).append(i)
            if (first := spellings.setdefault(" ".join(text.casefold().split()), text)) != text:
                problem = f"{show(text)} would be counted apart from {show(first)}."
                remedy = "Spell them alike, or make them differ in more than case and spaces."
                raise StudyError.at(table.place(i, j), problem, remedy)
    if not found:
        raise StudyError.at("", f"The column {show(header)} is empty.", "Choose another.")
    return found


def row_name(table: TableData, key: Sequence[str], row: int) -> str:
    return show(", ".join(cell_text(table.columns[table.column(one)][row]) for one in key))


def key_of(table: TableData, names: Sequence[str]) -> tuple[str, ...]:
    """The headers of these columns, once they are found to tell the rows apart, or else the default key."""
    key = tuple(dict.fromkeys(find_column(table, one) for one in names)) or default_key(table)
    if fault := _key_fault(table, [table.column(one) for one in key]):
        raise fault
    return key


def _key_fault(table: TableData, key: Sequence[int]) -> StudyError | None:
    named = " and ".join(show(table.header[j]) for j in key)
    seen: dict[tuple[str, ...], int] = {}
    for i, cells in enumerate(zip(*(table.columns[j] for j in key), strict=True)):
        for j, cell in zip(key, cells, strict=True):
            if isinstance(cell, BadCell) and not cell.is_text:
                return StudyError.at(table.place(i, j), cell.problem, cell.remedy)
            if not cell_text(cell):
                problem = f"The key {show(table.header[j])} is blank here."
                return StudyError.at(table.place(i, j), problem, "Fill it in, or choose another key.")
        texts = tuple(map(cell_text, cells))
        if (first := seen.setdefault(texts, i)) != i:
            return StudyError.at(
                table.place(i, key[0]),
                f"The rows cannot be told apart by {named}: "
                f"{show(', '.join(texts))} is also at {table.place(first, key[0])}.",
                "Remove or rename one, or choose as the key the columns that differ.",
            )
    return None


def default_key(table: TableData) -> tuple[str, ...]:
    """The first column, or else the first column or leading columns that tell the rows apart.

    A price that happens to differ in each row names nothing, so names are tried before numbers.
    """
    naming = [
        j
        for j, cells in enumerate(table.columns)
        if _kind(cells) in ("text", "date") or _CODE_WORDS & set(dotted(table.header[j]).split("_"))
    ]
    leading = [list(range(n)) for n in range(2, min(len(table.header), _LONGEST_KEY) + 1)]
    named = [key for key in leading if set(key[1:]) <= set(naming)]
    tried = [[0], *(one for key in named for one in (key[-1:], key)), *([j] for j in naming), *leading]
    for key in tried:
        if _key_fault(table, key) is None:
            return tuple(table.header[j] for j in key)
    raise _key_fault(table, [0]) or AssertionError


def default_label(table: TableData, key: Sequence[str]) -> str | None:
    """The column that names the rows, if their key is only a number or a code."""

    def is_code(j: int) -> bool:
        return all(not isinstance(cell, str) or _CODE.fullmatch(cell) for cell in table.columns[j])

    own = table.column(key[0])
    headed_so = dotted(key[0]).rpartition("_")[2] in _CODE_WORDS
    if len(key) > 1 or _kind(table.columns[own]) == "date" or not (headed_so or is_code(own)):
        return None
    texts = [
        j
        for j, cells in enumerate(table.columns)
        if j != own and all(isinstance(cell, str) for cell in cells) and not is_code(j)
    ]
    distinct = {j: len(set(table.columns[j])) / len(table) for j in texts}
    # Of many names a few may be the same, but another column must differ throughout to pass for names.
    names = [j for j in texts if _NAME_WORDS & set(dotted(table.header[j]).split("_")) and distinct[j] > 0.9]
    return next((table.header[j] for j in names or texts if names or distinct[j] == 1), None)
