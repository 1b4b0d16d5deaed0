"""From goals and a method to each goal's curves: defaults, normalisation, and warnings about them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from optimize.errors import ProblemError, SolveNotice, within
from optimize.goals import Aspiration, Curve, Goal, Interval, Range, Target, as_sides, side_weights
from optimize.methods import Method, Stage
from optimize.solve.give import unused_gives
from optimize.solve.payoff import Payoff, PayoffTable

Normalize = Literal["none", "target", "range"]
_LOPSIDED = 100  # One goal swamps another whose level is this many times smaller.


@dataclass(frozen=True)
class GoalCurves:
    aspiration: Aspiration
    """With its defaults filled in."""
    curves: list[Curve]
    ideal: list[Range]
    """Where an exact goal can be no better."""


class PenaltyBuilder:
    """Goals as one method sees them: its stages, each goal's curves, and the warnings that arise on the way.

    Making one checks the goals against the method and solves nothing; the curves may need the payoff table.
    A goal program has one, and a sweep uses it for the curves of other aspirations.
    """

    def __init__(
        self,
        table: PayoffTable,
        goals: Mapping[str, Goal],
        method: Method,
        normalize: Normalize,
    ) -> None:
        if normalize not in ("none", "target", "range"):
            raise ProblemError("normalize", f"{normalize!r} is not known.", "Use none, target or range.")
        self.table, self.goals, self.normalize = table, goals, normalize
        self.ranges = table
        """Where the goals' ranges and bests are read. On a changed model, they may be the old model's."""
        self.open_ranges, self.scales_alpha = table.rules.open_ranges, table.rules.scales_alpha
        for name, goal in goals.items():
            with within(f"goals.{name}"):
                _check_pairing(goal, method)
        self.method = method.with_defaults(goals)
        self.stages = self.method.stages_for(goals)
        self.notices = self.method.notices_for(goals) + unused_gives(goals, self.stages)
        self.ranged: dict[str, Payoff] = {}
        """The goals whose range in the payoff table was used."""

    @property
    def traded(self) -> list[str]:
        """The goals that share a stage. The weight of a goal that has one to itself changes no plan."""
        shared = (stage.factors for stage in self.stages if len(stage.factors) > 1)
        return list(dict.fromkeys(name for factors in shared for name in factors))

    def build(self) -> dict[str, GoalCurves]:
        built = {name: self.goal_curves(name) for name in self.goals}
        if self.normalize == "none":
            for stage in self.stages:
                self._compare_sizes(stage, built)
        return built

    def goal_curves(self, name: str, aspiration: Aspiration | None = None) -> GoalCurves:
        """A goal's curves, for its own aspiration or for another."""
        goal = self.goals[name]
        aims_at_best = aspiration is None and goal.aspiration is None
        aspiration = aspiration or self._completed(name, goal)
        divisor = self.divisor(name, aspiration)
        with within(f"goals.{name}"):
            priced = _alpha_scaled(goal, aspiration, divisor) if self.scales_alpha else aspiration
            curves = self.method.curves_for(replace(goal, aspiration=priced), priced, divisor)
        if aims_at_best:
            # A best that is only the best found must not hold the goal back.
            curves = [curve.continued(self.ranges.bound(name)) for curve in curves]
        return GoalCurves(aspiration, curves, aspiration.ideal_ranges(curves))

    def divides_by_level(self, name: str, aspiration: Aspiration) -> bool:
        """Whether the goal's prices depend on the levels of such an aspiration."""
        return self._normalized(self.goals[name], aspiration) and (
            self.normalize == "target" or (self.open_ranges and self.ranges.finite_payoff(name) is None)
        )

    def _normalized(self, goal: Goal, aspiration: Aspiration) -> bool:
        applies = self.normalize != "none" and not self.method.uses_memberships
        return applies and _in_goal_units(goal, aspiration)

    def _completed(self, name: str, goal: Goal) -> Aspiration:
        aspiration = goal.aspiration
        if aspiration is None:
            best = self.ranges.best(name)
            if not self.method.uses_memberships:
                return Target(best)
            tolerance = self._range(name)
            self._notice(
                "default-tolerance", name, f"Its tolerance is its range in the payoff table, {tolerance:g}."
            )
            return Target(best, tolerance)
        if isinstance(aspiration, Interval) and aspiration.alpha and not self.method.has_alpha:
            self._notice("alpha-ignored", name, f"The {self.method.name} method has no `alpha` term.")
        return aspiration.with_defaults(lambda: self._range(name))

    def divisor(self, name: str, aspiration: Aspiration) -> float:
        """What `normalize` divides the goal's deviations by, on a side that has no tolerance."""
        if not self._normalized(self.goals[name], aspiration):
            return 1.0
        if not self.divides_by_level(name, aspiration):
            return self._range(name, self.ranges.finite_payoff(name) if self.open_ranges else None)
        size = max(map(abs, aspiration.named_levels()))
        if self.normalize == "range":
            instead = f"its aspiration, {size:g}" if size else "1"
            message = (
                f"It has no finite range, so its deviations are divided by {instead}. "
                "To choose the divisor, give it a `tolerance`."
            )
            self._notice("no-range", name, message)
        elif not size:
            self._notice("zero-target", name, "Its level is 0, so its deviations are left in its own units.")
        return size or 1.0

    def _range(self, name: str, payoff: Payoff | None = None) -> float:
        self.ranged[name] = payoff or self.ranges.payoff(name)
        spread = self.ranges.spread(name, self.ranged[name])
        if not spread and not (self.open_ranges and self._one_plan_suits_all()):
            self._notice(
                "zero-range", name, "It does not vary in the payoff table, so 1 stands for its range."
            )
        elif self.ranges.widened(name):
            message = (
                f"It does not vary in the payoff table, so its span over all feasible plans, {spread:g}, "
                "stands for its range. To choose the divisor, give it a `tolerance`."
            )
            self._notice("zero-range", name, message)
        return spread or 1.0

    def _one_plan_suits_all(self) -> bool:
        """Whether every goal aims at its best and one plan has them all, so that no divisor matters."""
        if any(goal.aspiration is not None for goal in self.goals.values()):
            return False
        payoffs = {name: self.ranges.finite_payoff(name) for name in self.goals}
        return all(payoff and not self.ranges.spread(name, payoff) for name, payoff in payoffs.items())

    def _compare_sizes(self, stage: Stage, built: Mapping[str, GoalCurves]) -> None:
        sizes, loads = {}, {}
        for name in stage.factors:
            goal, aspiration = self.goals[name], built[name].aspiration
            size = max(map(abs, aspiration.named_levels()))
            if size and max(side_weights(goal)) and _in_goal_units(goal, aspiration):
                sizes[name], loads[name] = size, size * max(side_weights(goal))
        if not sizes:
            return
        large, small = max(loads, key=loads.__getitem__), min(loads, key=loads.__getitem__)
        if min(sizes[large] / sizes[small], loads[large] / loads[small]) >= _LOPSIDED:
            message = (
                f"The goal {large!r} aims at about {sizes[large]:g} and {small!r} at about "
                f"{sizes[small]:g}, so the first swamps the second unless the weights are per unit. "
                "Consider `normalize: range`."
            )
            if (notice := SolveNotice("unnormalized", "normalize", message)) not in self.notices:
                self.notices.append(notice)

    def _notice(self, code: str, name: str, message: str) -> None:
        self.notices.append(SolveNotice(code, f"goals.{name}", message))


def _check_pairing(goal: Goal, method: Method) -> None:
    if goal.aspiration is not None:
        if reason := method.refuses.get(goal.aspiration.key):
            raise ProblemError(
                "",
                f"The {method.name} method does not take `{goal.aspiration.key}`: {reason}.",
                "Use the weighted, lexicographic, chebyshev or extended method, or give a target.",
            )
    elif goal.sense == "exact":
        raise ProblemError(
            "", "An exact goal has no best value of its own.", "Give it a target, or use max or min."
        )


def _alpha_scaled(goal: Goal, aspiration: Aspiration, divisor: float) -> Aspiration:
    """An interval divides `alpha` by the divisor, but its unwanted side by the tolerance if there is one."""
    if not isinstance(aspiration, Interval) or not aspiration.alpha:
        return aspiration
    sides = as_sides(aspiration.tolerance)
    tolerance = sides.over if goal.sense == "min" else sides.under
    return replace(aspiration, alpha=aspiration.alpha * divisor / tolerance) if tolerance else aspiration


def _in_goal_units(goal: Goal, aspiration: Aspiration) -> bool:
    """Whether some deviation that counts has no tolerance to divide it."""
    under, over = side_weights(goal)
    tolerances = map(as_sides, aspiration.tolerances())
    return not aspiration.has_own_scale and any(
        (under and not t.under) or (over and not t.over) for t in tolerances
    )
