"""The dependent case: from stated conditionals to `P(all of S | u)` for every set of factors.

Stated numbers are used as typed wherever they suffice. The joint distribution is called on only when
they do not, and only then must they be coherent.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from elicit.answers.likelihoods import StatedLikelihood, check_size, factors_of
from elicit.answers.people import Assessment
from elicit.arrays import Floats, Positions, subsets, together_of
from elicit.coherence.clashes import clash_among
from elicit.coherence.entropy import max_entropy
from elicit.coherence.equations import chain
from elicit.errors import Notice
from elicit.pooling.panel import pooled_marginals
from elicit.pooling.rules import PoolingRule, average, opinion_pool


class SetOpinions(NamedTuple):
    """One utility's distinct opinions of its factors, a row for each, and their pool in the last row."""

    together: Floats
    joint: Floats
    """NaN where it was not needed."""
    held: Positions
    """Each person's row. Someone who says nothing of this utility takes the pool's."""

    def mixed(self, shares: Floats) -> tuple[Floats, Floats]:
        """`together` and `joint`, averaged with these shares of the people."""
        weights = np.bincount(self.held, shares).astype(np.float64)
        rows = np.flatnonzero(weights)
        return average(self.together[rows], weights[rows]), average(self.joint[rows], weights[rows])


def pooled_sets(
    assessments: Sequence[Assessment],
    utility: str,
    factors: Sequence[str],
    observed: Mapping[str, bool],
    rule: PoolingRule,
    warnings: list[Notice],
) -> SetOpinions:
    """What people think of all of `factors` under one utility, apart and pooled."""
    listed = listed_factors(assessments, utility, factors)
    opinions, held = _distinct(assessments, utility, listed, rule)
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
    return SetOpinions(
        _embedded([*sets, together], listed, factors), _embedded([*joints, joint], listed, factors), held
    )


def distinct_joints(
    assessments: Sequence[Assessment], utility: str, factors: Sequence[str], rule: PoolingRule, need: str
) -> tuple[list[tuple[Floats, str, float]], Positions]:
    """As `_distinct`, with each set of answers completed to a joint distribution."""
    listed = listed_factors(assessments, utility, factors)
    opinions, held = _distinct(assessments, utility, listed, rule)
    joints = _embedded([_sets(own, listed, need, path, [])[1] for own, path, _ in opinions], listed, factors)
    return [(joint, path, weight) for joint, (_, path, weight) in zip(joints, opinions, strict=True)], held


def listed_factors(assessments: Iterable[Assessment], utility: str, factors: Sequence[str]) -> list[str]:
    """Those of `factors` that anyone mentions under this utility."""
    mentioned = factors_of(answer for one in assessments for answer in one.answers[utility])
    return [factor for factor in factors if factor in mentioned]


def with_marginals(own: Sequence[StatedLikelihood], pooled: Mapping[str, float]) -> list[StatedLikelihood]:
    """Someone who never mentions a factor goes along with the others on it, which leaves its pool to them."""
    mentioned = factors_of(own)
    return [*own, *(StatedLikelihood(f, (), value, f) for f, value in pooled.items() if f not in mentioned)]


def _embedded(rows: Sequence[Floats], listed: Sequence[str], factors: Sequence[str]) -> Floats:
    """Over all the factors. One that the utility does not list is never true."""
    embedded = np.zeros((len(rows), 1 << len(factors)))
    embedded[:, subsets(listed, factors)] = rows
    embedded[np.isnan(embedded).any(axis=1)] = np.nan
    return embedded


def _distinct(
    assessments: Sequence[Assessment], utility: str, listed: Sequence[str], rule: PoolingRule
) -> tuple[list[tuple[list[StatedLikelihood], str, float]], Positions]:
    """The distinct sets of answers, each with its path and the confidence of all who hold it.

    Also which of them each person holds: one past the last, for someone who says nothing.
    """
    marginals = pooled_marginals(assessments, utility, rule, [])
    distinct: dict[frozenset[object], tuple[list[StatedLikelihood], str, float]] = {}
    rows: dict[frozenset[object], int] = {}
    held = np.full(len(assessments), -1)
    for p in [p for p, one in enumerate(assessments) if one.answers[utility]] or [0]:
        assessment = assessments[p]
        own, path = assessment.answers[utility], assessment.likelihood_path(utility)
        check_size(listed, own, path)
        answers = with_marginals(own, marginals)
        content = frozenset((answer.question, answer.value) for answer in answers)
        _, path, confidence = distinct.get(content, (answers, path, 0.0))
        distinct[content] = answers, path, confidence + assessment.confidence
        held[p] = rows.setdefault(content, len(rows))
    return list(distinct.values()), np.where(held < 0, len(rows), held)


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
