"""What routes take from the application."""

from typing import Annotated

from fastapi import Depends, Request
from starlette.types import Scope

from service.app.services import Services


def services_of(request: Request) -> Services:
    services: Services = request.app.state.services
    return services


async def _services(request: Request) -> Services:
    # FastAPI would run a plain function in a thread.
    return services_of(request)


AppServices = Annotated[Services, Depends(_services)]


def route_path(scope: Scope) -> str:
    """The path without the prefix that a proxy adds."""
    path: str = scope.get("path", "")
    return path.removeprefix(scope.get("root_path", ""))


def interview_url(request: Request, token: str) -> str:
    """The link that is sent to a person."""
    return f"{request.app.state.settings.public_url or str(request.base_url).rstrip('/')}/i/{token}"
