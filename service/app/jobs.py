"""Jobs: work that is too long for a request, and outlasts a restart."""

from __future__ import annotations

import hashlib
import logging
from dataclasses import dataclass, fields
from datetime import datetime
from functools import partial
from importlib.metadata import version as release
from typing import Literal, get_args

from anyio.to_thread import run_sync
from pydantic import TypeAdapter
from sqlalchemy import RowMapping

from aspira import Result
from aspira.changes import require_known
from aspira.fronts import Front
from aspira.results import Notice
from aspira.study import Fault, MethodName
from service.app.tasks import solving, versions
from service.app.tasks.solving import JobKind, JobRequest, ReportFormat, ResultInputs
from service.errors import BusyError, NotFoundError
from service.ops import logs
from service.ops.settings import Settings
from service.store.database import OUTAGES, Database, Transaction
from service.store.interviews import StoredInterview
from service.store.jobs import PLANS
from service.store.rounds import RoundAnswers
from service.workers.dispatcher import Dispatcher
from service.workers.executor import Executor, JobTask
from service.workers.runner import RequestRunner, in_thread

JobStage = Literal["queued", "running", "done", "failed", "cancelled"]

_INPUTS = TypeAdapter(ResultInputs)
_RELEASE = release("aspira")
_log = logging.getLogger("service.desk.docket")  # As released: operators filter by it.


@dataclass(frozen=True)
class Job:
    id: str
    study_id: str
    version: int
    kind: JobKind
    state: JobStage
    progress: float
    doing: str | None
    score: float | None
    gap: float | None
    seconds: float | None
    stopped: bool
    created: datetime
    finished: datetime | None
    faults: tuple[Fault, ...]
    """Why it failed."""


class JobService:
    """Queues jobs in the database and reads what they leave. The `dispatcher` of any server runs them."""

    def __init__(
        self, database: Database, runner: RequestRunner, executor: Executor, settings: Settings
    ) -> None:
        self._database, self._runner = database, runner
        self._seconds, self._most_queued = settings.max_job_seconds, settings.max_queued_jobs
        self.dispatcher = Dispatcher(database, settings, executor, self._task)

    @in_thread
    def start(self, study_id: str, request: JobRequest, *, reuse: bool = False) -> Job:
        """A job on the latest version and answers. With `reuse`, one that has the same inputs will do.

        It is on the disk when this returns. Raises `BusyError` if the queue is full.
        """
        if request.method is not None:
            require_known("method", [request.method], get_args(MethodName), "method")
        job = self._accept(study_id, request, reuse)
        if job.state == "queued":
            self.dispatcher.wake()
        return job

    @in_thread
    def existing(self, study_id: str, version: int, request: JobRequest) -> Job | None:
        """A job with these inputs that has given its result or may yet do so."""
        with self._database.reading() as tx:
            job_id = tx.jobs.with_digest(study_id, self._identity(tx, study_id, version, request)[1])
            job = _job(tx.jobs.get(job_id)) if job_id else None
        return job if job and job.state != "failed" else None

    @in_thread
    def cancel(self, job_id: str) -> None:
        """A job that has ended stays as it is."""
        with self._database.writing() as tx:
            tx.jobs.cancel(tx.jobs.get(job_id)["id"])
        self.dispatcher.wake()

    @in_thread
    def stop(self, job_id: str) -> Job:
        """Ask for the best plan so far. A job without one is cancelled, and one that has ended stays so."""
        with self._database.writing() as tx:
            tx.jobs.stop(tx.jobs.get(job_id)["id"])
            job = _job(tx.jobs.get(job_id))
        self.dispatcher.wake()
        return job

    @in_thread
    def last_stopped(self, job_id: str) -> str | None:
        """The id of the latest job with the same inputs as this one that was stopped and left a result."""
        with self._database.reading() as tx:
            row = tx.jobs.get(job_id)
            return tx.jobs.last_stopped(row["study_id"], row["digest"])

    @in_thread
    def kept(self, study_id: str, version: int, request: JobRequest) -> str | None:
        """The same for a job that would be started now."""
        with self._database.reading() as tx:
            return tx.jobs.last_stopped(study_id, self._identity(tx, study_id, version, request)[1])

    @in_thread
    def get(self, job_id: str) -> Job:
        with self._database.reading() as tx:
            return _job(tx.jobs.get(job_id))

    @in_thread
    def output(self, job_id: str, kind: JobKind) -> str:
        """The JSON as it is stored, which spares parsing a large one."""
        column = "result" if kind == "result" else "report"  # No job has both a report and a front.
        with self._database.reading() as tx:
            row = tx.jobs.get(job_id, column)
        text: str | None = row[column]
        if text is None or kind not in ("result", row["kind"]):
            raise NotFoundError(f"The job has no {kind}. One of that kind has it once its state is 'done'.")
        return text

    async def result(self, job_id: str) -> Result:
        return await run_sync(Result.model_validate_json, await self.output(job_id, "result"))

    async def report(self, job_id: str, to: ReportFormat, *, names: bool = True) -> bytes:
        return await self._runner.run(solving.stored_report, await self.output(job_id, "report"), to, names)

    async def front(self, job_id: str) -> Front:
        return await run_sync(Front.model_validate_json, await self.output(job_id, "front"))

    @in_thread
    def inputs(self, study_id: str, version: int, request: JobRequest) -> ResultInputs:
        """What a job would be given now, for work that a request does itself."""
        with self._database.reading() as tx:
            return _inputs(tx, study_id, version, request)

    @in_thread
    def round_inputs(self, study_id: str, number: int, version: int) -> ResultInputs:
        """The same for the answers as a round left them."""
        with self._database.reading() as tx:
            answered = [one for one in tx.rounds.answers(study_id, number).values() if one.answers]
        earlier = [_earlier(one, version) for one in answered if one.version != version]
        return ResultInputs(JobRequest(), {one.person: one.answers for one in answered}, earlier)

    @in_thread
    def request(self, job_id: str) -> JobRequest:
        with self._database.reading() as tx:
            return _INPUTS.validate_json(tx.jobs.get(job_id, "inputs")["inputs"]).request

    @in_thread
    def is_current(self, job_id: str) -> bool:
        """Whether the study and its answers are as they were when the job was accepted."""
        with self._database.reading() as tx:
            row = tx.jobs.get(job_id, "inputs")
            version = tx.studies.get(row["study_id"])["version"]
            then = _INPUTS.validate_json(row["inputs"])
            now = _inputs(tx, row["study_id"], version, then.request)
        return (version, now) == (row["version"], then)

    def count_unfinished(self) -> dict[str, int]:
        """By state, over all servers; empty while the database is away. It blocks."""
        try:
            with self._database.reading() as tx:
                return {state: tx.jobs.count(state) for state in ("queued", "running")}
        except OUTAGES:
            return {}

    def _accept(self, study_id: str, request: JobRequest, reuse: bool) -> Job:
        with self._database.writing() as tx:
            # The lock makes requests for the same inputs take turns, on whichever server they are.
            version = tx.studies.lock(study_id)
            inputs, digest = self._identity(tx, study_id, version, request)
            if reuse and (job_id := tx.jobs.with_digest(study_id, digest)):
                return _job(tx.jobs.get(job_id))
            tx.lock("queue")
            if tx.jobs.count("queued") >= self._most_queued:
                raise BusyError("Too many jobs are waiting.", retry_seconds=30)
            job = _job(tx.jobs.get(tx.jobs.add(study_id, version, request.kind, inputs.decode(), digest)))
        with logs.about(job_id=job.id):
            _log.info("The job is accepted.", extra={"details": {"study_id": study_id, "kind": request.kind}})
        return job

    def _identity(
        self, tx: Transaction, study_id: str, version: int, request: JobRequest
    ) -> tuple[bytes, str]:
        """The inputs and their digest. Another release, or more time, may give another result."""
        inputs = _INPUTS.dump_json(_inputs(tx, study_id, version, request), by_alias=True)
        return inputs, hashlib.sha256(f"{_RELEASE} {self._seconds} {version} ".encode() + inputs).hexdigest()

    def _task(self, job_id: str) -> JobTask | None:
        try:
            with self._database.reading() as tx:
                job = tx.jobs.get(job_id, "inputs")
                row = tx.studies.get(job["study_id"], job["version"], "document", "groundwork")
        except NotFoundError:
            return None
        stored = versions.StoredVersion(row["document"], row["groundwork"])
        if job["kind"] == PLANS:
            return partial(versions.more_plans, stored, self._seconds)
        return partial(solving.run_job, stored, _INPUTS.validate_json(job["inputs"]), self._seconds)


def _inputs(tx: Transaction, study_id: str, version: int, request: JobRequest) -> ResultInputs:
    """Someone who is invited and has not answered changes nothing."""
    answered = [one for one in tx.interviews.of_study(study_id) if one.answers]
    earlier = [_earlier(one, version) for one in answered if one.version != version]
    days = [one.updated.date() for one in answered]
    dates = (min(days), max(days)) if days else None
    return ResultInputs(request, {one.person: one.answers for one in answered}, earlier, dates)


def _earlier(interview: StoredInterview | RoundAnswers, latest: int) -> Notice:
    message = (
        f"{interview.person!r} answered version {interview.version}, and this is version {latest}. "
        "Their answers count wherever it asks the same question."
    )
    return Notice(code="earlier-version", path="goals", message=message)


def _job(row: RowMapping) -> Job:
    stored = {field.name: row[field.name] for field in fields(Job) if field.name != "faults"}
    return Job(**stored, faults=tuple(Fault(**fault) for fault in row["error"] or ()))
