"""What the dispatcher needs of a place to run jobs, and that place on this machine."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Protocol

from aspira.results import ProgressMonitor
from service.workers.process import StopSignal, WorkerPool


@dataclass(frozen=True)
class JobOutput:
    """What a job leaves, as JSON."""

    result: str | None
    """`None` if the job was stopped before it had a plan."""
    report: str | None = None
    stopped: bool = False
    """Whether an interrupt cut the work short."""


JobTask = Callable[[ProgressMonitor], JobOutput]
"""All of a job's work. It pickles, needs no database, and may be run again with the same outcome."""


class UnreachableError(Exception):
    """The way to the workers is broken. It is no fault of the job, which waits until it is mended."""


class Executor(Protocol):
    def running(self) -> AbstractContextManager[object]:
        """Tasks may be run during this block."""

    def is_ready(self) -> bool:
        """Whether a task could be handed over now. It does not block."""

    def run(
        self,
        task: JobTask,
        *,
        seconds: float,
        progress: ProgressMonitor,
        stop: StopSignal,
        interrupt: StopSignal,
    ) -> JobOutput:
        """What `task` returns or raises. Several threads may call this at once.

        Raises `WorkerLostError`, and ends the work, if it dies, takes over `seconds`, or `stop` is set.
        Once `interrupt` is set, the task's solves end with what they have, and it returns early.
        An executor that retries by itself raises `StudyError` once it gives up.
        """


# Apart from those of requests. They stay warm, because PyMC compiles its model once in each process.
_workers = WorkerPool()


class LocalExecutor:
    """Runs each task in a process on this machine."""

    def running(self) -> AbstractContextManager[object]:
        return nullcontext()

    def is_ready(self) -> bool:
        return True

    def run(
        self,
        task: JobTask,
        *,
        seconds: float,
        progress: ProgressMonitor,
        stop: StopSignal,
        interrupt: StopSignal,
    ) -> JobOutput:
        with _workers.borrow() as worker:
            return worker.call(task, seconds, progress=progress, stop=stop, interrupt=interrupt)
