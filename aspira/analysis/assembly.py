"""What has been worked out, gathered into the records of a result."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

import optimize
from aspira.analysis.aspirations import Aspirations
from aspira.analysis.decision import Decision
from aspira.analysis.figures.cautions import cautions
from aspira.analysis.figures.constraints import Effects, bounds_reached, constraint_results, limit_words
from aspira.analysis.figures.loss import chance_satisfied, expected_loss
from aspira.analysis.figures.spreads import offered_spread, utility_spread
from aspira.inference import GoalInference, Posteriors, ResolvedAspiration
from aspira.inference.aspirations import drawn_aspirations
from aspira.results import (
    Asked,
    GoalResult,
    Group,
    Limit,
    Move,
    Notice,
    Result,
    Reweighted,
    Robustness,
    UtilityResult,
    family_results,
)
from aspira.study import GoalSpec, RowNote, Study, compile_study, named_people, reading_notices
from elicit.sampling import Draws
from optimize import Solution
from optimize.goals import Sense
from optimize.solve import SolveNotice, SolverSession


@dataclass(frozen=True)
class Uncertainty:
    """What further solves add to a result: those of the draws, of each person and of looser limits."""

    robustness: Robustness | None = None
    goals: dict[str, dict[str, Any]] = field(default_factory=dict)
    """The further fields of each goal's result."""
    warnings: list[Notice] = field(default_factory=list)
    group: Group | None = None
    effects: Effects = field(default_factory=dict)
    doubled: dict[str, Reweighted] | None = None


def result_of(decision: Decision, uncertainty: Uncertainty) -> Result:
    solution, posteriors, aspirations = decision.solution, decision.posteriors, decision.aspirations
    infeasible = solution.status == "infeasible"
    clashing = sorted(limit.name for limit in solution.conflict if limit.kind == "constraint")
    further = {
        name: {"chance_satisfied": chance_satisfied(decision, name), **uncertainty.goals.get(name, {})}
        for name in solution.goals
    }
    return Result(
        name=posteriors.study.name,
        status=solution.status,
        method=aspirations.method.name,
        achievement=list(solution.achievement),
        expected_loss=expected_loss(decision),
        efficient=solution.efficient,
        gap=solution.gap,
        plan=solution.plan,
        families=family_results(posteriors.study, solution.plan),
        goals=goal_results(decision.session, posteriors, aspirations, solution, further),
        constraints=constraint_results(decision, uncertainty.effects),
        bounds_reached=bounds_reached(decision),
        robustness=uncertainty.robustness,
        group=uncertainty.group,
        doubled=uncertainty.doubled,
        asked=Asked(people=people) if (people := [*named_people(posteriors.study)]) else None,
        learned=posteriors.learned,
        conflict=clashing if infeasible else None,
        conflict_limits=[Limit(**limit_words(decision, limit)) for limit in solution.conflict]
        if infeasible
        else None,
        relaxation=[Move(**limit_words(decision, move)) for move in solution.relaxation]
        if infeasible
        else None,
        unbounded=list(solution.unbounded) or None,
        warnings=warnings_of(posteriors, aspirations, solution.warnings)
        + cautions(decision)
        + uncertainty.warnings,
    )


def model_warnings(study: Study) -> list[Notice]:
    compiled = compile_study(study)
    found = [Notice(**notice._asdict()) for notice in reading_notices(study)]
    found += [
        Notice(code="unmatched-key", path=s.path, message=f"{s.problem} {s.remedy}") for s in compiled.strays
    ]
    for name, table in compiled.tables.items():
        notes = (note for note in table.notes if isinstance(note, RowNote))
        found += [Notice(code="table-rows", path=f"tables.{name}", message=note) for note in notes]
    return found


def warnings_of(
    posteriors: Posteriors, aspirations: Aspirations, of_solver: Iterable[SolveNotice] = ()
) -> list[Notice]:
    found = model_warnings(posteriors.study)
    found += dict.fromkeys(notice for one in posteriors.goals.values() for notice in one.warnings)
    found += [notice for one in aspirations.goals.values() for notice in one.warnings]
    return found + posteriors.warnings + [Notice(**asdict(notice)) for notice in of_solver]


def goal_results(
    session: SolverSession,
    posteriors: Posteriors,
    aspirations: Aspirations,
    solution: Solution | None = None,
    spreads: Mapping[str, dict[str, Any]] | None = None,
) -> dict[str, GoalResult]:
    results = {}
    for name, goal in posteriors.study.goals.items():
        found, draws = aspirations.goals.get(name, ResolvedAspiration(None)), posteriors.draws.get(name)
        reached = dict((spreads or {}).get(name, {}))
        if draws and found.aspiration and "aspiration_interval" not in reached:
            reached |= offered_spread(found.beliefs, drawn_aspirations(goal, found, draws))
        if solution and name in solution.payoff:
            reached |= asdict(solution.payoff[name])
        if solution and solution.goals:
            reached |= asdict(solution.goals[name])
            if reached.setdefault("aims_at_best", found.aspiration is None):
                reached.setdefault("best", reached["aspiration"])
        reached["priority"] = goal.priority if aspirations.method.follows_priorities else None
        sense = session.goals[name].sense
        results[name] = goal_result(goal, sense, posteriors.goals.get(name), found, draws, **reached)
    return results


def goal_result(
    goal: GoalSpec,
    sense: Sense,
    inference: GoalInference | None,
    found: ResolvedAspiration,
    draws: Draws | None = None,
    **reached: Any,
) -> GoalResult:
    """A goal's part of a result, with or without a plan."""
    fields = (
        _offered(found) | (asdict(found.scale.payoff) if found.scale and found.scale.payoff else {}) | reached
    )
    if inference:
        spreads = utility_spread(inference.beliefs, draws) if draws else [{}] * len(inference.names)
        fields |= {"shares_stances": goal.by_stance is not None or None, "camps": inference.camps}
        if inference.fit:
            fields |= {"diagnostics": inference.fit.diagnostics, "panel": inference.fit.panel}
        fields["utilities"] = {
            stance: UtilityResult(
                label=inference.beliefs.utilities[stance].label,
                prior=inference.prior[u],
                score=inference.score[u],
                posterior=inference.posterior[u],
                level=None if found.levels is None else found.levels[u],
                given=inference.given.get(stance) or None,
                **spreads[u],
            )
            for u, stance in enumerate(inference.names)
        }
    return GoalResult(label=goal.label, unit=goal.unit, sense=sense, **fields)


def _offered(found: ResolvedAspiration) -> dict[str, Any]:
    """What can be said of an aspiration before there is a plan."""
    aspiration = found.aspiration
    if found.distribution and aspiration:
        mean = float(np.mean(aspiration.named_levels()))
        return {"aspiration": mean, "level_distribution": found.distribution.points()}
    if isinstance(aspiration, optimize.Target):
        return {"aspiration": aspiration.value}
    if isinstance(aspiration, optimize.Expected):
        mean = float(np.dot(aspiration.levels, aspiration.probabilities))
        return {"aspiration": mean, "levels": sorted(set(aspiration.levels))}
    if isinstance(aspiration, optimize.Levels | optimize.Interval):
        return {"levels": sorted(aspiration.named_levels())}
    return {}
