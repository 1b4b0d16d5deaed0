"""How sure a decision is: its draws, and a panel without each of its people."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from aspira.analysis.assembly import Uncertainty
from aspira.analysis.decision import Decision
from aspira.results import Absence, Notice, ProgressCallback
from optimize import Solution

_MOVED = 0.01
"""A goal has changed if it moves by more than this share of its value."""
_ZERO = 1e-9
"""A goal that is 0 in both plans may differ by this much through rounding."""


def assess(decision: Decision, progress: ProgressCallback, seconds: float | None) -> Uncertainty:
    """Nothing, for a study without draws or without a plan."""
    if not decision.posteriors.draw_count or decision.solution.plan is None:
        return Uncertainty()
    from aspira.analysis.robustness import solve_draws

    if seconds is not None:
        decision.session.limit_time(min(seconds, decision.session.remaining() / 2))
    found = solve_draws(decision, partial(progress, "Solving the draws"))
    return _without_each_person(decision, found, progress)


def _without_each_person(decision: Decision, found: Uncertainty, progress: ProgressCallback) -> Uncertainty:
    fits = {name: one.fit for name, one in decision.posteriors.goals.items() if one.fit}
    people = list(dict.fromkeys(person for fit in fits.values() for person in fit.without))
    if found.robustness is None or not people:
        return found
    without = {}
    for number, person in enumerate(people):
        progress("Leaving out each person", number / len(people))
        other = decision.if_believed(
            {name: fit.without[person] for name, fit in fits.items() if person in fit.without}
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
