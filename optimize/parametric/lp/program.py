"""A stage as one linear program, in which each case has its own numbers in the last rows and columns.

A case is a scenario with one convex curve chosen for each goal. A goal's value is its curve's first point,
plus a step along each stretch of the curve.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from optimize.methods import Stage
from optimize.model import (
    FEASIBILITY_TOLERANCE,
    INF,
    ROW_ROUNDING,
    ROW_TOLERANCE,
    Flags,
    Linear,
    Program,
    Reals,
    row_tolerances,
    unit,
)
from optimize.parametric.curves import CurveBatch
from optimize.solvers import BackendRequest
from optimize.solvers.backends.highs import Highs
from optimize.solvers.backends.highs_matrix import Matrix

_UNLIKE = 1e3
"""A case whose prices differ from the usual ones by this factor needs units of its own."""
_LEAST_DUAL = 1e-3
"""If all of a case's duals are below this, their direction may be the solver's rounding."""
_PERTURBATION = 1e-3  # As a share of the cheapest goal's price, so that it only breaks ties.


@dataclass(frozen=True, eq=False)
class Cases:
    """A row for each case."""

    sides: Reals
    """What the last rows equal, or are at most."""
    lengths: Reals
    """The upper bounds of the last columns, which are the steps."""
    costs: Reals
    entries: Reals
    """Each step's coefficient in its goal's row of the largest penalty, if there are such rows."""
    constant: Reals


@dataclass
class GoalColumns:
    expr: Linear
    factor: float
    unit: float
    steepest: float
    row_unit: float = 1.0
    steps: list[int] = field(default_factory=list)


class ParametricProgram:
    """The `matrix` that all cases share. It turns curves into `Cases`, and checks the points found for them.

    `program` holds the earlier stages. `usual` has one case, from which the units are taken.
    """

    def __init__(
        self, program: Program, stage: Stage, exprs: Mapping[str, Linear], usual: Mapping[str, CurveBatch]
    ) -> None:
        self.stage, self.exprs = stage, exprs
        self.largest = stage.largest if len(stage.factors) > 1 else 0.0
        model, program = program.model, program.copy()
        self.fixed_rows = len(model.row_names) + len(program.rows)
        top = program.add_column("largest", -INF) if self.largest else None
        self.first_step = len(model.names) + len(program.columns)
        self.goals: dict[str, GoalColumns] = {}
        terms = {}
        for name, curves in usual.items():
            slopes, per = curves.slopes[0, :, stage.component], unit(exprs[name].value)
            steepest = np.abs(slopes).max()
            goal = self.goals[name] = GoalColumns(exprs[name], stage.factors[name], per, steepest)
            goal.steps = [program.add_column(name) for _ in slopes]
            steps = Linear.of(dict.fromkeys(goal.steps, -per) | {goal.steps[0]: per})
            program.add_row(name, goal.expr + steps, 0.0, 0.0, per=per)
            terms[name] = Linear(steps.index, slopes * goal.factor * per)
        objective = Linear.sum([*terms.values()])
        if top is not None:
            largest = Linear.of({top: unit(objective.value, prices=True)})
            for name, goal in self.goals.items():
                goal.row_unit = unit((terms[name] - largest).value, prices=True)
                program.add_row(name, terms[name] - largest, upper=0.0, per=goal.row_unit)
            objective = largest * self.largest + objective * (1 - self.largest)
        self.scale = unit(objective.value, prices=True)
        request = BackendRequest.of(program, objective * (1 / self.scale))
        self.matrix = Matrix.of(request, Highs().load(request))
        self.entry_rows = np.concatenate(
            [np.full(len(goal.steps), len(usual) + k) for k, goal in enumerate(self.goals.values())]
        )
        """For each step, its goal's row of the largest penalty, among the last rows."""
        self.perturbation = self._perturbation(usual)
        """A slight reward on each step by which a goal goes beyond its aspiration for nothing."""
        self.allowed = np.full(self.fixed_rows, ROW_TOLERANCE)
        self.allowed[: len(model.row_names)] = row_tolerances(model)

    def _perturbation(self, usual: Mapping[str, CurveBatch]) -> Reals:
        free = []
        for curves in usual.values():
            slopes = curves.slopes[0, :, self.stage.component]
            ends = np.zeros(len(slopes))
            ends[[0, -1]] = (slopes[[0, -1]] == 0) & ~np.array(curves.closed) & slopes.any()
            free.append(ends)
        prices = [goal.factor * goal.steepest * goal.unit / self.scale for goal in self.goals.values()]
        return -_PERTURBATION * min(filter(None, prices), default=0.0) * np.concatenate(free)

    def cases(self, curves: Mapping[str, CurveBatch]) -> Cases:
        part, sides, tops, lengths, costs, entries, constants = self.stage.component, [], [], [], [], [], []
        for name, goal in self.goals.items():
            x, closed = curves[name].x, curves[name].closed
            left, right = (np.full((len(x), 1), 0.0 if end else INF) for end in closed)
            sides.append((x[:, 0] - goal.expr.constant) / goal.unit)
            lengths += [left, np.diff(x, axis=1) / goal.unit, right]
            costs.append(curves[name].slopes[..., part] * (goal.factor * goal.unit))
            constants.append(curves[name].y[:, 0, part] * goal.factor)
            if self.largest:
                tops.append(-constants[-1] / goal.row_unit)
                entries.append(costs[-1] / goal.row_unit)
        return Cases(
            np.column_stack(sides + tops),
            np.hstack(lengths),
            np.hstack(costs) * ((1 - self.largest) / self.scale),
            np.hstack([np.empty((len(sides[0]), 0)), *entries]),
            np.sum(constants, axis=0) * ((1 - self.largest) / self.scale),
        )

    def prices(self, duals: Reals) -> Reals:
        """By case and goal, weights whose sum over the goals' values is least at the case's own point."""
        duals = duals[:, : len(self.goals)]
        duals = np.where(np.abs(duals).max(axis=1, keepdims=True) > _LEAST_DUAL, duals, 0.0)
        rows = {name: k for k, name in enumerate(self.goals)}
        return np.column_stack(
            [
                duals[:, rows[name]] * (-self.scale / self.goals[name].unit)
                if name in rows
                else duals[:, 0] * 0
                for name in self.exprs
            ]
        )

    def combined(self, penalties: list[Reals]) -> Reals:
        return np.asarray(
            self.largest * np.max(penalties, axis=0) + (1 - self.largest) * np.sum(penalties, axis=0)
        )

    def suits(self, curves: Mapping[str, CurveBatch]) -> Flags:
        """Whether each case's prices are near enough to the usual ones for the solver's tolerances to fit."""
        fits = []
        for name, goal in self.goals.items():
            steepest = np.abs(curves[name].slopes[..., self.stage.component].T, order="C").max(axis=0)
            near = (steepest <= goal.steepest * _UNLIKE) & (steepest >= goal.steepest / _UNLIKE)
            fits.append(near | (steepest == 0))
        return np.asarray(np.all(fits, axis=0))

    def checked(self, curves: Mapping[str, CurveBatch], points: Reals, claimed: Reals) -> Reals:
        """Each case's minimum and its goals' values, worked out from its point alone; NaN if that fails.

        `points` has a column for each case. A point must keep every row and range, and cost what is claimed.
        """
        matrix, rows = self.matrix, self.fixed_rows
        activity = matrix.times(points, rows)
        broken = np.maximum(
            matrix.row_lower[:rows, None] - activity, activity - matrix.row_upper[:rows, None]
        )
        broken -= self.allowed[:, None]
        if (broken > 0).any():
            broken -= ROW_ROUNDING * replace(matrix, value=np.abs(matrix.value)).times(np.abs(points), rows)
        sound = (broken <= 0).all(axis=0)
        values, penalties, margin = [], [], np.full(len(claimed), FEASIBILITY_TOLERANCE * self.scale)
        for name, expr in self.exprs.items():
            terms = points[expr.index] * expr.value[:, None]
            values.append(terms.sum(axis=0) + expr.constant)
            if goal := self.goals.get(name):
                value, size = values[-1][:, None], np.abs(terms).sum(axis=0) + abs(expr.constant)
                sound &= curves[name].outside(value)[:, 0] <= ROW_TOLERANCE * goal.unit + ROW_ROUNDING * size
                penalties.append(goal.factor * curves[name].costs(value, self.stage.component)[:, 0])
                noise = FEASIBILITY_TOLERANCE * goal.unit + ROW_ROUNDING * size
                margin += goal.factor * goal.steepest * noise
        minimum = self.combined(penalties)
        sound &= np.abs(minimum - claimed * self.scale) <= margin + ROW_ROUNDING * np.abs(minimum)
        return np.where(sound, [minimum, *values], np.nan).T
