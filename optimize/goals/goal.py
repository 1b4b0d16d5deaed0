"""A goal: what is measured, which way is better, and what is aimed at."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass

from optimize.errors import ProblemError
from optimize.goals.aspirations.base import Aspiration, Sense, Sides, as_sides
from optimize.model import TOO_LARGE


@dataclass(frozen=True)
class Goal:
    """Without an aspiration, a goal aims at the best that it can reach alone."""

    expr: Mapping[str, float]
    sense: Sense
    aspiration: Aspiration | None = None
    _: KW_ONLY
    weight: float | Sides = 1.0
    """A number weighs the unwanted side; both sides for an exact goal, a preference or a wish."""
    priority: int | None = None
    """1 comes first."""
    constant: float = 0.0
    give: float = 0.0
    """How far it may fall back from its priority's optimum, for the sake of later priorities."""
    give_share: float = 0.0
    """The same as a share of the value that it falls back from. The two add up."""
    least_give: float = 0.0
    """What it may fall back by where those come to less."""

    @property
    def gives(self) -> bool:
        return bool(self.give or self.give_share or self.least_give)

    def __post_init__(self) -> None:
        if self.sense not in ("max", "min", "exact"):
            raise ProblemError("sense", f"{self.sense!r} is no sense.", "Use max, min or exact.")
        for give in (self.give, self.give_share, self.least_give):
            if not 0 <= give < TOO_LARGE:
                raise ProblemError("give", f"{give} is not an amount to give.", "Give a number of 0 or more.")
        sides = as_sides(self.weight)
        for weight in (sides.under, sides.over):
            if weight is not None and not 0 <= weight < TOO_LARGE:
                raise ProblemError("weight", f"{weight} is not a weight.", "Give a number of 0 or more.")


def side_weights(goal: Goal, *, two_sided: bool = False) -> tuple[float, float]:
    """The weights under and over."""
    if isinstance(goal.weight, Sides):
        return goal.weight.under or 0.0, goal.weight.over or 0.0
    if two_sided or goal.sense == "exact" or (goal.aspiration and goal.aspiration.has_own_scale):
        return goal.weight, goal.weight
    return (goal.weight, 0.0) if goal.sense == "max" else (0.0, goal.weight)


def unwanted_and_wanted(goal: Goal, *, two_sided: bool = False) -> tuple[float, float]:
    """The weights by what they fall on. For an exact goal, under and over."""
    under, over = side_weights(goal, two_sided=two_sided)
    return (over, under) if goal.sense == "min" else (under, over)


def scaled_weight(weight: float | Sides, factor: float) -> float | Sides:
    if isinstance(weight, Sides):
        return Sides(*(side and side * factor for side in (weight.under, weight.over)))
    return weight * factor
