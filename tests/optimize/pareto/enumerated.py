"""Small random models, and their fronts by brute force in exact arithmetic."""

from fractions import Fraction
from itertools import combinations, product

import numpy as np

from optimize import Constraint, Goal, Model, Solver, Variable
from optimize.pareto import pareto_front
from optimize.solve import SolverSession


def front_of(model, goals, ideals=None, wanted=None, listener=None, **settings):
    session = SolverSession(model, goals, Solver(**settings))
    session.solver.progress.listener = listener
    with session.timed(for_plan=False):
        return pareto_front(session, ideals or {}, wanted)


def terms(row):
    return {f"x{j}": float(value) for j, value in enumerate(row)}


def model_of(rows, limits, top=1, kind="integer"):
    variables = {f"x{j}": Variable(0, top, kind) for j in range(len(rows[0]))}
    limited = enumerate(zip(rows, limits, strict=True))
    return Model.build(
        variables, {f"r{i}": Constraint(terms(row), max=float(most)) for i, (row, most) in limited}
    )


def knapsack(seed, size, count, top=1, largest=30):
    """Rows, their limits, and each goal's whole coefficients, of which more is better."""
    rng = np.random.default_rng(seed)
    rows = rng.integers(-3, 20, (2, size))
    return rows, rows.sum(axis=1) * top // 2, rng.integers(-largest // 3, largest, (count, size))


def goals_of(values, units=None):
    """Every other goal is turned round, to be minimised."""
    return {
        f"g{k}": Goal(terms(row * unit * (-1) ** k), ("max", "min")[k % 2], constant=7.0 * unit)
        for k, (row, unit) in enumerate(zip(values, units or [1] * len(values), strict=True))
    }


def whole_plans(rows, limits, top=1):
    plans = np.array([*product(range(top + 1), repeat=rows.shape[1])])
    return plans[(plans @ rows.T <= limits).all(axis=1)]


def undominated(outcomes):
    """More is better."""
    kept = []
    for one in np.unique(outcomes, axis=0)[::-1]:
        if not kept or not (np.array(kept) >= one).all(axis=1).any():
            kept.append(one)
    return sorted(tuple(one.tolist()) for one in kept)


def outcomes(front, values):
    return sorted(tuple((values @ point.plan.astype(int)).tolist()) for point in front.points)


def vertices(rows, limits, top, values):
    """Of a linear program's front in two goals, from every corner of the feasible set."""
    size = rows.shape[1]
    sides = np.vstack([rows, np.eye(size, dtype=int), -np.eye(size, dtype=int)])
    ends = np.concatenate([limits, [top] * size, [0] * size])
    found = set()
    for chosen in map(list, combinations(range(len(sides)), size)):
        if across := abs(round(np.linalg.det(sides[chosen]))):
            corner = np.round(np.linalg.solve(sides[chosen], ends[chosen]) * across).astype(int)
            if (sides @ corner <= ends * across).all():
                found.add(tuple(Fraction(int(value), across) for value in values @ corner))
    hull = []
    for x, y in sorted(found, reverse=True):
        if hull and y <= hull[-1][1]:
            continue
        while len(hull) > 1:
            (ax, ay), (bx, by) = hull[-2:]
            if (bx - ax) * (y - ay) > (by - ay) * (x - ax):
                break
            hull.pop()
        hull.append((x, y))
    return np.array(hull, float)
