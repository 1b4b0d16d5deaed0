"""One study on its way to a plan: posteriors, then aspirations, then a goal program, then a result."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import optimize
from aspira import sampling, translate
from aspira.aspirations import Aim, aim
from aspira.beliefs import Inference, infer_all
from aspira.goal_results import goal_result
from aspira.learned import Learned
from aspira.result import GoalResult, Limit, Move, Notice, Result
from aspira.study import Method, Study
from elicit.draws import Draws
from optimize.errors import NoPlanError
from optimize.run import Run, explain
from optimize.solution import Solution

if TYPE_CHECKING:
    from aspira.robustness import Assessment

Progress = Callable[[str, float], None]
"""Told what is being done, and what share of it is finished."""


class Analysis:
    """The posteriors, the solver's state and the payoff table, which any number of methods can share.

    Unless `sampled`, there are no draws, and a hierarchical panel is pooled linearly.
    """

    def __init__(self, study: Study, *, sampled: bool = True, progress: Progress | None = None) -> None:
        self.study, self.progress = study, progress or (lambda doing, share: None)
        self.count = sampling.draw_count(study) if sampled else 0
        self.work = translate.workspace(study)
        self.aims: dict[str, Aim] = {}
        self.learned: Learned | None = None
        self._lessons: list[Notice] = []
        self.inferences = self._learn() if study.choices else infer_all(study)
        study = self.study
        self.draws: dict[str, Draws] = {}
        if self.count:
            self.inferences = sampling.with_panels_fitted(study, self.inferences, self.count, self.progress)
            self.draws = {
                name: sampling.sample(study, name, one, self.count) for name, one in self.inferences.items()
            }

    def _learn(self) -> dict[str, Inference]:
        """Replace the study with one whose priors and weights hold what its choices teach."""
        from aspira.learning.fitting import learn, with_flat_priors

        study = with_flat_priors(self.study)
        self.progress("Learning from the choices", 0.0)
        with self.work.timed():
            lesson = learn(study, self.work, infer_all(study))
        self.study, self.learned, self._lessons = lesson.study, lesson.learned, lesson.warnings
        for name, goal in self.study.goals.items():
            self.work.goals[name] = replace(self.work.goals[name], weight=translate.weight(goal))
        return {
            name: replace(one, tilt=lesson.tilts.get(name)) for name, one in infer_all(self.study).items()
        }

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

    def decide(self, method: Method) -> Solution:
        with self.work.timed():
            try:
                return self.prepare(method).solve(efficient=self.study.efficient)
            except NoPlanError as error:
                return explain(error, self.work.model, self.work.extremes, {}, [])

    def variant(self, inferences: Mapping[str, Inference]) -> Analysis:
        """The same study with some goals' posteriors replaced. It shares the solver, and has no draws."""
        other = copy.copy(self)
        other.inferences, other.count, other.draws = self.inferences | dict(inferences), 0, {}
        return other

    def solve(self, method: Method, *, robust: bool = True) -> Result:
        """With `robust`, any draws are carried through to the plan."""
        with self.work.timed():
            solution, found = self.decide(method), None
            if robust and self.count and solution.plan is not None:
                found = self._assess(method, solution)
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
            goals=self.goals(solution, found.goals if found else None),
            robustness=found.robustness if found else None,
            learned=self.learned,
            conflict=clashing if infeasible else None,
            conflict_limits=[Limit(**asdict(limit)) for limit in solution.conflict] if infeasible else None,
            relaxation=[Move(**asdict(move)) for move in solution.relaxation] if infeasible else None,
            unbounded=list(solution.unbounded) or None,
            warnings=self.warnings(solution.warnings) + (found.warnings if found else []),
        )

    def _assess(self, method: Method, solution: Solution) -> Assessment:
        from aspira.robustness import absence, assess
        from optimize.sweep import Sweep

        scenarios = sampling.scenarios(self.study, self.aims, self.draws, self.count)
        sweep = Sweep(self.work, translate.method(method), self.study.normalize, scenarios)
        found = assess(self.study, sweep, self.draws, solution, partial(self.progress, "Solving the draws"))
        fits = {name: one.fit for name, one in self.inferences.items() if one.fit}
        people = list(dict.fromkeys(person for fit in fits.values() for person in fit.without))
        if found.robustness is None or not people:
            return found
        without = {}
        for number, person in enumerate(people):
            self.progress("Leaving out each person", number / len(people))
            changed = {
                name: replace(
                    self.inferences[name], score=fit.without[person][0], posterior=fit.without[person][1]
                )
                for name, fit in fits.items()
                if person in fit.without
            }
            other = self.variant(changed).decide(method)
            # A solve that time cut short says nothing about the person.
            if other.status == "timeout" or (
                other.status == "feasible" and self.work.search.remaining() <= 0
            ):
                message = (
                    f"Time ran out after {number} of the {len(people)} people had been left out in turn."
                )
                found.warnings.append(
                    Notice(code="draws-incomplete", path="solver.time_limit", message=message)
                )
                break
            without[person] = absence(solution, other)
        return replace(found, robustness=found.robustness.model_copy(update={"without": without}))

    def warnings(self, more: Iterable[optimize.errors.Notice] = ()) -> list[Notice]:
        found = [notice for inference in self.inferences.values() for notice in inference.warnings]
        found += [notice for one in self.aims.values() for notice in one.warnings]
        return found + self._lessons + [Notice(**asdict(notice)) for notice in more]

    def goals(
        self, solution: Solution | None = None, spreads: Mapping[str, dict[str, Any]] | None = None
    ) -> dict[str, GoalResult]:
        results = {}
        for name, goal in self.study.goals.items():
            found, draws = self.aims.get(name, Aim(None)), self.draws.get(name)
            reached = dict((spreads or {}).get(name, {}))
            if draws and found.aspiration and not reached:
                reached = sampling.offered_spread(goal, sampling.drawn_aspirations(goal, found, draws))
            if solution and name in solution.payoff:
                reached |= asdict(solution.payoff[name])
            if solution and solution.goals:
                reached |= asdict(solution.goals[name])
            sense = self.work.goals[name].sense
            results[name] = goal_result(goal, sense, self.inferences.get(name), found, draws, **reached)
        return results
