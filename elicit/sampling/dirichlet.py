"""Draws around stated answers. A confidence of n weighs an answer as n observations.

A prior becomes a Dirichlet and a likelihood a Beta, each with the stated value as its mean. Dependent factors
get a Dirichlet over their outcomes, so every draw is coherent. A stated 0 or 1 is a certainty, and stays one.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from elicit.answers.likelihoods import Answer
from elicit.answers.people import Voice
from elicit.arrays import Floats, log, mask, softmax
from elicit.bayes import Model
from elicit.bayes.inference import Inference
from elicit.bayes.models import Dependent, Independent
from elicit.pooling.dependence import joints
from elicit.pooling.rules import Pooling
from elicit.sampling.draws import Draws, prior_answers

_BLOCK = 2_000_000
"""The most numbers in one array, however many factors and draws there are."""
_KEPT = 5_000
"""The draws for which every answer is kept, which is enough to rank them."""


@dataclass(frozen=True, eq=False)
class _Opinion:
    shares: Floats
    weight: float
    """Its part in the pool."""
    confidence: float


def draw(inference: Inference, count: int, rng: np.random.Generator, confidence: float = 20.0) -> Draws:
    """Draw each person's answers, and pool them draw by draw. `confidence` is the study's own.

    An answer of the study's that many people fall back on is still one answer, and is drawn once.
    """
    sources, names, factors = inference._sources, inference.names, inference.factors
    whole = [voice for voice in sources.voices if len(voice.prior) == len(names)]
    priors = _opinions(
        (
            (
                np.array([voice.prior[name] for name in names]),
                voice,
                bool(voice.prefix and voice.person.prior),
            )
            for voice in whole
        ),
        confidence,
    ) or [_Opinion(np.ones(1), 1.0, confidence)]
    dependent = isinstance(inference.model, Dependent)
    build = (_dependent if dependent else _independent)(inference, confidence)

    step = max(1, _BLOCK // (len(names) * (2 ** len(factors) if dependent else 1 + 2 * len(factors))))
    parts: list[list[Floats]] = []
    answers: dict[str, list[Floats]] = {}
    for done in range(0, count, step):
        size = min(step, count - done)
        model = build(_pooled(priors, sources.pooling, size, rng), rng)
        parts.append([model.prior, model.score(inference.evidence), model.posterior(inference.evidence)])
        for path, values in _answers(inference, model) if done < _KEPT else ():
            answers.setdefault(path, []).append(values[: _KEPT - done].copy())
    prior, score, posterior = (np.concatenate(part) for part in zip(*parts, strict=True))
    return Draws(prior, score, posterior, {path: np.concatenate(values) for path, values in answers.items()})


Builder = Callable[[Floats, np.random.Generator], Model]


def _independent(inference: Inference, confidence: float) -> Builder:
    sources, place = inference._sources, {factor: j for j, factor in enumerate(inference.factors)}
    stated: dict[tuple[int, int], list[tuple[Floats, Voice, bool]]] = {}
    for u, name in enumerate(inference.names):
        shared = set(map(id, sources.study.answers[name]))
        for voice in sources.voices:
            for answer in (answer for answer in voice.answers[name] if not answer.given):
                said = (np.array([answer.value, 1 - answer.value]), voice, id(answer) not in shared)
                stated.setdefault((u, place[answer.factor]), []).append(said)
    opinions = {at: _opinions(said, confidence) for at, said in stated.items()}

    def build(prior: Floats, rng: np.random.Generator) -> Model:
        likelihood = np.zeros((*prior.shape, len(place)), order="F")
        for (u, j), held in opinions.items():
            likelihood[:, u, j] = _pooled(held, sources.pooling, len(prior), rng)[:, 0]
        return Independent(prior, likelihood)

    return build


def _dependent(inference: Inference, confidence: float) -> Builder:
    sources = inference._sources
    opinions = [
        [
            _Opinion(joint, weight, weight if path.startswith("panel.") else confidence)
            for joint, path, weight in joints(
                sources.voices, name, inference.factors, sources.pooling, "for draws"
            )
        ]
        for name in inference.names
    ]

    def build(prior: Floats, rng: np.random.Generator) -> Model:
        drawn = [_pooled(held, sources.pooling, len(prior), rng) for held in opinions]
        return Dependent.from_joint(prior, np.stack(drawn, axis=1))

    return build


def _opinions(said: Iterable[tuple[Floats, Voice, bool]], confidence: float) -> list[_Opinion]:
    """One for each person's own answer, and one for all who fall back on the study's."""
    opinions, shared, weight = [], None, 0.0
    for shares, voice, own in said:
        if own:
            opinions.append(_Opinion(shares / shares.sum(), voice.confidence, voice.confidence))
        else:
            shared, weight = shares / shares.sum(), weight + voice.confidence
    return opinions if shared is None else [*opinions, _Opinion(shared, weight, confidence)]


def _pooled(opinions: Sequence[_Opinion], rule: Pooling, count: int, rng: np.random.Generator) -> Floats:
    total = sum(opinion.weight for opinion in opinions)
    geometric = rule == "log" and np.min([opinion.shares for opinion in opinions], axis=0).any()
    pooled = np.zeros((count, len(opinions[0].shares)), order="F")
    for opinion in opinions:
        drawn = dirichlet(opinion.confidence * opinion.shares, count, rng)
        pooled += opinion.weight / total * (log(drawn) if geometric else drawn)
    if geometric:
        return softmax(pooled)
    # Rounding must not turn a unanimous certainty into 0.9999999999999999.
    return np.asarray(pooled / pooled.sum(axis=-1, keepdims=True))


def dirichlet(counts: Floats, size: int, rng: np.random.Generator) -> Floats:
    """A count of 0 gives a share of 0, and no other count does, however small."""
    possible = counts > 0
    alpha = counts[possible, None]
    # The draws lie side by side in memory, because sums along a short last axis are slow.
    shape = (len(alpha), size)
    # Gamma(a) is Gamma(a + 1) times U^(1/a), and in logs that cannot underflow.
    logs = np.log(rng.standard_gamma(alpha + 1, shape)) - rng.standard_exponential(shape) / np.maximum(
        alpha, 1e-300
    )
    shares = np.zeros((size, len(counts)), order="F")
    shares[:, possible] = np.maximum(softmax(logs.T), 1e-15)
    return np.asarray(shares / shares.sum(axis=-1, keepdims=True))


def _answers(inference: Inference, model: Model) -> Iterable[tuple[str, Floats]]:
    """The pooled value of each question that anyone answered."""
    factors = inference.factors
    yield from prior_answers(inference.names, model.prior).items()
    for u, name in enumerate(inference.names):
        asked: dict[object, Answer] = {
            answer.question: answer for voice in inference._sources.voices for answer in voice.answers[name]
        }
        for answer in asked.values():
            path = f"utilities.{name}.likelihood.{answer.key}"
            if isinstance(model, Dependent):
                every, given = (
                    model.together[:, u, mask(some, factors)] for some in (answer.factors, answer.given)
                )
                yield path, every / np.maximum(given, 1e-300)
            elif isinstance(model, Independent) and not answer.given:
                yield path, model.likelihood[:, u, factors.index(answer.factor)]
