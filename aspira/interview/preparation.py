"""Solving the model for an interview's setup."""

from __future__ import annotations

from contextlib import suppress

from aspira.analysis import goal_program, resolve_aspirations
from aspira.inference import infer_posteriors
from aspira.inference.learning.candidates import all_ranges, explore
from aspira.inference.ranges import goal_ranges
from aspira.interview.beliefs.statement import answered_by
from aspira.interview.engine import replay_goal
from aspira.interview.setup import InterviewSetup
from aspira.results import ProgressCallback
from aspira.study import Study, located, method_of, open_session, with_goals
from elicit.choices import CANDIDATE_TRIES
from optimize import NoPlanError


def prepare(
    study: Study,
    *,
    seconds: float = 3.0,
    tries: int = CANDIDATE_TRIES,
    progress: ProgressCallback | None = None,
) -> InterviewSetup:
    """Raises `StudyError` if no answers could make the study solvable, so that no one is asked in vain.

    Plans to compare are sought for about `seconds`, in at most `tries` settings.
    """
    with located(study):
        blank = {
            name: {"beliefs": answered_by(goal.beliefs, replay_goal(study, name, {}, {}, pooled=False).said)}
            for name, goal in study.goals.items()
            if goal.beliefs
        }
        neutral = with_goals(study, blank, choices=())
        session = open_session(neutral)
        posteriors = infer_posteriors(neutral, session, sampled=False)
        with session.timed():
            with suppress(NoPlanError):
                aspirations = resolve_aspirations(session, posteriors, method_of(study.method))
                goal_program(session, posteriors, aspirations).validate()
            if study.comparisons or study.choices:
                spans = all_ranges(study, session)
                tries = tries if study.comparisons else 0
                pool = explore(study, session, spans, seconds=seconds, tries=tries, progress=progress)
                return InterviewSetup(goals=dict(spans), pool=pool)
            unweighed = [name for name, goal in study.goals.items() if goal.weight is None]
            return InterviewSetup(goals=goal_ranges(study, session, unweighed if len(unweighed) > 1 else ()))


def extend(
    study: Study, setup: InterviewSetup, *, seconds: float, progress: ProgressCallback | None = None
) -> InterviewSetup:
    """The setup with the plans that `prepare` had no time for. No open question changes by it."""
    if setup.pool is None or setup.final:
        return setup
    with located(study):
        session = open_session(study)
        with session.timed():
            found = explore(study, session, setup.goals, seconds=seconds, progress=progress)
    known = setup.pool.plans
    plans = known + [plan for plan in found.plans if plan not in known]
    pool = found.model_copy(update={"plans": plans})
    return InterviewSetup(goals=setup.goals, pool=pool, opening=len(known))
