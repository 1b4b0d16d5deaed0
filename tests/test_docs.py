"""The manual's examples run, and it lists every warning."""

import doctest
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import aspira
from tests.service.processes import ASPIRA, posix

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", [p for p in PAGES if ">>>" in p.read_text("utf-8")], ids=lambda p: p.name)
def test_examples_give_what_they_show(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert outcome.attempted
    assert not outcome.failed


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


@posix
@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/front.md",
        "docs/interview.md",
        "docs/report.md",
        "docs/spreadsheets.md",
        "docs/what-if.md",
    ],
)
def test_commands_run(page, tmp_path):
    """Any question is skipped."""
    commands = [
        line for block in blocks(page, "sh") for line in block.splitlines() if line.startswith("aspira ")
    ]
    script = "\n".join(["set -eo pipefail", f'aspira() {{ {shlex.join(ASPIRA)} "$@"; }}', *commands])
    programs = [[sys.executable, "-c", block] for block in blocks(page, "python") if ">>>" not in block]
    for command in (["bash", "-c", script], *programs):
        done = subprocess.run(command, cwd=tmp_path, input="\n" * 60, text=True, capture_output=True)
        assert done.returncode == 0, done.stderr
    assert list(tmp_path.iterdir())


@posix
def test_the_tutorial_gives_what_it_shows(tmp_path):
    """A file's block begins with its name, and may replace the file from the last line with some key."""
    page, ran = (ROOT / "docs" / "tutorial.md").read_text("utf-8"), 0
    for language, block in re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL):
        first, _, rest = block.partition("\n")
        if language == "console":
            script = f'aspira() {{ {shlex.join(ASPIRA)} "$@"; }}; {first.removeprefix("$ ")}'
            environment = os.environ | {"COLUMNS": "100", "PYTHONUTF8": "1"}
            done = subprocess.run(["bash", "-c", script], cwd=tmp_path, env=environment, capture_output=True)
            assert done.returncode == 0, done.stderr
            assert doctest.OutputChecker().check_output(
                rest.strip(), done.stdout.decode().strip(), doctest.ELLIPSIS
            ), first
            ran += 1
        elif language == "csv":
            (tmp_path / "goods.csv").write_text(block, "utf-8")
        else:
            name, _, key = first.removeprefix("# ").partition(", in place of ")
            kept = (tmp_path / name).read_text("utf-8").rpartition(key)[0].rstrip(" ") if key else ""
            (tmp_path / name).write_text(kept + rest, "utf-8")
    assert ran >= 5
    assert "Saturday" in (tmp_path / "report.html").read_text("utf-8")


def test_the_indexed_study_has_the_plan_that_can_be_worked_out_by_hand(tmp_path):
    for name, table in zip(("products", "demand"), blocks("docs/tables.md", "csv"), strict=True):
        (tmp_path / f"{name}.csv").write_text(table)
    (tmp_path / "plan.yaml").write_text(blocks("docs/tables.md", "yaml")[0])
    # All but the opening stock is made, and what capacity cannot make in time is stored.
    made, stored = 440 * 20 + 115 * 90, (60 + 50) + (15 + 10)
    assert aspira.solve(aspira.load(tmp_path / "plan.yaml")).goals["cost"].value == pytest.approx(
        made + stored
    )


def test_the_tables_are_read(tmp_path):
    (study := tmp_path / "study.csv").write_text("\n".join(blocks("docs/spreadsheets.md", "csv")))
    assert aspira.solve(aspira.load(study)).learned.choices == 2
    unstated = {"likelihood": {"orders": None, "rival": None}, "level": 1}
    beliefs = {"utilities": {"grow": unstated, "save": unstated}}
    blank = aspira.load(
        {"variables": ["x"], "goals": {"g": {"expr": "x", "sense": "max", "beliefs": beliefs}}}
    )
    for table in blocks("docs/panels.md", "csv"):
        (answers := tmp_path / "answers.csv").write_text(table)
        panel = aspira.with_answers(blank, answers).goals["g"].beliefs.panel
        assert [person.utilities["grow"].prior for person in panel.values()] == [0.6, 0.3]


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_warning_code_is_documented():
    sources = [
        path for package in ("aspira", "elicit", "optimize") for path in (ROOT / package).rglob("*.py")
    ]
    pattern = re.compile(r"""(?:[Nn]otice|Warning)\(\s*(?:code=)?"([a-z-]+)\"""")
    codes = {code for path in sources for code in pattern.findall(path.read_text("utf-8"))}
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    assert len(codes) > 15
    assert sorted(code for code in codes if f"`{code}`" not in manual) == []


def test_the_panel_pools_as_its_page_says(tmp_path):
    study = blocks("docs/panels.md", "yaml")[0]
    for pooling, chance in (("joint", 0.85), ("linear", 0.59)):
        (file := tmp_path / "plan.yaml").write_text(f"{study}      pooling: {pooling}\n")
        boom = aspira.solve(aspira.load(file)).goals["stock"].utilities["boom"]
        assert round(boom.posterior, 2) == chance
