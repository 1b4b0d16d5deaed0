"""The dependent case: from stated conditionals to `P(all of S | u)` for every set of factors.

Stated numbers are used as typed wherever they suffice. The joint distribution is called on only when
they do not, and only then must they be coherent.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from elicit.answers.likelihoods import StatedLikelihood, check_size, factors_of
from elicit.answers.people import Assessment
from elicit.arrays import Floats, subsets, together_of
from elicit.coherence.clashes import clash_among
from elicit.coherence.entropy import max_entropy
from elicit.coherence.equations import chain
from elicit.errors import Notice
from elicit.pooling.panel import pooled_marginals
from elicit.pooling.rules import PoolingRule, average, opinion_pool


def pooled_sets(
    assessments: Sequence[Assessment],
    utility: str,
    factors: Sequence[str],
    observed: Mapping[str, bool],
    rule: PoolingRule,
    warnings: list[Notice],
) -> tuple[Floats, Floats]:
    """One utility's `together` and `joint` over all of `factors`. The joint is NaN if it was not needed."""
    listed = listed_factors(assessments, utility, factors)
    opinions = _distinct(assessments, utility, listed, rule)
    confidence = [weight for _, _, weight in opinions]
    geometric = rule == "log" and len(opinions) > 1
    need = "for a log pool" if geometric else None
    seen = [observed[factor] for factor in listed if factor in observed]
    if len(seen) > 1 and not all(seen):
        need = "to weigh several observations of which one is false"
    sets, joints = zip(*(_sets(own, listed, need, path, warnings) for own, path, _ in opinions), strict=True)
    if geometric:
        joint = opinion_pool(joints, confidence, rule, f"utilities.{utility}.likelihood", warnings)
        together = together_of(joint)
    else:
        together, joint = average(sets, confidence), average(joints, confidence)
    return _embedded(together, listed, factors), _embedded(joint, listed, factors)


def distinct_joints(
    assessments: Sequence[Assessment], utility: str, factors: Sequence[str], rule: PoolingRule, need: str
) -> list[tuple[Floats, str, float]]:
    """Each distinct joint distribution, with its path and the confidence of all who hold it."""
    listed = listed_factors(assessments, utility, factors)
    return [
        (_embedded(_sets(own, listed, need, path, [])[1], listed, factors), path, weight)
        for own, path, weight in _distinct(assessments, utility, listed, rule)
    ]


def listed_factors(assessments: Iterable[Assessment], utility: str, factors: Sequence[str]) -> list[str]:
    """Those of `factors` that anyone mentions under this utility."""
    mentioned = factors_of(answer for one in assessments for answer in one.answers[utility])
    return [factor for factor in factors if factor in mentioned]


def with_marginals(own: Sequence[StatedLikelihood], pooled: Mapping[str, float]) -> list[StatedLikelihood]:
    """Someone who never mentions a factor goes along with the others on it, which leaves its pool to them."""
    mentioned = factors_of(own)
    return [*own, *(StatedLikelihood(f, (), value, f) for f, value in pooled.items() if f not in mentioned)]


def _embedded(values: Floats, listed: Sequence[str], factors: Sequence[str]) -> Floats:
    """Over all the factors. One that the utility does not list is never true."""
    embedded = np.full(1 << len(factors), np.nan if np.isnan(values).any() else 0.0)
    embedded[subsets(listed, factors)] = values
    return embedded


def _distinct(
    assessments: Sequence[Assessment], utility: str, listed: Sequence[str], rule: PoolingRule
) -> list[tuple[list[StatedLikelihood], str, float]]:
    """The distinct sets of answers, each with its path and the confidence of all who hold it."""
    marginals = pooled_marginals(assessments, utility, rule, [])
    distinct: dict[frozenset[object], tuple[list[StatedLikelihood], str, float]] = {}
    for assessment in [one for one in assessments if one.answers[utility]] or assessments[:1]:
        own, path = assessment.answers[utility], assessment.likelihood_path(utility)
        check_size(listed, own, path)
        answers = with_marginals(own, marginals)
        content = frozenset((answer.question, answer.value) for answer in answers)
        _, path, confidence = distinct.get(content, (answers, path, 0.0))
        distinct[content] = answers, path, confidence + assessment.confidence
    return list(distinct.values())


def _sets(
    answers: Sequence[StatedLikelihood],
    factors: Sequence[str],
    need: str | None,
    path: str,
    warnings: list[Notice],
) -> tuple[Floats, Floats]:
    together = chain(answers, factors)
    unstated = np.isnan(together)
    if unstated.any():
        first = min(np.flatnonzero(unstated).tolist(), key=int.bit_count)
        *given, last = [name for bit, name in enumerate(factors) if first >> bit & 1]
        example = f"P({last} | {', '.join(given)})" if given else f"P({last})"
        need = f"to fill in {example}"
        message = (
            f"Some likelihoods, such as {example}, are not stated. They are filled in by maximum entropy, "
            "which assumes no dependence beyond what is stated."
        )
        warnings.append(Notice("completed", path, message))
    if need:
        joint = max_entropy(answers, factors, path, need)
        return np.where(unstated, together_of(joint), together), joint
    if clash := clash_among(answers):
        message = f"The likelihoods are incoherent, and are used as typed. {clash.problem} {clash.remedy}"
        warnings.append(Notice("incoherent", path, message))
    return together, np.full_like(together, np.nan)
