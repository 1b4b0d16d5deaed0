"""An expected loss with a sample of worst goals, against every whole plan."""

from itertools import product

import numpy as np
import pytest

import aspira
from aspira.study import open_session
from optimize.goals import ExpectedLoss, GoalLevels, Target
from optimize.methods import Sampled

ROWS = np.array([[3, 1, 0], [1, 4, 2], [0, 1, 5]])
SENSES = {"a": ("max", 1, 0), "b": ("min", 0, 1), "c": ("exact", 1, 1)}


@pytest.mark.parametrize(("seed", "size"), [(0, 1), (1, 1e-4), (2, 1e6)])
def test_the_plan_has_the_least_loss(seed, size):
    rng = np.random.default_rng(seed)
    goals = {
        name: {
            "expr": dict(zip("xyz", (size * row).tolist(), strict=True)),
            "sense": sense,
            "target": 9 * size,
        }
        for (name, (sense, *_)), row in zip(SENSES.items(), ROWS, strict=True)
    }
    variables = {name: {"type": "integer", "max": 5} for name in "xyz"}
    study = aspira.load({"variables": variables, "constraints": {"all": "x + y + z = 6"}, "goals": goals})
    levels, summed = rng.uniform(0, 20, (3, 4)), rng.random((3, 4)) / 9
    held, factors, mass = rng.integers(4, size=(3, 8)), rng.random((3, 8)) ** 6, rng.random(8)
    levels[:, 0] = np.nan
    parts = {
        name: GoalLevels(size * levels[g], summed[g], held[g], factors[g]) for g, name in enumerate(goals)
    }
    method = Sampled(loss=ExpectedLoss(parts, mass))
    solution = (
        open_session(study)
        .goal_program(method, "none", dict.fromkeys(goals, Target(9 * size)))
        .solve(efficient=True)
    )

    def loss(plan):
        short = np.nan_to_num(levels, nan=9) - (ROWS @ plan)[:, None]
        sides = zip(short, SENSES.values(), strict=True)
        costs = np.array(
            [under * np.maximum(s, 0) + over * np.maximum(-s, 0) for s, (_, under, over) in sides]
        )
        return (summed * costs).sum() + mass @ (factors * np.take_along_axis(costs, held, 1)).max(axis=0)

    least = min(loss(plan) for plan in product(range(6), repeat=3) if sum(plan) == 6)
    assert solution.status == "optimal"
    assert loss([*solution.plan.values()]) == pytest.approx(least)
    assert solution.achievement[0] == pytest.approx(size * least)
