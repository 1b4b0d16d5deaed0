"""`aspira report`, as a user runs it."""

import io
import subprocess
import sys

import openpyxl
import pytest

import aspira

STUDY = """
variables: {x: {max: 10}}
goals:
  g:
    expr: x
    sense: exact
    beliefs: {utilities: {high: {level: 8, prior: 0.5}, low: {level: 2, prior: 0.5}}}
"""
PANEL = "Person,Goal,Utility,Prior\nsales,g,high,1\nsales,g,low,0\nfinance,g,high,0.5\nfinance,g,low,0.5\n"


@pytest.fixture
def run(tmp_path):
    def run(*arguments, study=STUDY):
        (tmp_path / "study.yaml").write_text(study)
        command = [sys.executable, "-m", "service", "report", "study.yaml", "--draws", "5", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    return run


def test_the_options_reach_the_report(run, tmp_path):
    (tmp_path / "panel.csv").write_text(PANEL)
    done = run("-o", "r.json", "--method", "chebyshev", "--panel", "panel.csv")
    assert (done.returncode, done.stdout) == (0, ""), done.stderr
    report = aspira.Report.model_validate_json((tmp_path / "r.json").read_text("utf-8"))
    assert (report.result.method, report.provenance.draws) == ("chebyshev", 5)
    assert report.result.plan == pytest.approx({"x": 0.75 * 8 + 0.25 * 2})


def test_a_workbook(run, tmp_path):
    assert run("-o", "r.XLSX").returncode == 0
    book = openpyxl.load_workbook(io.BytesIO((tmp_path / "r.XLSX").read_bytes()))
    assert list(book["Plan"].values)[1][:2] == ("x", 5)


def test_a_study_without_a_plan_still_gets_its_report(run, tmp_path):
    assert run("-o", "r.html", study=STUDY + "constraints: {c: x >= 11}").returncode == 1
    assert "These clash" in (tmp_path / "r.html").read_text("utf-8")


@pytest.mark.parametrize(("output", "said"), [("r.pdf", "html, json, xlsx"), ("no/r.html", "no such folder")])
def test_a_bad_output_is_refused(run, tmp_path, output, said):
    done = run("-o", output)
    assert (done.returncode, said in done.stderr) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == ["study.yaml"]
