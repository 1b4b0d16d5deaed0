"""What the plan uses of each constraint, and what loosening it would bring."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from itertools import takewhile
from typing import Any, Literal, TypeVar

import numpy as np

from aspira.analysis.decision import Decision
from aspira.analysis.figures.allowance import Allowance
from aspira.results import ConstraintResult
from aspira.study import compile_study
from optimize.diagnose import HardLimit, RelaxedLimit
from optimize.model import in_bulk
from optimize.sensitivity import Loosening, Usage
from optimize.solve import plan_array

T = TypeVar("T")
_MOST_PEOPLE = 12
"""In a larger group no limit is loosened: the fairest plan takes a solve for each person."""
_MOST_SEARCHED = 25
"""The limits of an integer model that are loosened."""
_MOST_ZEROS = 100_000
"""Past so many, the effects of limits that have slack are left out of a result."""

Effects = dict[int, dict[str, Any]]
"""By row, the fields of its result that take further solves."""


def constraint_results(decision: Decision, effects: Effects) -> dict[str, ConstraintResult] | None:
    model, solution = decision.session.model, decision.solution
    if solution.plan is None:
        return None
    usage = _usage(decision)
    # In a continuous model, more of what is left over is worth nothing.
    idle: dict[str, Any] = {}
    if solution.status == "optimal" and not model.integer.any():
        listed = len(usage.value) * len(solution.goals) <= _MOST_ZEROS and not _follows_bests(decision)
        idle = {"price": 0.0, "effect": dict.fromkeys(solution.goals, 0.0) if listed else None}
    columns = (one.tolist() for one in (usage.value, model.row_lower, model.row_upper, usage.slack))
    lifters = compile_study(decision.posteriors.study).indicators
    lifted = {name for name, variable in lifters.items() if round(solution.plan[variable])}
    with in_bulk():
        return {
            name: ConstraintResult(
                **_words(decision, name),
                value=value,
                min=low if low > -math.inf else None,
                max=high if high < math.inf else None,
                slack=slack,
                binding=not slack,
                **(idle if slack else {}) | effects.get(row, {}),
            )
            for row, (name, value, low, high, slack) in enumerate(zip(model.row_names, *columns, strict=True))
            if slack < math.inf and name not in lifted
        }


def limit_words(decision: Decision, limit: HardLimit | RelaxedLimit) -> dict[str, Any]:
    """The fields of a result's `Limit`."""
    model, found = decision.session.model, asdict(limit)
    if limit.kind == "constraint":
        row = model.row_names.index(limit.name)
        ends, found = (model.row_lower[row], model.row_upper[row]), found | _words(decision, limit.name)
    elif limit.kind == "bound":
        ends = model.lower[model.column[limit.name]], model.upper[model.column[limit.name]]
    else:
        return found
    return found | ({"at": ends[limit.side == "max"]} if limit.side != "both" or ends[0] == ends[1] else {})


def _words(decision: Decision, name: str) -> dict[str, Any]:
    stated = decision.posteriors.study.constraints
    spec = stated.get(name) or stated.get(name.partition("[")[0])
    if spec:
        return {"label": spec.label, "unit": spec.unit}
    label = compile_study(decision.posteriors.study).row_labels.get(name)
    return {"label": label} if label else {}


def loosen(decision: Decision, allowance: Allowance) -> Effects:
    """Loosen the limits in turn, the likeliest to matter first, for as long as is allowed."""
    session, solution, usage = decision.session, decision.solution, _usage(decision)
    backend, whole = session.solver.backend, session.model.integer.any()
    if solution.status != "optimal" or (whole and session.solver.settings.gap):
        return {}
    loosening = Loosening(session, plan_array(solution), usage, decision.solve_afresh, decision.program_in)
    rows, found = _in_order(decision, usage), defaultdict[int, dict[str, Any]](dict)

    def allowed(items: Iterable[T]) -> Iterator[T]:
        enough = backend.work + allowance.work
        return takewhile(lambda _: backend.work <= enough and session.remaining() > 0, items)

    with allowance.timed(session):
        binding = [] if whole or decision.regrets else [row for row in rows if usage.binding[row]]
        for row, price in allowed(loosening.prices(binding) if binding else ()):
            found[row]["price"] = price
        # An effect costs about as much as the plan did.
        crowded = decision.regrets is not None and len(decision.regrets.people) > _MOST_PEOPLE
        for row in allowed(() if crowded or allowance.slow(decision.work) else rows):
            if gain := loosening.gain(row):
                found[row] |= asdict(gain)
    return found


def bounds_reached(decision: Decision) -> dict[str, Literal["min", "max"]] | None:
    """Every variable has a minimum of 0, and every binary a maximum of 1, so those say nothing."""
    model, plan = decision.session.model, plan_array(decision.solution)
    if not len(plan):
        return None
    reached = (
        (plan != 0)
        & ~model.binary
        & (model.lower < model.upper)
        & ((plan == model.lower) | (plan == model.upper))
    )
    return {
        model.names[j]: "max" if plan[j] == model.upper[j] else "min" for j in np.flatnonzero(reached)
    } or None


def _usage(decision: Decision) -> Usage:
    return Usage.of(decision.session.model, plan_array(decision.solution), decision.session.solver.rounding)


def _follows_bests(decision: Decision) -> bool:
    """Whether the plan moves with the payoff table, which a limit may hold back though the plan has room."""
    method, goals = decision.aspirations.method, decision.aspirations.goals.values()
    stages = method.stages_for(decision.session.goals)
    compares = method.uses_memberships or any(stage.largest and len(stage.factors) > 1 for stage in stages)
    ranged = bool(decision.solution.payoff) or any(goal.aspiration is None for goal in goals)
    believed = (goal.beliefs for goal in goals if goal.beliefs and goal.beliefs.scale != "percent")
    return (compares and ranged) or any(
        one.level is None for each in believed for one in each.utilities.values()
    )


def _in_order(decision: Decision, usage: Usage) -> list[int]:
    """Equations and rows whose limit is 0 mostly state how the model works, so they come late."""
    model = decision.session.model
    equation = model.row_lower == model.row_upper
    wanted = np.isfinite(usage.slack) & (np.diff(model.start) > 0)
    if model.integer.any():
        tightness = usage.slack / np.where(wanted, usage.size, 1.0)
        order = np.lexsort((tightness, usage.limit == 0))
        return [*order[(wanted & ~equation)[order]][:_MOST_SEARCHED].tolist()]
    duals = decision.session.solver.backend.duals()
    promise = np.abs(np.zeros(len(wanted)) if duals is None else duals[: len(wanted)])
    promise[wanted] *= usage.size[wanted]
    order = np.lexsort((-promise, usage.limit == 0, equation, ~usage.binding))
    return [*order[(wanted & (usage.binding | _follows_bests(decision)))[order]].tolist()]
