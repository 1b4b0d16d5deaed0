"""From goals and a method to each goal's curves: defaults, normalisation, and warnings about them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from optimize.aspirations.base import Aspiration, Sides, both
from optimize.aspirations.interval import Interval
from optimize.aspirations.levels import Target
from optimize.aspirations.wish import Wish
from optimize.curve import Curve, Range
from optimize.errors import Notice, ProblemError, within
from optimize.goal import Goal, weights
from optimize.methods.base import Method, Stage
from optimize.payoff import Extremes

Normalize = Literal["none", "target", "range"]
_LOPSIDED = 100


@dataclass(frozen=True)
class Priced:
    aspiration: Aspiration
    curves: list[Curve]
    ideal: list[Range]
    """Where an exact goal can be no better."""


class Pricing:
    def __init__(
        self, extremes: Extremes, goals: Mapping[str, Goal], method: Method, normalize: Normalize
    ) -> None:
        if normalize not in ("none", "target", "range"):
            raise ProblemError("normalize", f"{normalize!r} is not known.", "Use none, target or range.")
        self.extremes, self.goals, self.normalize = extremes, goals, normalize
        for name, goal in goals.items():
            with within(f"goals.{name}"):
                _admit(goal, method)
        self.method = method._fitted(goals)
        self.stages = self.method._stages(goals)
        self.notices = self.method._notices(goals)
        self.ranged: list[str] = []
        """The goals whose range in the payoff table was used."""

    def price(self) -> dict[str, Priced]:
        priced = {name: self.priced(name) for name in self.goals}
        if self.normalize == "none":
            for stage in self.stages:
                self._compare_sizes(stage, priced)
        return priced

    def priced(self, name: str, aspiration: Aspiration | None = None) -> Priced:
        """A goal's curves, for its own aspiration or for another."""
        goal = self.goals[name]
        aspiration = aspiration or self._completed(name, goal)
        divisor = self._divisor(name, goal, aspiration)
        with within(f"goals.{name}"):
            curves = self.method._curves(replace(goal, aspiration=aspiration), aspiration, divisor)
        return Priced(aspiration, curves, aspiration._ideal(curves))

    def divides_by_level(self, name: str, aspiration: Aspiration) -> bool:
        """Whether the goal's prices depend on the levels of such an aspiration."""
        return self.normalize == "target" and self._normalized(self.goals[name], aspiration)

    def _normalized(self, goal: Goal, aspiration: Aspiration) -> bool:
        return self.normalize != "none" and not self.method._memberships and _in_goal_units(goal, aspiration)

    def _completed(self, name: str, goal: Goal) -> Aspiration:
        aspiration = goal.aspiration
        if aspiration is None:
            best = self.extremes.best(name)
            if not self.method._memberships:
                return Target(best)
            tolerance = self._range(name)
            self._notice(
                "default-tolerance", name, f"Its tolerance is its range in the payoff table, {tolerance:g}."
            )
            return Target(best, tolerance)
        if isinstance(aspiration, Wish) and aspiration._lacks_tolerance():
            sides, spread = both(aspiration.tolerance), self._range(name)
            return replace(aspiration, tolerance=Sides(sides.under or spread, sides.over or spread))
        if isinstance(aspiration, Interval) and aspiration.alpha and not self.method._pulls:
            self._notice("alpha-ignored", name, f"The {self.method.name} method has no `alpha` term.")
        return aspiration

    def _divisor(self, name: str, goal: Goal, aspiration: Aspiration) -> float:
        if not self._normalized(goal, aspiration):
            return 1.0
        if self.normalize == "range":
            return self._range(name)
        if size := max(map(abs, aspiration._levels())):
            return size
        self._notice("zero-target", name, "Its level is 0, so its deviations are left in its own units.")
        return 1.0

    def _range(self, name: str) -> float:
        self.ranged.append(name)
        spread = self.extremes.spread(name)
        if not spread:
            self._notice(
                "zero-range", name, "It does not vary in the payoff table, so 1 stands for its range."
            )
        return spread or 1.0

    def _compare_sizes(self, stage: Stage, priced: Mapping[str, Priced]) -> None:
        sizes, loads = {}, {}
        for name in stage.factors:
            goal, aspiration = self.goals[name], priced[name].aspiration
            size = max(map(abs, aspiration._levels()))
            if size and max(weights(goal)) and _in_goal_units(goal, aspiration):
                sizes[name], loads[name] = size, size * max(weights(goal))
        if not sizes:
            return
        large, small = max(loads, key=loads.__getitem__), min(loads, key=loads.__getitem__)
        if min(sizes[large] / sizes[small], loads[large] / loads[small]) >= _LOPSIDED:
            message = (
                f"The goal {large!r} aims at about {sizes[large]:g} and {small!r} at about "
                f"{sizes[small]:g}, so the first swamps the second unless the weights are per unit. "
                "Consider `normalize: range`."
            )
            if (notice := Notice("unnormalized", "normalize", message)) not in self.notices:
                self.notices.append(notice)

    def _notice(self, code: str, name: str, message: str) -> None:
        self.notices.append(Notice(code, f"goals.{name}", message))


def _admit(goal: Goal, method: Method) -> None:
    if goal.aspiration is not None:
        method._admit(goal.aspiration)
    elif goal.sense == "exact":
        raise ProblemError(
            "", "An exact goal has no best value of its own.", "Give it a target, or use max or min."
        )


def _in_goal_units(goal: Goal, aspiration: Aspiration) -> bool:
    """Whether some deviation that counts has no tolerance to divide it."""
    under, over = weights(goal)
    tolerances = map(both, aspiration._tolerances())
    return not aspiration._own_scale and any(
        (under and not t.under) or (over and not t.over) for t in tolerances
    )
