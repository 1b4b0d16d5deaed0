"""A job's page: its progress while it runs, and then how it ended."""

from __future__ import annotations

from fastapi import APIRouter, Response

from service.app.tasks.solving import JobRequest
from service.pages import rendering
from service.pages.analyst.context import CurrentPage, SignedInRoute
from service.pages.analyst.excerpts import with_excerpts
from service.pages.analyst.trade_offs.page import show_front
from service.web import reports
from service.web.responses import download

router = APIRouter(prefix="/jobs/{id}", route_class=SignedInRoute)


@router.get("")
async def follow(page: CurrentPage, id: str) -> Response:
    services = page.services
    job = await services.jobs.get(id)
    outdated = job.state == "done" and not await services.jobs.is_current(id)
    if job.state == "done" and job.kind == "front":
        return await show_front(page, job, outdated=outdated)
    # Going back to the Result tab would start another job for as long as people keep answering.
    # Nor does that tab show what a stopped job left, which is not the study's whole result.
    shows_result = job.state == "done" and (job.kind == "result" or job.stopped)
    if shows_result and not (outdated or job.stopped):
        return page.redirect(f"/studies/{job.study_id}/result")
    return page.render(
        "job",
        job=job,
        result=await services.jobs.result(id) if shows_result else None,
        kept=None if job.finished else await services.jobs.last_stopped(id),
        outdated=outdated,
        study=await services.studies.info(job.study_id),
        labels=await services.studies.labels(job.study_id, job.version),
        faults=with_excerpts(job.faults),
    )


@router.get("/report")
async def report(
    page: CurrentPage, id: str, to: reports.RequestedFormat, names: reports.Names = True
) -> Response:
    return reports.respond(await page.services.jobs.report(id, to, names=names), to)


@router.get("/result")
async def download_result(page: CurrentPage, id: str) -> Response:
    result = await page.services.jobs.result(id)
    return download(result.to_json().encode(), f"result-{id}", "json", rendering.HEADERS)


@router.post("/stop")
async def stop(page: CurrentPage, id: str) -> Response:
    await page.services.jobs.stop(id)
    return page.redirect(f"/jobs/{id}")


@router.post("/cancel")
async def cancel(page: CurrentPage, id: str) -> Response:
    await page.services.jobs.cancel(id)
    return page.redirect(f"/jobs/{id}")


@router.post("/again")
async def again(page: CurrentPage, id: str) -> Response:
    job = await page.services.jobs.get(id)
    request = JobRequest(job.kind, time_limit=(await page.services.jobs.request(id)).time_limit)
    return page.redirect(f"/jobs/{(await page.services.jobs.start(job.study_id, request)).id}")
