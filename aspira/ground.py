"""What the model says of each goal, whatever is believed: enough to work with it without a solver."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from aspira.aspirations import Aim, Scale, choose, measure
from aspira.beliefs import Inference
from aspira.record import Record
from aspira.study import Beliefs, Goal, Study
from aspira.translate import sides
from optimize import NoPlanError, ProblemError
from optimize.aspirations.base import Sense
from optimize.payoff import Payoff
from optimize.workspace import Workspace


class Ground(Record):
    """One goal. A figure is absent if it is not needed, or if the model gives none."""

    sense: Sense
    levels: list[float] | None = None
    """Each utility's level on the utility scale."""
    best: float | None = None
    worst: float | None = None
    varies: bool = True
    """False if the payoff table gives it no range."""

    @property
    def swing(self) -> float | None:
        return None if self.best is None or self.worst is None else abs(self.best - self.worst)

    def scale(self, beliefs: Beliefs) -> Scale | None:
        if beliefs.scale == "percent":
            return Scale()
        if beliefs.scale == "utility":
            return None if self.levels is None else Scale(levels=np.array(self.levels))
        return (
            None if self.best is None or self.worst is None else Scale(payoff=Payoff(self.best, self.worst))
        )

    def aim(self, goal: Goal, inference: Inference) -> Aim:
        if not goal.beliefs or not (scale := self.scale(goal.beliefs)):
            return Aim(None)
        levels, single, _ = scale.apply(inference.score, inference.posterior)
        tolerance = sides(goal.tolerance)
        aspiration = choose(
            goal.beliefs, levels, float(single), inference.posterior, goal.alpha, tolerance, inference.tilt
        )
        return Aim(aspiration, levels, scale)


Grounds = Mapping[str, Ground]


def survey(study: Study, work: Workspace, ranged: Collection[str]) -> dict[str, Ground]:
    """The goals in `ranged` get their range in the payoff table, if the model gives one."""
    grounds = {}
    for name, goal in study.goals.items():
        found: dict[str, Any] = {}
        with suppress(NoPlanError):
            if goal.beliefs and (levels := measure(study, name, goal.beliefs, work).levels) is not None:
                found["levels"] = levels.tolist()
        if name in ranged or (goal.beliefs and goal.beliefs.scale == "range"):
            with suppress(NoPlanError, ProblemError):
                payoff = work.extremes.payoff(name)
                found |= {
                    "best": payoff.best,
                    "worst": payoff.worst,
                    "varies": bool(work.extremes.spread(name)),
                }
        grounds[name] = Ground(sense=work.goals[name].sense, **found)
    return grounds


def with_goals(study: Study, changes: Mapping[str, Mapping[str, object]], **more: Any) -> Study:
    """The study with some keys of some goals replaced, and with `more` top-level keys replaced."""
    goals = {
        name: {key: getattr(goal, key) for key in goal.model_fields_set} | dict(changes[name])
        if name in changes
        else goal
        for name, goal in study.goals.items()
    }
    return study.revised(goals=goals, **more) if changes or more else study
