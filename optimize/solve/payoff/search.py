"""The solves of a payoff table, within the time and the amount of search that they are allowed."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import IntEnum

from optimize.errors import NoPlanError
from optimize.model import INF, Program, Reals
from optimize.solvers import Effort, LexicographicSolver, Objective, Termination, VerifiedSolver

_MOST = 0.8
"""Of the time left. The table never takes it all, so that the goal program itself gets some."""
_STEPS = 1_000
"""The steps of search after which `ranges: auto` estimates: a quarter of a second on a small model."""
_LEAST = 0.25
"""Of the time left, for the relaxations that remain when the table has had its time."""
_FREE_STEPS = 100
"""A search of no more steps is not counted, so that a small model with many goals stays exact."""
_ROUNDING_STEPS = 100


class Doubt(IntEnum):
    """How far a figure can be trusted. Figures that rest on several have the largest doubt."""

    NONE = 0
    ESTIMATED = 1
    """The fixed amount of search ran out, so every run gives the same figure."""
    UNPROVED = 2
    """Time ran out, the solver failed, or a `gap` let it stop."""


@dataclass(frozen=True)
class Solved:
    """A plan, with the objectives that it is held to."""

    lexicographic: LexicographicSolver
    plan: Reals
    doubt: Doubt


class PayoffSearch:
    """What a payoff table may still spend, and the `plans` that it has met on the way.

    With `estimates`, a fixed amount of search is shared by all its solves. After that, or once the time for
    proofs is gone, a solve rounds the optimum of the linear relaxation.
    """

    def __init__(self, solver: VerifiedSolver, *, estimates: bool) -> None:
        self.solver, self.estimates = solver, estimates
        self.plans: list[Reals] = []
        self.steps = _STEPS
        self.solves_left = 1
        """The table's, among which the time for roundings is shared."""
        self.allow(INF, INF)

    def allow(self, seconds: float, for_proofs: float) -> None:
        """So many seconds from now on. The first may go on proofs, and as many again on roundings."""
        self._in_all, self._for_proofs, self.spent = seconds, for_proofs, 0.0
        self._for_searches = min(seconds, 2 * for_proofs)

    @property
    def searching(self) -> bool:
        """Whether another proof may be tried."""
        return self._seconds(self._for_proofs) > 0 and (self.steps > 0 or not self.estimates)

    @property
    def out_of_time(self) -> bool:
        return self._seconds(self._for_searches) <= 0

    def start(self) -> LexicographicSolver:
        return LexicographicSolver(self.solver, Program(self.solver.model), self.plans)

    def minimize(self, held: LexicographicSolver, objective: Objective, *, exact: bool = False) -> Solved:
        """As hard as is allowed; if `exact`, with no limit but time. Raises `NoPlanError`."""
        return self._solved(held, objective, self._efforts(exact or not self.estimates))

    def estimate(self, held: LexicographicSolver, objective: Objective) -> Solved:
        return self._solved(held, objective, [self._rounding()])

    def prove(self, objective: Objective, *, alone: bool) -> Solved:
        """Outside the table's allowance. If the goal is `alone`, nothing else needs time."""
        spent, effort = self.spent, Effort((1.0 if alone else _MOST) * self.solver.remaining())
        solved = self._solved(
            self.start(), objective, [effort, Effort(steps=_ROUNDING_STEPS, plain=True, rounding=0.0)]
        )
        self.spent = spent
        return solved

    def _efforts(self, exact: bool) -> Iterator[Effort]:
        """Each is tried if the one before it was stopped."""
        if exact:
            yield Effort(self._seconds(self._for_proofs))
        elif self.searching:
            yield Effort(self._seconds(self._for_proofs), self.steps + _FREE_STEPS, plain=True)
        yield self._rounding()
        if not self.plans:
            yield Effort(self.solver.remaining(), steps=0)

    def _rounding(self) -> Effort:
        searching = self._seconds(self._for_searches) / max(1, self.solves_left)
        seconds = max(
            self._seconds(self._in_all), _LEAST * self.solver.remaining() / max(1, self.solves_left)
        )
        return Effort(seconds, _ROUNDING_STEPS, plain=True, rounding=searching)

    def _solved(self, held: LexicographicSolver, objective: Objective, efforts: Iterable[Effort]) -> Solved:
        attempt, late = held, False
        termination: Termination = "stopped"
        for effort in efforts:
            plan, attempt, began = attempt.plan, held.fork(), time.monotonic()
            attempt.plan, steps = plan, self.solver.steps + _FREE_STEPS
            termination = attempt.minimize(objective, effort)
            took = time.monotonic() - began
            self.spent, late = (
                self.spent + took,
                late or took >= min(effort.seconds, INF if effort.rounding is None else effort.rounding),
            )
            if effort.rounding is None and effort.steps < INF:
                self.steps -= max(0, self.solver.steps - steps)
            if termination == "unbounded":
                raise NoPlanError("unbounded", (objective.name,))
            if attempt.plan is not None:
                objective = replace(objective, floor=attempt.solved[-1].bound)
                if not any(attempt.plan is known for known in self.plans):
                    self.plans.append(attempt.plan)
            if termination != "stopped":
                break
        plan = attempt.require_plan(termination)
        if attempt.solved[-1].proved:
            return Solved(attempt, plan, Doubt.NONE)
        return Solved(
            attempt, plan, self.doubt() if termination == "stopped" and not late else Doubt.UNPROVED
        )

    def doubt(self) -> Doubt:
        """Of a figure that is not searched for."""
        fixed = self.estimates and self.steps <= 0 and not self.out_of_time
        return Doubt.ESTIMATED if fixed else Doubt.UNPROVED

    def _seconds(self, allowed: float) -> float:
        return min(allowed - self.spent, _MOST * self.solver.remaining())
