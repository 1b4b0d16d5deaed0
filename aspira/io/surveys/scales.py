"""Whether a survey's probabilities run to 1 or to 100. A column or a set of priors has one scale."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal

from aspira.io.cells.grid import Cell, Grid
from aspira.io.surveys.headers import ExportColumn
from aspira.study import StudyError, show

PRIOR_SLACK = 0.02 + 1e-9
"""How far priors may be from their total, as in a study's file, with room for rounding."""
_LONGEST_RATING = 10
"""Rating scales end at 5, 7 or 10, so numbers that stay this low need not be percentages."""

_FROM = r"(?<![\d.,])[01] ?(?:-|–|to|and|bis|à|a|tot) ?"
_STATED = {
    100: re.compile(rf"{_FROM}100\b|out of 100\b|(?<!\d)(?<!\d )(?:%|per ?cent|prozent|pourcent|porcent)"),
    1: re.compile(rf"{_FROM}1(?![.,]?\d)"),
    _LONGEST_RATING: re.compile(rf"(?:{_FROM}|out of )(?:5|7|10)(?![.,]?\d)"),
}


def stated_scale(columns: Iterable[ExportColumn]) -> int | None:
    """The top of the scale that the headers name."""
    text = " ".join(column.title for column in columns).lower()
    return next((top for top, pattern in _STATED.items() if pattern.search(text)), None)


def is_signed(cell: Cell) -> bool:
    return (cell.percent and not isinstance(cell.value, str)) or bool({"%", "％"} & {*cell.shown})


class _Group:
    """Columns that share a scale, and their numbers that have no % sign."""

    def __init__(self, grid: Grid, columns: Sequence[ExportColumn]) -> None:
        self.columns, self.stated = columns, stated_scale(columns)
        cells = [cell for column in columns for cell in column.cells]
        self.plain = {cell: grid.number(cell) for cell in cells if not is_signed(cell)}
        self.signed = len(self.plain) < len(cells)
        self.top = max(self.plain.values(), default=0)
        self.fractions = [cell for cell, number in self.plain.items() if 0 < number < 1]
        self.sums: dict[int, float] = defaultdict(float)
        for cell, number in self.plain.items() if len(columns) > 1 else ():
            self.sums[cell.row] += number

    def adds_up(self, row: int, total: int) -> bool:
        return abs(self.sums.get(row, 0) / total - 1) <= PRIOR_SLACK

    @property
    def evident(self) -> int | None:
        """The scale that its own numbers show."""
        if self.top > 1:
            return 100 if self.top > _LONGEST_RATING else None
        return 1 if self.fractions or any(self.adds_up(row, 1) for row in self.sums) else None


def probabilities(
    grid: Grid, sets: Iterable[Sequence[ExportColumn]]
) -> tuple[dict[Cell, float], dict[int, list[ExportColumn]]]:
    """Each cell's probability; and by the top of their scale, the columns with numbers that have no sign."""
    groups = [_Group(grid, columns) for columns in sets]
    evidence = {(group.stated, scale) for group in groups if (scale := group.evident)}
    signed = any(group.signed for group in groups) and all(group.stated != 100 for group in groups)
    high_rows = {cell.row for group in groups for cell, number in group.plain.items() if number > 1}
    found: dict[Cell, float] = {}
    scales: dict[int, list[ExportColumn]] = {}
    for group in groups:
        if top := _scale(grid, group, evidence, signed) if group.top > 0 else None:
            scales.setdefault(top, []).extend(group.columns)
        if scaled := top == 100:
            _check_percentages(grid, group, high_rows)
        for cell in (cell for column in group.columns for cell in column.cells):
            number = grid.number(cell)
            # Decimal makes 57 the very float that 0.57 is.
            found[cell] = float(Decimal(str(number)) / 100) if scaled and cell in group.plain else number
    return found, scales


def _scale(grid: Grid, group: _Group, evidence: set[tuple[int | None, int]], signed: bool) -> int:
    scale = group.evident
    # A header that people did not follow elsewhere says nothing here.
    followed = all(stated == shown for stated, shown in evidence if stated == group.stated)
    stated, others = group.stated if followed else None, {shown for _, shown in evidence}
    if scale == 1 and not group.sums and group.stated == 100 and (100, 100) in evidence:
        raise _unclear(grid, group.fractions[0], "its header asks for a percentage, but none in it is over 1")
    if scale:
        return scale
    cell = max(group.plain, key=group.plain.__getitem__)
    if group.top > 1:
        if stated == 100 or (others == {100} and stated is None):
            return 100
        raise grid.error(
            cell,
            f"{show(cell.value)} is not a probability, and has no % sign. It may be a rating.",
            "If the column holds percentages, put (%) in its header. Otherwise write probabilities.",
        )
    if stated in (1, 100) and (stated in others or not others):
        return stated
    if stated is None and len(others) == 1:
        return others.pop()
    if stated is None and signed and not others:
        return 1
    raise _unclear(grid, cell, "the rest of the file does not settle the scale of its column")


def _check_percentages(grid: Grid, group: _Group, high_rows: set[int]) -> None:
    """Among percentages, 0.6 is more often someone's 60% than their 0.6%."""
    for cell, number in group.plain.items():
        if number > 100:
            raise grid.error(cell, f"{show(cell.value)} is not a probability.", "Write from 0 to 100.")
    fine = any(number > 1 and number % 1 for number in group.plain.values())
    for cell in group.fractions:
        if not (group.adds_up(cell.row, 100) or (fine and cell.row in high_rows)):
            high = max(group.plain, key=group.plain.__getitem__)
            raise _unclear(grid, cell, f"{high.address} holds {high.shown}, which has no % sign")


def _unclear(grid: Grid, cell: Cell, reason: str) -> StudyError:
    number = grid.number(cell)
    small, large = f"{number:g}%", f"{100 * number:g}%"
    problem = f"{show(cell.value)} may mean {small} or {large}: {reason}."
    return grid.error(cell, problem, f"Write {small} or {large}, or put the whole column on one scale.")
