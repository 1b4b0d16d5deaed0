"""Small random studies of which projects to take, with every plan listed, to check results against."""

from itertools import product

import numpy as np

GOALS = {"reach": "max", "jobs": "max", "upkeep": "min"}


class Projects:
    """Eight projects under a budget. `values` has a row for each feasible plan and a column for each goal."""

    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        cost, self.gives = rng.integers(5, 30, 8), rng.uniform(1, 20, (8, 3)).round(2)
        plans = np.array(list(product((0, 1), repeat=8)))
        self.values = plans[(plans @ cost <= cost.sum() // 2) & (plans.sum(axis=1) >= 2)] @ self.gives
        self.signs = np.array([1 if sense == "max" else -1 for sense in GOALS.values()])
        table = self.values[(self.values * self.signs).argmax(axis=0)]
        self.best, self.range = np.diag(table), np.ptp(table, axis=0)
        names = [f"p{k}" for k in range(8)]
        self.document = {
            "format": 2,
            "variables": {name: {"type": "binary"} for name in names},
            "constraints": {
                "budget": {"expr": dict(zip(names, cost.tolist(), strict=True)), "max": int(cost.sum() // 2)},
                "some": {"expr": dict.fromkeys(names, 1), "min": 2},
            },
            "goals": {
                name: {"expr": dict(zip(names, column.tolist(), strict=True)), "sense": sense}
                for (name, sense), column in zip(GOALS.items(), self.gives.T, strict=True)
            },
        }

    def levels(self, g, count):
        """From the goal's best to most of the way to its worst."""
        return self.best[g] - self.signs[g] * self.range[g] * np.sort(self.rng.uniform(0, 0.8, count))

    def miss(self, g, levels, chances=(1,)):
        """Each plan's expected miss of a goal, as a share of its range."""
        short = np.maximum(self.signs[g] * (np.atleast_1d(levels) - self.values[:, g, None]), 0)
        return short @ np.asarray(chances) / self.range[g]

    def row(self, goals):
        """The place of the plan that has these values."""
        found = [getattr(goals[name], "value", goals[name]) for name in GOALS]
        (row,) = np.flatnonzero(np.abs(self.values - found).max(axis=1) < 1e-6)
        return row


def stances(levels, priors):
    return {
        f"s{k}": {"level": float(a), "prior": float(p)}
        for k, (a, p) in enumerate(zip(levels, priors, strict=True))
    }


def shares_of_100(a=None, b=None, **more):
    """`a` and `b` compete for 100."""
    goals = {"a": {"expr": "a", "sense": "max", **(a or {})}, "b": {"expr": "b", "sense": "max", **(b or {})}}
    return {
        "format": 2,
        "variables": ["a", "b"],
        "constraints": {"all": "a + b <= 100"},
        "goals": goals,
    } | more


def codes(result):
    return [warning.code for warning in result.warnings]
