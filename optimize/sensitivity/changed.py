"""The same preferences on another feasible set, with ties broken toward the plan that is known."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from optimize.goals import Aspiration, Sides
from optimize.methods import Method
from optimize.model import ZERO, Linear, Model, Program, Reals, first_violation, typical, unit
from optimize.solve import GoalProgram, Normalize, PayoffTable, SolverSession
from optimize.solvers import Effort, LexicographicSolver, Objective

_SHORT_SEARCH = Effort(steps=200, plain=True)
"""Fewer changes are pleasant, but not worth a proof."""


class ChangedSession(SolverSession):
    """A session's goals on a `model` that has other bounds or limits, and the same coefficients.

    Its goal programs keep the first session's bests and ranges, so that a goal counts for as much as it did,
    unless those are found `afresh`. Among plans that the method finds equal they take the one nearest to
    `plan`, so that a difference comes from the change alone.
    """

    def __init__(self, base: SolverSession, model: Model, plan: Reals, *, afresh: bool = False) -> None:
        self.model, self.goals, self.rules = model, base.goals, base.rules
        self.solver, table = base.solver.with_bounds(model), base.payoff_table
        self._held = None if afresh else table
        self.payoff_table = PayoffTable(self.solver, table.exprs, table.senses, self.rules)
        self.payoff_table.search.estimates = table.search.estimates
        if not first_violation(model, plan, self.solver.rounding):
            self.payoff_table.plans.append(plan)
        self._plan, self._timing, self._paused = plan, True, None

    def goal_program(
        self,
        method: Method | str,
        normalize: Normalize,
        aspirations: Mapping[str, Aspiration | None] | None = None,
        weights: Mapping[str, float | Sides] | None = None,
        priorities: Mapping[str, int | None] | None = None,
    ) -> GoalProgram:
        program = super().goal_program(method, normalize, aspirations, weights, priorities)
        program.builder.ranges = self._held or self.payoff_table
        program.tie_break = self._departure
        return program

    def _departure(self, program: Program, gains_count: bool) -> Objective:
        """How much the goals lose beside the known plan, and what they gain too if `gains_count`."""
        table, linear, parts = self.payoff_table, ZERO, []
        for name, expr in table.exprs.items():
            per, either = unit(expr.value), gains_count or table.senses[name] == "exact"
            for sign in (1, -1) if either else (table.sign(name),):
                loss, share = (expr - expr(self._plan)) * sign, 1 / typical(expr.value)
                column = Linear.of({program.add_column(f"{name}_departure"): per})
                program.add_row(f"{name}_departure", loss - column, upper=0.0, per=per)
                linear += column * share
                parts.append(loss * share)
        return Objective(
            "departure",
            linear,
            lambda plan: sum(max(0.0, part(plan)) for part in parts),
            lambda plan: sum(part.size(plan) for part in parts),
            unit(linear.value) + sum(unit(part.value) for part in parts),
            0.0,
        )

    def fewest_changes(self, plan: Reals) -> Reals:
        """A plan with the same goals' values, in which few binaries differ from the known plan."""
        index = np.flatnonzero(self.model.binary).astype(np.int32)
        if not len(index):
            return plan
        changes = Linear(index, 1 - 2 * self._plan[index], float(self._plan[index].sum()))
        search = LexicographicSolver(self.solver, Program(self.solver.model))
        search.plan = plan
        for name in self.goals:
            for sign in (1, -1):
                search.hold(Objective.of(name, self.payoff_table.exprs[name] * sign))
        search.minimize(Objective.of("changes", changes, 1.0), _SHORT_SEARCH)
        return search.plan
