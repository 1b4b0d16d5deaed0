"""A study in, a result out. These routes store nothing."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from aspira import Elicitation, Result
from service.api import problems
from service.api.context import AppDesk
from service.api.openapi import STUDY_BODY
from service.api.uploads import SentStudy

router = APIRouter(prefix="/v1", tags=["Studies"], responses=problems.documented(400, 413, 415, 422))


@router.post("/solve", summary="Solve a study", response_model=Result, openapi_extra=STUDY_BODY)
async def solve(
    sent: SentStudy,
    desk: AppDesk,
    method: Annotated[str | None, Query(description="Use this method in place of the study's.")] = None,
) -> Response:
    """Finds the plan that comes closest to the aspirations. Read `status`: a 200 may hold no plan."""
    body = await desk.solve(sent.read, method)
    return Response(body, media_type="application/json")


@router.post("/elicit", summary="Infer the aspirations", response_model=Elicitation, openapi_extra=STUDY_BODY)
async def elicit(sent: SentStudy, desk: AppDesk) -> Response:
    """Gives each goal's posteriors and aspiration, without a plan."""
    body = await desk.elicit(sent.read)
    return Response(body, media_type="application/json")
