"""A goal's curves in every scenario at once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from optimize.goals import (
    Curve,
    DrawnAspiration,
    DrawnExpectations,
    DrawnIntervals,
    Interval,
    Target,
    as_sides,
    first_alike,
)
from optimize.model import INF, Flags, Indices, Reals
from optimize.solve import PenaltyBuilder


@dataclass(frozen=True, eq=False)
class CurveBatch:
    """A `Curve` with one aim for each scenario, along the first axis. Points may repeat."""

    x: Reals
    y: Reals
    slopes: Reals
    """By scenario, stretch and component: the cost of each unit outward at the ends, and upward between."""
    aim: Reals
    closed: tuple[bool, bool]
    """Whether the goal may not go below the first point, and above the last. The slope there is 0."""

    @classmethod
    def of(cls, curves: Sequence[Curve]) -> CurveBatch:
        """The curves must be closed at the same ends."""
        points, parts = max(len(curve.x) for curve in curves), curves[0].y.shape[1]
        x, y = np.empty((len(curves), points)), np.empty((len(curves), points, parts))
        slopes = np.zeros((len(curves), points + 1, parts))
        for k, curve in enumerate(curves):
            x[k], y[k], own = curve.x[-1], curve.y[-1], len(curve.x)
            x[k, :own], y[k, :own], slopes[k, 1:own] = curve.x, curve.y, curve.slopes
            slopes[k, 0] = 0.0 if curve.left is None else curve.left
            slopes[k, -1] = 0.0 if curve.right is None else curve.right
        aim = np.array([curve.aims[0] for curve in curves])
        return cls(x, y, slopes, aim, (curves[0].left is None, curves[0].right is None))

    def __getitem__(self, rows: Indices | slice) -> CurveBatch:
        return CurveBatch(self.x[rows], self.y[rows], self.slopes[rows], self.aim[rows], self.closed)

    def times(self, factors: Reals) -> CurveBatch:
        """With each scenario's costs multiplied. A lone curve stands for every scenario."""
        each = self if len(self.x) > 1 else self[np.zeros(len(factors), np.int32)]
        return replace(each, y=each.y * factors[:, None, None], slopes=each.slopes * factors[:, None, None])

    @classmethod
    def joined(cls, parts: Sequence[CurveBatch]) -> CurveBatch:
        """One after another. They must have the same number of points."""
        x, y, slopes, aim = (np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)[:4])
        return cls(x, y, slopes, aim, parts[0].closed)

    def costs(self, values: Reals, part: int = 0) -> Reals:
        """One component's cost, by scenario and value. Beyond a closed end, the cost at that end."""
        x, y, slopes = (
            self.x.T[..., None],
            self.y[..., part].T[..., None],
            self.slopes[..., part].T[..., None],
        )
        cost: Reals = y[0] + slopes[0] * (x[0] - values)
        for at, height, slope in zip(x, y, slopes[1:], strict=True):
            cost = np.where(values >= at, height + slope * (values - at), cost)
        return cost

    def outside(self, values: Reals) -> Reals:
        """How far each value is beyond a closed end; below 0 within them."""
        low = self.x[:, :1] if self.closed[0] else -INF
        high = self.x[:, -1:] if self.closed[1] else INF
        return np.maximum(low - values, values - high)

    def never_above(self, other: CurveBatch) -> Flags:
        """Where this allows all that the other does, at no greater first cost. Their ends must be alike."""
        points = np.hstack([self.x, other.x])
        covered = (self.outside(points) <= 0) & (self.costs(points) <= other.costs(points))
        flatter = self.slopes[:, [0, -1], 0] <= other.slopes[:, [0, -1], 0]
        return np.asarray((covered | (other.outside(points) > 0)).all(axis=1) & flatter.all(axis=1))


def drawn_curves(builder: PenaltyBuilder, name: str, each: DrawnAspiration) -> list[CurveBatch]:
    """The goal's choices, from the most lenient to the most demanding. All are convex."""
    levels, sides = np.sort(each.levels, axis=1), as_sides(each.tolerance)
    factor = np.ones(len(levels))
    if builder.divides_by_level(name, each[0]):
        if sides.under or sides.over:
            # One side's price moves with the level and the other's does not, so the shape itself may change.
            return _one_by_one(builder, name, each)
        size = np.abs(levels).max(axis=1)
        factor /= np.where(size == 0, 1.0, size)
    if isinstance(each, DrawnIntervals):
        (shape,) = builder.goal_curves(name, Interval(0.0, 1.0, each.alpha, each.tolerance)).curves
        return [_stretched(shape, levels[:, 0], levels[:, 1], factor)]
    (shape,) = builder.goal_curves(name, Target(0.0, each.tolerance)).curves
    if isinstance(each, DrawnExpectations):
        return [_expected(shape, each, factor)]
    columns = levels.T[::-1] if builder.goals[name].sense == "min" else levels.T
    return [_stretched(shape, level, level, factor) for level in columns]


def _stretched(shape: Curve, low: Reals, high: Reals, factor: Reals) -> CurveBatch:
    """The shape with 0 moved to `low`, 1 to `high` if it is an interval's, and its costs multiplied."""
    one, width = CurveBatch.of([shape]), (high - low)[:, None]
    inside = (shape.x >= shape.aims[0][0]) & (shape.x <= shape.aims[0][1])

    def placed(x: Reals) -> Reals:
        end = np.clip(x, *shape.aims[0])
        return np.where(end == 1, high[:, None], low[:, None]) + (x - end)

    y = one.y * (np.where(inside, width, 1.0) * factor[:, None])[..., None]
    return replace(one, x=placed(one.x), y=y, slopes=one.slopes * factor[:, None, None], aim=placed(one.aim))


def _expected(kink: Curve, each: DrawnExpectations, factor: Reals) -> CurveBatch:
    """The average of a kink at each level."""
    order = np.argsort(each.levels, axis=1)
    x, shares = (np.take_along_axis(table, order, axis=1) for table in (each.levels, each.probabilities))
    shares = shares / shares.sum(axis=1, keepdims=True)
    under, over = (side * factor[:, None, None] for side in CurveBatch.of([kink]).slopes[0])
    below = np.cumsum(shares, axis=1)[:, :-1, None]
    gaps, zero = np.diff(x, axis=1)[..., None], np.zeros((len(x), 1, 1))
    beyond = np.cumsum(np.hstack([zero, below * gaps]), axis=1)
    short = np.cumsum(np.hstack([(1 - below) * gaps, zero])[:, ::-1], axis=1)[:, ::-1]
    slopes = np.hstack([under, below * over - (1 - below) * under, over])
    mean = (shares * x).sum(axis=1)
    return CurveBatch(x, short * under + beyond * over, slopes, np.column_stack([mean, mean]), (False, False))


def _one_by_one(builder: PenaltyBuilder, name: str, each: DrawnAspiration) -> list[CurveBatch]:
    table = (
        np.hstack([each.levels, each.probabilities]) if isinstance(each, DrawnExpectations) else each.levels
    )
    distinct, rows = np.unique(first_alike(table), return_inverse=True)
    offered = [builder.goal_curves(name, each[scenario]).curves for scenario in distinct.tolist()]
    return [
        CurveBatch.of([curves[min(k, len(curves) - 1)] for curves in offered])[rows.astype(np.int32)]
        for k in range(max(map(len, offered)))
    ]
