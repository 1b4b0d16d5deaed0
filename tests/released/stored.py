"""Writes what a user of this release would have stored, for later releases to open.

    python -m tests.released.stored NAME

Run it for a release that changes a stored format. It needs PostgreSQL, and starts a cluster of its own.
A folder that exists is never written again.
The study is illustrative, and its people are simulated.
"""

import json
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import yaml
from fastapi.testclient import TestClient

from service.api import create_app
from service.ops.settings import Settings
from tests.service import postgres
from tests.service.calls import ended, go_through, invite, ok, start
from tests.service.processes import ASPIRA

FOLDER = Path(__file__).with_name("stored")
FORMATS = ("yaml", "json", "csv", "xlsx")
MODEL = """Maximize
 obj: 3 chairs + 7 tables
Subject To
 hours: chairs + 2 tables <= 30
General
 tables
End
"""
STUDY = """
name: Spring plan (illustrative)
model: shop.lp
normalize: range
comparisons: 3
goals:
  seats:
    expr: chairs
    sense: max
    beliefs:
      dependence: dependent
      factors: {orders: orders come early, prices: prices are holding}
      utilities: {grow: {level: 26}, hold: {level: 10}}
  tables: {expr: tables, sense: max, levels: [12, 15]}
"""


def client_on(folder, *, api_key="key", **settings):
    settings = Settings(api_key=api_key, data_dir=folder, keep_jobs_days=36_500, **settings)
    return TestClient(create_app(settings), headers={"Authorization": "Bearer key"})


def respond(question):
    if question["kind"] == "likelihood":
        share = 0.7 if question["utility"] == "grow" else 0.4
        return question["min"] + share * (question["max"] - question["min"])
    stated = {"prior": {"grow": 0.6, "hold": 0.4}, "weights": {"seats": 100, "tables": 60}}
    return ({"observed": True, "comparison": 0} | stated).get(question["kind"])


def upload(text):
    return {"study": ("study.yaml", text), "model": ("shop.lp", MODEL)}


def fill(data, **settings):
    """Two versions, interviews in each state, and jobs that are done, cancelled and waiting.

    Returns the files that were downloaded, by name, and what to expect of the database.
    """
    with client_on(data, **settings) as client:
        study = client.post("/v1/studies", files=upload(STUDY)).headers["location"]
        people = [invite(client, study, name) for name in ("ventes à l'export", "finance")]
        go_through(client, people[0], respond)
        go_through(client, people[1], respond, until=lambda question: question["kind"] == "weights")
        ok(client.put(study, files=upload(STUDY.replace("[12, 15]", "[11, 15]"))))
        go_through(client, invite(client, study, "left"), lambda question: None)
        left = next(one for one in ok(client.get(f"{study}/interviews"))["items"] if one["person"] == "left")
        ok(client.delete(f"{study}/interviews/{left['id']}/token"))
        ended(client, done := start(client, study, kind="report", draws=50))
        files = {f"study.{to}": client.get(f"{study}/export?to={to}").content for to in FORMATS}
        files["report.json"] = client.get(f"{done}/report?format=json").content
    with client_on(data, concurrent_jobs=0, **settings) as client:
        waiting, cancelled = start(client, study), start(client, study)
        ok(client.delete(cancelled))
        paths = ["/v1/studies", f"{study}?version=1", study, f"{study}/interviews", done, cancelled]
        return files, {
            "replies": {path: ok(client.get(path)) for path in paths},
            "answers": {path: answers(client, path) for path in people},
            "study": study,
            "report": f"{done}/report",
            "waiting": waiting,
            "plan": ok(client.get(f"{study}/result"))["plan"],
        }


def answers(client, interview):
    entries = ok(client.get(interview))["answers"]
    return {
        one["question"]["id"]: [one["state"], one.get("value")] for one in entries if one["state"] != "open"
    }


def write_expected(folder, expected):
    (folder / "expected.json").write_text(json.dumps(expected, indent=1) + "\n")


def write_postgresql(folder, cluster):
    """Its ids and tokens differ from SQLite's, so it has a folder and expectations of its own."""
    import psycopg

    folder.mkdir()
    url = cluster.new_database()
    with tempfile.TemporaryDirectory() as data:
        _, expected = fill(data, database_url=url)
        # A server that is given no key makes one, and on PostgreSQL keeps it in the database.
        with (
            client_on(data, api_key=None, database_url=url, concurrent_jobs=0),
            psycopg.connect(url) as database,
        ):
            (key,) = database.execute("SELECT value FROM shared WHERE name = 'api-key'").fetchone()
    (folder / "dump.sql").write_text(postgres.dump(url), "utf-8")
    write_expected(folder, expected | {"key": key})


def write(folder, cluster):
    folder.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as data:
        files, expected = fill(data)
        with closing(sqlite3.connect(f"{data}/aspira.sqlite")) as database:
            database.execute("VACUUM INTO ?", [str(folder / "aspira.sqlite")])
    for name, content in files.items():
        (folder / name).write_bytes(content)
    (folder / "shop.lp").write_text(MODEL)
    (folder / "blank.yaml").write_text(yaml.safe_dump(yaml.safe_load(STUDY), sort_keys=False))
    command = [*ASPIRA, "ask", "blank.yaml", "--answers", "answers.json"]
    subprocess.run(command, cwd=folder, input="y\nn\n60\n40\n70\nq\n", text=True, capture_output=True)
    write_expected(folder, expected)
    write_postgresql(folder / "postgresql", cluster)


if __name__ == "__main__":
    if not postgres.binaries():
        sys.exit("PostgreSQL is not installed.")
    with postgres.cluster() as running:
        write(FOLDER / sys.argv[1], running)
