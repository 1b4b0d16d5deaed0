"""Statements on studies and their versions."""

from __future__ import annotations

import secrets
from collections.abc import Mapping, Sequence
from typing import Any

import sqlalchemy as sa

from service.errors import NotFoundError
from service.store.tables import now, possible_id, studies, versions

_SUMMARY = sa.select(
    studies.c.number,
    studies.c.id,
    versions.c.version,
    versions.c.name,
    studies.c.created,
    versions.c.created.label("updated"),
).join_from(studies, versions)
_CURRENT = versions.c.version == studies.c.version
_LARGEST_INTEGER = 2**31 - 1
_NO_STUDY = "There is no such study. It may have been deleted."


class StudyRepository:
    """The studies and their versions, within one transaction."""

    def __init__(self, connection: sa.Connection) -> None:
        self._execute = connection.execute

    def add(self, content: Mapping[str, Any]) -> str:
        study_id, created = secrets.token_hex(12), now()
        self._execute(studies.insert().values(id=study_id, version=1, created=created))
        self._execute(versions.insert().values(study_id=study_id, version=1, created=created, **content))
        return study_id

    def lock(self, study_id: str) -> int:
        """The current version, which stays so until the transaction ends."""
        current = sa.select(studies.c.version).where(studies.c.id == possible_id(study_id))
        version: int | None = self._execute(current.with_for_update()).scalar()
        if version is None:
            raise NotFoundError(_NO_STUDY)
        return version

    def add_version(self, study_id: str, version: int, content: Mapping[str, Any]) -> None:
        self._execute(studies.update().where(studies.c.id == study_id).values(version=version))
        self._execute(versions.insert().values(study_id=study_id, version=version, created=now(), **content))

    def get(self, study_id: str, version: int | None = None, *columns: str) -> sa.RowMapping:
        """A version's summary, with the named columns. `None` is the latest."""
        if version is None or 0 < version <= _LARGEST_INTEGER:
            which = _CURRENT if version is None else versions.c.version == version
            query = _SUMMARY.add_columns(*(versions.c[name] for name in columns)).where(which)
            if row := self._execute(query.where(studies.c.id == possible_id(study_id))).mappings().first():
                return row
        if version is None:
            raise NotFoundError(_NO_STUDY)
        raise NotFoundError(f"The study has no such version. Its latest is {self.get(study_id)['version']}.")

    def newest(self, limit: int, before: int | None) -> Sequence[sa.RowMapping]:
        query: sa.Select[Any] = _SUMMARY.where(_CURRENT).order_by(studies.c.number.desc()).limit(limit)
        if before is not None:
            query = query.where(studies.c.number < before)
        return self._execute(query).mappings().all()

    def delete(self, study_id: str) -> None:
        if not self._execute(studies.delete().where(studies.c.id == possible_id(study_id))).rowcount:
            raise NotFoundError(_NO_STUDY)
