"""What every request passes through, from the outside in."""

from __future__ import annotations

import asyncio
import logging
import re
import secrets
import time
from urllib.parse import quote

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from service.api.problems import respond
from service.ops import logs
from service.ops.metrics import Metrics
from service.web.context import route_path
from service.web.errors import Refusal
from service.web.responses import PRIVATE

ANSWER_BYTES = 300_000
"""Enough for the weights of the most goals, under the longest names."""
_SMALL = re.compile(r"/i/|/v1/interviews/|/v1/studies/[^/]*/(interviews|jobs|rounds)")
_ID_HEADER = "X-Request-ID"
_ID = re.compile(r"[A-Za-z0-9._-]{8,64}")
_POLLED = ("/healthz", "/metrics")
_log = logging.getLogger("service.requests")


class AccessLog:
    """Gives each request an id, and records it in the log and the metrics however it ends."""

    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app, self._metrics = app, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        given = Headers(scope=scope).get(_ID_HEADER, "")
        request_id = given if _ID.fullmatch(given) else secrets.token_hex(8)
        start, status = time.perf_counter(), 0

        async def marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                MutableHeaders(scope=message)[_ID_HEADER] = request_id
            await send(message)

        with logs.about(request_id=request_id):
            try:
                await self._app(scope, receive, marked)
            except Exception:
                # Its text may hold anything, so it stays in the log.
                _log.exception("The request failed.")
                if not status:
                    await respond(500, "The server failed. Its log has the cause.")(scope, receive, marked)
            except asyncio.CancelledError:
                if not status:
                    refusal = respond(503, "The server is stopping. Try again.", headers={"Retry-After": "1"})
                    await refusal(scope, receive, marked)
                raise
            finally:
                self._record(scope, status, time.perf_counter() - start)

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        """The query is left out, and the metrics see only the route's template."""
        method, path = scope["method"], quote(scope["path"], errors="replace")
        route = getattr(scope.get("route"), "path", "other")
        self._metrics.count_request(method, route, status, seconds)
        details = {"method": method, "path": path, "route": route, "status": status}
        details |= {"seconds": round(seconds, 4), "client": (scope.get("client") or [None])[0]}
        level = logging.DEBUG if status == 200 and route.startswith(_POLLED) else logging.INFO
        _log.log(
            level, "%s %s %d in %.0f ms", method, path, status, 1000 * seconds, extra={"details": details}
        )


class PrivateHeaders:
    """Marks the API's responses. The pages set stricter headers of their own."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(PRIVATE)
            await send(message)

        await self._app(scope, receive, marked if route_path(scope).startswith("/v1/") else send)


class BodyLimit:
    """Refuses an oversized body without reading it. Starlette's own limit answers in plain text."""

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
