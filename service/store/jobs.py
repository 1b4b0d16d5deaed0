"""Statements on jobs. Each change names the state that it expects, so several servers may share them."""

from __future__ import annotations

import secrets
import time
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import sqlalchemy as sa

from aspira import SolveProgress
from service.errors import NotFoundError
from service.store.tables import jobs, now, possible_id, versions

PLANS = "plans"
"""The kind of job that nobody asks for. Its result is the new groundwork of its version."""

_SUMMARY = [column for column in jobs.c if column.name not in ("inputs", "result", "report")]
_UNFINISHED = jobs.c.state.in_(("queued", "running"))
_NOT_RUNNING = dict.fromkeys(("doing", "score", "gap", "seconds"))


@dataclass(frozen=True)
class Lease:
    """The right to run a job. Each claim has a new `attempt`, which voids the leases before it."""

    id: str
    attempt: int
    deaths: int
    stopped: bool
    """Whether the job was asked to stop before this claim."""


class JobRepository:
    """The jobs and their leases, within one transaction."""

    def __init__(self, connection: sa.Connection) -> None:
        self._execute, self._is_sqlite = connection.execute, connection.dialect.name == "sqlite"

    def add(self, study_id: str, version: int, kind: str, inputs: str, digest: str) -> str:
        job_id = secrets.token_hex(12)
        fixed = {"study_id": study_id, "version": version, "kind": kind, "inputs": inputs, "digest": digest}
        fresh = {"state": "queued", "progress": 0.0, "attempt": 0, "deaths": 0, "error": None}
        self._execute(jobs.insert().values(id=job_id, created=now(), **fixed, **fresh))
        return job_id

    def get(self, job_id: str, *columns: str) -> sa.RowMapping:
        """A job's summary, with the named columns."""
        query = sa.select(*_SUMMARY, *(jobs.c[name] for name in columns)).filter_by(id=possible_id(job_id))
        if (row := self._execute(query).mappings().first()) is None:
            raise NotFoundError("There is no such job. It may have been pruned, or deleted with its study.")
        return row

    def count(self, state: str) -> int:
        return self._execute(sa.select(sa.func.count()).where(jobs.c.state == state)).scalar_one()

    def with_digest(self, study_id: str, digest: str) -> str | None:
        """The job with these inputs that is nearest to a result. Not one that was cancelled or stopped."""
        nearness = sa.case({"done": 0, "running": 1, "queued": 2}, value=jobs.c.state, else_=3)
        same = sa.select(jobs.c.id).filter_by(study_id=study_id, digest=digest, stopped=False)
        best = same.where(jobs.c.state != "cancelled").order_by(nearness, jobs.c.number.desc())
        return self._execute(best.limit(1)).scalar()

    def last_stopped(self, study_id: str, digest: str) -> str | None:
        """The latest job with these inputs that was stopped and left a result."""
        same = sa.select(jobs.c.id).filter_by(study_id=study_id, digest=digest, state="done", stopped=True)
        return self._execute(same.order_by(jobs.c.number.desc()).limit(1)).scalar()

    def cancel(self, job_id: str) -> None:
        ended = jobs.update().values(state="cancelled", finished=now(), **_NOT_RUNNING)
        self._execute(ended.where(jobs.c.id == job_id, _UNFINISHED))

    def stop(self, job_id: str) -> None:
        """One that waits is cancelled. Of one that runs, its server learns as it renews the lease."""
        job = jobs.update().where(jobs.c.id == job_id, jobs.c.kind != PLANS).values(stopped=True)
        self._execute(job.where(_UNFINISHED))
        self._execute(job.filter_by(state="queued").values(state="cancelled", finished=now()))

    def is_stopped(self, job_id: str) -> bool:
        return bool(self._execute(sa.select(jobs.c.stopped).filter_by(id=job_id)).scalar())

    def delete_of(self, study_id: str) -> None:
        """Those that hold people's answers."""
        self._execute(jobs.delete().where(jobs.c.study_id == study_id, jobs.c.kind != PLANS))

    def prune(self, before: datetime) -> None:
        self._execute(jobs.delete().where(jobs.c.finished < before))

    def next_free(self, besides: Collection[str]) -> str | None:
        """The oldest job that waits, or whose lease has run out."""
        free = sa.select(jobs.c.id).where(self._free(), jobs.c.id.not_in(besides))
        return self._execute(free.order_by(jobs.c.number).limit(1)).scalar()

    def claim(self, job_id: str, seconds: float) -> Lease | None:
        """`None` if another server came first."""
        taken = jobs.update().where(jobs.c.id == job_id, self._free())
        taken = taken.values(state="running", attempt=jobs.c.attempt + 1, lease_end=self._clock() + seconds)
        row = self._execute(taken.returning(jobs.c.attempt, jobs.c.deaths, jobs.c.stopped)).first()
        return None if row is None else Lease(job_id, row.attempt, row.deaths, row.stopped)

    def renew(self, lease: Lease, seconds: float, progress: SolveProgress) -> bool:
        """False if the job was cancelled, deleted or taken over."""
        return self._change(
            lease,
            lease_end=self._clock() + seconds,
            doing=progress.phase,
            progress=sa.case((jobs.c.progress < progress.share, progress.share), else_=jobs.c.progress),
            score=progress.score,
            gap=progress.gap,
            seconds=progress.seconds,
        )

    def release(self, lease: Lease, *, died: bool) -> None:
        self._change(lease, state="queued", deaths=lease.deaths + died, **_NOT_RUNNING)

    def abandon(self, lease: Lease) -> None:
        """End a job that was stopped and has no plan to keep."""
        self._change(lease, state="cancelled", finished=now(), **_NOT_RUNNING)

    def finish(self, lease: Lease, result: str, report: str | None, *, stopped: bool = False) -> None:
        ended = {"state": "done", "stopped": stopped, "progress": 1.0, "finished": now(), **_NOT_RUNNING}
        plans = sa.select(jobs.c.study_id, jobs.c.version).filter_by(id=lease.id, kind=PLANS)
        if row := self._execute(plans).first():
            # The version first: deleting a study takes its locks in that order too.
            same = {"study_id": row.study_id, "version": row.version}
            self._execute(sa.select(versions.c.version).filter_by(**same).with_for_update(key_share=True))
            if self._change(lease, **ended):
                self._execute(versions.update().filter_by(**same).values(groundwork=result))
        else:
            self._change(lease, **ended, result=result, report=report)

    def fail(self, lease: Lease, error: object) -> None:
        self._change(lease, state="failed", finished=now(), error=error, **_NOT_RUNNING)

    def _clock(self) -> sa.ColumnElement[float]:
        """The clocks of servers differ, so leases go by the database's. SQLite's servers share a machine."""
        if self._is_sqlite:
            return sa.literal(time.time())
        return sa.cast(sa.extract("epoch", sa.func.clock_timestamp()), sa.Double)

    def _free(self) -> sa.ColumnElement[bool]:
        return _UNFINISHED & ((jobs.c.state == "queued") | (jobs.c.lease_end < self._clock()))

    def _change(self, lease: Lease, **values: Any) -> bool:
        held = jobs.update().filter_by(id=lease.id, attempt=lease.attempt, state="running")
        return bool(self._execute(held.values(**values)).rowcount)
