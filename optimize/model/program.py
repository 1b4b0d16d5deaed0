"""A mixed-integer program: a model, with the columns and rows that goals and stages add to it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from optimize.model.linear import INF, Flags, Indices, Linear, Reals
from optimize.model.model import Model
from optimize.model.scaling import unit


@dataclass(frozen=True, eq=False)
class Row:
    name: str
    index: Indices
    value: Reals
    lower: float
    upper: float


@dataclass(frozen=True)
class Column:
    name: str
    lower: float
    upper: float
    integer: bool


@dataclass
class Program:
    """What a solver minimises over. Penalties and stages add to it; its columns follow the model's variables.

    Names here are for people who read an exported program; solvers never see them.
    """

    model: Model
    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    indicators: list[tuple[int, int]] = field(default_factory=list)
    """Pairs (column, binary): the column must be 0 unless the binary is 1.

    No row can say that of a column without an upper bound, so `VerifiedSolver` enforces it by branching.
    """

    def copy(self) -> Program:
        return Program(self.model, [*self.columns], [*self.rows], [*self.indicators])

    def relaxed(self) -> Program:
        """The program with the model's integers made continuous."""
        return replace(self.copy(), model=replace(self.model, integer=np.zeros_like(self.model.integer)))

    def add_column(self, name: str, lower: float = 0.0, upper: float = INF, *, integer: bool = False) -> int:
        self.columns.append(Column(name, lower, upper, integer))
        return len(self.model.names) + len(self.columns) - 1

    def add_row(
        self, name: str, linear: Linear, lower: float = -INF, upper: float = INF, *, per: float | None = None
    ) -> None:
        """Add `lower <= linear <= upper`, divided by `per` or else by a unit that suits it."""
        per = per or unit(linear.value)
        shift = linear.constant
        self.rows.append(
            Row(name, linear.index, linear.value / per, (lower - shift) / per, (upper - shift) / per)
        )

    def bounds(self) -> tuple[Reals, Reals, Flags]:
        """Every column's lower bound, upper bound and integrality."""
        return (
            np.append(self.model.lower, [column.lower for column in self.columns]),
            np.append(self.model.upper, [column.upper for column in self.columns]),
            np.append(self.model.integer, np.array([column.integer for column in self.columns], bool)),
        )
