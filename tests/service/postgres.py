"""A PostgreSQL cluster that lasts for one run of the tests."""

import os
import re
import shutil
import subprocess
import tempfile
import uuid
from contextlib import contextmanager
from pathlib import Path

from tests.service.processes import free_port


def binaries():
    """Debian keeps the server's programs off the PATH."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    return found and Path(found).resolve().parent


class Cluster:
    def __init__(self, folder, fsync):
        # PostgreSQL refuses to run as root.
        self._user = "nobody" if os.name == "posix" and os.geteuid() == 0 else None
        if self._user:
            shutil.chown(folder, self._user)
        self._folder, port = folder, free_port()
        self._options = f"-p {port} -h 127.0.0.1 -k {folder} -c fsync={fsync} -c timezone=Asia/Tokyo"
        self.url = f"postgresql://aspira@127.0.0.1:{port}"
        """Without a database's name."""
        self._run(
            "initdb", "--username=aspira", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync"
        )

    def start(self):
        self._run("pg_ctl", "start", "--wait", "-l", f"{self._folder}/log", "-o", self._options)

    def crash(self):
        """It stops without a checkpoint, so the next start replays its log."""
        self._run("pg_ctl", "stop", "--wait", "-m", "immediate")

    @contextmanager
    def away(self):
        self.crash()
        try:
            yield
        finally:
            self.start()

    def new_database(self, script=None):
        """The URL of an empty one, or of one in which the SQL of `script` has run."""
        import psycopg

        name = f"test_{uuid.uuid4().hex}"
        with psycopg.connect(f"{self.url}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        if script:
            with psycopg.connect(f"{self.url}/{name}") as connection:
                connection.execute(script)
        return f"{self.url}/{name}"

    def _run(self, program, *arguments):
        command = [binaries() / program, "-D", f"{self._folder}/data", *arguments]
        subprocess.run(
            command, user=self._user, cwd=self._folder, check=True, stdout=subprocess.DEVNULL, timeout=120
        )


def dump(url):
    """Plain SQL, which needs no psql and names no owner, for `new_database` on any version from 15."""
    command = [binaries() / "pg_dump", "--no-owner", "--no-privileges", "--inserts", "--encoding=UTF8", url]
    text = subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8", timeout=120).stdout
    # Comments, psql's commands and most settings vary with the version. The two that stay say how to read it.
    varying = r"^(--|\\|SET (?!client_encoding|standard_conforming_strings)).*\n"
    return re.sub(r"\n{3,}", "\n\n", re.sub(varying, "", text, flags=re.MULTILINE)).strip() + "\n"


@contextmanager
def cluster(fsync=False):
    with tempfile.TemporaryDirectory(prefix="aspira-postgres-") as folder:
        running = Cluster(folder, fsync)
        running.start()
        try:
            yield running
        finally:
            running.crash()
