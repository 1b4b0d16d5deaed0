"""A study in, a result out. These routes store nothing."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from aspira import Elicitation, Result
from service.api import problems
from service.api.openapi import STUDY_BODY
from service.web.context import AppServices
from service.web.uploads import SentStudy

router = APIRouter(prefix="/v1", tags=["Studies"], responses=problems.documented(400, 413, 415, 422))


@router.post("/solve", summary="Solve a study", response_model=Result, openapi_extra=STUDY_BODY)
async def solve(
    sent: SentStudy,
    services: AppServices,
    method: Annotated[str | None, Query(description="Use this method in place of the study's.")] = None,
) -> Response:
    """Finds the plan that comes closest to the aspirations. Read `status`: a 200 may hold no plan."""
    body = await services.results.solve(sent.read, method)
    return Response(body, media_type="application/json")


@router.post("/elicit", summary="Infer the aspirations", response_model=Elicitation, openapi_extra=STUDY_BODY)
async def elicit(sent: SentStudy, services: AppServices) -> Response:
    """Gives each goal's posteriors and aspiration, without a plan."""
    body = await services.results.elicit(sent.read)
    return Response(body, media_type="application/json")
