"""Hands jobs to a Dask scheduler. `remote` is the other end.

If this server dies, its connection closes and Dask drops its jobs. Their leases then pass them on.
"""

from __future__ import annotations

import asyncio
import logging
import pickle
import uuid
from collections.abc import Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from threading import Thread
from typing import Any, cast

from distributed import Client

from service.jobs import remote
from service.jobs.executor import Output, Task, UnreachableError
from service.worker import Progress, Stop, WorkerLostError

_CONNECT_SECONDS = 5
_GLANCE_SECONDS = 0.1
_log = logging.getLogger(__name__)


class ClusterExecutor:
    """Keeps a connection to the scheduler, on an event loop of its own, for as long as it is `running`."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._client: Client | None = None
        self._watchers: dict[str, Progress] = {}

    @contextmanager
    def running(self) -> Iterator[None]:
        self._loop = asyncio.new_event_loop()
        keeper = self._loop.create_task(self._stay_connected())

        def turn() -> None:
            with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
                runner.run(asyncio.wait([keeper]))

        thread = Thread(target=turn, name="cluster", daemon=True)
        thread.start()
        try:
            yield
        finally:
            self._loop.call_soon_threadsafe(keeper.cancel)
            thread.join(_CONNECT_SECONDS)

    def is_ready(self) -> bool:
        return self._client is not None

    def run(self, task: Task, *, seconds: float, progress: Progress, stop: Stop) -> Output:
        if (client := self._client) is None:
            raise UnreachableError
        key = f"job-{uuid.uuid4().hex}"
        progress("Waiting for a worker", 0.0)
        self._watchers[key] = progress
        submitted = _submit(client, key, pickle.dumps(task), seconds)
        outcome: Future[bytes] = asyncio.run_coroutine_threadsafe(submitted, self._loop)
        try:
            while not wait([outcome], _GLANCE_SECONDS).done:
                if stop.is_set():
                    raise WorkerLostError
                if self._client is not client:
                    raise UnreachableError
            return cast(Output, remote.unpacked(outcome.result))
        finally:
            outcome.cancel()
            del self._watchers[key]

    async def _stay_connected(self) -> None:
        warned = False
        while True:
            try:
                async with Client(
                    self._address, asynchronous=True, set_as_default=False, timeout=_CONNECT_SECONDS
                ) as client:
                    _log.info("Connected to the scheduler at %s.", self._address)
                    warned = False
                    await self._use(client)
                reason = "The connection closed."
            except Exception as error:
                reason = str(error)
            if not warned:
                _log.warning("Jobs wait for the scheduler at %s. %s", self._address, reason)
            warned = True
            await asyncio.sleep(5 * _GLANCE_SECONDS)

    async def _use(self, client: Client) -> None:
        """Until its first stream closes. A client may open another, but that has lost its subscription."""
        client.subscribe_topic(remote.PROGRESS, self._heard)
        self._client, stream = client, client.scheduler_comm
        try:
            while not stream.closed():
                await asyncio.sleep(_GLANCE_SECONDS)
        finally:
            self._client = None

    def _heard(self, event: tuple[float, Any]) -> None:
        key, doing, share = event[1]
        if watcher := self._watchers.get(key):
            watcher(doing, share)


async def _submit(client: Client, key: str, task: bytes, seconds: float) -> bytes:
    # A job gives up its thread at once, so it need not wait behind the chunks of other jobs.
    future = client.submit(
        remote.attend, remote.RELEASE, task, seconds, key=key, retries=remote.RETRIES, priority=1
    )
    try:
        return cast(bytes, await future)
    finally:
        future.release()
