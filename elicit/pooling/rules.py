"""Opinion pools (Genest and Zidek 1986): several people's distributions made into one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import numpy as np

from elicit.arrays import Floats, log, softmax
from elicit.errors import Notice

PoolingRule = Literal["linear", "log", "joint"]
"""`linear` and `log` pool each question apart. `joint` pools each person's prior times likelihood."""


def average(values: Sequence[Floats] | Floats, confidence: Sequence[float] | Floats) -> Floats:
    """The weighted mean. It is exact where everyone agrees, so that a unanimous 1 stays a certainty."""
    stacked = np.array(values)
    weights = np.divide(confidence, np.max(confidence))
    mean = np.average(stacked, axis=0, weights=weights)
    return np.where((stacked == stacked[0]).all(axis=0), stacked[0], mean)


def joint_shares(weights: Floats, priors: Floats) -> Floats:
    """`P(person | u)` in a joint pool, from (..., people) weights and (..., people, utilities) priors.

    Under a utility that everyone rules out, people count by their weights alone.
    """
    mass = weights[..., None] * np.where(priors.any(axis=-2, keepdims=True), priors, 1.0)
    return np.asarray(mass / mass.sum(axis=-2, keepdims=True))


def opinion_pool(
    opinions: Sequence[Floats],
    confidence: Sequence[float],
    rule: PoolingRule,
    path: str,
    warnings: list[Notice],
) -> Floats:
    """Pool distributions over the same outcomes. Over two outcomes, the `log` pool averages log-odds."""
    linear = average(opinions, confidence)
    if rule != "log" or all(np.array_equal(opinion, linear) for opinion in opinions):
        return linear
    vetoed = np.min(opinions, axis=0) == 0.0
    if vetoed.all():
        message = "Every possibility is ruled out by someone, so no log pool exists. It is pooled linearly."
        warnings.append(Notice("pool-conflict", path, message))
        return linear
    if linear[vetoed].any():
        message = (
            "Someone rules out what others think possible, and in a log pool that overrides them all. "
            "Replace a 0 or 1 that is not meant as certainty, or set `pooling: linear`."
        )
        warnings.append(Notice("pool-veto", path, message))
    logs = average([log(np.where(vetoed, 1.0, opinion)) for opinion in opinions], confidence)
    return softmax(np.where(vetoed, -np.inf, logs))
