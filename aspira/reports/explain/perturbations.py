"""Each answer about a goal moved a little, one at a time, and the posterior that follows."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

import elicit
from aspira.reports.explain.derivation import Implied
from aspira.reports.record import Derivation, StatedAnswer
from elicit import Dependent, Independent
from elicit.bayes import Floats

STEP = 0.1
_MOST_DEPENDENT = 60
"""Each dependent likelihood that is moved costs some linear programs, so only so many are."""


@dataclass(frozen=True, eq=False)
class Perturbation:
    value: bool | float
    score: Floats
    posterior: Floats


def perturbations(
    pooled: elicit.Inference, derivation: Derivation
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
            values = [round(end, 12) for end in ends if end != answer.value]
        found = []
        for value in values:
            if other := _changed(pooled, derivation, answer, value):
                posterior = other.model.posterior(other.evidence)
                if not np.isnan(posterior).any():
                    found.append(Perturbation(value, other.model.score(other.evidence), posterior))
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
    if isinstance(model, Independent):
        j = pooled.factors.index(answer.key)
        if answer.kind == "observed":
            return replace(pooled, evidence={**(pooled.evidence or {}), j: bool(value)})
        likelihood = model.likelihood.copy()
        likelihood[pooled.names.index(answer.utility), j] = value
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
