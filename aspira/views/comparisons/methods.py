"""One study under several methods, with a column for each."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from aspira.results import Comparison, GoalResult, Notice, Result
from aspira.views import words
from aspira.views.blocks import DataTable, Datum, Paragraph, Section, Table, ViewBlock, chance, quantity
from aspira.views.decision.goals import ENOUGH, aim_at_best, uncertain
from aspira.views.decision.warnings import warnings_section
from aspira.views.display import Display

_EFFICIENT = {True: "yes", False: "no", None: "unproved"}


def comparison_view(comparison: Comparison, display: Display) -> Section:
    refused = [[Datum(method), Datum(reason)] for method, reason in comparison.refused.items()]
    display = display.of(next(iter(comparison.results.values()), None))
    sections = [
        Section("", _results(comparison.results, display)),
        Section("Methods that do not suit this study", [Table(None, refused)]),
        warnings_section([*_warnings(comparison.results)], display),
    ]
    return Section(comparison.name or "Methods compared", sections)


def _results(results: Mapping[str, Result], display: Display) -> Iterator[ViewBlock]:
    plans = {method: result.plan for method, result in results.items() if result.plan is not None}
    values = {name: [plan[name] for plan in plans.values()] for name in next(iter(plans.values()), {})}
    shown = display.largest({name: max(each) - min(each) for name, each in values.items()})
    chances = any(g.chance_satisfied is not None for one in results.values() for g in one.goals.values())
    groups = ("Goals" if plans else "", ENOUGH if chances else "", "Plan" if shown else "")
    rows = [_row(method, result, shown, display, groups) for method, result in results.items()]
    yield Table("Methods", rows, "columns")
    yield DataTable("Plans", ["Variable", *plans], [[name, *values[name]] for name in shown])
    if any(_misses(result, goal) for result in results.values() for goal in result.goals.values()):
        yield Paragraph("* misses its aspiration", role="note")
    yield display.omitted(
        len(values) - len(shown), "variable", " on which the plans differ less or not at all"
    )


def _row(
    method: str, result: Result, shown: Sequence[str], display: Display, groups: tuple[str, ...]
) -> list[Datum]:
    plan = result.plan or {}
    goals, chances, variables = (Datum(heading, style="group") for heading in groups)
    return [
        Datum(method, "Method"),
        Datum(result.status, "Status"),
        Datum("" if result.gap is None else words.gap(result.gap), "Gap", result.gap),
        Datum("" if result.plan is None else _EFFICIENT[result.efficient], "Efficient"),
        # Each method has its own scale, so these are not to be read side by side.
        Datum(columns={"Achievement": "; ".join(map(words.number, result.achievement))}),
        goals,
        *(_reached(name, goal, missed=_misses(result, goal)) for name, goal in result.goals.items()),
        chances,
        *(
            chance(
                g.label or name, g.chance_satisfied, columns={f"Chance satisfied: {name}": g.chance_satisfied}
            )
            for name, g in result.goals.items()
        ),
        variables,
        *(display.value(name, plan.get(name), display.heading(name), columns={}) for name in shown),
    ]


def _misses(result: Result, goal: GoalResult) -> bool:
    return goal.met is False and not (uncertain(goal) or aim_at_best(result.goals))


def _reached(name: str, goal: GoalResult, *, missed: bool) -> Datum:
    heading = words.with_unit(goal.label or name, goal.unit)
    if goal.value is not None and missed:
        return Datum(f"* {words.number(goal.value)}", heading, goal.value, tone="warn")
    return quantity(heading, goal.value)


def _warnings(results: Mapping[str, Result]) -> Iterator[Notice]:
    """Each warning once, with the methods that raise it unless all do."""
    raised_by: dict[Notice, list[str]] = {}
    for method, result in results.items():
        for notice in dict.fromkeys(result.warnings):
            raised_by.setdefault(notice, []).append(method)
    for notice, methods in raised_by.items():
        prefix = "" if len(methods) == len(results) else f"({', '.join(methods)}) "
        yield notice.model_copy(update={"message": prefix + notice.message})
