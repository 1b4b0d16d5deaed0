"""The goals and the limits on the first sheet, and the line that says whether a tried plan keeps them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from aspira.reports.record import ReportRecord, StoredSum
from aspira.reports.workbook.cells import (
    BAD,
    GOOD,
    HEADER,
    LABEL,
    NOTE,
    RIGHT,
    RULED,
    CellFormula,
    CellStyle,
    SheetCell,
    SheetWriter,
    address,
    span,
)
from aspira.reports.workbook.formulas import HOLDS, Formulas, Verdicts, to_spare, verdict
from aspira.results import ConstraintResult, GoalResult
from aspira.views import Display, bests_proved, words

LINE = range(7)
"""The columns of these tables, and of running text."""
_VERDICT = LINE[-1]
_TEXT: CellStyle = {"align": "left", "indent": 1}
_ONE_LINE: CellStyle = {"text_wrap": False, "shrink": True}
"""For a formula whose text may grow."""
_MOST_DECIMALS = 12
_MOST_FIXED = 200
"""Limits that are listed when they are not live."""


class LimitRow(NamedTuple):
    group: str
    """The label of its family, or else its own."""
    label: str
    total: StoredSum | ConstraintResult
    """The result's, if it is not live."""


def limit_rows(report: ReportRecord, display: Display) -> list[LimitRow]:
    found = report.result.constraints or {}

    def row(name: str, total: StoredSum | ConstraintResult) -> LimitRow:
        label, unit = (found[name].label, found[name].unit) if name in found else (None, None)
        group, keys = display.constraint(name, label)
        return LimitRow(group, words.with_unit(", ".join(filter(None, (group, keys))), unit), _upright(total))

    if not (report.workbook and (model := report.workbook.model)):
        names = [name for name in found if found[name].binding or len(found) <= _MOST_FIXED]
        return [row(name, found[name]) for name in names[:_MOST_FIXED]]
    rows = [row(name, one) for name, one in model.constraints.items()]
    for name, one in model.goals.items():
        label = f"Tolerated range of {report.result.goals[name].label or name}"
        rows.append(LimitRow("Tolerated range of each goal", label, one))
    return [one for one in rows if (one.total.min, one.total.max) != (None, None)]


def _upright(total: StoredSum | ConstraintResult) -> StoredSum | ConstraintResult:
    """The model holds `100 >= x` as `-x >= -100`, which a reader knows as `x <= 100`."""
    ends = {"min": total.max and -total.max, "max": total.min and -total.min}
    if isinstance(total, StoredSum):
        negated = [-one for one in total.coefficients]
        return (
            total.model_copy(update={**ends, "coefficients": negated})
            if min(negated, default=0) > 0
            else total
        )
    negative = total.value <= 0 and all(end > 0 for end in ends.values() if end is not None)
    return total.model_copy(update={**ends, "value": -total.value}) if negative else total


def limit_groups(limits: Sequence[LimitRow], room: int) -> list[range]:
    """At most `room` runs of limits: each alone if they fit, or else by family, with the rest together."""
    if len(limits) <= room:
        return [range(k, k + 1) for k in range(len(limits))]
    starts = [next(run) for _, run in groupby(range(len(limits)), lambda k: limits[k].group)][:room]
    return [*map(range, starts, [*starts[1:], len(limits)])]


@dataclass(frozen=True)
class TotalsWriter:
    """Without `formulas`, it writes the recommended plan's numbers, and leaves out what could only change."""

    sheet: SheetWriter
    report: ReportRecord
    formulas: Formulas | None

    def goals(self, row: int) -> None:
        result = self.report.result
        ranged = any((goal.worst, goal.best) != (None, None) for goal in result.goals.values())
        ends = ["Worst", "Best" if bests_proved(result) else "Best found"] if ranged else ["", ""]
        values = ["Your plan", "Recommended", "Change"] if self.formulas else ["Plan"]
        self._header(row, ["Goal", *values, *ends, ""])
        for i, (name, goal) in enumerate(result.goals.items(), row + 1):
            self._goal(i, name, goal)
        judged = span(row + 1, _VERDICT, row + len(result.goals), _VERDICT)
        for word, style in (("better", GOOD), ("worse", BAD)):
            self.sheet.colour(judged, f'{address(row + 1, _VERDICT)}="{word}"', style)

    def limits(self, row: int, limits: Sequence[LimitRow]) -> Verdicts:
        """Every one, from the header's row."""
        self._limits_header(row, len(limits))
        for i, limit in enumerate(limits, row + 1):
            self._limit(i, limit)
        return _verdicts(row + 1, range(len(limits)))

    def groups(self, row: int, limits: Sequence[LimitRow], groups: Sequence[range], listed: int) -> None:
        """A row for each group of the limits whose own rows begin at `listed`."""
        self._limits_header(row, len(groups))
        for i, group in enumerate(groups, row + 1):
            first, last = limits[group[0]], limits[group[-1]]
            if len(group) == 1:
                self._limit(i, first, same_as=listed + group[0])
                continue
            verdicts, fine = _verdicts(listed, group), f"All {len(group):,} hold. They are listed below."
            broken = f'{verdicts.broken}&" of {len(group):,} broken. "&{verdicts.first}'
            formula = CellFormula(f'IF({verdicts.broken}=0,"{fine}",{broken})', fine)
            self.sheet.put(i, 0, first.group if first.group == last.group else "Other limits", LABEL)
            self.sheet.line(i, LINE[1:], formula, {**RULED, **_TEXT, **_ONE_LINE, **GOOD})
            self.sheet.colour(address(i, 1), f'{address(i, 1)}<>"{fine}"', BAD)

    def status(self, row: int, formulas: Formulas, limits: Verdicts | None) -> None:
        kept = "✓ This is the recommended plan. It keeps every limit."
        tried = f'"✓ Your plan keeps every limit. Cells changed: "&{formulas.changed}&"."'
        text = f'IF({formulas.changed}=0,"{kept}",{tried})'
        # A cell that is no number leaves the limits unknown, so the bounds end up outermost.
        for verdicts, noun in ((limits, "limit"), (formulas.checks, "bound")):
            if verdicts:
                count = f'{verdicts.broken}&IF({verdicts.broken}=1," {noun}. "," {noun}s. ")'
                text = f'IF({verdicts.broken}>0,"✗ Your plan breaks "&{count}&{verdicts.first}&".",{text})'
        self.sheet.line(row, LINE, CellFormula(text, kept), {**GOOD, **_ONE_LINE, "bold": True})
        self.sheet.colour(address(row, 0), f'IFERROR(LEFT({address(row, 0)},1)<>"✓",TRUE)', BAD)

    def _goal(self, row: int, name: str, goal: GoalResult) -> None:
        label, value = words.with_unit(goal.label or name, goal.unit), goal.value or 0.0
        decimals = _decimals([value, goal.worst, goal.best], live=bool(self.formulas))
        # A goal that no other pulls against has no range, though a tried plan may still do worse.
        worst = None if goal.worst == goal.best else goal.worst
        if self.formulas is None:
            self._row(row, label, [value, worst, goal.best, _direction(goal)], decimals)
            return
        stored = self.formulas.model.goals[name]
        total = self.formulas.total(label, stored)
        # Rounding alone is no change.
        digits = _MOST_DECIMALS - words.magnitude(self.formulas.size(stored) or 1.0)
        change = CellFormula(f"ROUND({address(row, 1)}-{address(row, 2)},{digits})", 0)
        cells = [total, total.value, change, worst, goal.best, _judged(goal, row)]
        self._row(row, label, cells, 0 if self.formulas.is_whole(stored) else decimals, signed=3)

    def _limits_header(self, row: int, count: int) -> None:
        values = ["Your plan", "Recommended"] if self.formulas else ["Plan"]
        self._header(row, ["Limit", *values, "At least", "At most", "To spare", "Verdict"])
        cells, first = span(row + 1, _VERDICT, row + count, _VERDICT), address(row + 1, _VERDICT)
        self.sheet.colour(cells, f'{first}="{HOLDS}"', GOOD)
        self.sheet.colour(cells, f'LEFT({first},6)="broken"', BAD)

    def _limit(self, row: int, limit: LimitRow, same_as: int | None = None) -> None:
        stored, ends = limit.total, (limit.total.min, limit.total.max)
        if isinstance(stored, ConstraintResult):
            fixed = [stored.value, *ends, stored.slack, HOLDS]
            self._row(row, limit.label, fixed, _decimals([stored.value, *ends], live=False))
            return
        assert self.formulas is not None
        value, margin = self.formulas.value(stored), stored.margin or 0.0
        if same_as is None:
            total = self.formulas.total(limit.label, stored)
        else:
            total = CellFormula(address(same_as, 1), value)
        cells = [total, value, *ends, to_spare(row, value, *ends), verdict(address(row, 5), margin)]
        whole = self.formulas.is_whole(stored) and not any(end % 1 for end in ends if end)
        self._row(
            row,
            limit.label,
            cells,
            0 if whole else _decimals([value * (abs(value) > margin), *ends], live=True),
        )

    def _header(self, row: int, headings: Sequence[str]) -> None:
        for j, heading in enumerate(headings):
            side = _TEXT if j == len(headings) - 1 else RIGHT if j else {}
            self.sheet.put(row, j, heading, {**HEADER, **side})

    def _row(self, row: int, label: str, cells: Sequence[SheetCell], decimals: int, signed: int = 0) -> None:
        code = "#,##0" + "." * bool(decimals) + "0" * decimals
        looks: dict[int, CellStyle] = {1: {"bold": True}, len(cells): {**_TEXT, **NOTE, **_ONE_LINE}}
        self.sheet.put(row, 0, label, LABEL)
        for j, cell in enumerate(cells, 1):
            style = {**RULED, "valign": "top", "num_format": f"+{code};-{code};0" if j == signed else code}
            self.sheet.put(row, j, cell, {**style, **looks.get(j, {})})


def _verdicts(top: int, group: range) -> Verdicts:
    cells, labels = (span(top + group[0], j, top + group[-1], j) for j in (_VERDICT, 0))
    return Verdicts(cells, labels, len(group))


def _decimals(figures: Sequence[float | None], *, live: bool) -> int:
    """For the digits that readers are shown elsewhere. Round figures need two, or none if they are fixed."""
    known = [figure for figure in figures if figure]
    if not (live or any(figure % 1 for figure in known)):
        return 0
    wanted = words.DIGITS - 1 - words.magnitude(max(map(abs, known), default=100))
    short = all(math.isclose(figure, round(figure, 2)) for figure in known)
    return max(0, min(wanted, 2 if short else _MOST_DECIMALS))


def _direction(goal: GoalResult) -> str:
    if goal.sense == "exact" and goal.aspiration is not None:
        return f"aims at {words.number(goal.aspiration)}"
    return words.SENSE[goal.sense]


def _judged(goal: GoalResult, row: int) -> SheetCell:
    if goal.sense == "exact":
        return _direction(goal)
    change, better = address(row, 3), ">" if goal.sense == "max" else "<"
    text = f'IF({change}=0,"{_direction(goal)}",IF({change}{better}0,"better","worse"))'
    return CellFormula(text, _direction(goal))
