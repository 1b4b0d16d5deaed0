"""Draws summed up as intervals and histograms, which are further fields of a result."""

from __future__ import annotations

from typing import Any

import numpy as np

from aspira.results import Histogram
from aspira.study import BeliefsSpec
from elicit.bayes import Floats
from elicit.sampling import Draws
from optimize.goals import DrawnAspiration, DrawnExpectations

CREDIBLE = 0.9
_BINS = 24

_ALIKE = 1e-9
"""Aspirations this close, as a share of their size, leave no room for bins between them."""


def central(values: Floats, mass: float) -> tuple[float, float]:
    low, high = np.quantile(values, [(1 - mass) / 2, (1 + mass) / 2])
    return float(low), float(high)


def utility_spread(beliefs: BeliefsSpec, draws: Draws) -> list[dict[str, Any]]:
    """The further fields of each utility's result."""
    mass = _mass(beliefs)
    return [
        {"interval": central(posterior, mass), "prior_interval": central(prior, mass)}
        for posterior, prior in zip(draws.posterior.T, draws.prior.T, strict=True)
    ]


def aspiration_spread(beliefs: BeliefsSpec | None, aspirations: Floats) -> dict[str, Any]:
    """The further fields of a goal's result, from its aspiration in each draw."""
    distinct, counts = np.unique(aspirations, return_counts=True)
    if len(distinct) <= _BINS // 3 or np.ptp(distinct) <= _ALIKE * np.abs(distinct).max():
        edges, counts = (
            np.repeat(distinct[:_BINS], 2),
            np.append(counts[: _BINS - 1], counts[_BINS - 1 :].sum())[: len(distinct)],
        )
        shares = np.column_stack([counts, np.zeros(len(counts))]).ravel()[:-1]
    else:
        shares, edges = np.histogram(aspirations, _BINS)
    histogram = Histogram(edges=edges.tolist(), shares=(shares / len(aspirations)).tolist())
    mass = _mass(beliefs)
    return {"aspiration_interval": central(aspirations, mass), "aspiration_histogram": histogram}


def offered_spread(beliefs: BeliefsSpec | None, each: DrawnAspiration) -> dict[str, Any]:
    """The same without a plan to choose among levels: the interval then covers those on offer."""
    if isinstance(each, DrawnExpectations):
        return aspiration_spread(beliefs, (each.levels * each.probabilities).sum(axis=1))
    if beliefs and beliefs.choice == "single":
        return aspiration_spread(beliefs, each.levels[:, 0])
    mass = _mass(beliefs)
    low, high = (central(end(each.levels, axis=1), mass) for end in (np.min, np.max))
    return {"aspiration_interval": (low[0], high[1])}


def _mass(beliefs: BeliefsSpec | None) -> float:
    return beliefs.credible if beliefs else CREDIBLE
