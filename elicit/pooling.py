"""Opinion pools (Genest and Zidek 1986): several people's distributions made into one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np

from elicit.arrays import Floats, log, softmax
from elicit.errors import Notice

Pooling = Literal["linear", "log"]


def average(values: Sequence[Floats], confidence: Sequence[float]) -> Floats:
    """The weighted mean. It is exact where everyone agrees, so that a unanimous 1 stays a certainty."""
    stacked = np.array(values)
    weights = np.divide(confidence, max(confidence))
    mean = np.average(stacked, axis=0, weights=weights)
    return np.where((stacked == stacked[0]).all(axis=0), stacked[0], mean)


def pool(
    opinions: Sequence[Floats], confidence: Sequence[float], rule: Pooling, path: str, warnings: list[Notice]
) -> Floats:
    """Pool distributions over the same outcomes. Over two outcomes, the `log` pool averages log-odds."""
    linear = average(opinions, confidence)
    if rule == "linear" or all(np.array_equal(opinion, linear) for opinion in opinions):
        return linear
    vetoed = np.min(opinions, axis=0) == 0.0
    if vetoed.all():
        message = "Every possibility is ruled out by someone, so no log pool exists. It is pooled linearly."
        warnings.append(Notice("pool-conflict", path, message))
        return linear
    if linear[vetoed].any():
        message = (
            "Someone rules out what others think possible, and in a log pool that overrides them all. "
            "Replace a 0 or 1 that is not meant as certainty, or set `pooling: linear`."
        )
        warnings.append(Notice("pool-veto", path, message))
    logs = average([log(np.where(vetoed, 1.0, opinion)) for opinion in opinions], confidence)
    return softmax(np.where(vetoed, -np.inf, logs))


def pool_chance(
    values: Sequence[float], confidence: Sequence[float], rule: Pooling, path: str, warnings: list[Notice]
) -> float:
    """Pool the probability of one event."""
    return float(pool([np.array([p, 1.0 - p]) for p in values], confidence, rule, path, warnings)[0])


def agree_on_facts(
    own: Mapping[str, bool] | None, reports: Sequence[Mapping[str, bool] | None], warnings: list[Notice]
) -> dict[str, bool] | None:
    """What counts as observed: the study's own value, or else the majority's. A tie leaves it unknown."""
    if own is None and all(report is None for report in reports):
        return None
    facts = dict(own or {})
    votes = Counter(vote for report in reports for vote in (report or {}).items())
    for factor in dict.fromkeys(name for name, _ in votes):
        yes, no = votes[factor, True], votes[factor, False]
        if factor in facts:
            disputed = votes[factor, not facts[factor]] > 0
            outcome = f"The study's own value, {str(facts[factor]).lower()}, is used."
        elif yes == no:
            disputed, outcome = True, "It is left unknown."
        else:
            facts[factor] = yes > no
            disputed, outcome = min(yes, no) > 0, "The majority is followed."
        if disputed:
            message = f"Of the panel, {yes} report {factor!r} as true and {no} as false. {outcome}"
            warnings.append(Notice("observed-disputed", f"observed.{factor}", message))
    return facts
