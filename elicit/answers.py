"""One utility's stated likelihoods: their keys, the chain rule, and the equations that they impose."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np

from elicit.arrays import Bools, Floats
from elicit.errors import BeliefError

MAX_FACTORS = 12
"""Dependent factors in one goal: each one doubles the number of outcomes."""
MAX_ANSWERS = 256
"""Dependent answers for one utility: enough for every chain over 8 factors, or every pair of 12."""


@dataclass(frozen=True)
class Answer:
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

    def __str__(self) -> str:
        return f"P({self.key}) = {self.value:.10g}"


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


def read(likelihood: Mapping[str, float], path: str = "likelihood") -> list[Answer]:
    """Check one utility's likelihoods, and parse their keys."""
    answers: dict[tuple[str, frozenset[str]], Answer] = {}
    for key, value in likelihood.items():
        place = f"{path}.{key}"
        answer = Answer(*split_key(key, place), probability(value, place), key)
        if (first := answers.setdefault(answer.question, answer)) is not answer:
            raise BeliefError(place, f"{key!r} repeats {first.key!r}.", "Keep one of them.")
    return list(answers.values())


def factors_of(answers: Iterable[Answer]) -> list[str]:
    """Every factor that is mentioned, in order of first mention."""
    return list(dict.fromkeys(name for answer in answers for name in answer.factors))


def check_size(factors: Collection[str], answers: Collection[Answer], path: str) -> None:
    for count, limit, what in (len(factors), MAX_FACTORS, "factors"), (len(answers), MAX_ANSWERS, "answers"):
        if count > limit:
            raise BeliefError(
                path,
                f"There are {count} dependent {what}, and the limit is {limit}.",
                "Leave some out, or set `dependence: independent`.",
            )


def mask(names: Iterable[str], factors: Sequence[str]) -> int:
    return sum(1 << factors.index(name) for name in names)


def event(names: Iterable[str], factors: Sequence[str]) -> Bools:
    """The outcomes in which all of `names` are true."""
    bits = mask(names, factors)
    return np.asarray(np.arange(1 << len(factors)) & bits == bits)


def equations(answers: Sequence[Answer], factors: Sequence[str]) -> Floats:
    """The matrix `A` such that a distribution has these answers just when `A @ joint = 0`.

    Each row is `P(factor and given) − value · P(given)`.
    """
    rows = [event(a.factors, factors) - a.value * event(a.given, factors) for a in answers]
    return np.array(rows, dtype=np.float64).reshape(len(answers), 1 << len(factors))


def chain(answers: Sequence[Answer], factors: Sequence[str]) -> Floats:
    """`P(all of S)` for every set `S` by the chain rule, and NaN where the stated numbers form no chain.

    Where several chains exist, the one nearest to the order of `factors` is taken.
    """
    together = np.full(1 << len(factors), np.nan)
    together[0] = 1.0
    for answer in sorted(answers, key=lambda a: (len(a.given), -factors.index(a.factor))):
        whole = mask(answer.factors, factors)
        if np.isnan(together[whole]):
            together[whole] = together[mask(answer.given, factors)] * answer.value
    # Nobody need say what follows from an impossible condition.
    sets = np.arange(together.size)
    for impossible in np.flatnonzero(together == 0.0):
        together[np.isnan(together) & (sets & impossible == impossible)] = 0.0
    return together


def binding(answers: Sequence[Answer], keep: Collection[str] = ()) -> list[Answer]:
    """Drop the answers that restrict neither the other answers nor the factors in `keep`.

    If only one answer mentions a factor, and is about it, that factor can be fitted in last.
    """
    while True:
        mentions = Counter(name for answer in answers for name in answer.factors)
        rest = [a for a in answers if mentions[a.factor] > 1 or a.factor in keep]
        if len(rest) == len(answers):
            return rest
        answers = rest
