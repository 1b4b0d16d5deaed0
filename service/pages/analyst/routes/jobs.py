"""A job's page: its progress while it runs, and then how it ended."""

from __future__ import annotations

from fastapi import APIRouter, Response

from service.app.tasks.solving import JobRequest
from service.pages.analyst.context import CurrentPage, SignedInRoute
from service.pages.analyst.excerpts import with_excerpts
from service.web import reports

router = APIRouter(prefix="/jobs/{id}", route_class=SignedInRoute)


@router.get("")
async def follow(page: CurrentPage, id: str) -> Response:
    services = page.services
    job = await services.jobs.get(id)
    outdated = job.state == "done" and not await services.jobs.is_current(id)
    # Going back to the Result tab would start another job for as long as people keep answering.
    result = await services.jobs.result(id) if (job.state, job.kind) == ("done", "result") else None
    if result and not outdated:
        return page.redirect(f"/studies/{job.study_id}/result")
    return page.render(
        "job",
        job=job,
        result=result,
        outdated=outdated,
        study=await services.studies.info(job.study_id),
        labels=await services.studies.labels(job.study_id, job.version),
        faults=with_excerpts(job.faults),
    )


@router.get("/report")
async def report(page: CurrentPage, id: str, to: reports.RequestedFormat) -> Response:
    return reports.respond(await page.services.jobs.report(id, to), to)


@router.post("/cancel")
async def cancel(page: CurrentPage, id: str) -> Response:
    await page.services.jobs.cancel(id)
    return page.redirect(f"/jobs/{id}")


@router.post("/again")
async def again(page: CurrentPage, id: str) -> Response:
    job = await page.services.jobs.get(id)
    return page.redirect(f"/jobs/{(await page.services.jobs.start(job.study_id, JobRequest(job.kind))).id}")
