"""The dependent case: from stated conditionals to `P(all of S | u)` for every set of factors.

Stated numbers are used as typed wherever they suffice. The joint distribution is called on only when
they do not, and only then must they be coherent.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from elicit.answers.likelihoods import Answer, check_size, factors_of
from elicit.answers.people import Voice
from elicit.arrays import Floats, mask, together_of
from elicit.coherence.clashes import clash_among
from elicit.coherence.entropy import max_entropy
from elicit.coherence.equations import chain
from elicit.errors import BeliefError, Notice
from elicit.pooling.panel import pooled_marginals
from elicit.pooling.rules import Pooling, average, pool


def pooled_sets(
    voices: Sequence[Voice],
    utility: str,
    factors: Sequence[str],
    observed: Mapping[str, bool],
    rule: Pooling,
    warnings: list[Notice],
) -> tuple[Floats, Floats]:
    """One utility's `together` and `joint` over all of `factors`. The joint is NaN if it was not needed."""
    mentioned = factors_of(answer for voice in voices for answer in voice.answers[utility])
    listed = [factor for factor in factors if factor in mentioned]
    opinions = _opinions(voices, utility, listed, rule)
    confidence = [weight for _, _, weight in opinions]
    seen = [observed[factor] for factor in listed if factor in observed]
    need = None
    if len(seen) > 1 and not all(seen):
        need = "to weigh several observations of which one is false"
    elif rule == "log" and len(opinions) > 1:
        need = "for a log pool"
    sets, joints = zip(
        *(_sets(said, listed, need, path, warnings) for said, path, _ in opinions), strict=True
    )
    if rule == "log" and len(opinions) > 1:
        joint = pool(joints, confidence, rule, f"utilities.{utility}.likelihood", warnings)
        together = together_of(joint)
    else:
        together, joint = average(sets, confidence), average(joints, confidence)

    return _spread(together, listed, factors), _spread(joint, listed, factors)


def joints(
    voices: Sequence[Voice], utility: str, factors: Sequence[str], rule: Pooling, need: str
) -> list[tuple[Floats, str, float]]:
    """Each distinct joint distribution, with its path and the confidence of all who hold it."""
    mentioned = factors_of(answer for voice in voices for answer in voice.answers[utility])
    listed = [factor for factor in factors if factor in mentioned]
    return [
        (_spread(_sets(said, listed, need, path, [])[1], listed, factors), path, weight)
        for said, path, weight in _opinions(voices, utility, listed, rule)
    ]


def _spread(values: Floats, listed: Sequence[str], factors: Sequence[str]) -> Floats:
    """Over all the factors. One that the utility does not list is never true."""
    spread = np.full(1 << len(factors), np.nan if np.isnan(values).any() else 0.0)
    spread[np.arange(spread.size) & ~mask(listed, factors) == 0] = values
    return spread


def _opinions(
    voices: Sequence[Voice], utility: str, listed: Sequence[str], rule: Pooling
) -> list[tuple[list[Answer], str, float]]:
    """The distinct sets of answers, each with its path and the confidence of all who hold it."""
    # Someone who never mentions a factor goes along with the others on it, which leaves its pool to them.
    others = pooled_marginals(voices, utility, rule, [])
    distinct: dict[frozenset[object], tuple[list[Answer], str, float]] = {}
    for voice in [voice for voice in voices if voice.answers[utility]] or voices[:1]:
        own, path = voice.answers[utility], voice.likelihood_path(utility)
        check_size(listed, own, path)
        unmentioned = set(listed).difference(factors_of(own))
        answers = own + [Answer(name, (), others[name], name) for name in others if name in unmentioned]
        content = frozenset((answer.question, answer.value) for answer in answers)
        _, path, confidence = distinct.get(content, (answers, path, 0.0))
        distinct[content] = answers, path, confidence + voice.confidence
    return list(distinct.values())


def _sets(
    answers: Sequence[Answer], factors: Sequence[str], need: str | None, path: str, warnings: list[Notice]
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
    if clash := clash_among(answers):
        if need:
            problem = f"The likelihoods are incoherent. {clash.problem} One is needed {need}."
            raise BeliefError(path, problem, clash.remedy)
        message = f"The likelihoods are incoherent, and are used as typed. {clash.problem} {clash.remedy}"
        warnings.append(Notice("incoherent", path, message))
    if not need:
        return together, np.full_like(together, np.nan)
    joint = max_entropy(answers, factors, path)
    return np.where(unstated, together_of(joint), together), joint
