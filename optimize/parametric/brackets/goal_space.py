"""What a linear model's goals can reach together, from inside and from outside, as two small models.

A solve gives a point, and prices under which no plan is cheaper. Mixtures of the points are plans, and every
plan is on the dear side of each plane. This is the sandwich of Solanki, Appino and Cohon (1993).
"""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from optimize.model import INF, Linear, Model, Program, Reals
from optimize.model.model import Constraint, Variable

GoalSpace = tuple[Program, dict[str, Linear]]
"""A feasible set, and each goal on it."""


def mixtures(goals: Collection[str], points: Reals) -> GoalSpace:
    shares, origin = [f"plan{k}" for k in range(len(points))], points[0]
    model = Model.build(
        dict.fromkeys(shares, Variable(0.0, 1.0)), {"whole": Constraint(dict.fromkeys(shares, 1.0), 1.0, 1.0)}
    )
    return Program(model), {
        name: model.linear(dict(zip(shares, (points[:, g] - origin[g]).tolist(), strict=True)), origin[g])
        for g, name in enumerate(goals)
    }


def within_planes(goals: Collection[str], points: Reals, prices: Reals) -> GoalSpace:
    """A goal's variable is its distance from the first point, in units of its span among the points."""
    origin, spans = points[0], np.ptp(points, axis=0)
    spans = np.where(spans > 0, spans, 1.0)
    program = Program(Model.build(dict.fromkeys(goals, Variable(-INF))))
    for point, price in zip(points, prices, strict=True):
        if len(index := np.flatnonzero(price).astype(np.int32)):
            row = Linear(index, (price * spans)[index])
            program.add_row("plane", row, float(price @ (point - origin)), per=float(np.abs(row.value).max()))
    return program, {name: Linear.of({g: spans[g]}, origin[g]) for g, name in enumerate(goals)}
