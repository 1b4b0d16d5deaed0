"""One person beside the group: their shrunken answers, the group without them, and how unusual they are."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtr, gammaln, xlogy

from elicit.arrays import Floats, softmax
from elicit.hierarchical.chains import Chains
from elicit.hierarchical.questions import Key

LEAST_WEIGHTED = 800
"""The effective draws that importance weights must leave, for a refit to be spared."""
NOISE = 4.0
"""A change of fewer Monte Carlo standard errors than this is no change."""
_BATCHES = 40


def _answered(chains: Chains, who: str) -> Iterator[tuple[Key, Floats, float]]:
    for key, question in chains.questions.items():
        if (row := question.rows.get(who)) is not None:
            yield key, question.stated[row], float(question.confidence[row])


def shrunken(chains: Chains, who: str) -> dict[Key, Floats]:
    """The person's answers, drawn toward the group's. Where they are silent, the group's stand in."""
    cells = dict(chains.estimate)
    for key, stated, confidence in _answered(chains, who):
        pull = chains.concentration / (chains.concentration + confidence)
        cells[key] = stated + pull.mean() * (cells[key] - stated)
    return cells


@dataclass(frozen=True, eq=False)
class Others:
    """The group without one person: weighted draws of the whole panel's chains, or of a refit."""

    chains: Chains
    weights: Floats

    @classmethod
    def refitted(cls, chains: Chains) -> Others:
        return cls(chains, np.full(chains.concentration.size, 1 / chains.concentration.size))

    @classmethod
    def reweighted(cls, chains: Chains, who: str) -> Others | None:
        """Divide the person's likelihood out (Gelfand, Dey and Chang 1992). None if that is unreliable."""
        concentration, logs = chains.concentration, np.zeros(chains.concentration.size)
        for key, stated, confidence in _answered(chains, who):
            alpha = concentration[:, None] * chains.cells[key][:, stated > 0]
            logs += (gammaln(alpha + confidence * stated[stated > 0]) - gammaln(alpha)).sum(axis=1)
            logs += gammaln(concentration) - gammaln(concentration + confidence)
        weights = softmax(-logs)
        return cls(chains, weights) if 1 / (weights @ weights) >= LEAST_WEIGHTED else None

    def estimate(self, whole: Chains, who: str) -> dict[Key, Floats]:
        """The others' answers. A question that moves no more than noise would keeps the whole panel's."""
        cells = dict(self.chains.estimate)
        for key, question in self.chains.questions.items():
            if not question.pooled:
                continue
            mean = self.weights @ self.chains.cells[key]
            cells[key] = question.within(mean, who)
            before = whole.questions.get(key)
            if before is None or not np.array_equal(before.support, question.support):
                continue
            # Each draw's part in the error of the change. Batches of them allow for autocorrelation.
            parts = self.weights[:, None] * (self.chains.cells[key] - mean)
            parts -= (whole.cells[key] - whole.mean[key]) / self.weights.size
            error = np.linalg.norm(parts.reshape(_BATCHES, -1, mean.size).sum(axis=1), axis=0)
            if (np.abs(mean - whole.mean[key]) <= NOISE * error + 1e-12).all():
                cells[key] = whole.estimate[key]
        return cells

    def surprise(self, whole: Chains, who: str) -> float:
        """The chance that a new member of this group would lie nearer to it than the person does.

        The distance is the deviance, which is about chi-squared once the counts are scaled down for the
        scatter between people (Rao and Scott 1981).
        """
        concentration = self.chains.concentration
        deviance, freedom = np.zeros(concentration.size), 0
        for key, stated, confidence in _answered(whole, who):
            question = self.chains.questions.get(key)
            if question is None or question.support.size != stated.size:
                continue
            # What none of the others thinks possible is as rare as half an observation among all of theirs.
            group = np.where(question.support, self.chains.cells[key], 0.5 / (question.confidence.sum() + 1))
            effective = confidence * (1 + concentration) / (confidence + concentration)
            deviance += 2 * effective * xlogy(stated, stated / group).sum(axis=1)
            freedom += int(whole.questions[key].support.sum()) - 1
        if not freedom:
            return 0.0
        return min(float(self.weights @ chdtr(freedom, np.maximum(deviance, 0.0))), 1.0)
