"""Writes a database with a format 2 interview in its second round, for later releases to open.

    python -m tests.released.stored_rounds NAME

It needs PostgreSQL, and starts a cluster of its own. The study is illustrative, and its people are simulated.
"""

import sqlite3
import sys
import tempfile
from contextlib import closing

from tests.released import stored
from tests.service import postgres
from tests.service.calls import go_through, invite, ok, put, store

FOLDER = stored.FOLDER.with_name("rounds")
GOALS = {
    "chairs": {"expr": "chairs", "sense": "max", "quantiles": "ask"},
    "tables": {"expr": "tables", "sense": "max"},
}
STUDY = {
    "format": 2,
    "variables": {name: {"type": "integer"} for name in GOALS},
    "constraints": {"hours": "chairs + 2 tables <= 30"},
    "goals": GOALS,
    "comparisons": 2,
}


def respond(question, more=0):
    said = {
        "weights": {"chairs": 100, "tables": 50 + 10 * more},
        "quantiles": [8, 12 + more, 20],
        "best": more % 2,
    }
    return said[question["kind"]]


def without_wording(record):
    return {"id": record["id"]} if "kind" in record else record


def fill(data, **settings):
    """Four people finish. In a round on a new version, one changes an answer in sight of the others'."""
    with stored.client_on(data, **settings) as client:
        study = store(client, STUDY)
        people = [invite(client, study, name) for name in ("sales", "plant", "finance", "design")]
        for more, person in enumerate(people):
            go_through(client, person, lambda question, more=more: respond(question, more))
        ok(client.put(study, json=STUDY | {"comparisons": 3}))
        ok(client.post(f"{study}/rounds", json={"show_group": True}))
        question = ok(client.get(people[0]))["question"]
        ok(put(client, people[0], question, respond(question, 2)))
        paths = [f"{study}/rounds", f"{study}/rounds/1", f"{study}/rounds/2"]
        return {
            "replies": {path: client.get(path).json(object_hook=without_wording) for path in paths},
            "answers": {path: stored.answers(client, path) for path in people},
            "again": {path: ok(client.get(path))["again"] for path in people},
            "study": study,
            "plan": ok(client.get(f"{study}/result"))["plan"],
        }


def write(folder, cluster):
    (folder / "postgresql").mkdir(parents=True)
    with tempfile.TemporaryDirectory() as data:
        stored.write_expected(folder, fill(data))
        with closing(sqlite3.connect(f"{data}/aspira.sqlite")) as database:
            database.execute("VACUUM INTO ?", [str(folder / "aspira.sqlite")])
        url = cluster.new_database()
        stored.write_expected(folder / "postgresql", fill(data, database_url=url))
    (folder / "postgresql" / "dump.sql").write_text(postgres.dump(url), "utf-8")


if __name__ == "__main__":
    with postgres.cluster() as running:
        write(FOLDER / sys.argv[1], running)
