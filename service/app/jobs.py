"""The desk's transactions on jobs. They block, so the desk calls them in threads."""

from __future__ import annotations

import hashlib
import logging
from dataclasses import fields
from functools import partial
from importlib.metadata import version as release

from pydantic import TypeAdapter
from sqlalchemy import Connection, RowMapping

from aspira.errors import Fault
from aspira.result import Notice
from service import logs
from service.desk import outcomes
from service.desk.ledger import find_version, lock_study, possible_id
from service.desk.outcomes import Inputs
from service.desk.records import Job, NotFoundError, Order
from service.desk.work import Source
from service.jobs import Task
from service.queues import BusyError
from service.store import PLANS, Database, Interviews, Jobs, StoredInterview, Studies
from service.store.database import take_turns

_INPUTS = TypeAdapter(Inputs)
_RELEASE = release("aspira")
_log = logging.getLogger(__name__)


class Docket:
    def __init__(self, database: Database, seconds: float, most_queued: int) -> None:
        self._database, self._seconds, self._most_queued = database, seconds, most_queued

    def inputs(self, study_id: str, version: int, order: Order) -> Inputs:
        with self._database.reading() as connection:
            return _inputs(connection, study_id, version, order)

    def accept(self, study_id: str, order: Order, reuse: bool) -> Job:
        """A job on the latest version and answers. With `reuse`, one that has the same inputs will do."""
        with self._database.writing() as connection:
            # The lock makes requests for the same inputs take turns, on whichever server they are.
            version, jobs = lock_study(Studies(connection), study_id), Jobs(connection)
            inputs = _INPUTS.dump_json(_inputs(connection, study_id, version, order))
            digest = self._digest(version, inputs)
            if reuse and (job_id := jobs.alike(study_id, digest)):
                return _job(_find(jobs, job_id))
            take_turns(connection, "queue")
            if jobs.count("queued") >= self._most_queued:
                raise BusyError("Too many jobs are waiting.", retry_seconds=30)
            job = _job(_find(jobs, jobs.add(study_id, version, order.kind, inputs.decode(), digest)))
        with logs.about(job_id=job.id):
            _log.info("The job is accepted.", extra={"details": {"study_id": study_id, "kind": order.kind}})
        return job

    def job(self, job_id: str) -> Job:
        with self._database.reading() as connection:
            return _job(_find(Jobs(connection), job_id))

    def output(self, job_id: str, kind: str) -> str:
        with self._database.reading() as connection:
            text: str | None = _find(Jobs(connection), job_id, kind)[kind]
        if text is None:
            raise NotFoundError(f"The job has no {kind}. One of that kind has it once its state is 'done'.")
        return text

    def is_current(self, job_id: str) -> bool:
        with self._database.reading() as connection:
            row = _find(Jobs(connection), job_id, "inputs")
            version, then = find_version(Studies(connection), row["study_id"])["version"], row["inputs"]
            inputs = _INPUTS.validate_json(then)
            now = _inputs(connection, row["study_id"], version, inputs.order)
        return (version, now) == (row["version"], inputs)

    def cancel(self, job_id: str) -> None:
        with self._database.writing() as connection:
            jobs = Jobs(connection)
            jobs.cancel(_find(jobs, job_id)["id"])

    def task(self, job_id: str) -> Task | None:
        try:
            with self._database.reading() as connection:
                row = _find(Jobs(connection), job_id, "inputs")
                columns = "document", "groundwork"
                study = find_version(Studies(connection), row["study_id"], row["version"], *columns)
        except NotFoundError:
            return None
        source = Source(study["document"], study["groundwork"])
        if row["kind"] == PLANS:
            return partial(outcomes.plans, source, self._seconds)
        return partial(outcomes.job, source, _INPUTS.validate_json(row["inputs"]), self._seconds)

    def _digest(self, version: int, inputs: bytes) -> str:
        """Another release, or more time, may give another result."""
        return hashlib.sha256(f"{_RELEASE} {self._seconds} {version} ".encode() + inputs).hexdigest()


def _inputs(connection: Connection, study_id: str, version: int, order: Order) -> Inputs:
    """Someone who is invited and has not answered changes nothing."""
    spoken = [one for one in Interviews(connection).of_study(study_id) if one.answers]
    earlier = [_earlier(one, version) for one in spoken if one.version != version]
    return Inputs(order, {one.person: one.answers for one in spoken}, earlier)


def _earlier(interview: StoredInterview, latest: int) -> Notice:
    message = (
        f"{interview.person!r} answered version {interview.version}, and this is version {latest}. "
        "Their answers count wherever it asks the same question."
    )
    return Notice(code="earlier-version", path="goals", message=message)


def _find(jobs: Jobs, job_id: str, *columns: str) -> RowMapping:
    if (row := jobs.find(possible_id(job_id), *columns)) is None:
        raise NotFoundError("There is no such job. It may have been pruned, or deleted with its study.")
    return row


def _job(row: RowMapping) -> Job:
    stored = {field.name: row[field.name] for field in fields(Job) if field.name != "faults"}
    return Job(**stored, faults=tuple(Fault(**fault) for fault in row["error"] or ()))
