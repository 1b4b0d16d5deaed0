"""Refuses an oversized body without reading it. Starlette's own limit answers in plain text."""

from __future__ import annotations

import re

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from service.api.privacy import route_path
from service.api.problems import Refusal, respond

ANSWER_BYTES = 300_000
"""Enough for the weights of the most goals, under the longest names."""
_SMALL = re.compile(r"/i/|/v1/interviews/|/v1/studies/[^/]*/(interviews|jobs)")


class BodyLimit:
    def __init__(self, app: ASGIApp, most: int) -> None:
        self._app = app
        self._most = most

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        most, remedy = self._most, "Send less, or start the server with a higher ASPIRA_MAX_BODY_BYTES."
        if most > ANSWER_BYTES and _SMALL.match(route_path(scope)):
            most, remedy = ANSWER_BYTES, "Send one answer, one name or one job."
        detail = f"The body is over this server's limit of {most:,} bytes. {remedy}"
        declared = Headers(scope=scope).get("content-length", "")
        if declared.isdecimal() and float(declared) > most:
            return await respond(413, detail)(scope, receive, send)

        received = 0

        async def counted() -> Message:
            # A chunked body declares no length.
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > most:
                raise Refusal(413, detail)
            return message

        return await self._app(scope, counted, send)
