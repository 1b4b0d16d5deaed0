"""From a posterior to an aspiration: a scale gives each utility a level, and a choice combines them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

import optimize
from aspira.inference.beliefs.bayes import GoalInference
from aspira.inference.quantiles import level_distribution, split_levels
from aspira.results import Notice
from aspira.study import BeliefsSpec, GoalSpec, Study, StudyError, compile_study, sides_of, stated_aspiration
from elicit.bayes import Floats
from elicit.levels import (
    LevelDistribution,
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
from optimize.methods import Method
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
    beliefs: BeliefsSpec | None = None
    """With the `choice` that was used."""
    distribution: LevelDistribution | None = None
    """With quantiles."""
    true_level: optimize.Expected | None = None
    """With quantiles, or stances on the utility scale: what the expected loss charges for."""


def resolve(
    study: Study, name: str, inference: GoalInference | None, session: SolverSession, method: Method
) -> ResolvedAspiration:
    """Under a fuzzy method, an uncertain level without a tolerance gets its goal's range as one."""
    goal, path = study.goals[name], f"goals.{name}"
    tolerance, distribution = sides_of(goal.tolerance), level_distribution(study, name)
    if inference is None and distribution is None:
        stated = stated_aspiration(goal)
        if stated is None and tolerance and session.goals[name].sense != "exact":
            stated = optimize.Target(session.payoff_table.best(name), tolerance)
        return ResolvedAspiration(stated)

    scale, warnings = _checked_scale(study, name, inference, session) if inference else (Scale(), [])
    if method.uses_memberships and tolerance is None:
        tolerance = session.payoff_table.spread(name) or 1.0
        message = f"Its tolerance is {tolerance:g}: its range in the payoff table, or 1 if it has none."
        warnings.append(Notice(code="default-tolerance", path=path, message=message))
    if inference:
        return replace(on_scale(goal, scale, inference, tolerance, method), warnings=warnings)
    assert distribution is not None
    found = from_quantiles(distribution, tolerance, method)
    return replace(
        found,
        warnings=[*warnings, *_at_median(path, method, found), *split_levels(study, name, distribution)],
    )


def from_quantiles(
    distribution: LevelDistribution, tolerance: Tolerance, method: Method | type[Method]
) -> ResolvedAspiration:
    levels = distribution.equal_levels().tolist()
    expected = optimize.Expected(levels, [1 / len(levels)] * len(levels), tolerance)
    median = optimize.Target(float(distribution.quantile(0.5)), tolerance)
    aspiration = median if expected.key in method.refuses else expected
    return ResolvedAspiration(aspiration, distribution=distribution, true_level=expected)


def _at_median(path: str, method: Method, found: ResolvedAspiration) -> Iterator[Notice]:
    if isinstance(found.aspiration, optimize.Target):
        message = (
            f"The {method.name} method needs one level, so this goal aims at its median, "
            f"{found.aspiration.value:g}, and the plan takes no account of how uncertain that is. "
            "The weighted method weighs every level by its chance."
        )
        yield Notice(code="aims-at-median", path=f"{path}.quantiles", message=message)


def _checked_scale(
    study: Study, name: str, inference: GoalInference, session: SolverSession
) -> tuple[Scale, list[Notice]]:
    beliefs, path, warnings = inference.beliefs, f"goals.{name}", []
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
    return scale, warnings


def on_scale(
    goal: GoalSpec,
    scale: Scale,
    inference: GoalInference,
    tolerance: Tolerance,
    method: Method | type[Method],
) -> ResolvedAspiration:
    """The aspiration of a goal with stances, once its scale is known. It needs no solver."""
    beliefs = inference.beliefs
    if "choice" not in beliefs.model_fields_set and beliefs.choice in method.refuses:
        beliefs = beliefs.model_copy(update={"choice": "single"})
    levels, single, _ = scale.apply(inference.score, inference.posterior)
    posterior, weights = inference.posterior[None], inference.stance_weights
    aspiration = _choose(beliefs, goal.alpha, levels, np.array([single]), posterior, tolerance, weights)[0]
    true_level = None if scale.levels is None else expectations(levels, posterior, tolerance, weights)[0]
    return ResolvedAspiration(aspiration, levels, scale, [], weights, beliefs, true_level=true_level)


def drawn_aspirations(goal: GoalSpec, found: ResolvedAspiration, draws: Draws) -> DrawnAspiration:
    """The aspiration in each draw of the probabilities, by the rule that gave `found`."""
    assert found.scale is not None
    assert found.aspiration is not None
    assert found.beliefs is not None
    levels, single, _ = found.scale.apply(draws.score, draws.posterior)
    tolerance = found.aspiration.tolerances()[0]
    return _choose(
        found.beliefs, goal.alpha, levels, single, draws.posterior, tolerance, found.stance_weights
    )


def expectations(
    levels: Floats, posterior: Floats, tolerance: Tolerance, stance_weights: Floats | None
) -> DrawnExpectations:
    """The expected deviation under each row of `posterior`."""
    if stance_weights is not None:
        posterior = posterior * stance_weights / (posterior @ stance_weights)[:, None]
    return DrawnExpectations(np.broadcast_to(levels, posterior.shape), posterior, tolerance)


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
    beliefs: BeliefsSpec,
    alpha: float | None,
    levels: Floats,
    single: Floats,
    posterior: Floats,
    tolerance: Tolerance,
    stance_weights: Floats | None,
) -> DrawnAspiration:
    """An aspiration for each row of `posterior`."""
    if beliefs.choice == "single":
        return DrawnLevels(single[:, None], tolerance)
    levels = np.broadcast_to(levels, posterior.shape)
    if beliefs.choice == "expected":
        return expectations(levels, posterior, tolerance, stance_weights)
    if beliefs.scale == "utility":
        offered = credible_set(posterior, beliefs.credible)
        levels = np.where(offered, levels, np.where(offered, levels, np.inf).min(axis=1, keepdims=True))
    levels = np.sort(levels, axis=1)
    if beliefs.choice == "interval":
        return DrawnIntervals(levels[:, [0, -1]], tolerance, alpha)
    # One column would be a target, and a lone stance's level is still reported as the one on offer.
    return DrawnLevels(levels if levels.shape[1] > 1 else np.tile(levels, 2), tolerance)
