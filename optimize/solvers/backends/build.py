"""A request as a PuLP problem, under generated names, since PuLP merges names such as `x+` and `x-`."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import repeat
from typing import Any

import numpy as np
import pulp

from optimize.compat import KEEPS_UNUSED, expression
from optimize.model import INF, Reals
from optimize.solvers.backends.base import BackendRequest


def dense_cost(request: BackendRequest) -> Reals:
    cost = np.zeros(len(request.lower))
    cost[request.cost.index] = request.cost.value
    return cost


def row_bounds(request: BackendRequest) -> tuple[Reals, Reals]:
    return (
        np.append(request.model.row_lower, [row.lower for row in request.rows]),
        np.append(request.model.row_upper, [row.upper for row in request.rows]),
    )


def build(request: BackendRequest, *, bare: bool = False) -> tuple[Any, list[Any]]:
    """The problem and its variables.

    PuLP has no two-sided rows, so each becomes two constraints. If `bare`, every row is exactly one
    constraint and every column is free: the caller sets the true bounds in the solver, all at once.
    """
    problem = pulp.LpProblem("aspira", pulp.LpMinimize)
    lower = repeat(-INF) if bare else request.lower.tolist()
    upper = repeat(INF) if bare else request.upper.tolist()
    # PuLP 3 orders the columns by name, and drops those that no expression mentions.
    variables = [
        problem.add_variable(
            f"x{j:07}",
            None if low == -INF else low,
            None if high == INF else high,
            pulp.LpInteger if integer else pulp.LpContinuous,
        )
        for j, (low, high, integer) in enumerate(zip(lower, upper, request.integer.tolist(), strict=False))
    ]
    costs = zip(variables, dense_cost(request).tolist(), strict=True)
    problem.setObjective(expression(term for term in costs if term[1] or not (bare and KEEPS_UNUSED)))
    lowers, uppers = (bounds.tolist() for bounds in row_bounds(request))
    for (index, value), low, high in zip(_rows(request), lowers, uppers, strict=True):
        terms = list(zip(map(variables.__getitem__, index), value, strict=True)) or [(variables[0], 0.0)]
        sides = []
        if low == high:
            sides.append(expression(terms) == low)
        elif low > -INF:
            sides.append(expression(terms) >= low)
        if low != high and high < INF and not (bare and sides):
            sides.append(expression(terms) <= high)
        if bare and not sides:
            sides.append(expression(terms) >= 0.0)
        for side in sides:
            problem.addConstraint(side)
    return problem, variables


def _rows(request: BackendRequest) -> Iterator[tuple[list[int], list[float]]]:
    model = request.model
    start, index, value = model.start.tolist(), model.index.tolist(), model.value.tolist()
    for i in range(len(model.row_names)):
        yield index[start[i] : start[i + 1]], value[start[i] : start[i + 1]]
    for row in request.rows:
        yield row.index.tolist(), row.value.tolist()
