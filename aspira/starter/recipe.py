"""What is to be decided about a table's rows, and whether that can give a sensible plan."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

import numpy as np

from aspira.starter.columns import find_column, groups, key_of, numbers, row_name
from aspira.study import Fault, StudyError, TableData, limits, show

PickKind = Literal["one", "some", "amounts"]
PICKS: tuple[PickKind, ...] = get_args(PickKind)


@dataclass(frozen=True)
class Bound:
    relation: str
    """One of `<=`, `>=` and `=`."""
    value: float


@dataclass(frozen=True)
class ColumnLimit:
    column: str
    relation: str
    """One of `<=`, `>=` and `=`."""
    value: float


@dataclass(frozen=True)
class Recipe:
    """The answers from which `study_text` writes a study. Columns are matched as their dotted forms are."""

    pick: PickKind
    key: str | Sequence[str] | None = None
    """The column or columns that tell the rows apart, or nothing for `default_key`."""
    goals: Mapping[str, Literal["max", "min"]] = field(default_factory=dict)
    limits: Sequence[ColumnLimit] = ()
    """On a column's total over what is picked."""
    each: Sequence[ColumnLimit] = ()
    """On how many are picked, or on their total amount, for each value of a column."""
    whole: bool = False
    lower: str | None = None
    """The column that has each row's least amount."""
    upper: str | None = None
    count: Sequence[Bound] = ()
    """On how many are picked, or on the total amount."""

    @property
    def key_columns(self) -> tuple[str, ...]:
        return (self.key,) if isinstance(self.key, str) and self.key else tuple(self.key or ())

    @property
    def bounds(self) -> list[Bound | ColumnLimit]:
        return [*self.limits, *self.each, *self.count]


class RecipeError(StudyError):
    """A recipe that makes no sense. `parts` names the fields that could mend it, for a form or a command."""

    parts: tuple[str, ...] = ()


def _refusal(problem: str, remedy: str, *parts: str) -> RecipeError:
    error = RecipeError(Fault("", problem, remedy))
    error.parts = parts
    return error


def checked(table: TableData, recipe: Recipe) -> Recipe:
    """The recipe with its key, and each column as it is headed. Raises `StudyError` if it makes no sense."""
    if not len(table):
        raise StudyError.at(
            "", "The table has headers and no rows.", "Add a row for each thing to pick from."
        )
    _check_form(recipe)
    goals: dict[str, Literal["max", "min"]] = {}
    for column, sense in recipe.goals.items():
        if goals.setdefault(find_column(table, column), sense) != sense:
            raise StudyError.at("", f"{show(column)} is to be both high and low.", "Keep one of the two.")
    recipe = replace(
        recipe,
        key=key_of(table, recipe.key_columns),
        goals=goals,
        limits=[replace(one, column=find_column(table, one.column)) for one in recipe.limits],
        each=[replace(one, column=find_column(table, one.column)) for one in recipe.each],
        lower=find_column(table, recipe.lower) if recipe.lower else None,
        upper=find_column(table, recipe.upper) if recipe.upper else None,
    )
    _check_decision(table, recipe)
    return recipe


def _check_form(recipe: Recipe) -> None:
    if recipe.pick not in PICKS:
        raise StudyError.at("", f"{show(recipe.pick)} is no way to pick.", "Pick one, some or amounts.")
    if not recipe.goals or not set(recipe.goals.values()) <= {"max", "min"}:
        raise _refusal("There is no goal.", "Name a column in which more is better, or less is.", "goals")
    if recipe.pick != "amounts" and (recipe.whole or recipe.lower or recipe.upper):
        problem = (
            f"Whole amounts, and a row's least or greatest amount, do not go with picking {recipe.pick}."
        )
        raise StudyError.at("", problem, "Leave them out, or pick amounts.")
    if recipe.pick == "one" and (recipe.each or recipe.count):
        raise StudyError.at(
            "", "Picking one leaves no number to limit.", "Leave that limit out, or pick some."
        )
    for bound in recipe.bounds:
        if bound.relation not in ("<=", ">=", "=", "=="):
            raise StudyError.at("", f"{show(bound.relation)} is no kind of limit.", "Use <=, >= or =.")
        if not abs(bound.value) < limits.MAGNITUDE:
            raise StudyError.at("", f"{show(bound.value)} cannot be a limit.", "Give a number below 1e15.")


def _check_decision(table: TableData, recipe: Recipe) -> None:
    """Refuse what would plainly pick nothing, everything or without end."""
    size = len(table)
    gains = np.array(
        [np.multiply(numbers(table, one), 1 if way == "max" else -1) for one, way in recipe.goals.items()]
    )
    lower = np.array(numbers(table, recipe.lower)) if recipe.lower else np.zeros(size)
    upper = np.array(numbers(table, recipe.upper)) if recipe.upper else np.full(size, math.inf)
    rows: list[tuple[Bound | ColumnLimit, Sequence[float]]] = [
        *((one, numbers(table, one.column)) for one in recipe.limits),
        *((one, [1.0] * size) for one in recipe.count),
    ]
    for one in recipe.each:
        grouped = {i for members in groups(table, one.column).values() for i in members}
        rows.append((one, [float(i in grouped) for i in range(size)]))
    for one in recipe.limits if recipe.pick != "amounts" or recipe.whole else ():
        if (
            one.relation != ">="
            and not recipe.lower
            and (least := min(numbers(table, one.column))) > max(one.value, 0)
        ):
            problem = (
                f"No row fits within {show(one.value)} of {show(one.column)}, whose least is {show(least)}."
            )
            raise StudyError.at("", problem, "Raise the limit, and give it in the column's units.")
    if recipe.pick == "one":
        return
    for i in np.flatnonzero(lower > upper).tolist():
        problem = f"The least amount of {row_name(table, recipe.key_columns, i)} is above its greatest"
        place = table.place(i, table.column(recipe.upper or ""))
        raise StudyError.at(
            place, f"{problem}: {show(lower[i])} and {show(upper[i])}.", "Correct one of them."
        )

    capped, required = np.zeros(size, bool), bool(lower.any())
    for bound, cells in rows:
        for sign, other in ((1, ">="), (-1, "<=")):
            if bound.relation != other:
                capped |= np.multiply(cells, sign) > 0
                required |= sign * bound.value < 0
    wanted = (gains > 0).any(axis=0)
    what = "how many are picked" if recipe.pick == "some" else "the total amount"
    if not wanted.any() and not required:
        raise _refusal(
            "Every goal is best with nothing picked, and no limit asks for anything.",
            f"Add a goal in which more is better, or a lower limit (>=) on a column's total or on {what}.",
            *("goals", "limits", "count"),
        )
    remedy = f"Add an upper limit (<=) on a column's total, such as a budget, or on {what}"
    endless = np.flatnonzero(wanted & ~capped & np.isinf(upper)).tolist()
    if recipe.pick == "amounts" and endless:
        problem = f"Nothing bounds the amount of {row_name(table, recipe.key_columns, endless[0])}"
        others = f" or of {len(endless) - 1:,} more" if len(endless) > 1 else ""
        raise _refusal(
            f"{problem}{others}.",
            f"{remedy}, or name a column of greatest amounts.",
            "limits",
            "count",
            "upper",
        )
    if not capped.any() and (gains >= 0).all():
        raise _refusal(
            "Every goal is best with everything picked, and no limit stands in the way.",
            f"{remedy}, or a goal in which less is better.",
            *("limits", "count", "goals"),
        )
