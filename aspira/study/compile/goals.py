"""A study's settings and stated aspirations, in the terms of `optimize`."""

from __future__ import annotations

from typing import Any, cast

import optimize
from aspira.study.compile.model import CompiledStudy
from aspira.study.document.goals import GoalSpec, SidesSpec
from aspira.study.document.program import MethodSpec
from aspira.study.document.root import StudySpec
from optimize.goals import Aspiration, Sense, Tolerance
from optimize.methods import METHODS, Method


def goals_of(study: StudySpec, compiled: CompiledStudy) -> dict[str, optimize.Goal]:
    return {
        name: optimize.Goal(
            compiled.goals[name].terms,
            cast(Sense, compiled.senses[name]),
            weight=weight_of(goal),
            priority=goal.priority,
            constant=compiled.goals[name].constant,
            **_giving(goal.give),
        )
        for name, goal in study.goals.items()
    }


def method_of(stated: MethodSpec) -> Method:
    return METHODS[stated.name](**stated.options)


def weight_of(goal: GoalSpec) -> float | optimize.Sides:
    stated = sides_of(goal.weight)
    return 1.0 if stated is None else stated


def sides_of(value: float | SidesSpec | None) -> Tolerance:
    return optimize.Sides(value.under, value.over) if isinstance(value, SidesSpec) else value


def stated_aspiration(goal: GoalSpec) -> Aspiration | None:
    tolerance = sides_of(goal.tolerance)
    if goal.target is not None:
        return optimize.Target(goal.target, tolerance)
    if goal.levels:
        return optimize.Levels(
            [optimize.Target(one.value, sides_of(one.tolerance) or tolerance) for one in goal.levels]
        )
    if goal.interval:
        return optimize.Interval(*goal.interval, goal.alpha, tolerance)
    if goal.preference:
        return optimize.Preference(goal.preference)
    if wish := goal.wish:
        return optimize.Wish(wish.say, wish.value, wish.importance, sides_of(wish.tolerance))
    return None


def _giving(give: float | str | None) -> dict[str, Any]:
    if not isinstance(give, str):
        return {"give": give or 0.0}
    least, _, share = give.rpartition(" or ")
    return {"give_share": float(share.strip().removesuffix("%")) / 100, "least_give": float(least or 0)}
