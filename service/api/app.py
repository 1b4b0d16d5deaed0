"""Puts the application together."""

from __future__ import annotations

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import Depends, FastAPI

from service import pages
from service.api import openapi, problems
from service.api.auth import ApiKey
from service.api.body_limit import BodyLimit
from service.api.privacy import Privacy
from service.api.routes import health, interviews, invitations, jobs, solving, studies
from service.desk import Desk
from service.keys import stored_key
from service.logs import hide_tokens
from service.settings import Settings


def create_app(settings: Settings | None = None) -> FastAPI:
    """The ASGI application. Without `settings`, they are read from the environment.

    Raises `SettingsError` if the settings or the database cannot be used.
    """
    hide_tokens()
    settings = settings or Settings.from_environment()
    key = settings.api_key.get_secret_value() if settings.api_key else stored_key(settings.data_dir).value

    app = FastAPI(
        title="Aspira",
        version=version("aspira"),
        summary="From beliefs to a checked plan.",
        description="Choose **Authorize** and give the API key. Then open a route and run an example.",
        lifespan=_lifespan,
        docs_url=None,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.settings = settings
    app.state.desk = Desk(settings)
    app.add_middleware(BodyLimit, most=settings.max_body_bytes)
    app.add_middleware(Privacy)
    problems.install(app)

    for router in (solving.router, studies.router, invitations.router, jobs.router):
        app.include_router(router, dependencies=[Depends(ApiKey(key))], responses=problems.documented(401))
    app.include_router(interviews.router)
    app.include_router(health.router)
    openapi.install(app)
    pages.install(app)
    return app


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    app.state.desk.runner.warm()
    with app.state.desk.dispatcher.running():
        yield
    app.state.desk.database.close()
