"""The probability-weighted deviation from several levels. It is convex, so it needs no binaries."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from optimize.errors import ProblemError
from optimize.goals.aspirations.base import Aspiration, Prices, Tolerance, require_finite, require_tolerance
from optimize.goals.curve import Curve, Range, least_ranges

_SUM_SLACK = 1e-6  # Probabilities may have been rounded to a few digits.


@dataclass(frozen=True)
class Expected(Aspiration):
    """Deviations are reported from the mean level."""

    key = "expected"
    levels: Sequence[float]
    probabilities: Sequence[float]
    tolerance: Tolerance = None

    def __post_init__(self) -> None:
        require_finite("levels", *self.levels)
        require_tolerance(self.tolerance)
        shares = np.asarray(self.probabilities, float)
        if len(shares) != len(self.levels) or np.any(shares < 0) or not abs(shares.sum() - 1) < _SUM_SLACK:
            raise ProblemError(
                "probabilities",
                f"{shares.tolist()} is no distribution.",
                "Give one for each level, summing to 1.",
            )

    def curves(self, prices: Prices) -> list[Curve]:
        under, over = prices.per(self.tolerance)
        x, position = np.unique(np.asarray(self.levels, float), return_inverse=True)
        shares = np.bincount(position, np.asarray(self.probabilities, float))
        x, shares = x[shares > 0], shares[shares > 0] / shares.sum()
        below = np.cumsum(shares)[:-1]
        beyond = np.append(0.0, np.cumsum(below * np.diff(x)))
        short = np.append(np.cumsum(((1 - below) * np.diff(x))[::-1])[::-1], 0.0)
        mean = float(shares @ x)
        return [Curve(x, np.outer(short, under) + np.outer(beyond, over), under, over, ((mean, mean),))]

    def named_levels(self) -> Sequence[float]:
        return list(self.levels)

    def tolerances(self) -> Sequence[Tolerance]:
        return [self.tolerance]

    def ideal_ranges(self, curves: Sequence[Curve]) -> list[Range]:
        return list(least_ranges(curves[0].x, curves[0].y[:, 0]))
