"""The model of a person who compares plans: its prior, its likelihood, and a sample of such people.

A person has a share of the weight and one stance for each goal, and a slope. Goals may share a stance.
Their loss for a plan is the weighted deviation from their stances' levels, and they pick the lower loss with
logistic noise (a multinomial logit).

Under wider priors they also have *habits*: each level may be shifted from their stance's own, a part of their
loss (their *balance*) may be that of their worst goal alone, and they may lapse more often.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from elicit.arrays import Floats, log_gamma_variates

Ints = NDArray[np.int64]
Singles = NDArray[np.float32]

SLOPE_MEDIAN = 30.0
SLOPE_SPREAD = 1.2
"""The slope is log-normal: 95% of the prior lies between 3 and 315."""
SLOPE_WITH_HABITS = 50.0, 0.8
"""The same two, from 10 to 240: habits explain much of what would otherwise pass for noise."""
LAPSE = 0.02
"""The share of answers that are the toss of a coin, which bounds what one slip can do."""
LAPSES, LAPSE_CHANCES = np.array([LAPSE, 0.15, 0.5], np.float32), np.array([0.72, 0.25, 0.03])
BALANCES, BALANCE_CHANCES = np.array([0.0, 0.7, 0.97], np.float32), np.array([0.68, 0.04, 0.28])
SHIFTING_CHANCES = np.array([0.65, 0.35])
"""The habits that wider priors allow. Narrow ones have the first of each. The last is whether a person's
levels may be shifted at all: were that drawn for each goal, hardly anyone would hold all the listed ones."""
_HABITS = 3


def pick_chance(margins: Singles) -> Singles:
    """The chance of picking a plan, given the slope times its advantage in loss."""
    # The logistic function by way of tanh, which cannot overflow.
    chances: Singles = np.tanh(margins * np.float32(0.5))
    chances *= np.float32((1 - LAPSE) / 2)
    chances += np.float32(0.5)
    return chances


def systematic_sample(mass: Floats, count: int, offset: float) -> Ints:
    """`count` indices in proportion to `mass`, evenly spaced from `offset` in [0, 1)."""
    edges = np.cumsum(mass)
    found = np.searchsorted(edges, (np.arange(count) + offset) / count * edges[-1], side="right")
    return np.asarray(np.minimum(found, np.flatnonzero(mass)[-1]), dtype=np.int64)


def shuffled_sample(mass: Floats, count: int, rng: np.random.Generator) -> Ints:
    """A stratified sample, in random order."""
    return rng.permutation(systematic_sample(mass, count, rng.random()))


@dataclass(frozen=True, eq=False)
class Particles:
    """Possible people, one to a column. Single precision is far finer than the sampling error."""

    logs: Singles
    """(goals + 1, count): the logs of the unnormalised weights, then the log of the slope."""
    stances: NDArray[np.int16]
    """(goals, count)."""
    habits: NDArray[np.int16]
    """(goals + 3, count): each goal's shift, whether those count, and places in `BALANCES` and `LAPSES`."""

    def __len__(self) -> int:
        return int(self.logs.shape[1])

    def take(self, columns: Ints) -> Particles:
        """The chosen people."""
        return Particles(
            self.logs.take(columns, axis=1),
            self.stances.take(columns, axis=1),
            self.habits.take(columns, axis=1),
        )

    @property
    def weights(self) -> Singles:
        """(goals, count): shares that sum to 1."""
        raw = np.exp(self.logs[:-1] - self.logs[:-1].max(axis=0))
        return np.asarray(raw / raw.sum(axis=0))

    @property
    def slopes(self) -> Singles:
        """(count,)."""
        return np.asarray(np.exp(self.logs[-1]))

    @property
    def balances(self) -> Singles:
        """(count,)."""
        return np.asarray(BALANCES.take(self.habits[-2]))

    @property
    def lapses(self) -> Singles:
        """(count,)."""
        return np.asarray(LAPSES.take(self.habits[-1]))

    @property
    def shifts(self) -> NDArray[np.int16]:
        """(goals, count)."""
        return np.asarray(self.habits[:-_HABITS] * self.habits[-_HABITS])

    def levels(self, most: int) -> NDArray[np.int16]:
        """(goals, count): the column of a plan's deviations that each person goes by."""
        return np.asarray(self.stances + most * self.shifts)

    def losses(self, plans: Singles, most: int) -> Singles:
        """(plans, count), from deviations by goal, column and plan."""
        total, largest = np.zeros((2, len(self), plans.shape[2]), np.float32)
        for table, levels, weights in zip(plans, self.levels(most), self.weights, strict=True):
            part = table.take(levels, axis=0)
            part *= weights[:, None]
            total += part
            np.maximum(largest, part, out=largest)
        largest -= total
        largest *= self.balances[:, None]
        total += largest
        return np.ascontiguousarray(total.T)

    def coefficients(self, most: int) -> Singles:
        """(goals * most, count): weight times 1(stance). Without habits, it turns deviations into losses."""
        held = self.stances[:, None] == np.arange(most, dtype=np.int16)[:, None]
        return np.asarray(held * self.weights[:, None]).reshape(-1, len(self))

    def log_likelihood(self, advantages: Singles) -> Singles:
        """Without habits, of picks from pairs. `advantages` (picks, goals, most) are what each spared."""
        picks, goals, most = advantages.shape
        margins = advantages.reshape(picks, goals * most) @ self.coefficients(most)
        margins *= self.slopes
        return np.asarray(np.log(pick_chance(margins)).sum(axis=0))


@dataclass(frozen=True, eq=False)
class ParticlePrior:
    """Independent stances, Dirichlet weights (as normalised gammas), and a log-normal slope."""

    stances: tuple[Floats, ...]
    weights: Floats
    concentrations: Floats
    stance_of: tuple[int, ...]
    """For each goal, the first goal that has the same stance. Unless it shares one, that is itself."""
    shifts: tuple[Floats, ...] = ()
    """For each goal, the chance of each shift of its level. Without any, people have no habits."""

    @property
    def habits(self) -> tuple[Floats, ...]:
        """The chances for each row of `Particles.habits`."""
        return (*self.shifts, SHIFTING_CHANCES, BALANCE_CHANCES, LAPSE_CHANCES) if self.shifts else ()

    @property
    def log_slope(self) -> tuple[float, float]:
        """Its mean and standard deviation."""
        median, spread = SLOPE_WITH_HABITS if self.shifts else (SLOPE_MEDIAN, SLOPE_SPREAD)
        return math.log(median), spread

    @property
    def shape(self) -> tuple[int, int]:
        """Of a plan's deviations."""
        return len(self.stances), self.most * max(map(len, self.shifts), default=1)

    def sharing(self, goal: int) -> list[int]:
        """The goals whose stance is this goal's, with itself among them."""
        return [other for other, first in enumerate(self.stance_of) if first == self.stance_of[goal]]

    @property
    def most(self) -> int:
        """The largest number of stances that a goal has."""
        return max(map(len, self.stances))

    def draw_stances(self, goal: int, count: int, rng: np.random.Generator) -> Ints:
        return shuffled_sample(self.stances[goal], count, rng)

    def draw_logs(self, goal: int, count: int, rng: np.random.Generator) -> Floats:
        """The logs of the goal's unnormalised weights."""
        return log_gamma_variates(self.concentrations[goal], count, rng)

    def draw(self, count: int, rng: np.random.Generator) -> Particles:
        """`count` people."""
        goals = range(len(self.stances))
        slopes = rng.normal(*self.log_slope, count)
        logs = np.array([*(self.draw_logs(goal, count, rng) for goal in goals), slopes], dtype=np.float32)
        stances = np.array([self.draw_stances(goal, count, rng) for goal in goals], dtype=np.int16)
        habits = np.zeros((len(goals) + _HABITS, count), np.int16)
        for row, chances in enumerate(self.habits):
            habits[row] = shuffled_sample(chances, count, rng)
        return Particles(logs, stances[[*self.stance_of]], habits)

    def log_density(self, logs: Singles) -> Singles:
        """Of `Particles.logs`, up to a constant."""
        gammas = self.concentrations.astype(np.float32) @ logs[:-1] - np.exp(logs[:-1]).sum(axis=0)
        mean, spread = self.log_slope
        return np.asarray(gammas - ((logs[-1] - mean) / spread) ** 2 / 2)
