"""Metropolis moves that spread resampled particles over the posterior again (Chopin 2002)."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from elicit.choices.model import ParticlePrior, Particles, Singles, shuffled_sample

ROUNDS = 5
"""Each round proposes new stances and then new weights for every particle."""


def rejuvenated(
    particles: Particles,
    prior: ParticlePrior,
    log_likelihood: Callable[[Particles], Singles],
    rng: np.random.Generator,
) -> Particles:
    """Particles from the same posterior as the given ones, with few repeats left.

    They must be equally weighted and in random order, so that a run of neighbours is a random sample.
    """
    likelihood, first = log_likelihood(particles), int(rng.integers(len(prior.stances)))
    for turn in range(2 * ROUNDS):
        proposal, log_ratio = (
            _shifted(particles, prior, rng)
            if turn % 2
            else _redrawn(particles, prior, first + turn // 2, rng)
        )
        gain = log_likelihood(proposal) - likelihood
        accept = -rng.standard_exponential(len(particles), dtype=np.float32) < gain + log_ratio
        # Multiplying by a random mask is several times faster than selecting by it.
        likelihood += accept * gain
        particles = Particles(
            particles.logs + accept * (proposal.logs - particles.logs),
            particles.stances + accept * (proposal.stances - particles.stances),
            particles.habits + accept * (proposal.habits - particles.habits),
        )
    return particles


def _redrawn(
    particles: Particles, prior: ParticlePrior, first: int, rng: np.random.Generator
) -> tuple[Particles, Singles]:
    """Draw one goal's stance, and half the time its weight, from the prior, which then cancels.

    This is what brings back a stance that no particle holds any more. The goals take a run of particles
    each, beginning with goal `first`. With habits, the goal's shift is drawn too, and one more run draws one
    of the other habits.
    """
    logs, stances, habits = particles.logs.copy(), particles.stances.copy(), particles.habits.copy()
    goals, count = stances.shape
    runs = goals + bool(prior.habits)
    for run, (start, end) in enumerate(pairwise(count * k // runs for k in range(runs + 1))):
        goal = (first + run) % runs
        if goal == goals:
            others = prior.habits[goals:]
            for k, chances in enumerate(others):
                row = habits[goals + k, start + (first + k) % len(others) : end : len(others)]
                row[:] = shuffled_sample(chances, len(row), rng)
            continue
        reweighed = logs[goal, start:end]
        if len(prior.stances[goal]) > 1:
            stances[prior.sharing(goal), start:end] = prior.draw_stances(goal, end - start, rng)
        if shifted := prior.shifts and len(prior.shifts[goal]) > 1:
            habits[goal, start:end] = shuffled_sample(prior.shifts[goal], end - start, rng)
        if shifted or len(prior.stances[goal]) > 1:
            reweighed = reweighed[first % 2 :: 2]
        reweighed[:] = prior.draw_logs(goal, len(reweighed), rng)
    return Particles(logs, stances, habits), np.zeros(count, dtype=np.float32)


def _shifted(
    particles: Particles, prior: ParticlePrior, rng: np.random.Generator
) -> tuple[Particles, Singles]:
    """Step along the difference of two other particles, which has the posterior's shape (ter Braak 2006)."""
    logs = particles.logs
    size, count = logs.shape
    one, other = 1 + rng.choice(count - 1, 2, replace=False)
    step = np.roll(logs, one, axis=1) - np.roll(logs, other, axis=1)
    step *= (0.1 + 1.6 * rng.random(count, dtype=np.float32)) / size**0.5
    proposal = logs + step
    moved = Particles(proposal, particles.stances, particles.habits)
    return moved, prior.log_density(proposal) - prior.log_density(logs)
