"""What a goal's quantiles imply: the chance that each value would be enough."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

import numpy as np

from aspira.results import GoalResult
from aspira.views import words
from aspira.views.blocks import Chart, DataTable, Mark, Section, ViewBlock
from aspira.views.display import Display

_DIGITS = 3
"""Quantiles are guesses, and deserve no more."""
_MARGIN = 0.06
"""Of the levels' span, on each side of a picture."""
_MOST_STEPS = 5
_CHARACTERS_ACROSS = 38
_MOST_PICTURES = 12


def levels_section(goals: Mapping[str, GoalResult], display: Display) -> Section:
    names = [name for name, goal in goals.items() if goal.level_distribution]
    shown = display.first(names, _MOST_PICTURES)
    blocks = [block for name in shown for block in _blocks(name, goals[name])]
    rest = display.omitted(len(names) - len(shown), "other goal")
    return Section("What would be enough", [*blocks, rest], "levels")


def _blocks(name: str, goal: GoalResult) -> Iterator[ViewBlock]:
    points = goal.level_distribution or []
    yield _chart(goal.label or name, goal, points)
    yield DataTable("Levels", ["Goal", "Level", "Chance of at most this"], [[name, *one] for one in points])


def _description(label: str, goal: GoalResult, points: list[tuple[float, float]]) -> str:
    levels, chances = zip(*points, strict=True)
    low, middle, high = np.interp([0.05, 0.5, 0.95], chances, levels).tolist()
    # Levels that are close together need more digits to tell them apart.
    digits = max(_DIGITS, 2 + words.magnitude(middle) - words.magnitude(high - low))
    text = (
        f"{label}: the {'right level' if goal.sense == 'exact' else 'level that would be enough'} is about "
        f"{words.amount(middle, goal.unit, digits)}, and 90% likely to be from {words.number(low, digits)} "
        f"to {words.number(high, digits)}."
    )
    if goal.value is None or goal.chance_satisfied is None:
        return text
    reached = words.amount(goal.value, goal.unit)
    return f"{text} The plan's {reached} is {words.percent(goal.chance_satisfied)} likely to be enough."


def _chart(label: str, goal: GoalResult, points: list[tuple[float, float]]) -> Chart:
    ends = [points[0][0], points[-1][0], *([] if goal.value is None else [goal.value])]
    margin = _MARGIN * (max(ends) - min(ends) or abs(ends[0]) or 1.0)
    low, high = min(ends) - margin, max(ends) + margin

    def across(level: float) -> float:
        return (level - low) / (high - low)

    line = [(0.0, 0.0), *((across(level), chance) for level, chance in points), (1.0, 1.0)]
    mark = None
    if goal.value is not None and goal.chance_satisfied is not None:
        mark = Mark(
            across(goal.value), goal.chance_satisfied, f"Plan: {words.percent(goal.chance_satisfied)}"
        )
    elif goal.value is not None:
        levels, chances = zip(*points, strict=True)
        mark = Mark(across(goal.value), float(np.interp(goal.value, levels, chances)), "Plan")
    return Chart(
        _description(label, goal, points),
        words.with_unit(label, goal.unit),
        "Chance that the right level is lower" if goal.sense == "exact" else "Chance that it is enough",
        [(x, 1 - y if goal.sense == "min" else y) for x, y in line],
        [(across(tick), text) for tick, text in _ticks(low, high)],
        mark,
    )


def _ticks(low: float, high: float) -> list[tuple[float, str]]:
    """Round values, as many as have room for their digits."""
    power = 10.0 ** words.magnitude((high - low) / _MOST_STEPS)
    for step in (power * factor for factor in (1, 2, 5, 10, 20, 50)):
        values = [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]
        ticks = [(value, words.number(value, 12)) for value in values]
        if (high - low) / step <= _MOST_STEPS + 1 and sum(len(t) + 2 for _, t in ticks) <= _CHARACTERS_ACROSS:
            break
    return ticks
