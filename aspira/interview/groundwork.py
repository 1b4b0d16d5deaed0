"""What an interview needs from the model. It is solved for once, so that no question waits for a solver."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from aspira.analysis import Analysis
from aspira.aspirations import Scale, measure
from aspira.errors import StudyError
from aspira.interview.replay import Replay
from aspira.interview.statement import answered_by
from aspira.result import Record
from aspira.study import Beliefs, Study
from aspira.translate import located
from optimize import NoPlanError, ProblemError
from optimize.aspirations.base import Sense
from optimize.payoff import Payoff


class Ground(Record):
    """One goal. A figure is absent if it is not needed, or if the model gives none."""

    sense: Sense
    levels: list[float] | None = None
    """Each utility's level on the utility scale."""
    best: float | None = None
    worst: float | None = None
    varies: bool = True
    """False if the payoff table gives it no range."""

    def scale(self, beliefs: Beliefs) -> Scale | None:
        if beliefs.scale == "percent":
            return Scale()
        if beliefs.scale == "utility":
            return None if self.levels is None else Scale(levels=np.array(self.levels))
        return (
            None if self.best is None or self.worst is None else Scale(payoff=Payoff(self.best, self.worst))
        )


class Groundwork(Record):
    """It is stored with each version of a study, so its fields must stay readable."""

    goals: dict[str, Ground]


def prepare(study: Study) -> Groundwork:
    """Raises `StudyError` if no answers could make the study solvable, so that no one is asked in vain."""
    if study.comparisons:
        raise study.locate(StudyError.at("comparisons", "They are not available in this version.", "Use 0."))
    with located(study):
        blank = {
            name: answered_by(goal.beliefs, Replay(study, name, goal.beliefs, {}, {}, pooled=False).said)
            for name, goal in study.goals.items()
            if goal.beliefs
        }
        analysis = Analysis(
            with_goals(study, {name: {"beliefs": beliefs} for name, beliefs in blank.items()}), sampled=False
        )
        work, goals = analysis.work, {}
        weighed = sum(goal.weight is None for goal in study.goals.values()) > 1
        with work.timed():
            with suppress(NoPlanError):
                analysis.prepare(study.method).pricing.price()
            for name, goal in study.goals.items():
                ground = Ground(sense=work.goals[name].sense)
                with suppress(NoPlanError):
                    if (
                        goal.beliefs
                        and (levels := measure(study, name, goal.beliefs, work).levels) is not None
                    ):
                        ground = ground.model_copy(update={"levels": levels.tolist()})
                if (weighed and goal.weight is None) or (goal.beliefs and goal.beliefs.scale == "range"):
                    with suppress(NoPlanError, ProblemError):
                        payoff, varies = work.extremes.payoff(name), bool(work.extremes.spread(name))
                        ground = ground.model_copy(
                            update={"best": payoff.best, "worst": payoff.worst, "varies": varies}
                        )
                goals[name] = ground
    return Groundwork(goals=goals)


def with_goals(study: Study, changes: dict[str, dict[str, object]]) -> Study:
    """The study with some keys of some goals replaced."""
    goals = {
        name: {key: getattr(goal, key) for key in goal.model_fields_set} | changes[name]
        if name in changes
        else goal
        for name, goal in study.goals.items()
    }
    return study.revised(goals=goals) if changes else study
