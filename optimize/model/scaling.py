"""Solvers' tolerances are absolute, so rows and objectives are restated in units that suit them.

Every unit is a power of two, which changes no digit of any number.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from optimize.model.linear import Reals
from optimize.model.model import Model

FEASIBILITY_TOLERANCE = 1e-7
"""How far a solver may break a row or miss an optimum, in the units that it is given."""
BOUND_TOLERANCE = 1e-9
"""An integer's bound that misses a whole number by only this much is taken to mean that number."""
_MOST_RAISED = 2**13
_WIDEST = 1e9  # The largest coefficient is at most this many units, however small the smallest is.


def typical(values: Reals, *, prices: bool = False) -> float:
    """A coefficient near the smallest, unless that would make the largest enormous.

    The smallest of a goal's own coefficients may be mere dust, and raising it into view would take the rest
    beyond what a solver can hold to its tolerances. Among `prices`, the smallest is a whole goal's say.
    """
    sizes = np.abs(values[values != 0])
    if not len(sizes):
        return 1.0
    low, high = float(sizes.min()), float(sizes.max())
    least = 0.0 if prices else min(1.0, high / _MOST_RAISED)
    return power_of_two(max(low, math.sqrt(low * high) / 100, high / _WIDEST, least))


def unit(values: Reals, *, prices: bool = False) -> float:
    """The divisor for these coefficients.

    Small ones are raised to about 1. Large ones are lowered only to about 1000, so that a difference of
    1 between two of them stays above the solver's tolerance.
    """
    size = typical(values, prices=prices)
    return size if size < 1 else max(1.0, size / 1024)


def power_of_two(value: float) -> float:
    return math.ldexp(1.0, math.frexp(value)[1] - 1)


def row_sizes(model: Model) -> Reals:
    """Each row's largest coefficient; 1 for an empty row."""
    sizes = np.zeros(len(model.row_names))
    np.maximum.at(sizes, model.row_of, np.abs(model.value))
    return np.where(sizes > 0, sizes, 1.0)


def rescaled(model: Model) -> Model:
    """The same feasible set, with rows of tiny coefficients multiplied up and integers' bounds made whole."""
    sizes = row_sizes(model)
    factor = np.where(sizes < 2**-6, np.exp2(-np.floor(np.log2(sizes))), 1.0)
    return replace(
        model,
        lower=np.where(model.integer, np.ceil(model.lower - BOUND_TOLERANCE), model.lower),
        upper=np.where(model.integer, np.floor(model.upper + BOUND_TOLERANCE), model.upper),
        row_lower=model.row_lower * factor,
        row_upper=model.row_upper * factor,
        value=model.value * factor[model.row_of],
    )
