"""The share of the draws that choose each item, against every plan judged under every stance."""

import itertools

import numpy as np
import pytest

import aspira

NAMES = [f"p{k}" for k in range(7)]
PLANS = np.array([*itertools.product((0, 1), repeat=7)])
CHANCES = np.array([0.5, 0.3, 0.2])


@pytest.mark.parametrize(("seed", "method"), [*itertools.product(range(4), ["weighted", "lexicographic"])])
def test_each_item_has_the_chance_of_the_stances_that_choose_it(seed, method):
    rng = np.random.default_rng(seed)
    costs, reach, quality = rng.uniform(1, 9, (3, 7))
    plans = PLANS[PLANS @ costs <= costs.sum() / 2]
    levels = (plans @ reach).max() * np.array([0.5, 0.85, 1.0])
    stances = {
        f"s{k}": {"prior": chance, "level": level}
        for k, (chance, level) in enumerate(zip(CHANCES, levels, strict=True))
    }
    ranked = method == "lexicographic"
    goals = {
        "reach": {"expr": dict(zip(NAMES, reach, strict=True)), "sense": "max", "weight": 3},
        "quality": {"expr": dict(zip(NAMES, quality, strict=True)), "sense": "max"},
    }
    goals["reach"] |= {"beliefs": {"confidence": 1e6, "utilities": stances}, "priority": 1}
    goals["quality"] |= {"priority": 1 + ranked}
    study = {
        "format": 2,
        "variables": {name: {"type": "binary"} for name in NAMES},
        "constraints": {"money": {"expr": dict(zip(NAMES, costs, strict=True)), "max": costs.sum() / 2}},
        "goals": goals,
        "method": method,
        "normalize": "none",
        "draws": 200,
    }
    short = np.maximum(levels[:, None] - plans @ reach, 0)
    own = plans[np.argmin((1e6 if ranked else 3) * short - plans @ quality, axis=1)]
    chosen = aspira.solve(study).robustness.chosen
    assert [chosen.get(name, 0) for name in NAMES] == pytest.approx(CHANCES @ own, abs=0.02)
