"""What the choices between plans changed: each goal's importance, and the chances of its stances."""

from __future__ import annotations

from collections.abc import Iterator

from aspira.results import Elicitation, Learned, Result
from aspira.views import words
from aspira.views.blocks import Datum, Paragraph, Section, Table, ViewBlock, chance, likely
from aspira.views.display import Display
from aspira.views.evidence.beliefs import sharing_stances
from optimize import Weighted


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
    yield Paragraph(_habits(found, learned))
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


def _habits(found: Result | Elicitation, learned: Learned) -> str:
    if learned.balance is None:
        return ""
    said = (
        f"The choices put {words.percent(learned.balance)} of the say on a plan's worst goal, and the rest "
        "on all the goals added up."
    )
    if not isinstance(found, Result) or found.plan is None:
        return said
    if found.method != Weighted.name:
        return f"{said} The {found.method} method takes only the importances and stances from them."
    return f"{said} The plan allows for that."


def _row(title: Datum, before: float, after: float, interval: tuple[float, float] | None) -> list[Datum]:
    return [
        title,
        chance("Before", before, columns={"Before the choices": before}),
        chance("After", after, style="bar", qualifiers=[likely(interval)]),
    ]
