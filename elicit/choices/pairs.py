"""Which pair of plans to show next to a person without habits, and when to stop.

A pair is worth the regret that its answer is expected to remove. That regret is taken for a plan drawn as
the best one of a person from the posterior. The regret of the one best candidate would be the more direct
measure, but it moves only when an answer changes that plan, so it overlooks what pays off a question later.
"""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from elicit.arrays import Floats
from elicit.choices.learner import Learner
from elicit.choices.model import Ints, Particles, Singles, pick_chance, systematic_sample

SETTLED = 1e-3
"""A regret that is not worth a question. Falling from best to worst on every goal is a loss of 1."""
NO_REGRET = 1e-6
"""What rounding in single precision leaves of a regret of 0."""
PEOPLE = 1000
"""How many people from the posterior a pair is tried on."""
STARTS = 600
"""How many pairs are tried at random. The best are then improved, one plan at a time."""
_BEST_PAIRS, _SWEEPS = 2, 2
_NO_GAIN = 1e-9
"""A pair that gains no more than this is one that everybody answers alike, or to no effect."""
_BATCH = 64
"""Pairs are valued so many at a time, which keeps the work within the processor's cache."""


def expected_regret(learner: Learner, candidates: Floats) -> float:
    """The expected loss of the best candidate now, less that of the person's own best among them."""
    if len(candidates) < 2:
        return 0.0
    plans, coefficients = _flat(learner, candidates), learner.particles.coefficients(learner.prior.most)
    parts = np.array_split(coefficients, max(1, coefficients.shape[1] // 256), axis=1)
    own = np.concatenate([(plans @ part).min(axis=0) for part in parts])
    return max(0.0, float((plans @ (coefficients @ learner.mass)).min() - own @ learner.mass))


def settled(learner: Learner, candidates: Floats) -> bool:
    """Whether the expected regret is too small for another question. Any doubt earns a first one."""
    return expected_regret(learner, candidates) <= (SETTLED if learner.answers else NO_REGRET)


def next_pair(
    learner: Learner, candidates: Floats, shown: Collection[frozenset[int]]
) -> tuple[int, int] | None:
    """The places of the two candidates to show, or None if no pair is left that could teach."""
    if (size := len(candidates)) < 2:
        return None
    rng = np.random.default_rng([learner.seed, learner.answers, len(shown), 1])
    people = learner.particles.take(systematic_sample(learner.mass, PEOPLE, rng.random()))
    value_of = _ValueOfInformation(people, _flat(learner, candidates), learner.prior.most)
    untried = ~np.eye(size, dtype=bool)
    for first, second in (pair for pair in shown if len(pair) == 2):
        untried[first, second] = untried[second, first] = False
    pairs, gains = np.empty((0, 2), dtype=np.int64), np.empty(0, dtype=np.float32)
    left = np.flatnonzero(np.triu(untried))
    new = np.column_stack(np.divmod(rng.choice(left, min(STARTS, len(left)), replace=False), size))
    for step in range(2 * _SWEEPS + 1):
        if step:
            kept = np.unique(pairs[np.argsort(-gains, kind="stable")[:_BEST_PAIRS], 0])
            rows, others = np.nonzero(untried[kept])
            # The new plan goes first, so that it is the plan that the next step keeps.
            new = np.column_stack([others, kept[rows]])
        untried[new[:, 0], new[:, 1]] = untried[new[:, 1], new[:, 0]] = False
        pairs, gains = np.concatenate([pairs, new]), np.concatenate([gains, value_of(new)])
    if gains.max(initial=0) <= _NO_GAIN:
        return None
    # People lean to one side, so neither side may always hold the same kind of plan.
    first, second = rng.permutation(pairs[gains.argmax()])
    return int(first), int(second)


class _ValueOfInformation:
    """The regret that the answer on a pair is expected to remove.

    A loss is linear in a person's coefficients and in a plan's deviations. So the expected loss of a drawn
    plan is the product of two means, and an answer shifts each by its covariance with that answer.
    """

    def __init__(self, people: Particles, plans: Singles, most: int) -> None:
        coefficients = people.coefficients(most)
        losses = plans @ coefficients
        features = np.hstack([coefficients.T, plans[losses.argmin(axis=0)]])
        self._features = (features - features.mean(axis=0)) / len(people)
        self._scaled = losses * people.slopes

    def __call__(self, pairs: Ints) -> Singles:
        return np.concatenate([self._of(part) for part in np.array_split(pairs, len(pairs) // _BATCH + 1)])

    def _of(self, pairs: Ints) -> Singles:
        chances = pick_chance(self._scaled[pairs[:, 1]] - self._scaled[pairs[:, 0]])
        first = chances.mean(axis=1)
        coefficients, bests = np.hsplit(chances @ self._features, 2)
        return np.asarray(-(coefficients * bests).sum(axis=1) / (first * (1 - first)))


def _flat(learner: Learner, candidates: Floats) -> Singles:
    plans = learner.checked(candidates, "candidates", stacked=True)
    return plans.reshape(len(plans), -1).astype(np.float32)
