"""The lowest and highest value that a next answer can take and stay coherent with the earlier ones."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from elicit.answers.likelihoods import StatedLikelihood, check_size, factors_of, parse_likelihoods, split_key
from elicit.arrays import event, joint_of
from elicit.coherence.clashes import irreducible, require_coherent
from elicit.coherence.equations import chain, equations, restrictive
from elicit.coherence.lp import RESOLUTION, TOLERANCE, Optimum, closest, minimise, shifted

_REWARD = 1e-4
"""Enough to prefer a distribution in which the condition can happen, and too little to pay for a clash."""
_SAME_BOUND = 10 * RESOLUTION
"""Two programs whose optima are this close have found the same bound."""


@dataclass(frozen=True)
class Bounds:
    """Every value from `low` to `high` is coherent. The reasons are worked out only when asked for."""

    low: float
    high: float
    moot: bool
    """Whether the earlier answers make the condition impossible, so that the answer changes nothing."""
    _earlier: Sequence[StatedLikelihood] = field(repr=False, compare=False)
    _asked: StatedLikelihood = field(repr=False, compare=False)

    @cached_property
    def low_set_by(self) -> tuple[str, ...]:
        """The keys of a minimal set of earlier answers that forbids less than `low`; none if that is 0."""
        return self._set_by(1.0, self.low) if self.low > 0.0 else ()

    @cached_property
    def high_set_by(self) -> tuple[str, ...]:
        """The keys of a minimal set of earlier answers that forbids more than `high`; none if that is 1."""
        return self._set_by(-1.0, self.high) if self.high < 1.0 else ()

    def _set_by(self, sign: float, bound: float) -> tuple[str, ...]:
        def holds(some: Sequence[StatedLikelihood]) -> bool:
            found = _extreme(some, self._asked, sign)
            return found is not None and found.value >= sign * bound - _SAME_BOUND

        whole = _extreme(self._earlier, self._asked, sign)
        duals = np.ones(len(self._earlier)) if whole is None else whole.duals
        return tuple(answer.key for answer in irreducible(self._earlier, duals, holds))


def coherent_bounds(likelihood: Mapping[str, float], key: str) -> Bounds:
    """The coherent values of `key`, such as `"c | a, b"`, given one utility's other likelihoods.

    A value that `likelihood` has for `key` itself is ignored, so this also serves to revise an answer.
    Raises `BeliefError` if the other answers are incoherent already.
    """
    asked = StatedLikelihood(*split_key(key, key), 0.0, key)
    others = [answer for answer in parse_likelihoods(likelihood) if answer.question != asked.question]
    check_size(factors_of([*others, asked]), [*others, asked], "likelihood")
    earlier = restrictive(others, keep=asked.factors)
    ends = _closed_form(earlier, asked) or _by_program(earlier, asked)
    if ends is None:
        require_coherent(earlier, "likelihood")
        return Bounds(0.0, 1.0, True, earlier, asked)
    low, high = sorted(min(1.0, max(0.0, round(end, 12))) for end in ends)
    return Bounds(low, high, False, earlier, asked)


def _closed_form(earlier: Sequence[StatedLikelihood], asked: StatedLikelihood) -> tuple[float, float] | None:
    """The Fréchet bounds and their like, where the earlier answers leave only `P(all the factors)` open."""
    factors = asked.factors
    if not earlier and not asked.given:
        return 0.0, 1.0
    sets = {frozenset(answer.factors) for answer in earlier}
    if not len(earlier) == len(sets) == 2 ** len(factors) - 2 or not all(s < set(factors) for s in sets):
        return None
    together = chain(earlier, factors)
    together[-1] = 0.0
    condition = together[together.size // 2 - 1]
    if np.isnan(together).any() or condition == 0.0:
        return None
    # The open probability adds to the outcomes with an even number of false factors, and takes from the rest.
    base = joint_of(together)
    adds = (len(factors) - np.bitwise_count(np.arange(base.size))) % 2 == 0
    low, high = float(-base[adds].min() / condition), float(base[~adds].min() / condition)
    return (low, high) if low <= high + RESOLUTION else None


def _by_program(earlier: Sequence[StatedLikelihood], asked: StatedLikelihood) -> tuple[float, float] | None:
    low = _extreme(earlier, asked, 1.0)
    high = low and _extreme(earlier, asked, -1.0)
    return (low.value, -high.value) if low and high else None


def _extreme(earlier: Sequence[StatedLikelihood], asked: StatedLikelihood, sign: float) -> Optimum | None:
    """Minimise `sign` times the answer. Scaling its condition to 1 makes the ratio linear."""
    factors = factors_of([*earlier, asked])
    rows = equations(earlier, factors)
    cost = np.where(event(asked.factors, factors), sign, 0.0)
    scale = event(asked.given, factors).astype(np.float64)
    if found := minimise(cost, rows, scale):
        return found
    # Answers that were rounded at a bound may be coherent only within the tolerance.
    joint = closest(rows, cost=-_REWARD * scale).point
    if np.abs(rows @ joint).sum() > 2 * TOLERANCE or scale @ joint <= RESOLUTION:
        return None
    only = Optimum(float(cost @ joint / (scale @ joint)), joint, np.ones(len(earlier)))
    return minimise(cost, shifted(rows, joint), scale) or only
