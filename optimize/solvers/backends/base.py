"""What is asked of a solver and what it answers. Nothing that it answers is believed unchecked."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from optimize.model import INF, Flags, Linear, Model, Program, Reals, Row

BackendStatus = Literal["optimal", "stopped", "infeasible", "unbounded", "undecided", "failed"]
"""`undecided` is a solver's "infeasible or unbounded"."""


@dataclass(frozen=True, eq=False)
class BackendRequest:
    """Minimise `cost` over the model's rows and `rows`. The arrays cover the added columns too."""

    model: Model
    rows: tuple[Row, ...]
    lower: Reals
    upper: Reals
    integer: Flags
    cost: Linear
    seconds: float = INF
    gap: float = 0.0
    slack: float = 0.0
    """An absolute gap, which a backend may ignore."""
    start: Reals | None = None
    """Values of the model's variables that are known to be feasible."""
    careful: bool = False
    """Start afresh, without presolve: a second opinion."""
    presolve: bool = True
    plain: bool = False
    """Go straight to branching, without heuristics or restarts."""
    heeds_stop: bool = True
    """Whether Ctrl-C or a request to stop ends it, as well as its `seconds`."""
    poll: Callable[[float, float], bool] | None = None
    """A search tells this its best cost and its bound, now and then, and stops if the answer is true."""

    @classmethod
    def of(cls, program: Program, cost: Linear, **options: Any) -> BackendRequest:
        return cls(program.model, tuple(program.rows), *program.bounds(), cost, **options)


@dataclass(frozen=True, eq=False)
class BackendResult:
    status: BackendStatus
    point: Reals | None = None
    bound: float = -INF
    """A proved lower bound on the cost."""
    iterations: int = 0
    """Of the simplex method, if the solver tells."""

    @classmethod
    def optimal(cls, request: BackendRequest, point: Reals) -> BackendResult:
        """For a solver that gives no bound: its optimum is taken to be as far off as the gap allows."""
        value = request.cost(point)
        return cls("optimal", point, value - (request.gap * abs(value) if request.integer.any() else 0.0))


class Backend(ABC):
    """One solver. `VerifiedSolver` sends it related requests one after another, so it may keep its state."""

    rounding: float
    """The relative error in the numbers that the solver hands back."""

    work = 0.0
    """A measure of all its runs so far, which `VerifiedSolver` keeps."""

    @abstractmethod
    def run(self, request: BackendRequest) -> BackendResult:
        """Whatever this raises counts as the status `failed`."""

    def duals(self) -> Reals | None:
        """Those of the rows in its last run, if that was linear and it tells them. They are not checked."""
        return None
