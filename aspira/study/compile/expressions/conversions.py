"""Values as numbers, keys and conditions, and the errors where they are none."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from aspira.study import limits
from aspira.study.compile.data import BadCell, TableValue, cell_text
from aspira.study.compile.expressions.keys import ISO_DATE, Codes, KeyedTable
from aspira.study.compile.expressions.syntax import position
from aspira.study.compile.expressions.values import Namespace, Scope, TableCells, TableRows, Value
from aspira.study.document.values import show
from aspira.study.errors import StudyError, suggest
from optimize.model import Flags, Reals

_TRUE, _FALSE = ("true", "yes", "y", "x"), ("false", "no", "n", "")
_AS_NUMBER = {"yes": 1.0, "true": 1.0, "no": 0.0, "false": 0.0}
_TIME = r"[0-9]{2}:[0-9]{2}(:[0-9]{2})?"
_CALENDAR = (
    r"(?i)(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mon|tue|wed|thu|fri|sat|sun)"
    r"(\w*(ry|ch|il|st|er|day)|e|y)?\W*[0-9]*"
)


class Converter:
    """Reads the values of one expression's text. `at` and `scope` only say where a fault lies."""

    def __init__(self, text: str, names: Namespace) -> None:
        self.text, self.names = text, names

    def fail(
        self, at: int, problem: str, remedy: str, scope: Scope | None = None, entry: Any = 0
    ) -> NoReturn:
        where = scope.where(entry) if scope else ""
        raise StudyError.at("", f"{problem.removesuffix('.')}, {position(self.text, at)}{where}.", remedy)

    def constant(self, value: TableValue, scope: Scope) -> TableCells:
        table = KeyedTable.of("", [value], self.names.vocabulary)
        return TableCells(table, np.zeros(scope.size, np.int64), (0,))

    def single(self, value: Value, at: int) -> TableCells | NDArray[Any]:
        """A row stands for its key."""
        if isinstance(value, TableRows) and len(value.table.key) == 1:
            return value.cells(value.table.key[0])
        if isinstance(value, KeyedTable):
            self.fail(
                at, f"{value.name} is a whole table", "Go through it with a for, or name a row by its key."
            )
        if not isinstance(value, TableCells | np.ndarray):
            self.fail(
                at, "This is several values, where one is needed", "Name one, as in demand[p, m].units."
            )
        return value

    def numbers(self, value: Value, at: int, scope: Scope) -> Reals:
        cells = self.single(value, at)
        if isinstance(cells, np.ndarray):
            return cells.astype(float, copy=False)
        numbers = cells.numbers()
        for entry in np.flatnonzero(np.isnan(numbers)):
            if isinstance(value, TableRows):
                header = value.table.data.header
                remedy = f"Name one of its columns: {', '.join(map(show, header[:12]))}."
                if len(header) == 1:
                    remedy = "For the one before or after, write prev(m) or next(m)."
                self.fail(at, f"A row of {value.table.name} is not a number", remedy, scope, entry)
            cell = cells.table.value(cells.cells[entry])
            if cell is None:
                self._bad(cells, entry, at, "The cell is blank", "Fill it in, or give the table a `default`.")
            self._bad(
                cells, entry, at, f"{show(cell)} is not a number", "Write a number, with no unit or words."
            )
        return numbers

    def keys(self, value: Value, at: int, scope: Scope) -> list[Codes]:
        """The codes of each part of a key."""
        if isinstance(value, tuple):
            return [codes for part in value for codes in self.keys(part, at, scope)]
        if isinstance(value, TableRows):
            for entry in np.flatnonzero(value.rows == len(value.table)):
                self.fail(
                    at,
                    f"A row that {value.table.name} lacks has no key",
                    "Name its columns only.",
                    scope,
                    entry,
                )
            return [codes[value.rows] for codes in value.table.key_codes]
        cells = self.single(value, at)
        if isinstance(cells, np.ndarray):
            return [self.names.vocabulary.of_numbers(cells.astype(float))]
        codes = cells.table.codes(cells.columns)[cells.cells]
        for entry in np.flatnonzero(codes < 0):
            self._bad(cells, entry, at, "", "")
        return [codes]

    def comparable(self, sides: Sequence[Value], scopes: Sequence[Scope], at: int) -> list[list[Codes]]:
        """Two sides as codes that are equal where they are: keys by their text, and numbers by their size."""
        computed = [side for side in sides if isinstance(side, np.ndarray)]
        if any(side.dtype == bool for side in computed):
            return [
                [self.truth(side, at, scope).astype(np.int64)]
                for side, scope in zip(sides, scopes, strict=True)
            ]
        found = [self.keys(side, at, scope) for side, scope in zip(sides, scopes, strict=True)]
        if len(found[0]) != len(found[1]):
            self.fail(at, "The two sides have keys of different lengths", "Compare one column with another.")
        if computed or all(isinstance(side, TableCells) and not side.quoted for side in sides):
            for side, (codes,) in zip(sides, found, strict=True):
                if isinstance(cells := self.single(side, at), TableCells):
                    numbers = cells.numbers()
                    for word, number in _AS_NUMBER.items() if computed else ():
                        numbers[
                            np.isin(codes, self.names.vocabulary.codes((word, word.title(), word.upper())))
                        ] = number
                    # Two long codes can be one float.
                    known = np.abs(numbers) < (np.inf if computed else limits.MAGNITUDE)
                    codes[known] = self.names.vocabulary.of_numbers(numbers[known])
                    self._check_readable(cells, ~known & bool(computed), at)
        return found

    def ordered(self, sides: Sequence[Value], at: int, scope: Scope) -> list[NDArray[Any]]:
        """Two sides as arrays that sort as they do: by number, date, a table's order or the alphabet."""
        singles = [self.single(side, at) for side in sides]
        cells = [one for one in singles if isinstance(one, TableCells)]
        if len(cells) < 2 or any(not np.isnan(one.numbers()).all() for one in cells) or not scope.size:
            return [self.numbers(side, at, scope) for side in singles]
        codes = [self.keys(one, at, scope)[0] for one in cells]
        distinct, places = self.texts(*cells)
        for one, own in zip(cells, places, strict=True) if "" in distinct else ():
            for entry in np.flatnonzero(own == distinct.index("")):
                self._bad(
                    one, entry, at, "The cell is blank, and has no order", 'Fill it in, or test != "" first.'
                )
        if not all(ISO_DATE.fullmatch(text) or re.fullmatch(_TIME, text) for text in distinct):
            tables = [side.table for side in sides if isinstance(side, TableRows) and side.table.ordered]
            for table in tables and [*tables, *self.names.vocabulary.lists]:
                rows = [table.index.find([own]) for own in codes]
                if min(one.min() for one in rows) >= 0:
                    return rows
            for text in distinct:
                if tables and tables[0].index.find([self.names.vocabulary.codes([text])])[0] < 0:
                    remedy = (
                        suggest(text, tables[0].texts(tables[0].key[0])[:2000])
                        + "Add it, or spell it as there."
                    )
                    self.fail(at, f"{show(text)} has no place in the order of {tables[0].name}", remedy)
                if (
                    not tables
                    and not ISO_DATE.fullmatch(text)
                    and (re.search("[0-9]", text) or re.fullmatch(_CALENDAR, text))
                ):
                    remedy = (
                        "Write 2026-03-31 or 09:00, or list them in order in a table: months[p.start] <= m."
                    )
                    self.fail(at, f"{show(text)} would be ordered by the alphabet", remedy)
        ranks = np.argsort(np.argsort(np.array(distinct, object)))
        return [ranks[own] for own in places]

    def texts(self, *values: TableCells) -> tuple[list[str], list[Codes]]:
        """The distinct texts among some cells, and each cell's place among them."""
        found: dict[str, int] = {}
        places = []
        for value in values:
            cells, inverse = np.unique(value.cells, return_inverse=True)
            own = [
                found.setdefault(cell_text(value.table.value(cell)), len(found)) for cell in cells.tolist()
            ]
            places.append(np.array(own, np.int64)[inverse])
        return list(found), places

    def truth(self, value: Value, at: int, scope: Scope) -> Flags:
        cells = self.single(value, at)
        if isinstance(cells, np.ndarray):
            return cells.astype(bool)
        numbers, (texts, (places,)) = cells.numbers(), self.texts(cells)
        true, false = (
            np.array([text.lower() in words for text in texts], bool)[places] for words in (_TRUE, _FALSE)
        )
        for entry in np.flatnonzero(np.isnan(numbers) & ~true & ~false):
            problem = f"{show(texts[places[entry]])} is not true or false"
            self._bad(cells, entry, at, problem, 'Write yes or no, or compare it, as in p.region == "North".')
        return np.where(np.isnan(numbers), true, numbers != 0)

    def _check_readable(self, cells: TableCells, which: Flags, at: int) -> None:
        entries = np.flatnonzero(which)
        for entry in entries[np.unique(cells.cells[entries], return_index=True)[1]]:
            if isinstance(cells.table.value(cells.cells[entry]), BadCell):
                self._bad(cells, entry, at, "", "")

    def _bad(
        self, cells: TableCells, entry: int | np.integer[Any], at: int, problem: str, remedy: str
    ) -> NoReturn:
        """A cell that could not be read has a reason of its own."""
        if isinstance(value := cells.table.value(cell := int(cells.cells[entry])), BadCell):
            problem, remedy = value.problem, value.remedy
        self.fail(at, f"In {cells.table.cell_name(cell)}: {problem}" if cells.table.name else problem, remedy)
