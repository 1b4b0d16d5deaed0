"""Piecewise-linear costs of a goal's value. Every aspiration comes down to a choice among these."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from optimize.model import INF, Reals

Range = tuple[float, float]
COST_ROUNDING = 1e-12
"""Costs or slopes that differ by this share of their size differ only by rounding."""


@dataclass(frozen=True, eq=False)
class Curve:
    """Costs at increasing values `x`, joined by straight lines.

    A cost is a vector, with a component for each thing that a method minimises in turn; most have one.
    """

    x: Reals
    y: Reals
    """One row for each of `x`."""
    left: Reals | None
    """The cost of each unit below the first point; `None` if the goal may not go there."""
    right: Reals | None
    aims: tuple[Range, ...]
    """Where the goal counts as being on its aspiration."""

    @classmethod
    def kink(cls, level: float, under: Reals, over: Reals) -> Curve:
        return cls(np.array([level], float), np.zeros((1, len(under))), under, over, ((level, level),))

    @property
    def domain(self) -> Range:
        return (
            float(self.x[0]) if self.left is None else -INF,
            float(self.x[-1]) if self.right is None else INF,
        )

    @property
    def slopes(self) -> Reals:
        slopes: Reals = np.diff(self.y, axis=0) / np.diff(self.x)[:, None]
        return slopes

    def __call__(self, value: float) -> Reals:
        """The cost; beyond a closed end, the cost at that end."""
        if value <= self.x[0]:
            cost = self.y[0] + (0.0 if self.left is None else self.left * (self.x[0] - value))
        elif value >= self.x[-1]:
            cost = self.y[-1] + (0.0 if self.right is None else self.right * (value - self.x[-1]))
        else:
            cost = [np.interp(value, self.x, component) for component in self.y.T]
        return np.asarray(cost, float)

    def aim(self, value: float) -> float:
        """The nearest value that is on the aspiration."""
        return min((min(max(value, low), high) for low, high in self.aims), key=lambda aim: abs(aim - value))

    def costs(self, values: Reals) -> Reals:
        """The cost of each of many values, with the components along a new last axis."""
        cost: Reals = np.stack([np.interp(values, self.x, component) for component in self.y.T], axis=-1)
        for slope, beyond in ((self.left, self.x[0] - values), (self.right, values - self.x[-1])):
            if slope is not None:
                cost += np.maximum(beyond, 0.0)[..., None] * slope
        return cost

    def never_above(self, other: Curve) -> bool:
        """Whether this curve allows all that the other does, at no greater cost in any component."""
        for mine, theirs in ((self.left, other.left), (self.right, other.right)):
            if theirs is not None and (mine is None or np.any(mine > theirs)):
                return False
        low, high = other.domain
        if low < self.domain[0] or high > self.domain[1]:
            return False
        return all(np.all(self(x) <= other(x)) for x in np.clip(np.append(self.x, other.x), low, high))

    def convex_pieces(self) -> list[Curve]:
        """The curve, cut wherever its first component bends downward between two points."""
        slopes = self.slopes[:, 0]
        bends = np.flatnonzero(np.diff(slopes) < -COST_ROUNDING * np.abs(slopes[1:])) + 1
        last = len(self.x) - 1
        return [
            Curve(
                self.x[a : b + 1],
                self.y[a : b + 1],
                self.left if a == 0 else None,
                self.right if b == last else None,
                self.aims,
            )
            for a, b in pairwise([0, *bends.tolist(), last])
        ]

    def lower_hull(self) -> Curve:
        """The least cost, component by component in turn, of any mixture of the curve's points."""
        x, y = self.x, self.y
        kept: list[int] = []
        for c in range(len(x)):
            while len(kept) > 1:
                a, b = kept[-2:]
                chord = y[a] + (y[c] - y[a]) * (x[b] - x[a]) / (x[c] - x[a])
                if sign(y[b] - chord, COST_ROUNDING * np.abs(y).max()) <= 0:
                    break
                kept.pop()
            kept.append(c)
        return replace(self, x=x[kept], y=y[kept])

    def continued(self, to: float) -> Curve:
        """A kink that is flat toward `to` keeps falling as far as that. Any other curve stays as it is."""
        ahead = to - self.x[0]
        behind, flat = (self.left, self.right) if ahead > 0 else (self.right, self.left)
        if len(self.x) > 1 or not 0 < abs(ahead) < INF or behind is None or flat is None or flat.any():
            return self
        order = slice(None, None, 1 if ahead > 0 else -1)
        y = np.vstack([self.y, self.y - abs(ahead) * behind])
        return replace(self, x=np.append(self.x, to)[order], y=y[order])

    def up_to_one(self) -> Curve:
        """The curve, ending where a rising end reaches a cost of 1."""
        x, y, left, right = self.x, self.y, self.left, self.right
        if left is not None and left[0] > 0:
            x, y, left = np.append(x[0] - (1 - y[0, 0]) / left[0], x), np.vstack([[1.0], y]), None
        if right is not None and right[0] > 0:
            x, y, right = np.append(x, x[-1] + (1 - y[-1, 0]) / right[0]), np.vstack([y, [1.0]]), None
        return Curve(x, y, left, right, self.aims)


def sign(cost: Reals, noise: float | Reals = 0.0) -> int:
    """The sign of the first component that is not noise."""
    clear = cost[np.abs(cost) > noise]
    return int(np.sign(clear[0])) if len(clear) else 0


def least_ranges(x: Reals, y: Reals) -> tuple[Range, ...]:
    """The stretches of `x` on which `y` is least."""
    lowest = np.flatnonzero(y <= y.min() + COST_ROUNDING * np.abs(y).max())
    runs = np.split(lowest, np.flatnonzero(np.diff(lowest) > 1) + 1)
    return tuple((float(x[run[0]]), float(x[run[-1]])) for run in runs)


def distance_to(low: float, high: float) -> Curve:
    """The distance from a range, either end of which may be infinite."""
    x = np.unique([end for end in (low, high) if abs(end) < INF] or [0.0])
    return Curve(
        x, np.zeros((len(x), 1)), np.array([float(low > -INF)]), np.array([float(high < INF)]), ((low, high),)
    )
