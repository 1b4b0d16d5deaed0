"""Fuzzy goal programming: additive (Tabrizi et al. 2012) and max-min (Zimmermann 1978).

A goal's membership falls from 1 at its aspiration to 0 one tolerance away, and the goal may go no further.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from optimize.errors import ProblemError, SolveNotice
from optimize.goals import COST_ROUNDING, Aspiration, Curve, Goal, Prices, as_sides, side_weights
from optimize.methods.base import Method, Stage


class MembershipMethod(Method):
    """What the fuzzy methods share: a goal's penalty is 1 less its membership, whatever its weight."""

    cost_summary = "Satisfaction falls from 1 on the aspiration to 0 at the edge of the goal's tolerance."
    has_alpha = False
    uses_memberships = True
    refuses: ClassVar[Mapping[str, str]] = {"expected": "an average of deviations is not a membership"}

    def curves_for(self, goal: Goal, aspiration: Aspiration, divisor: float) -> list[Curve]:
        under, over = side_weights(goal)
        # The unwanted side always counts; the wanted side, if it has a weight.
        counts = (under > 0 or goal.sense != "min", over > 0 or goal.sense != "max")
        if aspiration.has_own_scale:
            counts = (True, True)
        for sides in () if aspiration.has_own_scale else map(as_sides, aspiration.tolerances()):
            if (counts[0] and not sides.under) or (counts[1] and not sides.over):
                raise ProblemError(
                    aspiration.key,
                    f"The {self.name} method needs a tolerance on each side that counts, for every level.",
                    "Add `tolerance`: the deviation at which the goal is not met at all.",
                )
        prices = np.array(counts, float)
        curves = aspiration.curves(Prices(goal.sense, prices[:1], prices[1:], has_alpha=self.has_alpha))
        if any(curve.y.min() < 0 or curve.y.max() > 1 + COST_ROUNDING for curve in curves):
            raise ProblemError(
                aspiration.key,
                "A membership is 1 less the dissatisfaction, which here goes outside 0 to 1.",
                "Rescale the curve.",
            )
        return [curve.up_to_one() for curve in curves]


@dataclass(frozen=True)
class Fuzzy(MembershipMethod):
    """Maximise the weighted sum of the memberships."""

    name = "fuzzy"
    summary = "makes the weighted sum of the goals' satisfaction as large as it can be"

    def stages_for(self, goals: Mapping[str, Goal]) -> list[Stage]:
        factors = {}
        for name, goal in goals.items():
            under, over = side_weights(goal)
            if under and over and under != over:
                raise ProblemError(
                    f"goals.{name}.weight",
                    f"A membership has one weight, but this goal has {under:g} and {over:g}.",
                    "Give one weight, and make the tolerances differ instead.",
                )
            factors[name] = max(under, over)
        return [Stage(factors, out_of=sum(factors.values()))]


@dataclass(frozen=True)
class FuzzyMaxMin(MembershipMethod):
    """Maximise the least membership."""

    name = "fuzzy-maxmin"
    summary = "makes the least satisfied goal as satisfied as it can be"
    uses_weights = False

    def stages_for(self, goals: Mapping[str, Goal]) -> list[Stage]:
        return [Stage(dict.fromkeys(goals, 1.0), largest=1.0, out_of=1.0)]

    def notices_for(self, goals: Mapping[str, Goal]) -> list[SolveNotice]:
        message = "The fuzzy-maxmin method treats all goals alike. To favour one, narrow its tolerance."
        differ = len({max(side_weights(goal)) for goal in goals.values()}) > 1
        return super().notices_for(goals) + [SolveNotice("weight-ignored", "method", message)] * differ
