"""What is kept of a learner once the choices are over, small enough to keep for thousands of people."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from elicit.arrays import Floats
from elicit.choices.learner import Learner
from elicit.choices.model import Ints, Singles, systematic_sample

_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
"""Odd and irregular (Fibonacci hashing), so that two combinations of stances all but never share a key."""
_LEAST_SHARE = 1e-9
"""Keeps the odds of a share finite and above 0."""
_BALANCED = 200
"""The people who stand for those who judge by their worst goal, if all do. Fewer are needed for a part."""


@dataclass(frozen=True, eq=False)
class HabitSummary:
    """A person's expected loss: a weighted sum of deviations, and the worst goals of a sample of people."""

    balance: float
    """The mean part of the loss that is the worst goal's alone."""
    summed: Floats
    """(goals, shifts, most stances): what each deviation costs in the sum."""
    mass: Floats
    """What the worst goal of each of the sample counts for. Together, it is the `balance`."""
    weights: Floats
    """(people, goals), as are the next two."""
    stances: NDArray[np.int16]
    shifts: NDArray[np.int16]

    @classmethod
    def of(cls, learner: Learner, size: int) -> HabitSummary:
        particles, (goals, columns), most = learner.particles, learner.prior.shape, learner.prior.most
        balanced = learner.mass * particles.balances
        costs = (learner.mass - balanced) * particles.weights
        summed = [np.bincount(*each, columns) for each in zip(particles.levels(most), costs, strict=True)]
        balance = min(1.0, float(balanced.sum()))
        count = math.ceil(balance * min(size, _BALANCED))
        # Evenly spaced in the order of one weight, the sample is nearer the posterior than a random one.
        order = np.argsort(particles.weights[0], kind="stable")
        people = particles.take(order[systematic_sample(balanced[order], count, 0.5)] if count else order[:0])
        return cls(
            balance,
            np.reshape(summed, (goals, -1, most)),
            np.full(count, balance / (count or 1)),
            people.weights.T.astype(np.float64),
            people.stances.T,
            people.shifts.T,
        )


@dataclass(frozen=True, eq=False)
class LearnerSummary:
    """A learner's means, named as it names them, and a sample of its posterior to draw from."""

    weights: Floats
    stances: list[Floats]
    weighted_stances: list[Floats]
    stance_of: tuple[int, ...]
    sampled_weights: Singles
    """(people, goals)."""
    sampled_stances: NDArray[np.int16]
    sampled_shifts: NDArray[np.int16]
    habits: HabitSummary | None
    """If the person may have any."""

    @classmethod
    def of(cls, learner: Learner, size: int) -> LearnerSummary:
        people = learner.sample(size, np.random.default_rng([learner.seed, learner.answers, 2]))
        return cls(
            learner.weights,
            learner.stances,
            learner.weighted_stances,
            learner.prior.stance_of,
            people.weights.T,
            people.stances.T,
            people.shifts.T,
            HabitSummary.of(learner, size) if learner.prior.habits else None,
        )

    def draw(
        self, stances: Mapping[int, Ints], count: int, rng: np.random.Generator
    ) -> tuple[Floats, NDArray[np.int16]]:
        """Shares and shifts, each (count, goals), given that goal `g` has `stances[g][row]` in each row.

        A row is one of the sampled people who hold its stances. If nobody does, it is any of them, with the
        odds of each goal's share moved by as much as its mean differs between the two stances.
        """
        given = {self.stance_of[g]: np.asarray(row) for g, row in stances.items() if len(self.stances[g]) > 1}
        size = len(self.sampled_weights)
        held, wanted = np.zeros(size, np.uint64), np.zeros(count, np.uint64)
        for g, row in given.items():
            held = held * _MULTIPLIER + self.sampled_stances[:, g].astype(np.uint64)
            wanted = wanted * _MULTIPLIER + row.astype(np.uint64)
        order = np.argsort(held, kind="stable")
        first, end = (np.searchsorted(held[order], wanted, side) for side in ("left", "right"))
        unheld = first == end
        people = order[rng.integers(np.where(unheld, 0, first), np.where(unheld, size, end))]
        weights = self.sampled_weights[people].astype(np.float64)
        for g, source in enumerate(self.stance_of):
            if source in given:
                odds = self._odds(g)
                weights[:, g] *= odds[given[source]] / odds[self.sampled_stances[people, g]]
        return np.asarray(weights / weights.sum(axis=1, keepdims=True)), self.sampled_shifts[people]

    def _odds(self, g: int) -> Floats:
        """Of the goal's mean share under each stance. One that is ruled out takes the overall mean."""
        chances = self.stances[g]
        means = np.full(len(chances), self.weights[g])
        np.divide(self.weighted_stances[g], chances, out=means, where=self.weighted_stances[g] > 0)
        means = np.clip(means, _LEAST_SHARE, 1 - _LEAST_SHARE)
        return np.asarray(means / (1 - means))
