"""Results, reports and exports: of a study that is sent, of everyone's answers, or of one person's."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TypeVar, cast
from weakref import WeakValueDictionary

from anyio.to_thread import run_sync
from cachetools import LRUCache

from aspira import Result, WhatIf
from aspira.changes import Changes
from aspira.views import Display
from service.app.interviews import InterviewService
from service.app.jobs import Job, JobService
from service.app.rounds import RoundInfo
from service.app.studies import StudyInfo, StudyService
from service.app.tasks import budget, changes, solving
from service.app.tasks.solving import JobRequest, ReportFormat, ResultInputs
from service.app.tasks.versions import StoredVersion, StudyReader
from service.errors import OutdatedError
from service.ops.settings import Settings
from service.workers.queues import BoundedQueue
from service.workers.runner import RequestRunner

T = TypeVar("T", Result, bytes)

_MOST_WAITING_FOR_ONE = 20
"""So that one link cannot fill the queue that all links share."""
_CACHED_ENTRIES = 2_500_000


@dataclass(frozen=True)
class Snapshot:
    """A study's latest version and everyone's answers, as they were at one moment."""

    version: int
    stored: StoredVersion
    inputs: ResultInputs

    @property
    def basis(self) -> str:
        """It changes when either does."""
        answers = hashlib.sha256(json.dumps(self.inputs.answers, sort_keys=True).encode())
        return f"{self.version}-{answers.hexdigest()[:16]}"


class ResultService:
    """Works in the request if that is within the `budget`, and otherwise hands the work to a job."""

    def __init__(
        self,
        studies: StudyService,
        interviews: InterviewService,
        jobs: JobService,
        runner: RequestRunner,
        settings: Settings,
    ) -> None:
        self._studies, self._interviews, self._jobs, self._runner = studies, interviews, jobs, runner
        self._draws, self._job_seconds = settings.max_request_draws, settings.max_job_seconds
        # Those who hold only a token leave a worker for the analyst, and take one each at most.
        self._people_queue = BoundedQueue(max(1, settings.concurrent_solves - 1), settings.max_waiting_solves)
        self._own_queues: WeakValueDictionary[str, BoundedQueue] = WeakValueDictionary()
        self._cache = LRUCache[tuple[str, int, str, str], Result | bytes](_CACHED_ENTRIES, _size)

    @property
    def waiting(self) -> int:
        """How many requests wait for a worker."""
        return self._runner.queue.waiting + self._people_queue.waiting

    async def solve(self, read: StudyReader, method: str | None = None) -> str:
        """The result as JSON. Nothing is stored."""
        return await self._runner.run(solving.solve, read, method, self._draws, self._runner.seconds)

    async def elicit(self, read: StudyReader) -> str:
        """The posteriors and aspirations as JSON. Nothing is stored."""
        return await self._runner.run(solving.elicit, read, self._draws, self._runner.seconds)

    async def pooled_result(
        self, study_id: str, method: str | None = None, *, interactive: bool = False
    ) -> Result | Job:
        """Everyone's result on the latest version, or the job that is not done with it.

        If it is `interactive`, on a page, fewer draws call for a job, which can show its progress.
        """
        info, request = await self._studies.info(study_id), JobRequest("result", method)
        if job := await self._job_if_heavy(info, request, interactive):
            return await self._jobs.result(job.id) if job.state == "done" else job
        stored, inputs = await self._snapshot(info, request)
        return await self._runner.run(solving.pooled_result, stored, inputs, self._runner.seconds)

    async def pooled_report(
        self, study_id: str, to: ReportFormat, *, names: bool = True, interactive: bool = False
    ) -> bytes | Job:
        """The same for the report."""
        info, request = await self._studies.info(study_id), JobRequest("report")
        if job := await self._job_if_heavy(info, request, interactive):
            return await self._jobs.report(job.id, to, names=names) if job.state == "done" else job
        stored, inputs = await self._snapshot(info, request)
        return await self._runner.run(solving.pooled_report, stored, inputs, to, names, self._runner.seconds)

    async def job_has_longer(self, study_id: str) -> bool:
        """Whether a job would give everyone's result more time than it has had."""
        info = await self._studies.info(study_id)
        asked = (await run_sync(self._studies.outline, info.id, info.version)).study.solver.time_limit
        longer = min(asked or self._job_seconds, self._job_seconds) > self._runner.seconds
        return longer and not await self._jobs.existing(info.id, info.version, JobRequest())

    async def snapshot(self, study_id: str) -> Snapshot:
        info = await self._studies.info(study_id)
        return Snapshot(info.version, *await self._snapshot(info, JobRequest()))

    async def baseline(self, of: Snapshot) -> changes.Baseline:
        """Everyone's result without draws, and pooled linearly in place of hierarchically."""
        return await self._runner.run(changes.baseline, of.stored, of.inputs, self._runner.seconds)

    async def of_round(self, study_id: str, info: RoundInfo) -> Result:
        """The same for the answers as a round left them, on the version that it asked about."""
        inputs = await self._jobs.round_inputs(study_id, info.number, info.version)
        _, stored = await self._studies.get(study_id, info.version)
        return await self._runner.run(changes.round_result, stored, inputs, self._runner.seconds)

    async def what_if(self, of: Snapshot, asked: Changes) -> tuple[WhatIf, Display]:
        """The baseline of the changed study. It stores nothing."""
        return await self._runner.run(changes.tried, of.stored, of.inputs, asked, self._runner.seconds)

    async def keep(self, study_id: str, asked: Changes, basis: str) -> StudyInfo:
        """Store the changed study. Raises `OutdatedError` unless `basis` is that of the latest snapshot."""
        if (now := await self.snapshot(study_id)).basis != basis:
            raise OutdatedError
        made = await self._runner.run(changes.kept, now.stored, now.inputs, asked, self._runner.seconds)
        return await self._studies.add_version(study_id, *made, after=now.version)

    async def why_not(self, of: Snapshot, items: list[str]) -> changes.ItemAnswers:
        draws = min(self._draws, budget.INTERACTIVE_DRAWS)
        return await self._runner.run(
            changes.why_not, of.stored, of.inputs, items, draws, self._runner.seconds
        )

    async def export(
        self, study_id: str, to: str, *, answers: bool = True, locale: str | None = None
    ) -> bytes:
        """The latest version as one file, with everyone's answers written in or without."""
        stored, inputs = await self._snapshot(await self._studies.info(study_id), JobRequest())
        given = inputs.answers if answers else None
        return await self._runner.run(solving.export, stored, given, to, self._runner.seconds, locale)

    async def questions(self, study_id: str, to: str) -> bytes:
        """The latest version's open questions, for a survey tool."""
        stored, _ = await self._snapshot(await self._studies.info(study_id), JobRequest())
        return await self._runner.run(solving.questions, stored, to)

    async def personal_result(self, token: str) -> Result:
        """The result of this person's answers alone, on the version that their link is on."""
        return await self._personal(token, "result", solving.personal_result)

    async def personal_report(self, token: str, to: ReportFormat) -> bytes:
        return await self._personal(token, to, partial(solving.personal_report, to))

    async def _personal(self, token: str, what: str, task: Callable[..., T]) -> T:
        interview = await run_sync(self._interviews.stored, token)
        async with self._own_queues.setdefault(interview.id, BoundedQueue(1, _MOST_WAITING_FOR_ONE)).slot():
            # Read again: requests that waited then share the result of the latest answers.
            interview = await run_sync(self._interviews.stored, token)
            key = interview.id, interview.version, json.dumps(interview.answers), what
            if (cached := self._cache.get(key)) is not None:
                return cast(T, cached)
            async with self._people_queue.slot():
                _, stored = await self._studies.get(interview.study_id, interview.version)
                draws = min(self._draws, budget.PERSONAL_DRAWS)
                made = await self._runner.run(task, stored, interview.answers, draws, self._runner.seconds)
            if _size(made) <= _CACHED_ENTRIES:
                self._cache[key] = made
            return made

    async def _job_if_heavy(self, info: StudyInfo, request: JobRequest, interactive: bool) -> Job | None:
        outline = await run_sync(self._studies.outline, info.id, info.version)
        most_draws = min(self._draws, budget.INTERACTIVE_DRAWS) if interactive else self._draws
        if budget.too_heavy(outline.study, most_draws):
            return await self._jobs.start(info.id, request, reuse=True)
        # The analyst may have asked for a longer search than a request allows.
        return await self._jobs.existing(info.id, info.version, request) if interactive else None

    async def _snapshot(self, info: StudyInfo, request: JobRequest) -> tuple[StoredVersion, ResultInputs]:
        inputs = await self._jobs.inputs(info.id, info.version, request)
        _, stored = await self._studies.get(info.id, info.version)
        return stored, inputs


def _size(cached: Result | bytes) -> int:
    """Roughly, in entries of a plan."""
    if isinstance(cached, bytes):
        return 1000 + len(cached) // 100
    return 1000 + len(cached.plan or ()) + 100 * len(cached.goals or ())
