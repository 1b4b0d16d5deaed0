"""The mean loss of several possible decision makers, who may each judge partly by their worst goal.

Such a loss is no sum of the goals' penalties. It has a part that is, in which each goal may have several
levels, and a part that is the largest weighted miss of each of a sample of people. Both are convex.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from optimize.goals.curve import Curve
from optimize.model import INF, Indices, Linear, Program, Reals, power_of_two, unit

_UNITS = 256
"""A goal's levels span about so many units of its columns, which keeps the sample's rows well scaled."""


@dataclass(frozen=True, eq=False)
class GoalLevels:
    """A goal's part in an expected loss, as multiples of its cost for missing each of some levels.

    A level that is NaN stands for the goal's own penalty. Any other is a target, at the prices of the goal's
    own aspiration, which must then be a target or an expectation.
    """

    levels: Reals
    summed: Reals
    """Each level's multiple in the sum."""
    held: Indices
    """For each person of the sample, the place of their level."""
    factors: Reals
    """And its multiple, where they look for their worst goal."""


@dataclass(frozen=True, eq=False)
class ExpectedLoss:
    """What a stage may minimise in place of the sum of its penalties. Any other goal adds its own."""

    goals: Mapping[str, GoalLevels]
    mass: Reals
    """What the worst goal of each person of the sample counts for."""

    def at(self, values: Mapping[str, Reals], own: Mapping[str, Reals], rates: Mapping[str, Reals]) -> Reals:
        """For several plans, from each goal's values, its own penalties, and its `rates`."""
        total = np.sum([cost * (name not in self.goals) for name, cost in own.items()], axis=0)
        largest = np.zeros((len(self.mass), len(total)))
        for name, goal in self.goals.items():
            short, (under, over) = goal.levels[:, None] - values[name], rates[name]
            costs = np.where(np.isnan(short), own[name], np.maximum(under * short, -over * short))
            total = total + goal.summed @ costs
            np.maximum(largest, goal.factors[:, None] * costs[goal.held], out=largest)
        return np.asarray(total + self.mass @ largest)

    def formulate(
        self,
        program: Program,
        label: str,
        exprs: Mapping[str, Linear],
        own: Mapping[str, Linear],
        rates: Mapping[str, Reals],
    ) -> Linear:
        """The same as rows of a program, which already has the goals' `own` penalties."""
        parts = [cost for name, cost in own.items() if name not in self.goals]
        if len(self.mass):
            own = {name: _as_column(program, f"{label}_{name}_own", own[name]) for name in self.goals}
        costs = {
            name: _costs(program, f"{label}_{name}", exprs[name], goal.levels, own[name], rates[name])
            for name, goal in self.goals.items()
        }
        for name, goal in self.goals.items():
            parts += [cost * float(multiple) for cost, multiple in zip(costs[name], goal.summed, strict=True)]
        for k, mass in enumerate(self.mass.tolist()):
            terms = {
                name: costs[name][goal.held[k]] * float(goal.factors[k]) for name, goal in self.goals.items()
            }
            # A goal that hardly counts for this person may vanish beside the others.
            per = power_of_two(max(np.abs(term.value).max(initial=0.0) for term in terms.values()) or 1.0)
            column = program.add_column(f"{label}_worst{k + 1}")
            for name, term in terms.items():
                row = Linear(
                    np.append(term.index, np.int32(column)), np.append(term.value, -per), term.constant
                )
                program.add_row(f"{label}_worst{k + 1}_{name}", row, upper=0.0, per=per)
            parts.append(Linear.of({column: per * mass}))
        return Linear.sum(parts)

    def most(self, name: str) -> float:
        """The largest multiple of its own slope that a goal can have in the loss."""
        goal = self.goals.get(name)
        return float(goal.summed.sum() + self.mass @ goal.factors) if goal else 1.0


def rates_of(curve: Curve) -> Reals:
    """What a unit under and a unit over costs, far from the aspiration."""
    return np.array([0.0 if slope is None else slope[0] for slope in (curve.left, curve.right)])


def _as_column(program: Program, label: str, cost: Linear) -> Linear:
    """An expected penalty has a term for each of its many levels, and would repeat them in every row."""
    if len(cost.index) <= 2:
        return cost
    per = power_of_two(float(np.abs(cost.value).max()) or 1.0)
    column = Linear.of({program.add_column(label, -INF): per})
    program.add_row(label, cost - column, 0.0, 0.0, per=per)
    return column


def _costs(
    program: Program, label: str, expr: Linear, levels: Reals, own: Linear, rates: Reals
) -> list[Linear]:
    """The goal's value gets a column, so that its many terms are not repeated for every level."""
    if np.isnan(levels).all():
        return [own] * len(levels)
    origin = float(np.nanmin(levels))
    per = power_of_two((float(np.nanmax(levels)) - origin) / _UNITS or unit(expr.value))
    value = program.add_column(f"{label}_value", -INF)
    program.add_row(f"{label}_value", expr - Linear.of({value: per}), origin, origin, per=unit(expr.value))

    def cost(number: int, level: float) -> Linear:
        terms = {}
        for side, sign, rate in zip(("under", "over"), (1.0, -1.0), rates.tolist(), strict=True):
            if rate:
                miss = program.add_column(f"{label}_{side}{number}")
                row = Linear.of({miss: 1.0, value: sign})
                program.add_row(f"{label}_{side}{number}", row, sign * (level - origin) / per, per=1.0)
                terms[miss] = rate * per
        return Linear.of(terms)

    return [own if np.isnan(level) else cost(k, level) for k, level in enumerate(levels.tolist(), 1)]
