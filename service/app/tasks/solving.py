"""Results, reports and exports. The same code runs in a request's worker and in a job's."""

from __future__ import annotations

import time
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Annotated, Literal

from pydantic import Field

import aspira
from aspira import Result, SolveProgress, Study, StudyError
from aspira.changes import Changes, with_changes
from aspira.fronts import DEFAULT_SECONDS
from aspira.interview import (
    Answers,
    Completed,
    Interview,
    InterviewSetup,
    complete,
    pool,
    unused_choices,
    write_questions,
)
from aspira.results import Notice, ProgressMonitor, was_stopped
from aspira.study import beliefs_path
from service.app.tasks import budget
from service.app.tasks.progress import OverallProgress
from service.app.tasks.versions import StoredVersion, StudyReader
from service.workers.executor import JobOutput

JobKind = Literal["result", "report", "front"]
ReportFormat = Literal["html", "json", "xlsx"]

_LEAST_SECONDS = 1.0
_REPORT_PHASES = 3
"""Other answers, other weights, and the trade-offs."""


@dataclass(frozen=True)
class JobRequest:
    """What is wanted of a stored study. `None` leaves a setting as the study has it."""

    kind: JobKind = "result"
    method: str | None = None
    draws: int | None = None
    seed: int | None = None
    time_limit: float | None = None


@dataclass(frozen=True)
class ResultInputs:
    """With a version of the study, all that everyone's result depends on. A job stores it as JSON."""

    request: Annotated[JobRequest, Field(alias="order")]
    answers: dict[str, Answers]
    notices: list[Notice]
    dates: tuple[date, date] | None = field(default=None, compare=False)
    """Of the first and the last person's latest answer."""

    def pooled(self, study: Study, setup: InterviewSetup) -> Completed:
        done = pool(study, setup, self.answers)
        unused = unused_choices(done.study, self.answers.values())
        return replace(done, notices=[*self.notices, *unused, *done.notices])


def solve(read: StudyReader, method: str | None, most_draws: int, seconds: float) -> str:
    study = budget.capped(budget.require_light(read(), most_draws), seconds)
    return aspira.solve(study, method=method).model_dump_json()


def elicit(read: StudyReader, most_draws: int, seconds: float) -> str:
    return aspira.elicit(budget.capped(budget.require_light(read(), most_draws), seconds)).model_dump_json()


def pooled_result(stored: StoredVersion, inputs: ResultInputs, seconds: float) -> Result:
    return _pooled(stored, inputs, seconds).solve()


def pooled_report(
    stored: StoredVersion, inputs: ResultInputs, to: ReportFormat, names: bool, seconds: float
) -> bytes:
    return _written(_report(_pooled(stored, inputs, seconds)), to, names)


def run_job(
    stored: StoredVersion, inputs: ResultInputs, seconds: float, monitor: ProgressMonitor
) -> JobOutput:
    monitor(SolveProgress("Reading the study"))
    done = _pooled(stored, inputs, seconds)
    if inputs.request.kind == "front":
        return _front_job(done, seconds, monitor)
    draws = bool(done.study.draws) or inputs.request.kind == "report"
    phases = 4 if budget.hierarchical_goals(done.study) else 1 + draws
    if inputs.request.kind == "result":
        result, report = done.solve(monitor=OverallProgress(phases, monitor)), None
    else:
        report = _report(done, OverallProgress(phases + _REPORT_PHASES, monitor))
        result = report.result
    if was_stopped(result) and result.status == "timeout":
        return JobOutput(None)
    return JobOutput(
        result.model_dump_json(), report.model_dump_json() if report else None, was_stopped(result)
    )


def export(
    stored: StoredVersion,
    answers: Mapping[str, Answers] | None,
    to: str,
    seconds: float,
    locale: str | None = None,
) -> bytes:
    study, setup = stored.load()
    if answers is not None:
        study = pool(study, setup, answers).study
    # Only these two solve. The others would carry this server's limit away with them.
    if to in ("lp", "mps"):
        if names := budget.hierarchical_goals(study):
            raise StudyError.at(
                f"{beliefs_path(study, names[0])}.pooling",
                "The goal program rests on hierarchical pooling, which takes too long for a request.",
                f"Export the study as yaml, and give that file to: aspira export --to {to}",
            )
        study = budget.capped(budget.lightened(study, 0), seconds)
    return aspira.export(study, to, locale=locale)


def questions(stored: StoredVersion, to: str) -> bytes:
    return write_questions(*stored.load(), to)


def stored_report(text: str, to: ReportFormat, names: bool) -> bytes:
    return _written(aspira.Report.model_validate_json(text), to, names)


def personal_result(stored: StoredVersion, answers: Answers, most_draws: int, seconds: float) -> Result:
    return _personal(stored, answers, most_draws, seconds).solve()


def personal_report(
    to: ReportFormat, stored: StoredVersion, answers: Answers, most_draws: int, seconds: float
) -> bytes:
    report = _report(_personal(stored, answers, most_draws, seconds))
    # A respondent sees neither the model's coefficients nor the columns that the study does not use.
    return _written(report.model_copy(update={"workbook": None}), to)


def _pooled(stored: StoredVersion, inputs: ResultInputs, seconds: float) -> Completed:
    (study, setup), request = stored.load(), inputs.request
    done = inputs.pooled(study, setup)
    done = done.changed(with_changes(done.study, Changes(method=request.method)).study, setup)
    study = done.study
    if stated := {key: value for key in ("draws", "seed") if (value := getattr(request, key)) is not None}:
        study = study.revised(**stated)
    if request.time_limit or (request.kind == "front" and not study.solver.time_limit):
        study = budget.with_time_limit(study, request.time_limit or DEFAULT_SECONDS)
    asked = done.asked and done.asked.model_copy(update={"dates": inputs.dates})
    return Completed(budget.capped(study, seconds), done.notices, asked)


def _front_job(done: Completed, seconds: float, monitor: ProgressMonitor) -> JobOutput:
    """The recommended plan, without draws, is the job's result. The front is kept where a report would be."""
    began, limit = time.monotonic(), done.study.solver.time_limit or seconds
    quick = budget.capped(done.study.revised(draws=0), min(DEFAULT_SECONDS, seconds / 2))
    result = replace(done, study=quick).solve(monitor=lambda state: monitor(replace(state, share=0.0)))
    # A job that shows a score is given the time to wind up after a stop.
    score = result.achievement[-1] if result.achievement else 0.0
    left = max(_LEAST_SECONDS, seconds - (time.monotonic() - began))
    found = aspira.front(
        done.study, time_limit=min(limit, left), monitor=lambda state: monitor(replace(state, score=score))
    )
    stopped = was_stopped(result) or any(notice.code == "interrupted" for notice in found.warnings)
    if stopped and not found.points:
        return JobOutput(None)
    return JobOutput(result.model_dump_json(), found.model_dump_json(), stopped)


def _personal(stored: StoredVersion, answers: Answers, most_draws: int, seconds: float) -> Completed:
    done = complete(Interview(*stored.load(), answers))
    notices = list(done.notices)
    if done.study.draws > most_draws:
        message = f"One person's result uses {most_draws:,} of the study's {done.study.draws:,} draws."
        notices.append(Notice(code="fewer-draws", path="draws", message=message))
    return Completed(budget.capped(budget.lightened(done.study, most_draws), seconds), notices, done.asked)


def _report(done: Completed, monitor: ProgressMonitor | None = None) -> aspira.Report:
    report = aspira.report(done.study, monitor=monitor)
    return report.model_copy(update={"result": done.disclosed(report.result)})


def _written(report: aspira.Report, to: ReportFormat, names: bool = True) -> bytes:
    report = report if names else report.without_names()
    if to == "xlsx":
        return report.to_xlsx()
    # A label may hold a lone surrogate, which UTF-8 cannot carry.
    return (report.to_html() if to == "html" else report.to_json()).encode(errors="replace")
