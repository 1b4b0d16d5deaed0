import io
import json
import os
import sys
from dataclasses import dataclass

import pytest
from fastapi.testclient import TestClient

from service.api import create_app
from service.cli.app import run
from service.ops.settings import Settings
from tests.service import postgres
from tests.service.calls import blanked


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def words(self):
        """The output without its layout."""
        return " ".join(self.out.split())


@pytest.fixture
def cli(monkeypatch, capsys):
    """Runs the command in this process. `study` goes to standard input."""

    def call(*arguments, study=""):
        data = study if isinstance(study, str) else json.dumps(study)
        monkeypatch.setattr(sys, "argv", ["aspira", *map(str, arguments)])
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data.encode())))
        with pytest.raises(SystemExit) as exit:
            run()
        return Outcome(exit.value.code, *capsys.readouterr())

    return call


@pytest.fixture
def make_client(tmp_path):
    def make(**settings):
        app = create_app(Settings(**{"api_key": "the-key", "data_dir": tmp_path / "data", **settings}))
        return TestClient(app, headers={"Authorization": "Bearer the-key"}, raise_server_exceptions=False)

    return make


@pytest.fixture
def client(make_client):
    return make_client()


@pytest.fixture(scope="session")
def cluster():
    if not postgres.binaries():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("PostgreSQL is not installed.")
    with postgres.cluster() as running:
        yield running


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    """An empty database of each kind."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path / 'aspira.sqlite'}"
    return request.getfixturevalue("cluster").new_database()


@pytest.fixture
def api(make_client, database_url):
    """A client on each kind of database, which threads may share."""
    with make_client(database_url=database_url) as client:
        yield client


@pytest.fixture
def idle(make_client, database_url):
    """A server that accepts jobs and runs none."""
    with make_client(database_url=database_url, concurrent_jobs=0) as client:
        yield client


@pytest.fixture
def blank(study):
    return blanked(study)


@pytest.fixture
def study():
    """Solved by hand: the posterior is 0.8, so sales aim at 0.8 * 100 + 0.2 * 50 = 90.

    Chairs earn the most an hour, and 20 of them use 20 of the 30 hours; 5 tables use the rest. Sales are 80.
    """
    return {
        "name": "Spring plan",
        "variables": {
            "chairs": {"max": 20, "label": "Oak chairs", "unit": "pieces"},
            "tables": {},
            "stools": {},
        },
        "constraints": {"hours": "chairs + 2 tables + 2 stools <= 30"},
        "goals": {
            "sales": {
                "expr": "3 chairs + 4 tables + stools",
                "sense": "max",
                "label": "Sales",
                "unit": "EUR",
                "beliefs": {
                    "utilities": {
                        "grow": {
                            "label": "Growth",
                            "level": 100,
                            "prior": 0.5,
                            "likelihood": {"orders": 0.8},
                        },
                        "save": {"level": 50, "prior": 0.5, "likelihood": {"orders": 0.2}},
                    },
                    "observed": {"orders": True},
                },
            }
        },
    }


@pytest.fixture
def model_study():
    """A study and its model file. The goal reaches 2 * 4 = 8."""
    study = "model: shop.lp\ngoals:\n  output: {expr: 2 x, sense: max}\n"
    return study, "Maximize\n obj: x\nSubject To\n room: x <= 4\nEnd\n"
