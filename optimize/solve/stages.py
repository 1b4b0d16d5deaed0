"""A method's stage as an objective for the solver, and as a value worked out from a plan."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from optimize.goals import ExpectedLoss, Penalty, rates_of
from optimize.methods import Stage
from optimize.model import INF, Linear, Program, Reals, unit
from optimize.solvers import Objective, noise

_ADDITION_ROUNDING = 4e-16  # A unit or two in the last place, as a share of the penalties added up.


def stage_value(stage: Stage, penalties: Mapping[str, Penalty], plan: Reals) -> float:
    """Infinite if any goal, in this stage or another, is outside the range that it may not leave."""
    costs = {
        name: penalty.at(plan)[0]
        for name, penalty in penalties.items()
        if penalty.confined or name in stage.factors
    }
    if any(cost[0] == INF for cost in costs.values()):
        return INF
    if stage.loss:
        values = {name: np.array([penalty.expr(plan)]) for name, penalty in penalties.items()}
        own = {name: factor * costs[name] for name, factor in stage.factors.items()}
        return float(stage.loss.at(values, own, _rates(stage, penalties))[0])
    return stage.combine(
        [factor * float(costs[name][stage.component]) for name, factor in stage.factors.items()]
    )


def stage_objective(
    name: str,
    stage: Stage,
    penalties: Mapping[str, Penalty],
    costs: Mapping[str, list[Linear]],
    program: Program,
) -> Objective:
    """`costs` are the penalties as the program has them. The largest of them gets a column of its own."""
    part = stage.component
    terms = {goal: costs[goal][part] * factor for goal, factor in stage.factors.items()}
    if stage.loss:
        return _loss_objective(name, stage, stage.loss, penalties, terms, program)
    linear = Linear.sum([*terms.values()])
    if stage.largest and len(terms) > 1:
        per = unit(np.concatenate([term.value for term in terms.values()]), prices=True)
        largest = Linear.of({program.add_column(f"{name}_largest", -INF): per})
        for goal, term in terms.items():
            row = term - largest
            program.add_row(f"{name}_{goal}", row, upper=0.0, per=unit(row.value, prices=True))
        linear = largest * stage.largest + linear * (1 - stage.largest)

    slopes = {goal: factor * float(penalties[goal].steepest[part]) for goal, factor in stage.factors.items()}
    floors = [factor * float(penalties[goal].floor[part]) for goal, factor in stage.factors.items()]

    def increase(old: Reals, new: Reals) -> float:
        # A goal's noise excuses only its own change, or a large goal's would hide the whole of a small one.
        before, after, margins = [], [], []
        for goal, factor in stage.factors.items():
            penalty = penalties[goal]
            was, now = (factor * float(penalty.at(plan)[0][part]) for plan in (old, new))
            margin = slopes[goal] * noise(penalty.unit, penalty.expr.size(old), penalty.rounding)
            before.append(was)
            after.append(now - min(abs(now - was), margin))
            margins += [margin] if margin else []
        rounding = _ADDITION_ROUNDING * sum(map(abs, before))
        return stage.combine(after) - stage.combine(before) - min(margins, default=0.0) - rounding

    scale = unit(linear.value, prices=True)
    return Objective(
        name,
        linear,
        lambda plan: stage_value(stage, penalties, plan),
        lambda plan: _size(stage, penalties, slopes, plan),
        scale + sum(slope * penalties[goal].unit for goal, slope in slopes.items()),
        -INF if min(floors) == -INF else stage.combine(floors),
        increase,
        scale,
    )


def _size(stage: Stage, penalties: Mapping[str, Penalty], slopes: Mapping[str, float], plan: Reals) -> float:
    of_goals = sum(slope * penalties[goal].expr.size(plan) for goal, slope in slopes.items())
    return abs(stage_value(stage, penalties, plan)) + of_goals


def _rates(stage: Stage, penalties: Mapping[str, Penalty]) -> dict[str, Reals]:
    return {name: factor * rates_of(penalties[name].curves[0]) for name, factor in stage.factors.items()}


def _loss_objective(
    name: str,
    stage: Stage,
    loss: ExpectedLoss,
    penalties: Mapping[str, Penalty],
    terms: Mapping[str, Linear],
    program: Program,
) -> Objective:
    exprs = {goal: penalty.expr for goal, penalty in penalties.items()}
    linear = loss.formulate(program, name, exprs, terms, _rates(stage, penalties))
    slopes = {
        goal: factor * loss.most(goal) * float(penalties[goal].steepest[0])
        for goal, factor in stage.factors.items()
    }
    scale = unit(linear.value)
    return Objective(
        name,
        linear,
        lambda plan: stage_value(stage, penalties, plan),
        lambda plan: _size(stage, penalties, slopes, plan),
        float(np.abs(linear.value).sum())
        + sum(slope * penalties[goal].unit for goal, slope in slopes.items()),
        0.0 if all(penalties[goal].floor[0] >= 0 for goal in slopes) else -INF,
        scale=scale,
    )
