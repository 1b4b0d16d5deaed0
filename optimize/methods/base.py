"""What every method does: price each goal's deviations, and say how the penalties are combined."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from optimize.aspirations.base import Aspiration, Prices
from optimize.curve import Curve
from optimize.errors import Notice, ProblemError
from optimize.goal import Goal, weights


@dataclass(frozen=True)
class Stage:
    """Minimise `largest * max + (1 - largest) * sum` over one component of some goals' penalties."""

    factors: Mapping[str, float]
    """The goals, each with a multiplier."""
    largest: float = 0.0
    component: int = 0
    out_of: float | None = None
    """If set, the achievement is this less the minimum, so that more is better."""

    def combine(self, penalties: list[float]) -> float:
        return self.largest * max(penalties) + (1 - self.largest) * sum(penalties)

    def achievement(self, minimum: float) -> float:
        return minimum + 0.0 if self.out_of is None else self.out_of - minimum


class Method(ABC):
    """A way of combining goals."""

    name: ClassVar[str]
    _ranks: ClassVar[bool] = False
    """Whether it reads priorities."""
    _pulls: ClassVar[bool] = True
    """Whether it has the `alpha` term of an interval."""
    _memberships: ClassVar[bool] = False
    """Whether a penalty is 1 less a membership."""
    _refuses: ClassVar[Mapping[str, str]] = {}
    """The aspirations that it cannot take, with the reasons."""

    @abstractmethod
    def _stages(self, goals: Mapping[str, Goal]) -> list[Stage]: ...

    def _fitted(self, goals: Mapping[str, Goal]) -> Method:
        """This method with any default that depends on the goals filled in."""
        return self

    def _curves(self, goal: Goal, aspiration: Aspiration, divisor: float) -> list[Curve]:
        under, over = weights(goal)
        return aspiration._curves(Prices(goal.sense, np.array([under]), np.array([over]), divisor))

    def _admit(self, aspiration: Aspiration) -> None:
        if reason := self._refuses.get(aspiration._key):
            raise ProblemError(
                "",
                f"The {self.name} method does not take `{aspiration._key}`: {reason}.",
                "Use the weighted, lexicographic, chebyshev or extended method, or give a target.",
            )

    def _notices(self, goals: Mapping[str, Goal]) -> list[Notice]:
        unranked = [name for name, goal in goals.items() if goal.priority is None]
        if not self._ranks and len({goal.priority for goal in goals.values()}) > 1:
            message = f"The {self.name} method ignores priorities. Lexicographic and extended follow them."
            return [Notice("priority-ignored", "method", message)]
        if self._ranks and unranked and (len(unranked) < len(goals) or self.name == "lexicographic"):
            message = f"Goals without a priority come last, together: {', '.join(unranked)}."
            return [Notice("priority-missing", f"goals.{unranked[0]}", message)] if len(goals) > 1 else []
        return []


def by_priority(goals: Mapping[str, Goal]) -> list[dict[str, float]]:
    """The goals of each priority, in order; those without one come last."""
    groups: dict[float, dict[str, float]] = {}
    for name, goal in goals.items():
        groups.setdefault(np.inf if goal.priority is None else goal.priority, {})[name] = 1.0
    return [groups[priority] for priority in sorted(groups)]
