"""What routes take from the application."""

from typing import Annotated

from fastapi import Depends, Request

from service.desk import Desk


async def _desk(request: Request) -> Desk:
    desk: Desk = request.app.state.desk
    return desk


AppDesk = Annotated[Desk, Depends(_desk)]


def interview_url(request: Request, token: str) -> str:
    """The link that is sent to a person."""
    return f"{request.app.state.settings.public_url or str(request.base_url).rstrip('/')}/i/{token}"
