"""The library's verbs: solve, elicit, check and compare."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import optimize
from aspira.analysis import Analysis, Progress
from aspira.errors import StudyError
from aspira.result import Comparison, Elicitation, Notice, Result
from aspira.sampling import draw_count, sample
from aspira.study import Method, Study
from aspira.translate import located
from optimize.errors import NoPlanError
from optimize.ladder import Step
from optimize.methods import METHODS
from optimize.search import NOTHING


def solve(study: Study, *, method: str | None = None, progress: Progress | None = None) -> Result:
    """Find a checked plan, or the reason why there is none. `method` replaces the study's.

    During draws and sampling, `progress` is called with what is being done and the share that is finished.
    Raises `StudyError` for a study that cannot be solved as written, and `SolverError` if the solver
    fails before any plan is found.
    """
    chosen = _method(study, method)
    with located(study):
        return Analysis(study, progress=progress).solve(chosen)


def elicit(study: Study, *, progress: Progress | None = None) -> Elicitation:
    """The posteriors and aspirations, without a plan. The model is solved only where a level needs it."""
    with located(study):
        analysis, notices = Analysis(study, progress=progress), []
        work = analysis.work
        with work.timed():
            try:
                analysis.prepare(Method())
                for name, found in analysis.aims.items():
                    if found.aspiration is None:
                        analysis.aims[name] = replace(
                            found, aspiration=optimize.Target(work.extremes.best(name))
                        )
            except NoPlanError as error:
                notices = [_no_plan(error)]
        warnings = analysis.warnings(work.extremes.doubts()) + notices
        return Elicitation(
            name=study.name, goals=analysis.goals(), learned=analysis.learned, warnings=warnings
        )


def check(study: Study) -> list[Notice]:
    """Do all but the goal program itself, and return the warnings. Raises `StudyError` as `solve` does.

    A study without a plan gets a warning with the code `infeasible`, `unbounded` or `timeout`.
    """
    with located(study):
        analysis = Analysis(study, sampled=False)
        for name, inference in analysis.inferences.items() if draw_count(study) else ():
            sample(study, name, inference, 1)
        with analysis.work.timed():
            try:
                run = analysis.prepare(study.method)
                run.formulate()
                anything = replace(Step.of("feasible", NOTHING), value=run.barrier, floor=0.0)
                run.ladder.require_plan(run.ladder.climb(anything))
            except NoPlanError as error:
                return [*analysis.warnings(), _no_plan(error)]
        return analysis.warnings(run.notices)


def compare(study: Study, methods: Iterable[str] | None = None) -> Comparison:
    """Solve by several methods; by default, by all. Each has the study's time limit to itself.

    The study's own method keeps its options. A method that does not suit the study is listed with the reason.
    Draws are not carried through to the plans.
    """
    chosen = {name: _method(study, name) for name in methods or METHODS}
    results, errors = {}, {}
    with located(study):
        analysis = Analysis(study)
    for name, method in chosen.items():
        try:
            with located(study):
                results[name] = analysis.solve(method, robust=False)
        except (StudyError, optimize.SolverError) as error:
            errors[name] = error
    if not results:
        raise errors.get(study.method.name) or next(iter(errors.values()))
    return Comparison(name=study.name, results=results, refused={name: str(e) for name, e in errors.items()})


def _method(study: Study, name: str | None) -> Method:
    return study.method if name in (None, study.method.name) else study.revised(method=name).method


def _no_plan(error: NoPlanError) -> Notice:
    if error.status == "unbounded":
        message = "It can improve without end, so it has no best value. Give it a target, or a constraint."
        return Notice(code="unbounded", path=f"goals.{error.goals[0]}", message=message)
    if error.status == "timeout":
        return Notice(
            code="timeout", path="solver.time_limit", message="Time ran out before any plan was found."
        )
    message = "No plan meets the constraints and tolerances. Solve the study to see which of them clash."
    return Notice(code="infeasible", path="constraints", message=message)
