"""Warnings that a plan was decided by something that the study's author is unlikely to have meant."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

import optimize
from aspira.analysis.aspirations import goal_program
from aspira.analysis.decision import Decision
from aspira.results import Notice
from optimize.solve import PenaltyBuilder

_NARROW = 1e-3
"""A range below this share of its goal's size is within the error of most data."""
_OTHER_UNIT = 100
"""Levels this many times larger or smaller than all that a goal reaches may be in another unit."""


def cautions(decision: Decision) -> list[Notice]:
    if decision.solution.plan is None:
        return []
    builder = goal_program(decision.session, decision.posteriors, decision.aspirations).builder
    return [*_easiest_levels(decision, builder), *_narrow_ranges(decision, builder), *_other_units(decision)]


def _easiest_levels(decision: Decision, builder: PenaltyBuilder) -> Iterator[Notice]:
    for name, aspiration in decision.aspirations.stated.items():
        if not isinstance(aspiration, optimize.Levels) or builder.goals[name].sense == "exact":
            continue
        easiest, *harder = builder.goal_curves(name).curves
        if not harder or not all(map(easiest.never_above, harder)):
            continue
        value = decision.solution.goals[name].value
        low, high = easiest.aim(value), harder[-1].aim(value)
        if decision.session.reaches(name, value, np.array(high)):
            continue
        remedy = "If more is wanted, make a harder level its `target`."
        if decision.aspirations.goals[name].true_level:
            under = ", under the weighted method" * ("expected" in builder.method.refuses)
            remedy = f"To weigh each level by its chance, use `choice: expected`{under}."
        message = (
            f"Going beyond a level costs nothing, so the easiest, {low:g}, is always the cheapest. The "
            f"others, as far as {high:g}, have no say in the plan. {remedy}"
        )
        yield Notice(code="easiest-level", path=f"goals.{name}", message=message)


def _narrow_ranges(decision: Decision, builder: PenaltyBuilder) -> Iterator[Notice]:
    """Where goals are traded, and the range divides the deviations or is what an importance was given for."""
    table, rated = decision.session.payoff_table, decision.posteriors.rated
    for name in builder.traded:
        payoff = decision.solution.payoff.get(name)
        with suppress(optimize.NoPlanError, optimize.SolverError):
            payoff = payoff or (table.finite_payoff(name) if name in rated else None)
        if payoff and 0 < (spread := table.spread(name, payoff)) < _NARROW * abs(payoff.best):
            remedy = "If it is a trifle, give the goal a `tolerance`: the miss that would really matter."
            if name in rated:
                remedy = "Check that people rated that difference, and not the goal as a whole."
            message = (
                f"It runs only from {payoff.worst:,.12g} to {payoff.best:,.12g}, and that difference of "
                f"{spread:,.4g} counts as its whole range, so a trifle may decide the plan. {remedy}"
            )
            yield Notice(code="narrow-range", path=f"goals.{name}", message=message)


def _other_units(decision: Decision) -> Iterator[Notice]:
    """Among the uncertain levels of goals whose range is known, since their chances would look sound."""
    for name, payoff in decision.solution.payoff.items():
        if (true_level := decision.aspirations.goals[name].true_level) is None:
            continue
        levels, reached = np.abs(true_level.levels), np.abs([payoff.best, payoff.worst])
        small = payoff.best * payoff.worst > 0 and 0 < levels.max() < reached.min() / _OTHER_UNIT
        if small or np.median(levels) > _OTHER_UNIT * reached.max() > 0:
            message = (
                f"Its levels are about {np.median(true_level.levels):,.6g}, and the plans give it from "
                f"{payoff.worst:,.6g} to {payoff.best:,.6g}. "
                "Check that they are in the goal's own unit."
            )
            yield Notice(code="level-units", path=f"goals.{name}", message=message)
