"""Which few plans to show next, and what the answer is worth.

Options are worth what their answer is expected to tell of the losses of the plans that might be the person's
best. The best question for that is one whose answer cannot be foreseen, so it cannot show whether the model
fits the person. Until their picks have been predicted, options are therefore also worth the evidence that
they are expected to give of that. As less regret is left, the questions turn into checks.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from elicit.arrays import Floats
from elicit.choices.learner import Learner
from elicit.choices.model import Ints, Particles, Singles
from elicit.choices.pairs import NO_REGRET, SETTLED
from elicit.choices.picks import MOST_OPTIONS, by_goal, odds, pick_chances

PEOPLE = 500
"""How many people from the posterior the options are tried on."""
_CONTENDERS = 24
"""The best plans of so many of them stand for all that might be best."""
_CHECK_WORTH = 0.004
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
    learner: Learner, candidates: Floats, shown: Sequence[frozenset[int]], most: int = MOST_OPTIONS
) -> Proposal:
    """`shown` has the places of the earlier questions' options, in order. No question comes twice."""
    if len(candidates) < 2:
        return Proposal((), 0.0, 0.0)
    rng = np.random.default_rng([learner.seed, learner.answers, len(shown), 1])
    people = learner.sample(PEOPLE, rng)
    losses = people.losses(
        by_goal(learner.checked(candidates, "candidates", stacked=True)), learner.prior.most
    )
    regrets = losses - losses.min(axis=0)
    regret, predicted = float(regrets.mean(axis=1).min()), learner.predicted
    if regret <= (SETTLED if predicted else -1.0) or regrets.max() <= NO_REGRET:
        return Proposal((), 0.0, regret)
    allowed = np.ones(len(candidates), bool)
    if len(shown) >= _RUN:
        allowed[[*frozenset.intersection(*shown[-_RUN:])]] = False
    search = _Search(people, regrets, regret, 0.0 if predicted else _CHECK_WORTH, shown)
    # With every plan in one question, there could be no other.
    options = search.best(allowed, min(most, max(2, len(candidates) - 1)))
    if not options:
        return Proposal((), 0.0, regret)
    # People lean to one side, so no place may always hold the same kind of plan.
    return Proposal(tuple(rng.permutation(options).tolist()), search.gain(options), regret)


class _Search:
    """Options are added one at a time, and then each is exchanged for the best in its place."""

    def __init__(
        self,
        people: Particles,
        regrets: Singles,
        regret: float,
        check: float,
        shown: Sequence[frozenset[int]],
    ) -> None:
        self.people, self.regrets, self.regret, self.check, self.shown = people, regrets, regret, check, shown
        self.odds, self.lapses = odds(-regrets * people.slopes), people.lapses
        contenders = regrets[regrets[:, :_CONTENDERS].argmin(axis=0)]
        contenders -= contenders.mean(axis=0)
        contenders -= contenders.mean(axis=1, keepdims=True)
        spread = np.sqrt(np.square(contenders).sum() / len(people)) or 1.0
        self.features = np.vstack([np.ones(len(people), np.float32), contenders / spread]).T / len(people)
        """Times people's chances of a pick, it gives that pick's chance and effect on each contender."""

    def best(self, allowed: np.ndarray, size: int) -> list[int]:
        for first in np.flatnonzero(allowed)[np.argsort(self.regrets.mean(axis=1)[allowed], kind="stable")]:
            options = [int(first)]
            while len(options) < size and (more := self._added(options, allowed, size)):
                options = more
            if len(options) > 1 and frozenset(options) not in self.shown:
                for _ in range(len(options)):
                    options = self._added(options[1:], allowed, len(options))
                return options
        return []

    def gain(self, options: Sequence[int]) -> float:
        """Taken for a plan drawn as somebody's best, since one answer often leaves the best plan as it is."""
        chances = pick_chances(self.regrets[options], self.people)
        drawn = self.regrets[self.regrets.argmin(axis=0)]
        after = (((chances @ drawn) * chances).sum(axis=1) / chances.sum(axis=1)).sum() / len(self.people)
        return max(0.0, self.regret * float(1 - after / drawn.mean())) if self.regret else 0.0

    def _added(self, options: list[int], allowed: np.ndarray, size: int) -> list[int]:
        """With the best further option, or empty if there is none."""
        free = allowed.copy()
        free[options] = False
        for earlier in self.shown:
            if len(earlier) == size == len(options) + 1 and earlier.issuperset(options):
                free[[*earlier]] = False
        others = np.flatnonzero(free)
        return [*options, int(others[self._worth(options, others).argmax()])] if len(others) else []

    def _worth(self, options: list[int], others: Ints) -> Singles:
        kept, new, size = self.odds[options], self.odds[others], len(options) + 1
        scale = (1 - self.lapses) / (new + kept.sum(axis=0))
        moments = np.stack(
            [*(scale @ (own[:, None] * self.features) for own in kept), (scale * new) @ self.features]
        )
        moments += self.lapses @ self.features / size
        chances = moments[..., 0]
        explained = (np.square(moments[..., 1:]).sum(axis=2) / chances).sum(axis=0)
        return np.asarray(
            self.regret * explained + self.check * (chances * np.log(size * chances)).sum(axis=0)
        )
