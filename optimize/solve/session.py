"""What the solves of one model and its goals share: a warm solver, the payoff table and the clock."""

from __future__ import annotations

import copy
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from optimize.errors import NoPlanError, ProblemError, within
from optimize.goals import Aspiration, Goal, Sides
from optimize.methods import METHODS, Method
from optimize.model import FEASIBILITY_TOLERANCE, INF, ROW_ROUNDING, Flags, Model, Reals, unit
from optimize.solve.goal_program import GoalProgram
from optimize.solve.payoff import PayoffTable
from optimize.solve.penalties import Normalize, PenaltyBuilder
from optimize.solve.rules import SolveRules
from optimize.solve.solution import Solution, plan_array, without_plan
from optimize.solvers import Solver, VerifiedSolver

_TABLE_SHARE = 0.35
"""Of a time limit, the most that the payoff table gets before there is a plan."""
_PROOF_SHARE = 0.4
"""Of that, for proofs. The rest is kept for the estimates that follow if those are cut short."""
_RETRY_PROOF_SHARE = 0.9  # The first table's plans can stand in for estimates.
_GRACE = 0.3
"""The seconds in which a solve that is stopped before its goal program rounds relaxations to a fair plan."""
_RESERVE = 1.5
"""The time kept for solving again with a better table, as a multiple of what the last solve took."""


class SolverSession:
    """A `model` and its `goals`, with the `solver` and the `payoff_table` that all their solves share.

    `Problem` is the public face of one; a study's analysis and a `Sweep` use one directly. Make each solve
    with `goal_program`, inside `timed`. A goal in `goals` may be replaced by one with the same expression
    and sense. Use it from one thread at a time.
    """

    def __init__(
        self,
        model: Model,
        goals: Mapping[str, Goal],
        settings: Solver,
        rules: SolveRules | None = None,
    ) -> None:
        if not goals:
            raise ProblemError("goals", "There are no goals.", "Give at least one.")
        if not model.names:
            raise ProblemError("variables", "There are no variables.", "Give at least one.")
        self.model, self.goals, self.rules = model, dict(goals), rules or SolveRules()
        exprs = {}
        for name, goal in goals.items():
            with within(f"goals.{name}"):
                exprs[name] = model.linear(goal.expr, goal.constant)
        self.solver = VerifiedSolver(model, settings)
        senses = {name: goal.sense for name, goal in goals.items()}
        self.payoff_table = PayoffTable(self.solver, exprs, senses, self.rules)
        self._timing = False
        self._paused: float | None = None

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
        return GoalProgram(self.model, PenaltyBuilder(self.payoff_table, goals, method, normalize))

    def solve_in_time(self, solve: Callable[[], Solution]) -> Solution:
        """Call `solve`, and again whenever the payoff table that it rested on can be bettered.

        The plan comes first, so the table may have been cut short with time to spare. And a plan may show
        that an estimate is poor. If time ends a later call, the solution and table before it stand.
        """
        earlier: tuple[Solution, PayoffTable] | None = None
        while True:
            table = self.payoff_table
            began = time.monotonic() - table.search.spent
            solution = solve()
            if earlier and earlier[0].plan and self.remaining() <= 0:
                solution, self.payoff_table = earlier
                break
            spare = self.remaining() - _RESERVE * (time.monotonic() - table.search.spent - began)
            retry = not earlier and bool(table.unproved) and not self.solver.settings.gap
            outdone = self._outdone(solution)
            if spare <= 0 or not (retry or outdone):
                break
            earlier = solution, table.copy(self.solver)
            table.plans.extend([plan_array(solution)] if solution.plan else [])
            if retry:
                table.forget_unproved()
                table.search.allow(spare, _RETRY_PROOF_SHARE * spare)
            elif not sum(map(table.prove_best, outdone)):
                break
        self.payoff_table.search.allow(INF, INF)
        return solution

    def _outdone(self, solution: Solution) -> list[str]:
        """A penalty below 0 shows that a goal was rewarded for passing its aspiration, and not held there."""
        plan = plan_array(solution)
        return [
            name
            for name, goal in solution.goals.items()
            if self.payoff_table.outdone(
                name,
                plan,
                held_at=None if (goal.penalty or 0.0) < 0 else goal.aspiration,
                payoff=solution.payoff.get(name),
            )
        ]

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
    def timed(self, *, for_plan: bool = True, pause: bool = False) -> Iterator[None]:
        """Everything inside shares one time limit. If it is `for_plan`, the payoff table gets a part.

        With `pause`, the next `timed` goes on with the time that is left.
        """
        outermost, self._timing = not self._timing, True
        if outermost and self._paused is not None:
            self.limit_time(self._paused)
        elif outermost:
            self.limit_time(self.solver.settings.time_limit or INF)
            self.payoff_table.forget_unproved()
            seconds = _TABLE_SHARE * self.remaining() if for_plan else INF
            self.payoff_table.search.allow(seconds, _PROOF_SHARE * seconds)
        self.solver.grace = _GRACE if outermost else self.solver.grace
        try:
            yield
        finally:
            self._timing = not outermost
            self._paused = self.remaining() if outermost and pause else None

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
