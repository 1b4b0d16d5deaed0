"""A goal's stances: what each asks for, and how likely it is."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from aspira.results import GoalResult
from aspira.views import words
from aspira.views.blocks import Datum, Paragraph, Section, Table, chance, likely, quantity
from aspira.views.display import Display

_MOST_NAMED = 5


def stance_table(name: str, goal: GoalResult, display: Display) -> Table | None:
    rows = [
        [
            Datum(
                one.label or stance, "Stance", columns={"Goal": name, "Utility": stance, "Label": one.label}
            ),
            quantity("Asks for", one.level, unit=goal.unit, columns={"Level": one.level}),
            chance("Prior", None if display.respondent else one.prior),
            Datum(columns={"Score": one.score}),
            chance(
                "Now",
                one.posterior,
                style="bar",
                qualifiers=[likely(one.interval)],
                columns={"Posterior": one.posterior},
            ),
        ]
        for stance, one in (goal.utilities or {}).items()
    ]
    ranged = ", with its likely range" if goal.aspiration_interval else ""
    caption = f"The chance that each stance is the right one{ranged}"
    return Table("Beliefs", rows, "bars", caption) if rows else None


def sharing_stances(goals: Mapping[str, GoalResult]) -> list[str]:
    """The goals that have the same stances, if there are several."""
    names = [name for name, goal in goals.items() if goal.shares_stances]
    return names if len(names) > 1 else []


def shared_stance_table(goals: Mapping[str, GoalResult], display: Display) -> Table | None:
    """Each stance once, with what it asks of each goal. The workbook has them under every goal."""
    names = sharing_stances(goals)
    if not (table := stance_table(names[0], goals[names[0]], display) if names else None):
        return None
    sharing = [goals[name] for name in names]
    levels = [
        [quantity(goal.label or name, one.level, unit=goal.unit) for one in (goal.utilities or {}).values()]
        for name, goal in zip(names, sharing, strict=True)
    ]
    rows = [[title, *asked, *rest] for (title, _, *rest), *asked in zip(table.rows, *levels, strict=True)]
    return replace(table, sheet=None, rows=rows)


def shared_stances_section(goals: Mapping[str, GoalResult], display: Display) -> Section:
    """The chances and the levels are in two tables, since one would be too wide."""
    names, heading = sharing_stances(goals), "Stances that goals share"
    if not (table := shared_stance_table(goals, display)):
        return Section(heading, (), "stances")
    end = 1 + len(names)
    chances = replace(table, rows=[[row[0], *row[end:]] for row in table.rows])
    levels = [
        [
            row[0],
            *(replace(one, heading=words.with_unit(one.heading, one.unit), unit=None) for one in row[1:end]),
        ]
        for row in table.rows
    ]
    labels = words.listed([goals[name].label or name for name in names], _MOST_NAMED)
    opening = Paragraph(f"One stance is right for {labels} together.")
    bridge = Paragraph("Each asks for its own levels:")
    return Section(heading, [opening, chances, bridge, Table(None, levels, "grid")], "stances")


class OutlookView(NamedTuple):
    """What a respondent's answers so far imply for one goal, which is shown beside each question."""

    aspiration: Datum
    """Its heading is a whole sentence if it has no value."""
    stances: Table | None
    likeliest: Datum


def outlook_view(name: str, goal: GoalResult) -> OutlookView:
    heading = f"Aspiration for {goal.label or name}"
    if goal.aspiration is None:
        heading = f"The aspiration for {goal.label or name} is settled with the plan."
    stance, likeliest = max((goal.utilities or {}).items(), key=lambda item: item[1].posterior)
    return OutlookView(
        quantity(heading, goal.aspiration, unit=goal.unit),
        stance_table(name, goal, Display(respondent=True)),
        chance(likeliest.label or stance, likeliest.posterior),
    )
