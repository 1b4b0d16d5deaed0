"""A study as the learner sees it: where it starts from, and how far a plan is from each stance."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

import optimize
from aspira.inference.aspirations import from_quantiles
from aspira.inference.beliefs.bayes import GoalInference
from aspira.inference.learning.habits.levels import has_stances, possible_levels, shift_chances
from aspira.inference.quantiles import distribution_of, stated_quantiles
from aspira.inference.ranges import GoalRange, GoalRanges
from aspira.inference.weights import unit_weight
from aspira.study import ChoiceSpec, Study, beliefs_path, sides_of, study_defaults
from aspira.study.document.people.choices import Pick
from elicit.bayes import Floats
from elicit.choices import Learner, LearnerSummary, Proposal, next_options, next_pair, settled
from optimize import Sides
from optimize.goals import Aspiration, Curve, as_sides, rates_of

_TINY = 1e-300
"""Keeps a stance that is ruled out from dividing 0 by 0."""


def learnable(ranges: GoalRanges) -> list[str]:
    """The goals that plans can differ on."""
    return [name for name, span in ranges.items() if span.varies and span.swing]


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
    shifts: tuple[tuple[float, ...], ...]


_Choice = tuple[bytes, Pick]
_Plans = Sequence[Mapping[str, float]]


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
        self.levels = [
            possible_levels(study, name, ranges[name])
            for name in self.names
            if study_defaults(study).learns_habits
        ]
        """For each goal, by shift and stance. It is empty if people have no habits."""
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
        shifts = tuple(tuple(shift_chances(levels)) for levels in self.levels)
        return _LearnerPrior(tuple(map(_rounded, stances)), weights, study.seed, sets, shifts)

    def _curves_of(self, name: str, aims: Sequence[Aspiration]) -> list[list[Curve]]:
        span = self._ranges[name]
        weight = unit_weight(self._study.goals[name], span)
        return [
            optimize.Weighted().curves_for(optimize.Goal({}, span.sense, aim, weight=weight), aim, 1.0)
            for aim in aims
        ]

    def deviations(self, plans: _Plans) -> Floats:
        """By plan, goal and stance."""
        table = np.zeros((len(plans), len(self.names), max(map(len, self._curves))))
        for g, (name, stances) in enumerate(zip(self.names, self._curves, strict=True)):
            values = np.array([plan[name] for plan in plans], float)
            for u, curves in enumerate(stances):
                table[:, g, u] = np.min([curve.costs(values)[:, 0] for curve in curves], axis=0)
        return np.round(table, 9)

    def at_every_level(self, plans: _Plans) -> Floats:
        """The deviations as the learner takes them: those from the listed levels, and from each shift."""
        listed = self.deviations(plans)
        shifts = max(map(len, self._start.shifts), default=1)
        table = np.zeros((len(plans), len(self.names), shifts, listed.shape[2]))
        for g, levels in enumerate(self.levels):
            if levels is not None:
                short = levels - np.array([plan[self.names[g]] for plan in plans], float)[:, None, None]
                under, over = rates_of(self._curves[g][0][0])
                table[:, g, :, : levels.shape[1]] = np.maximum(under * short, -over * short)
        table[:, :, 0] = listed
        return np.round(table, 9).reshape(len(plans), len(self.names), shifts * listed.shape[2])

    def learner(self, choices: Sequence[ChoiceSpec]) -> Learner:
        return _learner(self._start, _history(choices, self.at_every_level))

    def next_options(
        self, choices: Sequence[ChoiceSpec], plans: _Plans, shown: tuple[frozenset[int], ...], *, last: bool
    ) -> Proposal:
        """`shown` has the places in `plans` of each earlier question's options."""
        history = _history(choices, self.at_every_level)
        return _next_options(self._start, history, self.at_every_level(plans).tobytes(), shown, last)

    def starting_regret(self, plans: _Plans) -> float:
        """Among these plans, if nothing were known of the stances or the importances."""
        even = tuple((1.0,) * len(chances) for chances in self._start.stances)
        start = replace(self._start, stances=even, weights=None)
        return _next_options(start, (), self.at_every_level(plans).tobytes(), (), False).regret

    def next_pair(
        self, choices: Sequence[ChoiceSpec], plans: _Plans, shown: frozenset[frozenset[int]]
    ) -> tuple[int, int] | None:
        """The places of the two plans to ask about; `None` if the matter is settled or no pair is left.

        Pairs are chosen for a person without habits, so that interviews under way keep their questions.
        """
        start, history = replace(self._start, shifts=()), _history(choices, self.deviations)
        return _next_pair(start, history, self.deviations(plans).tobytes(), shown)


def _history(choices: Sequence[ChoiceSpec], deviations: Callable[[_Plans], Floats]) -> tuple[_Choice, ...]:
    table = deviations([plan for choice in choices for plan in choice.options])
    parts = np.split(table, np.cumsum([len(choice.options) for choice in choices], dtype=int))
    return tuple((part.tobytes(), choice.pick) for part, choice in zip(parts, choices, strict=False))


def _stack(table: bytes, learner: Learner) -> Floats:
    return np.frombuffer(table).reshape(-1, *learner.prior.shape)


@lru_cache(maxsize=128)
def _next_options(
    start: _LearnerPrior,
    history: tuple[_Choice, ...],
    table: bytes,
    shown: tuple[frozenset[int], ...],
    last: bool,
) -> Proposal:
    learner = _learner(start, history)
    return next_options(learner, _stack(table, learner), shown, last=last)


@lru_cache(maxsize=512)
def _next_pair(
    start: _LearnerPrior,
    history: tuple[_Choice, ...],
    table: bytes,
    shown: frozenset[frozenset[int]],
) -> tuple[int, int] | None:
    learner = _learner(start, history)
    pool = _stack(table, learner)
    return None if settled(learner, pool) else next_pair(learner, pool, shown)


@lru_cache(maxsize=256)
def _learner(start: _LearnerPrior, history: tuple[_Choice, ...]) -> Learner:
    """Remembered, so that one more answer costs one more update."""
    if not history:
        stances = [np.divide(shares, sum(shares)) for shares in start.stances]
        weights = None if start.weights is None else np.divide(start.weights, sum(start.weights))
        shifts = [*map(np.array, start.shifts)]
        return Learner.start(stances, weights, seed=start.seed, sets=start.sets, shifts=shifts)
    before, (options, pick) = _learner(start, history[:-1]), history[-1]
    return before.after(_stack(options, before), pick)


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
