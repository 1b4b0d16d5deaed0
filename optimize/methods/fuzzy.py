"""Fuzzy goal programming: additive (Tabrizi et al. 2012) and max-min (Zimmermann 1978).

A goal's membership falls from 1 at its aspiration to 0 one tolerance away, and the goal may go no further.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from optimize.aspirations.base import Aspiration, Prices, both
from optimize.curve import Curve
from optimize.errors import Notice, ProblemError
from optimize.goal import Goal, weights
from optimize.methods.base import Method, Stage


class _Memberships(Method):
    _pulls = False
    _memberships = True
    _refuses: ClassVar[Mapping[str, str]] = {"expected": "an average of deviations is not a membership"}

    def _curves(self, goal: Goal, aspiration: Aspiration, divisor: float) -> list[Curve]:
        under, over = weights(goal)
        # The unwanted side always counts; the wanted side, if it has a weight.
        counts = (under > 0 or goal.sense != "min", over > 0 or goal.sense != "max")
        if aspiration._own_scale:
            counts = (True, True)
        for sides in () if aspiration._own_scale else map(both, aspiration._tolerances()):
            if (counts[0] and not sides.under) or (counts[1] and not sides.over):
                raise ProblemError(
                    aspiration._key,
                    f"The {self.name} method needs a tolerance on each side that counts, for every level.",
                    "Add `tolerance`: the deviation at which the goal is not met at all.",
                )
        prices = Prices(goal.sense, np.array([float(counts[0])]), np.array([float(counts[1])]), pull=False)
        curves = aspiration._curves(prices)
        if any(curve.y.min() < 0 or curve.y.max() > 1 + 1e-12 for curve in curves):
            raise ProblemError(
                aspiration._key,
                "A membership is 1 less the dissatisfaction, which here goes outside 0 to 1.",
                "Rescale the curve.",
            )
        return [curve.up_to_one() for curve in curves]


@dataclass(frozen=True)
class Fuzzy(_Memberships):
    """Maximise the weighted sum of the memberships."""

    name = "fuzzy"

    def _stages(self, goals: Mapping[str, Goal]) -> list[Stage]:
        factors = {}
        for name, goal in goals.items():
            under, over = weights(goal)
            if under and over and under != over:
                raise ProblemError(
                    f"goals.{name}.weight",
                    f"A membership has one weight, but this goal has {under:g} and {over:g}.",
                    "Give one weight, and make the tolerances differ instead.",
                )
            factors[name] = max(under, over)
        return [Stage(factors, out_of=sum(factors.values()))]


@dataclass(frozen=True)
class FuzzyMaxMin(_Memberships):
    """Maximise the least membership."""

    name = "fuzzy-maxmin"

    def _stages(self, goals: Mapping[str, Goal]) -> list[Stage]:
        return [Stage(dict.fromkeys(goals, 1.0), largest=1.0, out_of=1.0)]

    def _notices(self, goals: Mapping[str, Goal]) -> list[Notice]:
        message = "The fuzzy-maxmin method treats all goals alike. To favour one, narrow its tolerance."
        differ = len({max(weights(goal)) for goal in goals.values()}) > 1
        return super()._notices(goals) + [Notice("weight-ignored", "method", message)] * differ
