"""Array types, and the arithmetic of logs and subsets that the other modules share.

A set of factors is a bit mask: bit `j` stands for factor `j`. An outcome is the set of factors that
are true. `joint[o]` is the probability of outcome `o`; `together[S]` is that of all of `S` being true.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Positions = NDArray[np.intp]

ROUNDING = 1e-9
"""Probabilities this close are equal: 0.6 + 0.3 must count as 0.9."""


def log(values: ArrayLike) -> Floats:
    """The logarithm, where a probability of 0 is ordinary."""
    with np.errstate(divide="ignore"):
        return np.log(np.asarray(values, dtype=np.float64))


def softmax(logs: Floats) -> Floats:
    """The distribution along the last axis that is proportional to `exp(logs)`; NaN where all are 0."""
    with np.errstate(invalid="ignore"):
        weights = np.exp(logs - logs.max(axis=-1, keepdims=True))
    return np.asarray(weights / weights.sum(axis=-1, keepdims=True))


def log_sum(logs: Floats, axis: int) -> Floats:
    """The logarithm of the sum of `exp(logs)`, which does not underflow."""
    top = np.nan_to_num(logs.max(axis=axis, keepdims=True), neginf=0.0)
    return np.asarray(log(np.exp(logs - top).sum(axis=axis)) + top.squeeze(axis))


def log_gamma_variates(shape: ArrayLike, size: int | tuple[int, int], rng: np.random.Generator) -> Floats:
    """Gamma(a) is Gamma(a + 1) times U^(1/a), and in logs that cannot underflow, however small `a` is."""
    alpha = np.asarray(shape, dtype=np.float64)
    return np.asarray(np.log(rng.standard_gamma(alpha + 1, size)) - rng.standard_exponential(size) / alpha)


def together_of(joint: Floats) -> Floats:
    """Sum over supersets along the last axis (the zeta transform)."""
    return _over_supersets(joint, 1.0)


def joint_of(together: Floats) -> Floats:
    """Inclusion and exclusion along the last axis (the Möbius transform). Incoherence shows as negatives."""
    return _over_supersets(together, -1.0)


def _over_supersets(values: Floats, sign: float) -> Floats:
    result = np.array(values, dtype=np.float64, order="C")
    for bit in range(result.shape[-1].bit_length() - 1):
        halves = result.reshape(-1, 2, 1 << bit)
        halves[:, 0] += sign * halves[:, 1]
    return result


def mask(names: Iterable[str], factors: Sequence[str]) -> int:
    return sum(1 << factors.index(name) for name in names)


def event(names: Iterable[str], factors: Sequence[str]) -> Bools:
    """The outcomes in which all of `names` are true."""
    bits = mask(names, factors)
    return np.asarray(np.arange(1 << len(factors)) & bits == bits)


def subsets(names: Iterable[str], factors: Sequence[str]) -> Bools:
    """The outcomes in which no factor but `names` is true."""
    return np.asarray(np.arange(1 << len(factors)) & ~mask(names, factors) == 0)
