"""The plan's tables on the first sheet, with the cells that a reader may change."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from aspira.reports.record import StoredBounds, StoredModel
from aspira.reports.workbook.cells import (
    HEADER,
    HEADING,
    LABEL,
    NOTE,
    RIGHT,
    RULED,
    WIDEST,
    CellStyle,
    SheetWriter,
    address,
    span,
)
from aspira.reports.workbook.layout import PlanColumn, PlanTable
from aspira.study import limits
from aspira.views import Display, Scalar, words

_INPUT: CellStyle = {"bg_color": "#FFF8D6", "border": 1, "border_color": "#D8C26A", "locked": False}
_INPUT_HEADER: CellStyle = {**HEADER, "bg_color": "#F2CF4A", "font_color": "#000000"}
_CHANGED: CellStyle = {"bg_color": "#FFC182", "bold": True, "italic": True}
_CHOSEN: CellStyle = {"bold": True, "bg_color": "#E6F2F1"}
_FIXED: CellStyle = {**RULED, "bold": True}
_FIRST_YEAR, _LAST_YEAR = 1900, 2200
_LIMIT_DIGITS = 10


@dataclass
class InputCells:
    """Writes tables, and remembers what formulas need: where each variable is, and the columns beside it."""

    sheet: SheetWriter
    plan: Mapping[str, float]
    display: Display
    bounds: Mapping[str, StoredBounds]
    """Empty if the totals are not live, and then no cell is offered for change."""
    places: dict[str, tuple[int, int]] = field(default_factory=dict)
    beside: dict[int, tuple[int, PlanTable]] = field(default_factory=dict)
    """By the first row of each table: the first column of its data, and the table."""

    def width(self, table: PlanTable) -> int:
        """In columns, without a grid's copy of the recommended plan."""
        copies = 2 if self.bounds and not table.is_grid else 1
        return len(table.naming) + copies * len(table.variables) + len(table.data) + len(self._limits(table))

    def write(self, row: int, table: PlanTable) -> int:
        """From its header's row. Returns the first row after it."""
        top, left, count = row + 1, len(table.naming), len(table.variables)
        self._columns(row, 0, table.naming, LABEL)
        for j, (header, names) in enumerate(table.variables, left):
            self._variables(row, j, header, names, changing=bool(self.bounds))
        data, cells = left + count, span(top, left, row + len(table), left + count - 1)
        if self.bounds:
            # A grid's copy is beyond the printed page.
            copy = self.sheet.across + 1 + left if table.is_grid else data
            self._recommended(row, copy, table)
            self.sheet.colour(cells, f"{address(top, left)}<>{address(top, copy)}", _CHANGED)
            data += 0 if table.is_grid else count
        self._columns(row, data, [*table.data, *self._limits(table)])
        self.beside[top] = data, table
        if table.is_grid:
            self.sheet.colour(cells, f"{address(top, left)}=0", {"font_color": "#767676"})
        elif count == 1 and self._binary(table.names):
            for first, last in ((0, left - 1), (left + 1, self.width(table) - 1)):
                if first <= last:
                    chosen = f"${address(top, left)}=1"
                    self.sheet.colour(span(top, first, row + len(table), last), chosen, _CHOSEN)
        return top + len(table)

    def instruction(self, table: PlanTable) -> str:
        parts = {
            "Try a change in the yellow cells.": self.bounds,
            "1 is yes and 0 is no.": self._binary(table.names),
        }
        return " ".join(part for part, applies in parts.items() if applies)

    def _binary(self, names: Sequence[str | None]) -> bool:
        return all(self.display.variable(name).type == "binary" for name in names if name)

    def _limits(self, table: PlanTable) -> list[PlanColumn]:
        """For a single column of variables, the bounds that a reader would not take for granted."""
        (_, names), *others = table.variables
        if not self.bounds or others or table.is_grid or self._binary(names):
            return []
        each = [self.bounds[name] if name else None for name in names]
        least, most = ([getattr(one, side, None) for one in each] for side in ("min", "max"))
        columns: list[PlanColumn] = [("At least", least)] if any(least) else []
        return [*columns, ("At most", most)] if any(one is not None for one in most) else columns

    def _columns(
        self, row: int, left: int, columns: Sequence[PlanColumn], style: CellStyle | None = None
    ) -> None:
        for j, (header, cells) in enumerate(columns, left):
            numbers = [cell for cell in cells if isinstance(cell, float)]
            side = RIGHT if numbers else {"align": "left", "indent": 1 if j else 0}
            look = {**RULED, **(style or {}), **side, **_separated(numbers), "valign": "top"}
            if any(isinstance(cell, str) and len(cell) > WIDEST for cell in cells):
                look["text_wrap"] = True
            self.sheet.put(row, j, header, {**HEADER, **side})
            for i, cell in enumerate(cells, row + 1):
                self.sheet.put(i, j, _readable(cell), look)

    def _recommended(self, row: int, left: int, table: PlanTable) -> None:
        if table.is_grid:
            self.sheet.put(row - 1, left - len(table.naming), "Recommended", HEADING)
            self._columns(row, left - len(table.naming), table.naming, LABEL)
        for j, (header, names) in enumerate(table.variables, left):
            if not table.is_grid:
                header = "Recommended" if len(table.variables) == 1 else f"Recommended: {header}"
            self.sheet.put(row, j, header, {**HEADER, **RIGHT})
            for i, name in enumerate(names, row + 1):
                if name:
                    self._value(i, j, name, {**RULED, **NOTE})

    def _variables(
        self, row: int, j: int, header: str, names: Sequence[str | None], *, changing: bool
    ) -> None:
        self.sheet.put(row, j, header, {**(_INPUT_HEADER if changing else HEADER), **RIGHT})
        for i, name in enumerate(names, row + 1):
            if name:
                self.places[name] = i, j
                self._value(i, j, name, _INPUT if changing else _FIXED)
            else:
                self.sheet.put(i, j, None, {"bg_color": "#ECEEF0"})
        for first, last, bounds in self._runs(names) if changing else ():
            self.sheet.worksheet.data_validation(row + 1 + first, j, row + 1 + last, j, _validation(bounds))

    def _value(self, row: int, column: int, name: str, style: CellStyle) -> None:
        value = self.plan[name]
        # A format for whole numbers would hide a fraction that a reader types.
        look = {"num_format": "#,##0.0###"} if value % 1 and abs(value) >= 1 else {}
        self.sheet.put(row, column, value, {**style, **look, "valign": "top"})

    def _runs(self, names: Sequence[str | None]) -> Iterator[tuple[int, int, StoredBounds]]:
        first = 0
        for bounds, run in groupby(self.bounds[name] if name else None for name in names):
            length = len([*run])
            if bounds:
                yield first, first + length - 1, bounds
            first += length


def bounds_by_name(model: StoredModel | None) -> dict[str, StoredBounds]:
    if model is None:
        return {}
    return dict(zip(model.variables, (run for run in model.bounds for _ in range(run.count)), strict=True))


def _readable(cell: Scalar) -> Scalar:
    """Spreadsheets disagree on whether TRUE counts in a sum."""
    return ("yes" if cell else "no") if isinstance(cell, bool) else cell


def _separated(numbers: Sequence[float]) -> CellStyle:
    """Separators for thousands, if they hide no digit and the numbers may be other than years."""
    if any(abs(one) >= 1000 and not _FIRST_YEAR <= one <= _LAST_YEAR for one in numbers):
        for decimals, code in ((0, "#,##0"), (2, "#,##0.00")):
            if all(round(one, decimals) == one for one in numbers):
                return {"num_format": code}
    return {}


def _validation(bounds: StoredBounds) -> dict[str, Any]:
    """An amount beyond its bounds may still be tried, after a warning."""
    low, high = bounds.min, bounds.max
    if bounds.whole and (low, high) == (0, 1):
        return {"validate": "list", "source": [1, 0], "error_message": "Type 1 for yes, or 0 for no."}
    ends = [
        f"at {side} {words.number(end, _LIMIT_DIGITS)}"
        for side, end in (("least", low), ("most", high))
        if end is not None
    ]
    kind = "a whole number" if bounds.whole else "a number"
    rule: dict[str, Any] = {"criteria": "between", "minimum": low, "maximum": high}
    if high is None:
        rule = {"criteria": ">=", "value": -limits.MAGNITUDE if low is None else low}
    elif low is None:
        rule = {"criteria": "<=", "value": high}
    message = f"The study allows {kind}{' of ' * bool(ends)}{words.listed(ends)}."
    return rule | {
        "validate": "integer" if bounds.whole else "decimal",
        "error_type": "warning",
        "error_message": message,
    }
