"""Results and reports of stored studies. The same code runs in a request's worker and in a job's."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import aspira
from aspira.interview import Answers, Completed, Interview, complete, extend, pool
from aspira.result import Notice, Result
from service.desk import effort
from service.desk.records import Order, ReportFormat
from service.desk.work import Source, capped, changed
from service.jobs import Output
from service.jobs.meter import Meter
from service.worker import Progress

_REPORT_PHASES = 3
"""Other answers, other weights, and the trade-offs."""
_PLANS_SECONDS = 600
"""Plans to compare are of use only while people are answering."""


@dataclass(frozen=True)
class Inputs:
    """With a version of the study, all that everyone's result depends on."""

    order: Order
    answers: dict[str, Answers]
    notices: list[Notice]


def pooled_result(source: Source, inputs: Inputs, seconds: float) -> Result:
    return _pooled(source, inputs, seconds).solve()


def pooled_report(source: Source, inputs: Inputs, to: ReportFormat, seconds: float) -> bytes:
    return _written(_report(_pooled(source, inputs, seconds)), to)


def what_if(source: Source, inputs: Inputs, changes: Mapping[str, Any], seconds: float) -> Result:
    done = _pooled(source, inputs, seconds)
    return Completed(effort.lightened(changed(done.study, changes), 0), done.notices).solve()


def job(source: Source, inputs: Inputs, seconds: float, progress: Progress) -> Output:
    progress("Working out the plan", 0.0)
    done = _pooled(source, inputs, seconds)
    phases = 3 if effort.sampled(done.study) else 1
    if inputs.order.kind == "result":
        return Output(done.solve(progress=Meter(phases, progress)).model_dump_json())
    report = _report(done, Meter(phases + _REPORT_PHASES, progress))
    return Output(report.result.model_dump_json(), report.model_dump_json())


def plans(source: Source, seconds: float, progress: Progress) -> Output:
    """The version's groundwork, with more plans to compare. The study's time limit is for a single plan."""
    study, groundwork = source.load()
    study = study.revised(solver={**study.solver.model_dump(exclude_unset=True), "time_limit": seconds})
    seconds = min(_PLANS_SECONDS, seconds / 2)
    return Output(extend(study, groundwork, seconds=seconds, progress=progress).model_dump_json())


def stored_report(text: str, to: ReportFormat) -> bytes:
    return _written(aspira.Report.model_validate_json(text), to)


def personal_result(source: Source, answers: Answers, most_draws: int, seconds: float) -> Result:
    return _personal(source, answers, most_draws, seconds).solve()


def personal_report(
    to: ReportFormat, source: Source, answers: Answers, most_draws: int, seconds: float
) -> bytes:
    return _written(_report(_personal(source, answers, most_draws, seconds)), to)


def _pooled(source: Source, inputs: Inputs, seconds: float) -> Completed:
    done, order = pool(*source.load(), inputs.answers), inputs.order
    study = changed(done.study, {"method": order.method})
    if stated := {key: value for key in ("draws", "seed") if (value := getattr(order, key)) is not None}:
        study = study.revised(**stated)
    return Completed(capped(study, seconds), [*inputs.notices, *done.notices])


def _personal(source: Source, answers: Answers, most_draws: int, seconds: float) -> Completed:
    done = complete(Interview(*source.load(), answers))
    notices = list(done.notices)
    if done.study.draws > most_draws:
        message = f"One person's result uses {most_draws:,} of the study's {done.study.draws:,} draws."
        notices.append(Notice(code="fewer-draws", path="draws", message=message))
    return Completed(capped(effort.lightened(done.study, most_draws), seconds), notices)


def _report(done: Completed, progress: Progress | None = None) -> aspira.Report:
    report = aspira.report(done.study, progress=progress)
    return report.model_copy(update={"result": done.disclosed(report.result)})


def _written(report: aspira.Report, to: ReportFormat) -> bytes:
    if to == "xlsx":
        return report.to_xlsx()
    # A label may hold a lone surrogate, which UTF-8 cannot carry.
    return (report.to_html() if to == "html" else report.to_json()).encode(errors="replace")
