"""A goal: its stances, its aspiration, and what the plan reaches."""

from __future__ import annotations

from collections.abc import Mapping

from rich.console import RenderableType
from rich.text import Text

from aspira.results import GoalResult, Learned, UtilityResult
from aspira.words import SENSE, count, gap, number, percent
from service.cli.views.parts import BLANK, View, bar, heading, table, text
from service.words import amount


def goals_view(goals: Mapping[str, GoalResult]) -> View:
    for name, goal in goals.items():
        yield BLANK
        yield Text.assemble(text(goal.label or name, "bold"), text(f" ({SENSE[goal.sense]})", "dim"))
        if goal.utilities:
            yield _stances(goal.utilities)
        yield table("ll", _facts(goal))


def learned_view(learned: Learned | None, goals: Mapping[str, GoalResult]) -> View:
    if learned is None:
        return
    yield from heading(f"Importance of each goal's range, from {count(learned.choices, 'choice')}")
    rows = [
        (
            goals[name].label or name,
            percent(goal.importance_before),
            percent(goal.importance),
            " to ".join(map(percent, goal.importance_interval)),
        )
        for name, goal in learned.goals.items()
    ]
    yield table("lrrl", rows, header=("", "Before", "Now", "Likely"))


def _stances(utilities: Mapping[str, UtilityResult]) -> RenderableType:
    rows = [
        (
            utility.label or name,
            "" if utility.level is None else number(utility.level),
            percent(utility.prior),
            percent(utility.posterior),
            bar(utility.posterior),
            " to ".join(map(percent, utility.interval or ())),
        )
        for name, utility in utilities.items()
    ]
    return table(
        "lrrrll", rows, header=("Stance", "Asks for", "Prior", "Now", "", "Likely" if rows[0][-1] else "")
    )


def _facts(goal: GoalResult) -> list[tuple[str, str | Text]]:
    facts: list[tuple[str, str | Text]] = []
    if goal.levels:
        facts.append(("On offer", " | ".join(amount(level, goal.unit) for level in goal.levels)))
    if goal.aspiration is not None:
        facts.append(("Aspiration", amount(goal.aspiration, goal.unit)))
    if (interval := goal.aspiration_interval) and interval[0] < interval[1]:
        facts.append(("Likely range", f"{number(interval[0])} to {amount(interval[1], goal.unit)}"))
    if goal.value is not None:
        facts.append(("Plan reaches", Text.assemble(text(amount(goal.value, goal.unit)), _verdict(goal))))
    if goal.chance_met is not None and goal.utilities:
        facts.append(("Chance met", percent(goal.chance_met)))
    if goal.panel is not None:
        apart = ", ".join(person for person, member in goal.panel.people.items() if member.apart)
        facts.append(
            ("Agreement", percent(goal.panel.agreement) + (f"; standing apart: {apart}" if apart else ""))
        )
    if goal.membership is not None:
        facts.append(("Satisfaction", percent(goal.membership)))
    return facts or [("Aspiration", "not known before solving")]


def _verdict(goal: GoalResult) -> Text:
    if goal.met is None:
        return Text()
    verdict = ", ".join(filter(None, ("met" if goal.met else "missed", gap(goal))))
    return text(f"  {verdict}", "green" if goal.met else "yellow")
