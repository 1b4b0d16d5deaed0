"""The posterior over a person's weights, stances and slope, kept as weighted particles."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from elicit.arrays import Floats, log, softmax
from elicit.choices.model import Ints, ParticlePrior, Particles, Singles, pick_chance, systematic_sample
from elicit.choices.moves import rejuvenated
from elicit.errors import BeliefError

CONCENTRATION = 3.0
"""Stated weights count as this many observations for each goal. The flat Dirichlet has 1."""
LEAST_CONCENTRATION = 0.1
"""What a goal with no stated weight keeps, so that choices can still show that it matters."""
PARTICLES = 6000
RESAMPLE_BELOW = 0.6
"""The particles are resampled and moved when their effective number falls below this share."""
_SUM_TOLERANCE = 1e-6
"""Shares may miss a sum of 1 by this much, as they do after rounding to single precision."""


@dataclass(frozen=True, eq=False)
class Learner:
    """What a person's choices have shown so far. A pure function of the seed and the answers.

    An interview asks from one (`next_pair`, `settled`), and a study takes its weights and stances.
    """

    prior: ParticlePrior
    seed: int
    particles: Particles
    mass: Floats
    """The particles' probabilities."""
    advantages: Singles
    """(picks, goals, most stances): the deviations that each pick spared the person."""
    answers: int = 0

    @classmethod
    def start(
        cls,
        stances: Sequence[Floats],
        weights: Floats | None = None,
        *,
        seed: int = 0,
        sets: Sequence[Hashable] | None = None,
    ) -> Learner:
        """Before any answer, from each goal's stance probabilities and any stated shares of the weight.

        `sets` names each goal's set of stances. A person has one stance for all the goals of a set.
        """
        goals = len(stances)
        if not goals:
            raise BeliefError("stances", "There are no goals.", "Give probabilities for at least one.")
        starts = tuple(_shares(f"stances.{goal}", row) for goal, row in enumerate(stances))
        stance_of = _first_of_each(range(goals) if sets is None else sets, starts)
        if weights is None:
            prior = ParticlePrior(starts, np.full(goals, 1 / goals), np.ones(goals), stance_of)
        else:
            shares = _shares("weights", weights)
            if len(shares) != goals:
                raise BeliefError("weights", f"There are {len(shares)} for {goals} goals.", "Give one each.")
            concentrations = np.maximum(CONCENTRATION * goals * shares, LEAST_CONCENTRATION)
            prior = ParticlePrior(starts, shares, concentrations, stance_of)
        seed %= 2**64
        particles = prior.draw(PARTICLES, np.random.default_rng([seed, 0]))
        none = np.zeros((0, goals, prior.most), dtype=np.float32)
        return cls(prior, seed, particles, np.full(PARTICLES, 1 / PARTICLES), none)

    def updated(self, first: Floats, second: Floats, pick: int | Literal["equal"]) -> Learner:
        """After the person picked plan 0 or 1 of the two, or called them equal.

        "Equal" counts as one pick each way, the limit of Rao and Kupper's (1967) model of ties for a
        narrow threshold. It is likeliest where the two losses are the same.
        """
        if pick not in (0, 1, "equal"):
            raise BeliefError("pick", f"{pick!r} is not an answer.", 'Give 0, 1 or "equal".')
        spared = self._advantage(first, second)
        new = np.array([spared, -spared] if pick == "equal" else [-spared if pick else spared])
        advantages = np.concatenate([self.advantages, new])
        particles, count = self.particles, len(self.particles)
        mass = softmax(log(self.mass) + particles.log_likelihood(new))
        if 1 / (mass @ mass) < RESAMPLE_BELOW * count:
            rng = np.random.default_rng([self.seed, self.answers + 1])
            particles = particles.take(rng.permutation(systematic_sample(mass, count, rng.random())))
            particles, mass = rejuvenated(particles, self.prior, advantages, rng), np.full(count, 1 / count)
        return replace(self, particles=particles, mass=mass, advantages=advantages, answers=self.answers + 1)

    @property
    def stances(self) -> list[Floats]:
        """For each goal, the probability of each stance."""
        return [chances.copy() for chances, _ in self._marginals]

    @property
    def weighted_stances(self) -> list[Floats]:
        """For each goal, E[weight * 1(stance)]: what a deviation from that stance is expected to cost."""
        return [costs.copy() for _, costs in self._marginals]

    @property
    def weights(self) -> Floats:
        """The goals' mean shares of the weight; before any answer, the stated ones."""
        if not self.answers:
            return self.prior.weights.copy()
        means = self.particles.weights @ self.mass
        return np.asarray(means / means.sum())

    def weights_interval(self, mass: float) -> Floats:
        """(goals, 2): the ends of each share's central interval of that probability."""
        ends = [(1 - mass) / 2, (1 + mass) / 2]
        return np.array([self._quantiles(shares, ends) for shares in self.particles.weights])

    def chance(self, first: Floats, second: Floats) -> float:
        """That the person picks the first plan, given that they pick one."""
        return float(self.mass @ np.exp(self.particles.log_likelihood(self._advantage(first, second)[None])))

    def draw(self, count: int, rng: np.random.Generator) -> tuple[Floats, Ints]:
        """Weights and stances, each (count, goals), of people drawn from the posterior."""
        people = self.particles.take(rng.permutation(systematic_sample(self.mass, count, rng.random())))
        return people.weights.T.astype(np.float64), people.stances.T.astype(np.int64)

    def checked(self, deviations: Floats, place: str, *, stacked: bool = False) -> Floats:
        """One plan's deviations, or a stack of them, if they are finite and fit the goals."""
        values, shape = np.asarray(deviations, dtype=np.float64), self.advantages.shape[1:]
        if values.shape[stacked:] != shape:
            problem = f"A plan's deviations have the shape {values.shape[stacked:]}."
            raise BeliefError(place, problem, f"Give (goals, most stances), which is {shape}.")
        if not np.isfinite(values).all():
            raise BeliefError(place, "A deviation is not finite.", "Give a number for every stance.")
        return values

    def _advantage(self, first: Floats, second: Floats) -> Singles:
        return (self.checked(second, "second") - self.checked(first, "first")).astype(np.float32)

    def _quantiles(self, values: Singles, at: Sequence[float]) -> Floats:
        order = np.argsort(values)
        mass = self.mass[order]
        return np.asarray(np.interp(at, np.cumsum(mass) - mass / 2, values[order]))

    @cached_property
    def _marginals(self) -> list[tuple[Floats, Floats]]:
        """Each goal's stance probabilities, and the same weighted by its share.

        Every particle gives its exact probabilities for one goal's stances given all else about it
        (Rao-Blackwellisation). That has less noise than counting, and keeps unlikely stances above 0.
        """
        if not self.answers:
            return [(row, share * row) for row, share in zip(self.prior.stances, self.weights, strict=True)]
        weights, held = self.particles.weights, self.particles.stances
        rates = weights * self.particles.slopes

        def part(goal: int) -> Singles:
            return np.asarray(self.advantages[:, goal].take(held[goal], axis=1) * rates[goal])

        margins = sum(part(goal) for goal in range(len(held)))
        marginals = {}
        for first in set(self.prior.stance_of):
            start, goals = self.prior.stances[first], self.prior.sharing(first)
            others = margins - sum(map(part, goals))
            fits = [
                np.log(pick_chance(others + self.advantages[:, goals, u] @ rates[goals])).sum(axis=0)
                for u in range(len(start))
            ]
            given = softmax(log(start) + np.array(fits, dtype=np.float64).T)
            chances = np.maximum(self.mass @ given, np.where(start > 0, np.finfo(float).tiny, 0))
            for goal in goals:
                marginals[goal] = chances / chances.sum(), (self.mass * weights[goal]) @ given
        return [marginals[goal] for goal in range(len(held))]


def _first_of_each(sets: Sequence[Hashable], starts: Sequence[Floats]) -> tuple[int, ...]:
    if len(sets) != len(starts):
        raise BeliefError("sets", f"There are {len(sets)} for {len(starts)} goals.", "Give one each.")
    firsts = tuple(map(sets.index, sets))
    for goal, first in enumerate(firsts):
        if not np.array_equal(starts[goal], starts[first]):
            problem = f"Goal {goal} shares the stances of goal {first}, but not their probabilities."
            raise BeliefError(f"stances.{goal}", problem, "Give both the same.")
    return firsts


def _shares(place: str, values: Floats) -> Floats:
    shares = np.array(values, dtype=np.float64)
    if shares.ndim != 1 or not (shares >= 0).all() or not abs(shares.sum() - 1) < _SUM_TOLERANCE:
        raise BeliefError(place, f"{shares.tolist()} are not shares.", "Give numbers from 0 that sum to 1.")
    return shares
