"""Generated studies that the benchmarks share."""

import numpy as np


def production(variables, rows, goals, *, levels=3, top=2.6, integer=False, choice="single", seed=0):
    """Products that each use five resources, and goals that each prize some of them and so conflict.

    A goal's stances ask for 50 to 100% of `top` times what it gets from an even plan, which uses every
    resource in full. Alone, a goal can reach about 2.6 times that.
    """
    rng, names = np.random.default_rng(seed), [f"x{j}" for j in range(variables)]
    uses = [{} for _ in range(rows)]
    for name in names:
        for i in rng.choice(rows, min(5, rows), replace=False):
            uses[i][name] = float(rng.integers(1, 20))
    document = {
        "variables": {name: {"max": 20, "type": "integer" if integer else "continuous"} for name in names},
        "constraints": {
            f"r{i}": {"expr": use, "max": 5 * sum(use.values())} for i, use in enumerate(uses) if use
        },
        "goals": {},
    }
    for g in range(goals):
        prized = rng.choice(names, max(2, variables // 3), replace=False).tolist()
        terms = {name: float(rng.integers(1, 20)) for name in prized}
        priors, even = rng.dirichlet(np.full(levels, 5)), 5 * sum(terms.values())
        stances = {
            f"u{u}": {"level": even * share, "prior": prior, "likelihood": {"sign": rng.uniform(0.2, 0.8)}}
            for u, (share, prior) in enumerate(zip(top * np.linspace(0.5, 1, levels), priors, strict=True))
        }
        beliefs = {"utilities": stances, "observed": {"sign": True}, "choice": choice}
        document["goals"][f"g{g}"] = {"expr": terms, "sense": "max", "weight": g + 1, "beliefs": beliefs}
    return document
