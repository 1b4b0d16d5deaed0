"""Draws around stated answers. A confidence of n weighs an answer as n observations.

A prior becomes a Dirichlet and a likelihood a Beta, each with the stated value as its mean. Dependent factors
get a Dirichlet over their outcomes, so every draw is coherent. A stated 0 or 1 is a certainty, and stays one.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from elicit.answers.likelihoods import StatedLikelihood
from elicit.answers.people import Assessment
from elicit.arrays import Floats, log, log_gamma_variates, mask, softmax
from elicit.bayes import BayesModel
from elicit.bayes.inference import Inference
from elicit.bayes.models import Dependent, Independent, Mixture
from elicit.pooling.dependence import distinct_joints
from elicit.pooling.rules import PoolingRule
from elicit.sampling.bootstrap import PanelBootstrap
from elicit.sampling.draws import LEAST_DIVISOR, LEAST_SHARE, Draws, prior_answers
from elicit.sampling.replies import Reply, marginal_replies, prior_replies

_BLOCK = 2_000_000
"""The most numbers in one array, however many factors and draws there are."""
_KEPT = 5_000
"""The draws for which every answer is kept, which is enough to rank them."""

_ModelSampler = Callable[[Floats, np.random.Generator], BayesModel]
"""Draws the likelihoods that go with some draws of the prior."""


@dataclass(frozen=True, eq=False)
class _Opinion:
    """A stated distribution, which is drawn once however many people hold it."""

    shares: Floats
    weight: float
    """Its part in the pool."""
    confidence: float


def draw(
    inference: Inference,
    count: int,
    rng: np.random.Generator,
    confidence: float = 20.0,
    *,
    reweigh: bool = False,
) -> Draws:
    """Draw each person's answers, and pool them draw by draw. `confidence` is the study's own.

    An answer of the study's that many people fall back on is still one answer, and is drawn once.
    With `reweigh`, and always under `joint` pooling, each draw also reweighs the people (the Bayesian
    bootstrap), so that the draws spread as far as the people disagree.
    """
    resampled = (reweigh or inference.pooling == "joint") and len(inference._parsed.assessments) > 1
    sampler = (PanelBootstrap if resampled else _FixedPanel)(inference, confidence)
    step = max(1, _BLOCK // sampler.width)
    asked = [
        {a.question: a for one in inference._parsed.assessments for a in one.answers[name]}.values()
        for name in inference.names
    ]
    parts: list[list[Floats]] = []
    answers: dict[str, list[Floats]] = {}
    for done in range(0, count, step):
        model = sampler.sample(min(step, count - done), rng)
        parts.append([model.prior, model.score(inference.evidence), model.posterior(inference.evidence)])
        for path, values in _answers(inference, asked, model) if done < _KEPT else ():
            answers.setdefault(path, []).append(values[: _KEPT - done].copy())
    prior, score, posterior = (np.concatenate(part) for part in zip(*parts, strict=True))
    return Draws(prior, score, posterior, {path: np.concatenate(values) for path, values in answers.items()})


class _FixedPanel:
    """Draws models in which each person keeps their weight. `width` is the numbers that one draw takes."""

    def __init__(self, inference: Inference, confidence: float) -> None:
        names, factors = inference.names, inference.factors
        dependent = isinstance(inference.model, Dependent)
        self.rule = inference.pooling
        self.priors = _opinions(prior_replies(inference), inference._parsed.assessments, confidence)
        self.sample_model = (_dependent if dependent else _independent)(inference, confidence)
        self.width = len(names) * (2 ** len(factors) if dependent else 1 + 2 * len(factors))

    def sample(self, count: int, rng: np.random.Generator) -> BayesModel:
        return self.sample_model(_pooled(self.priors, self.rule, count, rng), rng)


def _independent(inference: Inference, confidence: float) -> _ModelSampler:
    parsed = inference._parsed
    opinions = {
        at: _opinions(replies, parsed.assessments, confidence)
        for at, replies in marginal_replies(inference).items()
    }

    def sample_model(prior: Floats, rng: np.random.Generator) -> BayesModel:
        likelihood = np.zeros((*prior.shape, len(inference.factors)), order="F")
        for (u, j), held in opinions.items():
            likelihood[:, u, j] = _pooled(held, parsed.pooling, len(prior), rng)[:, 0]
        return Independent(prior, likelihood)

    return sample_model


def _dependent(inference: Inference, confidence: float) -> _ModelSampler:
    _, assessments, rule = inference._parsed
    distinct = (
        distinct_joints(assessments, u, inference.factors, rule, "for draws") for u in inference.names
    )
    opinions = [
        [
            _Opinion(joint, weight, weight if path.startswith("panel.") else confidence)
            for joint, path, weight in joints
        ]
        for joints, _ in distinct
    ]

    def sample_model(prior: Floats, rng: np.random.Generator) -> BayesModel:
        drawn = [_pooled(held, rule, len(prior), rng) for held in opinions]
        return Dependent.from_joint(prior, np.stack(drawn, axis=1))

    return sample_model


def _opinions(replies: Iterable[Reply], people: Sequence[Assessment], confidence: float) -> list[_Opinion]:
    """One for each person's own answer, and one for all who fall back on the study's."""
    opinions, shared, weight = [], None, 0.0
    for person, shares, own in replies:
        assessment = people[person]
        if own:
            opinions.append(_Opinion(shares / shares.sum(), assessment.confidence, assessment.confidence))
        else:
            shared, weight = shares / shares.sum(), weight + assessment.confidence
    return opinions if shared is None else [*opinions, _Opinion(shared, weight, confidence)]


def _pooled(opinions: Sequence[_Opinion], rule: PoolingRule, count: int, rng: np.random.Generator) -> Floats:
    total = sum(opinion.weight for opinion in opinions)
    geometric = rule == "log" and np.min([opinion.shares for opinion in opinions], axis=0).any()
    pooled = np.zeros((count, len(opinions[0].shares)), order="F")
    for opinion in opinions:
        drawn = _dirichlet(opinion.confidence * opinion.shares, count, rng)
        pooled += opinion.weight / total * (log(drawn) if geometric else drawn)
    if geometric:
        return softmax(pooled)
    # Rounding must not turn a unanimous certainty into 0.9999999999999999.
    return np.asarray(pooled / pooled.sum(axis=-1, keepdims=True))


def _dirichlet(counts: Floats, size: int, rng: np.random.Generator) -> Floats:
    """A count of 0 gives a share of 0, and no other count does, however small."""
    possible = counts > 0
    alpha = np.maximum(counts[possible, None], LEAST_DIVISOR)
    # The draws lie side by side in memory, because sums along a short last axis are slow.
    logs = log_gamma_variates(alpha, (len(alpha), size), rng)
    shares = np.zeros((size, len(counts)), order="F")
    shares[:, possible] = np.maximum(softmax(logs.T), LEAST_SHARE)
    return np.asarray(shares / shares.sum(axis=-1, keepdims=True))


def _answers(
    inference: Inference, asked: Sequence[Iterable[StatedLikelihood]], model: BayesModel
) -> Iterable[tuple[str, Floats]]:
    """The pooled value of each question that anyone answered."""
    factors = inference.factors
    yield from prior_answers(inference.names, model.prior).items()
    for u, name in enumerate(inference.names):
        for answer in asked[u]:
            path = f"utilities.{name}.likelihood.{answer.key}"
            if isinstance(model, Dependent):
                every, given = (
                    model.together[:, u, mask(some, factors)] for some in (answer.factors, answer.given)
                )
                yield path, every / np.maximum(given, LEAST_DIVISOR)
            elif isinstance(model, Independent | Mixture) and not answer.given:
                yield path, model.likelihood[:, u, factors.index(answer.factor)]
