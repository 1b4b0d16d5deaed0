"""Conic scalarisation (Ustun 2012). Beating an aspiration earns a reward, so the plan is efficient.

An interval always settles at its lenient end.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from optimize.errors import ProblemError, SolveNotice
from optimize.goals import Aspiration, Curve, Goal, Prices, unwanted_and_wanted
from optimize.methods.base import Method, Stage

_NO_LEVEL = "it prices the deviations from one level, and this aspiration has a cost of its own shape"


@dataclass(frozen=True, kw_only=True)
class Conic(Method):
    """Minimise the sum of `(beta + w) * unwanted + (beta - w) * wanted`.

    `beta` is at least 0 and below every weight; by default it is half the least.
    """

    name = "conic"
    summary = "charges each goal for missing its aspiration, and rewards it for going beyond"
    cost_summary = (
        "A goal's cost is its miss times (β + weight), or its gain times (β − weight), over the divisor."
    )
    needs_positive_weights = True
    has_alpha = False
    refuses: ClassVar[Mapping[str, str]] = dict.fromkeys(("preference", "wish", "expected"), _NO_LEVEL)
    beta: float | None = None

    def stages_for(self, goals: Mapping[str, Goal]) -> list[Stage]:
        return [Stage(dict.fromkeys(goals, 1.0))]

    def with_defaults(self, goals: Mapping[str, Goal]) -> Conic:
        least, name = min((_weight(goal), name) for name, goal in goals.items())
        if least == 0:
            raise ProblemError(
                f"goals.{name}.weight",
                "The conic method needs a weight above 0 on the unwanted side.",
                "Give one, or remove the goal.",
            )
        if self.beta is not None and not 0 <= self.beta < least:
            raise ProblemError(
                "method.beta",
                f"{self.beta:g} is not from 0 up to, but below, the least weight ({least:g}, of {name!r}).",
                f"Choose a beta such as {least / 2:g}, or leave it out.",
            )
        return self if self.beta is not None else Conic(beta=least / 2)

    def curves_for(self, goal: Goal, aspiration: Aspiration, divisor: float) -> list[Curve]:
        assert self.beta is not None
        first, second = unwanted_and_wanted(goal)
        prices = self.beta + np.array([[first], [second if goal.sense == "exact" else -first]], float)
        under, over = reversed(prices) if goal.sense == "min" else prices
        return aspiration.curves(Prices(goal.sense, under, over, divisor, self.has_alpha))

    def notices_for(self, goals: Mapping[str, Goal]) -> list[SolveNotice]:
        message = "The conic method rewards the wanted side, so only the unwanted side's weight is used."
        return super().notices_for(goals) + [
            SolveNotice("weight-ignored", f"goals.{name}.weight", message)
            for name, goal in goals.items()
            if goal.sense != "exact" and unwanted_and_wanted(goal)[1] > 0
        ]


def _weight(goal: Goal) -> float:
    """The least weight on an unwanted side."""
    first, second = unwanted_and_wanted(goal)
    return min(first, second) if goal.sense == "exact" else first
