"""Opens SQLite or PostgreSQL, brings it up to date, and hands out transactions."""

from __future__ import annotations

import os
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from zlib import crc32

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

from service.ops.settings import Settings, SettingsError
from service.store.interviews import InterviewRepository
from service.store.jobs import JobRepository
from service.store.rounds import RoundRepository
from service.store.studies import StudyRepository
from service.store.values import ValueRepository

OUTAGES = (sa.exc.OperationalError, sa.exc.InterfaceError, sa.exc.TimeoutError)
"""What is raised while the database is away. Each transaction connects afresh, so they end by themselves."""
_BUSY_SECONDS = 30
_BUSY_POLL_SECONDS = 0.02
_LOCK_NAMESPACE = int.from_bytes(b"aspi")
# Without these, a host that vanishes holds a thread for as long as the system's TCP waits.
_TCP_TIMEOUTS = {
    "connect_timeout": 5,
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "keepalives_count": 3,
    "tcp_user_timeout": 25_000,
}
_REMEDY = "Correct ASPIRA_DATABASE_URL, or unset it to use SQLite in ASPIRA_DATA_DIR."
# Alembic keeps the running migration in module globals.
_migrating = threading.Lock()


class Transaction:
    """A connection, with a repository of statements for each kind of row."""

    def __init__(self, connection: sa.Connection) -> None:
        self.connection = connection
        self.studies, self.interviews = StudyRepository(connection), InterviewRepository(connection)
        self.jobs, self.values = JobRepository(connection), ValueRepository(connection)
        self.rounds = RoundRepository(connection)

    def lock(self, purpose: str) -> None:
        """Until this transaction ends, others for the same purpose wait here. SQLite's writers always do."""
        if self.connection.dialect.name != "sqlite":
            key = _LOCK_NAMESPACE << 32 | crc32(purpose.encode())
            self.connection.execute(sa.select(sa.func.pg_advisory_xact_lock(key)))


class Database:
    """A server's connections, which its services and its dispatcher share.

    Making one migrates the database, and raises `SettingsError` if it cannot be used.
    """

    def __init__(self, settings: Settings) -> None:
        url = _url(settings)
        self.is_sqlite = url.get_backend_name() == "sqlite"
        # SQLite's own waiting sleeps between tries; a lock lets this process's writers follow at once.
        self._writer_lock = threading.Lock() if self.is_sqlite else nullcontext()
        shown = url.set(query={}).render_as_string(hide_password=True)
        try:
            self.engine = _sqlite(url) if self.is_sqlite else _postgresql(url)
            self._migrate(shown)
        except ImportError as error:
            raise SettingsError(
                f"The database {shown} needs the package {error.name}. "
                "Install the driver with: pip install 'aspira[postgres]'"
            ) from None
        except (OSError, sqlite3.Error, sa.exc.SQLAlchemyError) as error:
            raise SettingsError(f"Cannot open the database {shown}: {reason(error)}. {_REMEDY}") from None

    @contextmanager
    def reading(self) -> Iterator[Transaction]:
        """Each statement sees the latest commit."""
        with self.engine.connect() as connection:
            yield Transaction(connection)

    @contextmanager
    def writing(self) -> Iterator[Transaction]:
        """A transaction, which is on the disk when the block ends."""
        with self._writer_lock, self.engine.begin() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield Transaction(connection)

    def ping(self) -> None:
        with self.engine.connect() as connection:
            connection.execute(sa.select(1))

    def close(self) -> None:
        self.engine.dispose()

    def _migrate(self, shown: str) -> None:
        """One transaction under a lock, so that servers may start together or be killed half way."""
        config = Config()
        config.set_main_option("script_location", "service.store:migrations")
        with _migrating, self.writing() as tx:
            tx.lock("migrations")
            known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
            if unknown := set(MigrationContext.configure(tx.connection).get_current_heads()) - known:
                raise SettingsError(
                    f"The database {shown} is at revision {min(unknown)}, which a newer release or another "
                    "program wrote. Upgrade Aspira, or set ASPIRA_DATABASE_URL to another database."
                )
            config.attributes["connection"] = tx.connection
            command.upgrade(config, "head")


def reason(error: Exception) -> str:
    """The driver's own words, without the statement."""
    return str(getattr(error, "orig", error)).partition("\n")[0]


def _url(settings: Settings) -> sa.URL:
    if settings.database_url is None:
        return sa.URL.create("sqlite", database=str(settings.data_dir / "aspira.sqlite"))
    try:
        url = sa.make_url(settings.database_url.get_secret_value())
    except (sa.exc.ArgumentError, ValueError):
        raise SettingsError(f"The database's address is not a URL. {_REMEDY}") from None
    if url.drivername in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() not in ("sqlite", "postgresql"):
        raise SettingsError(f"The database is {url.drivername}, not sqlite or postgresql. {_REMEDY}")
    if url.get_backend_name() == "sqlite" and url.database in (None, "", ":memory:"):
        raise SettingsError(f"A database in memory would lose its answers, so name a file. {_REMEDY}")
    return url


def _postgresql(url: sa.URL) -> sa.Engine:
    timeouts = {name: value for name, value in _TCP_TIMEOUTS.items() if name not in url.query}
    # A connection beyond the pool is closed after each use, which costs more than waiting for one.
    return sa.create_engine(
        url, hide_parameters=True, pool_pre_ping=True, pool_size=10, max_overflow=0, connect_args=timeouts
    )


def _sqlite(url: sa.URL) -> sa.Engine:
    path = Path(url.database or "")
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    # SQLite gives its side files the mode of this one. An existing file is not opened: closing it would
    # drop the locks that this process holds on it.
    with _migrating, suppress(FileExistsError):
        os.close(os.open(path, os.O_CREAT | os.O_EXCL, 0o600))
    engine = sa.create_engine(
        url, hide_parameters=True, connect_args={"timeout": _BUSY_SECONDS, "isolation_level": None}
    )
    sa.event.listen(engine, "connect", _configure)
    return engine


def _configure(connection: sqlite3.Connection, _: object) -> None:
    deadline = time.monotonic() + _BUSY_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError as error:
            # The first change to WAL does not wait for another server's lock as other statements do.
            if not error.sqlite_errorname.startswith("SQLITE_BUSY") or time.monotonic() > deadline:
                raise
            time.sleep(_BUSY_POLL_SECONDS)
    for pragma in ("synchronous = FULL", "foreign_keys = ON", "secure_delete = ON"):
        connection.execute(f"PRAGMA {pragma}")
