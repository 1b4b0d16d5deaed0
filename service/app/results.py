"""The use cases. Transactions run in threads and solves in worker processes, so none blocks the loop."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeVar, cast, get_args
from weakref import WeakValueDictionary

from anyio.to_thread import run_sync
from cachetools import LRUCache
from pydantic import JsonValue

from aspira.result import Result
from aspira.study.program import MethodName
from service.desk import effort, outcomes, work
from service.desk.docket import Docket
from service.desk.ledger import Ledger
from service.desk.records import (
    InterviewInfo,
    Invitation,
    Job,
    Labels,
    Order,
    Page,
    ReportFormat,
    Sitting,
    StoredStudy,
    StudyInfo,
)
from service.jobs import Dispatcher, Executor, LocalExecutor
from service.queues import Line
from service.runner import Runner
from service.settings import Settings
from service.store import Database
from service.tokens import new_token

T = TypeVar("T", Result, bytes)

PAGE_SIZE = 50
_MOST_WAITING_FOR_ONE = 20
"""So that one link cannot fill the line that all links share."""


class Desk:
    """Making one opens the database and migrates it. A `read` runs in a worker, so it must pickle."""

    def __init__(self, settings: Settings, executor: Executor | None = None) -> None:
        self.database, self.runner = Database(settings), Runner(settings)
        self._ledger, self._seconds = Ledger(self.database), settings.max_solve_seconds
        self._docket = Docket(self.database, settings.max_job_seconds, settings.max_queued_jobs)
        self._draws = settings.max_request_draws
        self.dispatcher = Dispatcher(self.database, settings, executor or LocalExecutor(), self._docket.task)
        # Those who hold only a token leave a worker for the analyst, and take one each at most.
        self._guests = Line(max(1, settings.concurrent_solves - 1), settings.max_waiting_solves)
        self._turns: WeakValueDictionary[str, Line] = WeakValueDictionary()
        self._kept: LRUCache[tuple[str, int, str, str], Result | bytes] = LRUCache(2_500_000, _size)

    @property
    def waiting(self) -> int:
        """How many requests wait for a worker."""
        return self.runner.line.waiting + self._guests.waiting

    async def solve(self, read: work.Read, method: str | None = None) -> str:
        """The result as JSON. Nothing is stored."""
        return await self.runner.run(work.solve, read, method, self._draws, self._seconds)

    async def elicit(self, read: work.Read) -> str:
        """The posteriors and aspirations as JSON. Nothing is stored."""
        return await self.runner.run(work.elicit, read, self._draws, self._seconds)

    async def create_study(self, read: work.Read) -> StudyInfo:
        content, _ = await self.runner.run(work.digest, read, self._seconds)
        return await run_sync(self._ledger.create, content)

    async def update_study(self, id: str, read: work.Read) -> StudyInfo:
        """Store a new version, unless the document is the same as the latest."""
        await self.info(id)
        content, panel = await self.runner.run(work.digest, read, self._seconds)
        return await run_sync(self._ledger.update, id, content, panel)

    async def list_studies(self, limit: int = PAGE_SIZE, cursor: str | None = None) -> Page:
        """The newest come first."""
        return await run_sync(self._ledger.page, limit, cursor)

    async def info(self, id: str) -> StudyInfo:
        return await run_sync(self._ledger.info, id)

    async def study(self, id: str, version: int | None = None) -> StoredStudy:
        info, text = await self.study_json(id, version)
        return StoredStudy(**vars(info), document=await run_sync(json.loads, text))

    async def study_json(self, id: str, version: int | None = None) -> tuple[StudyInfo, str]:
        """The document as it is stored, which spares parsing a large one."""
        info, source = await run_sync(self._ledger.source, id, version)
        return info, source.document

    async def labels(self, id: str, version: int | None = None) -> Labels:
        return (await run_sync(self._ledger.outline, id, version or (await self.info(id)).version)).labels

    async def delete_study(self, id: str) -> None:
        """Its versions, interviews, answers and jobs go with it."""
        await run_sync(self._ledger.delete, id)
        self.dispatcher.wake()

    async def invite(self, id: str, person: str) -> Invitation:
        """Raises `NameTakenError` if the study knows the name already, whatever its case and spacing."""
        return await run_sync(self._ledger.invite, id, person)

    async def reissue(self, id: str, interview_id: str) -> Invitation:
        """A new token for the same answers. The old one stops working."""
        token = new_token()
        return Invitation(
            interview_id, await run_sync(self._ledger.set_token, id, interview_id, token), token
        )

    async def revoke(self, id: str, interview_id: str) -> None:
        """The token stops working. The answers stay in the pool."""
        await run_sync(self._ledger.set_token, id, interview_id, None)

    async def remove(self, id: str, interview_id: str) -> None:
        """The interview goes, with its answers. If it has any, so do the study's jobs, which hold copies."""
        await run_sync(self._ledger.remove, id, interview_id)

    async def interviews(self, id: str) -> list[InterviewInfo]:
        """In the order of invitation. Progress is on the interview's own version."""
        return await run_sync(self._ledger.standings, id)

    async def pooled_result(
        self, id: str, method: str | None = None, *, watched: bool = False
    ) -> Result | Job:
        """Everyone's result on the latest version, or the job that is not done with it.

        If it is `watched` on a page, fewer draws call for a job, which can show its progress.
        """
        info, order = await self.info(id), Order("result", method)
        if job := await self._job_if_heavy(info, order, watched):
            return await self.job_result(job.id) if job.state == "done" else job
        return await self.runner.run(outcomes.pooled_result, *await self._as_of(info, order), self._seconds)

    async def pooled_report(self, id: str, to: ReportFormat, *, watched: bool = False) -> bytes | Job:
        """The same for the report."""
        info, order = await self.info(id), Order("report")
        if job := await self._job_if_heavy(info, order, watched):
            return await self.job_report(job.id, to) if job.state == "done" else job
        source, inputs = await self._as_of(info, order)
        return await self.runner.run(outcomes.pooled_report, source, inputs, to, self._seconds)

    async def what_if(self, id: str, changes: Mapping[str, Any]) -> Result:
        """Everyone's result without draws, and pooled linearly in place of hierarchically. It stores nothing.

        `changes` is `{"method": …, "goals": {name: {"target": …, "weight": …}}}`.
        A target replaces the goal's aspiration.
        """
        source, inputs = await self._as_of(await self.info(id), Order())
        return await self.runner.run(outcomes.what_if, source, inputs, changes, self._seconds)

    async def start_job(self, id: str, order: Order, *, reuse: bool = False) -> Job:
        """The job is on the disk when this returns. With `reuse`, one that has the same inputs will do.

        Raises `BusyError` if the queue is full.
        """
        if order.method is not None:
            work.known("method", [order.method], get_args(MethodName), "method {}")
        job = await run_sync(self._docket.accept, id, order, reuse)
        if job.state == "queued":
            self.dispatcher.wake()
        return job

    async def job(self, job_id: str) -> Job:
        return await run_sync(self._docket.job, job_id)

    async def job_is_current(self, job_id: str) -> bool:
        """Whether the study and its answers are as they were when the job was accepted."""
        return await run_sync(self._docket.is_current, job_id)

    async def job_result_json(self, job_id: str) -> str:
        return await run_sync(self._docket.output, job_id, "result")

    async def job_result(self, job_id: str) -> Result:
        return await run_sync(Result.model_validate_json, await self.job_result_json(job_id))

    async def job_report(self, job_id: str, to: ReportFormat) -> bytes:
        text = await run_sync(self._docket.output, job_id, "report")
        return await self.runner.run(outcomes.stored_report, text, to)

    async def cancel_job(self, job_id: str) -> None:
        """A job that has ended stays as it is."""
        await run_sync(self._docket.cancel, job_id)
        self.dispatcher.wake()

    async def export(self, id: str, to: str, *, answers: bool = True) -> bytes:
        """The latest version as one file, with everyone's answers written in or without."""
        source, inputs = await self._as_of(await self.info(id), Order())
        given = inputs.answers if answers else None
        return await self.runner.run(work.export, source, given, to, self._seconds)

    async def open(self, token: str) -> Sitting:
        return await run_sync(self._ledger.open, token)

    async def answer(self, token: str, question_id: str, value: JsonValue) -> Sitting:
        """Answer, revise or, with `None`, skip. The answer is on the disk when this returns."""
        return await run_sync(self._ledger.answer, token, question_id, value)

    async def personal_result(self, token: str) -> Result:
        """The result of this person's answers alone, on the version that they were invited to."""
        return await self._personal(token, "result", outcomes.personal_result)

    async def personal_report(self, token: str, to: ReportFormat) -> bytes:
        return await self._personal(token, to, partial(outcomes.personal_report, to))

    async def _personal(self, token: str, what: str, make: Callable[..., T]) -> T:
        holder = await run_sync(self._ledger.holder, token)
        async with self._turns.setdefault(holder.id, Line(1, _MOST_WAITING_FOR_ONE)).turn():
            # Read again: requests that waited then share the result of the latest answers.
            holder = await run_sync(self._ledger.holder, token)
            key = holder.id, holder.version, json.dumps(holder.answers), what
            if (kept := self._kept.get(key)) is not None:
                return cast(T, kept)
            async with self._guests.turn():
                _, source = await run_sync(self._ledger.source, holder.study_id, holder.version)
                draws = min(self._draws, effort.GUEST_DRAWS)
                made = await self.runner.run(make, source, holder.answers, draws, self._seconds)
            if _size(made) <= self._kept.maxsize:
                self._kept[key] = made
            return made

    async def _job_if_heavy(self, info: StudyInfo, order: Order, watched: bool) -> Job | None:
        outline = await run_sync(self._ledger.outline, info.id, info.version)
        heavy = effort.too_heavy(
            outline.study, min(self._draws, effort.WATCHED_DRAWS) if watched else self._draws
        )
        return await self.start_job(info.id, order, reuse=True) if heavy else None

    async def _as_of(self, info: StudyInfo, order: Order) -> tuple[work.Source, outcomes.Inputs]:
        inputs = await run_sync(self._docket.inputs, info.id, info.version, order)
        _, source = await run_sync(self._ledger.source, info.id, info.version)
        return source, inputs


def _size(kept: Result | bytes) -> int:
    """Roughly, in entries of a plan."""
    if isinstance(kept, bytes):
        return 1000 + len(kept) // 100
    return 1000 + len(kept.plan or ()) + 100 * len(kept.goals or ())
