"""A panel's answers pooled one question at a time: the prior, each marginal, and what is observed."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from elicit.answers.people import Assessment
from elicit.arrays import ROUNDING, Floats
from elicit.errors import BeliefError, Notice
from elicit.pooling.rules import PoolingRule, opinion_pool

PRIOR_SLACK = 0.02
"""Priors that sum to within this of 1 are rescaled."""


def pooled_prior(
    assessments: Sequence[Assessment], names: Sequence[str], rule: PoolingRule, warnings: list[Notice]
) -> Floats:
    """Pool the priors of those who have one for every utility."""
    complete = [one for one in assessments if one.has_prior]
    if not complete:
        if len(names) == 1:
            return np.ones(1)
        name = next(name for name in names if name not in assessments[0].prior)
        raise BeliefError(f"utilities.{name}.prior", "The prior is missing.", "Give every utility a prior.")
    for assessment in assessments:
        if assessment.person.prior and not assessment.has_prior:
            message = "This person has priors for only some utilities, and is left out of the pooled prior."
            warnings.append(Notice("prior-incomplete", assessment.prior_path(), message))
    priors = [_distribution(assessment, names, warnings) for assessment in complete]
    return opinion_pool(priors, [one.confidence for one in complete], rule, "utilities", warnings)


def _distribution(assessment: Assessment, names: Sequence[str], warnings: list[Notice]) -> Floats:
    total = math.fsum(assessment.prior.values())
    if abs(total - 1.0) > PRIOR_SLACK + ROUNDING:
        raise BeliefError(
            assessment.prior_path(),
            f"The priors sum to {total:.10g}, not 1.",
            "Exactly one utility is the true one, so change the priors to add up to 1.",
        )
    if abs(total - 1.0) > ROUNDING:
        message = f"The priors sum to {total:.10g}, and are rescaled to sum to 1."
        warnings.append(Notice("prior-rescaled", assessment.prior_path(), message))
    return np.array([assessment.prior[name] / total for name in names])


def pooled_marginals(
    assessments: Sequence[Assessment], utility: str, rule: PoolingRule, warnings: list[Notice]
) -> dict[str, float]:
    """Pool each `P(factor | utility)` over those who state it."""
    stated: dict[str, list[tuple[Floats, float]]] = {}
    for assessment in assessments:
        for answer in assessment.answers[utility]:
            if not answer.given:
                stated.setdefault(answer.factor, []).append((answer.distribution, assessment.confidence))
    pooled = {}
    for factor, opinions in stated.items():
        values, confidence = zip(*opinions, strict=True)
        path = f"utilities.{utility}.likelihood.{factor}"
        pooled[factor] = float(opinion_pool(values, confidence, rule, path, warnings)[0])
    return pooled


def own_weights(assessments: Sequence[Assessment]) -> Floats:
    """Shares of the confidence. Someone with no answer has none, or they would vote for the linear pool."""
    answered = np.array([bool(one.prior or any(one.answers.values())) for one in assessments])
    confidence = np.array([one.confidence for one in assessments], dtype=np.float64)
    confidence *= answered if answered.any() else 1.0
    confidence /= confidence.max()
    return np.asarray(confidence / confidence.sum())


def own_priors(assessments: Sequence[Assessment], names: Sequence[str], pooled: Floats) -> Floats:
    """A row for each person. Someone without a whole prior takes the pooled one."""
    return np.array([_distribution(one, names, []) if one.has_prior else pooled for one in assessments])


def own_marginals(
    assessments: Sequence[Assessment], names: Sequence[str], factors: Sequence[str], pooled: Floats
) -> Floats:
    """Each person's `P(factor | u)`, of shape (people, utilities, factors), with `pooled` in the gaps."""
    place = {factor: j for j, factor in enumerate(factors)}
    own = np.tile(pooled, (len(assessments), 1, 1))
    for p, assessment in enumerate(assessments):
        for u, name in enumerate(names):
            for answer in assessment.answers[name]:
                if not answer.given:
                    own[p, u, place[answer.factor]] = answer.value
    return own


def pooled_observations(
    own: Mapping[str, bool] | None, reports: Sequence[Mapping[str, bool] | None], warnings: list[Notice]
) -> dict[str, bool] | None:
    """What counts as observed: the study's own value, or else the majority's. A tie leaves it unknown."""
    if own is None and all(report is None for report in reports):
        return None
    facts = dict(own or {})
    votes = Counter(vote for report in reports for vote in (report or {}).items())
    for factor in dict.fromkeys(name for name, _ in votes):
        yes, no = votes[factor, True], votes[factor, False]
        if factor in facts:
            disputed = votes[factor, not facts[factor]] > 0
            outcome = f"The study's own value, {str(facts[factor]).lower()}, is used."
        elif yes == no:
            disputed, outcome = True, "It is left unknown."
        else:
            facts[factor] = yes > no
            disputed, outcome = min(yes, no) > 0, "The majority is followed."
        if disputed:
            message = f"Of the panel, {yes} report {factor!r} as true and {no} as false. {outcome}"
            warnings.append(Notice("observed-disputed", f"observed.{factor}", message))
    return facts
