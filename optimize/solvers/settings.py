"""The user's choice of solver, and the effort that one minimisation is worth."""

from __future__ import annotations

from dataclasses import dataclass

from optimize.errors import ProblemError
from optimize.model import INF


@dataclass(frozen=True)
class Solver:
    """Which solver to use, and when it may stop."""

    name: str = "highs"
    time_limit: float | None = None
    """Seconds for the whole solve: the payoff table, every stage and the efficiency test."""
    gap: float = 0.0
    """The relative gap at which an integer search may stop. A stage left unproved gives `feasible`."""

    def __post_init__(self) -> None:
        if self.time_limit is not None and not self.time_limit > 0:
            raise ProblemError("solver.time_limit", f"{self.time_limit} is not positive.", "Give seconds.")
        if not 0 <= self.gap <= 1:
            raise ProblemError("solver.gap", f"{self.gap} is not between 0 and 1.", "Write 1% as 0.01.")


@dataclass(frozen=True)
class Effort:
    """How hard one minimisation may try. Only `seconds` applies to a linear program."""

    seconds: float = INF
    steps: float = INF
    """After so many, a search stops as soon as it has a plan.

    A step is one of HiGHS's checks of its limits: about three to a node, and the same on every run. Other
    solvers count none.
    """
    plain: bool = False
    """Branch at once, without heuristics or restarts. That pays if the search is short or has a good plan."""
    rounding: float | None = None
    """If set, solve the relaxation, and search for so many seconds among its roundings (Berthold 2014)."""
    gap: float | None = None
    """In place of the solver's."""
    slack: float = 0.0
    """An absolute gap, in the objective's units, at which HiGHS may stop."""


FULL = Effort()
