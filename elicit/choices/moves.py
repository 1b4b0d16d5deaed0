"""Metropolis moves that spread resampled particles over the posterior again (Chopin 2002)."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from elicit.choices.model import ParticlePrior, Particles, Singles

ROUNDS = 5
"""Each round proposes new stances and then new weights for every particle."""


def rejuvenated(
    particles: Particles, prior: ParticlePrior, advantages: Singles, rng: np.random.Generator
) -> Particles:
    """Particles from the same posterior as the given ones, with few repeats left.

    They must be equally weighted and in random order, so that a run of neighbours is a random sample.
    """
    likelihood, first = particles.log_likelihood(advantages), int(rng.integers(len(prior.stances)))
    for turn in range(2 * ROUNDS):
        proposal, log_ratio = (
            _shifted(particles, prior, rng)
            if turn % 2
            else _redrawn(particles, prior, first + turn // 2, rng)
        )
        gain = proposal.log_likelihood(advantages) - likelihood
        accept = -rng.standard_exponential(len(particles), dtype=np.float32) < gain + log_ratio
        # Multiplying by a random mask is several times faster than selecting by it.
        likelihood += accept * gain
        particles = Particles(
            particles.logs + accept * (proposal.logs - particles.logs),
            particles.stances + accept * (proposal.stances - particles.stances),
        )
    return particles


def _redrawn(
    particles: Particles, prior: ParticlePrior, first: int, rng: np.random.Generator
) -> tuple[Particles, Singles]:
    """Draw one goal's stance, and half the time its weight, from the prior, which then cancels.

    This is what brings back a stance that no particle holds any more. The goals take a run of particles
    each, beginning with goal `first`.
    """
    logs, stances = particles.logs.copy(), particles.stances.copy()
    goals, count = stances.shape
    for run, (start, end) in enumerate(pairwise(count * k // goals for k in range(goals + 1))):
        goal = (first + run) % goals
        reweighed = logs[goal, start:end]
        if len(prior.stances[goal]) > 1:
            stances[prior.sharing(goal), start:end] = prior.draw_stances(goal, end - start, rng)
            reweighed = reweighed[first % 2 :: 2]
        reweighed[:] = prior.draw_logs(goal, len(reweighed), rng)
    return Particles(logs, stances), np.zeros(count, dtype=np.float32)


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
    return Particles(proposal, particles.stances), prior.log_density(proposal) - prior.log_density(logs)
