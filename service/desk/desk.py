"""The use cases. Transactions run in threads and solves in worker processes, so none blocks the loop."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any
from weakref import WeakValueDictionary

import anyio
from anyio.to_thread import run_sync
from cachetools import LRUCache
from pydantic import JsonValue

from aspira.interview import Answers
from aspira.result import Notice, Result
from service.desk import work
from service.desk.ledger import Ledger
from service.desk.records import InterviewInfo, Invitation, Labels, Page, Sitting, StoredStudy, StudyInfo
from service.desk.tokens import new_token
from service.runner import Runner
from service.settings import Settings
from service.store import Database, StoredInterview

PAGE_SIZE = 50


class Desk:
    """Making one opens the database and migrates it. A `read` runs in a worker, so it must pickle."""

    def __init__(self, settings: Settings) -> None:
        self.database, self.runner = Database(settings), Runner(settings)
        self._ledger, self._seconds = Ledger(self.database), settings.max_solve_seconds
        # Those who hold only a token leave a worker for the analyst, and take one each at most.
        self._guests = anyio.Semaphore(max(1, settings.concurrent_solves - 1))
        self._turns: WeakValueDictionary[str, anyio.Lock] = WeakValueDictionary()
        self._results: LRUCache[tuple[str, int, str], Result] = LRUCache(2_500_000, _size)

    async def solve(self, read: work.Read, method: str | None = None) -> str:
        """The result as JSON. Nothing is stored."""
        return await self.runner.run(work.solve, read, method, self._seconds)

    async def elicit(self, read: work.Read) -> str:
        """The posteriors and aspirations as JSON. Nothing is stored."""
        return await self.runner.run(work.elicit, read, self._seconds)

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

    async def labels(self, id: str) -> Labels:
        return (await run_sync(self._ledger.outline, id, (await self.info(id)).version)).labels

    async def delete_study(self, id: str) -> None:
        """Its versions, interviews and answers go with it."""
        await run_sync(self._ledger.delete, id)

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
        """The interview goes, with its answers."""
        await run_sync(self._ledger.remove, id, interview_id)

    async def interviews(self, id: str) -> list[InterviewInfo]:
        """In the order of invitation. Progress is on the interview's own version."""
        return await run_sync(self._ledger.standings, id)

    async def pooled_result(self, id: str, changes: Mapping[str, Any] | None = None) -> Result:
        """Everyone's result on the latest version.

        `changes` is a what-if that stores nothing:
        `{"method": …, "goals": {name: {"target": …, "weight": …}}}`.
        A target replaces the goal's aspiration.
        """
        everyone = await run_sync(self._ledger.everyone, id)
        info, source = await run_sync(self._ledger.source, id, None)
        result = await self.runner.run(
            work.pooled_result, source, _answers(everyone), changes or {}, self._seconds
        )
        earlier = [_earlier(one, info) for one in everyone if one.answers and one.version != info.version]
        return result.model_copy(update={"warnings": [*earlier, *result.warnings]})

    async def export(self, id: str, to: str, *, answers: bool = True) -> bytes:
        """The latest version as one file, with everyone's answers written in or without."""
        given = _answers(await run_sync(self._ledger.everyone, id)) if answers else None
        _, source = await run_sync(self._ledger.source, id, None)
        return await self.runner.run(work.export, source, given, to, self._seconds)

    async def open(self, token: str) -> Sitting:
        return await run_sync(self._ledger.open, token)

    async def answer(self, token: str, question_id: str, value: JsonValue) -> Sitting:
        """Answer, revise or, with `None`, skip. The answer is on the disk when this returns."""
        return await run_sync(self._ledger.answer, token, question_id, value)

    async def personal_result(self, token: str) -> Result:
        """The result of this person's answers alone, on the version that they were invited to."""
        holder = await run_sync(self._ledger.holder, token)
        async with self._turns.setdefault(holder.id, anyio.Lock()):
            # Read again: requests that waited then share the result of the latest answers.
            holder = await run_sync(self._ledger.holder, token)
            key = holder.id, holder.version, json.dumps(holder.answers)
            if (result := self._results.get(key)) is None:
                async with self._guests:
                    _, source = await run_sync(self._ledger.source, holder.study_id, holder.version)
                    result = await self.runner.run(
                        work.personal_result, source, holder.answers, self._seconds
                    )
                self._results[key] = result
            return result


def _answers(everyone: list[StoredInterview]) -> dict[str, Answers]:
    return {one.person: one.answers for one in everyone}


def _earlier(interview: StoredInterview, latest: StudyInfo) -> Notice:
    message = (
        f"{interview.person!r} answered version {interview.version}, and this is version {latest.version}. "
        "Their answers count wherever it asks the same question."
    )
    return Notice(code="earlier-version", path="goals", message=message)


def _size(result: Result) -> int:
    """Roughly, in entries of a plan."""
    return 1000 + len(result.plan or ()) + 100 * len(result.goals or ())
