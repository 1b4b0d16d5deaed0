"""Weights from swings (von Winterfeldt and Edwards 1986): what a move from worst to best is worth.

An importance belongs to a swing, not to a goal, so it is turned into a price for each unit that the goal's
penalty is counted in.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from pydantic import JsonValue

from aspira import translate
from aspira.interview.groundwork import Ground, Groundwork
from aspira.interview.questions import Question, Swing, question_id
from aspira.interview.wording import amount
from aspira.result import GoalResult
from aspira.study import Goal, Study
from optimize.aspirations.base import both


def weights_question(study: Study, groundwork: Groundwork) -> Question | None:
    """It covers the goals without a weight that the method trades against each other."""
    names = [
        name for name, goal in study.goals.items() if goal.weight is None and groundwork.goals[name].varies
    ]
    if study.method.name in ("lexicographic", "extended"):
        ranks = Counter(study.goals[name].priority for name in names)
        names = [name for name in names if ranks[study.goals[name].priority] > 1]
    if len(names) < 2 or study.method.name == "fuzzy-maxmin":
        return None
    swings = {name: _swing(study.goals[name], groundwork.goals[name]) for name in names}
    meaning: JsonValue = {
        name: [f"{end or 0:.4g}" for end in (one.worst, one.best)] for name, one in swings.items()
    }
    return Question(
        id=question_id("weights", meaning),
        kind="weights",
        text=(
            "Suppose that every goal is at its worst, and you could make just one of these changes. "
            "Give 100 to the one that you would choose, and rate the others against it."
        ),
        if_skipped="Each goal keeps a weight of 1.",
        topic="What matters most",
        options=names,
        labels={name: study.goals[name].label or name for name in names},
        swings=swings,
    )


def _swing(goal: Goal, ground: Ground) -> Swing:
    if goal.preference or goal.wish:
        return Swing(unit=goal.unit, text="from barely acceptable to just as wished")
    if ground.best is None or ground.worst is None:
        way = {"max": "more", "min": "less", "exact": "closer to its aim"}[ground.sense]
        return Swing(unit=goal.unit, text=f"{amount(1, goal.unit)} {way}")
    if ground.sense == "exact":
        miss = ground.best - ground.worst
        return Swing(
            unit=goal.unit, worst=miss, best=0, text=f"from {amount(miss, goal.unit)} off its aim to on it"
        )
    text = f"from {amount(ground.worst)} to {amount(ground.best, goal.unit)}"
    return Swing(unit=goal.unit, worst=ground.worst, best=ground.best, text=text)


def shares(importance: Mapping[str, float]) -> dict[str, float]:
    return {name: value / sum(importance.values()) for name, value in importance.items()}


def weights(
    study: Study, groundwork: Groundwork, share: Mapping[str, float], aims: Mapping[str, GoalResult]
) -> dict[str, float]:
    """Together the swings are worth what weights of 1 made them, so stated weights keep their say."""
    worth = {name: _worth(study, name, groundwork.goals[name], aims.get(name)) for name in share}
    found = {name: share[name] * sum(worth.values()) / worth[name] for name in share}
    factor = 1.0
    if study.method.name == "conic":
        # It needs every weight above beta, which a weight of 1 was.
        found = {
            name: max(weight, 1e-6 * sum(worth.values()) / worth[name]) for name, weight in found.items()
        }
        factor = 1 / min(1.0, *found.values()) if study.method.beta else 1.0
    return {name: float(f"{weight * factor:.10g}") for name, weight in found.items()}


def _worth(study: Study, name: str, ground: Ground, aim: GoalResult | None) -> float:
    """The penalty of a goal's whole swing at a weight of 1."""
    goal = study.goals[name]
    if goal.preference or goal.wish:
        return 1.0
    swing = 1.0 if ground.best is None or ground.worst is None else abs(ground.best - ground.worst)
    stated = translate.stated_aspiration(goal)
    sides = both(stated._tolerances()[0] if stated else translate.sides(goal.tolerance))
    if tolerance := {"max": sides.under, "min": sides.over, "exact": sides.under or sides.over}[ground.sense]:
        return swing / tolerance
    if study.normalize == "range" or study.method.name == "fuzzy":
        return 1.0
    if study.normalize == "none":
        return swing
    levels = (
        stated._levels()
        if stated
        else (aim.levels or [aim.aspiration or 0.0])
        if aim
        else [ground.best or 0.0]
    )
    return swing / (max(map(abs, levels)) or 1.0)
