"""The variables and constraints of a study, and how its goal program is to be solved."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from aspira.study.document.values import (
    WHOLE,
    Expr,
    Formula,
    Fraction,
    Lower,
    LowerBound,
    Name,
    NonNegative,
    Positive,
    Probability,
    Spec,
    Text,
    Upper,
    UpperBound,
)
from aspira.study.errors import StudyError
from optimize.methods import METHODS

if TYPE_CHECKING:
    MethodName = str
else:
    MethodName = Literal[tuple(METHODS)]


class VariableSpec(Spec):
    """A decision variable, or with `for` a family of them. A bound of null is no bound."""

    for_: Formula | None = Field(None, alias="for", description="Such as: p in products, m in months.")
    min: LowerBound | None = 0.0
    max: UpperBound | None = None
    type: Literal["continuous", "integer", "binary"] = "continuous"
    label: Text | None = None
    unit: Text | None = None


class ConstraintSpec(Spec):
    """A comparison such as `x + 2 y <= 30`, or an expression with a `min`, a `max` or both."""

    for_: Formula | None = Field(None, alias="for", description="One constraint for each of these rows.")
    expr: Expr
    min: LowerBound | None = None
    max: UpperBound | None = None
    label: Text | None = None
    unit: Text | None = None


class ModelFileSpec(Spec):
    """A Solver workbook, and the sheet whose model is meant. It serves as its file's path."""

    file: Text
    sheet: Text | None = None

    def __fspath__(self) -> str:
        return self.file


class LimitsSpec(Spec):
    """Limits in place of a constraint's own. One that is not stated stays, and null is none."""

    min: Lower | None = None
    max: Upper | None = None


class MethodSpec(Spec):
    """How the goals' penalties are combined. An option left `None` takes the method's default."""

    name: MethodName = "weighted"
    beta: NonNegative | None = Field(None, description="For conic: the reward for passing an aspiration.")
    stages: Annotated[Literal[2, 4], WHOLE] | None = Field(None, description="For reference.")
    lambda_: Fraction | None = Field(None, alias="lambda", description="For extended: the largest's share.")

    @property
    def options(self) -> dict[str, Any]:
        """Those that are stated, as the method's class names them."""
        return self.model_dump(exclude={"name"}, exclude_none=True)

    @model_validator(mode="after")
    def _check(self) -> Self:
        for option, value in self.options.items():
            if option not in METHODS[self.name].options():
                key = option.removesuffix("_")
                owner = next(name for name, method in METHODS.items() if option in method.options())
                raise StudyError.at(
                    key,
                    f"{key}: {value:g} is an option of the {owner} method, not of {self.name}.",
                    f"Remove it, or set the name to {owner}.",
                )
        return self


METHOD_OPTIONS = {
    field.alias or name: name for name, field in MethodSpec.model_fields.items() if name != "name"
}
"""The attribute of each option, by its key in a study."""


class SolverSpec(Spec):
    """The solver, and when it may stop."""

    name: Name = Field("highs", description="highs, or any solver that PuLP finds.")
    time_limit: Positive | None = Field(None, description="Seconds, for the whole solve.")
    gap: Probability | None = Field(None, description="The relative gap at which an integer search may stop.")
