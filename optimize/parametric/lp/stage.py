"""A sweep's stage as a parametric linear program. A scenario's minimum is that of its best curves."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from optimize.goals import Penalty, Scenarios
from optimize.methods import Stage
from optimize.model import (
    INF,
    Flags,
    Indices,
    Linear,
    Program,
    Reals,
    first_violation,
    misleads_presolve,
    rows_hold,
)
from optimize.parametric.curves import CurveBatch, drawn_curves
from optimize.parametric.lp.enumeration import Enumeration
from optimize.parametric.lp.program import ParametricProgram
from optimize.parametric.lp.simplex import Basis, WarmSimplex
from optimize.solve import GoalProgram
from optimize.solvers.backends.highs import Highs

MOST_CHOICES = 81
"""With more ways than this to choose a curve for each goal, an integer search is the quicker."""
_CHUNK = 2**17
"""About this many numbers make up the points of a chunk's cases."""
_FEWEST_CASES = 32


@dataclass(frozen=True, eq=False)
class _Alternatives:
    """One goal's convex curves: each choice in every scenario, one choice after another."""

    curves: CurveBatch
    needed: Flags
    """By choice and scenario. A choice is not needed if the one before it is never dearer."""
    drawn: bool
    """If not, there is one scenario, which stands for all."""


@dataclass(frozen=True, eq=False)
class Optima:
    """A row for each scenario."""

    minimum: Reals
    """Infinite if there is no plan, and NaN if it is not known."""
    values: Reals
    """Of the goals, in a plan that attains it."""
    prices: Reals
    """Weights on the goals, whose sum no plan makes less than that one does."""
    points: Reals
    solves: int


@dataclass(frozen=True, eq=False)
class ParametricStage:
    """What every chunk of a sweep needs: the program, each goal's curves, and a basis to start from.

    `held` is the model with the earlier stages. If it has integers, the `program` is its relaxation.
    """

    held: Program
    program: ParametricProgram
    alternatives: Mapping[str, _Alternatives]
    start: Basis | None

    @classmethod
    def of(
        cls,
        held: Program,
        stage: Stage,
        exprs: Mapping[str, Linear],
        alternatives: Mapping[str, _Alternatives],
        remaining: Callable[[], float],
    ) -> ParametricStage:
        usual = {name: _usual(each.curves) for name, each in alternatives.items()}
        program = ParametricProgram(held.relaxed(), stage, exprs, usual)
        simplex = WarmSimplex(program, program.cases(usual))
        simplex.solve(np.zeros(1, np.int32), remaining)
        return cls(held, program, alternatives, simplex.basis())

    def over(
        self, held: Program, exprs: Mapping[str, Linear], remaining: Callable[[], float]
    ) -> ParametricStage:
        """The same scenarios on another feasible set."""
        return self.of(held, self.program.stage, exprs, self.alternatives, remaining)

    def fixed(self, plan: Reals) -> ParametricStage:
        """The same with the integers of a plan, so that its optima are plans."""
        program, whole = copy.copy(self.program), np.flatnonzero(self.held.model.integer)
        lower, upper = program.matrix.lower.copy(), program.matrix.upper.copy()
        lower[whole] = upper[whole] = plan[whole]
        program.matrix = replace(program.matrix, lower=lower, upper=upper)
        return replace(self, program=program, start=None)

    @property
    def size(self) -> int:
        """The scenarios in a chunk."""
        matrix = self.program.matrix
        cases = max(_FEWEST_CASES, _CHUNK // (len(matrix.cost) + len(matrix.row_lower)))
        return max(1, cases // _choices(self.alternatives))

    def solve(self, scenarios: Indices, remaining: Callable[[], float]) -> Optima:
        program, (owner, curves) = self.program, self._cases(scenarios)
        simplex = WarmSimplex(program, program.cases(curves), self.start)
        simplex.solve(np.flatnonzero(program.suits(curves)).astype(np.int32), remaining)
        table = program.checked(curves, simplex.points.T, simplex.minima)
        table[simplex.minima == INF, 0] = INF
        # A case that is unsettled might be the best, so it comes first and leaves its scenario unsettled.
        order = np.lexsort((np.where(np.isnan(table[:, 0]), -INF, table[:, 0]), owner))
        best = order[np.searchsorted(owner, np.arange(len(scenarios)))]
        points = simplex.points[best, : len(self.held.model.names)]
        return Optima(
            table[best, 0], table[best, 1:], program.prices(simplex.duals[best]), points, simplex.solves
        )

    def enumerate(
        self, scenarios: Indices, upper: Reals, most: int, remaining: Callable[[], float]
    ) -> tuple[Reals, list[Reals]]:
        """For a binary model: a lower bound for each scenario, and checked plans that beat an `upper`."""
        program, (owner, curves), model = self.program, self._cases(scenarios), self.held.model
        cases, listing = program.cases(curves), Enumeration(program, len(model.names), most)
        simplex, plans = WarmSimplex(program, cases, self.start), []
        lower, known = np.full(len(owner), -INF), upper / program.scale

        def search(case: int, solution: Any) -> None:
            relaxed, own = simplex.minima[case] + cases.constant[case], slice(case, case + 1)
            room = max(0.0, known[owner[case]] - relaxed)
            its = {name: each[own] for name, each in curves.items()}
            room, plan, cost = listing.search(solution, cases.lengths[case], its, room)
            lower[case] = min(relaxed + room, cost)
            if plan is None or cost >= known[owner[case]]:
                return
            if not first_violation(model, plan) and rows_hold(self.held.rows, plan, 0.0):
                known[owner[case]] = cost
                plans.append(plan)

        simplex.solve(np.flatnonzero(program.suits(curves)).astype(np.int32), remaining, search)
        lower[simplex.minima == INF] = INF
        return np.minimum.reduceat(
            lower, np.searchsorted(owner, np.arange(len(scenarios)))
        ) * program.scale, plans

    def _cases(self, scenarios: Indices) -> tuple[Indices, dict[str, CurveBatch]]:
        """The place in `scenarios` of each case, rising, and its curves."""
        owner = np.arange(len(scenarios), dtype=np.int32)
        rows: dict[str, Indices] = {}
        for name, each in self.alternatives.items():
            own = scenarios[owner] * each.drawn
            case, choice = np.nonzero(each.needed[:, own].T)
            rows = {other: chosen[case] for other, chosen in rows.items()}
            rows[name], owner = choice * each.needed.shape[1] + own[case], owner[case]
        return owner, {name: self.alternatives[name].curves[chosen] for name, chosen in rows.items()}


def parametric_stage(goal_program: GoalProgram, number: int, scenarios: Scenarios) -> ParametricStage | None:
    """For stage `number` of an unused goal program without factors. `None` if there can be none.

    Raises as `GoalProgram.solve_stages` does.
    """
    builder, solver = goal_program.builder, goal_program.solver
    stage, exprs = builder.stages[number - 1], builder.table.exprs
    if not isinstance(solver.backend, Highs) or misleads_presolve(solver.model):
        return None
    alternatives = {}
    for name in stage.factors:
        drawn = name in scenarios.aspirations or name in scenarios.factors
        if name in scenarios.aspirations:
            choices = drawn_curves(builder, name, scenarios.aspirations[name])
            needed = [~easier.never_above(harder) for easier, harder in pairwise(choices)]
            flags = np.array([np.ones(scenarios.count, bool), *needed])
        else:
            pieces = Penalty(name, exprs[name], builder.goal_curves(name).curves, 0.0).pieces
            if len({(piece.left is None, piece.right is None) for piece in pieces}) > 1:
                return None
            padded = CurveBatch.of(pieces)
            choices = [padded[k : k + 1] for k in range(len(pieces))]
            flags = np.ones((len(pieces), scenarios.count if drawn else 1), bool)
        if name in scenarios.factors:
            choices = [choice.times(scenarios.factors[name]) for choice in choices]
        alternatives[name] = _Alternatives(CurveBatch.joined(choices), flags, drawn)
    if _choices(alternatives) > MOST_CHOICES:
        return None

    earlier = {name for before in builder.stages[: number - 1] for name in before.factors}
    goal_program.formulate(partial(_limits_stage, earlier, stage.factors))
    earlier_stages = goal_program.lexicographic
    chooses = any(column.integer for column in earlier_stages.program.columns)
    if chooses or goal_program.solve_stages(number - 1) != "optimal":
        return None
    return ParametricStage.of(earlier_stages.held_program(), stage, exprs, alternatives, solver.remaining)


def _limits_stage(earlier: set[str], own: Mapping[str, float], penalty: Penalty) -> bool:
    """Whether a goal outside the stage limits its plans."""
    return penalty.name in earlier or (penalty.confined and penalty.name not in own)


def _choices(alternatives: Mapping[str, _Alternatives]) -> int:
    return math.prod(int(each.needed.sum(axis=0).max()) for each in alternatives.values())


def _usual(curves: CurveBatch) -> CurveBatch:
    """The middle one, by steepness and then by level, of some of the curves. Flat ones are passed over."""
    some = curves[:: 1 + len(curves.x) // 256]
    steepest = np.abs(some.slopes[..., 0]).max(axis=1)
    order = np.lexsort((some.x[:, 0], steepest))[-np.count_nonzero(steepest) :]
    return some[order[[len(order) // 2]].astype(np.int32)]
