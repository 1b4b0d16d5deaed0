"""Signing in with the API key, and out."""

from __future__ import annotations

import re

from fastapi import APIRouter, Response

from service.pages.analyst.visit import Here, OpenRoute

router = APIRouter(route_class=OpenRoute)

_OWN_PAGE = re.compile(r"/studies(/[\w-]+)+", re.ASCII)


def _destination(wanted: str) -> str:
    return wanted if _OWN_PAGE.fullmatch(wanted) else "/"


@router.get("/sign-in")
async def sign_in_form(visit: Here) -> Response:
    destination = _destination(visit.request.query_params.get("next", ""))
    if visit.session.signed_in:
        return visit.go(destination)
    return visit.page("sign_in", destination=destination, wrong=False)


@router.post("/sign-in")
async def sign_in(visit: Here) -> Response:
    destination = _destination(visit.field("next"))
    if not visit.request.app.state.signer.is_key(visit.field("key").strip()):
        return visit.page("sign_in", 403, destination=destination, wrong=True)
    response = visit.go(destination)
    visit.session.start(response)
    return response


@router.post("/sign-out")
async def sign_out(visit: Here) -> Response:
    response = visit.go("/sign-in")
    visit.session.end(response)
    return response
