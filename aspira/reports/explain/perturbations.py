"""Each answer about a goal moved a little, one at a time, and the posterior that follows."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

import elicit
from aspira.reports.explain.derivation import Implied
from aspira.reports.record import Derivation, StatedAnswer
from elicit import Dependent, Independent
from elicit.bayes import Floats, Mixture

STEP = 0.1
_MOST_DEPENDENT = 60
"""Each dependent likelihood that is moved costs some linear programs, so only so many are."""


@dataclass(frozen=True, eq=False)
class Perturbation:
    value: bool | float
    believed: dict[str, tuple[Floats, Floats]]
    """The score and posterior of each set of stances that it moves, by the first goal that has the set."""


def perturbations(
    sets: Mapping[str, elicit.Inference], derivations: Mapping[str, Derivation], *, shared_events: bool
) -> Iterator[tuple[str, StatedAnswer, list[Perturbation]]]:
    """Each answer of each set of stances. An event that sets share is reversed in all of them, or in none."""
    events: dict[str, dict[str, tuple[Floats, Floats]]] = {}
    first: dict[str, tuple[str, StatedAnswer]] = {}
    for name, pooled in sets.items():
        for answer, moved in _within(name, pooled, derivations[name]):
            if shared_events and answer.kind == "observed" and answer.key:
                first.setdefault(answer.key, (name, answer))
                events.setdefault(answer.key, {}).update(moved[0].believed)
            else:
                yield name, answer, moved
    for factor, (name, answer) in first.items():
        if all(other in events[factor] for other, pooled in sets.items() if factor in pooled.factors):
            yield name, answer, [Perturbation(not answer.value, events[factor])]


def _within(
    name: str, pooled: elicit.Inference, derivation: Derivation
) -> Iterator[tuple[StatedAnswer, list[Perturbation]]]:
    """A probability goes down and up by `STEP`, and an observation is reversed, wherever that is possible."""
    restatable = isinstance(pooled.model, Dependent) and len(derivation.used) <= _MOST_DEPENDENT
    if restatable:
        # A panel's pooled conditionals need not pin down its pooled joint distribution.
        same = _restated(pooled, derivation, derivation.used)
        restatable = same is not None and np.allclose(same.score, pooled.score)
    for answer in derivation.used:
        # Of two priors, the second says nothing more than the first.
        if answer.kind == "prior" and len(pooled.names) < 3 and answer.utility != pooled.names[0]:
            continue
        if answer.kind == "likelihood" and isinstance(pooled.model, Dependent) and not restatable:
            continue
        values: list[bool | float] = [not answer.value]
        if answer.kind != "observed":
            ends = max(0.0, answer.value - STEP), min(1.0, answer.value + STEP)
            values = [round(end, 12) for end in ends if not math.isclose(end, answer.value)]
        found = []
        for value in values:
            if other := _changed(pooled, derivation, answer, value):
                posterior = other.model.posterior(other.evidence)
                if not np.isnan(posterior).any():
                    found.append(Perturbation(value, {name: (other.model.score(other.evidence), posterior)}))
        if found:
            yield answer, found


def _changed(
    pooled: elicit.Inference, derivation: Derivation, answer: StatedAnswer, value: bool | float
) -> elicit.Inference | None:
    model = pooled.model
    if answer.kind == "prior":
        prior, u = model.prior.copy(), pooled.names.index(answer.utility)
        prior[u] = 0.0
        if not prior.any():
            return None
        prior *= (1 - value) / prior.sum()
        prior[u] = value
        return replace(pooled, model=replace(model, prior=prior))
    if isinstance(model, Implied):
        return None
    if isinstance(model, Independent | Mixture):
        j = pooled.factors.index(answer.key)
        if answer.kind == "observed":
            return replace(pooled, evidence={**(pooled.evidence or {}), j: bool(value)})
        u = pooled.names.index(answer.utility)
        if isinstance(model, Mixture):
            # Everyone goes the same share of the way to 0 or to 1, which takes the pooled answer to `value`.
            each, end = model.likelihoods.copy(), float(value > answer.value)
            each[:, u, j] = end + (each[:, u, j] - end) * (value - end) / (answer.value - end)
            return replace(pooled, model=replace(model, likelihoods=each))
        likelihood = model.likelihood.copy()
        likelihood[u, j] = value
        return replace(pooled, model=Independent(model.prior, likelihood))
    if answer.kind == "observed" and derivation.pooling:
        return None
    changed = answer.model_copy(update={"value": value})
    return _restated(pooled, derivation, [changed if one is answer else one for one in derivation.used])


def _restated(
    pooled: elicit.Inference, derivation: Derivation, answers: list[StatedAnswer]
) -> elicit.Inference | None:
    likelihood: dict[str, dict[str, float]] = {name: {} for name in pooled.names}
    for one in answers:
        if one.kind == "likelihood":
            likelihood[one.utility or ""][one.key or ""] = one.value
    facts = {one.key or "": bool(one.value) for one in answers if one.kind == "observed"}
    try:
        return elicit.infer(
            dict(zip(pooled.names, pooled.model.prior.tolist(), strict=True)),
            likelihood,
            observed=None if derivation.observed is None else facts,
            dependence="dependent",
            factors=pooled.factors,
        )
    except elicit.BeliefError:
        return None
