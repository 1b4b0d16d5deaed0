"""A goal's part of a result, with or without a plan."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

import numpy as np

import optimize
from aspira.aspirations import Aim
from aspira.beliefs import Inference
from aspira.result import GoalResult, UtilityResult
from aspira.sampling import utility_spread
from aspira.study import Goal
from elicit.draws import Draws
from optimize.aspirations.base import Sense


def goal_result(
    goal: Goal,
    sense: Sense,
    inference: Inference | None,
    found: Aim,
    draws: Draws | None = None,
    **reached: Any,
) -> GoalResult:
    fields = (
        _offered(found.aspiration)
        | (asdict(found.scale.payoff) if found.scale and found.scale.payoff else {})
        | reached
    )
    if goal.beliefs and inference:
        spreads = utility_spread(goal, draws) if draws else [{}] * len(inference.names)
        if inference.fit:
            fields |= {"diagnostics": inference.fit.diagnostics, "panel": inference.fit.panel}
        fields["utilities"] = {
            stance: UtilityResult(
                label=goal.beliefs.utilities[stance].label,
                prior=inference.prior[u],
                score=inference.score[u],
                posterior=inference.posterior[u],
                level=None if found.levels is None else found.levels[u],
                given=inference.given.get(stance) or None,
                **spreads[u],
            )
            for u, stance in enumerate(inference.names)
        }
    return GoalResult(label=goal.label, unit=goal.unit, sense=sense, **fields)


def _offered(aspiration: object) -> dict[str, Any]:
    """What can be said of an aspiration before there is a plan."""
    if isinstance(aspiration, optimize.Target):
        return {"aspiration": aspiration.value}
    if isinstance(aspiration, optimize.Expected):
        mean = float(np.dot(aspiration.levels, aspiration.probabilities))
        return {"aspiration": mean, "levels": sorted(set(aspiration.levels))}
    if isinstance(aspiration, optimize.Levels | optimize.Interval):
        return {"levels": sorted(aspiration._levels())}
    return {}
