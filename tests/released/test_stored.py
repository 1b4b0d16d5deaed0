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


@pytest.fixture
def expected(folder):
    return json.loads((folder / "expected.json").read_text("utf-8"))


def kept(now, then):
    """`now` without the keys that have been added since."""
    if isinstance(then, dict):
        return {key: kept(now[key], value) for key, value in then.items()}
    if isinstance(then, list):
        return [kept(*pair) for pair in zip(now, then, strict=True)]
    return now


def test_the_database_gives_what_it_gave_and_goes_on_working(folder, expected):
    with stored.client_on(folder) as client:
        for path, reply in expected["replies"].items():
            assert kept(ok(client.get(path)), reply) == reply
        for path, answers in expected["answers"].items():
            assert kept(stored.answers(client, path), answers) == answers
        assert "Spring plan" in client.get(expected["report"]).text
        assert ended(client, expected["waiting"])["result"]["plan"] == pytest.approx(expected["plan"])
        for interview in (*expected["answers"], invite(client, expected["study"], "new")):
            go_through(client, interview, stored.respond)
        assert ok(client.get(f"{expected['study']}/result"))["status"] == "optimal"


@pytest.mark.parametrize("form", stored.FORMATS)
def test_the_study_gives_its_plan(folder, expected, form):
    study = aspira.load(folder / f"study.{form}")
    assert len(study.choices) == len(json.loads((folder / "study.json").read_bytes())["choices"]) > 0
    assert aspira.solve(study).plan == pytest.approx(expected["plan"])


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
