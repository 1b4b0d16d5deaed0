"""Why there is no plan, and what would give one."""

from __future__ import annotations

from collections.abc import Iterator

from aspira.results import Limit, Move, Result
from aspira.views import words
from aspira.views.blocks import Datum, Scalar, Section, Table
from aspira.views.display import Display

_SIDE = {"min": "minimum", "max": "maximum", "both": "limits"}
_VERB = {"min": "lower", "max": "raise", "both": "move"}
_KIND = {
    "constraint": "the {} of constraint",
    "bound": "the {} of variable",
    "tolerance": "the tolerated {} of goal",
}
_LIMIT_DIGITS = 10
"""More than elsewhere: a limit that is typed back in rounded may still clash."""


def no_plan_sections(result: Result, display: Display) -> Iterator[Section]:
    def limit(which: Limit) -> Datum:
        """By name, which is what the reader must look for in the study, and by label if it has one."""
        if which.kind == "constraint":
            stated = display.constraint(which.name)
        else:
            stated = (
                result.goals[which.name] if which.kind == "tolerance" else display.variable(which.name)
            ).label
        label = f" ({stated})" if stated and stated not in which.name.partition("[")[2] else ""
        text = f"{_KIND[which.kind].format(_SIDE[which.side])} {which.name}{label}"
        return Datum(text, columns={"Name": which.name, "Kind": which.kind, "Side": which.side})

    def move(which: Move) -> Datum:
        unit = (
            display.variable(which.name).unit
            if which.kind == "bound" and which.name in display.members
            else None
        )
        moved, by = limit(which), words.amount(abs(which.by), unit, _LIMIT_DIGITS)
        to = "" if which.to is None else f", to {words.number(which.to, _LIMIT_DIGITS)}"
        columns: dict[str, Scalar] = {**moved.data, "By": which.by, "To": which.to}
        return Datum(f"{_VERB[which.side]} {moved.text} by {by}{to}", columns=columns)

    def section(heading: str, sheet: str | None, items: list[Datum]) -> Section:
        rows = [[item] for item in display.first(items)]
        return Section(
            heading, [Table(sheet, rows, "list"), display.omitted(len(items) - len(rows), "other")]
        )

    yield section("These clash", "Conflict", [*map(limit, result.conflict_limits or ())])
    yield section("The least change that gives a plan", "Relaxation", [*map(move, result.relaxation or ())])
    endless = [
        Datum(result.goals[name].label or name, columns={"Item": "Unbounded", "Value": name})
        for name in result.unbounded or ()
    ]
    yield section(
        "These goals have no limit; add a constraint or a bound that holds them", "Summary", endless
    )
