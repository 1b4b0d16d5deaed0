"""Tables: one that a study is to start from, and those of a stored study."""

from __future__ import annotations

from functools import partial

from aspira import Result
from service.app.studies import StudyInfo, StudyService
from service.app.tasks import starting, tables
from service.app.tasks.starting import MarkedTable, TableReading
from service.app.tasks.tables import SentTable, TablePreview
from service.workers.runner import RequestRunner


class TableService:
    """All of it is done in workers, since a table may be large."""

    def __init__(self, studies: StudyService, runner: RequestRunner) -> None:
        self._studies, self._runner = studies, runner

    async def reading(self, sent: SentTable) -> TableReading:
        return await self._runner.run(starting.reading, sent)

    async def is_plain(self, sent: SentTable) -> bool:
        return await self._runner.run(starting.is_plain_table, sent)

    async def first_plan(self, marked: MarkedTable) -> Result:
        """Nothing is stored."""
        return await self._runner.run(starting.first_plan, marked, self._runner.seconds)

    async def previews(self, study_id: str) -> dict[str, TablePreview]:
        _, stored = await self._studies.get(study_id)
        return await self._runner.run(tables.previews, stored)

    async def as_csv(
        self, study_id: str, name: str, version: int | None = None, locale: str | None = None
    ) -> bytes:
        _, stored = await self._studies.get(study_id, version)
        return await self._runner.run(tables.as_csv, stored, name, locale)

    async def replace(self, study_id: str, name: str, sent: SentTable) -> StudyInfo:
        """A new version that differs only in this table, unless the table is the same."""
        return await self._studies.revise(study_id, partial(tables.replaced, name=name, sent=sent))
