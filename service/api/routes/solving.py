"""A study in, a result out. These routes store nothing."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response

import aspira
from aspira.result import Elicitation, Result
from service.api import problems
from service.api.openapi import STUDY_BODY
from service.api.uploads import SentStudy
from service.runner import Runner

router = APIRouter(prefix="/v1", tags=["Studies"], responses=problems.documented(400, 413, 415, 422))


async def _runner(request: Request) -> Runner:
    runner: Runner = request.app.state.runner
    return runner


AppRunner = Annotated[Runner, Depends(_runner)]


@router.post("/solve", summary="Solve a study", response_model=Result, openapi_extra=STUDY_BODY)
async def solve(
    sent: SentStudy,
    runner: AppRunner,
    method: Annotated[str | None, Query(description="Use this method in place of the study's.")] = None,
) -> Response:
    """Finds the plan that comes closest to the aspirations. Read `status`: a 200 may hold no plan."""
    body = await runner.run(sent.read, lambda study: aspira.solve(study, method=method).model_dump_json())
    return Response(body, media_type="application/json")


@router.post("/elicit", summary="Infer the aspirations", response_model=Elicitation, openapi_extra=STUDY_BODY)
async def elicit(sent: SentStudy, runner: AppRunner) -> Response:
    """Gives each goal's posteriors and aspiration, without a plan."""
    body = await runner.run(sent.read, lambda study: aspira.elicit(study).model_dump_json())
    return Response(body, media_type="application/json")
