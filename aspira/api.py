"""The library's verbs: solve, elicit, check, compare, export and write_back.

Each takes a study, or the path or mapping that `load` would.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import optimize
from aspira.analysis import (
    Aspirations,
    Interrupted,
    Uncertainty,
    analyse,
    check_fairness,
    decide,
    goal_program,
    goal_results,
    keeping_result,
    resolve_aspirations,
    result_of,
    tracked_posteriors,
    tracking,
    warnings_of,
)
from aspira.inference import draw_count, infer_posteriors
from aspira.inference.beliefs.draws import sample
from aspira.io import FORMATS, StudySource, load, write_study
from aspira.results import (
    Comparison,
    Elicitation,
    Notice,
    ProgressCallback,
    ProgressMonitor,
    ProgressTracker,
    Result,
    as_html,
    silent,
)
from aspira.study import (
    Study,
    StudyError,
    located,
    method_of,
    open_session,
    show,
    solver_workbook,
    study_defaults,
    suggest,
)
from optimize import NoPlanError
from optimize.methods import METHODS, Method
from optimize.solve import SolverSession


def solve(
    study: StudySource,
    *,
    method: str | None = None,
    progress: ProgressCallback | None = None,
    monitor: ProgressMonitor | None = None,
) -> Result:
    """Find a checked plan, or the reason why there is none. `method` replaces the study's.

    As the work goes on, `progress` is called with its phase and the share of that which is finished, and
    `monitor` with a `SolveProgress`, which adds the best plan's score, its gap and the time.
    Raises `StudyError` for a study that cannot be solved as written, and `SolverError` if the solver
    fails before any plan is found. Ctrl-C raises `Interrupted`, which carries the best plan so far.
    """
    tracker, study = ProgressTracker(progress, monitor), _with_method(load(study), method)
    with located(study):
        return analyse(study, tracker)[1]


def elicit(study: StudySource, *, progress: ProgressCallback | None = None) -> Elicitation:
    """The posteriors and aspirations, without a plan. The model is solved only where a level needs it."""
    study = load(study)
    with located(study):
        session = open_session(study)
        posteriors = tracked_posteriors(study, session, progress or silent)
        with session.timed(for_plan=False), tracking(session, progress or silent):
            aspirations = _with_bests(session, resolve_aspirations(session, posteriors, _aiming(study)))
        warnings = warnings_of(posteriors, aspirations, session.payoff_table.notices())
        return Elicitation(
            name=study.name,
            goals=goal_results(session, posteriors, aspirations),
            learned=posteriors.learned,
            warnings=warnings + ([_no_plan(aspirations.no_plan)] if aspirations.no_plan else []),
        )


def check(study: StudySource) -> list[Notice]:
    """Do all but the goal program itself, and return the warnings. Raises `StudyError` as `solve` does.

    A study without a plan gets a warning with the code `infeasible`, `unbounded` or `timeout`.
    """
    study = load(study)
    with located(study):
        session = open_session(study)
        posteriors = infer_posteriors(study, session, sampled=False)
        for name, inference in posteriors.goals.items() if draw_count(study) else ():
            sample(study, name, inference, 1)
        with session.timed():
            aspirations = resolve_aspirations(session, posteriors, method_of(study.method))
            try:
                program = goal_program(session, posteriors, aspirations)
                check_fairness(posteriors, program)
                notices = program.check_feasible()
            except NoPlanError as error:
                return [*warnings_of(posteriors, aspirations), _no_plan(error)]
        return warnings_of(posteriors, aspirations, notices)


def compare(
    study: StudySource, methods: Iterable[str] | None = None, *, monitor: ProgressMonitor | None = None
) -> Comparison:
    """Solve by several methods; by default, by all. Each has the study's time limit to itself.

    The study's own method keeps its options. A method that does not suit the study is listed with the reason.
    Draws are not carried through to the plans. `monitor` and Ctrl-C are as in `solve`.
    """
    tracker, study = ProgressTracker(monitor=monitor), load(study)
    chosen = {name: _with_method(study, name) for name in methods or METHODS}
    results: dict[str, Result] = {}
    errors: dict[str, Exception] = {}

    def comparison() -> Comparison:
        return Comparison(name=study.name, results=results, refused={n: str(e) for n, e in errors.items()})

    with located(study):
        session = open_session(study)
        posteriors = tracked_posteriors(study, session, tracker)
    for name, own in chosen.items():
        tracker.begin(name)
        try:
            with keeping_result(study) as kept, located(study), session.timed():
                if posteriors.importances:
                    # Each method prices them in its own way.
                    posteriors = tracked_posteriors(own, session, tracker)
                with tracking(session, tracker):
                    aspirations = resolve_aspirations(session, posteriors, method_of(own.method))
                    kept.append(result_of(decide(session, posteriors, aspirations, tracker), Uncertainty()))
            results[name] = kept[0]
        except Interrupted as stop:
            results[name] = stop.result
            raise Interrupted(stop.result, comparison()) from None
        except (StudyError, optimize.SolverError) as error:
            errors[name] = error
    if not results:
        raise errors.get(study.method.name) or next(iter(errors.values()))
    return comparison()


def write_back(study: StudySource, result: Result) -> bytes:
    """The content of a copy of the study's Solver workbook, with the result's plan in its variables' cells.

    Raises `StudyError` if the model is not from such a workbook, or the result has no plan.
    """
    workbook = solver_workbook(load(study))
    if result.plan is None:
        raise StudyError.at("", f"The result has no plan: it is {result.status}.", "See its explanation.")
    return workbook.with_plan(result.plan)


def export(study: StudySource, to: str, *, method: str | None = None, locale: str | None = None) -> bytes:
    """The content of a file that needs no other. `method` replaces the study's.

    `yaml`, `json`, `xlsx` and `csv` hold the study. `lp` and `mps` hold the last stage of its goal program,
    for which the earlier stages are solved. `nc` holds the draws of hierarchical pooling, as NetCDF for
    ArviZ. `locale`, such as `de`, gives a CSV file that locale's decimal mark and separator; the other
    formats are the same everywhere. Raises `StudyError` if the study cannot be written so.
    """
    if to not in FORMATS:
        raise StudyError.at(
            "",
            f"{show(to)} is not a format.",
            f"{suggest(str(to), FORMATS)}Use one of: {', '.join(FORMATS)}.",
        )
    study = _with_method(load(study), method)
    if to in ("lp", "mps"):
        from aspira.analysis.program import export_program

        return export_program(study, to)
    if to == "nc":
        from aspira.inference.beliefs.netcdf import write_netcdf

        with located(study):
            return write_netcdf(infer_posteriors(study, open_session(study)).goals)
    return write_study(study, to, locale)


def _aiming(study: Study) -> Method:
    """The study's method, unless all that it would add is a default tolerance, which needs solves."""
    method = method_of(study.method)
    falls_back = study_defaults(study).choice == "expected" or any(
        goal.quantiles for goal in study.goals.values()
    )
    return method if falls_back or not method.uses_memberships else optimize.Weighted()


def _with_bests(session: SolverSession, aspirations: Aspirations) -> Aspirations:
    """A goal that states no aspiration aims at its best, which only the model can tell."""
    goals, no_plan = dict(aspirations.goals), aspirations.no_plan
    try:
        for name, found in () if no_plan else goals.items():
            if found.aspiration is None:
                goals[name] = replace(found, aspiration=optimize.Target(session.payoff_table.best(name)))
    except NoPlanError as error:
        no_plan = error
    return replace(aspirations, goals=goals, no_plan=no_plan)


def _with_method(study: Study, name: str | None) -> Study:
    return study if name in (None, study.method.name) else study.revised(method=name)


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


@as_html.register
def _in_notebook(record: Result | Elicitation | Comparison) -> str:
    # A program that shows nothing should not wait for the views to load.
    from aspira.views import record_html

    return record_html(record)
