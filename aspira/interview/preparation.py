"""Solving the model for an interview's setup."""

from __future__ import annotations

import math
import time
from contextlib import suppress

from aspira.analysis import goal_program, resolve_aspirations
from aspira.inference import infer_posteriors
from aspira.inference.beliefs.events import observed_beliefs
from aspira.inference.importance import rated_goals
from aspira.inference.learning.candidates import all_ranges, explore
from aspira.inference.quantiles import stated_quantiles
from aspira.inference.ranges import GoalRanges, goal_ranges
from aspira.interview.beliefs.events import events_by_path
from aspira.interview.beliefs.statement import answered_by
from aspira.interview.engine import Interview, replayed
from aspira.interview.kinds.plans import ingredients
from aspira.interview.kinds.quantiles import stand_in
from aspira.interview.privacy import left_to_people, without_people
from aspira.interview.setup import InterviewSetup
from aspira.results import ProgressCallback
from aspira.study import (
    Study,
    StudyError,
    located,
    method_of,
    open_session,
    study_defaults,
    with_beliefs,
    with_goals,
)
from elicit.choices import CANDIDATE_TRIES
from optimize import NoPlanError

_LEAST_SECONDS = 1.0
"""For proving the ranges, and again for the first plans, however little time is asked for."""
_PROOF_SHARE = 1 / 3
_OVERRUN = 0.2  # Seconds in which the last solve may finish.


def prepare(
    study: Study,
    *,
    seconds: float = 3.0,
    tries: int = CANDIDATE_TRIES,
    progress: ProgressCallback | None = None,
) -> InterviewSetup:
    """Raises `StudyError` if no answers could make the study solvable, so that no one is asked in vain.

    It takes about `seconds`, and seeks plans to compare in at most `tries` settings. Where that is too short
    for proofs, the plans are the best found. The ranges may take longer, since no question can do without
    them: each goal's relaxation is solved whatever it takes, and under `ranges: exact` the whole table is.
    """
    with located(study):
        observed_beliefs(study)  # A panellist's contradiction would show only in everyone's result.
        replays = [
            replayed(study, path, events, {}, {}, pooled=False)
            for path, events in events_by_path(study).items()
        ]
        blank = {replay.path: answered_by(replay.beliefs, replay.said) for replay in replays}
        neutral = with_beliefs(study.revised(choices=()), blank)
        asked = left_to_people(study)
        if unknown := [name for name in asked if not stated_quantiles(study, name)]:
            # The ranges do not depend on the level, but an exact goal must have one.
            exact = {name: 0.0 if study.goals[name].sense == "exact" else None for name in unknown}
            neutral = with_goals(
                neutral, {name: {"quantiles": None, "target": exact[name]} for name in unknown}
            )
        by_value = study_defaults(study).asks_by_value
        session, end = open_session(neutral), time.monotonic() + seconds
        posteriors = infer_posteriors(neutral, session, sampled=False)
        rated = rated_goals(study) or None
        with session.timed(for_plan=False):
            if study.ranges == "auto":
                session.payoff_table.search.allow(math.inf, max(_LEAST_SECONDS, _PROOF_SHARE * seconds))
            with suppress(NoPlanError):
                aspirations = resolve_aspirations(session, posteriors, method_of(study.method))
                goal_program(session, posteriors, aspirations).validate()
            chosen = bool(study.comparisons or study.choices)
            valued = by_value and any(replay.signs or replay.estimates for replay in replays)
            weighed = rated or [name for name, goal in study.goals.items() if goal.weight is None]
            ranged = study.goals if valued else [*asked, *(weighed if len(weighed) > 1 else ())]
            spans = all_ranges(study, session) if chosen else goal_ranges(study, session, ranged)
            _require_stand_ins(unknown, spans)
            valued = valued and all(span.swing is not None for span in spans.values())
            pool = None
            if chosen or valued:
                tries, left = tries if study.comparisons or valued else 0, end - time.monotonic()
                session.limit_time(min(session.remaining(), max(_LEAST_SECONDS, left + _OVERRUN)))
                own, words = without_people(study), ingredients(study)
                pool = explore(own, session, spans, seconds=left, tries=tries, progress=progress, words=words)
        setup = InterviewSetup(
            goals=dict(spans),
            pool=pool,
            # Only comparisons are worth a longer search.
            opening=len(pool.plans) if pool and not chosen else None,
            rated=rated,
            by_value=by_value,
            quantiles=asked or None,
        )
        return Interview(study, setup).agenda.valued_setup() if valued else setup


def extend(
    study: Study, setup: InterviewSetup, *, seconds: float, progress: ProgressCallback | None = None
) -> InterviewSetup:
    """The setup with the plans that `prepare` had no time for. No open question changes by it."""
    if setup.pool is None or setup.final:
        return setup
    with located(study):
        session = open_session(study)
        with session.timed():
            found = explore(
                without_people(study),
                session,
                setup.goals,
                seconds=seconds,
                progress=progress,
                words=ingredients(study),
            )
    return setup.model_copy(update={"pool": setup.pool.extended(found), "opening": len(setup.pool.plans)})


def _require_stand_ins(names: list[str], ranges: GoalRanges) -> None:
    """A plan must exist before anyone has given these goals' quantiles."""
    for name in names:
        if ranges[name].sense == "exact" and not stand_in(ranges[name]):
            raise StudyError.at(
                f"goals.{name}.quantiles",
                "An exact goal needs a level until someone has answered, and this one has no finite range.",
                "Add the constraint that bounds it, or state quantiles such as {5%: 20, 50%: 50, 95%: 80}.",
            )
