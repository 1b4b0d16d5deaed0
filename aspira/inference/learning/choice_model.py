"""A study as the learner sees it: where it starts from, and how far a plan is from each stance."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

import optimize
from aspira.inference.aspirations import from_quantiles
from aspira.inference.beliefs.bayes import GoalInference
from aspira.inference.quantiles import distribution_of, stated_quantiles
from aspira.inference.ranges import GoalRange, GoalRanges
from aspira.inference.weights import unit_weight
from aspira.study import ChoiceSpec, GoalSpec, Study, beliefs_path, sides_of
from aspira.study.document.people.choices import Pick
from elicit.bayes import Floats
from elicit.choices import Learner, LearnerSummary, next_pair, settled
from optimize import Sides
from optimize.goals import Aspiration, Curve, as_sides

_TINY = 1e-300
"""Keeps a stance that is ruled out from dividing 0 by 0."""


def learnable(ranges: GoalRanges) -> list[str]:
    """The goals that plans can differ on."""
    return [name for name, span in ranges.items() if span.varies and span.swing]


def has_stances(goal: GoalSpec) -> bool:
    """On the other scales a level is itself a probability, so there is no true level to learn."""
    return goal.by_stance is not None or (goal.beliefs is not None and goal.beliefs.scale == "utility")


def stance_aspirations(
    study: Study, name: str, span: GoalRange, inference: GoalInference | None
) -> list[Aspiration]:
    """What each stance aims at. A goal without stances has one aim, and only its weight is learned."""
    goal = study.goals[name]
    tolerance = sides_of(goal.tolerance)
    if has_stances(goal):
        return [optimize.Target(level, tolerance) for level in span.levels or ()]
    found = span.aspiration(study, name, inference)
    # With quantiles, a person minds the expected penalty even where the study's method aims at the median.
    aspiration = found.true_level or found.aspiration
    if isinstance(aspiration, optimize.Wish):
        stated = as_sides(aspiration.tolerance)
        aspiration = replace(
            aspiration, tolerance=Sides(stated.under or span.swing, stated.over or span.swing)
        )
    if aspiration is None and span.sense == "exact":
        return [optimize.Target(((span.best or 0.0) + (span.worst or 0.0)) / 2, tolerance)]
    return [aspiration or optimize.Target(span.best or 0.0, tolerance)]


@dataclass(frozen=True)
class _LearnerPrior:
    stances: tuple[tuple[float, ...], ...]
    weights: tuple[float, ...] | None
    seed: int
    sets: tuple[str, ...]


_Choice = tuple[bytes, Pick]


class ChoiceModel:
    """One person's starting beliefs and each stance's loss, from which a learner is made.

    `importance` is what was stated of the weights, if anything was.
    """

    def __init__(
        self,
        study: Study,
        ranges: GoalRanges,
        inferences: Mapping[str, GoalInference],
        importance: Mapping[str, float] | None,
    ) -> None:
        self.names = learnable(ranges)
        self._study, self._ranges = study, ranges
        self._quantiles = {name: stated_quantiles(study, name) for name in self.names}
        self._curves = [
            self._curves_of(name, stance_aspirations(study, name, ranges[name], inferences.get(name)))
            for name in self.names
        ]
        self._start = self._prior({name: one.posterior for name, one in inferences.items()}, importance)

    def for_person(
        self,
        person: str | None,
        posteriors: Mapping[str, Floats],
        scored: Mapping[str, GoalInference],
        importance: Mapping[str, float] | None,
    ) -> ChoiceModel:
        """The same from another start, and with the person's own levels.

        Those come from their quantiles, or from `scored` for a goal whose levels are made from scores.
        """
        own = copy(self)
        own._start, own._curves = self._prior(posteriors, importance), [*self._curves]
        for g, name in enumerate(self.names):
            if name in scored:
                aims = stance_aspirations(self._study, name, self._ranges[name], scored[name])
                own._curves[g] = self._curves_of(name, aims)
            elif quantiles := self._quantiles[name].get(person):
                tolerance = sides_of(self._study.goals[name].tolerance)
                aim = from_quantiles(distribution_of(quantiles), tolerance, optimize.Weighted).aspiration
                assert aim is not None
                own._curves[g] = self._curves_of(name, [aim])
        return own

    def _prior(
        self, posteriors: Mapping[str, Floats], importance: Mapping[str, float] | None
    ) -> _LearnerPrior:
        study = self._study
        stances = [posteriors[name] if has_stances(study.goals[name]) else np.ones(1) for name in self.names]
        # Rounding lets an interview and the study that it exports start from the very same numbers.
        weights = (
            None if importance is None else _rounded(np.array([importance[name] for name in self.names]))
        )
        sets = tuple(beliefs_path(study, name) for name in self.names)
        return _LearnerPrior(tuple(map(_rounded, stances)), weights, study.seed, sets)

    def _curves_of(self, name: str, aims: Sequence[Aspiration]) -> list[list[Curve]]:
        span = self._ranges[name]
        weight = unit_weight(self._study.goals[name], span)
        return [
            optimize.Weighted().curves_for(optimize.Goal({}, span.sense, aim, weight=weight), aim, 1.0)
            for aim in aims
        ]

    def deviations(self, plans: Sequence[Mapping[str, float]]) -> Floats:
        """By plan, goal and stance."""
        table = np.zeros((len(plans), len(self.names), max(map(len, self._curves))))
        for g, (name, stances) in enumerate(zip(self.names, self._curves, strict=True)):
            values = np.array([plan[name] for plan in plans], float)
            for u, curves in enumerate(stances):
                table[:, g, u] = np.min([curve.costs(values)[:, 0] for curve in curves], axis=0)
        return np.round(table, 9)

    def learner(self, choices: Sequence[ChoiceSpec]) -> Learner:
        return _learner(self._start, self._history(choices))

    def next_pair(
        self,
        choices: Sequence[ChoiceSpec],
        plans: Sequence[Mapping[str, float]],
        shown: frozenset[frozenset[int]],
    ) -> tuple[int, int] | None:
        """The places of the two plans to ask about; `None` if the matter is settled or no pair is left."""
        return _next_pair(
            self._start, self._history(choices), self.deviations(plans).tobytes(), len(plans), shown
        )

    def _history(self, choices: Sequence[ChoiceSpec]) -> tuple[_Choice, ...]:
        table = self.deviations([plan for choice in choices for plan in choice.options])
        return tuple((table[2 * k : 2 * k + 2].tobytes(), choice.pick) for k, choice in enumerate(choices))


@lru_cache(maxsize=512)
def _next_pair(
    start: _LearnerPrior,
    history: tuple[_Choice, ...],
    table: bytes,
    count: int,
    shown: frozenset[frozenset[int]],
) -> tuple[int, int] | None:
    learner, pool = _learner(start, history), np.frombuffer(table).reshape(count, len(start.stances), -1)
    return None if settled(learner, pool) else next_pair(learner, pool, shown)


@lru_cache(maxsize=256)
def _learner(start: _LearnerPrior, history: tuple[_Choice, ...]) -> Learner:
    """Remembered, so that one more answer costs one more update."""
    if not history:
        stances = [np.divide(shares, sum(shares)) for shares in start.stances]
        weights = None if start.weights is None else np.divide(start.weights, sum(start.weights))
        return Learner.start(stances, weights, seed=start.seed, sets=start.sets)
    pair, pick = history[-1]
    first, second = np.frombuffer(pair).reshape(2, len(start.stances), -1)
    return _learner(start, history[:-1]).updated(first, second, pick)


def _rounded(shares: Floats) -> tuple[float, ...]:
    return tuple(float(f"{share:.6g}") for share in shares / shares.sum())


def stance_weights(
    learners: Sequence[Learner | LearnerSummary], g: int, others: Sequence[tuple[float, Floats]] = ()
) -> Floats:
    """Goal `g`'s expected weight under each stance. Expected loss needs it, as the two are correlated.

    `others` are the share and the posterior of each person who counts, and who made no choices.
    """
    people = [(learner.weighted_stances[g], learner.stances[g]) for learner in learners]
    weighted, chance = np.sum([*people, *((share * own, own) for share, own in others)], axis=0)
    return np.asarray((weighted + _TINY) / (chance + _TINY))
