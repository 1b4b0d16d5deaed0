"""The pooled result, its report and a what-if. A solve that fails is reported inside the study's pages."""

from __future__ import annotations

import json
from contextlib import suppress
from typing import Any, get_args

from anyio.to_thread import run_sync
from fastapi import APIRouter, Response

from aspira import Result, SolverError, StudyError
from aspira.study import Fault, MethodName
from aspira.views import differences
from service.app.jobs import Job
from service.app.tasks.changes import weights_in_use
from service.app.tasks.solving import JobRequest
from service.errors import faults_of
from service.pages.analyst.context import CurrentPage, PageContext, SignedInRoute
from service.pages.analyst.excerpts import with_excerpts
from service.pages.analyst.routes.studies import file_stem
from service.pages.analyst.what_if_form import MOST_GOALS, goal_fields, read_changes
from service.web import reports

router = APIRouter(route_class=SignedInRoute)
_CUT_SHORT = ("time-limit", "payoff-unproved", "draws-incomplete")


@router.get("/studies/{id}/result")
async def pooled(page: CurrentPage, id: str) -> Response:
    try:
        found = await page.services.results.pooled_result(id, interactive=True)
    except (StudyError, SolverError) as error:
        return await _render(page, id, "result", None, faults_of(error), result=None)
    if isinstance(found, Job):
        return page.redirect(f"/jobs/{found.id}")
    cut_short = any(warning.code in _CUT_SHORT for warning in found.warnings)
    longer = cut_short and await page.services.results.job_has_longer(id)
    info = await page.services.studies.info(id) if longer else None
    kept = info and await page.services.jobs.kept(id, info.version, JobRequest())
    return await _render(page, id, "result", found, (), result=found, longer=longer, kept=kept)


@router.post("/studies/{id}/result")
async def search_longer(page: CurrentPage, id: str) -> Response:
    job = await page.services.jobs.start(id, JobRequest(), reuse=True)
    return page.redirect(f"/jobs/{job.id}")


@router.get("/studies/{id}/report")
async def report(
    page: CurrentPage, id: str, to: reports.RequestedFormat, names: reports.Names = True
) -> Response:
    study = await page.services.studies.info(id)
    found = await page.services.results.pooled_report(id, to, names=names, interactive=True)
    if isinstance(found, Job):
        return page.redirect(f"/jobs/{found.id}")
    return reports.respond(found, to, f"{file_stem(study)}-report")


@router.get("/studies/{id}/what-if")
async def what_if(page: CurrentPage, id: str) -> Response:
    typed = page.request.query_params
    old, faults = await _solve(page, id, {})
    new, tried = None, True
    try:
        if tried := bool(changes := read_changes(typed)):
            new, faults = await _solve(page, id, changes)
    except StudyError as error:
        faults = error.faults

    exported, runner = await page.services.results.export(id, "json"), page.services.runner
    document, weights = await run_sync(json.loads, exported), {}
    rated = any(said.get("importance") for said in document.get("people", {}).values() if said)
    if old and (rated or document.get("choices")):
        with suppress(StudyError, SolverError):
            weights = await runner.run(weights_in_use, exported, runner.seconds)
    method = document.get("method", "weighted")
    return await _render(
        page,
        id,
        "what_if",
        old or new,
        faults,
        old=old,
        new=new,
        tried=tried,
        differences=new and await run_sync(differences, old, new),
        goals=goal_fields(document["goals"], weights, old, typed),
        rated=bool(weights),
        fairest=document.get("fairness") == "minimax",
        has_draws=bool(document.get("draws")),
        hierarchical=any(
            (part.get("beliefs") or {}).get("pooling") == "hierarchical"
            for part in (document, *document["goals"].values())
        ),
        hidden=max(0, len(document["goals"]) - MOST_GOALS),
        method=method if isinstance(method, str) else method.get("name", "weighted"),
        methods=get_args(MethodName),
    )


async def _solve(
    page: PageContext, id: str, changes: dict[str, Any]
) -> tuple[Result | None, tuple[Fault, ...]]:
    try:
        return await page.services.results.what_if(id, changes), ()
    except (StudyError, SolverError) as error:
        return None, faults_of(error)


async def _render(
    page: PageContext, id: str, name: str, solved: Result | None, faults: tuple[Fault, ...], **context: Any
) -> Response:
    return page.render(
        name,
        422 if faults else 200,
        study=await page.services.studies.info(id),
        people=await page.services.interviews.of_study(id),
        labels=await page.services.studies.labels(id),
        unanswered=solved is not None and any(notice.code == "provisional" for notice in solved.warnings),
        names_people=solved is not None and solved.group is not None,
        faults=with_excerpts(faults),
        **context,
    )
