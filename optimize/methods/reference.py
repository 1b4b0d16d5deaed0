"""Reference goal programming (Ogryczak 1994); with curves, the ECC of Phruksaphanrat and Ohsato (2004).

ECC is followed as printed (equations 23 and 24). There a goal's value is any mixture of its curve's points,
so the reward on the wanted side is the envelope of those mixtures and not the curve itself.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from optimize.errors import ProblemError
from optimize.goals import Aspiration, Curve, Goal, Prices, unwanted_and_wanted
from optimize.methods.base import Method, Stage


@dataclass(frozen=True, kw_only=True)
class Reference(Method):
    """Minimise the largest and then the sum of the unwanted deviations, then the same of minus the wanted.

    With `stages=2`, minimise the largest and then the sum of unwanted less wanted.
    """

    name = "reference"
    summary = "first makes the misses small, the largest before the rest, and then goes beyond"
    has_alpha = False
    refuses: ClassVar[Mapping[str, str]] = {"expected": "it needs one reference point for each goal"}
    stages: int = 4

    def __post_init__(self) -> None:
        if self.stages not in (2, 4):
            raise ProblemError("method.stages", f"There is no form with {self.stages} stages.", "Use 2 or 4.")

    def stages_for(self, goals: Mapping[str, Goal]) -> list[Stage]:
        every = dict.fromkeys(goals, 1.0)
        return [Stage(every, largest, part) for part in range(self.stages // 2) for largest in (1.0, 0.0)]

    def curves_for(self, goal: Goal, aspiration: Aspiration, divisor: float) -> list[Curve]:
        first, second = unwanted_and_wanted(goal, two_sided=True)
        charge, reward = np.array([[1.0], [-1.0]] if self.stages == 2 else [[1.0, 0.0], [0.0, -1.0]])
        prices = [first * charge, second * (charge if goal.sense == "exact" else reward)]
        under, over = reversed(prices) if goal.sense == "min" else prices
        curves = aspiration.curves(Prices(goal.sense, under, over, divisor, self.has_alpha))
        if goal.sense != "exact" and first == 0 < second:
            raise ProblemError(
                "weight", "The unwanted side has no weight, but the wanted side has.", "Give both."
            )
        if aspiration.has_own_scale:
            self._require_convex(goal, aspiration)
            return [curve.lower_hull() for curve in curves]
        if self.stages == 2 and any(np.sum([curve.left, curve.right]) < 0 for curve in curves):
            raise ProblemError(
                "weight",
                "In two stages the wanted side may not outweigh the unwanted, tolerances included.",
                "Lower its weight, or use four stages.",
            )
        return curves

    def _require_convex(self, goal: Goal, aspiration: Aspiration) -> None:
        (shape,) = aspiration.curves(Prices(goal.sense, np.ones(1), np.ones(1)))
        remedy = "Use the weighted, lexicographic, chebyshev or extended method."
        if len(shape.convex_pieces()) > 1:
            raise ProblemError(aspiration.key, "The reference method takes only a convex curve.", remedy)
        if {"max": shape.left, "min": shape.right}.get(goal.sense) is not None:
            raise ProblemError(
                aspiration.key,
                f"The wish is content with any value on the side that `sense: {goal.sense}` calls unwanted.",
                "Change the sense to agree with it.",
            )
