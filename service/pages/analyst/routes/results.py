"""The pooled result and its report. A solve that fails is reported inside the study's pages."""

from __future__ import annotations

from typing import Any

from fastapi import APIRouter, Response

from aspira import Result, SolverError, StudyError
from aspira.study import Fault
from service.app.jobs import Job
from service.app.tasks.solving import JobRequest
from service.errors import faults_of
from service.pages.analyst.context import CurrentPage, PageContext, SignedInRoute
from service.pages.analyst.excerpts import with_excerpts
from service.pages.analyst.routes.studies import file_stem
from service.web import reports

router = APIRouter(route_class=SignedInRoute)
_CUT_SHORT = ("time-limit", "payoff-unproved", "draws-incomplete")


@router.get("/studies/{id}/result")
async def pooled(page: CurrentPage, id: str) -> Response:
    try:
        found = await page.services.results.pooled_result(id, interactive=True)
    except (StudyError, SolverError) as error:
        return await render_solved(page, id, "result", None, faults_of(error), result=None)
    if isinstance(found, Job):
        return page.redirect(f"/jobs/{found.id}")
    cut_short = any(warning.code in _CUT_SHORT for warning in found.warnings)
    longer = cut_short and await page.services.results.job_has_longer(id)
    info = await page.services.studies.info(id) if longer else None
    kept = info and await page.services.jobs.kept(id, info.version, JobRequest())
    return await render_solved(page, id, "result", found, (), result=found, longer=longer, kept=kept)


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


async def render_solved(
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
