"""One utility's stated likelihoods: their keys, their values, and how many there may be."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from numbers import Real

import numpy as np

from elicit.arrays import Floats
from elicit.errors import BeliefError

MAX_FACTORS = 12
"""Dependent factors in one goal: each one doubles the number of outcomes."""
MAX_ANSWERS = 256
"""Dependent answers for one utility: enough for every chain over 8 factors, or every pair of 12."""


@dataclass(frozen=True)
class StatedLikelihood:
    """`P(factor | all of given) = value`."""

    factor: str
    given: tuple[str, ...]
    value: float
    key: str
    """As it was typed."""

    @property
    def factors(self) -> tuple[str, ...]:
        return (*self.given, self.factor)

    @property
    def question(self) -> tuple[str, frozenset[str]]:
        """The same for any order and spacing of the conditions."""
        return self.factor, frozenset(self.given)

    @property
    def distribution(self) -> Floats:
        """Over the factor being true, and being false."""
        return np.array([self.value, 1.0 - self.value])


def probability(value: object, path: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0.0 <= float(value) <= 1.0:
        raise BeliefError(path, f"{value!r} is not a probability.", "Give a number from 0 to 1.")
    return float(value)


def split_key(key: str, path: str = "") -> tuple[str, tuple[str, ...]]:
    """The factor and the conditions of `"c"` or `"c | a, b"`."""
    factor, bar, rest = key.partition("|")
    if not bar:
        return key, ()
    names = [name.strip() for name in (factor, *rest.split(","))]
    if "|" in rest or not all(names) or len(set(names)) < len(names):
        raise BeliefError(
            path, f"{key!r} is not a conditional.", "Write it as 'c | a, b', naming each factor once."
        )
    return names[0], tuple(names[1:])


def parse_likelihoods(likelihood: Mapping[str, float], path: str = "likelihood") -> list[StatedLikelihood]:
    """Check one utility's likelihoods, and parse their keys."""
    answers: dict[tuple[str, frozenset[str]], StatedLikelihood] = {}
    for key, value in likelihood.items():
        place = f"{path}.{key}"
        answer = StatedLikelihood(*split_key(key, place), probability(value, place), key)
        if (first := answers.setdefault(answer.question, answer)) is not answer:
            raise BeliefError(place, f"{key!r} repeats {first.key!r}.", "Keep one of them.")
    return list(answers.values())


def factors_of(answers: Iterable[StatedLikelihood]) -> list[str]:
    """Every factor that is mentioned, in order of first mention."""
    return list(dict.fromkeys(name for answer in answers for name in answer.factors))


def check_size(factors: Collection[str], answers: Collection[StatedLikelihood], path: str) -> None:
    for count, limit, what in (len(factors), MAX_FACTORS, "factors"), (len(answers), MAX_ANSWERS, "answers"):
        if count > limit:
            raise BeliefError(
                path,
                f"There are {count} dependent {what}, and the limit is {limit}.",
                "Leave some out, or set `dependence: independent`.",
            )
