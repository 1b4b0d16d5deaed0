"""A model with goals, ready to be solved by any method."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

from optimize.errors import NoPlanError
from optimize.goals import Aspiration, Goal, Sides
from optimize.methods import Method
from optimize.model import Model
from optimize.solve import Normalize, Payoff, Solution, SolverSession
from optimize.solvers import Solver


class Problem:
    """It keeps the solver's state and the payoff table between solves; use it from one thread at a time."""

    def __init__(self, model: Model, goals: Mapping[str, Goal], *, solver: Solver | None = None) -> None:
        self._session = SolverSession(model, goals, solver or Solver())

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
        make = partial(self._session.goal_program, method, normalize, aspirations, weights)
        with self._session.timed():
            return self._session.solve_in_time(lambda: make().solve(efficient=efficient))

    def payoff(self) -> dict[str, Payoff]:
        """Each goal's best and worst in the payoff table.

        Raises `NoPlanError` if the model has no plan, or if the solver stops short of proving the table.
        """
        with self._session.timed(for_plan=False):
            table = self._session.payoff_table
            payoffs = {name: table.payoff(name) for name in self._session.goals}
            if table.unproved and not self._session.solver.settings.gap:
                raise NoPlanError("timeout")
            return payoffs
