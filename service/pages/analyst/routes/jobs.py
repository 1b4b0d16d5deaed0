"""A job's page: its progress while it runs, and then how it ended."""

from __future__ import annotations

from fastapi import APIRouter, Response

from service.api import reports
from service.desk import Order
from service.pages.analyst.excerpts import in_place
from service.pages.analyst.visit import Here, SignedInRoute

router = APIRouter(prefix="/jobs/{id}", route_class=SignedInRoute)


@router.get("")
async def follow(visit: Here, id: str) -> Response:
    desk = visit.desk
    job = await desk.job(id)
    outdated = job.state == "done" and not await desk.job_is_current(id)
    # Going back to the Result tab would start another job for as long as people keep answering.
    result = await desk.job_result(id) if (job.state, job.kind) == ("done", "result") else None
    if result and not outdated:
        return visit.go(f"/studies/{job.study_id}/result")
    return visit.page(
        "job",
        job=job,
        result=result,
        outdated=outdated,
        study=await desk.info(job.study_id),
        labels=await desk.labels(job.study_id, job.version),
        faults=in_place(job.faults, None),
    )


@router.get("/report")
async def report(visit: Here, id: str, to: reports.Wanted) -> Response:
    return reports.respond(await visit.desk.job_report(id, to), to)


@router.post("/cancel")
async def cancel(visit: Here, id: str) -> Response:
    await visit.desk.cancel_job(id)
    return visit.go(f"/jobs/{id}")


@router.post("/again")
async def again(visit: Here, id: str) -> Response:
    job = await visit.desk.job(id)
    return visit.go(f"/jobs/{(await visit.desk.start_job(job.study_id, Order(job.kind))).id}")
