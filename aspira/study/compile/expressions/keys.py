"""Tables with keys. A key is its text, and each text has a code, so that many can be matched at once."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aspira.study import limits
from aspira.study.compile.data import (
    PLAIN_NUMBER,
    TOTAL,
    TOTAL_WORDS,
    BadCell,
    TableData,
    TableValue,
    cell_text,
    dotted,
)
from aspira.study.document.tables import TableSpec, key_text
from aspira.study.document.values import UNPRINTABLE, show
from aspira.study.errors import StudyError
from optimize.model import Reals

Codes = NDArray[np.int64]

ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}(-[0-9]{2}([T ].*)?)?")


class Vocabulary:
    """The texts of one study's keys."""

    def __init__(self) -> None:
        self._codes: dict[str, int] = {}
        self._texts: list[str] = []
        self.lists: list[KeyedTable] = []
        """The declared tables with one key, whose order is the order of those keys anywhere."""

    def codes(self, texts: Iterable[str]) -> Codes:
        known = self._codes
        return np.fromiter((known.setdefault(text, len(known)) for text in texts), np.int64)

    def of_numbers(self, numbers: Reals) -> Codes:
        distinct, places = np.unique(numbers, return_inverse=True)
        return self.codes(map(key_text, distinct.tolist()))[places]

    def text(self, code: int) -> str:
        if code >= len(self._texts):
            self._texts = list(self._codes)
        return self._texts[code]


class KeyIndex:
    """Finds rows by their codes in one or more columns."""

    def __init__(self, columns: Sequence[Codes]) -> None:
        self._levels = []
        groups = np.zeros(len(columns[0]), np.int64)
        for codes in columns:
            level, groups = np.unique(groups << 32 | codes, return_inverse=True)
            # Nothing matches the last entry, where a search past the end lands.
            self._levels.append(np.append(level, np.iinfo(np.int64).max))
        self._order = np.append(np.argsort(groups, kind="stable"), -1)
        self._sizes = np.append(np.bincount(groups), 0)
        self._starts = np.cumsum(self._sizes) - self._sizes

    def repeat(self) -> tuple[int, int] | None:
        """Two rows that have the same key, if any do."""
        for start in self._starts[self._sizes > 1]:
            return int(self._order[start]), int(self._order[start + 1])
        return None

    def find(self, columns: Sequence[Codes]) -> Codes:
        """The first row with each key, or -1."""
        return np.asarray(self._order[self._starts[self._groups(columns)]])

    def count(self, columns: Sequence[Codes]) -> int:
        return int(self._sizes[self._groups(columns)].sum())

    def join(self, columns: Sequence[Codes]) -> tuple[Codes, Codes]:
        """Every pair of a key's place and a row that has it, in the order of both."""
        groups = self._groups(columns)
        sizes = self._sizes[groups]
        places = np.repeat(np.arange(len(groups)), sizes)
        within = np.arange(len(places)) - (np.cumsum(sizes) - sizes)[places]
        return places, self._order[self._starts[groups][places] + within]

    def _groups(self, columns: Sequence[Codes]) -> Codes:
        groups = np.zeros(len(columns[0]), np.int64)
        for level, codes in zip(self._levels, columns, strict=True):
            wanted = groups << 32 | codes
            found = np.searchsorted(level, wanted)
            groups = np.where(level[found] == wanted, found, -1)
        return groups


class KeyedTable:
    """A table as expressions use it. A column is read as numbers, or as codes, only when that is needed.

    Its cells are numbered down each column in turn, with one more row, which stands for any that is missing.
    """

    def __init__(
        self,
        name: str,
        data: TableData,
        vocabulary: Vocabulary,
        key: Sequence[int] = (0,),
        label: int | None = None,
        default: float | None = None,
    ) -> None:
        self.name, self.data, self.vocabulary = name, data, vocabulary
        self.key, self.label, self.default = tuple(key), label, default
        self.stride = len(data) + 1
        self.ordered = True
        """Whether its order is meant, and is not merely that in which a column's values first appear."""
        self.summing: list[str] = []
        """The `headers` whose columns look like totals, although their names do not say so."""
        self.used: set[int] = set()
        """The columns that expressions have named."""
        self.sought_by: dict[int, dict[KeyedTable, None]] = {}
        """For a column, the tables whose rows were sought in it."""
        self._read: dict[str, tuple[NDArray[Any], set[int]]] = {}
        self._distinct: dict[int, tuple[KeyedTable, Codes]] = {}

    @staticmethod
    def of(name: str, values: Sequence[TableValue], vocabulary: Vocabulary) -> KeyedTable:
        return KeyedTable(name, TableData((name,), [values]), vocabulary)

    def __len__(self) -> int:
        return len(self.data)

    def value(self, cell: int) -> TableValue:
        column, row = divmod(cell, self.stride)
        return self.data.columns[column][row] if row < len(self) else None

    def texts(self, column: int) -> list[str]:
        return [cell if type(cell) is str else cell_text(cell) for cell in self.data.columns[column]]

    def numbers(self, columns: Iterable[int]) -> Reals:
        """Of every cell, if it is in these columns. What is no number is NaN."""
        return self._cells("numbers", float, columns, self._numbers)

    def codes(self, columns: Iterable[int]) -> Codes:
        """The same for codes. A cell that cannot be read has -1."""
        return self._cells("codes", np.int64, columns, self._codes)

    @property
    def spelt(self) -> set[int]:
        """The columns that have been read as text, so that the spelling of their numbers matters."""
        return self._read["codes"][1] if "codes" in self._read else set()

    @cached_property
    def key_codes(self) -> list[Codes]:
        return [self.codes(self.key)[j * self.stride :][: len(self)] for j in self.key]

    @cached_property
    def index(self) -> KeyIndex:
        return KeyIndex(self.key_codes)

    @cached_property
    def header_index(self) -> KeyIndex:
        return KeyIndex([self.vocabulary.codes(self.data.header)])

    @cached_property
    def headers(self) -> KeyedTable:
        """Those of the columns that hold data, as a table. A total would count them twice."""
        header = self.data.header
        kept = [
            j
            for j, name in enumerate(header)
            if j not in (*self.key, self.label) and not TOTAL.fullmatch(name)
        ]
        if len(kept) > 2 and len(self):
            cells = np.nan_to_num(self.numbers(kept).reshape(len(header), -1)[kept, :-1])
            # Such as one that is, in every row, the sum of two or more others.
            sums = np.isclose(2 * cells, cells.sum(axis=0)).all(axis=1) & (cells.any(axis=1).sum() > 2)
            self.summing = [header[j] for j, is_sum in zip(kept, sums, strict=True) if is_sum]
        named = [name for name in self.summing if re.search(TOTAL_WORDS, name, re.IGNORECASE)]
        self.summing = [name for name in self.summing if name not in named]
        names = [header[j] for j in kept if header[j] not in named]
        return KeyedTable.of(f"columns({self.name})", names, self.vocabulary)

    def distinct(self, column: int) -> tuple[KeyedTable, Codes]:
        """A column's values other than blanks as a table, in order, and each row's place in it or -1."""
        if column not in self._distinct:
            firsts: dict[str, TableValue] = {}
            for text, cell in zip(self.texts(column), self.data.columns[column], strict=True):
                if text:
                    firsts.setdefault(text, cell)
            cells = list(firsts.values())
            order = self._order(firsts)
            data = TableData(
                (self.data.header[column],), [cells if order is None else [cells[k] for k in order]]
            )
            values = KeyedTable(f"{self.name}.{dotted(data.header[0])}", data, self.vocabulary)
            values.ordered = order is not None
            own = self.codes([column])[column * self.stride :][: len(self)]
            self._distinct[column] = values, values.index.find([own])
        return self._distinct[column]

    def _order(self, cells: dict[str, TableValue]) -> list[int] | None:
        """The order of distinct values, if there is a better one than that in which they first appear."""
        codes = self.vocabulary.codes(cells)
        for table in self.vocabulary.lists:
            if ((rows := table.index.find([codes])) >= 0).all():
                return list(np.argsort(rows))
        numbers = KeyedTable.of("", list(cells.values()), self.vocabulary).numbers([0])[:-1]
        if not np.isnan(numbers).any():
            return list(np.argsort(numbers, kind="stable"))
        return list(np.argsort(list(cells))) if all(map(ISO_DATE.fullmatch, cells)) else None

    def row_name(self, row: int) -> str:
        return ", ".join(cell_text(self.value(j * self.stride + row)) for j in self.key)

    def cell_name(self, cell: int) -> str:
        column, row = divmod(cell, self.stride)
        place = f" ({self.data.place(row, column)})" if self.data.row_numbers and row < len(self) else ""
        own = show(self.row_name(row)) if column not in self.key else row + 1
        return f"the table {self.name}, row {own}, column {show(self.data.header[column])}{place}"

    def _cells(
        self, kind: str, dtype: type, columns: Iterable[int], read: Callable[[int], Any]
    ) -> NDArray[Any]:
        if kind not in self._read:
            self._read[kind] = np.zeros(self.stride * len(self.data.header), dtype), set()
        cells, ready = self._read[kind]
        for column in set(columns) - ready:
            cells[column * self.stride :][: self.stride] = read(column)
            ready.add(column)
        return cells

    def _numbers(self, column: int) -> list[float]:
        blank = math.nan if self.default is None else self.default
        cells = (*self.data.columns[column], None)
        return [
            cell if isinstance(cell, float | int) else blank if cell is None else _number(cell)
            for cell in cells
        ]

    def _codes(self, column: int) -> Codes:
        codes = self.vocabulary.codes([*self.texts(column), ""])
        bad = [
            k
            for k, cell in enumerate(self.data.columns[column])
            if type(cell) is BadCell and not cell.is_text
        ]
        codes[bad] = -1
        return codes


def _number(cell: str | BadCell) -> float:
    return float(cell) if isinstance(cell, str) and PLAIN_NUMBER.fullmatch(cell) else math.nan


def keyed(name: str, spec: TableSpec, data: TableData, vocabulary: Vocabulary) -> KeyedTable:
    """The table of a study, once its keys are found to tell its rows apart. Faults' paths are within it."""

    def column(key: str, header: str) -> int:
        try:
            return data.column(header)
        except StudyError as error:
            raise StudyError.at(key, error.faults[0].problem, error.faults[0].remedy) from None

    key = [column("key", header) for header in spec.key or data.header[:1]]
    label = None if spec.label is None else column("label", spec.label)
    table = KeyedTable(name, data, vocabulary, key, label, spec.default)
    for j, codes in zip(key, table.key_codes, strict=True):
        texts = table.texts(j)
        for row in np.unique(codes, return_index=True)[1].tolist():
            cell, text = data.columns[j][row], texts[row]
            if isinstance(cell, BadCell) and not cell.is_text:
                problem, remedy = cell.problem, cell.remedy
            elif not 0 < len(text) <= limits.NAME_LENGTH or UNPRINTABLE.search(text):
                problem = f"{show(text)} cannot be a key." if text else "The key is blank."
                remedy = (
                    f"Give it one line of up to {limits.NAME_LENGTH} characters, or choose another `key`."
                )
            else:
                continue
            raise StudyError.at("", f"In {table.cell_name(j * table.stride + row)}: {problem}", remedy)
    if rows := table.index.repeat():
        first, second = (data.place(row, key[0]) for row in rows)
        more = [show(header) for j, header in enumerate(data.header) if j in key or j <= max(key) + 1]
        raise StudyError.at(
            "",
            f"The key {show(table.row_name(rows[0]))} stands twice: at {first} and at {second}.",
            f"Remove a row, or list the columns that tell them apart, as in key: [{', '.join(more[:4])}].",
        )
    if len(key) == 1:
        vocabulary.lists.append(table)
    return table
