"""What the solves of one model and its goals share: a warm solver, the payoff table and the clock."""

from __future__ import annotations

import copy
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from optimize.errors import NoPlanError, ProblemError, within
from optimize.goals import Aspiration, Goal, Sides
from optimize.methods import METHODS, Method
from optimize.model import FEASIBILITY_TOLERANCE, INF, ROW_ROUNDING, Flags, Model, Reals, unit
from optimize.solve.goal_program import GoalProgram
from optimize.solve.payoff import PayoffTable
from optimize.solve.penalties import Normalize, PenaltyBuilder
from optimize.solve.solution import Solution, without_plan
from optimize.solvers import Solver, VerifiedSolver


class SolverSession:
    """A `model` and its `goals`, with the `solver` and the `payoff_table` that all their solves share.

    `Problem` is the public face of one; a study's analysis and a `Sweep` use one directly. Make each solve
    with `goal_program`, inside `timed`. A goal in `goals` may be replaced by one with the same expression
    and sense. Use it from one thread at a time.

    With `open_ranges`, a goal that has no finite range is normalised by its aspiration, and is no error.
    `widens_ranges` is the payoff table's `widens`. With `scales_alpha`, a tolerance divides `alpha` too.
    """

    def __init__(
        self,
        model: Model,
        goals: Mapping[str, Goal],
        settings: Solver,
        *,
        open_ranges: bool = False,
        widens_ranges: bool = False,
        scales_alpha: bool = False,
    ) -> None:
        if not goals:
            raise ProblemError("goals", "There are no goals.", "Give at least one.")
        if not model.names:
            raise ProblemError("variables", "There are no variables.", "Give at least one.")
        self.model, self.goals, self.open_ranges = model, dict(goals), open_ranges
        self._scales_alpha = scales_alpha
        exprs = {}
        for name, goal in goals.items():
            with within(f"goals.{name}"):
                exprs[name] = model.linear(goal.expr, goal.constant)
        self.solver = VerifiedSolver(model, settings)
        self.payoff_table = PayoffTable(
            self.solver, exprs, {name: goal.sense for name, goal in goals.items()}, widens=widens_ranges
        )
        self._timing = False

    def goal_program(
        self,
        method: Method | str,
        normalize: Normalize,
        aspirations: Mapping[str, Aspiration | None] | None = None,
        weights: Mapping[str, float | Sides] | None = None,
        priorities: Mapping[str, int | None] | None = None,
    ) -> GoalProgram:
        """A solve that is yet to be made, with the named goals' own settings replaced by these."""
        if isinstance(method, str):
            if method not in METHODS:
                raise ProblemError(
                    "method", f"{method!r} is not known.", f"Use one of: {', '.join(METHODS)}."
                )
            method = METHODS[method]()
        aspirations, weights, priorities = aspirations or {}, weights or {}, priorities or {}
        for name in sorted({*aspirations, *weights, *priorities} - {*self.goals}):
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
                    priority=priorities.get(name, goal.priority),
                )
        builder = PenaltyBuilder(
            self.payoff_table,
            goals,
            method,
            normalize,
            open_ranges=self.open_ranges,
            scales_alpha=self._scales_alpha,
        )
        return GoalProgram(self.model, builder)

    def explain(self, error: NoPlanError) -> Solution:
        """Why there is no plan, for an error that came before any goal program, as from the payoff table."""
        return without_plan(error, self.model, self.solver, {}, [])

    def margin(self, name: str, value: float) -> float:
        """How far a goal with this value may miss an aspiration, through rounding, and count as met."""
        return FEASIBILITY_TOLERANCE * unit(self.payoff_table.exprs[name].value) + ROW_ROUNDING * abs(value)

    def reaches(self, name: str, value: float, levels: Reals) -> Flags:
        """Whether a goal with this value is on each level or on its good side."""
        miss, sense, margin = value - levels, self.goals[name].sense, self.margin(name, value)
        return ((sense == "min") | (miss >= -margin)) & ((sense == "max") | (miss <= margin))

    @contextmanager
    def timed(self) -> Iterator[None]:
        """Everything inside shares one time limit."""
        outermost, self._timing = not self._timing, True
        if outermost:
            self.limit_time(self.solver.settings.time_limit or INF)
            self.payoff_table.forget_unproved()
        try:
            yield
        finally:
            self._timing = not outermost

    def limit_time(self, seconds: float) -> None:
        """Move the deadline to so many seconds from now. It stands until the next outermost `timed`."""
        self.solver.deadline = time.monotonic() + seconds

    def remaining(self) -> float:
        """The seconds until the deadline: infinite if there is none, and negative after it."""
        return self.solver.remaining()

    def cold_copy(self, share: float = 1.0) -> SolverSession:
        """A copy that knows the same payoff table, with a solver of its own that has solved nothing.

        It has `share` of the time that is left.
        """
        other = copy.copy(self)
        other.goals, other.solver = {**self.goals}, self.solver.cold_copy()
        other.payoff_table = self.payoff_table.copy(other.solver)
        other.limit_time(share * self.remaining())
        return other
