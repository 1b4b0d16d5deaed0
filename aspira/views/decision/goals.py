"""Each goal: its aspiration, and what the plan reaches."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from aspira.results import GoalResult, Result
from aspira.views import words
from aspira.views.blocks import (
    Datum,
    Paragraph,
    Section,
    Table,
    Track,
    TrackPoint,
    ViewBlock,
    chance,
    likely,
    quantity,
)
from aspira.views.display import Display
from aspira.views.evidence.beliefs import sharing_stances, stance_table

ENOUGH = "Chance it is enough"
_LOSS_DIGITS = 3
_NEAR = 0.01
"""A near miss, as a share of the aspiration or of the goal's range."""


def aim_at_best(goals: Mapping[str, GoalResult]) -> bool:
    """Whether no goal of a plan states an aspiration."""
    return all(map(unstated, goals.values()))


def unstated(goal: GoalResult) -> bool:
    """Whether it aims only at its best. A plan that falls short of that misses nothing that was asked for."""
    if goal.aims_at_best is not None:
        return goal.aims_at_best
    # An earlier release's result does not say.
    levelled = goal.utilities or goal.levels or goal.level_distribution
    return goal.value is not None and goal.best is not None and goal.aspiration == goal.best and not levelled


def bests_proved(result: Result) -> bool:
    return all(warning.code not in ("payoff-unproved", "ranges-estimated") for warning in result.warnings)


def uncertain(goal: GoalResult) -> bool:
    """Whether the level that would be enough is not known, so that a plan neither meets nor misses it."""
    weighs_levels = len(goal.levels or ()) > 1 and _is_average(goal)
    return chance_enough(goal) is not None or goal.level_distribution is not None or weighs_levels


def chance_enough(goal: GoalResult) -> float | None:
    """That the plan reaches the true level, or else an aspiration that the draws leave in doubt."""
    in_doubt = goal.utilities and goal.chance_met not in (None, goal.met)
    return goal.chance_met if goal.chance_satisfied is None and in_doubt else goal.chance_satisfied


def nearly_met(goal: GoalResult) -> bool:
    sizes = (
        abs(goal.aspiration or 0.0),
        abs((goal.best or 0.0) - goal.worst) if goal.worst is not None else 0.0,
    )
    return not goal.met and max(goal.under or 0.0, goal.over or 0.0) <= _NEAR * max(sizes)


def between_ends(goal: GoalResult, points: Iterable[tuple[float | None, TrackPoint]]) -> Track | None:
    """Values of a goal on a track from its worst to its best, which gives way to any plan beyond those."""
    known = [(value, point) for value, point in points if value is not None]
    if goal.best is None or goal.worst is None:
        return None
    reached = [goal.best, goal.worst, *(value for value, point in known if point.kind != "aim")]
    first, last = (max(reached), min(reached)) if goal.sense == "min" else (min(reached), max(reached))
    if math.isclose(first, last):
        return None
    placed = [
        point._replace(at=min(1.0, max(0.0, (value - first) / (last - first)))) for value, point in known
    ]
    names = ("lowest", "highest") if goal.sense == "exact" else ("worst", "best")
    return Track(placed, (f"{names[0]} {words.number(first)}", f"{names[1]} {words.number(last)}"))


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
        replace(aspiration, heading=f"Best {known} alone", unit=None, note="", columns=aspiration.data),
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
        chance(ENOUGH, chance_enough(goal), style="strong", columns={}),
        Datum(columns={"Chance met": goal.chance_met}),
        Datum(columns={"Penalty": goal.penalty}),
        chance("Satisfaction", goal.membership),
        Datum(columns={"Chance satisfied": goal.chance_satisfied, "Worst": goal.worst, "Best": goal.best}),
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
    if unstated(goal):
        return "none is stated, so its best alone"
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
    return judged(
        replace(reached, note=gap if distance and not (uncertain(goal) or unstated(goal)) else ""), goal
    )


def judged(datum: Datum, goal: GoalResult, prefix: str = "") -> Datum:
    """With the verdict on the goal, if there is a plan and a known level to judge it by."""
    if goal.met is None or uncertain(goal) or unstated(goal):
        return datum
    if nearly_met(goal):
        return replace(datum, verdict="nearly met", tone="")
    return replace(
        datum, verdict=prefix + ("met" if goal.met else "missed"), tone="good" if goal.met else "warn"
    )
