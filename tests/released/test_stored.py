"""What each release stored opens whole."""

import json
import shutil
import subprocess

import pytest

import aspira
from tests.released import stored
from tests.service.calls import ended, go_through, invite, ok
from tests.service.processes import ASPIRA


@pytest.fixture(params=sorted(stored.FOLDER.iterdir()), ids=lambda folder: folder.name)
def folder(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "copy")


def expected_of(folder):
    return json.loads((folder / "expected.json").read_text("utf-8"))


def restored(folder, cluster):
    """The URL of a copy of the release's PostgreSQL database, and what to expect of it."""
    folder /= "postgresql"
    return cluster.new_database((folder / "dump.sql").read_text("utf-8")), expected_of(folder)


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request, folder):
    if request.param == "sqlite":
        return None, expected_of(folder)
    return restored(folder, request.getfixturevalue("cluster"))


def kept(now, then):
    """`now` without the keys that have been added since."""
    if isinstance(then, dict):
        return {key: kept(now[key], value) for key, value in then.items()}
    if isinstance(then, list):
        return [kept(*pair) for pair in zip(now, then, strict=True)]
    return now


def test_the_database_gives_what_it_gave_and_goes_on_working(folder, database):
    url, expected = database
    with stored.client_on(folder, database_url=url) as client:
        for path, reply in expected["replies"].items():
            assert kept(ok(client.get(path)), reply) == reply
        for path, answers in expected["answers"].items():
            assert kept(stored.answers(client, path), answers) == answers
        assert "Spring plan" in client.get(expected["report"]).text
        assert ok(client.get(expected["report"].removesuffix("/report")))["stopped"] is False
        assert ended(client, expected["waiting"])["result"]["plan"] == pytest.approx(expected["plan"])
        for interview in (*expected["answers"], invite(client, expected["study"], "new")):
            go_through(client, interview, stored.respond)
        assert ok(client.get(f"{expected['study']}/result"))["status"] == "optimal"


def test_a_round_keeps_what_the_release_stored(folder, database):
    url, expected = database
    with stored.client_on(folder, database_url=url, concurrent_jobs=0) as client:
        interviews = client.app.state.services.interviews
        tokens = [path.rpartition("/")[2] for path in expected["answers"]]
        before = [interviews.stored(token).answers for token in tokens]
        version = ok(client.post(f"{expected['study']}/rounds", json={"show_group": True}))["version"]
        assert [(one.version, one.answers) for one in map(interviews.stored, tokens)] == [
            (version, answers) for answers in before
        ]
        assert ok(client.get(f"{expected['study']}/rounds/1"))["moved"]["questions"]
        assert all(ok(client.get(path))["round"] == 2 for path in expected["answers"])


def test_the_key_that_postgresql_keeps_still_opens_the_api(folder, cluster):
    url, expected = restored(folder, cluster)
    with stored.client_on(folder, api_key=None, database_url=url, concurrent_jobs=0) as client:
        assert client.get("/v1/studies").status_code == 401
        ok(client.get("/v1/studies", headers={"Authorization": f"Bearer {expected['key']}"}))


@pytest.mark.parametrize("form", stored.FORMATS)
def test_the_study_gives_its_plan(folder, form):
    study = aspira.load(folder / f"study.{form}")
    assert len(study.choices) == len(json.loads((folder / "study.json").read_bytes())["choices"]) > 0
    assert aspira.solve(study).plan == pytest.approx(expected_of(folder)["plan"])


def test_the_report_can_be_drawn_again(folder):
    report = aspira.Report.model_validate_json((folder / "report.json").read_bytes())
    assert report.result.robustness.draws == 50
    assert "Spring plan" in report.to_html()


def test_an_interview_in_the_terminal_resumes(folder):
    command = [*ASPIRA, "ask", "blank.yaml", "--answers", "answers.json", "-o", "done.yaml"]
    subprocess.run(command, cwd=folder, input="\n" * 30, text=True, capture_output=True, check=True)
    beliefs = aspira.load(folder / "done.yaml").goals["seats"].beliefs
    assert beliefs.observed == {"orders": True, "prices": False}
    assert (beliefs.utilities["grow"].prior, beliefs.utilities["grow"].likelihood["orders"]) == (0.6, 0.7)
