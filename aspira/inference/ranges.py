"""What the model says of each goal, whatever is believed: enough to work with it without a solver."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from aspira.inference.aspirations import ResolvedAspiration, Scale, from_quantiles, on_scale, scale_of
from aspira.inference.beliefs.bayes import GoalInference
from aspira.inference.quantiles import level_distribution, stated_quantiles
from aspira.results import Record
from aspira.study import BeliefsSpec, Study, goal_beliefs, sides_of, stated_aspiration
from optimize import NoPlanError, ProblemError
from optimize.goals import Sense
from optimize.methods import METHODS
from optimize.solve import Payoff, SolverSession


class GoalRange(Record):
    """One goal's sense, range and levels. A figure is absent if it is not needed, or if the model gives none.

    It is stored with a study, so its fields must stay readable.
    """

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

    def scale(self, beliefs: BeliefsSpec) -> Scale | None:
        if beliefs.scale == "percent":
            return Scale()
        if beliefs.scale == "utility":
            return None if self.levels is None else Scale(levels=np.array(self.levels))
        return (
            None if self.best is None or self.worst is None else Scale(payoff=Payoff(self.best, self.worst))
        )

    def aspiration(self, study: Study, name: str, inference: GoalInference | None) -> ResolvedAspiration:
        """What the goal aims at under the study's method, from stances, quantiles or its own statement."""
        goal, method = study.goals[name], METHODS[study.method.name]
        if inference is not None:
            if not (scale := self.scale(inference.beliefs)):
                return ResolvedAspiration(None)
            return on_scale(goal, scale, inference, sides_of(goal.tolerance), method)
        if stated_quantiles(study, name) and (distribution := level_distribution(study, name)):
            return from_quantiles(distribution, sides_of(goal.tolerance), method)
        return ResolvedAspiration(stated_aspiration(goal))


GoalRanges = Mapping[str, GoalRange]


def goal_ranges(study: Study, session: SolverSession, ranged: Collection[str]) -> dict[str, GoalRange]:
    """The goals in `ranged` get their range in the payoff table, if the model gives one."""
    ranges, table = {}, session.payoff_table
    for name in study.goals:
        beliefs = goal_beliefs(study, name)
        found: dict[str, Any] = {}
        with suppress(NoPlanError):
            if beliefs and (levels := scale_of(study, name, beliefs, session).levels) is not None:
                found["levels"] = levels.tolist()
        scaled = beliefs is not None and beliefs.scale == "range"
        if name in ranged or scaled:
            with suppress(NoPlanError, ProblemError):
                payoff = (
                    table.finite_payoff(name)
                    if session.rules.open_ranges and not scaled
                    else table.payoff(name)
                )
                if payoff:
                    varies = bool(table.spread(name, payoff))
                    found |= {"best": payoff.best, "worst": payoff.worst, "varies": varies}
                elif session.goals[name].sense != "exact":
                    found["best"] = table.best(name)
        ranges[name] = GoalRange(sense=session.goals[name].sense, **found)
    return ranges
