"""A study's settings and stated aspirations, in the terms of `optimize`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import cast

import optimize
from aspira.errors import StudyError
from aspira.study import Goal, Method, Sides, Study, compile_study
from optimize.aspirations.base import Aspiration, Sense, Tolerance
from optimize.methods import METHODS
from optimize.methods.base import Method as Combiner
from optimize.workspace import Workspace


@contextmanager
def located(study: Study) -> Iterator[None]:
    """Report whatever is wrong as a `StudyError` with its place in the study's file."""
    try:
        yield
    except optimize.ProblemError as error:
        raise study.locate(StudyError.at(error.path, error.problem, error.remedy)) from None
    except StudyError as error:
        raise study.locate(error) from None


def workspace(study: Study) -> Workspace:
    """The study's model and goals. Aspirations are left for `aspira.aspirations` to supply."""
    compiled = compile_study(study)
    goals = {
        name: optimize.Goal(
            compiled.goals[name].terms,
            cast(Sense, compiled.senses[name]),
            weight=weight(goal),
            priority=goal.priority,
            constant=compiled.goals[name].constant,
        )
        for name, goal in study.goals.items()
    }
    solver = optimize.Solver(study.solver.name, study.solver.time_limit, study.solver.gap or 0.0)
    return Workspace(compiled.model, goals, solver)


def method(stated: Method) -> Combiner:
    return METHODS[stated.name](**stated.model_dump(exclude={"name"}, exclude_none=True))


def weight(goal: Goal) -> float | optimize.Sides:
    stated = sides(goal.weight)
    return 1.0 if stated is None else stated


def sides(value: float | Sides | None) -> Tolerance:
    return optimize.Sides(value.under, value.over) if isinstance(value, Sides) else value


def stated_aspiration(goal: Goal) -> Aspiration | None:
    tolerance = sides(goal.tolerance)
    if goal.target is not None:
        return optimize.Target(goal.target, tolerance)
    if goal.levels:
        return optimize.Levels(
            [optimize.Target(one.value, sides(one.tolerance) or tolerance) for one in goal.levels]
        )
    if goal.interval:
        return optimize.Interval(*goal.interval, goal.alpha, tolerance)
    if goal.preference:
        return optimize.Preference(goal.preference)
    if wish := goal.wish:
        return optimize.Wish(wish.say, wish.value, wish.importance, sides(wish.tolerance))
    return None
