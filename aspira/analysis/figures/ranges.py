"""What places a plan for a reader: each goal's best, worst and importance."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import asdict
from typing import Any

from aspira.analysis.decision import Decision
from aspira.analysis.figures.allowance import Allowance
from aspira.inference.ranges import GoalRange
from aspira.inference.weights import SwingWeights, shares
from optimize import NoPlanError, SolverError
from optimize.solve import Payoff


def goal_standings(decision: Decision, allowance: Allowance) -> dict[str, dict[str, Any]]:
    payoffs = decision.solution.payoff | _further_payoffs(decision, allowance)
    found = {name: asdict(payoff) for name, payoff in payoffs.items()}
    for name, share in _importances(decision, payoffs).items():
        found[name]["importance"] = share
    return found


def _further_payoffs(decision: Decision, allowance: Allowance) -> dict[str, Payoff]:
    """Those that the solve did not need, if they are quick to prove."""
    goals, solution = decision.session.goals, decision.solution
    wanted = [name for name in goals if name not in solution.payoff]
    if not wanted or allowance.slow(len(goals) * decision.work):
        return {}
    session, found = decision.session.cold_copy(), {}
    table = session.payoff_table
    table.search.estimates = True
    with allowance.timed(session), suppress(NoPlanError, SolverError):
        for name in wanted:
            if payoff := table.finite_payoff(name):
                found[name] = payoff
    return {} if table.notices() else found


def _importances(decision: Decision, payoffs: dict[str, Payoff]) -> dict[str, float]:
    """Only where one stage weighs every goal, and each has a range."""
    study, session = decision.posteriors.study, decision.session
    builder = decision.program_in(session).builder
    weighed = builder.method.uses_weights and len(builder.stages[0].factors) == len(payoffs) == len(
        study.goals
    )
    if not weighed or decision.regrets:
        return {}
    ranges = {
        name: GoalRange(
            sense=session.goals[name].sense,
            levels=None if (levels := decision.aspirations.goals[name].levels) is None else list(levels),
            **asdict(payoff),
        )
        for name, payoff in payoffs.items()
        if abs(payoff.best - payoff.worst) > session.margin(name, payoff.best)
    }
    worth = SwingWeights(study, ranges, ranges, decision.posteriors.goals).importance
    return shares(worth) if len(worth) > 1 else {}
