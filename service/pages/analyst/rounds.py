"""Starting a round, and what moved in one. Only the page of its plan solves."""

from __future__ import annotations

from dataclasses import replace

from anyio.to_thread import run_sync
from fastapi import APIRouter, Response

from aspira import SolverError, StudyError
from aspira.changes import differences, what_if_view
from aspira.study import Fault
from aspira.views import Display
from service.app.rounds import numbered
from service.errors import OutdatedError, faults_of
from service.pages.analyst.context import CurrentPage, SignedInRoute
from service.pages.analyst.excerpts import with_excerpts

router = APIRouter(route_class=SignedInRoute)


@router.post("/studies/{id}/rounds")
async def start(page: CurrentPage, id: str) -> Response:
    after = page.field("after")
    try:
        info = await page.services.rounds.start(
            id,
            show_group=bool(page.field("show_group")),
            after=int(after) if after.isdecimal() and len(after) < 10 else None,
        )
    except OutdatedError:
        return page.redirect(
            f"/studies/{id}", notice="That round had started already, so no other was started."
        )
    notice = (
        f"Round {info.number} has started. Aspira sends no mail, so ask people to open their links again."
    )
    return page.redirect(f"/studies/{id}", notice=notice)


@router.get("/studies/{id}/rounds/{number}")
async def moved(page: CurrentPage, id: str, number: int) -> Response:
    rounds = await page.services.rounds.of_study(id)
    return page.render(
        "round",
        study=await page.services.studies.info(id),
        rounds=rounds,
        round=numbered(rounds, number),
        moved=await page.services.rounds.moved(id, number),
    )


@router.get("/studies/{id}/rounds/{number}/plan")
async def plan(page: CurrentPage, id: str, number: int) -> Response:
    rounds, results = await page.services.rounds.of_study(id), page.services.results
    info = numbered(rounds, number)
    labels = await page.services.studies.labels(id, info.version)
    result, view, faults = None, None, tuple[Fault, ...]()
    try:
        result = await results.of_round(id, info)
        if number > 1:
            found = await run_sync(differences, await results.of_round(id, rounds[number - 2]), result)
            found = replace(found, sides=(f"Round {number - 1}", f"Round {number}"))
            view = await run_sync(what_if_view, found, Display(labels.variables, factors=labels.factors))
    except (StudyError, SolverError) as error:
        faults = faults_of(error)
    return page.render(
        "round_plan",
        422 if faults else 200,
        study=await page.services.studies.info(id),
        rounds=rounds,
        round=info,
        view=view,
        result=result,
        labels=labels,
        faults=with_excerpts(faults),
    )
