"""Each person's answers, as given and as checked. A study without a panel is a panel of one."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import numpy as np

from elicit.answers.likelihoods import StatedLikelihood, parse_likelihoods, probability
from elicit.errors import BeliefError


@dataclass(frozen=True, kw_only=True)
class Person:
    """One member of a panel. An answer that is left out falls back on the study's own, if it has one."""

    prior: Mapping[str, float] = field(default_factory=dict)
    likelihood: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    observed: Mapping[str, bool] | None = None
    confidence: float = 20.0
    """This person's weight in the pool."""


@dataclass(frozen=True)
class Assessment:
    """One person's checked answers, with the study's own in the gaps. Every kind of pooling takes these."""

    confidence: float
    prior: dict[str, float]
    answers: dict[str, list[StatedLikelihood]]
    """The likelihoods of each utility."""
    prefix: str
    """What the paths of this person's answers begin with."""
    person: Person

    @property
    def has_prior(self) -> bool:
        """Whether there is one for every utility."""
        return len(self.prior) == len(self.answers)

    def prior_path(self) -> str:
        return f"{self.prefix if self.person.prior else ''}utilities"

    def likelihood_path(self, utility: str) -> str:
        return f"{self.prefix if self.person.likelihood.get(utility) else ''}utilities.{utility}.likelihood"


def parse_person(
    person: Person, names: Collection[str], prefix: str = "", fallback: Assessment | None = None
) -> Assessment:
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
    prior = dict(fallback.prior if fallback else {})
    prior |= {name: probability(p, f"{prefix}utilities.{name}.prior") for name, p in person.prior.items()}
    answers = {}
    for name in names:
        own = parse_likelihoods(person.likelihood.get(name, {}), f"{prefix}utilities.{name}.likelihood")
        shared = fallback.answers[name] if fallback else []
        answers[name] = list({answer.question: answer for answer in (*shared, *own)}.values())
    return Assessment(person.confidence, prior, answers, prefix, person)
