"""From a posterior to an aspiration: a scale gives each utility a level, and a choice combines them."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

import optimize
from aspira.inference.beliefs.bayes import GoalInference
from aspira.results import Notice
from aspira.study import BeliefsSpec, GoalSpec, Study, StudyError, compile_study, sides_of, stated_aspiration
from elicit.bayes import Floats
from elicit.levels import (
    credible_set,
    percent_levels,
    percent_single,
    range_levels,
    range_single,
    utility_single,
)
from elicit.sampling import Draws
from optimize import NoPlanError
from optimize.goals import (
    Aspiration,
    DrawnAspiration,
    DrawnExpectations,
    DrawnIntervals,
    DrawnLevels,
    Tolerance,
)
from optimize.solve import Payoff, SolverSession

_ROUNDING = 1e-9
"""A score of 1 may come out this much higher, and then deserves no warning."""


@dataclass(frozen=True, eq=False)
class Scale:
    """What a goal's utilities are measured on. It depends on the model, and not on the probabilities."""

    levels: Floats | None = None
    """On the utility scale, each utility's level."""
    payoff: Payoff | None = None
    """On the range scale, the goal's best and worst."""

    def apply(self, score: Floats, posterior: Floats) -> tuple[Floats, Floats, bool]:
        """Each utility's level, the single aspiration, and whether a level or the single one was capped."""
        if self.levels is not None:
            return self.levels, utility_single(posterior, self.levels), False
        if self.payoff is None:
            return percent_levels(score), percent_single(score), False
        levels, _ = range_levels(score, self.payoff.worst, self.payoff.best)
        single, capped = range_single(score, self.payoff.worst, self.payoff.best)
        return levels, single, bool(capped.any())


@dataclass(frozen=True, eq=False)
class ResolvedAspiration:
    """A goal's aspiration, with what it came from."""

    aspiration: Aspiration | None
    """`None` is the best that the goal can reach alone."""
    levels: Floats | None = None
    """Each utility's level."""
    scale: Scale | None = None
    warnings: list[Notice] = field(default_factory=list)
    stance_weights: Floats | None = None


def resolve(
    study: Study, name: str, inference: GoalInference | None, session: SolverSession, *, fuzzy: bool
) -> ResolvedAspiration:
    """With `fuzzy`, a goal with beliefs and no tolerance gets its range in the payoff table as one."""
    goal, path = study.goals[name], f"goals.{name}"
    tolerance = sides_of(goal.tolerance)
    if goal.beliefs is None or inference is None:
        stated = stated_aspiration(goal)
        if stated is None and tolerance and session.goals[name].sense != "exact":
            stated = optimize.Target(session.payoff_table.best(name), tolerance)
        return ResolvedAspiration(stated)

    beliefs, warnings = goal.beliefs, []
    scale = scale_of(study, name, beliefs, session)
    capped = scale.apply(inference.score, inference.posterior)[2]
    if beliefs.scale == "percent":
        message = (
            "On the percent scale a level is 100 × a score. That fits only a goal that runs from 0 to 100."
        )
        warnings.append(Notice(code="percent-scale", path=f"{path}.beliefs.scale", message=message))
    if capped and (beliefs.choice == "single" or inference.score.max() > 1 + _ROUNDING):
        message = "A score is above 1, so its level is capped at the best that the goal can reach."
        warnings.append(Notice(code="capped", path=f"{path}.beliefs", message=message))
    if scale.payoff and not session.payoff_table.spread(name):
        message = (
            "The goal does not vary in the payoff table, so every level is its best, whatever is believed."
        )
        warnings.append(Notice(code="zero-range", path=f"{path}.beliefs.scale", message=message))
    if fuzzy and tolerance is None:
        tolerance = session.payoff_table.spread(name) or 1.0
        message = f"Its tolerance is {tolerance:g}: its range in the payoff table, or 1 if it has none."
        warnings.append(Notice(code="default-tolerance", path=path, message=message))
    return replace(on_scale(goal, scale, inference, tolerance), warnings=warnings)


def on_scale(
    goal: GoalSpec, scale: Scale, inference: GoalInference, tolerance: Tolerance
) -> ResolvedAspiration:
    """The aspiration of a goal with beliefs, once its scale is known. It needs no solver."""
    levels, single, _ = scale.apply(inference.score, inference.posterior)
    posterior, weights = inference.posterior[None], inference.stance_weights
    aspiration = _choose(goal, levels, np.array([single]), posterior, tolerance, weights)[0]
    return ResolvedAspiration(aspiration, levels, scale, [], weights)


def drawn_aspirations(goal: GoalSpec, found: ResolvedAspiration, draws: Draws) -> DrawnAspiration:
    """The aspiration in each draw, by the rule that gave `found`."""
    assert found.scale is not None
    assert found.aspiration is not None
    levels, single, _ = found.scale.apply(draws.score, draws.posterior)
    tolerance = found.aspiration.tolerances()[0]
    return _choose(goal, levels, single, draws.posterior, tolerance, found.stance_weights)


def scale_of(study: Study, name: str, beliefs: BeliefsSpec, session: SolverSession) -> Scale:
    path = f"goals.{name}.beliefs"
    if beliefs.scale == "percent":
        return Scale()
    if beliefs.scale == "range":
        if session.goals[name].sense == "exact":
            raise StudyError.at(
                f"{path}.scale",
                "The range scale runs from worst to best, and an exact goal has neither.",
                "Use the utility scale, with a level for each utility.",
            )
        return Scale(payoff=session.payoff_table.payoff(name))
    levels = []
    for stance, utility in beliefs.utilities.items():
        if utility.level is not None:
            levels.append(utility.level)
            continue
        objective = session.model.linear(compile_study(study).utilities[name][stance].terms)
        try:
            levels.append(
                session.payoff_table.value_at_minimum(name, objective * (1 if utility.sense == "min" else -1))
            )
        except NoPlanError as error:
            if error.status != "unbounded":
                raise
            raise StudyError.at(
                f"{path}.utilities.{stance}.expr",
                "It gives no level: it is unbounded, or the goal is unbounded among its best plans.",
                "State its `level`, add the constraint that limits it, or use the percent scale.",
            ) from None
    return Scale(levels=np.array(levels, float))


def _choose(
    goal: GoalSpec,
    levels: Floats,
    single: Floats,
    posterior: Floats,
    tolerance: Tolerance,
    stance_weights: Floats | None,
) -> DrawnAspiration:
    """An aspiration for each row of `posterior`."""
    beliefs = goal.beliefs
    assert beliefs is not None
    if beliefs.choice == "single":
        return DrawnLevels(single[:, None], tolerance)
    levels = np.broadcast_to(levels, posterior.shape)
    if beliefs.choice == "expected":
        shares = (
            posterior
            if stance_weights is None
            else posterior * stance_weights / (posterior @ stance_weights)[:, None]
        )
        return DrawnExpectations(levels, shares, tolerance)
    if beliefs.scale == "utility":
        offered = credible_set(posterior, beliefs.credible)
        levels = np.where(offered, levels, np.where(offered, levels, np.inf).min(axis=1, keepdims=True))
    levels = np.sort(levels, axis=1)
    if beliefs.choice == "interval":
        return DrawnIntervals(levels[:, [0, -1]], tolerance, goal.alpha)
    # One column would be a target, and a lone stance's level is still reported as the one on offer.
    return DrawnLevels(levels if levels.shape[1] > 1 else np.tile(levels, 2), tolerance)
