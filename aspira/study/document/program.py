"""The variables and constraints of a study, and how its goal program is to be solved."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from aspira.study.document.values import (
    WHOLE,
    Expr,
    Fraction,
    Lower,
    Name,
    NonNegative,
    Positive,
    Probability,
    Spec,
    Text,
    Upper,
)
from aspira.study.errors import StudyError

MethodName = Literal[
    "weighted", "lexicographic", "chebyshev", "extended", "conic", "reference", "fuzzy", "fuzzy-maxmin"
]


class VariableSpec(Spec):
    """A decision variable. A bound of null is no bound."""

    min: Lower | None = 0.0
    max: Upper | None = None
    type: Literal["continuous", "integer", "binary"] = "continuous"
    label: Text | None = None
    unit: Text | None = None


class ConstraintSpec(Spec):
    """A comparison such as `x + 2 y <= 30`, or an expression with a `min`, a `max` or both."""

    expr: Expr
    min: Lower | None = None
    max: Upper | None = None
    label: Text | None = None


class MethodSpec(Spec):
    """How the goals' penalties are combined. An option left `None` takes the method's default."""

    name: MethodName = "weighted"
    beta: NonNegative | None = Field(None, description="For conic: the reward for passing an aspiration.")
    stages: Annotated[Literal[2, 4], WHOLE] | None = Field(None, description="For reference.")
    lambda_: Fraction | None = Field(None, alias="lambda", description="For extended: the largest's share.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key, value, owner in (
            ("beta", self.beta, "conic"),
            ("stages", self.stages, "reference"),
            ("lambda", self.lambda_, "extended"),
        ):
            if value is not None and self.name != owner:
                raise StudyError.at(
                    key,
                    f"{key}: {value:g} is an option of the {owner} method, not of {self.name}.",
                    f"Remove it, or set the name to {owner}.",
                )
        return self


class SolverSpec(Spec):
    """The solver, and when it may stop."""

    name: Name = Field("highs", description="highs, or any solver that PuLP finds.")
    time_limit: Positive | None = Field(None, description="Seconds, for the whole solve.")
    gap: Probability | None = Field(None, description="The relative gap at which an integer search may stop.")
