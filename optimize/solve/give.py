"""How far a goal may fall back from its priority's optimum, for the sake of later priorities."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from optimize.errors import SolveNotice
from optimize.goals import Goal, Penalty
from optimize.methods import Stage
from optimize.model import Reals
from optimize.solvers import LexicographicSolver, Objective


def giving(goals: Mapping[str, Goal], stages: Sequence[Stage], number: int) -> list[str]:
    """The goals of a stage that give way. That needs a later stage, of other goals."""
    later = {name for stage in stages[number:] for name in stage.factors}
    own = stages[number - 1].factors
    return [name for name in own if goals[name].gives and later - own.keys()]


def unused_gives(goals: Mapping[str, Goal], stages: Sequence[Stage]) -> list[SolveNotice]:
    if not (offered := [name for name, goal in goals.items() if goal.gives]):
        return []
    used = {name for number in range(1, len(stages)) for name in giving(goals, stages, number)}
    message = (
        "No later priority follows it, so it has nothing to give way to. "
        "Use the lexicographic method, with another goal of a later priority."
    )
    return [
        SolveNotice("give-ignored", f"goals.{name}.give", message) for name in offered if name not in used
    ]


def give_way(
    solver: LexicographicSolver,
    stage: Stage,
    goals: Mapping[str, Goal],
    penalties: Mapping[str, Penalty],
    objective: Callable[[str, Stage], Objective],
) -> None:
    """Replace the hold on the stage just solved by looser ones. `goals` are those that give.

    Each is held by itself, and the others together, so that none can use another's room. Where the stage has
    several optima, each hold starts from the one that suits it least, so that giving never rules a plan out.
    """

    def part(label: str, names: Iterable[str]) -> Objective:
        return objective(label, replace(stage, factors={name: stage.factors[name] for name in names}))

    def worst_for(names: Collection[str]) -> Reals:
        rest = [name for name in stage.factors if name not in names]
        favoured = part("tie", rest) if rest else None
        ties = solver.fork()
        if favoured:
            ties.minimize(favoured)
        return ties.require_plan("optimal")

    holds, room = [], 0.0
    for k, (name, goal) in enumerate(goals.items(), 1):
        plan, penalty, alone = worst_for([name]), penalties[name], part(f"give{k}", [name])
        ends, most = _given(goal, penalty, plan)
        holds.append((alone, most))
        room += max(0.0, most - alone.value(plan))
        if goal.sense == "exact" and len(penalty.curves) == 1:
            # Its two sides may differ in price, and the amount is the same on both.
            holds += [
                (Objective.of(f"give{k}_{side}", penalty.expr * way), way * end)
                for side, way, end in zip(("min", "max"), (-1, 1), ends, strict=True)
            ]
    if others := [name for name in stage.factors if name not in goals]:
        together = part("rest", others)
        holds.append((together, together.value(worst_for(others))))
    solved = solver.solved.pop()
    for held, most in [(solved.objective, solved.value + room), *holds]:
        solver.hold(held, most)


def _given(goal: Goal, penalty: Penalty, plan: Reals) -> tuple[list[float], float]:
    """The values to which the goal may go, from its own or an aspiration that is met, and their penalty."""
    value, curve = penalty.expr(plan), penalty.at(plan)[1]
    assert curve is not None
    if goal.sense == "exact":
        starts = {-1: min(value, curve.aims[0][0]), 1: max(value, curve.aims[-1][1])}
    elif goal.sense == "max":
        starts = {-1: min(value, float(curve.x[-1]))}
    else:
        starts = {1: max(value, float(curve.x[0]))}
    ends = [
        start + way * max(goal.least_give, goal.give + goal.give_share * abs(start))
        for way, start in starts.items()
    ]
    return ends, max(float(curve(end)[0]) for end in ends)
