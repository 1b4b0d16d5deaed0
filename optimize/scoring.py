"""How given plans fare in every scenario of a sweep, without a solver.

A value outside a goal's tolerance is charged as if it were at the edge: its membership is 0.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from optimize.aspirations.base import both
from optimize.aspirations.levels import Target
from optimize.curve import Curve
from optimize.model import Floats, Indices
from optimize.sweep import Sweep, Targets


class Scoring:
    def __init__(self, sweep: Sweep, count: int) -> None:
        """Score in the first `count` scenarios."""
        self.sweep, self.count = sweep, count
        self.first = sweep.run(0)
        self.stage = self.first.pricing.stages[sweep.number - 1]

    def score(self, values: Floats) -> tuple[Floats, dict[str, Floats]]:
        """`values` has a row for each plan and a column for each goal.

        Gives the stage's value by scenario and plan, and each goal's aspiration for the first plan.
        """
        total, largest = np.zeros((self.count, len(values))), np.full((self.count, len(values)), -np.inf)
        aims = {}
        for name, column in zip(self.sweep.work.goals, values.T, strict=True):
            penalty, aims[name] = np.empty_like(total), np.empty(self.count)
            for rows, curves, shift, factor in self._groups(name):
                cost, aim = _cheapest(curves, column[None, :] - shift[:, None])
                penalty[rows] = cost[..., self.stage.component] * factor[:, None]
                aims[name][rows] = aim[:, 0] + shift
            if name in self.stage.factors:
                penalty *= self.stage.factors[name]
                total += penalty
                np.maximum(largest, penalty, out=largest)
        return self.stage.largest * largest + (1 - self.stage.largest) * total, aims

    def _groups(self, name: str) -> Iterator[tuple[Indices, Sequence[Curve], Floats, Floats]]:
        """The scenarios that share a goal's curves, with the shift and the factor that each applies."""
        each, pricing = self.sweep.scenarios.aspirations.get(name), self.first.pricing
        every, ones = np.arange(self.count, dtype=np.int32), np.ones(self.count)
        if each is None:
            yield every, pricing.priced(name).curves, 0 * ones, ones
            return
        if isinstance(each, Targets):
            levels, sides = each.values[: self.count], both(each.tolerance)
            by_level = self.sweep.normalize == "target" and not self.sweep.method._memberships
            if not by_level or bool(sides.under) == bool(sides.over):
                factor = (
                    1 / np.where(levels == 0, 1.0, np.abs(levels)) if by_level and not sides.under else ones
                )
                yield every, pricing.priced(name, Target(0.0, each.tolerance)).curves, levels, factor
                return
        alike: dict[str, list[int]] = {}
        for scenario in range(self.count):
            alike.setdefault(repr(each[scenario]), []).append(scenario)
        for rows in alike.values():
            yield (
                np.array(rows, np.int32),
                pricing.priced(name, each[rows[0]]).curves,
                0 * ones[rows],
                ones[rows],
            )


def _cheapest(curves: Sequence[Curve], values: Floats) -> tuple[Floats, Floats]:
    """The cost and the aspiration at each value. Of curves that cost the same, the later one counts."""
    best, aim = curves[0].costs(values), curves[0].nearest_aims(values)
    for curve in curves[1:]:
        cost = curve.costs(values)
        difference = np.where(np.isclose(cost, best, rtol=1e-12, atol=0), 0.0, cost - best)
        first = np.take_along_axis(difference, np.argmax(difference != 0, axis=-1)[..., None], axis=-1)
        best, aim = (
            np.where(first <= 0, cost, best),
            np.where(first[..., 0] <= 0, curve.nearest_aims(values), aim),
        )
    return best, aim
