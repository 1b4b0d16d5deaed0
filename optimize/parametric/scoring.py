"""How given plans fare in every scenario of a sweep, without a solver.

A value outside a goal's tolerance is charged as if it were at the edge: its membership is 0.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from optimize.goals import COST_ROUNDING, rates_of
from optimize.model import Flags, Reals
from optimize.parametric.curves import drawn_curves
from optimize.parametric.sweep import Sweep


class PlanScorer:
    """Each goal's curves in all of a sweep's scenarios, and the stage at which the sweep judges them."""

    def __init__(self, sweep: Sweep) -> None:
        self.count, self.builder = sweep.scenarios.count, sweep.unscaled_program().builder
        self.stage, self.factors = self.builder.stages[sweep.number - 1], sweep.scenarios.factors
        self.drawn = {
            name: drawn_curves(self.builder, name, each) for name, each in sweep.scenarios.aspirations.items()
        }
        self.losses = sweep.scenarios.losses
        self._rates = {
            name: rates_of(self.builder.goal_curves(name).curves[0])
            for name in self.stage.factors
            if self.losses
        }

    def score(self, values: Reals) -> tuple[Reals, dict[str, Reals]]:
        """`values` has a row for each plan and a column for each goal.

        Gives the stage's value by scenario and plan, and each goal's aspiration for the first plan.
        """
        total, largest = np.zeros((self.count, len(values))), np.full((self.count, len(values)), -np.inf)
        aims, own = {}, {}
        for name, column in zip(self.builder.goals, values.T, strict=True):
            cost, aim = _cheapest(self._choices(name, column[None, :]))
            aims[name] = np.broadcast_to(aim, self.count)
            if name in self.stage.factors:
                penalty = cost[..., self.stage.component] * self.stage.factors[name]
                if name in self.factors:
                    penalty = penalty * self.factors[name][:, None]
                total += penalty
                np.maximum(largest, penalty, out=largest)
                if self.losses:
                    own[name] = np.broadcast_to(penalty, total.shape)
        scores = self.stage.largest * largest + (1 - self.stage.largest) * total
        columns = dict(zip(self.builder.goals, values.T, strict=True))
        for row, loss in self.losses.items():
            scores[row] = loss.at(columns, {name: each[row] for name, each in own.items()}, self.rates(row))
        return scores, aims

    def rates(self, scenario: int) -> dict[str, Reals]:
        """For a scenario that has an expected loss: each goal's prices under and over."""
        return {
            name: rates * (self.factors[name][scenario] if name in self.factors else 1.0)
            for name, rates in self._rates.items()
        }

    def allows(self, values: Reals) -> Flags:
        """By scenario and plan, whether every drawn goal is within the tolerance of each of its choices."""
        allowed = np.ones((self.count, len(values)), bool)
        for name, column in zip(self.builder.goals, values.T, strict=True):
            for curves in self.drawn.get(name, ()):
                allowed &= curves.outside(column[None, :]) <= 0 if any(curves.closed) else True
        return allowed

    def _choices(self, name: str, values: Reals) -> Iterator[tuple[Reals, Reals]]:
        """For each curve: the cost by scenario, plan and component, and the first plan's aspiration."""
        if name in self.drawn:
            for curves in self.drawn[name]:
                parts = [curves.costs(values, part) for part in range(curves.y.shape[-1])]
                yield np.stack(parts, axis=-1), np.clip(values[0, 0], *curves.aim.T)
        else:
            for curve in self.builder.goal_curves(name).curves:
                yield curve.costs(values), np.array([curve.aim(values[0, 0])])


def _cheapest(choices: Iterator[tuple[Reals, Reals]]) -> tuple[Reals, Reals]:
    """Of choices that cost the same, the later one counts."""
    best, aim = next(choices)
    for cost, other in choices:
        difference = np.where(np.isclose(cost, best, rtol=COST_ROUNDING, atol=0), 0.0, cost - best)
        first = np.take_along_axis(difference, np.argmax(difference != 0, axis=-1)[..., None], axis=-1)
        best, aim = np.where(first <= 0, cost, best), np.where(first[:, 0, 0] <= 0, other, aim)
    return best, aim
