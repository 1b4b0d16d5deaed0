"""What stated likelihoods say of the joint distribution: linear equations, and the chain rule."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from elicit.answers.likelihoods import StatedLikelihood
from elicit.arrays import Floats, event, mask


def equations(answers: Sequence[StatedLikelihood], factors: Sequence[str]) -> Floats:
    """The matrix `A` such that a distribution has these answers just when `A @ joint = 0`.

    Each row is `P(factor and given) − value · P(given)`.
    """
    rows = [event(a.factors, factors) - a.value * event(a.given, factors) for a in answers]
    return np.array(rows, dtype=np.float64).reshape(len(answers), 1 << len(factors))


def chain(answers: Sequence[StatedLikelihood], factors: Sequence[str]) -> Floats:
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


def restrictive(answers: Sequence[StatedLikelihood], keep: Collection[str] = ()) -> list[StatedLikelihood]:
    """Drop the answers that restrict neither the other answers nor the factors in `keep`.

    If only one answer mentions a factor, and is about it, that factor can be fitted in last.
    """
    while True:
        mentions = Counter(name for answer in answers for name in answer.factors)
        rest = [a for a in answers if mentions[a.factor] > 1 or a.factor in keep]
        if len(rest) == len(answers):
            return rest
        answers = rest
