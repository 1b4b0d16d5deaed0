"""A goal and the ways to state its aspiration."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, Tag, model_validator

from aspira.study import limits
from aspira.study.document.beliefs import BeliefsSpec
from aspira.study.document.quantiles import QuantilesOrAsk
from aspira.study.document.values import (
    BY_SHAPE,
    MANY,
    ONE,
    WHOLE,
    AmountOrPercent,
    Expr,
    Name,
    NonNegative,
    Number,
    Positive,
    Spec,
    Text,
    short_for,
    show,
)
from aspira.study.errors import StudyError, suggest

ASPIRATIONS = ("target", "levels", "interval", "preference", "wish", "beliefs", "by_stance", "quantiles")


class SidesSpec(Spec):
    """A number for falling short and one for going over. Either may be absent."""

    under: NonNegative | None = None
    over: NonNegative | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.under is None and self.over is None:
            raise StudyError.at("", "Neither side has a number.", "Give under, over or both.")
        return self


WeightSpec = Annotated[Annotated[NonNegative, Tag(ONE)] | Annotated[SidesSpec, Tag(MANY)], BY_SHAPE]
ToleranceSpec = Annotated[Annotated[Positive, Tag(ONE)] | Annotated[SidesSpec, Tag(MANY)], BY_SHAPE]


def _check_tolerance(tolerance: float | SidesSpec | None) -> None:
    for side in ("under", "over"):
        if getattr(tolerance, side, None) == 0:
            raise StudyError.at(
                f"tolerance.{side}",
                "A deviation cannot be divided by a tolerance of 0.",
                "Give a tolerance above 0, or state a hard limit as a constraint.",
            )


def _check_order(path: str, pair: object) -> None:
    if isinstance(pair, tuple) and pair[0] > pair[1]:
        raise StudyError.at(path, f"{show(pair[0])} is above {show(pair[1])}.", "Put the lower end first.")


class LevelSpec(Spec):
    """One of the levels that the optimiser may choose."""

    value: Number
    tolerance: ToleranceSpec | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_tolerance(self.tolerance)
        return self


class WishSpec(Spec):
    """An aspiration in words (Phruksaphanrat and Ohsato, appendix A)."""

    say: Literal["around", "around but rather greater", "around but rather less", "at most", "at least"]
    value: Annotated[Annotated[Number, Tag(ONE)] | Annotated[tuple[Number, Number], Tag(MANY)], BY_SHAPE]
    importance: Literal["low", "medium", "high"] = "medium"
    tolerance: ToleranceSpec | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_order("value", self.value)
        _check_tolerance(self.tolerance)
        return self


_Levels = Annotated[
    tuple[Annotated[LevelSpec, short_for("value", Number | LevelSpec)], ...],
    Field(min_length=1, max_length=limits.LEVELS),
]
_Curve = Annotated[tuple[tuple[Number, NonNegative], ...], Field(min_length=2, max_length=limits.LEVELS)]


class GoalSpec(Spec):
    """Something that the plan should achieve. What is unstated is `None`."""

    label: Text | None = None
    unit: Text | None = None
    expr: Expr | None = Field(None, description="A linear expression, or a mapping of coefficients.")
    row: Text | None = Field(
        None, description="A row of the imported model, a workbook's cell, or `objective`."
    )
    constant: Number = Field(0.0, description="Added to the expression or row.")
    sense: Literal["max", "min", "exact"] | None = Field(None, description="Required but for the objective.")
    weight: WeightSpec | None = Field(None, description="The cost of a unit of unwanted deviation (1).")
    priority: Annotated[int, Field(strict=True, ge=1, le=10**9), WHOLE] | None = None
    give: AmountOrPercent | None = Field(
        None, description="How far it may fall back for the sake of later priorities, such as 50 or 10%."
    )
    target: Number | None = None
    tolerance: ToleranceSpec | None = None
    levels: _Levels | None = Field(None, description="Levels of which the optimiser picks one.")
    interval: tuple[Number, Number] | None = None
    alpha: NonNegative | None = Field(None, description="The pull toward the interval's better end.")
    preference: _Curve | None = Field(None, description="Points [value, dissatisfaction].")
    wish: WishSpec | None = None
    beliefs: BeliefsSpec | None = None
    by_stance: dict[Name, Number] | None = Field(
        None, description="Its level under each of the study's stances."
    )
    quantiles: QuantilesOrAsk | None = Field(
        None, description="Of the level that would be enough, such as {5%: 20, 50%: 50, 95%: 80}; or ask."
    )

    @property
    def aspiration_key(self) -> str | None:
        """The one of `ASPIRATIONS` that is stated."""
        return next((key for key in ASPIRATIONS if getattr(self, key) is not None), None)

    @model_validator(mode="after")
    def _check_definition(self) -> Self:
        if self.expr is None and self.row is None:
            raise StudyError.at("", "The goal has no expr.", "Give an expr, or a row of an imported model.")
        if self.expr is not None and self.row is not None:
            raise StudyError.at(
                "row", f"The goal has both an expr and the row {show(self.row)}.", "Keep one."
            )
        if self.sense is None and self.row is None:
            raise no_sense("")
        return self

    @model_validator(mode="after")
    def _check_aspiration(self) -> Self:
        stated = [key for key in ASPIRATIONS if getattr(self, key) is not None]
        if len(stated) > 1:
            raise StudyError.at(
                stated[1], f"A goal has one aspiration, and this has {' and '.join(stated)}.", "Keep one."
            )
        spans = self.interval is not None or (self.beliefs is not None and self.beliefs.choice == "interval")
        if self.alpha is not None and not spans and self.by_stance is None:
            raise _idle_alpha("alpha", self.alpha)
        if self.tolerance is not None and (self.wish or self.preference):
            raise StudyError.at(
                "tolerance",
                f"A {stated[0]} does not use the goal's tolerance.",
                "Move it inside the wish." if self.wish else "Remove it: the curve's ends are the limits.",
            )
        _check_tolerance(self.tolerance)
        _check_order("interval", self.interval)
        for i, ((before, _), (after, _)) in enumerate(pairwise(self.preference or ()), 1):
            if after <= before:
                raise StudyError.at(
                    f"preference[{i}]",
                    f"The value {show(after)} follows {show(before)}.",
                    "List the points [value, dissatisfaction] by rising value, each value once.",
                )
        return self


def no_sense(path: str) -> StudyError:
    return StudyError.at(path, "The goal has no sense.", "Add sense: max, min or exact.")


def check_by_stance(goals: Mapping[str, GoalSpec], beliefs: BeliefsSpec | None) -> None:
    """The goals' levels against the study's own `beliefs`."""
    sharing = {name: goal for name, goal in goals.items() if goal.by_stance is not None}
    if beliefs and not sharing:
        example = ", ".join(f"{stance}: …" for stance in list(beliefs.utilities)[:3])
        raise StudyError.at(
            "beliefs",
            "No goal takes a level from the study's stances.",
            f"Give a goal by_stance: {{{example}}}, or remove the beliefs.",
        )
    for name, goal in sharing.items():
        path, levels = f"goals.{name}.by_stance", goal.by_stance or {}
        if beliefs is None:
            raise StudyError.at(
                path, "The study has no stances.", "Add beliefs at the top of the study, beside its goals."
            )
        for stance in levels:
            if stance not in beliefs.utilities:
                raise StudyError.at(
                    f"{path}.{stance}",
                    f"The study has no stance {show(stance)}.",
                    suggest(stance, beliefs.utilities) + "Use the names under beliefs.utilities.",
                )
        for stance in beliefs.utilities:
            if stance not in levels:
                raise StudyError.at(
                    path, f"There is no level for {show(stance)}.", "Give one for every stance."
                )
        if goal.alpha is not None and beliefs.choice != "interval":
            raise _idle_alpha(f"goals.{name}.alpha", goal.alpha)


def _idle_alpha(path: str, alpha: float) -> StudyError:
    return StudyError.at(path, f"An alpha of {show(alpha)} needs an interval.", "Give one, or remove alpha.")
