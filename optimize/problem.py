"""A model with goals, ready to be solved by any method."""

from __future__ import annotations

from collections.abc import Mapping

from optimize.aspirations.base import Aspiration, Sides
from optimize.errors import NoPlanError
from optimize.goal import Goal
from optimize.methods.base import Method
from optimize.model import Model
from optimize.payoff import Payoff
from optimize.pricing import Normalize
from optimize.solution import Solution
from optimize.solvers import Solver
from optimize.workspace import Workspace


class Problem:
    """It keeps the solver's state and the payoff table between solves; use it from one thread at a time."""

    def __init__(self, model: Model, goals: Mapping[str, Goal], *, solver: Solver | None = None) -> None:
        self._workspace = Workspace(model, goals, solver or Solver())

    def solve(
        self,
        method: Method | str = "weighted",
        *,
        normalize: Normalize = "none",
        efficient: bool = True,
        aspirations: Mapping[str, Aspiration] | None = None,
        weights: Mapping[str, float | Sides] | None = None,
    ) -> Solution:
        """Find a plan. `aspirations` and `weights` replace the named goals' own, for this solve.

        With `efficient`, ties are broken toward an efficient plan. The plan is tested either way.
        """
        with self._workspace.timed():
            return self._workspace.run(method, normalize, aspirations, weights).solve(efficient=efficient)

    def payoff(self) -> dict[str, Payoff]:
        """Each goal's best and worst in the payoff table.

        Raises `NoPlanError` if the model has no plan, or if the solver stops short of proving the table.
        """
        with self._workspace.timed():
            extremes = self._workspace.extremes
            table = {name: extremes.payoff(name) for name in self._workspace.goals}
            if extremes.unproved and not self._workspace.search.solver.gap:
                raise NoPlanError("timeout")
            return table
