"""Where a job's work is done."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Protocol

from service.settings import Settings, SettingsError
from service.worker import Pool, Progress, Stop


@dataclass(frozen=True)
class Output:
    """What a job leaves, as JSON."""

    result: str
    report: str | None = None


Task = Callable[[Progress], Output]
"""All of a job's work. It pickles, needs no database, and may be run again with the same outcome."""


class UnreachableError(Exception):
    """The way to the workers is broken. It is no fault of the job, which waits until it is mended."""


class Executor(Protocol):
    def running(self) -> AbstractContextManager[object]:
        """Tasks may be run during this block."""

    def is_ready(self) -> bool:
        """Whether a task could be handed over now. It does not block."""

    def run(self, task: Task, *, seconds: float, progress: Progress, stop: Stop) -> Output:
        """What `task` returns or raises. Several threads may call this at once.

        Raises `WorkerLostError`, and ends the work, if it dies, takes over `seconds`, or `stop` is set.
        An executor that retries by itself raises `StudyError` once it gives up.
        """


# Apart from those of requests. They stay warm, because PyMC compiles its model once in each process.
_workers = Pool()


class LocalExecutor:
    """Runs each task in a process on this machine."""

    def running(self) -> AbstractContextManager[object]:
        return nullcontext()

    def is_ready(self) -> bool:
        return True

    def run(self, task: Task, *, seconds: float, progress: Progress, stop: Stop) -> Output:
        with _workers.lend() as worker:
            return worker.call(task, seconds, progress=progress, stop=stop)


def executor_for(settings: Settings) -> Executor:
    if settings.cluster is None:
        return LocalExecutor()
    try:
        from service.jobs.cluster import ClusterExecutor
    except ModuleNotFoundError as error:
        raise SettingsError(
            f"ASPIRA_CLUSTER needs the package {error.name}. Install it with: pip install 'aspira[cluster]'"
        ) from None
    return ClusterExecutor(settings.cluster)
