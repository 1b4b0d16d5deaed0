"""Which few plans to show next, and what the answer is worth.

Options are worth the regret that their answer is expected to remove, taken as for a pair. The best question
for that is one whose answer cannot be foreseen, so it says little of whether the model fits the person. Until
their picks have been predicted, options are therefore also worth the evidence that they are expected to give
of that. As less regret is left, the questions turn into checks. So does the last one, since evidence
is cheapest once most is known.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from elicit.arrays import Floats
from elicit.choices.learner import FEWEST_JUDGED, Learner
from elicit.choices.model import Ints, Particles, Singles
from elicit.choices.pairs import NO_REGRET, SETTLED
from elicit.choices.picks import MOST_OPTIONS, by_goal, odds

PEOPLE = 500
"""How many people from the posterior the options are tried on."""
_CONTENDERS = 32
"""The best plans of so many of them stand for all that might be best."""
_STARTS = 6
"""The plans from which a set is built: the best so far, and others at random."""
_CHECK_WORTH, _LAST_CHECK_WORTH = 0.0001, 0.02
"""The regret that a unit of log evidence for the model is worth."""
_RUN = 2
"""A plan that was in so many questions running is left out of the next."""


class Proposal(NamedTuple):
    """The next question, and how things stand before it."""

    options: tuple[int, ...]
    """The places of the candidates to show. There are none if nothing is left to ask."""
    gain: float
    """The regret that the answer is expected to remove."""
    regret: float
    """The expected loss of the best candidate now, less that of the person's own best among them."""


def next_options(
    learner: Learner,
    candidates: Floats,
    shown: Sequence[frozenset[int]],
    most: int = MOST_OPTIONS,
    *,
    last: bool = False,
) -> Proposal:
    """`shown` has the places of the earlier questions' options, in order. No question comes twice.

    `last` says that no other question will follow.
    """
    if len(candidates) < 2:
        return Proposal((), 0.0, 0.0)
    rng = np.random.default_rng([learner.seed, learner.answers, len(shown), 1])
    people = learner.sample(PEOPLE, rng)
    losses = people.losses(
        by_goal(learner.checked(candidates, "candidates", stacked=True)), learner.prior.most
    )
    regrets = losses - losses.min(axis=0)
    regret, predicted = float(regrets.mean(axis=1).min()), learner.predicted
    if (predicted and regret <= SETTLED) or regrets.max() <= NO_REGRET:
        return Proposal((), 0.0, regret)
    allowed = np.ones(len(candidates), bool)
    if len(shown) >= _RUN:
        allowed[[*frozenset.intersection(*shown[-_RUN:])]] = False
    check = _LAST_CHECK_WORTH if last and len(learner.forecasts) + 1 >= FEWEST_JUDGED else _CHECK_WORTH
    search = _Search(people, regrets, 0.0 if predicted else check, shown)
    # With every plan in one question, there could be no other.
    options = search.best(allowed, min(most, max(2, len(candidates) - 1)), rng)
    if not options:
        return Proposal((), 0.0, regret)
    # People lean to one side, so no place may always hold the same kind of plan.
    return Proposal(tuple(rng.permutation(options).tolist()), search.gain(options), regret)


class _Search:
    """Sets are built an option at a time. In the best, each option is then exchanged for a better."""

    def __init__(
        self, people: Particles, regrets: Singles, check: float, shown: Sequence[frozenset[int]]
    ) -> None:
        self.means, self.check, self.shown = regrets.mean(axis=1), check, shown
        self.odds, self.lapses = odds(-regrets * people.slopes), people.lapses
        contenders = regrets[np.union1d(regrets[:, :_CONTENDERS].argmin(axis=0), [self.means.argmin()])]
        contenders -= contenders.min(axis=0)
        wins = contenders.argmin(axis=0) == np.arange(len(contenders))[:, None]
        self.drawn = float(wins.mean(axis=1) @ contenders.mean(axis=1))
        """The regret of a contender that is drawn by its chance of being the best."""
        self.features = np.vstack([np.ones(len(people)), contenders, wins], dtype=np.float32).T / len(people)
        self.total, self.lapsed = self.features.sum(axis=0), self.lapses @ self.features

    def best(self, allowed: NDArray[np.bool_], size: int, rng: np.random.Generator) -> list[int]:
        places = np.flatnonzero(allowed)
        starts = [places[self.means[places].argmin()], *rng.permutation(places)] if len(places) else []
        built = (self._built(int(first), allowed, size) for first in starts)
        options = max(islice(filter(None, built), _STARTS), key=self._worth, default=[])
        for _ in range(len(options)):
            options = self._added(options[1:], allowed, len(options))
        return options

    def gain(self, options: list[int]) -> float:
        return max(0.0, float(self._outcomes(options[1:], np.array(options[:1]))[0][0]))

    def _worth(self, options: list[int]) -> float:
        gains, evidence = self._outcomes(options[1:], np.array(options[:1]))
        return float(gains[0] + self.check * evidence[0])

    def _built(self, first: int, allowed: NDArray[np.bool_], size: int) -> list[int]:
        options = [first]
        while len(options) < size and (more := self._added(options, allowed, size)):
            options = more
        return options if len(options) > 1 and frozenset(options) not in self.shown else []

    def _added(self, options: list[int], allowed: NDArray[np.bool_], size: int) -> list[int]:
        """With the best further option, or empty if there is none."""
        free = allowed.copy()
        free[options] = False
        for earlier in self.shown:
            if len(earlier) == size == len(options) + 1 and earlier.issuperset(options):
                free[[*earlier]] = False
        if not len(others := np.flatnonzero(free)):
            return []
        gains, evidence = self._outcomes(options, others)
        return [*options, int(others[(gains + self.check * evidence).argmax()])]

    def _outcomes(self, options: list[int], others: Ints) -> tuple[Singles, Singles]:
        """With each of the others added: the regret removed, and the log evidence for the model."""
        kept, new, size = self.odds[options], self.odds[others], len(options) + 1
        scale = (1 - self.lapses) / (new + kept.sum(axis=0))
        picked = np.stack([(scale * own) @ self.features for own in kept]) + self.lapsed / size
        picked = np.concatenate([picked, [self.total - picked.sum(axis=0)]])
        chances, (regrets, wins) = picked[..., 0], np.split(picked[..., 1:], 2, axis=2)
        after = ((regrets * wins).sum(axis=2) / chances).sum(axis=0)
        removed = (self.drawn - after) / max(self.drawn, NO_REGRET)
        return removed * self.means.min(), (chances * np.log(size * chances)).sum(axis=0)
