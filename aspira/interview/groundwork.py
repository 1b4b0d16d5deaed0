"""What an interview needs from the model. It is solved for once, so that no question waits for a solver."""

from __future__ import annotations

from contextlib import suppress

from aspira.analysis import Analysis, Progress
from aspira.ground import Ground, survey
from aspira.ground import with_goals as with_goals
from aspira.interview.replay import Replay
from aspira.interview.statement import answered_by
from aspira.learning.pool import Pool, explore, ranges
from aspira.record import Record
from aspira.study import Study
from aspira.translate import located, workspace
from elicit.choices import POOL
from optimize import NoPlanError


class Groundwork(Record):
    """It is stored with each version of a study, so its fields must stay readable."""

    goals: dict[str, Ground]
    pool: Pool | None = None
    """The plans to compare, if the study asks for comparisons."""
    opening: int | None = None
    """How many plans the pool had before it was extended. A first pair is drawn from those."""

    @property
    def final(self) -> bool:
        """Whether there is nothing for `extend` to do."""
        return self.pool is None or self.pool.complete or self.opening is not None


def prepare(
    study: Study, *, seconds: float = 3.0, tries: int = POOL, progress: Progress | None = None
) -> Groundwork:
    """Raises `StudyError` if no answers could make the study solvable, so that no one is asked in vain.

    Plans to compare are sought for about `seconds`, in at most `tries` settings.
    """
    with located(study):
        blank = {
            name: {
                "beliefs": answered_by(
                    goal.beliefs, Replay(study, name, goal.beliefs, {}, {}, pooled=False).said
                )
            }
            for name, goal in study.goals.items()
            if goal.beliefs
        }
        analysis = Analysis(with_goals(study, blank, choices=()), sampled=False)
        work = analysis.work
        with work.timed():
            with suppress(NoPlanError):
                analysis.prepare(study.method).pricing.price()
            if study.comparisons or study.choices:
                grounds = ranges(study, work)
                tries = tries if study.comparisons else 0
                pool = explore(study, work, grounds, seconds=seconds, tries=tries, progress=progress)
                return Groundwork(goals=dict(grounds), pool=pool)
            unweighed = [name for name, goal in study.goals.items() if goal.weight is None]
            return Groundwork(goals=survey(study, work, unweighed if len(unweighed) > 1 else ()))


def extend(
    study: Study, groundwork: Groundwork, *, seconds: float, progress: Progress | None = None
) -> Groundwork:
    """The groundwork with the plans that `prepare` had no time for. No open question changes by it."""
    if groundwork.pool is None or groundwork.final:
        return groundwork
    with located(study):
        work = workspace(study)
        with work.timed():
            found = explore(study, work, groundwork.goals, seconds=seconds, progress=progress)
    known = groundwork.pool.plans
    plans = known + [plan for plan in found.plans if plan not in known]
    pool = found.model_copy(update={"plans": plans})
    return Groundwork(goals=groundwork.goals, pool=pool, opening=len(known))
