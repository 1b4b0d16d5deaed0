"""An aspiration in words, as the curves of Phruksaphanrat and Ohsato (2004), appendix A."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from optimize.errors import ProblemError
from optimize.goals.aspirations.base import (
    Aspiration,
    Prices,
    Sides,
    Tolerance,
    as_sides,
    require_finite,
    require_tolerance,
)
from optimize.goals.aspirations.preference import Preference
from optimize.goals.curve import Curve
from optimize.model import INF

Phrase = Literal["around", "around but rather greater", "around but rather less", "at most", "at least"]

# How many tolerances the curve spreads to the left and right; 0 is an open side.
# "Rather greater" widens the left, as the paper has it: its worked example depends on that.
_SPREADS: dict[str, tuple[float, float]] = {
    "around": (0.5, 0.5),
    "around but rather greater": (1.0, 0.5),
    "around but rather less": (0.5, 1.0),
    "at most": (0.0, 1.0),
    "at least": (1.0, 0.0),
}
_NARROWING = {"low": 1.0, "medium": 0.75, "high": 0.5}


@dataclass(frozen=True)
class Wish(Aspiration):
    """`value` is a number or a pair. `tolerance` defaults to the goal's range in the payoff table."""

    key = "wish"
    has_own_scale = True
    say: Phrase
    value: float | tuple[float, float]
    importance: Literal["low", "medium", "high"] = "medium"
    tolerance: Tolerance = None

    def __post_init__(self) -> None:
        for key, word, known in (("say", self.say, _SPREADS), ("importance", self.importance, _NARROWING)):
            if word not in known:
                raise ProblemError(
                    f"wish.{key}", f"{word!r} is not known.", f"Use one of: {', '.join(known)}."
                )
        require_finite("wish.value", *self.named_levels())
        require_tolerance(self.tolerance)

    def with_defaults(self, spread: Callable[[], float]) -> Wish:
        sides, (left, right) = as_sides(self.tolerance), _SPREADS[self.say]
        if (sides.under or not left) and (sides.over or not right):
            return self
        default = spread()
        return replace(self, tolerance=Sides(sides.under or default, sides.over or default))

    def curves(self, prices: Prices) -> list[Curve]:
        sides, narrowing = as_sides(self.tolerance), _NARROWING[self.importance]
        left, right = _SPREADS[self.say]
        low, high = min(self.named_levels()), max(self.named_levels())
        low, high = low if left else high, high if right else low
        points = {low: 0.0, high: 0.0}
        if left:
            points[low - narrowing * left * (sides.under or 0.0)] = 1.0
        if right:
            points[high + narrowing * right * (sides.over or 0.0)] = 1.0
        (curve,) = Preference(list(points.items())).curves(prices)
        free = prices.under * 0.0
        aims = ((low if left else -INF, high if right else INF),)
        return [replace(curve, left=None if left else free, right=None if right else free, aims=aims)]

    def named_levels(self) -> Sequence[float]:
        return list(self.value) if isinstance(self.value, Sequence) else [self.value]
