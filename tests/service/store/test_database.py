"""Opening and migrating the database."""

import stat
import subprocess
import sys

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from service.ops.settings import Settings, SettingsError
from service.store.database import Database
from service.store.tables import metadata
from tests.service.calls import problem
from tests.service.processes import posix


def test_the_migrations_build_the_tables_that_the_code_uses(api):
    with api.app.state.services.database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_servers_may_start_together_on_an_empty_database(database_url):
    script = (
        "from service.ops.settings import Settings; from service.store.database import Database;"
        "print(flush=True);"
        f"input(); Database(Settings(database_url={database_url!r}))"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    servers = [subprocess.Popen([sys.executable, "-c", script], **pipes) for _ in range(3)]
    for server in servers:
        server.stdout.readline()
    for server in servers:
        server.stdin.write(b"\n")
    for server in servers:
        server.communicate(timeout=120)
    assert [server.returncode for server in servers] == [0] * 3


def test_a_database_from_a_newer_release_is_refused(api, database_url):
    with api.app.state.services.database.writing() as tx:
        tx.connection.execute(sa.text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(SettingsError, match=r"revision 9999.*Upgrade Aspira"):
        Database(Settings(database_url=database_url))


@posix
def test_the_default_database_is_private_and_durable(tmp_path):
    with Database(Settings(data_dir=tmp_path / "new")).engine.connect() as connection:
        pragmas = [connection.scalar(sa.text(f"PRAGMA {name}")) for name in ("journal_mode", "synchronous")]
        assert pragmas == ["wal", 2]
        assert {stat.S_IMODE(file.stat().st_mode) for file in (tmp_path / "new").iterdir()} == {0o600}


@pytest.mark.parametrize(
    "url",
    ["sesame", "sqlite://", "mysql://me:sesame@/db", "sqlite:///{}/text", "postgresql://:sesame@/db?host={}"],
)
def test_an_unusable_database_gives_the_remedy_without_the_password(url, tmp_path):
    (tmp_path / "text").write_text("This is not a database. " * 20)
    with pytest.raises(SettingsError, match="Correct ASPIRA_DATABASE_URL") as caught:
        Database(Settings(database_url=url.format(tmp_path)))
    assert "sesame" not in str(caught.value)


def test_a_database_that_is_away_is_a_503(client, monkeypatch, tmp_path):
    away = sa.create_engine(f"sqlite:///{tmp_path}/absent/aspira.sqlite")
    monkeypatch.setattr(client.app.state.services.database, "engine", away)
    problem(client.get("/v1/studies"), 503)
