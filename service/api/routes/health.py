"""The routes for load balancers and monitors. Only the metrics need the key."""

from typing import Literal

from anyio.to_thread import run_sync
from fastapi import APIRouter, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST
from pydantic import BaseModel

from service.api import problems
from service.web.context import AppServices
from service.web.errors import Refusal

router = APIRouter(prefix="/healthz", tags=["Service"])
guarded = APIRouter(tags=["Service"])


class Health(BaseModel):
    status: Literal["ok"]


@router.get("", summary="Whether the server is up")
async def health() -> Health:
    return Health(status="ok")


@router.get("/ready", summary="Whether the server should get requests", responses=problems.documented(503))
async def ready(request: Request, services: AppServices) -> Health:
    """Not while it is stopping, or its database does not answer."""
    if request.app.state.stopping:
        raise Refusal(503, "The server is stopping.", {"Retry-After": "5"})
    await run_sync(services.database.ping)
    return Health(status="ok")


@guarded.get(
    "/metrics",
    summary="Metrics for Prometheus",
    response_class=Response,
    responses={200: {"content": {"text/plain": {}}}},
)
async def metrics(request: Request) -> Response:
    return Response(await run_sync(request.app.state.metrics.text), media_type=CONTENT_TYPE_LATEST)
