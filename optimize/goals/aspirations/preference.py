"""A piecewise-linear preference (Phruksaphanrat and Ohsato 2004). Only a convex one is an LP."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from optimize.errors import ProblemError
from optimize.goals.aspirations.base import Aspiration, Prices, require_finite
from optimize.goals.curve import Curve, least_ranges


@dataclass(frozen=True)
class Preference(Aspiration):
    """Pairs of (value, dissatisfaction). The goal must stay between the first value and the last."""

    key = "preference"
    has_own_scale = True
    points: Sequence[tuple[float, float]]

    def __post_init__(self) -> None:
        require_finite("preference", *(number for point in self.points for number in point))
        if len({value for value, _ in self.points}) < max(2, len(self.points)):
            raise ProblemError(
                "preference",
                f"The values {self.named_levels()} do not make a curve.",
                "Give two points or more, each at a different value.",
            )

    def curves(self, prices: Prices) -> list[Curve]:
        x, g = np.array(sorted(self.points), float).T
        aims = least_ranges(x, g)
        reference = aims[0][0] if prices.sense == "min" else aims[-1][1]
        price = np.where((x < reference)[:, None], prices.under, prices.over)
        return [Curve(x, (g - g.min())[:, None] * price + g.min() * prices.unwanted, None, None, aims)]

    def named_levels(self) -> Sequence[float]:
        return [value for value, _ in self.points]
