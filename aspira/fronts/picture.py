"""Where the points of a front lie on two of its goals. Every position is a percentage from the top left."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from aspira.fronts.records import Front
from aspira.fronts.views import digits_for, evenly, goal_heading, recommended_place
from aspira.results import Result
from aspira.views import words

_MOST_DOTS = 1000
_TICKS = 5
_PADDING = 0.05
_FLAT = 1e-12  # A range of this share of the values is only rounding.


@dataclass(frozen=True)
class FrontAxis:
    goal: str
    title: str
    low: float
    high: float
    upward: bool

    def at(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low)
        return round(100 * (1 - share if self.upward else share), 2)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        """At round values. Long numbers get fewer, so that they fit a phone."""
        for count in (_TICKS, 3, 2):
            rough = (self.high - self.low) / count
            power = 10.0 ** words.magnitude(rough)
            step = min((power * k for k in (1, 2, 5, 10)), key=lambda one: abs(math.log(one / rough)))
            values = [k * step for k in range(math.ceil(self.low / step), math.floor(self.high / step) + 1)]
            texts = [words.number(value, digits_for(values)) for value in values]
            if self.upward or sum(len(text) + 2 for text in texts) <= 32:
                break
        return [*zip(map(self.at, values), texts, strict=True)]


@dataclass(frozen=True)
class FrontDot:
    place: int | None
    """Among the front's points. The recommended plan may have none."""
    x: float
    y: float
    text: str


@dataclass(frozen=True)
class FrontPicture:
    x: FrontAxis
    y: FrontAxis
    dots: list[FrontDot]
    recommended: FrontDot | None


def front_picture(front: Front, result: Result, chosen: int, x: str = "", y: str = "") -> FrontPicture:
    """Of a front with two goals or more. An axis that names no goal gets the first that is free."""
    x = x if x in front.goals else next(name for name in front.goals if name != y)
    y = y if y in front.goals and y != x else next(name for name in front.goals if name != x)
    places = sorted({*evenly(len(front.points), _MOST_DOTS), chosen})
    outcomes: dict[int | None, dict[str, float]] = {place: front.points[place].goals for place in places}
    own = recommended_place(front, result)
    if result.plan:
        outcomes[own] = {name: result.goals[name].value or 0.0 for name in front.goals}
    across, up = (
        _axis(front, name, [one[name] for one in outcomes.values()], upward=name == y) for name in (x, y)
    )
    dots = {}
    for place, goals in outcomes.items():
        values = (
            f"{goal.label or name} {words.amount(goals[name], goal.unit)}"
            for name, goal in front.goals.items()
        )
        title = (
            "The recommended plan" if place is None else f"Plan {place + 1}{', recommended' * (place == own)}"
        )
        dots[place] = FrontDot(place, across.at(goals[x]), up.at(goals[y]), f"{title}: {'; '.join(values)}")
    return FrontPicture(across, up, [dots[k] for k in places], dots[own] if result.plan else None)


def _axis(front: Front, name: str, values: Sequence[float], *, upward: bool) -> FrontAxis:
    low, high, goal = min(values), max(values), front.goals[name]
    pad = _PADDING * (high - low if high - low > _FLAT * abs(high) else abs(high) or 1.0)
    sense = "closer to its aspiration is better" if goal.sense == "exact" else words.SENSE[goal.sense]
    return FrontAxis(name, f"{goal_heading(name, goal)}, where {sense}", low - pad, high + pad, upward)
