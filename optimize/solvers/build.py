"""A request as a PuLP problem, under generated names, since PuLP merges names such as `x+` and `x-`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import pulp

from optimize.model import INF, Floats
from optimize.solvers.boundary import Request
from optimize.solvers.pulp_versions import expression


def dense_cost(request: Request) -> Floats:
    cost = np.zeros(len(request.lower))
    cost[request.cost.index] = request.cost.value
    return cost


def row_bounds(request: Request) -> tuple[Floats, Floats]:
    return (
        np.append(request.model.row_lower, [row.lower for row in request.rows]),
        np.append(request.model.row_upper, [row.upper for row in request.rows]),
    )


def build(request: Request, *, one_side: bool = False) -> tuple[Any, list[Any]]:
    """The problem and its variables.

    PuLP has no two-sided rows, so each becomes two constraints. With `one_side`, every row is exactly one
    constraint, and the caller sets the true bounds in the solver.
    """
    problem = pulp.LpProblem("aspira", pulp.LpMinimize)
    columns = zip(request.lower.tolist(), request.upper.tolist(), request.integer.tolist(), strict=True)
    # PuLP 3 orders the columns by name, and drops those that no expression mentions.
    variables = [
        problem.add_variable(
            f"x{j:07}",
            None if lower == -INF else lower,
            None if upper == INF else upper,
            pulp.LpInteger if integer else pulp.LpContinuous,
        )
        for j, (lower, upper, integer) in enumerate(columns)
    ]
    problem.setObjective(expression(zip(variables, dense_cost(request).tolist(), strict=True)))
    lowers, uppers = (bounds.tolist() for bounds in row_bounds(request))
    for i, ((index, value), lower, upper) in enumerate(zip(_rows(request), lowers, uppers, strict=True)):
        terms = list(zip(map(variables.__getitem__, index), value, strict=True)) or [(variables[0], 0.0)]
        sides = []
        if lower == upper:
            sides.append(expression(terms) == lower)
        elif lower > -INF:
            sides.append(expression(terms) >= lower)
        if lower != upper and upper < INF and not (one_side and sides):
            sides.append(expression(terms) <= upper)
        if one_side and not sides:
            sides.append(expression(terms) >= 0.0)
        for k, side in enumerate(sides):
            problem.addConstraint(side, f"r{i}_{k}")
    return problem, variables


def _rows(request: Request) -> Iterator[tuple[list[int], list[float]]]:
    model = request.model
    start, index, value = model.start.tolist(), model.index.tolist(), model.value.tolist()
    for i in range(len(model.row_names)):
        yield index[start[i] : start[i + 1]], value[start[i] : start[i + 1]]
    for row in request.rows:
        yield row.index.tolist(), row.value.tolist()
