"""The route for load balancers and monitors. It needs no key."""

from typing import Literal

from fastapi import APIRouter
from pydantic import BaseModel

router = APIRouter(tags=["Service"])


class Health(BaseModel):
    status: Literal["ok"]


@router.get("/healthz", summary="Whether the server is up")
async def health() -> Health:
    return Health(status="ok")
