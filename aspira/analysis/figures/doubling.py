"""Whether the plan hangs on its weights: the plan when each in turn is doubled."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from aspira.analysis.decision import Decision
from aspira.analysis.figures.allowance import Allowance
from aspira.results import Reweighted
from optimize import ProblemError, SolverError
from optimize.goals import scaled_weight
from optimize.sensitivity import ChangedSession
from optimize.solve import plan_array

_MOST_GOALS = 8


def doubled_weights(decision: Decision, allowance: Allowance) -> dict[str, Reweighted] | None:
    """For every goal whose weight has a say, or for none. The fairest plan follows people's own weights."""
    session, own, found = decision.session, plan_array(decision.solution), {}
    builder = decision.program_in(session).builder
    names = builder.traded if builder.method.uses_weights and not decision.regrets else []
    slow = len(names) > _MOST_GOALS or allowance.slow(decision.work * len(names) / 2)
    if slow or decision.solution.status != "optimal" or session.solver.settings.gap:
        return None
    with allowance.timed(session), suppress(ProblemError, SolverError):
        for name in names:
            changed = ChangedSession(session, session.model, own)
            goal = session.goals[name]
            changed.goals = {**session.goals, name: replace(goal, weight=scaled_weight(goal.weight, 2.0))}
            solution = decision.solve_in(changed)
            if solution.status != "optimal":
                break
            values = {goal: one.value for goal, one in solution.goals.items()}
            moved = any(
                abs(values[goal] - one.value) > session.margin(goal, one.value)
                for goal, one in decision.solution.goals.items()
            )
            plan = changed.fewest_changes(plan_array(solution)) if moved else own
            flips = np.flatnonzero(session.model.binary & (plan != own))
            found[name] = Reweighted(goals=values, changes={session.model.names[j]: plan[j] for j in flips})
    return found if found and len(found) == len(names) else None
