"""What follows a plan: its limits, a better plan, whom it serves, its draws, and a panel less each person."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from aspira.analysis.assembly import Uncertainty
from aspira.analysis.decision import Decision
from aspira.analysis.figures.allowance import Allowance
from aspira.analysis.figures.constraints import Effects, loosen
from aspira.analysis.figures.doubling import doubled_weights
from aspira.analysis.figures.loss import not_least_loss
from aspira.analysis.figures.ranges import goal_standings
from aspira.analysis.people.stakeholders import stakeholders
from aspira.results import Absence, Group, Notice, ProgressCallback
from optimize import Solution
from optimize.solve import plan_array

_GROUP_SHARE = 0.5
"""Of the time left, if the draws are still to come."""
_GROUP_SECONDS = 60.0
"""Without a time limit. A plan should not wait long for figures that do not change it."""
_MOVED = 0.01
"""A goal has changed if it moves by more than this share of its value."""
_ZERO = 1e-9
"""A goal that is 0 in both plans may differ by this much through rounding."""


def assess(
    decision: Decision, progress: ProgressCallback, seconds: float | None, allowance: Allowance
) -> Uncertainty:
    """Nothing, for a study without a plan."""
    if decision.solution.plan is None:
        return Uncertainty()
    effects, ranges, doubled = Effects(), {}, None
    if allowance.waits or decision.posteriors.study.explain == "auto":
        effects, ranges = loosen(decision, allowance), goal_standings(decision, allowance)
        doubled = doubled_weights(decision, allowance)
    if seconds is not None:
        decision.session.limit_time(min(seconds, decision.session.remaining() / 2))
    warnings, found = not_least_loss(decision), Uncertainty()
    group, of_group = _group(decision, progress)
    if decision.posteriors.draw_count:
        from aspira.analysis.draws.robustness import solve_draws

        found = solve_draws(decision, partial(progress, "Solving the draws"))
        found = _without_each_person(decision, found, progress)
    goals = {name: ranges.get(name, {}) | found.goals.get(name, {}) for name in decision.solution.goals}
    warnings += of_group + found.warnings
    return replace(found, goals=goals, group=group, effects=effects, doubled=doubled, warnings=warnings)


def _group(decision: Decision, progress: ProgressCallback) -> tuple[Group | None, list[Notice]]:
    posteriors, solution = decision.posteriors, decision.solution
    if not stakeholders(posteriors):
        return None, []
    from aspira.analysis.people.group import group_of, group_result

    if decision.regrets:
        return group_result(decision.regrets, solution, plan_array(solution), posteriors), []
    session = decision.session.cold_copy(_GROUP_SHARE if posteriors.draw_count else 1.0)
    if posteriors.study.solver.time_limit is None:
        session.limit_time(min(_GROUP_SECONDS, session.remaining()))
    return group_of(session, posteriors, decision.aspirations, solution, progress)


def _without_each_person(decision: Decision, found: Uncertainty, progress: ProgressCallback) -> Uncertainty:
    fits = {name: one.fit for name, one in decision.posteriors.goals.items() if one.fit}
    people = list(dict.fromkeys(person for fit in fits.values() for person in fit.without))
    if found.robustness is None or not people:
        return found
    without = {}
    for number, person in enumerate(people):
        progress("Leaving out each person", number / len(people))
        other = decision.if_believed(
            {name: fit.without[person] for name, fit in fits.items() if person in fit.without}, person
        )
        # A solve that time cut short says nothing about the person.
        late = other.status == "feasible" and decision.session.remaining() <= 0
        if late or other.status == "timeout":
            message = f"Time ran out after {number} of the {len(people)} people had been left out in turn."
            found.warnings.append(Notice(code="draws-incomplete", path="solver.time_limit", message=message))
            break
        without[person] = _absence(decision.solution, other)
    return replace(found, robustness=found.robustness.model_copy(update={"without": without}))


def _absence(solution: Solution, without: Solution) -> Absence:
    if without.plan is None:
        return Absence(changes_plan=True)
    pairs = {name: (goal.value, without.goals[name].value) for name, goal in solution.goals.items()}
    moved = any(abs(a - b) > _MOVED * max(abs(a), abs(b)) + _ZERO for a, b in pairs.values())
    return Absence(changes_plan=moved, goals={name: theirs for name, (_, theirs) in pairs.items()})
