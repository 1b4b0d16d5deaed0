"""An uncertain level, from a few of its quantiles."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from elicit.arrays import Floats

EQUAL_LEVELS = 100
"""The levels of equal mass that stand for a distribution, so that each is worth one percent."""
_MOST_POINTS = 2_000
"""A mixture with more corners than this keeps an even sample of them, at each of which it is exact."""


@dataclass(frozen=True, eq=False)
class LevelDistribution:
    """A distribution function from 0 to 1 that is linear between points. A repeated level has mass itself."""

    levels: Floats
    chances: Floats
    """That the true level is at most each of `levels`."""

    @classmethod
    def of(cls, quantiles: Sequence[tuple[float, float]]) -> LevelDistribution:
        """From two or more rising pairs of a probability and a level. The tails keep the nearest slope."""
        chances, levels = zip(*quantiles, strict=True)
        first, last = ((levels[k + 1] - levels[k]) / (chances[k + 1] - chances[k]) for k in (0, -2))
        low, high = levels[0] - chances[0] * first, levels[-1] + (1 - chances[-1]) * last
        return cls(np.array([low, *levels, high], float), np.array([0.0, *chances, 1.0]))

    @classmethod
    def mixture(cls, parts: Sequence[LevelDistribution], weights: Sequence[float]) -> LevelDistribution:
        if len(parts) == 1:
            return parts[0]
        levels = np.unique(np.concatenate([part.levels for part in parts]))
        if len(levels) > _MOST_POINTS:
            levels = levels[np.linspace(0, len(levels) - 1, _MOST_POINTS).round().astype(int)]
        pairs = list(zip(parts, weights, strict=True))
        below = sum(weight * part.below(levels) for part, weight in pairs)
        chances = np.column_stack([below, sum(weight * part.at_most(levels) for part, weight in pairs)])
        return cls(np.repeat(levels, 2), np.maximum.accumulate(chances.ravel() / chances[-1, 1]))

    def at_most(self, values: ArrayLike) -> Floats:
        """The chance that the true level is at most each value."""
        return np.asarray(np.interp(np.asarray(values, float), self.levels, self.chances))

    def below(self, values: ArrayLike) -> Floats:
        return np.asarray(np.interp(-np.asarray(values, float), -self.levels[::-1], self.chances[::-1]))

    def quantile(self, chances: ArrayLike) -> Floats:
        """Where the function is flat, as between two camps, the middle of that stretch."""
        at = np.asarray(chances, float)
        highest = np.interp(at, self.chances, self.levels)
        return np.asarray((highest + np.interp(-at, -self.chances[::-1], self.levels[::-1])) / 2)

    def equal_levels(self) -> Floats:
        """The middle of each of `EQUAL_LEVELS` slices of equal mass."""
        return self.quantile((np.arange(EQUAL_LEVELS) + 0.5) / EQUAL_LEVELS)

    def points(self) -> list[tuple[float, float]]:
        """Pairs of a level and its chance, enough to draw it."""
        pairs = list(dict.fromkeys(zip(self.levels.tolist(), self.chances.tolist(), strict=True)))
        if len(pairs) <= EQUAL_LEVELS + 1:
            return pairs
        chances = np.linspace(0, 1, EQUAL_LEVELS + 1)
        return list(zip(self.quantile(chances).tolist(), chances.tolist(), strict=True))
