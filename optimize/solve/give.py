"""How far a goal may fall back from its priority's optimum, for the sake of later priorities."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from optimize.errors import SolveNotice
from optimize.goals import Goal, Penalty
from optimize.methods import Stage
from optimize.model import Reals


def giving(goals: Mapping[str, Goal], stages: Sequence[Stage], number: int) -> list[str]:
    """The goals of a stage that give way. That needs a later stage, of other goals."""
    later = {name for stage in stages[number:] for name in stage.factors}
    own = stages[number - 1].factors
    return [name for name in own if (goals[name].give or goals[name].give_share) and later - own.keys()]


def unused_gives(goals: Mapping[str, Goal], stages: Sequence[Stage]) -> list[SolveNotice]:
    used = {name for number in range(1, len(stages)) for name in giving(goals, stages, number)}
    message = (
        "No later priority follows it, so it has nothing to give way to. "
        "Use the lexicographic method, with another goal of a later priority."
    )
    return [
        SolveNotice("give-ignored", f"goals.{name}.give", message)
        for name, goal in goals.items()
        if (goal.give or goal.give_share) and name not in used
    ]


def most_penalty(goal: Goal, penalty: Penalty, plan: Reals) -> float:
    """The penalty once the goal has given all that it may, from its value or an aspiration that is met."""
    value, curve = penalty.expr(plan), penalty.at(plan)[1]
    assert curve is not None
    if goal.sense == "exact":
        # It goes further the way that it already misses. If it is met, neither way may pass the amount.
        miss = value - curve.aim(value)
        start, ways = value, [-1, 1] if abs(miss) <= penalty.noise(plan) else [1 if miss > 0 else -1]
    elif goal.sense == "max":
        start, ways = min(value, float(curve.x[-1])), [-1]
    else:
        start, ways = max(value, float(curve.x[0])), [1]
    ends = [start + way * (goal.give + goal.give_share * abs(start)) for way in ways]
    return min(float(curve(end)[0]) for end in ends)
