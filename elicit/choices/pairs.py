"""Which pair of plans to show next, and when to stop.

A pair is worth the regret that its answer is expected to remove. That regret is taken for a plan drawn as
the best one of a person from the posterior. The regret of the pool's one best plan would be the more direct
measure, but it moves only when an answer changes that plan, so it overlooks what pays off a question later.
"""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from elicit.arrays import Floats
from elicit.choices.learner import Learner
from elicit.choices.model import Ints, Particles, Singles, chance_of, systematic

SETTLED = 1e-3
"""A regret that is not worth a question. Falling from best to worst on every goal is a loss of 1."""
PEOPLE = 1000
"""How many people from the posterior a pair is tried on."""
STARTS = 600
"""How many pairs are tried at random. The best are then improved, one plan at a time."""
_LEADERS, _CLIMBS = 2, 2
_NOTHING = 1e-9
_BATCH = 64
"""Pairs are valued so many at a time, which keeps the work within the processor's cache."""


def expected_regret(learner: Learner, pool: Floats) -> float:
    """The expected loss of the pool's best plan now, less that of the person's own best in the pool."""
    if len(pool) < 2:
        return 0.0
    plans, tastes = _flat(learner, pool), learner.particles.tastes(learner.prior.most)
    parts = np.array_split(tastes, max(1, tastes.shape[1] // 256), axis=1)
    own = np.concatenate([(plans @ part).min(axis=0) for part in parts])
    return max(0.0, float((plans @ (tastes @ learner.mass)).min() - own @ learner.mass))


def settled(learner: Learner, pool: Floats) -> bool:
    """Whether the expected regret is too small for another question. Any doubt earns a first one."""
    return expected_regret(learner, pool) <= (SETTLED if learner.answers else 1e-6)


def next_pair(learner: Learner, pool: Floats, shown: Collection[frozenset[int]]) -> tuple[int, int] | None:
    """The places in the pool of the two plans to show, or None if no pair is left that could teach."""
    if (size := len(pool)) < 2:
        return None
    rng = np.random.default_rng([learner.seed, learner.answers, len(shown), 1])
    people = learner.particles.take(systematic(learner.mass, PEOPLE, rng.random()))
    worth = _Worth(people, _flat(learner, pool), learner.prior.most)
    untried = ~np.eye(size, dtype=bool)
    for first, second in (pair for pair in shown if len(pair) == 2):
        untried[first, second] = untried[second, first] = False
    pairs, gains = np.empty((0, 2), dtype=np.int64), np.empty(0, dtype=np.float32)
    left = np.flatnonzero(np.triu(untried))
    new = np.column_stack(np.divmod(rng.choice(left, min(STARTS, len(left)), replace=False), size))
    for climb in range(2 * _CLIMBS + 1):
        if climb:
            kept = np.unique(pairs[np.argsort(-gains, kind="stable")[:_LEADERS], 0])
            rows, others = np.nonzero(untried[kept])
            # The newcomer goes first, so that it is the plan that the next climb keeps.
            new = np.column_stack([others, kept[rows]])
        untried[new[:, 0], new[:, 1]] = untried[new[:, 1], new[:, 0]] = False
        pairs, gains = np.concatenate([pairs, new]), np.concatenate([gains, worth(new)])
    if gains.max(initial=0) <= _NOTHING:
        return None
    # People lean to one side, so neither side may always hold the same kind of plan.
    first, second = rng.permutation(pairs[gains.argmax()])
    return int(first), int(second)


class _Worth:
    """The regret that the answer on a pair is expected to remove.

    A loss is linear in a person's tastes and in a plan's deviations. So the expected loss of a drawn plan is
    the product of two means, and an answer shifts each by its covariance with that answer.
    """

    def __init__(self, people: Particles, plans: Singles, most: int) -> None:
        tastes = people.tastes(most)
        losses = plans @ tastes
        traits = np.hstack([tastes.T, plans[losses.argmin(axis=0)]])
        self._traits = (traits - traits.mean(axis=0)) / len(people)
        self._scaled = losses * people.slopes

    def __call__(self, pairs: Ints) -> Singles:
        return np.concatenate([self._of(part) for part in np.array_split(pairs, len(pairs) // _BATCH + 1)])

    def _of(self, pairs: Ints) -> Singles:
        chances = chance_of(self._scaled[pairs[:, 1]] - self._scaled[pairs[:, 0]])
        first = chances.mean(axis=1)
        tastes, bests = np.hsplit(chances @ self._traits, 2)
        return np.asarray(-(tastes * bests).sum(axis=1) / (first * (1 - first)))


def _flat(learner: Learner, pool: Floats) -> Singles:
    return learner.checked(pool, "pool", stacked=True).reshape(len(pool), -1).astype(np.float32)
