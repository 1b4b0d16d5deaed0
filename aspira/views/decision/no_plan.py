"""Why there is no plan, and what would give one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from aspira.results import Limit, Move, Result
from aspira.views import words
from aspira.views.blocks import Datum, Paragraph, Section, Table
from aspira.views.display import LONGEST_LIST, Display

_SIDE = {"min": "minimum", "max": "maximum", "both": "value"}
_STANDS = {"min": "at least", "max": "at most", "both": "exactly"}
_VERB = {"min": "Lower", "max": "Raise", "both": "Move"}
_LIMIT_DIGITS = 10
"""More than elsewhere: a limit that is typed back in rounded may still clash."""


def no_plan_sections(result: Result, display: Display, most: int = LONGEST_LIST) -> Iterator[Section]:
    def section(heading: str, sheet: str | None, items: list[Datum], together: str = "") -> Section:
        rows = [[item] for item in display.first(items, most)]
        rest = display.omitted(len(items) - len(rows), "other")
        return Section(heading, [Paragraph(together * (len(items) > 1)), Table(sheet, rows, "list"), rest])

    clashing = [limit_datum(one, result, display) for one in result.conflict_limits or ()]
    yield section("These clash", "Conflict", clashing, "No plan keeps all of these.")
    moves = [_move(one, result, display) for one in result.relaxation or ()]
    yield section(
        "The least change that gives a plan", "Relaxation", moves, "Make all of these changes together."
    )
    endless = [
        Datum(result.goals[name].label or name, columns={"Item": "Unbounded", "Value": name})
        for name in result.unbounded or ()
    ]
    yield section(
        "These goals have no limit; add a constraint or a bound that holds them", "Summary", endless
    )


def limit_datum(limit: Limit, result: Result, display: Display) -> Datum:
    """In a reader's words, and then by the name to look for in the study."""
    label, unit = _words(limit, result, display)
    if limit.at is None:
        stands = f"its {'tolerated ' * (limit.kind == 'tolerance')}{_SIDE[limit.side]}"
    else:
        stands = f"{_STANDS[limit.side]} {words.amount(limit.at, unit, _LIMIT_DIGITS)}"
    return Datum(
        f"{label}: {stands}",
        note=display.technical(f"[{limit.name}]" if limit.name != label else ""),
        columns={"Name": limit.name, "Kind": limit.kind, "Side": limit.side},
    )


def _words(limit: Limit, result: Result, display: Display) -> tuple[str, str | None]:
    if limit.kind == "constraint":
        return ", ".join(filter(None, display.constraint(limit.name, limit.label))), limit.unit
    stated = result.goals[limit.name] if limit.kind == "tolerance" else display.variable(limit.name)
    return stated.label or limit.name, stated.unit


def _move(move: Move, result: Result, display: Display) -> Datum:
    (label, unit), moved = _words(move, result, display), limit_datum(move, result, display)
    limit = f"the {'tolerated ' * (move.kind == 'tolerance')}{_SIDE[move.side]} for {label}"
    to = "" if move.to is None else f", to {words.number(move.to, _LIMIT_DIGITS)}"
    return replace(
        moved,
        text=f"{_VERB[move.side]} {limit} by {words.amount(abs(move.by), unit, _LIMIT_DIGITS)}{to}",
        columns={**moved.data, "By": move.by, "To": move.to},
    )
