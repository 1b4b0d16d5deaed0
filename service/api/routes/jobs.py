"""Long work: start it, follow it, and stop or cancel it."""

from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response

from service.api import problems
from service.api.bodies import JobOrder, JobState
from service.app.jobs import Job
from service.app.tasks.solving import JobRequest
from service.web import reports
from service.web.context import AppServices

router = APIRouter(prefix="/v1", tags=["Jobs"], responses=problems.documented(404, 422))

PENDING: dict[int | str, dict[str, object]] = {
    202: {"model": JobState, "description": "A job is working on it. Ask again after `Retry-After`."}
}
_RETRY = {"Retry-After": "1"}


def accepted(request: Request, job: Job) -> Response:
    headers = {"Location": request.url_for("get_job", id=job.id).path, **_RETRY}
    return Response(JobState.of(job).model_dump_json(), 202, headers, "application/json")


@router.post(
    "/studies/{id}/jobs",
    summary="Start a job",
    status_code=202,
    response_model=JobState,
    openapi_extra=JobOrder.described(required=False),
    responses=problems.documented(413),
)
async def start_job(
    id: str, body: Annotated[JobOrder, Depends(JobOrder.of)], services: AppServices, request: Request
) -> Response:
    """It works on the version and the answers as they are now, and outlasts a restart of the server."""
    return accepted(request, await services.jobs.start(id, JobRequest(**dict(body))))


@router.get("/jobs/{id}", summary="A job's state and result", response_model=JobState)
async def get_job(id: str, services: AppServices) -> Response:
    job = await services.jobs.get(id)
    body = JobState.of(job).model_dump_json()
    if job.state == "done":
        # Parsing a large result only to write it again would hold up every other request.
        body = f'{body[:-1]},"result":{await services.jobs.output(id, "result")}}}'
        if job.kind == "front":
            body = f'{body[:-1]},"front":{await services.jobs.output(id, "front")}}}'
    return Response(body, headers=None if job.finished else _RETRY, media_type="application/json")


@router.get("/jobs/{id}/report", summary="A job's report", response_class=Response, responses=reports.FILES)
async def job_report(
    id: str, services: AppServices, to: reports.RequestedFormat, names: reports.Names = True
) -> Response:
    """For a job of the kind `report` that is done."""
    return reports.respond(await services.jobs.report(id, to, names=names), to)


@router.post(
    "/jobs/{id}/stop", summary="Stop a job and keep its plan", status_code=202, response_model=JobState
)
async def stop_job(id: str, services: AppServices, request: Request) -> Response:
    """It is soon `done` with its best checked plan, or `cancelled` if it has none.

    A job that has already ended stays as it is.
    """
    return accepted(request, await services.jobs.stop(id))


@router.delete("/jobs/{id}", summary="Cancel a job", status_code=204)
async def cancel_job(id: str, services: AppServices) -> None:
    """Its work stops, and nothing is kept. A job that has already ended stays as it is."""
    await services.jobs.cancel(id)
