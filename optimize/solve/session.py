"""What the solves of one model and its goals share: a warm solver, the payoff table and the clock."""

from __future__ import annotations

import copy
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from optimize.aspirations.base import Aspiration, Sides
from optimize.errors import ProblemError, within
from optimize.goal import Goal
from optimize.methods import METHODS
from optimize.methods.base import Method
from optimize.model import INF, Model
from optimize.payoff import Extremes
from optimize.pricing import Normalize
from optimize.run import Run
from optimize.search import Search
from optimize.solvers import Solver


class Workspace:
    def __init__(self, model: Model, goals: Mapping[str, Goal], solver: Solver) -> None:
        if not goals:
            raise ProblemError("goals", "There are no goals.", "Give at least one.")
        if not model.names:
            raise ProblemError("variables", "There are no variables.", "Give at least one.")
        self.model, self.goals = model, dict(goals)
        exprs = {}
        for name, goal in goals.items():
            with within(f"goals.{name}"):
                exprs[name] = model.linear(goal.expr, goal.constant)
        self.search = Search(model, solver)
        self.extremes = Extremes(self.search, exprs, {name: goal.sense for name, goal in goals.items()})
        self._timing = False

    def cold(self) -> Workspace:
        """A copy that knows the same payoff table, with a solver of its own that has solved nothing."""
        other = copy.copy(self)
        other.goals, other.search = {**self.goals}, self.search.cold()
        other.extremes = self.extremes.copy(other.search)
        return other

    def run(
        self,
        method: Method | str,
        normalize: Normalize,
        aspirations: Mapping[str, Aspiration] | None = None,
        weights: Mapping[str, float | Sides] | None = None,
    ) -> Run:
        """A solve that is yet to be made, with the named goals' aspirations and weights replaced."""
        if isinstance(method, str):
            if method not in METHODS:
                raise ProblemError(
                    "method", f"{method!r} is not known.", f"Use one of: {', '.join(METHODS)}."
                )
            method = METHODS[method]()
        aspirations, weights = aspirations or {}, weights or {}
        for name in sorted({*aspirations, *weights} - {*self.goals}):
            raise ProblemError(
                "goals", f"There is no goal {name!r}.", f"Use one of: {', '.join(self.goals)}."
            )
        goals = {}
        for name, goal in self.goals.items():
            with within(f"goals.{name}"):
                goals[name] = replace(
                    goal,
                    aspiration=aspirations.get(name, goal.aspiration),
                    weight=weights.get(name, goal.weight),
                )
        return Run(self.model, self.extremes, goals, method, normalize)

    @contextmanager
    def timed(self) -> Iterator[None]:
        """Everything inside shares one time limit."""
        outermost, self._timing = not self._timing, True
        if outermost:
            self.search.deadline = time.monotonic() + (self.search.solver.time_limit or INF)
            self.extremes.forget_unproved()
        try:
            yield
        finally:
            self._timing = not outermost
