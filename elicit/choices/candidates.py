"""The settings whose optimal plans are the candidates that a person is asked to compare."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from elicit.arrays import Floats
from elicit.choices.model import Ints

CANDIDATE_TRIES = 240
"""How many settings to solve where solves are fast."""


def candidate_settings(sizes: Sequence[int], count: int, seed: int) -> tuple[Floats, Ints]:
    """Weights and stances, each (count, goals), for goals that have `sizes` stances."""
    weights = np.random.default_rng([seed % 2**64, 0]).dirichlet(np.full(len(sizes), 0.7), count)
    stances = np.random.default_rng([seed % 2**64, 1]).integers(sizes, size=(count, len(sizes)))
    return weights, stances
