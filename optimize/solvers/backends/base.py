"""What is asked of a solver and what it answers. Nothing that it answers is believed unchecked."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, Protocol

from optimize.model import INF, Flags, Floats, Linear, Model
from optimize.program import Row

Verdict = Literal["optimal", "stopped", "infeasible", "unbounded", "undecided", "failed"]
"""`undecided` is a solver's "infeasible or unbounded"."""


@dataclass(frozen=True, eq=False)
class Request:
    """Minimise `cost` over the model's rows and `rows`. The arrays cover the added columns too."""

    model: Model
    rows: tuple[Row, ...]
    lower: Floats
    upper: Floats
    integer: Flags
    cost: Linear
    seconds: float = INF
    gap: float = 0.0
    start: Floats | None = None
    """Values of the model's variables that are known to be feasible."""
    careful: bool = False
    """Start afresh, without presolve: a second opinion."""
    brisk: bool = False
    """Go straight to branching, without heuristics that hunt for a first plan."""


@dataclass(frozen=True, eq=False)
class Answer:
    verdict: Verdict
    point: Floats | None = None
    bound: float = -INF
    """A proved lower bound on the cost."""


class Backend(Protocol):
    rounding: float
    """The relative error in the numbers that the solver hands back."""

    def run(self, request: Request) -> Answer: ...
