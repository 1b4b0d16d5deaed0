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


def shared_stances_section(goals: Mapping[str, GoalResult], display: Display) -> Section:
    """Each stance once, with what it asks of each goal. The workbook has them under every goal."""
    names, heading = sharing_stances(goals), "Stances that goals share"
    if not (table := stance_table(names[0], goals[names[0]], display) if names else None):
        return Section(heading, (), "stances")
    sharing = [(goals[name].label or name, goals[name]) for name in names]
    levels = zip(
        *(
            [
                quantity(f"{label} ({goal.unit})" if goal.unit else label, one.level)
                for one in (goal.utilities or {}).values()
            ]
            for label, goal in sharing
        ),
        strict=True,
    )
    asked = [[row[0], *own] for row, own in zip(table.rows, levels, strict=True)]
    chances = replace(table, sheet=None, rows=[[title, *rest] for title, _, *rest in table.rows])
    labels = words.listed([label for label, _ in sharing], _MOST_NAMED)
    opening = Paragraph(f"One stance is right for {labels} together.")
    bridge = Paragraph("Each asks for its own levels:")
    return Section(heading, [opening, chances, bridge, Table(None, asked, "grid")], "stances")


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
