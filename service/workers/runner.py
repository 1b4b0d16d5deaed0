"""Keeps a request's blocking work off the event loop: transactions in threads, the library in processes."""

from __future__ import annotations

from collections.abc import Callable, Coroutine
from functools import partial, wraps
from typing import Any, ParamSpec, TypeVar

from anyio import CapacityLimiter, to_thread

from aspira import SolverError, StudyError
from service.ops.settings import Settings
from service.workers.process import WorkerLostError, WorkerPool
from service.workers.queues import BoundedQueue

P = ParamSpec("P")
T = TypeVar("T")

_workers = WorkerPool()


def in_thread(blocking: Callable[P, T]) -> Callable[P, Coroutine[Any, Any, T]]:
    """Makes a function that blocks into one to await."""

    @wraps(blocking)
    async def call(*arguments: P.args, **keywords: P.kwargs) -> T:
        return await to_thread.run_sync(partial(blocking, *arguments, **keywords))

    return call


class RequestRunner:
    """Runs the services' tasks in worker processes, a few at a time, and each for a limited time."""

    def __init__(self, settings: Settings) -> None:
        self.seconds = settings.max_solve_seconds
        """The time limit that work must give its solver."""
        self._deadline = settings.max_solve_seconds + settings.solve_grace_seconds
        # Threads of their own wait for the workers, so solves never use up those that serve other routes.
        self._threads = CapacityLimiter(settings.concurrent_solves)
        self.queue = BoundedQueue(settings.concurrent_solves, settings.max_waiting_solves)

    async def run(self, work: Callable[..., T], *arguments: object) -> T:
        """`work(*arguments)` in a worker. All of it must pickle, and so must what it returns.

        Raises `BusyError` if too many wait already.
        """
        async with self.queue.slot():
            return await to_thread.run_sync(self._call, partial(work, *arguments), limiter=self._threads)

    def warm(self) -> None:
        """Start a worker ahead of the first request that needs one."""
        _workers.warm()

    def _call(self, work: Callable[[], T]) -> T:
        try:
            with _workers.borrow() as worker:
                return worker.call(work, self._deadline)
        except WorkerLostError as error:
            if error.overran:
                raise StudyError.at(
                    "",
                    f"The work was stopped after {self._deadline:g} seconds, this server's limit.",
                    "Make the study smaller, or start the server with a higher ASPIRA_MAX_SOLVE_SECONDS.",
                ) from None
            raise SolverError("The process that worked on the study died, perhaps out of memory.") from None
