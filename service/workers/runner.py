"""Runs the library for a request: in worker processes, a few at a time, and for a limited time."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from anyio import CapacityLimiter, to_thread

from aspira import SolverError, StudyError
from service.queues import Line
from service.settings import Settings
from service.worker import Pool, WorkerLostError

T = TypeVar("T")

_workers = Pool()


class Runner:
    def __init__(self, settings: Settings) -> None:
        self.seconds = settings.max_solve_seconds
        """The time limit that work must give its solver."""
        self._deadline = settings.max_solve_seconds + settings.solve_grace_seconds
        # Threads of their own wait for the workers, so solves never use up those that serve other routes.
        self._slots = CapacityLimiter(settings.concurrent_solves)
        self.line = Line(settings.concurrent_solves, settings.max_waiting_solves)

    async def run(self, work: Callable[..., T], *arguments: object) -> T:
        """`work(*arguments)` in a worker. All of it must pickle, and so must what it returns.

        Raises `BusyError` if too many wait already.
        """
        async with self.line.turn():
            return await to_thread.run_sync(self._call, partial(work, *arguments), limiter=self._slots)

    def warm(self) -> None:
        """Start a worker ahead of the first request that needs one."""
        _workers.warm()

    def _call(self, work: Callable[[], T]) -> T:
        try:
            with _workers.lend() as worker:
                return worker.call(work, self._deadline)
        except WorkerLostError as error:
            if error.overran:
                raise StudyError.at(
                    "",
                    f"The work was stopped after {self._deadline:g} seconds, this server's limit.",
                    "Make the study smaller, or start the server with a higher ASPIRA_MAX_SOLVE_SECONDS.",
                ) from None
            raise SolverError("The process that worked on the study died, perhaps out of memory.") from None
