"""Revised multi-choice (Chang 2008): the level is free within an interval, and is drawn to its better end."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from optimize.errors import ProblemError
from optimize.goals.aspirations.base import Aspiration, Prices, Tolerance, require_finite, require_tolerance
from optimize.goals.curve import Curve, sign


@dataclass(frozen=True)
class Interval(Aspiration):
    """`alpha` prices each unit between the level and the better end; by default, as the unwanted side."""

    key = "interval"
    low: float
    high: float
    alpha: float | None = None
    tolerance: Tolerance = None

    def __post_init__(self) -> None:
        require_finite("interval", self.low, self.high)
        require_tolerance(self.tolerance)
        if self.low > self.high:
            raise ProblemError(
                "interval", f"{self.low:g} is above {self.high:g}.", "Put the lower end first."
            )
        if self.alpha is not None and not 0 <= self.alpha < np.inf:
            raise ProblemError("alpha", f"{self.alpha} is not a price.", "Give a number of 0 or more.")

    def curves(self, prices: Prices) -> list[Curve]:
        under, over = prices.per(self.tolerance)
        if prices.sense == "exact" and self.alpha:
            raise ProblemError(
                "alpha", "An exact goal's interval has no better end.", "Remove `alpha`, or use max or min."
            )
        up = prices.sense != "min"
        unwanted, wanted = (under, over) if up else (over, under)
        lenient, better = (self.low, self.high) if up else (self.high, self.low)
        pull = unwanted * 0.0
        if prices.has_alpha and prices.sense != "exact":
            pull = unwanted if self.alpha is None else pull + self.alpha / prices.divisor
        # The level can be solved for: it sits at one end whatever the plan, or it follows the goal's value.
        if self.low == self.high or sign(pull - unwanted) > 0:
            return [Curve.kink(better, under, over)]
        if sign(wanted + pull) < 0:
            return [Curve.kink(lenient, under, over)]
        x = np.array([self.low, self.high], float)
        return [Curve(x, np.outer(np.abs(x - better), pull), under, over, ((self.low, self.high),))]

    def named_levels(self) -> Sequence[float]:
        return [self.low, self.high]

    def tolerances(self) -> Sequence[Tolerance]:
        return [self.tolerance]
