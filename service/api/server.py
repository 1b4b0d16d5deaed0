"""Uvicorn, as `aspira serve` runs it."""

from __future__ import annotations

import logging
import math
import socket
import time

import anyio
import uvicorn
from fastapi import FastAPI

_POLL_SECONDS = 0.05
_log = logging.getLogger(__name__)


class Server(uvicorn.Server):
    def __init__(self, app: FastAPI) -> None:
        self._state = app.state
        seconds = math.ceil(app.state.settings.shutdown_seconds)
        super().__init__(
            uvicorn.Config(app, log_config=None, access_log=False, timeout_graceful_shutdown=seconds)
        )

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """It goes on serving while a load balancer notices that it is no longer ready."""
        _log.info("Stopping.")
        self._state.stopping = True
        end = time.monotonic() + self._state.settings.drain_seconds
        while time.monotonic() < end and not self.force_exit:
            await anyio.sleep(_POLL_SECONDS)
        await super().shutdown(sockets)
