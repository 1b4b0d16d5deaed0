"""The method that suits a model, and what can be said of the points that it finds."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from optimize.errors import NoPlanError, SolveNotice
from optimize.goals import Range
from optimize.model import Linear, Program, Reals
from optimize.pareto.criteria import criterion
from optimize.pareto.dichotomy import find_vertices
from optimize.pareto.listing import PlanListing, can_list
from optimize.pareto.sampling import sample, spread
from optimize.pareto.search import ZoneSearch
from optimize.pareto.solver import FrontSolver, Points
from optimize.pareto.zones import TooManyZonesError
from optimize.solve import SolverSession

MOST_POINTS = 10_000
_MOST_VALUES, _FEWEST_POINTS = 2_000_000, 10
"""In all the plans together, so a large model has fewer points, though never fewer than this."""
_SAMPLE = 100
_DIGITS = 14
_CHOICE = 10
"""If few points are wanted, they are chosen from up to this many times as many."""
_COARSE = (
    "Its values lie closer together than the solver can tell apart, so a point that nearly ties with another "
    "may be missing. Round its coefficients."
)


@dataclass(frozen=True, eq=False)
class ParetoPoint:
    goals: dict[str, float]
    plan: Reals
    """Checked against every constraint."""
    proved: bool
    """Whether it is proved that no plan dominates it."""


@dataclass(frozen=True)
class ParetoFront:
    points: list[ParetoPoint]
    """From the first goal's best to its worst."""
    complete: bool
    connected: bool = False
    """Whether every mixture of two neighbours' plans is on the front too."""
    warnings: Sequence[SolveNotice] = ()

    @classmethod
    def without_plan(cls, error: NoPlanError) -> ParetoFront:
        if error.status == "unbounded":
            message = (
                "It can improve without end, so the front has no end. Add the constraint that limits it."
            )
            paths = [f"goals.{name}" for name in error.goals] or ["goals"]
            return cls([], False, warnings=[SolveNotice("unbounded", path, message) for path in paths])
        if error.status == "timeout":
            message = "Time ran out before any plan was found. That does not mean that there is none."
            return cls([], False, warnings=[SolveNotice("time-limit", "solver.time_limit", message)])
        message = "No plan meets the constraints. Solve the study to see which of them clash."
        return cls([], True, warnings=[SolveNotice("infeasible", "constraints", message)])


def pareto_front(
    session: SolverSession, ideals: Mapping[str, Sequence[Range]], wanted: int | None = None
) -> ParetoFront:
    """The front of a session that has no `gap`, before its deadline, in at most `wanted` points.

    `ideals` are where the exact goals are best.
    """
    table, program = session.payoff_table, Program(session.solver.model)
    criteria = [criterion(table, name, ideals.get(name), program) for name in session.goals]
    criteria = [one for one in criteria if len(one.objective.linear.index)] or criteria[:1]
    room = min(MOST_POINTS, max(_FEWEST_POINTS, _MOST_VALUES // len(session.model.names)))
    most = min(room, wanted or room)
    front = FrontSolver(session.solver, program, criteria, min(room, _CHOICE * most))
    session.solver.repeated = True
    continuous = [repr(one.objective.name) for one in criteria if not one.discrete]
    endless = len(continuous) > (1 if front.integer else 2)
    count = min(most, wanted or _SAMPLE)
    try:
        complete, notices = _explore(front, count, endless=endless)
    except NoPlanError as error:
        return ParetoFront.without_plan(error)

    found, proved = _reported(front, complete)
    if endless and not complete:
        message = (
            f"{', '.join(continuous[:-1])} and {continuous[-1]} can change by any amount, so the front may "
            "have endless points. These are an even sample of it."
        )
        most, notices = count, [SolveNotice("front-sampled", "goals", message)]
    elif len(found) > most:
        remedy = "Ask for more." if most < room else "Narrow the model, or round the goals' coefficients."
        message = f"The front has more than {most:,} points, so these are a sample of it. {remedy}"
        complete, notices = False, [*notices, SolveNotice("front-too-large", "goals", message)]
    found.keep(spread(found.values, most))
    points = [
        ParetoPoint(
            {name: _value(expr, found.plans[k]) for name, expr in table.exprs.items()},
            found.plans[k],
            found.values[k].tobytes() in proved,
        )
        for k in np.lexsort(found.values.T[::-1])
    ]
    if not complete:
        notices += _shortfalls(front, points, explained=bool(notices))
    return ParetoFront(points, complete, complete and not front.integer and len(points) > 1, notices)


def _explore(front: FrontSolver, count: int, *, endless: bool) -> tuple[bool, list[SolveNotice]]:
    """Whether the points are complete, and any warnings. What no exact method suits gets `count` points."""
    listing = PlanListing(front) if can_list(front) else None
    if listing and listing.everything():
        if not front.points:
            raise NoPlanError("infeasible")
        return True, []
    proved, notices = front.find_ends(), []
    alone = proved and len(front.points) == 1 and not any(one.too_fine for one in front.criteria)
    if alone or len(front.criteria) == 1:
        return proved, []
    if proved and not (front.integer or endless):
        return find_vertices(front), []
    if front.integer and not endless and (proved or listing):
        search = ZoneSearch(front, listing, hard=not proved)
        try:
            if (complete := search.run()) or proved:
                paths = [f"goals.{name}" for name in sorted(search.coarse)]
                return complete, [SolveNotice("front-coarse", path, _COARSE) for path in paths]
        except TooManyZonesError:
            message = "With so many goals the front is too large, so these are a sample of it. Use fewer."
            notices.append(SolveNotice("front-too-large", "goals", message))
    sample(front, count)
    return False, notices


def _value(expr: Linear, plan: Reals) -> float:
    """Without the rounding of its sum, so that equal outcomes are equal numbers."""
    return round(expr(plan), max(0, _DIGITS - math.ceil(math.log10(expr.size(plan) or 1.0)))) + 0.0


def _reported(front: FrontSolver, complete: bool) -> tuple[Points, set[bytes]]:
    """Unproved plans are shown only for a model that is too hard for most proofs."""
    points, proved = front.points, {values.tobytes() for values in front.points.values}
    doubtful = [k for k, values in enumerate(front.unproved.values) if not points.covers(values)]
    for k in doubtful if len(doubtful) >= len(points) and not complete else ():
        points.add(front.unproved.values[k], front.unproved.plans[k])
    return points, proved


def _shortfalls(front: FrontSolver, points: Sequence[ParetoPoint], *, explained: bool) -> list[SolveNotice]:
    notices = []
    if front.failed:
        message = (
            f"Points may be missing, as the solver failed: {front.solver.fault}. Try rescaling the model."
        )
        notices.append(SolveNotice("solver-failed", "solver", message))
    if front.solver.remaining() <= 0 or not (explained or front.failed):
        message = "Time ran short, so points may be missing. Allow more time."
        notices.append(SolveNotice("time-limit", "solver.time_limit", message))
    if count := sum(not point.proved for point in points):
        message = f"For {count:,} of the plans, it is not proved that no other plan beats them."
        notices.append(SolveNotice("efficiency-unproved", "goals", message))
    return notices
