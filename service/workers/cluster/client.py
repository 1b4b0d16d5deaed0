"""Hands jobs to a Dask scheduler.

If this server dies, its connection closes and Dask drops its jobs. Their leases then pass them on.
"""

from __future__ import annotations

import asyncio
import logging
import pickle
import uuid
from collections.abc import Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from threading import Thread
from typing import Any, cast

from distributed import Client

from aspira.results import ProgressMonitor, SolveProgress
from service.workers.cluster import remote
from service.workers.executor import JobOutput, JobTask, UnreachableError
from service.workers.process import StopSignal, WorkerLostError

_CONNECT_SECONDS = 5
_RECONNECT_SECONDS = 0.5
_POLL_SECONDS = 0.1
_log = logging.getLogger("service.jobs.cluster")  # As released: operators filter by it.


class ClusterExecutor:
    """Keeps a connection to the scheduler, on an event loop of its own, for as long as it is `running`."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._client: Client | None = None
        self._callbacks: dict[str, ProgressMonitor] = {}

    @contextmanager
    def running(self) -> Iterator[None]:
        self._loop = asyncio.new_event_loop()
        connection = self._loop.create_task(self._stay_connected())

        def run_loop() -> None:
            with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
                runner.run(asyncio.wait([connection]))

        thread = Thread(target=run_loop, name="cluster", daemon=True)
        thread.start()
        try:
            yield
        finally:
            self._loop.call_soon_threadsafe(connection.cancel)
            thread.join(_CONNECT_SECONDS)

    def is_ready(self) -> bool:
        return self._client is not None

    def run(
        self,
        task: JobTask,
        *,
        seconds: float,
        progress: ProgressMonitor,
        stop: StopSignal,
        interrupt: StopSignal,
    ) -> JobOutput:
        if (client := self._client) is None:
            raise UnreachableError
        key = f"job-{uuid.uuid4().hex}"
        progress(SolveProgress("Waiting for a worker"))
        self._callbacks[key] = progress
        submitted = _submit(client, key, pickle.dumps(task), seconds, interrupt)
        outcome: Future[bytes] = asyncio.run_coroutine_threadsafe(submitted, self._loop)
        try:
            while not wait([outcome], _POLL_SECONDS).done:
                if stop.is_set():
                    raise WorkerLostError
                if self._client is not client:
                    raise UnreachableError
            return cast(JobOutput, remote.unpacked(outcome.result))
        finally:
            outcome.cancel()
            del self._callbacks[key]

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
            await asyncio.sleep(_RECONNECT_SECONDS)

    async def _use(self, client: Client) -> None:
        """Until its first stream closes. A client may open another, but that has lost its subscription."""
        client.subscribe_topic(remote.PROGRESS, self._on_progress)
        self._client, stream = client, client.scheduler_comm
        try:
            while not stream.closed():
                await asyncio.sleep(_POLL_SECONDS)
        finally:
            self._client = None

    def _on_progress(self, event: tuple[float, Any]) -> None:
        key, *state = event[1]
        if callback := self._callbacks.get(key):
            callback(SolveProgress(*state))


async def _submit(client: Client, key: str, task: bytes, seconds: float, interrupt: StopSignal) -> bytes:
    # A job gives up its thread at once, so it need not wait behind the chunks of other jobs.
    future = client.submit(
        remote.run_job, remote.RELEASE, task, seconds, key=key, retries=remote.RETRIES, priority=1
    )
    relay = asyncio.create_task(_relay(client, key, interrupt))
    try:
        return cast(bytes, await future)
    finally:
        relay.cancel()
        future.release()


async def _relay(client: Client, key: str, interrupt: StopSignal) -> None:
    """Again and again, because the job may not have begun, or may begin anew on another worker."""
    while True:
        await asyncio.sleep(_POLL_SECONDS)
        if interrupt.is_set():
            with suppress(OSError):
                await client.run(remote.interrupt_job, key, on_error="ignore")
