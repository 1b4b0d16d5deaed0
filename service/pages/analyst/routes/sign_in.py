"""Signing in with the API key, and out."""

from __future__ import annotations

import re

from fastapi import APIRouter, Response

from service.pages.analyst.context import CurrentPage, OpenRoute

router = APIRouter(route_class=OpenRoute)

_OWN_PAGE = re.compile(r"/studies(/[\w-]+)+", re.ASCII)


def _destination(wanted: str) -> str:
    return wanted if _OWN_PAGE.fullmatch(wanted) else "/"


@router.get("/sign-in")
async def sign_in_form(page: CurrentPage) -> Response:
    destination = _destination(page.request.query_params.get("next", ""))
    if page.session.signed_in:
        return page.redirect(destination)
    return page.render("sign_in", destination=destination, wrong=False)


@router.post("/sign-in")
async def sign_in(page: CurrentPage) -> Response:
    destination = _destination(page.field("next"))
    if not page.request.app.state.signer.is_key(page.field("key").strip()):
        return page.render("sign_in", 403, destination=destination, wrong=True)
    response = page.redirect(destination)
    page.session.start(response)
    return response


@router.post("/sign-out")
async def sign_out(page: CurrentPage) -> Response:
    response = page.redirect("/sign-in")
    page.session.end(response)
    return response
