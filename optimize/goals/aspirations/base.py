"""What every aspiration does: given the prices of missing it, offer curves to charge a goal by."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from optimize.errors import ProblemError
from optimize.goals.curve import Curve, Range
from optimize.model import TOO_LARGE, Reals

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
    under: Reals
    over: Reals
    divisor: float = 1.0
    """Divides a deviation that has no tolerance of its own."""
    has_alpha: bool = True
    """Whether an interval's level is drawn to its better end."""

    @property
    def unwanted(self) -> Reals:
        sides = {"max": self.under, "min": self.over, "exact": np.maximum(self.under, self.over)}
        return sides[self.sense]

    def per(self, tolerance: Tolerance) -> tuple[Reals, Reals]:
        """The prices under and over, for each unit of the goal."""
        sides = as_sides(tolerance)
        under, over = sides.under or self.divisor, sides.over or self.divisor
        if min(under, over) < _LEAST_DIVISOR:
            raise ProblemError(
                "tolerance" if min(under, over) in (sides.under, sides.over) else "",
                f"Its deviations would be divided by {min(under, over):g}, which is too small to work with.",
                "Use a larger tolerance or level, or state the goal in smaller units.",
            )
        return self.under / under, self.over / over


class Aspiration(ABC):
    """What a goal aims at. A method gives it prices, and it answers with curves.

    A new kind is a frozen dataclass that sets `key` and writes `curves` and `named_levels`. Only the
    constructors are public interface: the rest may change between releases.
    """

    key: ClassVar[str]
    """Its name in a study."""
    has_own_scale: ClassVar[bool] = False
    """Whether it states dissatisfaction on both sides, in a unit of its own."""

    @abstractmethod
    def curves(self, prices: Prices) -> list[Curve]:
        """The choices, from the most lenient to the most demanding."""

    @abstractmethod
    def named_levels(self) -> Sequence[float]:
        """The values that it names."""

    def tolerances(self) -> Sequence[Tolerance]:
        """What divides its deviations: one tolerance, or one for each level."""
        return [None]

    def with_defaults(self, spread: Callable[[], float]) -> Aspiration:
        """With whatever was left out filled in. `spread` solves for the goal's range in the payoff table."""
        return self

    def ideal_ranges(self, curves: Sequence[Curve]) -> list[Range]:
        """Where an `exact` goal can be no better."""
        return sorted({aim for curve in curves for aim in curve.aims})


def as_sides(value: Tolerance) -> Sides:
    return value if isinstance(value, Sides) else Sides(value, value)


def require_finite(path: str, *values: float) -> None:
    for value in values:
        if not abs(value) < TOO_LARGE:
            raise ProblemError(
                path, f"{value} is not a number below 1e15.", "Restate the goal in larger units."
            )


def require_tolerance(tolerance: Tolerance) -> None:
    sides = as_sides(tolerance)
    for side in (sides.under, sides.over):
        if side is not None and not 0 < side < math.inf:
            raise ProblemError("tolerance", f"{side} is not a positive number.", "Give one, or leave it out.")
