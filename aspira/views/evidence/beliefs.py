"""A goal's stances: what each asks for, and how likely it is."""

from __future__ import annotations

from typing import NamedTuple

from aspira.results import GoalResult
from aspira.views.blocks import Datum, Table, chance, likely, quantity
from aspira.views.display import Display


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
