"""The web pages: server-rendered forms, which a little JavaScript makes livelier."""

from __future__ import annotations

from fastapi import FastAPI

from service.pages import analyst, person, rendering


def install(app: FastAPI, key: str) -> None:
    rendering.serve_static(app)
    app.include_router(person.router)
    analyst.install(app, key)
