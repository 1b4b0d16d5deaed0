"""Between weights, which are prices, and importances, which belong to a goal's swing from worst to best."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from aspira.inference.beliefs.bayes import GoalInference
from aspira.inference.ranges import GoalRange, GoalRanges
from aspira.study import GoalSpec, SidesSpec, Study, open_ranges, sides_of, stated_aspiration
from optimize import Sides
from optimize.goals import as_sides
from optimize.methods import METHODS

Weight = float | dict[str, float]

_LEAST_SHARE = 1e-6
"""Stands in for an importance of 0, where the method needs every weight above 0."""


def shares(importance: Mapping[str, float]) -> dict[str, float]:
    total = sum(importance.values())
    return {name: value / total if total else 1 / len(importance) for name, value in importance.items()}


def magnitude(goal: GoalSpec) -> float:
    """A goal's weight; its larger one, if it has two."""
    if isinstance(goal.weight, SidesSpec):
        return max(goal.weight.under or 0.0, goal.weight.over or 0.0)
    return 1.0 if goal.weight is None else goal.weight


def own_worth(goal: GoalSpec, span: GoalRange) -> float | None:
    """The penalty of a whole swing at a weight of 1, if a curve or a tolerance sets the goal's unit."""
    if goal.preference or goal.wish:
        return 1.0
    stated = stated_aspiration(goal)
    sides = as_sides(stated.tolerances()[0] if stated else sides_of(goal.tolerance))
    tolerance = {"max": sides.under, "min": sides.over, "exact": sides.under or sides.over}[span.sense]
    return (span.swing or 1.0) / tolerance if tolerance else None


def unit_weight(goal: GoalSpec, span: GoalRange) -> float | Sides:
    """The weight at which the goal's whole swing costs 1."""
    size = 1 / (own_worth(goal, span) or span.swing or 1.0)
    stated = sides_of(goal.weight)
    if isinstance(stated, Sides) and (largest := magnitude(goal)):
        return Sides(size * (stated.under or 0.0) / largest, size * (stated.over or 0.0) / largest)
    return size


class SwingWeights:
    """What the swing of some goals costs, from which importances are turned into weights.

    `inferences` give the levels that `normalize: target` divides by, as `range` may if a goal has none.
    """

    def __init__(
        self, study: Study, ranges: GoalRanges, names: Iterable[str], inferences: Mapping[str, GoalInference]
    ) -> None:
        self.study, self.method = study, METHODS[study.method.name]
        self.worth = {name: self._worth(name, ranges[name], inferences.get(name)) for name in names}
        self.importance = {name: magnitude(study.goals[name]) * worth for name, worth in self.worth.items()}
        """What each swing costs at the study's own weights."""

    def weights(self, share: Mapping[str, float]) -> dict[str, Weight]:
        """Together the swings cost what they did, so that any other goals keep their say."""
        total, factor = sum(self.importance.values()) or 1.0, 1.0
        least = _LEAST_SHARE if self.method.needs_positive_weights else 0.0
        found = {name: max(share[name], least) * total / worth for name, worth in self.worth.items()}
        if self.study.method.beta:
            before = min(magnitude(self.study.goals[name]) for name in found)
            factor = max(1.0, before / min(found.values()))
        return {name: _rescaled(self.study.goals[name], weight * factor) for name, weight in found.items()}

    def _worth(self, name: str, span: GoalRange, inference: GoalInference | None) -> float:
        if own := own_worth(self.study.goals[name], span):
            return own
        swing = span.swing or 1.0
        by_level = span.swing is None and open_ranges(self.study)
        if (self.study.normalize == "range" and not by_level) or self.method.uses_memberships:
            return 1.0
        if self.study.normalize == "none":
            return swing
        aspiration = span.aspiration(self.study, name, inference).aspiration
        return swing / (max(map(abs, aspiration.named_levels() if aspiration else [span.best or 0.0])) or 1.0)


def _rescaled(goal: GoalSpec, size: float) -> Weight:
    """A weight on two sides keeps their proportion."""
    if isinstance(goal.weight, SidesSpec) and magnitude(goal):
        stated = goal.weight.model_dump(exclude_none=True)
        return {side: float(f"{size * value / magnitude(goal):.10g}") for side, value in stated.items()}
    return float(f"{size:.10g}")
