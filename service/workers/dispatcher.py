"""Claims jobs from the database, keeps their leases, and writes down how they end.

Nothing that matters is held here: if this process is killed, its leases run out and any server carries on.
"""

from __future__ import annotations

import logging
import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from datetime import timedelta
from threading import Event, Lock, Thread
from typing import TypeVar

from aspira import SolveProgress, SolverError, StudyError
from aspira.study import Fault
from service.errors import faults_of
from service.ops import logs
from service.ops.settings import Settings
from service.store.database import OUTAGES, Database, reason
from service.store.jobs import JobRepository, Lease
from service.store.tables import now
from service.workers.executor import Executor, JobTask, UnreachableError
from service.workers.process import WorkerLostError

T = TypeVar("T")

MOST_DEATHS = 3
MOST_ATTEMPTS = 100
"""Restarts are seldom the job's fault, but one that brings its whole server down must end too."""
_HEARTBEAT_SECONDS = 0.5
_PRUNE_SECONDS = 60
_WIND_UP_SECONDS = 3.0
"""After a stop, for work that has shown no plan. Sampling, and a solver other than HiGHS, cannot hear one."""
_log = logging.getLogger("service.jobs.dispatcher")  # As released: operators filter by it.

_RunOutcome = tuple[str, Callable[[JobRepository], None]]
"""How a run went, and the statement that records it."""


@dataclass
class _JobRun:
    lease: Lease
    stop: Event = field(default_factory=Event)
    """Ends the worker, and loses its work."""
    interrupt: Event = field(default_factory=Event)
    """Asks the worker for the best plan that it has."""
    ended: Event = field(default_factory=Event)
    progress: SolveProgress = field(default_factory=lambda: SolveProgress("Starting"))
    began: float = field(default_factory=time.monotonic)
    wind_up_by: float = math.inf

    def set_progress(self, progress: SolveProgress) -> None:
        self.progress = progress

    def wind_up(self) -> None:
        self.interrupt.set()
        self.wind_up_by = min(self.wind_up_by, time.monotonic() + _WIND_UP_SECONDS)
        if self.progress.score is None and time.monotonic() > self.wind_up_by:
            self.stop.set()


class Dispatcher:
    """This server's share of the jobs: a thread that claims and renews them, and one more for each run.

    `JobService` owns it, and gives it `task`: the work of the job with an id, or `None` if the job is gone.
    """

    def __init__(
        self,
        database: Database,
        settings: Settings,
        executor: Executor,
        task: Callable[[str], JobTask | None],
    ) -> None:
        self._database, self._settings, self._executor, self._task = database, settings, executor, task
        self._runs: list[_JobRun] = []
        self._woken, self._next_pruning = Event(), 0.0
        self.outcomes = dict.fromkeys(("done", "failed", "stopped", "interrupted"), 0)
        """How this server's runs have ended."""
        self._counting = Lock()

    def wake(self) -> None:
        """Look at the database now. What other servers change is seen at the next heartbeat."""
        self._woken.set()

    @contextmanager
    def running(self) -> Iterator[None]:
        """Runs jobs during the block. Those that are unfinished at its end go back to the queue."""
        closing = Event()
        thread = Thread(target=self._loop, args=(closing,), name="jobs", daemon=True)
        with self._executor.running():
            thread.start()
            try:
                yield
            finally:
                closing.set()
                self.wake()
                thread.join()

    def _loop(self, closing: Event) -> None:
        failing = False
        while not closing.is_set():
            try:
                self._heartbeat()
                if failing:
                    _log.info("Jobs can be claimed and renewed again.")
                failing = False
            except Exception as error:
                if not failing:
                    message = "Jobs cannot be claimed or renewed for now: %s"
                    _log.error(message, reason(error), exc_info=not isinstance(error, OUTAGES))
                failing = True
            self._woken.wait(min(_HEARTBEAT_SECONDS, self._settings.job_lease_seconds / 4))
            self._woken.clear()
        for run in self._runs:
            if run.interrupt.is_set():
                run.ended.wait(_WIND_UP_SECONDS)
            run.stop.set()
        for run in self._runs:
            run.ended.wait()

    def _heartbeat(self) -> None:
        seconds = self._settings.job_lease_seconds
        self._runs = [run for run in self._runs if not run.ended.is_set()]
        for run in self._runs:
            # The worker may be silent for long, so the clock is this one.
            progress = replace(run.progress, seconds=round(time.monotonic() - run.began, 1))
            with self._database.writing() as tx:
                if not tx.jobs.renew(run.lease, seconds, progress):
                    run.stop.set()
                elif tx.jobs.is_stopped(run.lease.id):
                    run.wind_up()
        while len(self._runs) < self._settings.concurrent_jobs and self._executor.is_ready():
            with self._database.reading() as tx:
                job_id = tx.jobs.next_free([run.lease.id for run in self._runs])
            if job_id is None:
                break
            with self._database.writing() as tx:
                lease = tx.jobs.claim(job_id, seconds)
            if lease is not None:
                Thread(target=self._run, args=(run := _JobRun(lease),), name="job", daemon=True).start()
                self._runs.append(run)
        if time.monotonic() >= self._next_pruning:
            with self._database.writing() as tx:
                tx.jobs.prune(now() - timedelta(days=self._settings.keep_jobs_days))
            self._next_pruning = time.monotonic() + _PRUNE_SECONDS

    def _run(self, run: _JobRun) -> None:
        with logs.about(job_id=run.lease.id):
            try:
                if task := self._retry_outages(run, lambda: self._task(run.lease.id)):
                    _log.info("The job starts, for attempt %d.", run.lease.attempt)
                    self._record_outcome(run, time.monotonic(), *self._execute(task, run))
            except Exception:
                _log.exception("The job cannot be read or saved. It runs again after its lease.")
            finally:
                run.ended.set()
                self.wake()

    def _record_outcome(
        self, run: _JobRun, start: float, outcome: str, record: Callable[[JobRepository], None]
    ) -> None:
        def save() -> None:
            with self._database.writing() as tx:
                record(tx.jobs)

        details = {"outcome": outcome, "seconds": round(time.monotonic() - start, 3)}
        _log.info("The job's run ended: %s.", outcome, extra={"details": details})
        with self._counting:
            self.outcomes[outcome] += 1
        self._retry_outages(run, save)

    def _retry_outages(self, run: _JobRun, act: Callable[[], T]) -> T:
        """An hour's work is not thrown away because the database restarts as it ends."""
        while True:
            try:
                return act()
            except OUTAGES:
                if run.stop.wait(_HEARTBEAT_SECONDS):
                    raise

    def _execute(self, task: JobTask, run: _JobRun) -> _RunOutcome:
        lease, seconds = run.lease, self._settings.max_job_seconds + self._settings.solve_grace_seconds

        def failure(*faults: Fault) -> _RunOutcome:
            return "failed", lambda jobs: jobs.fail(lease, [asdict(fault) for fault in faults])

        abandoned: _RunOutcome = "stopped", lambda jobs: jobs.abandon(lease)
        if lease.stopped:
            # The run that was asked to stop has been lost, and its plan with it.
            return abandoned
        if lease.attempt > MOST_ATTEMPTS:
            problem = f"The server stopped {MOST_ATTEMPTS} times while it ran this job."
            return failure(Fault("", problem, "Look for the cause in its log, then start the job again."))
        try:
            output = self._executor.run(
                task, seconds=seconds, progress=run.set_progress, stop=run.stop, interrupt=run.interrupt
            )
        except UnreachableError:
            if run.interrupt.is_set():
                return abandoned
            return "interrupted", lambda jobs: jobs.release(lease, died=False)
        except WorkerLostError as error:
            if run.interrupt.is_set():
                return abandoned
            if error.overran:
                problem = f"The job was stopped after {seconds:g} seconds, this server's limit."
                remedy = "Ask for fewer draws, or start the server with a higher ASPIRA_MAX_JOB_SECONDS."
                return failure(Fault("", problem, remedy))
            died = not run.stop.is_set()
            if lease.deaths + died < MOST_DEATHS:
                return "interrupted" if died else "stopped", lambda jobs: jobs.release(lease, died=died)
            problem = f"The process that ran this job died {MOST_DEATHS} times, perhaps out of memory."
            return failure(Fault("", problem, "Ask for fewer draws, or give the server more memory."))
        except (StudyError, SolverError) as error:
            # After a stop, the fault may be only that there was no time.
            return abandoned if run.interrupt.is_set() else failure(*faults_of(error))
        except Exception:
            _log.exception("The job failed.")
            return failure(Fault("", "The server failed.", "Its log has the cause."))
        if (result := output.result) is None:
            return abandoned
        outcome = "stopped" if output.stopped else "done"
        return outcome, lambda jobs: jobs.finish(lease, result, output.report, stopped=output.stopped)
