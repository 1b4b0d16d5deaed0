"""Starting the search for a study's front, and downloading what it found."""

from __future__ import annotations

from fastapi import APIRouter, Response

from service.app.tasks.solving import JobRequest
from service.pages import rendering
from service.pages.analyst.context import CurrentPage, PageContext, SignedInRoute
from service.web.responses import download

router = APIRouter(route_class=SignedInRoute)


@router.get("/studies/{id}/front")
async def front(page: CurrentPage, id: str) -> Response:
    jobs, study = page.services.jobs, await page.services.studies.info(id)
    longer = await jobs.existing(id, study.version, _longer(page))
    job = longer or await jobs.start(id, JobRequest("front"), reuse=True)
    return page.redirect(f"/jobs/{job.id}")


@router.post("/studies/{id}/front")
async def search_longer(page: CurrentPage, id: str) -> Response:
    job = await page.services.jobs.start(id, _longer(page), reuse=True)
    return page.redirect(f"/jobs/{job.id}")


@router.get("/jobs/{id}/front")
async def download_front(page: CurrentPage, id: str) -> Response:
    text = await page.services.jobs.output(id, "front")
    return download(text.encode(), f"front-{id}", "json", rendering.HEADERS)


def _longer(page: PageContext) -> JobRequest:
    return JobRequest("front", time_limit=page.request.app.state.settings.max_job_seconds)
