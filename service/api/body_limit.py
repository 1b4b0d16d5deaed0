"""Refuses an oversized body without reading it. Starlette's own limit answers in plain text."""

from __future__ import annotations

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from service.api.problems import Refusal, respond


class BodyLimit:
    def __init__(self, app: ASGIApp, most: int) -> None:
        self._app = app
        self._most = most
        self._detail = (
            f"The body is over this server's limit of {most:,} bytes. "
            "Send less, or start the server with a higher ASPIRA_MAX_BODY_BYTES."
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        declared = Headers(scope=scope).get("content-length", "")
        if declared.isdecimal() and float(declared) > self._most:
            return await respond(413, self._detail)(scope, receive, send)

        received = 0

        async def counted() -> Message:
            # A chunked body declares no length.
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > self._most:
                raise Refusal(413, self._detail)
            return message

        return await self._app(scope, counted, send)
