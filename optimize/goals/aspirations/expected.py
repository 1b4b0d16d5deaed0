"""The probability-weighted deviation from several levels. It is convex, so it needs no binaries."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from optimize.aspirations.base import Aspiration, Prices, Tolerance, require_finite, require_tolerance
from optimize.curve import Curve, Range, bottoms
from optimize.errors import ProblemError


@dataclass(frozen=True)
class Expected(Aspiration):
    """Deviations are reported from the mean level."""

    _key = "expected"
    levels: Sequence[float]
    probabilities: Sequence[float]
    tolerance: Tolerance = None

    def __post_init__(self) -> None:
        require_finite("levels", *self.levels)
        require_tolerance(self.tolerance)
        shares = np.asarray(self.probabilities, float)
        if len(shares) != len(self.levels) or np.any(shares < 0) or not abs(shares.sum() - 1) < 1e-6:
            raise ProblemError(
                "probabilities",
                f"{shares.tolist()} is no distribution.",
                "Give one for each level, summing to 1.",
            )

    def _curves(self, prices: Prices) -> list[Curve]:
        under, over = prices.per(self.tolerance)
        x, position = np.unique(np.asarray(self.levels, float), return_inverse=True)
        shares = np.bincount(position, np.asarray(self.probabilities, float))
        x, shares = x[shares > 0], shares[shares > 0] / shares.sum()
        below = np.cumsum(shares)[:-1]
        beyond = np.append(0.0, np.cumsum(below * np.diff(x)))
        short = np.append(np.cumsum(((1 - below) * np.diff(x))[::-1])[::-1], 0.0)
        mean = float(shares @ x)
        return [Curve(x, np.outer(short, under) + np.outer(beyond, over), under, over, ((mean, mean),))]

    def _levels(self) -> Sequence[float]:
        return list(self.levels)

    def _tolerances(self) -> Sequence[Tolerance]:
        return [self.tolerance]

    def _ideal(self, curves: Sequence[Curve]) -> list[Range]:
        return list(bottoms(curves[0].x, curves[0].y[:, 0]))
