"""What runs on a Dask worker: a job, and the chunks of its sweeps.

Dask cannot stop a task that has begun, so each one only watches over a process that does the work. Work and
outcomes travel pickled: Dask then retries what dies, and leaves alone an error that would only come again.
"""

from __future__ import annotations

import math
import pickle
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, suppress
from dataclasses import astuple
from functools import cache, partial
from importlib.metadata import version
from threading import Event
from typing import Any

from distributed import Client, KilledWorker, Security, get_worker, secede
from distributed.client import ClosedClientError

from aspira import StudyError
from aspira.results import ProgressMonitor, SolveProgress
from optimize.parametric import map_serially, using_mapper
from optimize.solvers import stop_request
from service.workers.executor import JobOutput, LocalExecutor, UnreachableError
from service.workers.process import WorkerLostError, WorkerPool

PROGRESS = "aspira-progress"
"""The scheduler's topic. One serves all jobs, because it never forgets a topic."""
RELEASE = version("aspira")
RETRIES = 2
_POLL_SECONDS = 0.1
_OWN_COPIES = 8
"""Dask sends a group's first tasks to wherever their input is, and a worker that holds a job is slow to steal
them. So these chunks carry their input with them."""
_INSTALL = f"Install aspira[cluster]=={RELEASE} for the scheduler and every worker."

_solvers = WorkerPool()
_interrupts: dict[str, Event] = {}
"""Of the jobs that run on this worker, by key."""


class _TaskCancelled:
    """Set once nobody waits for the calling task, or its worker closes."""

    def __init__(self) -> None:
        self._worker = get_worker()
        self._key = self._worker.get_current_task()

    def is_set(self) -> bool:
        task = self._worker.state.tasks.get(self._key)
        return task is None or task.state == "cancelled" or self._worker.status.name in ("closing", "closed")


def run_job(release: str, task: bytes, seconds: float) -> bytes:
    """The Dask task for a job."""
    worker, stop = get_worker(), _TaskCancelled()
    key = worker.get_current_task()
    secede()  # Or jobs could hold every thread while they wait for their chunks.

    def progress(state: SolveProgress) -> None:
        worker.log_event(PROGRESS, (key, *astuple(state)))

    job = partial(_run_with_cluster, worker.scheduler.address, worker.security, task)
    run = partial(LocalExecutor().run, job, seconds=seconds, progress=progress, stop=stop)
    try:
        return _packed(release, partial(run, interrupt=_interrupts.setdefault(key, Event())))
    finally:
        _interrupts.pop(key, None)


def interrupt_job(key: str) -> None:
    """For every worker. Only the one that runs the job acts on it."""
    if interrupt := _interrupts.get(key):
        interrupt.set()


def run_chunk(release: str, shared: bytes, item: bytes) -> bytes:
    """The Dask task for a chunk. It needs no time limit of its own, because it ends with its job."""
    with _solvers.borrow() as solver:
        return _packed(
            release, lambda: solver.call(partial(_apply, shared, item), math.inf, stop=_TaskCancelled())
        )


def unpacked(fetch: Callable[[], bytes]) -> Any:
    """What the work of a Dask task returned or raised."""
    try:
        packed = fetch()
    except (KilledWorker, WorkerLostError):
        problem = "The cluster's workers died each time that they ran this job, perhaps out of memory."
        raise StudyError.at("", problem, "Ask for fewer draws, or give the workers more memory.") from None
    except (CancelledError, ClosedClientError, OSError) as error:
        raise UnreachableError from error
    except Exception as error:
        reason = f"{type(error).__name__}: {error}".partition("\n")[0]
        raise StudyError.at("", f"The cluster could not start this job ({reason}).", _INSTALL) from error
    value, failure = pickle.loads(packed)
    if failure is not None:
        raise failure
    return value


def _packed(release: str, work: Callable[[], object]) -> bytes:
    try:
        if release != RELEASE:
            remedy = f"Install aspira[cluster]=={release} on every worker."
            raise StudyError.at("", f"A worker has Aspira {RELEASE}, and the server has {release}.", remedy)
        return pickle.dumps((work(), None))
    except Exception as error:
        if isinstance(error, WorkerLostError) and not error.overran:
            raise
        return pickle.dumps((None, error))


def _apply(shared: bytes, item: bytes) -> object:
    function, common = pickle.loads(shared)
    return function(common, pickle.loads(item))


def _run_with_cluster(address: str, security: Security, task: bytes, progress: ProgressMonitor) -> JobOutput:
    """The job's own process submits its chunks, so Dask drops them however that process ends."""
    with ExitStack() as stack:

        @cache
        def connect() -> Client:
            try:
                return stack.enter_context(Client(address, security=security, set_as_default=False))
            except OSError as error:
                raise UnreachableError from error

        stack.enter_context(using_mapper(partial(_map, connect)))
        output: JobOutput = pickle.loads(task)(progress)
        return output


def _map(
    connect: Callable[[], Client], function: Callable[[Any, Any], Any], shared: Any, items: Sequence[Any]
) -> Iterator[Any]:
    if len(items) < 2 or stop_request.is_set():
        yield from map_serially(function, shared, items)
        return
    client, name, futures = connect(), uuid.uuid4().hex, []
    try:
        # A task, unlike scattered data, is made again if the worker that holds it dies.
        payload = pickle.dumps((function, shared))
        common = client.submit(bytes, payload, key=f"shared-{name}")
        for number, item in enumerate(items):
            # Early chunks go first: a sweep that runs out of time keeps only those, and jobs take turns.
            options = {"key": (f"chunk-{name}", number), "priority": -number, "retries": RETRIES}
            given = payload if number < _OWN_COPIES else common
            futures.append(client.submit(run_chunk, RELEASE, given, pickle.dumps(item), **options))
        for future, item in zip(futures, items, strict=True):
            while not (future.done() or stop_request.is_set()):
                with suppress(TimeoutError):
                    future.exception(_POLL_SECONDS)
            # Other processes know nothing of a stop. In this one, a chunk then returns at once, unsolved.
            yield unpacked(future.result) if future.done() else function(shared, item)
    except (CancelledError, ClosedClientError) as error:
        raise UnreachableError from error
    finally:
        with suppress(ClosedClientError):
            client.cancel(futures)
