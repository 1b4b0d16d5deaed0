"""Metropolis moves that spread resampled particles over the posterior again (Chopin 2002)."""

from __future__ import annotations

import numpy as np

from elicit.arrays import Floats
from elicit.choices.model import Particles, Prior, Singles

ROUNDS = 6
"""Each round proposes new stances and then new weights for every particle."""


def moved(particles: Particles, prior: Prior, advantages: Singles, rng: np.random.Generator) -> Particles:
    """Particles from the same posterior as the given, equally weighted ones, with few repeats left."""
    likelihood = particles.log_likelihood(advantages)
    for _ in range(ROUNDS):
        for propose in (_redrawn, _shifted):
            proposal, log_ratio = propose(particles, prior, rng)
            proposed = proposal.log_likelihood(advantages)
            accept = -rng.exponential(size=len(particles)) < proposed - likelihood + log_ratio
            likelihood = np.where(accept, proposed, likelihood)
            particles = Particles(
                np.where(accept, proposal.logs, particles.logs),
                np.where(accept, proposal.stances, particles.stances),
            )
    return particles


def _redrawn(particles: Particles, prior: Prior, rng: np.random.Generator) -> tuple[Particles, Floats]:
    """Draw one goal's stance, and half the time its weight, from the prior, which then cancels.

    This is what brings back a stance that no particle holds any more.
    """
    logs, stances = particles.logs.copy(), particles.stances.copy()
    goals, count = stances.shape
    chosen = rng.integers(goals, size=count)
    for goal in range(goals):
        columns = np.flatnonzero(chosen == goal)
        stances[goal, columns] = prior.draw_stances(goal, len(columns), rng)
        if len(prior.stances[goal]) > 1:
            columns = columns[rng.random(len(columns)) < 0.5]
        logs[goal, columns] = prior.draw_logs(goal, len(columns), rng)
    return Particles(logs, stances), np.zeros(count)


def _shifted(particles: Particles, prior: Prior, rng: np.random.Generator) -> tuple[Particles, Floats]:
    """Step along the difference of two other particles, which has the posterior's shape (ter Braak 2006)."""
    logs = particles.logs
    size, count = logs.shape
    step = logs.take(rng.permutation(count), axis=1) - logs.take(rng.permutation(count), axis=1)
    step *= rng.uniform(0.1, 1.7, count) / np.sqrt(size)
    proposal = logs + step
    return Particles(proposal, particles.stances), prior.log_density(proposal) - prior.log_density(logs)
