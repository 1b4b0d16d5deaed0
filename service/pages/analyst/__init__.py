"""The analyst's pages: studies, invitations and results, behind a sign-in with the API key."""

from __future__ import annotations

from fastapi import FastAPI

from service.keys import stored_key
from service.pages.analyst import editor, jobs, people, results, sign_in, studies
from service.pages.analyst.signing import Signer


def install(app: FastAPI) -> None:
    settings = app.state.settings
    key = settings.api_key.get_secret_value() if settings.api_key else stored_key(settings.data_dir).value
    app.state.signer = Signer(key)
    # The editor comes before the studies, so that /studies/new is not taken for an id.
    for part in (sign_in, editor, studies, people, results, jobs):
        app.include_router(part.router, include_in_schema=False)
