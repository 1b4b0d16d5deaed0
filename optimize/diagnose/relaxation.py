"""The least change that mends an infeasible problem: every limit may give way, at a price of 1 / its size."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from optimize.diagnose.limits import LimitSide, RelaxedLimit, add_distance, is_binary
from optimize.goals import Penalty
from optimize.model import (
    FEASIBILITY_TOLERANCE,
    INF,
    ROW_ROUNDING,
    Linear,
    Model,
    Program,
    Reals,
    typical,
    unit,
)
from optimize.solvers import Effort, Solver, VerifiedSolver

_SIDES: tuple[LimitSide, LimitSide] = ("min", "max")


def least_relaxation(
    model: Model, penalties: Mapping[str, Penalty], settings: Solver, seconds: float
) -> tuple[list[RelaxedLimit], bool]:
    """The moves, and whether they are proved least. A lower bound of 0 stays: no one makes -3 chairs."""
    crossed = np.where(model.integer, np.ceil(model.lower) > np.floor(model.upper), model.lower > model.upper)
    soft_lower = (np.isfinite(model.lower) & (model.lower != 0)) | crossed
    soft_upper = np.isfinite(model.upper) & ~is_binary(model)
    loose = replace(
        model.with_rows(np.zeros(len(model.row_names), bool)),
        lower=np.where(soft_lower, -INF, model.lower),
        upper=np.where(soft_upper, INF, model.upper),
    )
    solver = VerifiedSolver(loose, settings)
    program, prices = Program(solver.model), {}
    limits: list[tuple[RelaxedLimit, Linear]] = []
    for i, name in enumerate(model.row_names):
        for side, end in zip(_SIDES, (model.row_lower[i], model.row_upper[i]), strict=True):
            if abs(end) < INF:
                limits.append((RelaxedLimit("constraint", name, side, 0.0, end), model.row(i)))
    for side, soft, bounds in zip(_SIDES, (soft_lower, soft_upper), (model.lower, model.upper), strict=True):
        limits += [
            (RelaxedLimit("bound", model.names[j], side, 0.0, bounds[j]), Linear.of({j: 1.0}))
            for j in np.flatnonzero(soft).tolist()
        ]
    for limit, linear in limits:
        per = min(1.0, typical(linear.value))
        give = program.add_column("give")
        prices[give] = per / (abs(limit.to) or float(np.abs(linear.value).max(initial=0.0)) or 1.0)
        outward = -1.0 if limit.side == "min" else 1.0
        row = Linear(np.append(linear.index, np.int32(give)), np.append(linear.value * outward, -per))
        program.add_row(limit.name, row, upper=limit.to * outward, per=per)
    objective, distances = [Linear.of(prices)], []
    for penalty in penalties.values():
        if penalty.confined:
            distance, cost = add_distance(penalty, program, relative=True)
            objective.append(cost)
            distances.append(distance)

    total = Linear.sum(objective)
    scale = unit(total.value, prices=True)
    result = solver.minimize(program, total, Effort(seconds, gap=0.0), scale=scale)
    if result.plan is None:
        return [], False
    moves = [_moved(limit, linear, result.plan) for limit, linear in limits]
    moves += [_widened(distance, result.plan) for distance in distances]
    return [move for move in moves if move], result.termination == "optimal"


def _moved(limit: RelaxedLimit, linear: Linear, plan: Reals) -> RelaxedLimit | None:
    value = linear(plan)
    by = float(limit.to - value if limit.side == "min" else value - limit.to)
    noise = FEASIBILITY_TOLERANCE * min(1.0, typical(linear.value)) + ROW_ROUNDING * linear.size(plan)
    return replace(limit, by=by, to=value + 0.0) if by > noise else None


def _widened(distance: Penalty, plan: Reals) -> RelaxedLimit | None:
    _, curve = distance.at(plan)
    assert curve is not None
    value = distance.expr(plan)
    edge = curve.aim(value)
    limit = RelaxedLimit("tolerance", distance.name, "min" if value < edge else "max", 0.0, edge)
    return _moved(limit, distance.expr, plan)
