"""The analyst's pages: studies, invitations and results, behind a sign-in with the API key."""

from __future__ import annotations

from fastapi import FastAPI

from service.pages.analyst import rounds
from service.pages.analyst.alternatives import routes as alternatives
from service.pages.analyst.routes import editor, jobs, people, results, sign_in, start, studies, tables
from service.pages.analyst.signing import CookieSigner
from service.pages.analyst.trade_offs import routes as trade_offs


def install(app: FastAPI, key: str) -> None:
    app.state.signer = CookieSigner(key)
    # The editor comes before the studies, so that /studies/new is not taken for an id.
    first = (sign_in, start, editor)
    for part in (*first, studies, tables, people, rounds, results, alternatives, trade_offs, jobs):
        app.include_router(part.router, include_in_schema=False)
