"""Statements on studies and their versions. They run in the caller's transaction."""

from __future__ import annotations

import secrets
from collections.abc import Mapping, Sequence
from typing import Any

import sqlalchemy as sa

from service.store.tables import now, studies, versions

_SUMMARY = sa.select(
    studies.c.number,
    studies.c.id,
    versions.c.version,
    versions.c.name,
    studies.c.created,
    versions.c.created.label("updated"),
).join_from(studies, versions)
_CURRENT = versions.c.version == studies.c.version


class Studies:
    def __init__(self, connection: sa.Connection) -> None:
        self._execute = connection.execute

    def add(self, content: Mapping[str, Any]) -> str:
        study_id, moment = secrets.token_hex(12), now()
        self._execute(studies.insert().values(id=study_id, version=1, created=moment))
        self._execute(versions.insert().values(study_id=study_id, version=1, created=moment, **content))
        return study_id

    def lock(self, study_id: str) -> int | None:
        """The current version, which stays so until the transaction ends."""
        return self._execute(
            sa.select(studies.c.version).where(studies.c.id == study_id).with_for_update()
        ).scalar()

    def add_version(self, study_id: str, version: int, content: Mapping[str, Any]) -> None:
        self._execute(studies.update().where(studies.c.id == study_id).values(version=version))
        self._execute(versions.insert().values(study_id=study_id, version=version, created=now(), **content))

    def find(self, study_id: str, version: int | None = None, *columns: str) -> sa.RowMapping | None:
        """A version's summary, with the named columns."""
        query = _SUMMARY.add_columns(*(versions.c[name] for name in columns)).where(
            studies.c.id == study_id, _CURRENT if version is None else versions.c.version == version
        )
        return self._execute(query).mappings().first()

    def newest(self, limit: int, before: int | None) -> Sequence[sa.RowMapping]:
        query: sa.Select[Any] = _SUMMARY.where(_CURRENT).order_by(studies.c.number.desc()).limit(limit)
        if before is not None:
            query = query.where(studies.c.number < before)
        return self._execute(query).mappings().all()

    def delete(self, study_id: str) -> bool:
        return bool(self._execute(studies.delete().where(studies.c.id == study_id)).rowcount)
