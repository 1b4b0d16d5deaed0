"""Which pair of plans to show next, and when to stop."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from elicit.arrays import Floats
from elicit.choices.learner import Learner
from elicit.choices.model import chance_of, systematic


def expected_regret(learner: Learner, pool: Floats) -> float:
    """The expected loss of the pool's best plan now, less that of the person's own best in the pool."""
    if len(pool) < 2:
        return 0.0
    losses = pool.reshape(len(pool), -1).astype(np.float32) @ learner.particles.tastes(learner.prior.most)
    return float(((losses - losses.min(axis=0)) @ learner.mass).min())


def settled(learner: Learner, pool: Floats) -> bool:
    """Whether the expected regret is too small for another question to be worth asking."""
    return expected_regret(learner, pool) <= (5e-4 if learner.answers else 1e-9)


def next_pair(learner: Learner, pool: Floats, shown: Collection[frozenset[int]]) -> tuple[int, int] | None:
    """The places in the pool of the two plans to show, or None if no pair is left that could teach."""
    rng = np.random.default_rng([learner.seed, learner.answers, len(shown), 1])
    people = learner.particles.take(systematic(learner.mass, 1000, rng.random()))
    pairs = rng.permutation(np.column_stack(np.triu_indices(len(pool), 1)))[: 2000 + len(shown)]
    pairs = np.array([pair for pair in pairs.tolist() if frozenset(pair) not in shown])
    if not len(pairs):
        return None
    losses = pool.reshape(len(pool), -1).astype(np.float32) @ people.tastes(learner.prior.most)
    chances = chance_of((losses[pairs[:, 1]] - losses[pairs[:, 0]]) * people.slopes)
    first = chances @ losses.T
    best = pairs[np.argmin(first.min(axis=1) + (losses.sum(axis=1) - first).min(axis=1))]
    first, second = rng.permutation(best)
    return int(first), int(second)
