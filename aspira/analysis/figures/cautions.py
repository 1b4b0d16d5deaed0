"""Warnings that a plan was decided by something that the study's author is unlikely to have meant."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import optimize
from aspira.analysis.decision import Decision
from aspira.results import Notice

_NARROW = 1e-3
"""A range below this share of its goal's size is within the error of most data."""


def cautions(decision: Decision) -> list[Notice]:
    return [*_easiest_levels(decision), *_narrow_ranges(decision)] if decision.solution.plan else []


def _easiest_levels(decision: Decision) -> Iterator[Notice]:
    aspirations, study = decision.aspirations, decision.posteriors.study
    offered = [name for name, one in aspirations.stated.items() if isinstance(one, optimize.Levels)]
    for name in offered:
        builder = decision.session.goal_program(
            aspirations.method, study.normalize, aspirations.stated
        ).builder
        easiest, *harder = builder.goal_curves(name).curves
        goal, rising = decision.solution.goals[name], builder.goals[name].sense == "max"
        beyond = easiest.right if rising else easiest.left
        if not harder or beyond is None or beyond.any() or not all(map(easiest.never_above, harder)):
            continue
        low, high = easiest.aim(goal.value), harder[-1].aim(goal.value)
        if goal.aspiration == high:
            continue
        if (inference := decision.posteriors.goals.get(name)) and inference.beliefs.scale == "utility":
            remedy = "To weigh each level by its chance, use `choice: expected`."
        else:
            remedy = "If more is wanted, make a harder level its `target`."
        message = (
            f"Going beyond a level costs nothing, so the easiest, {low:g}, is always the cheapest, and the "
            f"plan makes no effort to reach the others, as far as {high:g}. {remedy}"
        )
        yield Notice(code="easiest-level", path=f"goals.{name}", message=message)


def _narrow_ranges(decision: Decision) -> Iterator[Notice]:
    """Where the range divides the deviations, or is what an importance was given for."""
    posteriors, table = decision.posteriors, decision.session.payoff_table
    rated = next(iter(posteriors.importances.values()), ())
    for name in posteriors.study.goals:
        payoff = decision.solution.payoff.get(name)
        with suppress(optimize.NoPlanError, optimize.SolverError):
            payoff = payoff or (table.finite_payoff(name) if name in rated else None)
        if payoff and 0 < (spread := table.spread(name, payoff)) < _NARROW * abs(payoff.best):
            message = (
                f"It runs only from {payoff.worst:,.12g} to {payoff.best:,.12g}, and that difference of "
                f"{spread:,.4g} counts as its whole range, so a trifle may decide the plan. If it is a "
                "trifle, give the goal a `tolerance`: the miss that would really matter."
            )
            yield Notice(code="narrow-range", path=f"goals.{name}", message=message)
