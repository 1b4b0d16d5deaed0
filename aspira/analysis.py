"""One study on its way to a plan: posteriors, then aspirations, then a goal program, then a result."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import numpy as np

import optimize
from aspira import translate
from aspira.aspirations import Aim, aim
from aspira.beliefs import Inference, infer
from aspira.errors import Fault, StudyError
from aspira.result import GoalResult, Limit, Move, Notice, Result, UtilityResult
from aspira.study import Goal, Method, Study
from optimize.aspirations.base import Sense
from optimize.errors import NoPlanError
from optimize.run import Run, explain
from optimize.solution import Solution


class Analysis:
    """The posteriors, the solver's state and the payoff table, which any number of methods can share."""

    def __init__(self, study: Study) -> None:
        if study.draws:
            raise StudyError.at("draws", f"{study.draws} draws are not available in this version.", "Use 0.")
        self.study = study
        self.inferences = {}
        faults: list[Fault] = []
        for name, goal in study.goals.items():
            try:
                if goal.beliefs:
                    self.inferences[name] = infer(goal.beliefs, f"goals.{name}.beliefs")
            except StudyError as error:
                faults += error.faults
        if faults:
            raise StudyError(*faults)
        self.work = translate.workspace(study)
        self.aims: dict[str, Aim] = {}

    def prepare(self, stated: Method) -> Run:
        """Work out the aspirations. Raises `NoPlanError` if one needs a plan and there is none."""
        method, self.aims = translate.method(stated), {}
        missing = None
        for name in self.study.goals:
            try:
                inference = self.inferences.get(name)
                self.aims[name] = aim(self.study, name, inference, self.work, fuzzy=method._memberships)
            except NoPlanError as error:
                missing = missing or error
        if missing:
            raise missing
        aspirations = {name: found.aspiration for name, found in self.aims.items() if found.aspiration}
        return self.work.run(method, self.study.normalize, aspirations)

    def solve(self, method: Method) -> Result:
        with self.work.timed():
            try:
                solution = self.prepare(method).solve(efficient=self.study.efficient)
            except NoPlanError as error:
                solution = explain(error, self.work.model, self.work.extremes, {}, [])
        infeasible = solution.status == "infeasible"
        clashing = sorted(limit.name for limit in solution.conflict if limit.kind == "constraint")
        return Result(
            name=self.study.name,
            status=solution.status,
            method=method.name,
            achievement=list(solution.achievement),
            efficient=solution.efficient,
            gap=solution.gap,
            plan=solution.plan,
            goals=self.goals(solution),
            conflict=clashing if infeasible else None,
            conflict_limits=[Limit(**asdict(limit)) for limit in solution.conflict] if infeasible else None,
            relaxation=[Move(**asdict(move)) for move in solution.relaxation] if infeasible else None,
            unbounded=list(solution.unbounded) or None,
            warnings=self.warnings(solution.warnings),
        )

    def warnings(self, more: Iterable[optimize.errors.Notice] = ()) -> list[Notice]:
        found = [notice for inference in self.inferences.values() for notice in inference.warnings]
        found += [notice for one in self.aims.values() for notice in one.warnings]
        return found + [Notice(**asdict(notice)) for notice in more]

    def goals(self, solution: Solution | None = None) -> dict[str, GoalResult]:
        results = {}
        for name, goal in self.study.goals.items():
            reached: dict[str, Any] = {}
            if solution and name in solution.payoff:
                reached |= asdict(solution.payoff[name])
            if solution and solution.goals:
                reached |= asdict(solution.goals[name])
            sense, found = self.work.goals[name].sense, self.aims.get(name, Aim(None))
            results[name] = goal_result(goal, sense, self.inferences.get(name), found, **reached)
        return results


def goal_result(
    goal: Goal, sense: Sense, inference: Inference | None, found: Aim, **reached: Any
) -> GoalResult:
    fields = _offered(found.aspiration) | (asdict(found.payoff) if found.payoff else {}) | reached
    if goal.beliefs and inference:
        fields["utilities"] = {
            stance: UtilityResult(
                label=goal.beliefs.utilities[stance].label,
                prior=inference.prior[u],
                score=inference.score[u],
                posterior=inference.posterior[u],
                level=None if found.levels is None else found.levels[u],
                given=inference.given.get(stance) or None,
            )
            for u, stance in enumerate(inference.names)
        }
    return GoalResult(label=goal.label, unit=goal.unit, sense=sense, **fields)


def _offered(aspiration: object) -> dict[str, Any]:
    """What can be said of an aspiration before there is a plan."""
    if isinstance(aspiration, optimize.Target):
        return {"aspiration": aspiration.value}
    if isinstance(aspiration, optimize.Expected):
        mean = float(np.dot(aspiration.levels, aspiration.probabilities))
        return {"aspiration": mean, "levels": sorted(set(aspiration.levels))}
    if isinstance(aspiration, optimize.Levels | optimize.Interval):
        return {"levels": sorted(aspiration._levels())}
    return {}
