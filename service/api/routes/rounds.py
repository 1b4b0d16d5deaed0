"""Rounds: asking everyone again, and what moved."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response

from aspira import Result
from service.api import problems
from service.api.bodies import RoundOrder, RoundState, as_json
from service.app.rounds import RoundInfo, numbered
from service.web.context import AppServices

router = APIRouter(prefix="/v1/studies/{id}/rounds", tags=["Rounds"], responses=problems.documented(404, 422))


@dataclass(frozen=True)
class RoundList:
    items: list[RoundInfo]


@router.post(
    "",
    summary="Start a round",
    status_code=201,
    openapi_extra=RoundOrder.described(required=False),
    responses=problems.documented(413),
)
async def start_round(
    id: str,
    order: Annotated[RoundOrder, Depends(RoundOrder.of)],
    services: AppServices,
    request: Request,
    response: Response,
) -> RoundInfo:
    """Every link moves to the latest version, and asks only what is new or no longer fits."""
    info = await services.rounds.start(id, show_group=order.show_group)
    response.headers["Location"] = request.url_for("get_round", id=id, number=info.number).path
    return info


@router.get("", summary="List the rounds")
async def list_rounds(id: str, services: AppServices) -> RoundList:
    """The first began with the study."""
    return RoundList(await services.rounds.of_study(id))


@router.get("/{number}", summary="A round, and what moved in it", response_model=RoundState)
async def get_round(id: str, number: int, services: AppServices) -> Response:
    """From the end of the round before to the end of this one, or to now. Nothing is solved."""
    info = numbered(await services.rounds.of_study(id), number)
    return await as_json(RoundState(**vars(info), moved=await services.rounds.moved(id, number)))


@router.get("/{number}/result", summary="A round's result", response_model=Result)
async def round_result(id: str, number: int, services: AppServices) -> Response:
    """From everyone's answers as the round left them, without draws or hierarchical pooling."""
    info = numbered(await services.rounds.of_study(id), number)
    return await as_json(await services.results.of_round(id, info))
