"""Statements on the few named values that all the servers of a database must agree on."""

from __future__ import annotations

import sqlalchemy as sa

from service.store import tables


class ValueRepository:
    """Writers of one name must take turns."""

    def __init__(self, connection: sa.Connection) -> None:
        self._execute = connection.execute

    def get(self, name: str) -> str | None:
        return self._execute(sa.select(tables.shared.c.value).filter_by(name=name)).scalar()

    def put(self, name: str, value: str) -> None:
        self._execute(tables.shared.delete().filter_by(name=name))
        self._execute(tables.shared.insert().values(name=name, value=value))
