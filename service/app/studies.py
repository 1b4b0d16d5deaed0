"""Stored studies and their versions."""

from __future__ import annotations

import json
import re
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial

from cachetools import LRUCache
from sqlalchemy import RowMapping

from aspira import Study, StudyError
from aspira.interview import InterviewSetup
from aspira.study import Fault, person_key, show
from aspira.views import factors_of
from service.app.tasks import editing
from service.app.tasks.versions import NewVersion, StoredVersion, StudyReader, new_version
from service.errors import NameTakenError, OutdatedError
from service.store.database import Database, Transaction
from service.store.jobs import PLANS
from service.workers.runner import RequestRunner, in_thread

PAGE_SIZE = 50
_CACHED_CHARACTERS = 20_000_000


@dataclass(frozen=True)
class StudyInfo:
    id: str
    version: int
    name: str | None
    created: datetime
    updated: datetime
    """When this version was stored."""


@dataclass(frozen=True)
class SavedStudy(StudyInfo):
    reading: tuple[str, ...] = ()
    """How its files were understood, with any doubts first. This is not stored."""


@dataclass(frozen=True)
class Page:
    items: list[StudyInfo]
    next: str | None
    """The cursor of the next page, if there is one."""


@dataclass(frozen=True)
class VariableLabel:
    label: str | None = None
    unit: str | None = None
    type: str | None = None


@dataclass(frozen=True)
class Labels:
    """The words for showing a plan."""

    name: str | None
    description: str | None
    variables: dict[str, VariableLabel]
    """Only those that have a label or a unit."""
    factors: Mapping[str, Mapping[str, str | None]]


@dataclass(frozen=True)
class StudyOutline:
    """A version without its model: small enough to keep in memory, and all that an interview needs."""

    study: Study
    setup: InterviewSetup
    labels: Labels
    size: int


class StudyService:
    """Stores, lists and deletes studies for the analyst, and keeps their outlines for the other services."""

    def __init__(self, database: Database, runner: RequestRunner, on_delete: Callable[[], None]) -> None:
        self._database, self._runner, self._on_delete = database, runner, on_delete
        # Ids are never used again, and only a setup that is not final can change on another server.
        self._outlines = LRUCache[tuple[str, int], StudyOutline](_CACHED_CHARACTERS, lambda one: one.size)
        self._outlines_lock = threading.Lock()

    async def create(self, read: StudyReader) -> SavedStudy:
        content, _, reading = await self._runner.run(new_version, read, self._runner.seconds)
        return SavedStudy(**vars(await self._add(content)), reading=reading)

    async def update(self, study_id: str, read: StudyReader) -> SavedStudy:
        """Store a new version, unless the document is the same as the latest."""
        await self.info(study_id)
        content, panel, reading = await self._runner.run(new_version, read, self._runner.seconds)
        return SavedStudy(**vars(await self.add_version(study_id, content, panel)), reading=reading)

    async def revise(self, study_id: str, change: Callable[[StoredVersion], Study]) -> SavedStudy:
        """Store what a worker makes of the latest version. It starts afresh if another comes first."""
        while True:
            info, stored = await self.get(study_id)
            read = partial(change, stored)
            content, panel, reading = await self._runner.run(new_version, read, self._runner.seconds)
            with suppress(OutdatedError):
                saved = await self.add_version(study_id, content, panel, after=info.version)
                return SavedStudy(**vars(saved), reading=reading)

    async def editable(self, study_id: str, longest: int) -> str | None:
        """The latest version as YAML without its large tables, unless that is too long."""
        _, stored = await self.get(study_id)
        return await self._runner.run(editing.editable, stored, longest)

    @in_thread
    def delete(self, study_id: str) -> None:
        """Its versions, interviews, answers and jobs go with it."""
        with self._database.writing() as tx:
            tx.studies.delete(study_id)
        self._on_delete()

    @in_thread
    def newest(self, limit: int = PAGE_SIZE, cursor: str | None = None) -> Page:
        if cursor and not re.fullmatch(r"[0-9]{1,9}", cursor):
            raise StudyError.at("cursor", f"{show(cursor)} is not a cursor.", "Use the `next` of a page.")
        with self._database.reading() as tx:
            rows = tx.studies.newest(limit + 1, int(cursor) if cursor else None)
        following = str(rows[limit - 1]["number"]) if len(rows) > limit else None
        return Page([_info(row) for row in rows[:limit]], following)

    @in_thread
    def info(self, study_id: str) -> StudyInfo:
        return _info(self._read(study_id, None))

    @in_thread
    def get(self, study_id: str, version: int | None = None) -> tuple[StudyInfo, StoredVersion]:
        row = self._read(study_id, version, "document", "groundwork")
        return _info(row), StoredVersion(row["document"], row["groundwork"])

    @in_thread
    def labels(self, study_id: str, version: int | None = None) -> Labels:
        return self.outline(study_id, version or self._read(study_id, None)["version"]).labels

    def outline(self, study_id: str, version: int) -> StudyOutline:
        """It blocks."""
        with self._outlines_lock:
            found = self._outlines.get((study_id, version))
        if found is None:
            found = _outline(self._read(study_id, version, "outline", "groundwork", "labels"))
        elif found.setup.final:
            return found
        else:
            text = self._read(study_id, version, "groundwork")["groundwork"]
            found = replace(found, setup=InterviewSetup.model_validate_json(text))
        with self._outlines_lock:
            self._outlines[study_id, version] = found
        return found

    @in_thread
    def _add(self, content: NewVersion) -> StudyInfo:
        with self._database.writing() as tx:
            study_id = tx.studies.add(vars(content))
            _queue_plans(tx, study_id, 1, content)
            return _info(tx.studies.get(study_id))

    @in_thread
    def add_version(
        self, study_id: str, content: NewVersion, panel: set[str], after: int | None = None
    ) -> StudyInfo:
        """Raises `OutdatedError` if it is to come `after` a version that is no longer the latest."""
        with self._database.writing() as tx:
            version = tx.studies.lock(study_id)
            if after not in (None, version):
                raise OutdatedError
            for person in sorted(panel):
                if tx.interviews.person(study_id, person_key(person)) is not None:
                    problem = f"{show(person)} is in a panel and has an interview, so would count twice."
                    remedy = "Take them out of the panel, remove their interview, or store a new study."
                    raise NameTakenError(Fault("goals", problem, remedy))
            latest = tx.studies.get(study_id, version, "document", "groundwork")
            if latest["document"] != content.document:
                content = _with_same_ratings(content, latest["groundwork"])
                tx.studies.add_version(study_id, version + 1, vars(content))
                _queue_plans(tx, study_id, version + 1, content)
            return _info(tx.studies.get(study_id))

    def _read(self, study_id: str, version: int | None, *columns: str) -> RowMapping:
        with self._database.reading() as tx:
            return tx.studies.get(study_id, version, *columns)


def _with_same_ratings(content: NewVersion, earlier: str) -> NewVersion:
    """Importances that outlasted a what-if also outlast a later edit that leaves their question as it is."""
    setup, alike = json.loads(content.groundwork), json.loads(earlier).get("same_ratings")
    return replace(content, groundwork=json.dumps({"same_ratings": alike} | setup)) if alike else content


def _queue_plans(tx: Transaction, study_id: str, version: int, content: NewVersion) -> None:
    """A job finds more plans to compare, if the request had too little time for them."""
    if not InterviewSetup.model_validate_json(content.groundwork).final:
        tx.jobs.add(study_id, version, PLANS, inputs="", digest="")


def _info(row: RowMapping) -> StudyInfo:
    return StudyInfo(row["id"], row["version"], row["name"], row["created"], row["updated"])


def _outline(row: RowMapping) -> StudyOutline:
    study = Study.model_validate(json.loads(row["outline"]))
    variables = {name: VariableLabel(**words) for name, words in json.loads(row["labels"]).items()}
    labels = Labels(study.name, study.description, variables, factors_of(study))
    size = min(sum(len(row[column]) for column in ("outline", "groundwork", "labels")), _CACHED_CHARACTERS)
    return StudyOutline(study, InterviewSetup.model_validate_json(row["groundwork"]), labels, size)
