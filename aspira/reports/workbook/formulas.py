"""Formulas over the cells that a reader changes: each total, and the check of each variable."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from operator import mul
from typing import NamedTuple

from aspira.reports.record import StoredBounds, StoredModel, StoredSum
from aspira.reports.workbook.cells import CellFormula, SheetCell, address, literal, span
from aspira.reports.workbook.inputs import InputCells
from aspira.views import words

COEFFICIENTS, BOUNDS = "Coefficients", "Bounds"
HOLDS = "holds"
_MOST_WRITTEN_OUT = 8
"""Terms of a formula. With more, no reader would follow it, and it could pass Excel's limit on length."""

_CellTerms = Mapping[tuple[int, int], float]
"""Coefficients, by the row and column of their variables."""


class Verdicts(NamedTuple):
    """A column of cells that say `holds`, or else what is broken, and the column that names each."""

    cells: str
    labels: str
    size: int

    @property
    def broken(self) -> str:
        return f'({self.size}-COUNTIF({self.cells},"{HOLDS}"))'

    @property
    def first(self) -> str:
        """The first that is broken, and how."""
        label, verdict = (
            f'INDEX({one},MATCH("*broken*",{self.cells},0))' for one in (self.labels, self.cells)
        )
        return f'{label}&": "&{verdict}'


class Formulas:
    """Gives each sum the plainest formula that is exact, and keeps the sheets that such formulas need."""

    def __init__(self, model: StoredModel, inputs: InputCells) -> None:
        self.model, self._inputs = model, inputs
        self._places = [inputs.places[name] for name in model.variables]
        self._table_of = {
            row: top for top, (_, table) in inputs.beside.items() for row in range(top, top + len(table))
        }
        self._columns = {top: self._data_columns(top) for top in inputs.beside}
        self._coefficients: list[Sequence[SheetCell]] = []

    def total(self, label: str, stored: StoredSum) -> CellFormula:
        terms = dict(zip(stored.variables, stored.coefficients, strict=True))
        by_table: dict[tuple[int, int], dict[int, float]] = {}
        for k in sorted(terms, key=self._places.__getitem__):
            row, column = self._places[k]
            top = self._table_of[row]
            by_table.setdefault((top, 0 if self._inputs.beside[top][1].is_grid else column), {})[k] = terms[k]
        parts: list[str] = []
        others: dict[int, float] = {}
        for (top, _), own in by_table.items():
            if part := self._whole(top, {self._places[k]: value for k, value in own.items()}):
                parts.append(part)
            else:
                others |= own
        if len(parts) > _MOST_WRITTEN_OUT:
            parts, others = [], terms
        if len(others) > _MOST_WRITTEN_OUT:
            parts.append(self._listed(label, others))
        else:
            parts += [_times(value, address(*self._places[k])) for k, value in others.items()]
        parts += [f"{'+' * (stored.constant > 0)}{literal(stored.constant)}"] if stored.constant else []
        return CellFormula("".join(parts).removeprefix("+") or "0", self.value(stored))

    def value(self, stored: StoredSum) -> float:
        """Under the recommended plan."""
        return math.fsum(self._terms(stored))

    def size(self, stored: StoredSum) -> float:
        """What its rounding error is in proportion to."""
        return math.fsum(map(abs, self._terms(stored)))

    def is_whole(self, stored: StoredSum) -> bool:
        """Whether it is a whole number under any plan."""
        whole = all(self._inputs.bounds[self.model.variables[k]].whole for k in stored.variables)
        return whole and not any(one % 1 for one in (*stored.coefficients, stored.constant or 0.0))

    @property
    def checks(self) -> Verdicts:
        return Verdicts(self._bounds_column(5), self._bounds_column(0), len(self._places))

    @property
    def changed(self) -> str:
        """How many cells differ from the recommended plan."""
        return f"SUMPRODUCT(--({self._bounds_column(1)}<>{self._bounds_column(2)}))"

    def write_sheets(self) -> None:
        """Once every total has its formula."""
        book, tables = self._inputs.sheet.book, []
        if self._coefficients:
            tables.append((COEFFICIENTS, ["Total", "Variable", "Coefficient", "Value"], self._coefficients))
        header = ["Variable", "Value", "Recommended", "At least", "At most", "Verdict"]
        for title, headings, rows in [*tables, (BOUNDS, header, [*self._bounds()])]:
            sheet = book.add(title, hidden=title == BOUNDS)
            sheet.table(headings, rows)
            sheet.protect()

    def _terms(self, stored: StoredSum) -> list[float]:
        values = (self._inputs.plan[self.model.variables[k]] for k in stored.variables)
        return [*map(mul, stored.coefficients, values), stored.constant or 0.0]

    def _whole(self, top: int, terms: _CellTerms) -> str | None:
        """One function for all these terms of a table: a column of the user's, or a plain sum."""
        table, (rows, columns) = self._inputs.beside[top][1], zip(*terms, strict=True)
        if not table.is_grid:
            cells = span(top, columns[0], top + len(table) - 1, columns[0])
            for sign in (1, -1):
                wanted = tuple((row, sign * value) for (row, _), value in terms.items())
                if (j := self._columns[top].get((columns[0], wanted))) is not None:
                    return _times(sign, f"SUMPRODUCT({span(top, j, top + len(table) - 1, j)},{cells})")
        first, last, left, right = min(rows), max(rows), min(columns), max(columns)
        if len(terms) < 3 or len(set(terms.values())) > 1:
            return None
        within = table.variables[left - len(table.naming) : right - len(table.naming) + 1]
        if sum(len([*filter(None, names[first - top : last - top + 1])]) for _, names in within) > len(terms):
            return None
        return _times(next(iter(terms.values())), f"SUM({span(first, left, last, right)})")

    def _data_columns(self, top: int) -> dict[tuple[int, tuple[tuple[int, float], ...]], int]:
        """The user's columns, by a column of variables and the coefficients that they would give it."""
        (left, table), found = self._inputs.beside[top], {}
        for column, (_, names) in enumerate(table.variables, len(table.naming)):
            for j, (_, cells) in reversed([*enumerate(table.data, left)]):
                rows = enumerate(zip(names, cells, strict=True), top)
                terms = ((i, cell) for i, (name, cell) in rows if name and isinstance(cell, float) and cell)
                found[column, tuple(terms)] = j
        return found

    def _listed(self, label: str, terms: Mapping[int, float]) -> str:
        first = len(self._coefficients) + 1
        self._coefficients += [[label, self._label(k), value, self._value(k)] for k, value in terms.items()]
        coefficients, values = (
            f"{COEFFICIENTS}!{span(first, j, len(self._coefficients), j)}" for j in (2, 3)
        )
        return f"+SUMPRODUCT({coefficients},{values})"

    def _label(self, k: int) -> str:
        return self._inputs.display.label(self.model.variables[k])

    def _value(self, k: int) -> CellFormula:
        cell = f"{self._inputs.sheet.title}!{address(*self._places[k])}"
        return CellFormula(cell, self._inputs.plan[self.model.variables[k]])

    def _bounds_column(self, j: int) -> str:
        return f"{BOUNDS}!{span(1, j, len(self._places), j)}"

    def _bounds(self) -> Iterator[Sequence[SheetCell]]:
        for k, name in enumerate(self.model.variables):
            bounds, value = self._inputs.bounds[name], self._value(k)
            yield [self._label(k), value, value.value, bounds.min, bounds.max, _check(k + 1, bounds)]


def to_spare(row: int, value: float, low: float | None, high: float | None) -> CellFormula:
    """For a row that has its total in column B, and its limits in D and E."""
    total, least, most = (address(row, j) for j in (1, 3, 4))
    sides = {f"{total}-{least}": value - low} if low is not None else {}
    sides |= {f"{most}-{total}": high - value} if high is not None else {}
    text = ",".join(sides)
    return CellFormula(f"MIN({text})" if len(sides) > 1 else text, min(sides.values()))


def verdict(spare: str, margin: float) -> CellFormula:
    amount = f"ROUND(-{spare},{-words.magnitude(margin)})"
    return CellFormula(f'IF({spare}<-{literal(margin)},"broken by "&{amount},"{HOLDS}")', HOLDS)


def _check(row: int, bounds: StoredBounds) -> CellFormula:
    value, least, most = (address(row, j) for j in (1, 3, 4))
    text = f'"{HOLDS}"'
    for applies, fault, said in (
        (bounds.whole, f"{value}<>INT({value})", 'as it must be a whole number"'),
        (bounds.max is not None, f"{value}>{most}", f'as it must be at most "&{most}'),
        (bounds.min is not None, f"{value}<{least}", f'as it must be at least "&{least}'),
        (True, f"NOT(ISNUMBER({value}))", 'as it must be a number"'),
    ):
        text = f'IF({fault},"broken, {said},{text})' if applies else text
    return CellFormula(text, HOLDS)


def _times(coefficient: float, factor: str) -> str:
    size = "" if abs(coefficient) == 1 else f"{literal(abs(coefficient))}*"
    return f"{'+' if coefficient > 0 else '-'}{size}{factor}"
