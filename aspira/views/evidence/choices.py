"""What the choices between plans changed: each goal's importance, and the chances of its stances."""

from __future__ import annotations

from collections.abc import Iterator

from aspira.results import Elicitation, Learned, Result
from aspira.views import words
from aspira.views.blocks import Datum, Paragraph, Section, Table, ViewBlock, chance, likely
from aspira.views.display import Display
from aspira.views.evidence.beliefs import sharing_stances


def choices_section(found: Result | Elicitation, display: Display) -> Section:
    blocks = _blocks(found, found.learned, display) if found.learned else ()
    return Section("What the choices changed", blocks, "choices")


def _blocks(found: Result | Elicitation, learned: Learned, display: Display) -> Iterator[ViewBlock]:
    people = f" by {learned.people} people" if learned.people > 1 else ""
    yield Paragraph(f"Learned from {words.count(learned.choices, 'choice')} between plans{people}.")
    yield Paragraph(
        "A goal's importance is the share of all the weight that its swing from worst to best carries. "
        "Its likely range holds 90%. An average aspiration leans to the stances under which the goal "
        "matters more.",
        role="hint",
    )
    rows, shared = [], [name for name in sharing_stances(found.goals) if name in learned.goals]
    for name, one in learned.goals.items():
        goal = found.goals[name]
        columns = {"Goal": name, "Figure": "importance", "Utility": None}
        title = Datum(f"Importance of {goal.label or name}", columns=columns)
        rows.append(_row(title, one.importance_before, one.importance, one.importance_interval))
        if one.posterior_before and not display.respondent and name not in shared[1:]:
            for stance, utility in (goal.utilities or {}).items():
                columns = {"Goal": name, "Figure": "posterior", "Utility": stance}
                title = Datum(
                    f"Chance of “{utility.label or stance}”",
                    note="" if name in shared else goal.label or name,
                    columns=columns,
                )
                rows.append(_row(title, one.posterior_before[stance], utility.posterior, None))
    yield Table("Learned", rows, "bars")


def _row(title: Datum, before: float, after: float, interval: tuple[float, float] | None) -> list[Datum]:
    return [
        title,
        chance("Before", before, columns={"Before the choices": before}),
        chance("After", after, style="bar", qualifiers=[likely(interval)]),
    ]
