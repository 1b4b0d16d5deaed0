"""From people's answers, by name, to the arrays of one model. A study without a panel is a panel of one."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from elicit.answers import Answer, probability, read
from elicit.arrays import Floats
from elicit.errors import BeliefError, Notice
from elicit.pooling import Pooling, pool, pool_chance

PRIOR_SLACK = 0.02
"""Priors that sum to within this of 1 are rescaled."""
_ROUNDING = 1e-9


@dataclass(frozen=True, kw_only=True)
class Person:
    """One member of a panel. An answer that is left out falls back on the study's own, if it has one."""

    prior: Mapping[str, float] = field(default_factory=dict)
    likelihood: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    observed: Mapping[str, bool] | None = None
    confidence: float = 20.0
    """This person's weight in the pool."""


@dataclass(frozen=True)
class Voice:
    """One person's checked answers, with the study's own in the gaps."""

    confidence: float
    prior: dict[str, float]
    answers: dict[str, list[Answer]]
    prefix: str
    """What the paths of this person's answers begin with."""
    person: Person

    def prior_path(self) -> str:
        return f"{self.prefix if self.person.prior else ''}utilities"

    def likelihood_path(self, utility: str) -> str:
        return f"{self.prefix if self.person.likelihood.get(utility) else ''}utilities.{utility}.likelihood"


def hear(person: Person, names: Collection[str], prefix: str = "", fallback: Voice | None = None) -> Voice:
    """Check a person's answers, and fill their gaps from `fallback`."""
    for name in (*person.prior, *person.likelihood):
        if name not in names:
            remedy = f"Use one of {', '.join(map(repr, names))}."
            raise BeliefError(f"{prefix}utilities.{name}", f"There is no utility {name!r}.", remedy)
    if not 0.0 < person.confidence < math.inf:
        problem = f"A confidence of {person.confidence!r} is no weight."
        raise BeliefError(f"{prefix}confidence", problem, "Give a finite number above 0.")
    for factor, value in (person.observed or {}).items():
        if not isinstance(value, bool | np.bool_):
            remedy = "Give true or false, or leave it out if it is unknown."
            raise BeliefError(f"{prefix}observed.{factor}", f"{value!r} is not an observation.", remedy)
    prior = {name: probability(p, f"{prefix}utilities.{name}.prior") for name, p in person.prior.items()}
    answers = {}
    for name in names:
        own = read(person.likelihood.get(name, {}), f"{prefix}utilities.{name}.likelihood")
        shared = fallback.answers[name] if fallback else []
        answers[name] = list({answer.question: answer for answer in (*shared, *own)}.values())
    return Voice(
        person.confidence, {**fallback.prior, **prior} if fallback else prior, answers, prefix, person
    )


def pooled_prior(
    voices: Sequence[Voice], names: Sequence[str], rule: Pooling, warnings: list[Notice]
) -> Floats:
    """Pool the priors of those who have one for every utility."""
    heard = [voice for voice in voices if len(voice.prior) == len(names)]
    if not heard:
        if len(names) == 1:
            return np.ones(1)
        name = next(name for name in names if name not in voices[0].prior)
        raise BeliefError(f"utilities.{name}.prior", "The prior is missing.", "Give every utility a prior.")
    for voice in voices:
        if voice.person.prior and len(voice.prior) < len(names):
            message = "This person has priors for only some utilities, and is left out of the pooled prior."
            warnings.append(Notice("prior-incomplete", voice.prior_path(), message))
    priors = [_distribution(voice, names, warnings) for voice in heard]
    return pool(priors, [voice.confidence for voice in heard], rule, "utilities", warnings)


def _distribution(voice: Voice, names: Sequence[str], warnings: list[Notice]) -> Floats:
    total = math.fsum(voice.prior.values())
    if abs(total - 1.0) > PRIOR_SLACK + _ROUNDING:
        raise BeliefError(
            voice.prior_path(),
            f"The priors sum to {total:.10g}, not 1.",
            "Exactly one utility is the true one, so change the priors to add up to 1.",
        )
    if abs(total - 1.0) > _ROUNDING:
        message = f"The priors sum to {total:.10g}, and are rescaled to sum to 1."
        warnings.append(Notice("prior-rescaled", voice.prior_path(), message))
    return np.array([voice.prior[name] / total for name in names])


def pooled_marginals(
    voices: Sequence[Voice], utility: str, rule: Pooling, warnings: list[Notice]
) -> dict[str, float]:
    """Pool each `P(factor | utility)` over those who state it."""
    stated: dict[str, list[tuple[float, float]]] = {}
    for voice in voices:
        for answer in voice.answers[utility]:
            if not answer.given:
                stated.setdefault(answer.factor, []).append((answer.value, voice.confidence))
    pooled = {}
    for factor, opinions in stated.items():
        values, confidence = zip(*opinions, strict=True)
        path = f"utilities.{utility}.likelihood.{factor}"
        pooled[factor] = pool_chance(values, confidence, rule, path, warnings)
    return pooled
