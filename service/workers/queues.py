"""Queues of requests that wait for a worker. A full queue refuses, so a wait stays bounded."""

from __future__ import annotations

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import anyio

from service.errors import BusyError


class BoundedQueue:
    """First come, first served. Only the event loop may use it."""

    def __init__(self, at_once: int, most_waiting: int) -> None:
        self._slots = anyio.Semaphore(at_once)
        self._at_once, self._most = at_once, at_once + most_waiting
        self._present = 0

    @property
    def waiting(self) -> int:
        return max(0, self._present - self._at_once)

    @asynccontextmanager
    async def slot(self) -> AsyncIterator[None]:
        if self._present >= self._most:
            raise BusyError("Too many requests are waiting for the solver.", retry_seconds=5)
        self._present += 1
        try:
            async with self._slots:
                yield
        finally:
            self._present -= 1
