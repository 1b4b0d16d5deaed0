"""Puts the application together."""

from __future__ import annotations

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import Depends, FastAPI

from service import pages
from service.api import openapi, problems
from service.api.auth import ApiKey
from service.api.middleware import AccessLog, BodyLimit, PrivateHeaders
from service.api.routes import health, interviews, invitations, jobs, rounds, solving, studies, tables
from service.app.services import Services
from service.ops import logs
from service.ops.metrics import Metrics
from service.ops.settings import Settings
from service.store.keys import shared_key, stored_key


def create_app(settings: Settings | None = None) -> FastAPI:
    """The ASGI application. Without `settings`, they are read from the environment.

    Raises `SettingsError` if the settings or the database cannot be used.
    """
    settings = settings or Settings.from_environment()
    logs.start(settings)
    services, stored = Services(settings), None
    if settings.api_key is not None:
        key = settings.api_key.get_secret_value()
    else:
        database = services.database
        stored = stored_key(settings.data_dir) if database.is_sqlite else shared_key(database)
        key = stored.value
    logs.hide_key(key)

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
    app.state.services, app.state.metrics = services, Metrics(services.workload)
    app.state.stored_key, app.state.stopping = stored, False
    app.add_middleware(BodyLimit, most=settings.max_body_bytes)
    app.add_middleware(PrivateHeaders)
    app.add_middleware(AccessLog, metrics=app.state.metrics)
    problems.install(app)

    guard = [Depends(ApiKey(key))]
    for part in (solving, studies, tables, invitations, rounds, jobs):
        app.include_router(part.router, dependencies=guard, responses=problems.documented(401, 429, 503))
    app.include_router(interviews.router, responses=problems.documented(429, 503))
    app.include_router(health.guarded, dependencies=guard, responses=problems.documented(401))
    app.include_router(health.router)
    openapi.install(app)
    pages.install(app, key)
    return app


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    with app.state.services.running():
        yield
