"""The posterior over a person's weights, stances, slope and habits, kept as weighted particles."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from elicit.arrays import Floats, log, softmax
from elicit.choices.model import ParticlePrior, Particles, Singles, pick_chance, shuffled_sample
from elicit.choices.moves import rejuvenated
from elicit.choices.picks import MOST_OPTIONS, Picked, Picks, by_goal, pick_chances
from elicit.errors import BeliefError

CONCENTRATION = 3.0
"""Stated weights count as this many observations for each goal. The flat Dirichlet has 1."""
LEAST_CONCENTRATION = 0.1
"""What a goal with no stated weight keeps, so that choices can still show that it matters."""
UNSTATED_WITH_HABITS = 0.8
"""Each goal's concentration in wider priors, if no weights are stated: people often all but ignore one."""
PARTICLES = 6000
PARTICLES_WITH_HABITS = 4000
"""Fewer, since each takes several times as long."""
RESAMPLE_BELOW = 0.6
"""The particles are resampled and moved when their effective number falls below this share."""
_SUM_TOLERANCE = 1e-6
"""Shares may miss a sum of 1 by this much, as they do after rounding to single precision."""
_PREDICTED = 8.0
"""Picks were predicted if they were so many times likelier than guesses. Random ones reach that for at most
one person in so many, however long they are asked (Ville's inequality)."""
_FEWEST_PREDICTED = 3
"""Two obvious picks would be enough otherwise."""
FEWEST_JUDGED = 5
"""Fewer picks cannot tell a steady person from one who guesses."""


class Forecast(NamedTuple):
    """What was expected of a pick, just before it was learned."""

    chance: float
    options: int
    right: bool
    """Whether it was the likeliest option."""


def foresight(forecasts: Sequence[Forecast]) -> float:
    """How many times likelier the forecasts made the picks than guessing would: a Bayes factor."""
    return math.prod(one.chance * one.options for one in forecasts)


def is_unexplained(forecasts: Sequence[Forecast]) -> bool:
    """Whether the forecasts hardly beat guessing. Pairs tell so little that only doing worse counts."""
    least = max((one.options for one in forecasts), default=2) / 2
    return len(forecasts) >= FEWEST_JUDGED and foresight(forecasts) < least


@dataclass(frozen=True, eq=False)
class Learner:
    """What a person's choices have shown so far. A pure function of the seed and the answers.

    An interview asks from one (`next_options`, `next_pair`), and a study takes its weights and stances.
    """

    prior: ParticlePrior
    seed: int
    particles: Particles
    mass: Floats
    """The particles' probabilities."""
    history: tuple[tuple[Floats, Picked], ...] = ()
    """Each answer's options and pick."""
    forecasts: tuple[Forecast, ...] = ()
    """Of the answers other than "equal"."""

    @classmethod
    def start(
        cls,
        stances: Sequence[Floats],
        weights: Floats | None = None,
        *,
        seed: int = 0,
        sets: Sequence[Hashable] | None = None,
        shifts: Sequence[Floats] = (),
    ) -> Learner:
        """Before any answer, from each goal's stance probabilities and any stated shares of the weight.

        `sets` names each goal's set of stances. A person has one stance for all the goals of a set.
        `shifts` widens the priors to people with habits. It has the chances of each goal's shifts.
        """
        goals = len(stances)
        if not goals:
            raise BeliefError("stances", "There are no goals.", "Give probabilities for at least one.")
        starts = tuple(_shares(f"stances.{goal}", row) for goal, row in enumerate(stances))
        stance_of = _first_of_each(range(goals) if sets is None else sets, starts)
        if weights is None:
            concentrations = np.full(goals, UNSTATED_WITH_HABITS if shifts else 1.0)
            prior = ParticlePrior(starts, np.full(goals, 1 / goals), concentrations, stance_of)
        else:
            shares = _shares("weights", weights)
            if len(shares) != goals:
                raise BeliefError("weights", f"There are {len(shares)} for {goals} goals.", "Give one each.")
            concentrations = np.maximum(CONCENTRATION * goals * shares, LEAST_CONCENTRATION)
            prior = ParticlePrior(starts, shares, concentrations, stance_of)
        if len(shifts) not in (0, goals):
            raise BeliefError("shifts", f"There are {len(shifts)} for {goals} goals.", "Give one each.")
        prior = replace(prior, shifts=tuple(_shares(f"shifts.{g}", row) for g, row in enumerate(shifts)))
        seed, count = seed % 2**64, PARTICLES_WITH_HABITS if prior.habits else PARTICLES
        return cls(
            prior, seed, prior.draw(count, np.random.default_rng([seed, 0])), np.full(count, 1 / count)
        )

    def after(self, options: Floats, pick: Picked) -> Learner:
        """After the person picked one of a stack of plans by its place, or called them equal."""
        options = self.checked(options, "options", stacked=True)
        if not 2 <= len(options) <= MOST_OPTIONS:
            raise BeliefError("options", f"There are {len(options)}.", f"Give 2 to {MOST_OPTIONS}.")
        if pick not in (*range(len(options)), "equal"):
            raise BeliefError("pick", f"{pick!r} is not an answer.", 'Give a place from 0, or "equal".')
        forecasts = self.forecasts
        if pick != "equal":
            chances = self.chances(options)
            forecasts += (Forecast(float(chances[pick]), len(options), bool(chances.argmax() == pick)),)
        taught = replace(self, history=(*self.history, (options, pick)), forecasts=forecasts)
        particles, count = self.particles, len(self.particles)
        mass = softmax(log(self.mass) + taught._log_likelihood(taught.history[-1:])(particles))
        if 1 / (mass @ mass) < RESAMPLE_BELOW * count:
            rng = np.random.default_rng([self.seed, taught.answers])
            particles = particles.take(shuffled_sample(mass, count, rng))
            particles = rejuvenated(particles, self.prior, taught._log_likelihood(taught.history), rng)
            mass = np.full(count, 1 / count)
        return replace(taught, particles=particles, mass=mass)

    def updated(self, first: Floats, second: Floats, pick: Picked) -> Learner:
        """`after`, for a pair."""
        return self.after(np.array([self.checked(first, "first"), self.checked(second, "second")]), pick)

    @property
    def answers(self) -> int:
        return len(self.history)

    @property
    def predicted(self) -> bool:
        """Whether the forecasts have clearly beaten guessing, and the latest pick was no surprise."""
        made = self.forecasts
        return len(made) >= _FEWEST_PREDICTED and foresight(made) >= _PREDICTED and foresight(made[-1:]) >= 1

    @property
    def stances(self) -> list[Floats]:
        """For each goal, the probability of each stance."""
        return [chances.copy() for chances, _ in self._marginals]

    @property
    def weighted_stances(self) -> list[Floats]:
        """For each goal, E[weight * 1(stance)]: what a deviation from that stance is expected to cost."""
        return [costs.copy() for _, costs in self._marginals]

    @property
    def weights(self) -> Floats:
        """The goals' mean shares of the weight; before any answer, the stated ones."""
        if not self.answers:
            return self.prior.weights.copy()
        means = self.particles.weights @ self.mass
        return np.asarray(means / means.sum())

    def weights_interval(self, mass: float) -> Floats:
        """(goals, 2): the ends of each share's central interval of that probability."""
        ends = [(1 - mass) / 2, (1 + mass) / 2]
        return np.array([self._quantiles(shares, ends) for shares in self.particles.weights])

    def chances(self, options: Floats) -> Floats:
        """That the person picks each of a stack of plans, given that they pick one."""
        plans = by_goal(self.checked(options, "options", stacked=True))
        return pick_chances(self.particles.losses(plans, self.prior.most), self.particles) @ self.mass

    def chance(self, first: Floats, second: Floats) -> float:
        """That they pick the first of a pair."""
        return float(self.chances(np.array([first, second]))[0])

    def sample(self, count: int, rng: np.random.Generator) -> Particles:
        """People drawn from the posterior, in random order."""
        return self.particles.take(shuffled_sample(self.mass, count, rng))

    def checked(self, deviations: Floats, place: str, *, stacked: bool = False) -> Floats:
        """One plan's deviations, or a stack of them, if they are finite and fit the goals."""
        values, shape = np.asarray(deviations, dtype=np.float64), self.prior.shape
        if values.shape[stacked:] != shape:
            problem = f"A plan's deviations have the shape {values.shape[stacked:]}."
            raise BeliefError(place, problem, f"Give (goals, levels), which is {shape}.")
        if not np.isfinite(values).all():
            raise BeliefError(place, "A deviation is not finite.", "Give a number for every stance.")
        return values

    @property
    def _linear(self) -> bool:
        """Without habits, the log odds of a pair are linear in the weights, which allows quicker sums."""
        return not self.prior.habits and all(len(options) == 2 for options, _ in self.history)

    def _log_likelihood(self, answers: Sequence[tuple[Floats, Picked]]) -> Callable[[Particles], Singles]:
        if self._linear:
            return partial(Particles.log_likelihood, advantages=_advantages(answers))
        return Picks(answers, self.prior.most)

    def _quantiles(self, values: Singles, at: Sequence[float]) -> Floats:
        order = np.argsort(values)
        mass = self.mass[order]
        return np.asarray(np.interp(at, np.cumsum(mass) - mass / 2, values[order]))

    @cached_property
    def _marginals(self) -> list[tuple[Floats, Floats]]:
        """Each goal's stance probabilities, and the same weighted by its share.

        Where that is quick, every particle gives its exact probabilities for one goal's stances given all
        else about it (Rao-Blackwellisation), which has less noise than counting.
        """
        if not self.answers:
            return [(row, share * row) for row, share in zip(self.prior.stances, self.weights, strict=True)]
        weights, held = self.particles.weights, self.particles.stances
        if not self._linear:
            return [self._counted(goal, shares) for goal, shares in enumerate(weights)]
        rates, advantages = weights * self.particles.slopes, _advantages(self.history)

        def part(goal: int) -> Singles:
            return np.asarray(advantages[:, goal].take(held[goal], axis=1) * rates[goal])

        margins = sum(part(goal) for goal in range(len(held)))
        marginals = {}
        for first in set(self.prior.stance_of):
            start, goals = self.prior.stances[first], self.prior.sharing(first)
            others = margins - sum(map(part, goals))
            fits = [
                np.log(pick_chance(others + advantages[:, goals, u] @ rates[goals])).sum(axis=0)
                for u in range(len(start))
            ]
            given = softmax(log(start) + np.array(fits, dtype=np.float64).T)
            chances = np.maximum(self.mass @ given, np.where(start > 0, np.finfo(float).tiny, 0))
            for goal in goals:
                marginals[goal] = chances / chances.sum(), (self.mass * weights[goal]) @ given
        return [marginals[goal] for goal in range(len(held))]

    def _counted(self, goal: int, shares: Singles) -> tuple[Floats, Floats]:
        """The prior counts as one more particle, which keeps unlikely stances above 0."""
        start, held, count = self.prior.stances[goal], self.particles.stances[goal], len(self.mass)
        chances, costs = (
            (count * np.bincount(held, mass, len(start)) + mass.sum() * start) / (count + 1)
            for mass in (self.mass, self.mass * shares)
        )
        return chances, costs


def _advantages(pairs: Sequence[tuple[Floats, Picked]]) -> Singles:
    """(picks, goals, most stances): the deviations that each pick spared. "Equal" is a pick each way."""
    signs = {0: [1], 1: [-1], "equal": [1, -1]}
    rows = [sign * (second - first) for (first, second), pick in pairs for sign in signs[pick]]
    return np.array(rows, np.float32)


def _first_of_each(sets: Sequence[Hashable], starts: Sequence[Floats]) -> tuple[int, ...]:
    if len(sets) != len(starts):
        raise BeliefError("sets", f"There are {len(sets)} for {len(starts)} goals.", "Give one each.")
    firsts = tuple(map(sets.index, sets))
    for goal, first in enumerate(firsts):
        if not np.array_equal(starts[goal], starts[first]):
            problem = f"Goal {goal} shares the stances of goal {first}, but not their probabilities."
            raise BeliefError(f"stances.{goal}", problem, "Give both the same.")
    return firsts


def _shares(place: str, values: Floats) -> Floats:
    shares = np.array(values, dtype=np.float64)
    if shares.ndim != 1 or not (shares >= 0).all() or not abs(shares.sum() - 1) < _SUM_TOLERANCE:
        raise BeliefError(place, f"{shares.tolist()} are not shares.", "Give numbers from 0 that sum to 1.")
    return shares
