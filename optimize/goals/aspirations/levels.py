"""One level (Charnes and Cooper 1961), or several for the optimiser to choose among (Chang 2007).

With a tolerance on each level this is model 20 of Tabrizi et al. (2012).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from optimize.errors import ProblemError
from optimize.goals.aspirations.base import Aspiration, Prices, Tolerance, require_finite, require_tolerance
from optimize.goals.curve import Curve


@dataclass(frozen=True)
class Target(Aspiration):
    """One level. A deviation is divided by `tolerance`, if there is one."""

    key = "target"
    value: float
    tolerance: Tolerance = None

    def __post_init__(self) -> None:
        require_finite("target", self.value)
        require_tolerance(self.tolerance)

    def curves(self, prices: Prices) -> list[Curve]:
        return [Curve.kink(self.value, *prices.per(self.tolerance))]

    def named_levels(self) -> Sequence[float]:
        return [self.value]

    def tolerances(self) -> Sequence[Tolerance]:
        return [self.tolerance]


@dataclass(frozen=True)
class Levels(Aspiration):
    """Several levels, of which the optimiser picks one."""

    key = "levels"
    levels: Sequence[float | Target]

    def __post_init__(self) -> None:
        if not self._targets():
            raise ProblemError("levels", "There are no levels.", "Give at least one.")

    def _targets(self) -> list[Target]:
        return [level if isinstance(level, Target) else Target(level) for level in self.levels]

    def curves(self, prices: Prices) -> list[Curve]:
        targets = sorted(self._targets(), key=lambda target: target.value, reverse=prices.sense == "min")
        return [curve for target in targets for curve in target.curves(prices)]

    def named_levels(self) -> Sequence[float]:
        return [target.value for target in self._targets()]

    def tolerances(self) -> Sequence[Tolerance]:
        return [target.tolerance for target in self._targets()]
