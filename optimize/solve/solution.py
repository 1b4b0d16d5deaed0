"""What a solve gives back, with a plan or without one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from optimize.diagnose import ConflictFinder, HardLimit, RelaxedLimit, least_relaxation
from optimize.errors import NoPlanError, SolveNotice, SolverError
from optimize.goals import Penalty, Sense
from optimize.model import FEASIBILITY_TOLERANCE, Model, Reals
from optimize.solve.payoff import Payoff
from optimize.solvers import VerifiedSolver

_EXPLAINING = 120.0
"""The most seconds spent on explaining an infeasible problem, with or without a time limit."""


@dataclass(frozen=True)
class Attainment:
    """How one goal fares in a plan."""

    value: float
    aspiration: float
    """The level chosen, or the nearest value that is on the aspiration."""
    under: float
    over: float
    met: bool
    """Whether there is no deviation on an unwanted side."""
    penalty: float | None
    membership: float | None
    """Under a fuzzy method, in place of the penalty."""


@dataclass(frozen=True, kw_only=True)
class Solution:
    """A checked plan with how each goal fares in it, or the reason why there is none. See `status` first."""

    status: Literal["optimal", "feasible", "infeasible", "unbounded", "timeout"]
    """`optimal` is proved. `feasible` stopped early with a checked plan. The others have no plan."""
    achievement: tuple[float, ...] = ()
    """One number for each stage of the method, worked out from the plan."""
    plan: dict[str, float] | None = None
    """Each variable's value, checked against every constraint."""
    goals: dict[str, Attainment] = field(default_factory=dict)
    """How each goal fares in the plan."""
    efficient: bool | None = None
    """Whether no plan is better on one goal and no worse on any. `None` if not proved either way."""
    gap: float | None = None
    """If `feasible`, the relative gap of the first unproved stage or goal's best, where a bound is known."""
    payoff: dict[str, Payoff] = field(default_factory=dict)
    """The best and worst of the goals whose range was needed."""
    conflict: tuple[HardLimit, ...] = ()
    """If infeasible, limits that cannot all hold, though they can if any one is dropped."""
    relaxation: tuple[RelaxedLimit, ...] = ()
    """If infeasible, the least change that mends it, each move counted as a share of its limit's size."""
    unbounded: tuple[str, ...] = ()
    """If unbounded, the goals that can improve without end."""
    warnings: tuple[SolveNotice, ...] = ()
    """What was assumed, ignored or left unproved."""


def plan_array(solution: Solution) -> Reals:
    """The plan's values in the model's order; empty if there is none."""
    return np.fromiter((solution.plan or {}).values(), float)


def attainment(penalty: Penalty, sense: Sense, plan: Reals, *, membership: bool) -> Attainment:
    cost, curve = penalty.at(plan)
    assert curve is not None
    value = penalty.expr(plan) + 0.0
    aim = curve.aim(value)
    miss = 0.0 if abs(value - aim) <= penalty.noise(plan) else value - aim
    # A miss within the solver's tolerance is reported, but does not count as failing the goal.
    margin = FEASIBILITY_TOLERANCE * penalty.unit
    met = (sense == "min" or miss >= -margin) and (sense == "max" or miss <= margin)
    total = float(cost.sum()) + 0.0
    return Attainment(
        value if miss else aim,
        aim,
        max(0.0, -miss),
        max(0.0, miss),
        met,
        None if membership else total,
        min(1.0, max(0.0, 1 - total)) if membership else None,
    )


def without_plan(
    error: NoPlanError,
    model: Model,
    solver: VerifiedSolver,
    penalties: Mapping[str, Penalty],
    notices: Iterable[SolveNotice],
) -> Solution:
    """The solution that says why there is no plan. `penalties` may confine goals, and so be to blame."""
    if error.status == "unbounded":
        message = (
            "It can improve without end. Add the constraint that limits it, or give it a target "
            "under a method that does not reward going beyond one."
        )
        more = [SolveNotice("unbounded", f"goals.{name}", message) for name in error.goals]
        return Solution(status="unbounded", unbounded=error.goals, warnings=(*notices, *more))
    if error.status == "timeout":
        message = "Time ran out before any plan was found. That does not mean that there is none."
        more = [SolveNotice("time-limit", "solver.time_limit", message)]
        return Solution(status="timeout", warnings=(*notices, *more))
    finder = ConflictFinder(solver, penalties, min(_EXPLAINING, solver.remaining()) * 3 / 4)
    if (conflict := finder.find()) is None:
        raise SolverError(
            "The solver finds the problem both feasible and infeasible. Try rescaling the model."
        )
    seconds = min(_EXPLAINING / 4, solver.remaining())
    moves, least = least_relaxation(model, penalties, solver.settings, seconds)
    message = "The search was cut short: the conflict may not be minimal, nor the relaxation the least."
    more = [] if finder.minimal and least else [SolveNotice("conflict-unproved", "constraints", message)]
    return Solution(
        status="infeasible", conflict=tuple(conflict), relaxation=tuple(moves), warnings=(*notices, *more)
    )
