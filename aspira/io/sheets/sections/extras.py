"""Tells the columns of variables from those that somebody added beside them, once the whole study is read.

A column of weights or row numbers would be a variable that nothing limits, and would change the plan.
"""

from __future__ import annotations

import re
from collections import defaultdict
from typing import Any

from aspira.io.sheets import headers
from aspira.io.sheets.blocks import ASIDE, NEW
from aspira.io.sheets.draft import Draft, VariableColumn

_DISTINCTIVE = 6
"""Letters of a keyword that no ordinary name resembles by chance."""
_LONG_RUN = 5
"""Coefficients may happen to be 1, 2, 3, but hardly so for this many rows."""


def check_variables(draft: Draft) -> None:
    """Refuse a column that is more likely no variable, and warn of one that may be none."""
    document = draft.document
    terms: dict[str, dict[str, dict[str, float]]] = defaultdict(lambda: {"constraints": {}, "goals": {}})
    for part in ("constraints", "goals") if draft.columns else ():
        for row, stated in document.get(part, {}).items():
            for name, value in stated["expr"].items() if isinstance(stated.get("expr"), dict) else ():
                if isinstance(value, int | float):
                    terms[name][part][row] = value
    written = "\n".join(draft.expressions)
    named = set(re.findall(r"\w+", written))
    vouched = {
        name
        for name, columns in draft.columns.items()
        if document["variables"][name]
        or name in named
        or name in draft.listed
        or f'"{name}"' in written
        or any(column.vouched for column in columns)
    }
    limited = "model" not in document and any(
        document["variables"][name] or any(terms[name]["constraints"].values()) for name in draft.columns
    )
    for name, columns in draft.columns.items():
        if name not in vouched:
            _check(draft, name, columns, terms[name], limited=limited)


def _check(
    draft: Draft,
    name: str,
    columns: list[VariableColumn],
    terms: dict[str, dict[str, float]],
    *,
    limited: bool,
) -> None:
    """`limited` says that other variables have constraints or bounds, so that one without stands out."""
    column, in_goals = columns[0], {goal: value for goal, value in terms["goals"].items() if value}
    constrained = any(terms["constraints"].values())
    apart = all(one.apart for one in columns)
    slip = headers.misspelt(name, column.absent)
    hinted = headers.hints_at_rows(name)
    sizes = {abs(value) for value in (terms["constraints"] if constrained else in_goals).values() if value}
    is_deviation = headers.names_deviation(name) and (sizes == {1} if constrained else 1 in sizes)
    weighs = bool(headers.meant_keyword(name)) or headers.is_all_hints(name)
    # An `index` fund or a `dual` mode is a variable like the others.
    is_ordinary = constrained and column.like_variables and name.isalpha() and not weighs
    reason = doubt = None
    # Many words are one letter from `min` or `max`, and few from `weight`.
    if slip and (not constrained or apart or column.like_keywords or len(slip) >= _DISTINCTIVE):
        reason = "is nearly a keyword"
    elif is_deviation and not apart:
        return
    elif headers.is_about_rows(name) and not is_ordinary:
        reason = "seems to describe the rows"
    elif column.counts_rows and (column.size >= _LONG_RUN or hinted or apart or column.like_keywords):
        reason = "seems to number the rows"
    elif apart and (hinted or column.like_keywords or not constrained or not column.placed):
        reason = "is unknown, and is not among the variables"
    elif in_goals and not constrained:
        goals = draft.document["goals"]
        like_weights = min(in_goals.values()) > 0 and in_goals.keys() >= column.goals
        beside_constraints = any(one.size > len(one.goals) for one in columns)
        left_out = like_weights and not beside_constraints and "constraints" in draft.document
        if (
            column.like_keywords
            or ((hinted if limited else weighs and like_weights) and not column.all_hinted)
            or (limited and (left_out or _pulls_one_way(goals, in_goals)))
        ):
            reason = "is filled only for goals, so as a variable it would have no constraint and no bound"
        elif limited and like_weights and not terms["constraints"]:
            doubt = "it is filled only for goals, and has no constraint and no bound"
    elif column.like_keywords or (apart and column.beside_several):
        doubt = "it stands apart from the others" if apart else "its header is written unlike the others"
    elif headers.resembles_keyword(name) or headers.is_all_hints(name) or headers.is_about_rows(name):
        doubt = "its header may describe the rows"
    quote = "put its name in double quotes, or give it a Min or a Max"
    if reason:
        meant = slip.capitalize() if slip else headers.meant_keyword(name)
        raise draft.grid.error(
            column.head,
            f"The column {name!r} {reason}.",
            f"Did you mean {meant!r}? " * bool(meant) + f"If it is a variable, {quote}. {ASIDE}",
        )
    if doubt:
        message = (
            f"The column {name!r} is read as a variable, though {doubt}. If it is none, begin its header "
            f"with //. If it is one, {quote}."
        )
        draft.places.notices.append(("doubtful-variable", f"variables.{name}", message))


def _pulls_one_way(goals: dict[str, Any], coefficients: dict[str, float]) -> bool:
    """Whether more of a variable is better for all its goals, or worse for all: nothing is traded."""
    senses = {goal: goals[goal].get("sense") for goal in coefficients}
    ways = {(senses[goal] == "max") == (value > 0) for goal, value in coefficients.items()}
    return len(ways) == 1 and {"max", "min"} >= set(senses.values())


def warn_of_items(draft: Draft) -> None:
    """With items down and figures across, each figure is read as a variable and each item as a limit."""

    def is_bare(expr: object) -> bool:
        if isinstance(expr, dict):
            return [value for value in expr.values() if value] == [1]
        return isinstance(expr, str) and expr.strip("\"'`[] ") in draft.columns

    if draft.bounded_rows and all(is_bare(goal.get("expr")) for goal in draft.document["goals"].values()):
        row, column = draft.bounded_rows[0], next(iter(draft.columns))
        message = (
            f"The table's items seem to run down, but it is read with the columns, such as {column!r}, as "
            f"the amounts to decide, and the rows, such as {row!r}, as constraints. {NEW}"
        )
        draft.places.notices.append(("looks-like-items", "variables", message))
