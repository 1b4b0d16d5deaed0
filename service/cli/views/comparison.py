"""Several methods side by side: a column for each, in as many blocks as the terminal's width needs."""

from __future__ import annotations

import shutil
from collections.abc import Iterator, Mapping

from rich.cells import cell_len
from rich.text import Text

from aspira import Comparison, Result, Study
from aspira.results import GoalResult, Notice
from aspira.words import count, number, shortened
from service.cli.views import parts
from service.cli.views.parts import View, heading, indented, table, text
from service.words import variable

Rows = list[list[Text]]

_EFFICIENT = {True: "yes", False: "no", None: "unproved"}
_GAP = 2
_WIDEST_LABEL = 32


def comparison_view(comparison: Comparison, study: Study, *, everything: bool = False) -> View:
    yield text(comparison.name or "Methods compared", "bold")
    results = comparison.results
    if results:
        plans = [result.plan for result in results.values() if result.plan is not None]
        spread = _spread(plans)
        listed = {name: size for name, size in spread.items() if size or everything}
        shown = shortened(listed, everything=everything)
        rows = _goal_rows(results) + _plan_rows(results, study, shown)
        for block in _blocks([[Text(), *(text(method, "bold") for method in results)], *rows]):
            yield parts.BLANK
            yield table("l" + "r" * (len(block[0]) - 1), block)
        yield parts.BLANK
        if any(goal.met is False for result in results.values() for goal in result.goals.values()):
            yield indented(text("* misses its aspiration", "dim"))
        if hidden := len(spread) - len(shown):
            words = f"Not shown: {count(hidden, 'variable')} on which the plans differ less or not at all."
            yield indented(text(f"{words} --all lists them.", "dim"))
    if comparison.refused:
        yield from heading("Methods that do not suit this study")
        yield table("ll", comparison.refused.items())
    yield from _warnings(results)


def _spread(plans: list[dict[str, float]]) -> dict[str, float]:
    """How far the plans differ on each variable."""
    values = {name: [plan[name] for plan in plans] for name in (plans[0] if plans else ())}
    return {name: max(each) - min(each) for name, each in values.items()}


def _label(label: str, unit: str | None) -> Text:
    return text(f"{label} ({unit})" if unit else label)


def _goal_rows(results: Mapping[str, Result]) -> Rows:
    each = list(results.values())
    rows = [
        [text("Status"), *(text(result.status) for result in each)],
        [text("Efficient"), *(text("" if r.plan is None else _EFFICIENT[r.efficient]) for r in each)],
        [text("Goals", "bold")],
    ]
    for name, goal in each[0].goals.items():
        rows.append([_label(goal.label or name, goal.unit), *(_reached(r.goals[name]) for r in each)])
    return rows


def _reached(goal: GoalResult) -> Text:
    if goal.value is None:
        return Text()
    return text(f"* {number(goal.value)}", "yellow") if goal.met is False else text(number(goal.value))


def _plan_rows(results: Mapping[str, Result], study: Study, names: list[str]) -> Rows:
    rows = [
        [
            _label(*variable(study, name)),
            *(text("" if result.plan is None else number(result.plan[name])) for result in results.values()),
        ]
        for name in names
    ]
    return [[text("Plan", "bold")], *rows] if rows else []


def _blocks(rows: Rows) -> Iterator[Rows]:
    """Split the columns so that no number has to wrap; each block repeats the labels."""
    labels = min(_WIDEST_LABEL, max(cell_len(row[0].plain) for row in rows))
    column = _GAP + max(cell_len(cell.plain) for row in rows for cell in row[1:])
    fit = max(1, (shutil.get_terminal_size().columns - _GAP - labels) // column)
    for start in range(1, len(rows[0]), fit):
        yield [[row[0], *row[start : start + fit]] for row in rows]


def _warnings(results: Mapping[str, Result]) -> View:
    """Each warning once, with the methods that raise it unless all do."""
    raised_by: dict[Notice, list[str]] = {}
    for method, result in results.items():
        for notice in dict.fromkeys(result.warnings):
            raised_by.setdefault(notice, []).append(method)
    if raised_by:
        yield from heading("Warnings", "bold yellow")
    for notice, methods in raised_by.items():
        yield parts.warning(notice, "" if len(methods) == len(results) else f"({', '.join(methods)}) ")
