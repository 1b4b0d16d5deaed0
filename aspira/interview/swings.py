"""The question about weights, as swings from worst to best (von Winterfeldt and Edwards 1986)."""

from __future__ import annotations

from collections import Counter

from pydantic import JsonValue

from aspira.ground import Ground
from aspira.interview.groundwork import Groundwork
from aspira.interview.questions import Question, Swing, question_id
from aspira.interview.wording import amount
from aspira.study import Goal, Study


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
