"""Whether some joint distribution has all of a utility's answers, and if none has, what to change."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from elicit.answers.likelihoods import StatedLikelihood, check_size, factors_of, parse_likelihoods
from elicit.arrays import Floats, event, joint_of
from elicit.coherence.equations import chain, equations, restrictive
from elicit.coherence.lp import RESOLUTION, TOLERANCE, closest
from elicit.errors import BeliefError

_REWEIGHTINGS = 4
_RAREST_CONDITION = 1e-4
"""A rarer condition is priced as this one is, which keeps the prices finite."""


@dataclass(frozen=True)
class Clash:
    """Why answers are incoherent."""

    answers: dict[str, float]
    """Answers that cannot all hold, though they could without any one of them."""
    nearest: dict[str, float]
    """New values, for as little change as was found, that make all of the utility's answers coherent."""

    @property
    def problem(self) -> str:
        return f"No joint distribution of the factors has {_quote(self.answers)}."

    @property
    def remedy(self) -> str:
        return f"The nearest coherent values are {_quote(self.nearest)}, with the rest unchanged."


def _quote(values: Mapping[str, float]) -> str:
    *rest, last = [f"P({key}) = {value:.10g}" for key, value in values.items()]
    return f"{', '.join(rest)} and {last}" if rest else last


def find_clash(likelihood: Mapping[str, float]) -> Clash | None:
    """Check one utility's likelihoods, such as `{"a": 0.6, "b": 0.2, "b | a": 0.6}`. None if coherent."""
    answers = parse_likelihoods(likelihood)
    check_size(factors_of(answers), answers, "likelihood")
    return clash_among(answers)


def clash_among(answers: Sequence[StatedLikelihood]) -> Clash | None:
    if coherent(answers):
        return None
    answers = restrictive(answers)
    duals = closest(equations(answers, factors_of(answers))).duals
    clash = irreducible(answers, duals, lambda some: not coherent(some))
    changed = [new for new, old in zip(_nearest(answers), answers, strict=True) if new != old]
    return Clash({a.key: a.value for a in clash}, {a.key: a.value for a in changed})


def require_coherent(answers: Sequence[StatedLikelihood], path: str, need: str | None = None) -> None:
    """Refuse answers that clash. `need` says what a joint distribution is wanted for: "for a log pool"."""
    if clash := clash_among(answers):
        needed = f"The likelihoods are incoherent. {clash.problem} One is needed {need}."
        raise BeliefError(path, needed if need else clash.problem, clash.remedy)


def coherent(answers: Sequence[StatedLikelihood]) -> bool:
    answers = restrictive(answers)
    factors = factors_of(answers)
    rows = equations(answers, factors)
    # Complete chains spell out the only candidate, which usually spares the linear program.
    candidate = np.maximum(joint_of(chain(answers, factors)), 0.0)
    return bool(np.abs(rows @ candidate).sum() <= RESOLUTION) or closest(rows).value <= TOLERANCE


def irreducible(
    answers: Sequence[StatedLikelihood], duals: Floats, holds: Callable[[Sequence[StatedLikelihood]], bool]
) -> list[StatedLikelihood]:
    """A minimal subset of which `holds` is still true, by the deletion filter (Chinneck and Dravnieks 1991).

    The answers with a dual price are a proof already, and usually a short one, so the filter starts there.
    """
    kept = [answer for answer, dual in zip(answers, duals, strict=True) if abs(dual) > RESOLUTION]
    if not holds(kept):
        kept = list(answers)
    # The longest conditionals go first, so that what remains is easy to read.
    for answer in sorted(kept, key=lambda a: -len(a.given)):
        if holds(rest := [other for other in kept if other is not answer]):
            kept = rest
    return kept


def _nearest(answers: Sequence[StatedLikelihood]) -> list[StatedLikelihood]:
    """Coherent answers with a small total change.

    An equation is missed by `P(given)` times the change in its answer, so each round prices it at
    `1 / P(given)` of the round before. The problem is not convex, and the optimum is local.
    """
    factors = factors_of(answers)
    rows = equations(answers, factors)
    conditions = np.array([event(answer.given, factors) for answer in answers], dtype=np.float64)
    weights = np.ones(len(answers))
    changes = []
    for _ in range(_REWEIGHTINGS):
        joint = closest(rows, weights).point
        chance, missed = conditions @ joint, rows @ joint
        changes.append(np.divide(missed, chance, out=np.zeros_like(missed), where=abs(missed) > RESOLUTION))
        weights, previous = 1.0 / np.maximum(chance, _RAREST_CONDITION), weights
        if np.allclose(weights, previous):
            break
    return _rounded(answers, min(changes, key=lambda change: float(np.abs(change).sum())))


def _rounded(answers: Sequence[StatedLikelihood], change: Floats) -> list[StatedLikelihood]:
    """The changed answers with as few decimals as leave them coherent."""
    exact = np.clip([answer.value for answer in answers] + change, 0.0, 1.0)

    def moved_to(values: Floats) -> list[StatedLikelihood]:
        return [
            replace(answer, value=abs(float(value))) if moved else answer
            for answer, value, moved in zip(answers, values, change, strict=True)
        ]

    for digits in range(3, 8):
        scaled = np.round(exact * 10**digits, 4)
        # The exact values lie on the edge of the coherent set, and going a little further usually enters it.
        further = np.where(change > 0, np.ceil(scaled), np.floor(scaled))
        for candidate in np.round(scaled), further:
            if coherent(rounded := moved_to(candidate / 10**digits)):
                return rounded
    return moved_to(exact)
