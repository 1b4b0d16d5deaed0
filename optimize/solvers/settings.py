"""The user's choice of solver."""

from __future__ import annotations

from dataclasses import dataclass

from optimize.errors import ProblemError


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
