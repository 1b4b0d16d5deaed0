"""The `percent`, `range` and `utility` scales. Utilities run along the last axis; earlier axes are draws."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from elicit.arrays import ROUNDING, Bools, Floats


def percent_levels(score: ArrayLike) -> Floats:
    """Each utility's level on the scale of Abbasian et al. (2018): 100 × its score."""
    return 100.0 * np.asarray(score, dtype=np.float64)


def percent_single(score: ArrayLike) -> Floats:
    """The one aspiration on the `percent` scale: the sum of the levels."""
    return percent_levels(np.sum(score, axis=-1))


def range_levels(score: ArrayLike, worst: float, best: float) -> tuple[Floats, Bools]:
    """Each utility's level, `worst + score × (best − worst)`, and whether it had to be capped at `best`."""
    share = np.asarray(score, dtype=np.float64)
    levels = np.where(share >= 1.0, best, worst + share * (best - worst))
    return levels, np.asarray(share > 1.0 + ROUNDING)


def range_single(score: ArrayLike, worst: float, best: float) -> tuple[Floats, Bools]:
    """The one aspiration on the `range` scale, from the summed score, and whether it was capped."""
    return range_levels(np.sum(score, axis=-1), worst, best)


def utility_single(posterior: ArrayLike, levels: ArrayLike) -> Floats:
    """The one aspiration on the `utility` scale: the posterior mean of the levels."""
    return np.asarray(np.multiply(posterior, levels).sum(axis=-1), dtype=np.float64)


def credible_set(posterior: ArrayLike, credible: float) -> Bools:
    """Mark the most probable utilities that together hold `credible`.

    A utility that ties with the last one in is in too, so the order of listing never matters.
    An impossible utility is never in.
    """
    mass = np.asarray(posterior, dtype=np.float64)
    ranked = -np.sort(-mass, axis=-1)
    short = (ranked.cumsum(axis=-1) < credible - ROUNDING).sum(axis=-1, keepdims=True)
    least = np.take_along_axis(ranked, np.minimum(short, mass.shape[-1] - 1), axis=-1)
    return np.asarray((mass >= least * (1.0 - ROUNDING)) & (mass > 0.0))
