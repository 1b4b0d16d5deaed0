"""From a study to its front."""

from __future__ import annotations

import math
from contextlib import nullcontext
from dataclasses import asdict

from aspira.analysis import tracking
from aspira.analysis.assembly import model_warnings
from aspira.fronts.records import Front, FrontGoal, FrontPoint
from aspira.inference import infer_posteriors
from aspira.inference.aspirations import resolve
from aspira.io import StudySource, load
from aspira.results import Notice, ProgressMonitor, ProgressTracker
from aspira.study import Study, StudyError, located, method_of, open_session
from optimize import NoPlanError
from optimize.goals import Range
from optimize.pareto import MOST_POINTS, ParetoFront, pareto_front
from optimize.solve import SolverSession
from optimize.solvers import deferring_interrupt, interrupted

DEFAULT_SECONDS = 60.0
_STOPPED = Notice(
    code="interrupted", path="solver", message="The search was stopped early, so points may be missing."
)


class FrontInterrupted(KeyboardInterrupt):
    """Ctrl-C stopped the search. `front` has the points so far."""

    def __init__(self, front: Front) -> None:
        super().__init__(f"Its `front` has the {len(front.points):,} points so far.")
        self.front = front


def front(
    study: StudySource,
    *,
    time_limit: float | None = None,
    points: int | None = None,
    monitor: ProgressMonitor | None = None,
) -> Front:
    """The outcomes in which no goal can do better unless another does worse, each with a checked plan.

    `time_limit` is in seconds, and by default the study's, or else 60. A front of more than `points` is
    sampled evenly. `monitor` is as in `solve`. Ctrl-C raises `FrontInterrupted`, with the points so far.
    """
    if time_limit is not None and not 0 < time_limit < math.inf:
        raise StudyError.at("time_limit", f"{time_limit} is not a positive number.", "Give seconds.")
    if points is not None and not 1 <= points <= MOST_POINTS:
        raise StudyError.at("points", f"{points} is out of range.", f"Ask for 1 to {MOST_POINTS:,}.")
    study = load(study)
    seconds = time_limit or study.solver.time_limit or DEFAULT_SECONDS
    # A `gap` would leave every point unproved.
    study = study.revised(solver={"name": study.solver.name, "time_limit": seconds})
    with located(study):
        session, record = open_session(study), None
        try:
            ideals = _ideals(study, session)
        except NoPlanError as error:
            return _record(study, session, ParetoFront.without_plan(error))
        can_stop = study.solver.name.lower() == "highs"
        try:
            with (
                deferring_interrupt(even_if_fatal=True) if can_stop else nullcontext(),
                session.timed(for_plan=False),
                tracking(session, ProgressTracker(monitor=monitor)),
            ):
                record = _record(study, session, pareto_front(session, ideals, points))
        except KeyboardInterrupt:
            if record is None:
                raise
            raise FrontInterrupted(record) from None
    return record


def _ideals(study: Study, session: SolverSession) -> dict[str, list[Range]]:
    """Where each exact goal is best. No other goal's aspiration has a part in the front."""
    exact = [name for name, goal in session.goals.items() if goal.sense == "exact"]
    if not exact:
        return {}
    inferred, method = infer_posteriors(study, session).goals, method_of(study.method)
    with session.timed():
        aims = {name: resolve(study, name, inferred.get(name), session, method).aspiration for name in exact}
        builder = session.goal_program("weighted", "none", aims).builder
        return {name: builder.goal_curves(name).ideal for name in exact}


def _record(study: Study, session: SolverSession, found: ParetoFront) -> Front:
    warnings = [Notice(**asdict(notice)) for notice in found.warnings]
    if interrupted():
        warnings = [_STOPPED if notice.code == "time-limit" else notice for notice in warnings]
    return Front(
        name=study.name,
        complete=found.complete,
        connected=found.connected,
        goals={
            name: FrontGoal(label=goal.label, unit=goal.unit, sense=session.goals[name].sense)
            for name, goal in study.goals.items()
        },
        points=[
            FrontPoint(
                goals=point.goals,
                plan=dict(zip(session.model.names, point.plan.tolist(), strict=True)),
                efficient=point.proved or None,
            )
            for point in found.points
        ],
        warnings=warnings + model_warnings(study),
    )
