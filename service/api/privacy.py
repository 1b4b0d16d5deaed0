"""Keeps the API's responses out of caches, and its addresses out of referrers."""

from __future__ import annotations

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

HEADERS = {"Cache-Control": "no-store", "Referrer-Policy": "no-referrer", "X-Content-Type-Options": "nosniff"}


def route_path(scope: Scope) -> str:
    """The path without the prefix that a proxy adds."""
    path: str = scope.get("path", "")
    return path.removeprefix(scope.get("root_path", ""))


class Privacy:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(HEADERS)
            await send(message)

        await self._app(scope, receive, marked if route_path(scope).startswith("/v1/") else send)
