"""A goal's aspiration in each of many scenarios, held as arrays with a row for each scenario."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from optimize.goals.aspirations.base import Aspiration, Tolerance
from optimize.goals.aspirations.expected import Expected
from optimize.goals.aspirations.interval import Interval
from optimize.goals.aspirations.levels import Levels, Target
from optimize.goals.loss import ExpectedLoss
from optimize.model import Indices, Reals


@dataclass(frozen=True, eq=False)
class DrawnLevels:
    """The levels on offer. A row may repeat a level, and a row of one level is a target."""

    levels: Reals
    tolerance: Tolerance = None

    def __getitem__(self, scenario: int) -> Aspiration:
        targets = [Target(level, self.tolerance) for level in np.unique(self.levels[scenario]).tolist()]
        return Levels(targets) if self.levels.shape[1] > 1 else targets[0]


@dataclass(frozen=True, eq=False)
class DrawnIntervals:
    levels: Reals
    """The lower end and the upper."""
    tolerance: Tolerance = None
    alpha: float | None = None

    def __getitem__(self, scenario: int) -> Interval:
        low, high = self.levels[scenario].tolist()
        return Interval(low, high, self.alpha, self.tolerance)


@dataclass(frozen=True, eq=False)
class DrawnExpectations:
    levels: Reals
    probabilities: Reals
    tolerance: Tolerance = None

    def __getitem__(self, scenario: int) -> Expected:
        return Expected(self.levels[scenario].tolist(), self.probabilities[scenario].tolist(), self.tolerance)


DrawnAspiration = DrawnLevels | DrawnIntervals | DrawnExpectations


@dataclass(frozen=True, eq=False)
class Scenarios:
    """The aspirations and weights for a sweep to solve for. Indexing gives one scenario's aspirations."""

    count: int
    fixed: Mapping[str, Aspiration] = field(default_factory=dict)
    """Aspirations that replace the goals' own in every scenario."""
    aspirations: Mapping[str, DrawnAspiration] = field(default_factory=dict)
    factors: Mapping[str, Reals] = field(default_factory=dict)
    """What some goals' penalties are multiplied by, in each scenario."""
    losses: Mapping[int, ExpectedLoss] = field(default_factory=dict)
    """The scenarios that minimise an expected loss, under a method that has one stage."""

    def __getitem__(self, scenario: int) -> dict[str, Aspiration]:
        return {**self.fixed, **{name: each[scenario] for name, each in self.aspirations.items()}}

    def table(self) -> Reals:
        """All the numbers that tell one scenario from another."""
        parts = [each.levels for each in self.aspirations.values()]
        parts += [
            each.probabilities for each in self.aspirations.values() if isinstance(each, DrawnExpectations)
        ]
        apart = np.zeros(self.count)
        apart[[*self.losses]] = 1 + np.arange(len(self.losses))
        return np.column_stack([apart, *parts, *self.factors.values()])


def first_alike(table: Reals) -> Indices:
    """For each row, the first row that equals it."""
    if len(np.unique(table[:, -1])) == len(table):
        return np.arange(len(table), dtype=np.int32)
    order = np.lexsort(table.T)
    begins = np.append(True, (table[order[1:]] != table[order[:-1]]).any(axis=1))
    first = np.empty(len(table), np.int32)
    first[order] = order[begins][np.cumsum(begins) - 1]
    return first
