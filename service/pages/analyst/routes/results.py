"""The pooled result, its report and a what-if. A solve that fails is reported inside the study's pages."""

from __future__ import annotations

import json
from typing import Any, get_args

from anyio.to_thread import run_sync
from fastapi import APIRouter, Response

from aspira import Result, SolverError, StudyError
from aspira.errors import Fault
from aspira.study.program import MethodName
from service.api import reports
from service.desk import Job
from service.faults import faults_of
from service.pages.analyst.dials import MOST_GOALS, changes, dials
from service.pages.analyst.differences import differences
from service.pages.analyst.excerpts import in_place
from service.pages.analyst.studies import stem
from service.pages.analyst.visit import Here, SignedInRoute, Visit

router = APIRouter(route_class=SignedInRoute)


@router.get("/studies/{id}/result")
async def pooled(visit: Here, id: str) -> Response:
    try:
        found = await visit.desk.pooled_result(id, watched=True)
    except (StudyError, SolverError) as error:
        return await _page(visit, id, "result", None, faults_of(error), result=None)
    if isinstance(found, Job):
        return visit.go(f"/jobs/{found.id}")
    return await _page(visit, id, "result", found, (), result=found)


@router.get("/studies/{id}/report")
async def report(visit: Here, id: str, to: reports.Wanted) -> Response:
    study, found = await visit.desk.info(id), await visit.desk.pooled_report(id, to, watched=True)
    if isinstance(found, Job):
        return visit.go(f"/jobs/{found.id}")
    return reports.respond(found, to, f"{stem(study)}-report")


@router.get("/studies/{id}/what-if")
async def what_if(visit: Here, id: str) -> Response:
    typed = visit.request.query_params
    old, faults = await _solve(visit, id, {})
    new, tried = None, True
    try:
        if tried := bool(wanted := changes(typed)):
            new, faults = await _solve(visit, id, wanted)
    except StudyError as error:
        faults = error.faults

    document = await run_sync(json.loads, await visit.desk.export(id, "json"))
    method = document.get("method", "weighted")
    return await _page(
        visit,
        id,
        "what_if",
        old or new,
        faults,
        old=old,
        new=new,
        tried=tried,
        differences=new and await run_sync(differences, old, new),
        dials=dials(document["goals"], old, typed),
        drawn=bool(document.get("draws")),
        sampled=any(
            (goal.get("beliefs") or {}).get("pooling") == "hierarchical"
            for goal in document["goals"].values()
        ),
        hidden=max(0, len(document["goals"]) - MOST_GOALS),
        method=method if isinstance(method, str) else method.get("name", "weighted"),
        methods=get_args(MethodName),
    )


async def _solve(visit: Visit, id: str, wanted: dict[str, Any]) -> tuple[Result | None, tuple[Fault, ...]]:
    try:
        return await visit.desk.what_if(id, wanted), ()
    except (StudyError, SolverError) as error:
        return None, faults_of(error)


async def _page(
    visit: Visit, id: str, name: str, solved: Result | None, faults: tuple[Fault, ...], **context: Any
) -> Response:
    return visit.page(
        name,
        422 if faults else 200,
        study=await visit.desk.info(id),
        people=await visit.desk.interviews(id),
        labels=await visit.desk.labels(id),
        unanswered=solved is not None and any(notice.code == "provisional" for notice in solved.warnings),
        faults=in_place(faults, None),
        **context,
    )
