"""One person beside the group: their shrunken answers, the group without them, and how unusual they are."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtr, gammaln, xlogy

from elicit.answers.people import Person
from elicit.arrays import Floats, softmax
from elicit.errors import BeliefError, Notice
from elicit.hierarchical.chains import Chains, sampler_warnings
from elicit.hierarchical.questions import CONSTANT_WITHIN, PanelKey
from elicit.pooling.panel import pooled_observations

FALSE_ALARM = 0.05
"""The chance, at most, that anyone is said to stand apart in a panel that follows the model."""
LEAST_WEIGHTED = 800
"""The effective draws that importance weights must leave, for a refit to be spared."""
NOISE = 4.0
"""A change of fewer Monte Carlo standard errors than this is no change."""
_BATCHES = 40


@dataclass(frozen=True, eq=False)
class MemberFit:
    """One person's place in the group."""

    stated: Floats | None
    """The posterior from this person's answers, with the study's in the gaps. None if gaps remain."""
    posterior: Floats
    """The posterior from their answers as drawn toward the group's."""
    surprise: float
    """The chance that a new member of the others' group would lie nearer to it than they do."""
    apart: bool
    without: tuple[Floats, Floats] | None
    """The group's score and posterior without them. None if the others' answers give none."""


def member_fits(
    chains: Chains,
    panel: Mapping[str, Person],
    observed: Mapping[str, bool] | None,
    fitted: Callable[[Mapping[str, Person]], Chains],
    warnings: list[Notice],
) -> Iterator[tuple[str, MemberFit]]:
    """Each person's place. `fitted` samples the chains of a smaller panel, where reweighting will not do."""
    reports = {who: person.observed for who, person in panel.items() if person.observed is not None}
    facts = pooled_observations(observed, [*reports.values()], [])

    def leave_out(who: str) -> LeaveOneOut | None:
        same = not any(question.depends_on(who, len(panel)) for question in chains.questions.values())
        if same and who in reports:
            rest = [report for other, report in reports.items() if other != who]
            same = facts == pooled_observations(observed, rest, [])
        if same and (others := LeaveOneOut.reweighted(chains, who)):
            return others
        try:
            refit = fitted({other: person for other, person in panel.items() if other != who})
        except BeliefError:
            return None
        warnings.extend(sampler_warnings(refit, f" without {who!r}"))
        return LeaveOneOut(refit, np.full(len(refit), 1 / len(refit)))

    def member(who: str) -> MemberFit:
        surprise, without = 0.0, None
        if len(panel) > 1 and (others := leave_out(who)):
            surprise = others.surprise(chains, who)
            without = others.chains.result(others.estimate(chains, who))
        posterior = chains.result(_shrunken(chains, who))[1]
        # Of two who differ, neither is the odd one.
        apart = len(panel) > 2 and surprise > 1 - FALSE_ALARM / len(panel)
        return MemberFit(_stated(chains, who), posterior, surprise, apart, without)

    alike: dict[str, MemberFit] = {}
    for who, person in panel.items():
        if (answers := repr(person)) not in alike:
            alike[answers] = member(who)
        yield who, alike[answers]


def _stated(chains: Chains, who: str) -> Floats | None:
    cells = {}
    for key, question in chains.questions.items():
        if (row := question.rows.get(who, question.rows.get(None))) is None:
            return None
        cells[key] = question.stated[row]
    posterior = chains.result(cells)[1]
    return None if np.isnan(posterior).any() else posterior


def _answered(chains: Chains, who: str) -> Iterator[tuple[PanelKey, Floats, float]]:
    for key, question in chains.questions.items():
        if (row := question.rows.get(who)) is not None:
            yield key, question.stated[row], float(question.confidence[row])


def _shrunken(chains: Chains, who: str) -> dict[PanelKey, Floats]:
    """The person's answers, drawn toward the group's. Where they are silent, the group's stand in."""
    cells = dict(chains.estimate)
    for key, stated, confidence in _answered(chains, who):
        shrinkage = chains.concentrations[key] / (chains.concentrations[key] + confidence)
        cells[key] = stated + shrinkage.mean() * (cells[key] - stated)
    return cells


@dataclass(frozen=True, eq=False)
class LeaveOneOut:
    """The group without one person: weighted draws of the whole panel's chains, or of a refit."""

    chains: Chains
    weights: Floats

    @classmethod
    def reweighted(cls, chains: Chains, who: str) -> LeaveOneOut | None:
        """Divide the person's likelihood out (Gelfand, Dey and Chang 1992). None if that is unreliable."""
        logs = np.zeros(len(chains))
        for key, stated, confidence in _answered(chains, who):
            concentration = chains.concentrations[key]
            alpha = concentration[:, None] * chains.cells[key][:, stated > 0]
            logs += (gammaln(alpha + confidence * stated[stated > 0]) - gammaln(alpha)).sum(axis=1)
            logs += gammaln(concentration) - gammaln(concentration + confidence)
        weights = softmax(-logs)
        return cls(chains, weights) if 1 / (weights @ weights) >= LEAST_WEIGHTED else None

    def estimate(self, whole: Chains, who: str) -> dict[PanelKey, Floats]:
        """The others' answers. A question that moves no more than noise would keeps the whole panel's."""
        cells = dict(self.chains.estimate)
        for key, question in self.chains.questions.items():
            if not question.pooled:
                continue
            mean = self.weights @ self.chains.cells[key]
            cells[key] = question.clipped(mean, who)
            before = whole.questions.get(key)
            if before is None or not np.array_equal(before.support, question.support):
                continue
            # Each draw's part in the error of the change. Batches of them allow for autocorrelation.
            parts = self.weights[:, None] * (self.chains.cells[key] - mean)
            parts -= (whole.cells[key] - whole.mean[key]) / self.weights.size
            error = np.linalg.norm(parts.reshape(_BATCHES, -1, mean.size).sum(axis=1), axis=0)
            if (np.abs(mean - whole.mean[key]) <= NOISE * error + CONSTANT_WITHIN).all():
                cells[key] = whole.estimate[key]
        return cells

    def surprise(self, whole: Chains, who: str) -> float:
        """The chance that a new member of this group would lie nearer to it than the person does.

        The distance is the deviance, which is about chi-squared once the counts are scaled down for the
        scatter between people (Rao and Scott 1981).
        """
        deviance, freedom = np.zeros(len(self.chains)), 0
        for key, stated, confidence in _answered(whole, who):
            question = self.chains.questions.get(key)
            if question is None or question.support.size != stated.size:
                continue
            # What none of the others thinks possible is as rare as half an observation among all of theirs.
            group = np.where(question.support, self.chains.cells[key], 0.5 / (question.confidence.sum() + 1))
            concentration = self.chains.concentrations[key]
            effective = confidence * (1 + concentration) / (confidence + concentration)
            deviance += 2 * effective * xlogy(stated, stated / group).sum(axis=1)
            freedom += int(whole.questions[key].support.sum()) - 1
        if not freedom:
            return 0.0
        return min(float(self.weights @ chdtr(freedom, np.maximum(deviance, 0.0))), 1.0)
