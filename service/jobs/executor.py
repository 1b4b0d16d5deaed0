"""Where a job's work is done."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from threading import Event
from typing import Protocol

from service.worker import Pool, Progress


@dataclass(frozen=True)
class Output:
    """What a job leaves, as JSON."""

    result: str
    report: str | None = None


Task = Callable[[Progress], Output]
"""All of a job's work. It pickles, needs no database, and may be run again with the same outcome."""


class Executor(Protocol):
    def run(self, task: Task, *, seconds: float, progress: Progress, stop: Event) -> Output:
        """What `task` returns or raises. Several threads may call this at once.

        Raises `WorkerLostError`, with the work ended, if it dies, takes over `seconds`, or `stop` is set.
        """


# Apart from those of requests. They stay warm, because PyMC compiles its model once in each process.
_workers = Pool()


class LocalExecutor:
    """Runs each task in a process on this machine."""

    def run(self, task: Task, *, seconds: float, progress: Progress, stop: Event) -> Output:
        with _workers.lend() as worker:
            return worker.call(task, seconds, progress=progress, stop=stop)
