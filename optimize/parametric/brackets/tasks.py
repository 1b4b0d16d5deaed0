"""The work on some brackets, as functions that can run in a thread or on another machine."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

from optimize.errors import NoPlanError
from optimize.model import Indices, Linear, Reals
from optimize.parametric.lp.stage import Optima, ParametricStage
from optimize.parametric.sweep import Sweep
from optimize.solvers import Effort


@dataclass(frozen=True)
class Shared:
    """What every task of a wave needs. The `deadline` is by the wall clock."""

    sweep: Sweep
    deadline: float
    stage: ParametricStage
    slack: float

    def own(self) -> Sweep:
        return self.sweep.cold_copy(self.deadline)


def solve_linear(shared: Shared, scenarios: Indices) -> Optima:
    return shared.stage.solve(scenarios, shared.own().remaining)


def enumerate_plans(shared: Shared, item: tuple[Indices, Reals, int]) -> tuple[Reals, list[Reals]]:
    return shared.stage.enumerate(*item, shared.own().remaining)


def search(shared: Shared, items: list[tuple[int, list[Reals]]]) -> list[tuple[float, float, Reals] | None]:
    """Each scenario's bound, loss and plan; None if it has no plan. The list may end early."""
    sweep, found = shared.own(), list[tuple[float, float, Reals] | None]()
    with suppress(NoPlanError):
        for scenario, starts in items:
            if sweep.remaining() <= 0:
                break
            solved = sweep.solve_one(scenario, starts, shared.slack)
            found.append(None if solved is None else (solved.bound, solved.value, solved.plan))
    return found


def minimize(shared: Shared, item: tuple[Linear, Reals | None]) -> tuple[float, Reals | None]:
    """A lower bound on a weighted sum of the goals, and a plan near it."""
    objective, start = item
    solver = shared.own().session.solver
    found = solver.minimize(shared.stage.held, objective, Effort(slack=shared.slack), start=start)
    return found.bound, found.plan
