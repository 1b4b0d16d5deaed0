"""A study as the learner sees it: where it starts from, and how far a plan is from each stance."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

import optimize
from aspira import translate
from aspira.beliefs import Inference
from aspira.ground import Ground, Grounds
from aspira.study import Goal, Study
from aspira.study.choices import Choice, Pick
from aspira.weighing import magnitude, own_worth
from elicit.arrays import Floats
from elicit.choices import Learner, next_pair, settled
from optimize.aspirations.base import Aspiration, Sense, Sides, both
from optimize.curve import Curve


def learnable(grounds: Grounds) -> list[str]:
    """The goals that plans can differ on."""
    return [name for name, ground in grounds.items() if ground.varies and ground.swing]


def has_stances(goal: Goal) -> bool:
    """On the other scales a level is itself a probability, so there is no true level to learn."""
    return goal.beliefs is not None and goal.beliefs.scale == "utility"


def stance_aspirations(goal: Goal, ground: Ground, inference: Inference | None) -> list[Aspiration]:
    """What each stance aims at. A goal without stances has one aim, and only its weight is learned."""
    tolerance = translate.sides(goal.tolerance)
    if has_stances(goal):
        return [optimize.Target(level, tolerance) for level in ground.levels or ()]
    aspiration = ground.aim(goal, inference).aspiration if inference else translate.stated_aspiration(goal)
    if isinstance(aspiration, optimize.Wish):
        stated = both(aspiration.tolerance)
        aspiration = replace(
            aspiration, tolerance=Sides(stated.under or ground.swing, stated.over or ground.swing)
        )
    if aspiration is None and ground.sense == "exact":
        return [optimize.Target(((ground.best or 0.0) + (ground.worst or 0.0)) / 2, tolerance)]
    return [aspiration or optimize.Target(ground.best or 0.0, tolerance)]


def unit_weight(goal: Goal, ground: Ground) -> float | Sides:
    """The weight at which the goal's whole swing costs 1."""
    size = 1 / (own_worth(goal, ground) or ground.swing or 1.0)
    stated = translate.sides(goal.weight)
    if isinstance(stated, Sides) and (largest := magnitude(goal)):
        return Sides(size * (stated.under or 0.0) / largest, size * (stated.over or 0.0) / largest)
    return size


@dataclass(frozen=True)
class _Start:
    stances: tuple[tuple[float, ...], ...]
    weights: tuple[float, ...] | None
    seed: int


_Step = tuple[bytes, Pick]


class Yardstick:
    """`importance` is what was stated of the weights, if anything was."""

    def __init__(
        self,
        study: Study,
        grounds: Grounds,
        inferences: Mapping[str, Inference],
        importance: Mapping[str, float] | None,
    ) -> None:
        self.names = learnable(grounds)
        self._curves = [
            _curves(study.goals[name], grounds[name], inferences.get(name)) for name in self.names
        ]
        stances = [
            inferences[name].posterior if has_stances(study.goals[name]) else np.ones(1)
            for name in self.names
        ]
        # Rounding lets an interview and the study that it exports start from the very same numbers.
        weights = (
            None if importance is None else _rounded(np.array([importance[name] for name in self.names]))
        )
        self._start = _Start(tuple(map(_rounded, stances)), weights, study.seed)

    def deviations(self, plans: Sequence[Mapping[str, float]]) -> Floats:
        """By plan, goal and stance."""
        table = np.zeros((len(plans), len(self.names), max(map(len, self._curves))))
        for g, (name, stances) in enumerate(zip(self.names, self._curves, strict=True)):
            values = np.array([plan[name] for plan in plans], float)
            for u, curves in enumerate(stances):
                table[:, g, u] = np.min([curve.costs(values)[:, 0] for curve in curves], axis=0)
        return np.round(table, 9)

    def learner(self, choices: Sequence[Choice]) -> Learner:
        return _learner(self._start, self._history(choices))

    def next_pair(
        self,
        choices: Sequence[Choice],
        plans: Sequence[Mapping[str, float]],
        shown: frozenset[frozenset[int]],
    ) -> tuple[int, int] | None:
        """The places of the two plans to ask about; `None` if the matter is settled or no pair is left."""
        return _next_pair(
            self._start, self._history(choices), self.deviations(plans).tobytes(), len(plans), shown
        )

    def _history(self, choices: Sequence[Choice]) -> tuple[_Step, ...]:
        table = self.deviations([plan for choice in choices for plan in choice.options])
        return tuple((table[2 * k : 2 * k + 2].tobytes(), choice.pick) for k, choice in enumerate(choices))


@lru_cache(maxsize=512)
def _next_pair(
    start: _Start, history: tuple[_Step, ...], table: bytes, count: int, shown: frozenset[frozenset[int]]
) -> tuple[int, int] | None:
    learner, pool = _learner(start, history), np.frombuffer(table).reshape(count, len(start.stances), -1)
    return None if settled(learner, pool) else next_pair(learner, pool, shown)


@lru_cache(maxsize=256)
def _learner(start: _Start, history: tuple[_Step, ...]) -> Learner:
    """Remembered, so that one more answer costs one more update."""
    if not history:
        stances = [np.divide(shares, sum(shares)) for shares in start.stances]
        weights = None if start.weights is None else np.divide(start.weights, sum(start.weights))
        return Learner.start(stances, weights, seed=start.seed)
    pair, pick = history[-1]
    first, second = np.frombuffer(pair).reshape(2, len(start.stances), -1)
    return _learner(start, history[:-1]).updated(first, second, pick)


def _rounded(shares: Floats) -> tuple[float, ...]:
    return tuple(float(f"{share:.6g}") for share in shares / shares.sum())


def _curves(goal: Goal, ground: Ground, inference: Inference | None) -> list[list[Curve]]:
    sense: Sense = ground.sense
    return [
        optimize.Weighted()._curves(optimize.Goal({}, sense, aim, weight=unit_weight(goal, ground)), aim, 1.0)
        for aim in stance_aspirations(goal, ground, inference)
    ]
