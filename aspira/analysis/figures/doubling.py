"""Whether the plan hangs on its weights: the plan when each in turn is doubled."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from aspira.analysis.decision import Decision
from aspira.analysis.figures.allowance import Allowance
from aspira.results import Reweighted
from optimize import NoPlanError, ProblemError, Solution, SolverError
from optimize.goals import scaled_weight
from optimize.sensitivity import ChangedSession
from optimize.solve import plan_array

_MOST_GOALS = 8
_SLIGHTLY, _JUMP = 1.001, 0.05
"""A plan is tied if the first factor already brings the second share of the change that doubling does."""


def doubled_weights(decision: Decision, allowance: Allowance) -> dict[str, Reweighted] | None:
    """For every goal whose weight has a say, or for none. The fairest plan follows people's own weights."""
    session, found = decision.session, {}
    builder = decision.program_in(session).builder
    names = builder.traded if builder.method.uses_weights and not decision.regrets else []
    slow = len(names) > _MOST_GOALS or allowance.slow(decision.work * len(names) / 2)
    if slow or decision.solution.status != "optimal" or session.solver.settings.gap:
        return None
    with allowance.timed(session), suppress(NoPlanError, ProblemError, SolverError):
        for name in names:
            changed, solution = _reweighted(decision, name, 2.0)
            own = plan = plan_array(decision.solution)
            tie = None
            if moves := _moves(decision, solution):
                plan, slight = (
                    changed.fewest_changes(plan_array(solution)),
                    _reweighted(decision, name, _SLIGHTLY)[1],
                )
                tie = _moves(decision, slight) > _JUMP * moves or None
            flips = {
                session.model.names[j]: plan[j] for j in np.flatnonzero(session.model.binary & (plan != own))
            }
            goals = {goal: one.value for goal, one in solution.goals.items()}
            found[name] = Reweighted(goals=goals, changes=flips, tie=tie)
    return found if found and len(found) == len(names) else None


def _reweighted(decision: Decision, name: str, factor: float) -> tuple[ChangedSession, Solution]:
    changed = ChangedSession(decision.session, decision.session.model, plan_array(decision.solution))
    goal = changed.goals[name]
    changed.goals = {**changed.goals, name: replace(goal, weight=scaled_weight(goal.weight, factor))}
    if (solution := decision.solve_in(changed)).status != "optimal":
        raise NoPlanError("timeout")
    return changed, solution


def _moves(decision: Decision, other: Solution) -> float:
    """The largest change of a goal, in margins of rounding; 0 if all are within theirs."""
    most = max(
        abs(other.goals[name].value - goal.value) / decision.session.margin(name, goal.value)
        for name, goal in decision.solution.goals.items()
    )
    return most if most > 1 else 0.0
