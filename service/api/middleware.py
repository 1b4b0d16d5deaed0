"""Gives each request an id, and accounts for it in the log and the metrics however it ends."""

from __future__ import annotations

import asyncio
import logging
import re
import secrets
import time
from urllib.parse import quote

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from service import logs
from service.api.problems import respond
from service.metrics import Metrics

HEADER = "X-Request-ID"
_ID = re.compile(r"[A-Za-z0-9._-]{8,64}")
_POLLED = ("/healthz", "/metrics")
_log = logging.getLogger("service.requests")


class Observer:
    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app, self._metrics = app, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        given = Headers(scope=scope).get(HEADER, "")
        request_id = given if _ID.fullmatch(given) else secrets.token_hex(8)
        start, status = time.perf_counter(), 0

        async def marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                MutableHeaders(scope=message)[HEADER] = request_id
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
                self._account(scope, status, time.perf_counter() - start)

    def _account(self, scope: Scope, status: int, seconds: float) -> None:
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
