"""How a plan fares against the true levels: its expected loss, and each goal's chance of being enough."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

import optimize
from aspira.analysis.aspirations import as_learned, true_tolerances
from aspira.analysis.decision import Decision
from aspira.results import Notice
from optimize.methods import Sampled
from optimize.solve import GoalProgram, SolverSession, plan_array

_LOWER = 0.01
"""A plan whose expected loss is lower by this share is worth a warning."""
_SHARE = 0.5
"""Of the time left, for seeking such a plan."""


def chance_satisfied(decision: Decision, name: str) -> float | None:
    """An exact goal has no chance of hitting a level that is spread continuously, so none is given."""
    found, session = decision.aspirations.goals[name], decision.session
    value, sense = decision.solution.goals[name].value, session.goals[name].sense
    if found.true_level is None or (found.distribution and sense == "exact"):
        return None
    if found.distribution is None:
        reached = session.reaches(name, value, np.array(found.true_level.levels))
        return min(1.0, float(decision.posteriors.goals[name].posterior[reached].sum()))
    if sense == "max":
        return float(found.distribution.at_most(value + session.margin(name, value)))
    return 1 - float(found.distribution.below(value - session.margin(name, value)))


def expected_loss(decision: Decision) -> float | None:
    if decision.solution.plan is None or not isinstance(decision.aspirations.method, optimize.Weighted):
        return None
    program, others = _least_loss(decision, decision.session), _aimed_otherwise(decision)
    if program.stages[0].loss:
        if not others:
            return decision.solution.achievement[0]
        program.formulate()
        return program.objective(1).value(plan_array(decision.solution))
    builder, loss = program.builder, 0.0
    for name, goal in decision.solution.goals.items():
        if name in others:
            loss += float(builder.goal_curves(name).curves[0](goal.value)[0])
        else:
            loss += goal.penalty or 0.0
    return loss


def not_least_loss(decision: Decision) -> list[Notice]:
    """A warning if another plan's expected loss is clearly lower. The fairest plan is exempt."""
    others = _aimed_otherwise(decision)
    if not others or decision.regrets or decision.session.remaining() <= 0:
        return []
    if not (loss := expected_loss(decision)):
        return []
    session = decision.session.cold_copy(_SHARE)
    program = _least_loss(decision, session)
    try:
        least = program.solve(efficient=False, tested=False).achievement
    except optimize.SolverError:
        return []
    if not least:
        return []
    noise = sum(
        float(program.penalties[name].steepest[0]) * session.margin(name, goal.value)
        for name, goal in decision.solution.goals.items()
    )
    if least[0] >= (1 - _LOWER) * loss - noise:
        return []
    paths = list(dict.fromkeys(decision.posteriors.goals[name].path for name in others))
    message = (
        f"Given what is believed, this plan's expected loss is {_shown(loss)}, and another plan's is "
        f"{_shown(least[0])}. To get that plan, weigh every stance by "
        f"its chance: set `choice: expected` in {', '.join(paths)}."
    )
    return [Notice(code="not-least-loss", path=f"{paths[0]}.choice", message=message)]


def _aimed_otherwise(decision: Decision) -> list[str]:
    """The goals whose aspiration is not their true level, so that their penalty is not their loss."""
    goals = decision.aspirations.goals
    return [name for name, one in goals.items() if one.true_level and one.true_level != one.aspiration]


def _least_loss(decision: Decision, session: SolverSession) -> GoalProgram:
    aspirations, levels = decision.aspirations, decision.aspirations.stated
    for name, tolerance in true_tolerances(session, decision.posteriors, aspirations).items():
        if true_level := aspirations.goals[name].true_level:
            levels[name] = replace(true_level, tolerance=tolerance)
    method = aspirations.method
    if isinstance(method, Sampled) and _aimed_otherwise(decision):
        true = {name: replace(one, aspiration=one.true_level) for name, one in aspirations.goals.items()}
        method = as_learned(session, decision.posteriors, true).method
    return session.goal_program(method, decision.posteriors.study.normalize, levels)


def _shown(loss: float) -> str:
    return f"{float(f'{loss:.4g}'):,.15g}"
