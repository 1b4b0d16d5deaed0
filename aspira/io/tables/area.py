"""The used part of a sheet or a text file, as an array of cells that knows their addresses."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aspira.io.cells.delimited import split_rows
from aspira.io.cells.grid import Cell, CellRow, Moment, Unusable, letters, typed
from aspira.io.tables.separators import separator_of
from aspira.io.tables.values import Raw, is_figure, is_word, numeral, shown
from aspira.io.text import decode, file_error
from aspira.study import BadCell, Fault, StudyError, limits, show

_UNTIDY = ("  ", " \0", "\0 ", "\0#", "\0Err:", "\0'", '\0="')
_KEPT_AS_TEXT = re.compile(r"""="([^"]*)"|'([-+\d][\d.,]*)""")
_PADDING = 0.2
"""Fewer NUL bytes than this share are a database's padding, and not UTF-16."""
_SAMPLE = 30
"""Rows that show what a column holds."""


@dataclass(frozen=True, eq=False)
class Area:
    """Rows and columns are counted from 0 here, and `rows` and `columns` have their numbers in the file."""

    cells: NDArray[Any]
    filled: NDArray[np.bool_]
    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    source: str
    """What comes before an address in a message."""
    separator: str | None = None
    lengths: NDArray[np.intp] | None = None
    """How many fields each line of a text file has, by its number."""

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def counts(self) -> NDArray[np.intp]:
        return np.asarray(self.filled.sum(axis=1))

    @cached_property
    def apart(self) -> NDArray[np.bool_]:
        """Whether a blank row comes just before each row."""
        return np.diff(self.rows, prepend=self.rows[:1]) > 1

    def take(self, rows: Any = slice(None), columns: Any = slice(None)) -> Area:
        rows, columns = (_as_slice(self.rows, rows), _as_slice(self.columns, columns))
        cells, filled = (whole[rows][:, columns] for whole in (self.cells, self.filled))
        return replace(self, cells=cells, filled=filled, rows=self.rows[rows], columns=self.columns[columns])

    def used(self) -> Area:
        return self.take(self.filled.any(axis=1), self.filled.any(axis=0))

    def start(self, i: int) -> int:
        """The first column that a row fills."""
        return int(self.filled[i].argmax())

    def label(self, i: int) -> str:
        return shown(self.cells[i, self.start(i)])

    def figures(self, first: int, last: int | None = None) -> list[int]:
        """The columns that mostly hold numbers or dates, from the row `first` on."""
        sample = self.cells[first:last][:_SAMPLE].T
        return [j for j, cells in enumerate(sample) if sum(map(is_figure, cells)) > sum(map(is_word, cells))]

    def heads(self, i: int, figures: Sequence[int] | None = None) -> bool:
        """Whether a row has words, and no figures, above the figures."""
        above = self.cells[i, self.figures(i + 1) if figures is None else figures]
        return any(map(is_word, above)) and not any(map(is_figure, above))

    def letter(self, j: int) -> str:
        return letters(int(self.columns[j]))

    def error(self, i: int, j: int | None, problem: str, remedy: str) -> StudyError:
        address = f"{self.source}{self.letter(self.start(i) if j is None else j)}{self.rows[i]}"
        return StudyError(Fault("", problem, remedy, address))

    def left_out(self, rows: Sequence[int], why: str) -> list[str]:
        """A note on some rows, if there are any."""
        named = [f"{self.rows[i]} ({show(self.label(i))})" for i in rows[:4]]
        listed = ", ".join(named) + f" and {len(rows) - 4:,} more" * (len(rows) > 4)
        return [f"Left out {why}: row{'s' * (len(rows) > 1)} {listed}."] if named else []


def _as_slice(numbers: NDArray[np.intp], chosen: Any) -> Any:
    """Choosing everything then copies nothing."""
    return slice(None) if len(numbers[chosen]) == len(numbers) else chosen


def area_of_text(data: bytes | str, name: str) -> Area:
    if isinstance(data, bytes) and 0 < data.count(0) < len(data) * _PADDING:
        with suppress(UnicodeDecodeError):
            data = data.decode().replace("\0", "")
    separator, split = split_rows(data, name, separator_of)
    try:
        lines = _aligned(list(split))
    except StudyError as error:
        if separator != "\t" or "expected after" not in str(error):
            raise
        # A spreadsheet copies a cell such as "Big" plan just as it is.
        lines = [line.split("\t") for line in decode(data, name).split("\n")]
    lengths = np.array([0, *map(len, lines)])
    if lengths.max() * len(lines) > limits.CELLS:
        for fields in lines:
            while fields and not fields[-1]:
                fields.pop()
    numbers = np.array([number for number, fields in enumerate(lines, 1) if fields], dtype=np.intp)
    cells = _blank(len(numbers), max(map(len, lines), default=0), name)
    for j, column in enumerate(zip_longest(*filter(None, lines), fillvalue="")):
        cells[:, j] = _tidied(column)
    source = f"{name}, " * bool(name)
    return Area(cells, cells != "", numbers, np.arange(cells.shape[1]) + 1, source, separator, lengths).used()


def _aligned(lines: list[list[str]]) -> list[list[str]]:
    """One column is several if runs of spaces part every line alike, as in a printout."""
    if not all(len(fields) == 1 and "  " in fields[0] for fields in lines if fields):
        return lines
    split = [re.split("  +", fields[0].strip()) if fields else [] for fields in lines]
    return split if len({len(fields) for fields in split if fields}) == 1 else lines


def area_of_rows(rows: Sequence[CellRow], name: str, separator: str | None = None) -> Area:
    columns = {j: at for at, j in enumerate(sorted({j for row in rows for j in row}))}
    cells = _blank(len(rows), len(columns), name)
    for i, row in enumerate(rows):
        for j, cell in row.items():
            cells[i, columns[j]] = _raw(cell.value)
    firsts = [next(iter(row.values())) for row in rows]
    sheet = Cell("", firsts[0].sheet, 1, 1).address.removesuffix("A1")
    numbers = np.array([cell.row for cell in firsts])
    return Area(
        cells, cells != "", numbers, np.abs(list(columns)), f"{name}, " * bool(name) + sheet, separator
    )


def _blank(height: int, width: int, name: str) -> NDArray[Any]:
    if height * width > limits.CELLS:
        problem = f"{height:,} rows by {width:,} columns are past the limit of {limits.CELLS:,} cells."
        raise file_error(name, None, problem, "Use a smaller table.")
    return np.full((height, width), "", dtype=object)


def _tidied(column: Sequence[str]) -> Sequence[Raw]:
    joined = "\0".join(["", *column, ""])
    if joined.isascii() and joined.replace("\0", "").isprintable() and not any(s in joined for s in _UNTIDY):
        return column
    tidy = {text: _raw(typed(text)) for text in set(column)}
    return [tidy[text] for text in column]


def _raw(value: str | float | bool | Unusable) -> Raw:
    if isinstance(value, str):
        kept = _KEPT_AS_TEXT.fullmatch(value)
        return (kept[1] or kept[2] or "") if kept else value
    if isinstance(value, Moment):
        return value.text
    if isinstance(value, Unusable):
        return BadCell(value.text, value.problem, value.remedy)
    if isinstance(value, bool | float):
        return value
    return numeral(float(value), str(value)) if abs(value) < 10**40 else str(value)
