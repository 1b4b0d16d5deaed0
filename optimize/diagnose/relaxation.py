"""The least change that mends an infeasible problem: every limit may give way, at a price of 1 / its size."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from optimize.conflict import add_distance, is_binary
from optimize.model import INF, Floats, Linear, Model
from optimize.penalty import Penalty
from optimize.program import Program
from optimize.scaling import typical, unit
from optimize.search import Search
from optimize.solution import Move
from optimize.solvers import Solver


def least_relaxation(
    model: Model, penalties: Mapping[str, Penalty], solver: Solver, seconds: float
) -> tuple[list[Move], bool]:
    """The moves, and whether they are proved least. A lower bound of 0 stays: no one makes -3 chairs."""
    crossed = np.where(model.integer, np.ceil(model.lower) > np.floor(model.upper), model.lower > model.upper)
    soft_lower = (np.isfinite(model.lower) & (model.lower != 0)) | crossed
    soft_upper = np.isfinite(model.upper) & ~is_binary(model)
    loose = replace(
        model.with_rows(np.zeros(len(model.row_names), bool)),
        lower=np.where(soft_lower, -INF, model.lower),
        upper=np.where(soft_upper, INF, model.upper),
    )
    search = Search(loose, solver)
    program, prices = Program(search.model), {}
    limits: list[tuple[Move, Linear]] = []
    for i, name in enumerate(model.row_names):
        ends = (
            Move("constraint", name, "min", 0.0, model.row_lower[i]),
            Move("constraint", name, "max", 0.0, model.row_upper[i]),
        )
        limits += [(end, model.row(i)) for end in ends if abs(end.to) < INF]
    for side, soft, bounds in (("min", soft_lower, model.lower), ("max", soft_upper, model.upper)):
        limits += [
            (Move("bound", model.names[j], side, 0.0, bounds[j]), Linear.of({j: 1.0}))  # type: ignore[arg-type]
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
    outcome = search.minimise(program, total, scale=scale, seconds=seconds, exact=True)
    if outcome.plan is None:
        return [], False
    moves = [_moved(limit, linear, outcome.plan) for limit, linear in limits]
    moves += [_widened(distance, outcome.plan) for distance in distances]
    return [move for move in moves if move], outcome.ending == "optimal"


def _moved(limit: Move, linear: Linear, plan: Floats) -> Move | None:
    value = linear(plan)
    by = float(limit.to - value if limit.side == "min" else value - limit.to)
    noise = 1e-7 * min(1.0, typical(linear.value)) + 1e-11 * linear.size(plan)
    return replace(limit, by=by, to=value + 0.0) if by > noise else None


def _widened(distance: Penalty, plan: Floats) -> Move | None:
    _, curve = distance.at(plan)
    assert curve is not None
    value = distance.expr(plan)
    edge = curve.aim(value)
    return _moved(
        Move("tolerance", distance.name, "min" if value < edge else "max", 0.0, edge), distance.expr, plan
    )
