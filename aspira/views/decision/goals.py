"""Each goal: its aspiration, and what the plan reaches."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from aspira.results import GoalResult, Result
from aspira.views import words
from aspira.views.blocks import Datum, Paragraph, Section, Table, ViewBlock, chance, likely, quantity
from aspira.views.display import Display
from aspira.views.evidence.beliefs import sharing_stances, stance_table

ENOUGH = "Chance it is enough"
_LOSS_DIGITS = 3


def aim_at_best(goals: Mapping[str, GoalResult]) -> bool:
    """Whether every goal of a plan aims only at the best that it can reach alone, as when none states more.

    Few plans reach all of those, and one that does not has missed nothing that anyone asked for.
    """
    return all(
        goal.value is not None
        and goal.best is not None
        and goal.aspiration == goal.best
        and not (goal.utilities or goal.levels or goal.level_distribution)
        for goal in goals.values()
    )


def bests_proved(result: Result) -> bool:
    return all(warning.code not in ("payoff-unproved", "ranges-estimated") for warning in result.warnings)


def uncertain(goal: GoalResult) -> bool:
    """Whether the level that would be enough is not known, so that a plan neither meets nor misses it."""
    weighs_levels = len(goal.levels or ()) > 1 and _is_average(goal)
    return goal.chance_satisfied is not None or goal.level_distribution is not None or weighs_levels


def _is_average(goal: GoalResult) -> bool:
    stances = (goal.utilities or {}).values()
    average = sum(one.posterior * (one.level or 0.0) for one in stances)
    return len(stances) > 1 and goal.aspiration is not None and math.isclose(goal.aspiration, average)


def goals_section(
    goals: Mapping[str, GoalResult],
    display: Display,
    *,
    loss: float | None = None,
    secondary: bool = False,
    proved: bool = True,
) -> Section:
    """`proved` is whether each goal's best is."""
    shared = sharing_stances(goals)
    rows = [_row(name, goal, display, name in shared) for name, goal in goals.items()]
    if aim_at_best(goals):
        table = Table("Goals", [_beside_best(row, "possible" if proved else "found") for row in rows])
    else:
        table = Table("Goals", rows, "cards")
    blocks: list[ViewBlock] = [table]
    if loss is not None and any(map(uncertain, goals.values())):
        meaning = ": what its misses cost, averaged over the levels that may be the right ones."
        figure = quantity("Expected loss", loss, _LOSS_DIGITS)
        blocks.append(Section("", [Paragraph("The plan's expected loss is ", figure, meaning, role="note")]))
    return Section("Goals", blocks, "goals", secondary=secondary)


def _beside_best(row: list[Datum], known: str) -> list[Datum]:
    """The same data for the workbook, with no verdict for a reader."""
    title, value, aspiration, reached, *rest = row
    return [
        title,
        replace(reached, verdict="", note="", tone="", columns=value.columns),
        replace(aspiration, heading=f"Best {known} alone", unit=None, columns=aspiration.data),
        Datum(columns=reached.columns),
        *rest,
    ]


def _row(name: str, goal: GoalResult, display: Display, shares_stances: bool) -> list[Datum]:
    return [
        Datum(
            goal.label or name,
            "Goal",
            note=words.SENSE[goal.sense],
            table=None if shares_stances and not display.for_sheets else stance_table(name, goal, display),
            columns={"Goal": name, "Label": goal.label, "Unit": goal.unit, "Sense": goal.sense},
        ),
        Datum(columns={"Value": goal.value}),
        _aspiration(goal),
        _reached(goal),
        chance(ENOUGH, goal.chance_satisfied, style="strong", columns={}),
        chance(
            "Chance met",
            goal.chance_met if goal.utilities and not uncertain(goal) else None,
            columns={"Chance met": goal.chance_met},
        ),
        Datum(columns={"Penalty": goal.penalty}),
        chance("Satisfaction", goal.membership),
        Datum(columns={"Chance satisfied": goal.chance_satisfied}),
    ]


def _aspiration(goal: GoalResult) -> Datum:
    (low, high), levels = goal.aspiration_interval or (0, 0), goal.levels or ()
    spread = f"{words.number(low)} to {words.amount(high, goal.unit)}" if low < high else ""
    # The stances' own table has their levels.
    asked = {one.level for one in (goal.utilities or {}).values()}
    repeated = goal.aspiration is not None and set(levels) == asked
    offer = Datum(
        "" if repeated else "; ".join(words.amount(level, goal.unit) for level in levels),
        "On offer",
        "; ".join(map(words.number, levels)) or None,
    )
    qualifiers = likely(goal.aspiration_interval, spread), offer
    if goal.aspiration is None and not levels:
        return Datum(
            "not known without a plan", "Aspiration", None, {"Aspiration": None}, qualifiers=qualifiers
        )
    return quantity(
        "Aspiration", goal.aspiration, unit=goal.unit, note=_stands_for(goal), qualifiers=qualifiers
    )


def _stands_for(goal: GoalResult) -> str:
    if goal.level_distribution and goal.aspiration is not None:
        # A method that needs one level takes the median.
        levels, chances = zip(*goal.level_distribution, strict=True)
        median = math.isclose(goal.aspiration, float(np.interp(0.5, chances, levels)))
        return f"{'middle' if median else 'average'} of an uncertain level"
    return "average of the stances" if uncertain(goal) and _is_average(goal) else ""


def _reached(goal: GoalResult) -> Datum:
    under, over = goal.under or 0.0, goal.over or 0.0
    distance = max(under, over)
    gap = words.difference(distance, goal.value or distance, goal.unit) + (
        " under" if under > over else " over"
    )
    columns = {"Under": goal.under, "Over": goal.over, "Met": goal.met}
    reached = quantity("Plan reaches", goal.value, unit=goal.unit, style="strong", columns=columns)
    return judged(replace(reached, note=gap if distance and not uncertain(goal) else ""), goal)


def judged(datum: Datum, goal: GoalResult, prefix: str = "") -> Datum:
    """With the verdict on the goal, if there is a plan and a known level to judge it by."""
    if goal.met is None or uncertain(goal):
        return datum
    return replace(
        datum, verdict=prefix + ("met" if goal.met else "missed"), tone="good" if goal.met else "warn"
    )
