"""Extended goal programming (Romero 2001), between the weighted sum and the minmax."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from optimize.errors import ProblemError
from optimize.goals import Goal
from optimize.methods.base import Method, Stage, by_priority


@dataclass(frozen=True, kw_only=True)
class Extended(Method):
    """Minimise `lambda_ * largest + (1 - lambda_) * sum`, by priority if there are priorities."""

    name = "extended"
    summary = "balances the largest weighted miss against the sum of them all"
    follows_priorities = True
    lambda_: float = 0.5

    def __post_init__(self) -> None:
        if not 0 <= self.lambda_ <= 1:
            raise ProblemError(
                "method.lambda", f"{self.lambda_} is not between 0 and 1.", "0 is the sum, and 1 the largest."
            )

    def stages_for(self, goals: Mapping[str, Goal]) -> list[Stage]:
        return [Stage(group, largest=self.lambda_) for group in by_priority(goals)]
