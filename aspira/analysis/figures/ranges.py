"""Each goal's best and worst, for a reader to place the plan between, where the solve did not need them."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import asdict
from typing import Any

from aspira.analysis.decision import Decision
from aspira.analysis.figures.allowance import Allowance
from optimize import NoPlanError, SolverError


def further_ranges(decision: Decision, allowance: Allowance) -> dict[str, dict[str, Any]]:
    """Only proved ones, and only if they are quick to find."""
    goals, solution = decision.session.goals, decision.solution
    wanted = [name for name in goals if name not in solution.payoff and goals[name].sense != "exact"]
    if not wanted or allowance.slow(len(goals) * decision.session.solver.backend.work):
        return {}
    session, found = decision.session.cold_copy(), {}
    session.limit_time(allowance.seconds_of(session))
    table = session.payoff_table
    table.search.estimates = True
    with suppress(NoPlanError, SolverError):
        for name in wanted:
            if payoff := table.finite_payoff(name):
                found[name] = asdict(payoff)
    return {} if table.notices() else found
