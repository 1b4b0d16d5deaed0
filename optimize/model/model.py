"""The feasible set: named variables and linear constraints, held as arrays."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any, Literal

import numpy as np

from optimize.errors import ProblemError
from optimize.model.linear import INF, Flags, Indices, Linear, Reals

TOO_LARGE = 1e15  # HiGHS refuses a coefficient of this size, and floats are about to skip whole numbers.


@dataclass(frozen=True)
class Variable:
    """A decision variable. A bound of `None` is no bound."""

    min: float | None = 0.0
    max: float | None = None
    type: Literal["continuous", "integer", "binary"] = "continuous"


@dataclass(frozen=True)
class Constraint:
    """`min <= sum(coefficient * variable) <= max`. A bound of `None` is no bound."""

    expr: Mapping[str, float]
    min: float | None = None
    max: float | None = None


@dataclass(frozen=True, eq=False)
class Model:
    """Variables and constraints. Make one with `Model.build` or `Model.from_pulp`; the rest is internal.

    Row `i` has the coefficients `value[start[i]:start[i + 1]]` on the columns `index[start[i]:start[i + 1]]`.
    A missing bound is an infinity.
    """

    names: tuple[str, ...]
    lower: Reals
    upper: Reals
    integer: Flags
    row_names: tuple[str, ...]
    row_lower: Reals
    row_upper: Reals
    start: Indices
    index: Indices
    value: Reals

    def __post_init__(self) -> None:
        for kind, names, lower, upper in (
            ("variables", self.names, self.lower, self.upper),
            ("constraints", self.row_names, self.row_lower, self.row_upper),
        ):
            for i in np.flatnonzero(~(lower < INF) | ~(upper > -INF)):
                raise ProblemError(
                    f"{kind}.{names[i]}",
                    f"The bounds {lower[i]} and {upper[i]} admit no number.",
                    "Give a finite bound, or none.",
                )
        for i in np.flatnonzero(~(np.abs(self.value) < TOO_LARGE)):
            raise ProblemError(
                f"constraints.{self.row_names[self.row_of[i]]}",
                f"{self.names[self.index[i]]!r} has {self.value[i]:g}, which is not a number below 1e15.",
                "Restate the constraint in larger units.",
            )

    @classmethod
    def build(
        cls, variables: Mapping[str, Variable], constraints: Mapping[str, Constraint] | None = None
    ) -> Model:
        constraints = constraints or {}
        column = {name: j for j, name in enumerate(variables)}
        rows = [row.expr for row in constraints.values()]
        start = np.cumsum([0, *map(len, rows)], dtype=np.int32)
        try:
            index = np.fromiter(map(column.__getitem__, chain.from_iterable(rows)), np.int32, start[-1])
        except KeyError as error:
            name = next(name for name, row in constraints.items() if error.args[0] in row.expr)
            raise _unknown(f"constraints.{name}", error.args[0]) from None
        lower, upper = _bounds(variables)
        kinds = [variable.type for variable in variables.values()]
        for name, kind in zip(variables, kinds, strict=True):
            if kind not in ("continuous", "integer", "binary"):
                raise ProblemError(
                    f"variables.{name}.type", f"{kind!r} is no type.", "Use continuous, integer or binary."
                )
        binary = np.array([kind == "binary" for kind in kinds], bool)
        return cls(
            tuple(variables),
            np.where(binary, np.maximum(lower, 0.0), lower),
            np.where(binary, np.minimum(upper, 1.0), upper),
            np.array([kind != "continuous" for kind in kinds], bool),
            tuple(constraints),
            *_bounds(constraints),
            start,
            index,
            np.fromiter(chain.from_iterable(row.values() for row in rows), float, start[-1]),
        )

    @classmethod
    def from_pulp(cls, problem: Any) -> Model:
        """The variables and constraints of a `pulp.LpProblem`, which is left unchanged."""
        from optimize.compat import read_problem

        variables, constraints = read_problem(problem)
        return cls.build(
            {name: Variable(*fields) for name, fields in variables.items()},
            {name: Constraint(*fields) for name, fields in constraints.items()},
        )

    @cached_property
    def column(self) -> dict[str, int]:
        return {name: j for j, name in enumerate(self.names)}

    @property
    def binary(self) -> Flags:
        """The whole variables that can be only 0 or 1."""
        return self.integer & (self.lower >= 0) & (self.upper <= 1)

    @cached_property
    def row_of(self) -> Indices:
        """The row of each coefficient."""
        return np.repeat(np.arange(len(self.row_names), dtype=np.int32), np.diff(self.start))

    def linear(self, expr: Mapping[str, float], constant: float = 0.0) -> Linear:
        try:
            terms = {self.column[name]: value for name, value in expr.items()}
        except KeyError as error:
            raise _unknown("expr", error.args[0]) from None
        linear = Linear.of({j: value for j, value in terms.items() if value}, float(constant))
        if not (np.all(np.abs(linear.value) < TOO_LARGE) and math.isfinite(constant)):
            raise ProblemError(
                "expr", "A coefficient is not a number below 1e15.", "Restate it in larger units."
            )
        return linear

    def row(self, i: int) -> Linear:
        span = slice(self.start[i], self.start[i + 1])
        return Linear(self.index[span], self.value[span])

    def with_rows(self, keep: Flags) -> Model:
        """This model with only the rows that `keep` marks."""
        entries = keep[self.row_of]
        return Model(
            self.names,
            self.lower,
            self.upper,
            self.integer,
            tuple(name for name, kept in zip(self.row_names, keep, strict=True) if kept),
            self.row_lower[keep],
            self.row_upper[keep],
            np.concatenate([[0], np.cumsum(np.diff(self.start)[keep])]).astype(np.int32),
            self.index[entries],
            self.value[entries],
        )


def _bounds(items: Mapping[str, Variable] | Mapping[str, Constraint]) -> tuple[Reals, Reals]:
    return (
        np.array([-INF if item.min is None else item.min for item in items.values()], float),
        np.array([INF if item.max is None else item.max for item in items.values()], float),
    )


def _unknown(path: str, name: str) -> ProblemError:
    return ProblemError(path, f"There is no variable {name!r}.", "Declare it, or correct the name.")
