"""What one person has said about one set of stances, with the neutral defaults for what they have not."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import elicit
from aspira.study import BeliefsSpec, likelihood_key, split_key

_LEAST_PRIOR = 1e-9
"""Added to each prior in an average, so that there is one even if all the others are ruled out."""


@dataclass
class Statement:
    """The answers that count. Each kind of question about beliefs fills in its own part."""

    observed: dict[str, bool] | None = None
    prior: dict[str, float] = field(default_factory=dict)
    likelihood: dict[str, dict[str, float]] = field(default_factory=dict)
    confidence: float | None = None
    confidence_open: bool = False
    """Whether it is yet to be asked, in an interview that may end without it."""
    lacking: list[tuple[str, str]] = field(default_factory=list)
    """The (utility, key) of each likelihood that is needed and has no answer."""
    facts: dict[str, bool] = field(default_factory=dict)
    """What the study states as observed, here or under other stances. It is not the person's answer."""

    @property
    def empty(self) -> bool:
        return not (self.observed or self.prior or any(self.likelihood.values()))


@lru_cache(maxsize=20_000)
def _bounds(known: tuple[tuple[str, float], ...], key: str) -> elicit.Bounds:
    return elicit.coherent_bounds(dict(known), key)


def bounds(known: Mapping[str, float], key: str) -> elicit.Bounds:
    """Remembered, because each answer replays all the earlier ones."""
    return _bounds(tuple(known.items()), key)


def stated_likelihoods(beliefs: BeliefsSpec, utility: str) -> dict[str, float]:
    return {likelihood_key(*one): value for one, value in beliefs.utilities[utility].conditionals.items()}


def open_priors(beliefs: BeliefsSpec) -> tuple[list[str], float]:
    """The utilities without a prior, and the probability that is left for them."""
    stated = sum(utility.prior or 0.0 for utility in beliefs.utilities.values())
    names = [name for name, utility in beliefs.utilities.items() if utility.prior is None]
    return names, max(0.0, round(1 - stated, 12))


def priors(beliefs: BeliefsSpec, said: Mapping[str, float]) -> dict[str, float]:
    """Unstated priors share what is left equally."""
    names, rest = open_priors(beliefs)
    return {
        name: said.get(name, rest / len(names)) if utility.prior is None else utility.prior
        for name, utility in beliefs.utilities.items()
    }


def default_likelihoods(beliefs: BeliefsSpec, said: Statement) -> dict[tuple[str, str], float]:
    """A missing likelihood is the other stances' average, so that the sign speaks neither for nor against it.

    A conditional on a factor whose own likelihood is answered gets none: maximum entropy fills it.
    """
    prior = priors(beliefs, said.prior)
    given = {name: stated_likelihoods(beliefs, name) | said.likelihood.get(name, {}) for name in prior}
    known = {name: dict(values) for name, values in given.items()}
    defaults = {}
    for name, key in said.lacking:
        factor, condition = split_key(key)
        others = [
            (prior[other] + _LEAST_PRIOR, values[key]) for other, values in given.items() if key in values
        ]
        if condition and factor in (given[name] if others else known[name]):
            continue
        value = sum(w * p for w, p in others) / sum(w for w, _ in others) if others else 0.5
        low, high = 0.0, 1.0
        if beliefs.dependent:
            allowed = bounds(known[name], key)
            low, high = allowed.low, allowed.high
        # A default must never rule a stance out.
        margin = 0.01 * (high - low)
        defaults[name, key] = known[name][key] = round(min(max(value, low + margin), high - margin), 9)
    return defaults


def blankless(beliefs: BeliefsSpec) -> dict[str, Any]:
    """The beliefs as a document, without their null answers and with their dependence fixed."""
    document = beliefs.model_dump(exclude_unset=True, exclude={"panel", "ask_unobserved"})
    for name, utility in document["utilities"].items():
        utility["likelihood"] = stated_likelihoods(beliefs, name)
        if utility.get("prior") is None:
            utility.pop("prior", None)
    # The factors keep their order, and stay known even if no likelihood is left that names them.
    document["factors"] = {name: beliefs.factors.get(name) for name in beliefs.factor_names}
    if beliefs.dependent:
        document["dependence"] = "dependent"
    return document


def answered_by(beliefs: BeliefsSpec, said: Statement) -> BeliefsSpec:
    """The beliefs as this person alone completes them."""
    document = blankless(beliefs)
    for name, prior in priors(beliefs, said.prior).items():
        document["utilities"][name]["prior"] = prior
        document["utilities"][name]["likelihood"] |= said.likelihood.get(name, {})
    for (name, key), value in default_likelihoods(beliefs, said).items():
        document["utilities"][name]["likelihood"][key] = value
    if beliefs.pooling == "hierarchical":
        document["pooling"] = "linear"
    if said.observed is not None:
        document["observed"] = said.facts | said.observed
    if said.confidence is not None:
        document["confidence"] = said.confidence
    return type(beliefs).model_validate(document)
