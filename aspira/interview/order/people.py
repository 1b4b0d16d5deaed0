"""A sample of the people that this person may still turn out to be, and what each would lose by each plan.

A step's value is the expected value of partial information (Howard 1966), estimated over the sample on the
candidate plans. The sample is seeded, so the same answers always give the same values.
"""

from __future__ import annotations

import math
import zlib
from collections.abc import Collection, Mapping, Sequence
from copy import copy
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from aspira.inference import GoalInference
from aspira.inference.learning.choice_model import ChoiceModel
from aspira.inference.learning.habits.levels import has_stances
from aspira.interview.order.steps import Step
from aspira.interview.setup import InterviewSetup
from aspira.study import Study
from elicit.bayes import Floats

_PEOPLE = 512
_PRIOR_CONCENTRATION = 1.5
"""Of the Dirichlet distribution of a prior that is still to be asked: people seldom rule a stance out."""
_LEAST_LIKELIHOOD = 0.05
"""A likelihood that is still to be asked is uniform from this to 1 less this."""
_CONDITIONAL_SPREAD = 0.5
"""The standard deviation of the log of the factor by which a conditional moves a stance's odds."""
_TINY = 1e-100
"""Keeps a posterior defined where a sampled answer rules out every stance."""


class PossiblePeople:
    """Each has an answer to every open step. A loss is in shares of the importance of all goals' swings."""

    def __init__(
        self,
        study: Study,
        setup: InterviewSetup,
        inferences: Mapping[str, GoalInference],
        importance: Mapping[str, float],
        steps: Sequence[Step],
        plans: Sequence[Mapping[str, float]],
    ) -> None:
        """`importance` has each goal's share as things stand, and `steps` are the open ones."""
        model = ChoiceModel(study, setup.goals, inferences, None)
        self._seed, self._names = study.seed % 2**64, model.names
        self._deviations = model.deviations(plans).astype(np.float32)
        self._sets = {name: inferences[name] for name in model.names if has_stances(study.goals[name])}
        self._true: dict[str, NDArray[np.intp]] = {}
        """By path: each person's true stance, with which their answers are drawn to agree."""
        self._odds: dict[str, dict[Step, Floats]] = {}
        """By path and step, (people, stances): how each person's answers would multiply the odds."""
        for found in {one.path: one for one in self._sets.values()}.values():
            chances = self._rng(found.path).random((_PEOPLE, 1))
            self._true[found.path] = (chances > np.cumsum(found.posterior)[:-1]).sum(axis=1)
            own = (step for step in steps if step.replay and step.replay.path == found.path)
            self._odds[found.path] = {step: self._odds_of(step, found) for step in own}
        self._rate(np.array([importance[name] for name in model.names]), steps)

    def regret(self, asked: Collection[Step] = ()) -> float:
        """What is lost on average, against the plan from all the answers, if only these steps are asked."""
        return _regret(self._losses(asked), self._in_full)

    @property
    def best_plan(self) -> int:
        """Its place, by the answers so far."""
        return int(self._as_now.argmin())

    def regret_of(self, plan: int) -> float:
        return float((self._in_full[:, plan] - self._in_full.min(axis=1)).mean())

    def value(self, step: Step) -> float:
        """The mean of what the step gains if it is the only one asked, and if it is the last.

        The first alone would miss steps that move the plan only together.
        """
        if step.replay is None or (path := step.replay.path) not in self._odds:
            return 0.0
        if step not in self._values:
            others = [one for one in self._steps if one is not step]
            alone = self._as_now + self._losses([step], path) - self._losses((), path)
            without = self._in_full + self._losses(others, path) - self._losses(self._steps, path)
            self._values[step] = (_regret(self._as_now, alone) + _regret(without, self._in_full)) / 2
        return self._values[step]

    def once_rated(self, count: int) -> list[PossiblePeople]:
        """As they would be after each of so many answers to the importances, if those are still open."""
        steps = [step for step in self._steps if step.subject != "weights"]
        if len(steps) == len(self._steps):
            return [self]
        people = [copy(self) for _ in range(count)]
        for one, shares in zip(people, self._rated, strict=False):
            one._rate(shares, steps)
        return people

    def _rate(self, shares: Floats, steps: Sequence[Step]) -> None:
        self._shares, self._steps, self._values = shares, steps, dict[Step, float]()
        self._as_now, self._in_full = self._losses(()), self._losses(steps)

    def _losses(self, asked: Collection[Step], path: str | None = None) -> Floats:
        """(people, plans), or one row if nothing is asked. With `path`, on those stances' goals only."""
        rated = any(step.subject == "weights" and step in self._steps for step in asked)
        weights = self._rated if rated else self._shares[None]
        costs, deviations = [], []
        for g, name in enumerate(self._names):
            found = self._sets.get(name)
            if path is not None and (found is None or found.path != path):
                continue
            cost = weights[:, g, None]
            if found is not None:
                own = self._odds[found.path]
                odds = (
                    math.prod((own[step] for step in asked if step in own), start=found.posterior[None])
                    + _TINY
                )
                cost = (
                    odds
                    / odds.sum(axis=1, keepdims=True)
                    * (cost if found.stance_weights is None else found.stance_weights)
                )
            costs.append(np.broadcast_to(cost, (_PEOPLE if asked else 1, cost.shape[1])))
            deviations.append(self._deviations[:, g, : cost.shape[1]])
        return np.asarray(np.hstack(costs, dtype=np.float32) @ np.hstack(deviations).T)

    @cached_property
    def _rated(self) -> Floats:
        """(people, goals): the goals that are asked about share their importance in any way at all."""
        (question,) = (step.open[0].question for step in self._steps if step.subject == "weights")
        asked = np.array([name in (question.labels or ()) for name in self._names])
        weights = np.tile(self._shares, (_PEOPLE, 1))
        weights[:, asked] = self._rng("").dirichlet(np.ones(asked.sum()), _PEOPLE) * self._shares[asked].sum()
        return weights

    def _odds_of(self, step: Step, found: GoalInference) -> Floats:
        rng, true = self._rng(found.path, step.subject, *sorted(step.signs)), self._true[found.path]
        odds, is_true = np.ones((_PEOPLE, len(found.names))), true[:, None] == np.arange(len(found.names))
        questions = [entry.question for entry in step.open]
        if step.subject == "prior":
            asked = np.isin(found.names, list(questions[0].labels or ()))
            drawn = rng.gamma(_PRIOR_CONCENTRATION + is_true[:, asked])
            odds[:, asked] = drawn / drawn.mean(axis=1, keepdims=True)
        elif step.subject == "conditional":
            odds = np.exp(rng.normal(_CONDITIONAL_SPREAD**2 * is_true, _CONDITIONAL_SPREAD))
        elif step.subject == "sign":
            (sign,) = step.signs
            stated = [one.likelihood.get(sign) for one in found.beliefs.utilities.values()]
            now = np.array([0.5 if one is None else one for one in stated])
            asked = np.array([name in {one.utility for one in questions} for name in found.names])
            chances = np.where(asked, rng.uniform(_LEAST_LIKELIHOOD, 1 - _LEAST_LIKELIHOOD, odds.shape), now)
            if (seen := (found.beliefs.observed or {}).get(sign)) is not None:
                return np.asarray(chances / (now + _TINY) if seen else (1 - chances) / (1 - now + _TINY))
            odds = np.where((rng.random(_PEOPLE) < chances[is_true])[:, None], chances, 1 - chances)
        return odds

    def _rng(self, *names: str) -> np.random.Generator:
        """A stream for each thing that is sampled, so that one answer leaves the others' samples alone."""
        return np.random.default_rng([self._seed, *(zlib.crc32(ascii(name).encode()) for name in names)])


def _regret(believed: Floats, true: Floats) -> float:
    """Of choosing each person's plan by the losses that are `believed`."""
    chosen = np.take_along_axis(true, believed.argmin(axis=1)[:, None], axis=1)[:, 0]
    return float((chosen - true.min(axis=1)).mean())
