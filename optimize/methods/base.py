"""What every method does: price each goal's deviations, and say how the penalties are combined."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import ClassVar

import numpy as np

from optimize.errors import SolveNotice
from optimize.goals import Aspiration, Curve, ExpectedLoss, Goal, Prices, side_weights


@dataclass(frozen=True)
class Stage:
    """Minimise `largest * max + (1 - largest) * sum` over one component of some goals' penalties."""

    factors: Mapping[str, float]
    """The goals, each with a multiplier."""
    largest: float = 0.0
    component: int = 0
    """Which of a cost's components, if the method's `curves_for` gives more than one."""
    out_of: float | None = None
    """If set, the achievement is this less the minimum, so that more is better."""
    loss: ExpectedLoss | None = None
    """If set, this is what is minimised, with the `factors` on the goals' costs."""

    def scaled(self, by: Mapping[str, float]) -> Stage:
        return replace(self, factors={name: own * by.get(name, 1.0) for name, own in self.factors.items()})

    def combine(self, penalties: list[float]) -> float:
        return self.largest * max(penalties) + (1 - self.largest) * sum(penalties)

    def achievement(self, minimum: float) -> float:
        return minimum + 0.0 if self.out_of is None else self.out_of - minimum


@dataclass(frozen=True)
class Method(ABC):
    """A way of combining goals. A goal program asks it for each goal's curves and for the stages to minimise.

    A new method is a frozen dataclass whose fields are its options, each with a default. It sets `name` and
    `summary`, writes `stages_for`, and overrides the rest only where it differs. Only the constructors are
    public interface: the rest may change between releases.
    """

    name: ClassVar[str]
    """What a study calls it."""
    summary: ClassVar[str]
    """For reports, the end of the sentence "Among the plans that keep every constraint, the method ..."."""
    cost_summary: ClassVar[str] = "A goal's cost is its weight times its miss, over the divisor."
    """For reports, what `curves_for` does."""
    follows_priorities: ClassVar[bool] = False
    expects_priorities: ClassVar[bool] = False
    """Whether it is worth a warning if no goal has a priority."""
    uses_weights: ClassVar[bool] = True
    """Whether the size of a weight matters."""
    needs_positive_weights: ClassVar[bool] = False
    uses_memberships: ClassVar[bool] = False
    """Whether a penalty is 1 less a membership, as in the subclasses of `fuzzy.MembershipMethod`."""
    has_alpha: ClassVar[bool] = True
    """Whether it has the `alpha` term of an interval."""
    refuses: ClassVar[Mapping[str, str]] = {}
    """The keys of the aspirations that it cannot take, with the reasons."""

    @classmethod
    def options(cls) -> tuple[str, ...]:
        """The names of its fields, as Python has them: `lambda_` for a study's `lambda`."""
        return tuple(field.name for field in fields(cls))

    @abstractmethod
    def stages_for(self, goals: Mapping[str, Goal]) -> list[Stage]:
        """What to minimise, in order. Each stage is held at its optimum during the later ones."""

    def with_defaults(self, goals: Mapping[str, Goal]) -> Method:
        """With any default that depends on the goals filled in. The other hooks are called on the result."""
        return self

    def curves_for(self, goal: Goal, aspiration: Aspiration, divisor: float) -> list[Curve]:
        """A goal's penalty, with its weights in it. `divisor` comes from `normalize`."""
        under, over = side_weights(goal)
        prices = Prices(goal.sense, np.array([under]), np.array([over]), divisor, self.has_alpha)
        return aspiration.curves(prices)

    def notices_for(self, goals: Mapping[str, Goal]) -> list[SolveNotice]:
        """Warnings about what the goals state and the method does not use."""
        unranked = [name for name, goal in goals.items() if goal.priority is None]
        if not self.follows_priorities and len({goal.priority for goal in goals.values()}) > 1:
            message = f"The {self.name} method ignores priorities. Lexicographic and extended follow them."
            return [SolveNotice("priority-ignored", "method", message)]
        if self.follows_priorities and unranked and (len(unranked) < len(goals) or self.expects_priorities):
            message = f"Goals without a priority come last, together: {', '.join(unranked)}."
            return [SolveNotice("priority-missing", f"goals.{unranked[0]}", message)] * (len(goals) > 1)
        return []


def by_priority(goals: Mapping[str, Goal]) -> list[dict[str, float]]:
    """The goals of each priority, in order; those without one come last."""
    groups: dict[float, dict[str, float]] = {}
    for name, goal in goals.items():
        groups.setdefault(np.inf if goal.priority is None else goal.priority, {})[name] = 1.0
    return [groups[priority] for priority in sorted(groups)]
