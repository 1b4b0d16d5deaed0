"""What every aspiration does: given the prices of missing it, offer curves to charge a goal by."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from optimize.curve import Curve, Range
from optimize.errors import ProblemError
from optimize.model import Floats

Sense = Literal["max", "min", "exact"]
_LEAST_DIVISOR = 1e-200
"""Below this, a price could overflow."""


@dataclass(frozen=True)
class Sides:
    """A number for falling short and one for going beyond. Either may be left out."""

    under: float | None = None
    over: float | None = None


Tolerance = float | Sides | None


@dataclass(frozen=True, eq=False)
class Prices:
    """What a method charges for each unit under and over an aspiration. A reward is a negative price."""

    sense: Sense
    under: Floats
    over: Floats
    divisor: float = 1.0
    """Divides a deviation that has no tolerance of its own."""
    pull: bool = True
    """Whether an interval's level is drawn to its better end."""

    @property
    def unwanted(self) -> Floats:
        sides = {"max": self.under, "min": self.over, "exact": np.maximum(self.under, self.over)}
        return sides[self.sense]

    def per(self, tolerance: Tolerance) -> tuple[Floats, Floats]:
        """The prices under and over, for each unit of the goal."""
        sides = both(tolerance)
        under, over = sides.under or self.divisor, sides.over or self.divisor
        if min(under, over) < _LEAST_DIVISOR:
            raise ProblemError(
                "tolerance" if min(under, over) in (sides.under, sides.over) else "",
                f"Its deviations would be divided by {min(under, over):g}, which is too small to work with.",
                "Use a larger tolerance or level, or state the goal in smaller units.",
            )
        return self.under / under, self.over / over


class Aspiration(ABC):
    """What a goal aims at."""

    _key: ClassVar[str]
    """Its name in a study."""
    _own_scale: ClassVar[bool] = False
    """Whether it states dissatisfaction on both sides, in a unit of its own."""

    @abstractmethod
    def _curves(self, prices: Prices) -> list[Curve]:
        """The choices, from the most lenient to the most demanding."""

    @abstractmethod
    def _levels(self) -> Sequence[float]:
        """The values that it names."""

    def _tolerances(self) -> Sequence[Tolerance]:
        return [None]

    def _ideal(self, curves: Sequence[Curve]) -> list[Range]:
        """Where an `exact` goal can be no better."""
        return sorted({aim for curve in curves for aim in curve.aims})


def both(value: Tolerance) -> Sides:
    return value if isinstance(value, Sides) else Sides(value, value)


def require_finite(path: str, *values: float) -> None:
    for value in values:
        if not abs(value) < 1e15:
            raise ProblemError(
                path, f"{value} is not a number below 1e15.", "Restate the goal in larger units."
            )


def require_tolerance(tolerance: Tolerance) -> None:
    sides = both(tolerance)
    for side in (sides.under, sides.over):
        if side is not None and not 0 < side < math.inf:
            raise ProblemError("tolerance", f"{side} is not a positive number.", "Give one, or leave it out.")
