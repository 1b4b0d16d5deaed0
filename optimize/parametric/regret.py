"""Minimax regret (Savage 1951): the plan whose largest loss beyond a scenario's own best is least."""

from __future__ import annotations

import copy
from collections.abc import Callable
from functools import partial

import numpy as np

from optimize.goals import Penalty, first_alike
from optimize.model import INF, Indices, Linear, Program, Reals, unit
from optimize.parametric.curves import CurveBatch
from optimize.parametric.cutting import CuttingPlanes
from optimize.parametric.scoring import PlanScorer
from optimize.parametric.sweep import Sweep
from optimize.solve import GoalProgram, Solution, plan_array
from optimize.solvers import Objective, noise

_ENTRIES = 10_000
"""Rows with more coefficients than this in all are added only when a plan breaks them."""
_ADDED = 8
"""The rows that one round adds, for the scenarios that are worst off."""
_FEW_POINTS = 100
"""An integer search with rows up to this long is quick as it stands."""
_RIVALS = 200
"""The plans among which the best is sought for a scenario that was not solved."""

_Costs = tuple[Indices, Reals, Reals]
"""A goal's own columns in a program, and a row for each scenario of their prices and of a constant."""


class Regrets:
    """Each scenario's own best plan, from which any plan's regrets follow, and the plan of minimax regret.

    The sweep's method must add up its penalties in one stage, and a drawn aspiration must offer no choice.
    Making one solves the sweep within `share` of the time left, after the payoff table has found a plan.
    """

    def __init__(self, sweep: Sweep, progress: Callable[[float], None], *, share: float) -> None:
        self.sweep, self.scorer, self.table = sweep, PlanScorer(sweep), sweep.session.payoff_table
        swept, count = sweep.solve(progress, share=share), sweep.scenarios.count
        self.unsolved = count - int(swept.solved.sum())
        """The scenarios that time or the solver left, for which the best plan at hand stands in."""
        self.values = np.full((count, len(self.table.exprs)), np.nan)
        """The goals' values in each scenario's own best plan."""
        self.least = np.full(count, np.nan)
        self.values[: len(swept.values)], self.least[: len(swept.minimum)] = swept.values, swept.minimum
        if self.unsolved:
            left = np.isnan(self.least)
            known = np.vstack([*map(self.table.values, self.table.plans), self.values[~left][:_RIVALS]])
            losses = self.scorer.score(known)[0][left]
            self.values[left], self.least[left] = known[losses.argmin(axis=1)], losses.min(axis=1)
        self.alike = first_alike(sweep.scenarios.table())
        """For each scenario, the first that is the same."""
        self._counted = np.unique(self.alike)
        self._scored: dict[bytes, Reals] = {}
        builder, self._rounding = self.scorer.builder, sweep.session.solver.rounding
        self._fixed = {
            name: Penalty(f"{name}_regret", expr, builder.goal_curves(name).curves, self._rounding)
            for name, expr in self.table.exprs.items()
            if name not in self.scorer.drawn
        }
        self._factors = {name: self.scorer.factors.get(name, np.ones(count)) for name in self.table.exprs}
        self._slopes = {
            name: float((factors * self._steepest(name)).max()) for name, factors in self._factors.items()
        }
        self._step_costs = np.array(
            [s * unit(self.table.exprs[name].value) for name, s in self._slopes.items()]
        )
        """The most that one of the solver's units of each goal can cost."""
        self._resolution = float(self._step_costs.sum())

    def of(self, solution: Solution) -> Reals:
        return self.at(plan_array(solution))

    def at(self, plan: Reals) -> Reals:
        """The plan's regret in each scenario. What is within the solver's rounding is 0."""
        regrets = self._regrets(plan)
        return np.where(regrets > self._noise(plan), regrets, 0.0)

    def without(self, scenario: int) -> Regrets:
        """The same, except that `minimax` does not count one scenario."""
        other = copy.copy(self)
        other._counted = np.unique(np.delete(self.alike, scenario))
        return other

    @property
    def suits_cuts(self) -> bool:
        """Whether `minimax` would be a slow integer search, and every regret is convex."""
        convex = all(len(one.pieces) == 1 and not one.confined for one in self._fixed.values())
        return convex and bool(self.sweep.session.model.integer.any()) and self._points > _FEW_POINTS

    def minimax_by_cuts(self, start: Reals) -> tuple[Reals, bool]:
        """A plan of least largest regret that no other dominates, and whether that is proved."""
        planes = CuttingPlanes(
            self.table,
            lambda values: (self.scorer.score(values)[0] - self.least[:, None])[self._counted],
            start,
        )
        worst_off = np.argsort(-self._regrets(start), kind="stable")[:_ADDED]
        return planes.minimize((self.table.values(start) + self.values[worst_off]) / 2)

    @property
    def _points(self) -> int:
        """About how many coefficients one scenario's row takes."""
        points = sum(len(np.unique(batch.x)) for (batch,) in self.scorer.drawn.values())
        return points + max(
            (len(one.mass) * len(one.goals) for one in self.scorer.losses.values()), default=0
        )

    def minimax(self, make: Callable[[], GoalProgram], *, efficient: bool, tested: bool = True) -> Solution:
        """The plan of least largest regret. The goal program that `make` gives breaks its ties."""
        rows = self._counted
        if len(rows) > _ADDED and len(rows) * self._points > _ENTRIES:
            rows = np.unique([rows[self._regrets(plan)[rows].argmax()] for plan in self.table.plans])
        while True:
            solution = self.leading(make(), rows).solve(efficient=efficient, tested=tested)
            if solution.plan is None:
                return solution
            regrets, others = self.of(solution), np.setdiff1d(self._counted, rows)
            worse = others[regrets[others] > regrets[rows].max() + self._noise(plan_array(solution))]
            if not len(worse):
                return solution
            rows = np.append(rows, worse[np.argsort(-regrets[worse], kind="stable")[:_ADDED]])

    def leading(self, program: GoalProgram, rows: Indices | None = None) -> GoalProgram:
        """The program, which now first minimises the largest regret of some scenarios, or of all."""
        program.leading = partial(self._largest_regret, self._counted if rows is None else rows)
        return program

    def _largest_regret(self, rows: Indices, program: Program) -> Objective:
        costs = [self._formulated(program, name, rows) for name in self.table.exprs]
        columns, prices, constants = (np.hstack(part) for part in zip(*costs, strict=True))
        per = unit(self._step_costs, prices=True)
        column = program.add_column("largest_regret")
        largest, columns = Linear.of({column: per}), np.append(columns, column).astype(np.int32)
        for k, (row, own, constant) in enumerate(
            zip(rows, prices, constants.sum(axis=1).tolist(), strict=True)
        ):
            excess = Linear(columns, np.append(own, -per), constant)
            if loss := self.scorer.losses.get(int(row)):
                exprs, rates = self.table.exprs, self.scorer.rates(row)
                each = {
                    name: Linear(index, price[k], float(start[k, 0]))
                    for name, (index, price, start) in zip(exprs, costs, strict=True)
                }
                excess = loss.formulate(program, f"loss{row + 1}", exprs, each, rates) - largest
            program.add_row(f"regret{row + 1}", excess, upper=float(self.least[row]), per=per)

        def value(plan: Reals) -> float:
            return max(0.0, float(self._regrets(plan)[rows].max()))

        return Objective("largest_regret", largest, value, self._size, per + self._resolution, 0.0, scale=per)

    def _formulated(self, program: Program, name: str, rows: Indices) -> _Costs:
        factors = self._factors[name][rows]
        if name not in self._fixed:
            return _steps(
                program, name, self.table.exprs[name], self.scorer.drawn[name][0][rows].times(factors)
            )
        (cost,) = self._fixed[name].formulate(program, partial(self.table.reach, name))
        return cost.index, np.outer(factors, cost.value), factors[:, None] * cost.constant

    def _regrets(self, plan: Reals) -> Reals:
        values = self.table.values(plan)
        if (key := values.tobytes()) not in self._scored:
            self._scored[key] = self.scorer.score(values[None])[0][:, 0] - self.least
        return self._scored[key]

    def _steepest(self, name: str) -> Reals:
        if name in self._fixed:
            return self._fixed[name].steepest
        return np.asarray(np.abs(self.scorer.drawn[name][0].slopes).max(axis=(1, 2)))

    def _size(self, plan: Reals) -> float:
        terms = sum(slope * self.table.exprs[name].size(plan) for name, slope in self._slopes.items())
        return float(np.abs(self.least).max()) + terms

    def _noise(self, plan: Reals) -> float:
        return noise(self._resolution, self._size(plan), self._rounding)


def _steps(program: Program, name: str, expr: Linear, curves: CurveBatch) -> _Costs:
    """Each convex curve's cost, on steps between all of their points. Filling them in order suits each."""
    x, per = np.unique(curves.x), unit(expr.value)
    lengths = [INF, *(np.diff(x) / per).tolist(), INF]
    steps = np.array([program.add_column(f"{name}_step", 0.0, length) for length in lengths], np.int32)
    directions = np.append(-per, np.full(len(x), per))
    program.add_row(f"{name}_steps", expr - Linear(steps, directions), x[0], x[0], per=per)
    slopes = curves.slopes[..., 0]
    stretches = np.array([np.searchsorted(points, x, side="right") for points in curves.x])
    upward = np.take_along_axis(np.hstack([-slopes[:, :1], slopes[:, 1:]]), stretches, axis=1)
    return steps, np.hstack([slopes[:, :1], upward]) * per, curves.costs(x[:1])
