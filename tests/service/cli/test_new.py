"""`aspira new`, on the manual's table."""

import io
import json
import re
import shlex
import sys
from pathlib import Path

import openpyxl
import pytest

import aspira
from service.cli.app import run

MANUAL = (Path(__file__).parents[3] / "docs" / "new.md").read_text("utf-8")
BLOCKS = dict(re.findall(r"```(\w+)\n(.*?)```", MANUAL, re.DOTALL))
BUDGET = ["--pick", "some", "--max", "people helped", "--limit", "cost eur <= 300k"]
BEST = {"Library", "Playground", "Cycle path", "Garden"}


@pytest.fixture(autouse=True)
def projects(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("projects.csv").write_text(BLOCKS["csv"])


@pytest.fixture
def at_terminal(monkeypatch, capsys):
    """Runs the command with these lines typed, and gives its status and what it said."""

    def call(arguments, *lines):
        monkeypatch.setattr(sys, "argv", ["aspira", "new", *arguments])
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stdin", io.StringIO("".join(f"{line}\n" for line in lines)))
            for stream in (sys.stdin, sys.stdout, sys.stderr):
                patch.setattr(stream, "isatty", lambda: True)
            with pytest.raises(SystemExit) as exit:
                run()
        return exit.value.code, capsys.readouterr().err

    return call


def picked(plan):
    return {name[5:-1] for name, value in plan.items() if value}


def test_the_manual_shows_what_is_written(cli):
    for line in BLOCKS["sh"].replace("\\\n", "").splitlines():
        assert cli(*shlex.split(line)[1:]).status == 0
    assert Path("projects.yaml").read_text() == BLOCKS["yaml"]


@pytest.mark.parametrize("table", ["projects.csv", "-"])
def test_the_study_can_be_piped_to_solve(cli, table):
    made = cli("new", table, *BUDGET, study=BLOCKS["csv"])
    assert "Read 5 rows and 5 columns" in made.err
    assert "as Cost (EUR) <= 300000" in made.err
    assert ("Playground" in made.out) == (table == "-")
    assert picked(json.loads(cli("solve", "-", "--json", study=made.out).out)["plan"]) == BEST


def test_the_table_is_found_from_the_study_even_through_a_link(cli):
    Path("far/away").mkdir(parents=True)
    Path("link").symlink_to("far/away")
    assert "aspira solve link/s.yaml" in cli("new", "projects.csv", *BUDGET, "-o", "link/s.yaml").err
    assert "../../projects.csv" in Path("link/s.yaml").read_text()
    assert picked(aspira.solve(aspira.load("link/s.yaml")).plan) == BEST


def test_nothing_is_overwritten_unasked(cli, at_terminal):
    Path("s.yaml").write_text("mine")
    Path("table.yaml").symlink_to("projects.csv")
    assert "--force" in cli("new", "projects.csv", *BUDGET, "-o", "s.yaml").err
    assert at_terminal(["projects.csv", *BUDGET, "-o", "s.yaml"], "")[0] == 2
    assert "the table itself" in cli("new", "projects.csv", *BUDGET, "-o", "table.yaml", "--force").err
    assert (Path("s.yaml").read_text(), Path("projects.csv").read_text()) == ("mine", BLOCKS["csv"])
    assert cli("new", "projects.csv", *BUDGET, "-o", "s.yaml", "--force").status == 0
    assert list(aspira.load("s.yaml").goals) == ["People helped"]


def test_with_no_flags_and_no_terminal_it_shows_the_columns_and_a_command_that_works(cli):
    outcome = cli("new", "projects.csv")
    assert (outcome.status, outcome.out) == (2, "")
    assert re.search(r"Risk +number +1 to 7", outcome.err)
    assert cli(*shlex.split(outcome.err.splitlines()[-1].partition("|")[0])[1:]).status == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--max Risk", "--pick one"),
        ("--pick one --max Cost", "--max: There is no column 'Cost'. Did you mean 'Cost (EUR)'?"),
        ("--pick one --max Risk --min risk", "both --max and --min"),
        ("--pick one --max Region", "projects.csv, E2"),
        ("--pick one --max Risk --key Region", "--key: projects.csv, E3"),
        ("--pick some --max Risk --limit Region>=1", "--each 'Region >= 1'"),
        ("--pick amounts --max Risk", "See --limit, --count, --upper."),
        ("--pick one --max Risk -o s.xlsx", "aspira export"),
        ("--pick one --max Risk -o none/s.yaml", "folder that does not exist"),
    ],
)
def test_a_refusal_names_the_remedy_and_writes_nothing(cli, arguments, message):
    outcome = cli("new", "projects.csv", *arguments.split())
    assert (outcome.status, outcome.out, list(Path().iterdir())) == (2, "", [Path("projects.csv")])
    assert message in outcome.err


@pytest.mark.parametrize(
    ("lines", "flags"),
    [
        (
            ["", "people", "risk", "cost <= 300", "2 <= 300,000", "Region >= 1", "", ""],
            "--each 'Region >= 1'",
        ),
        (
            [
                "9",
                "one",
                "",
                "",
                "Region",
                "3",
                "3",
                "Risk, 2",
                "Risk < 3",
                "count <= 2",
                "4<=3",
                "",
                "y",
                "",
            ],
            "--pick one --min 'Cost (EUR)' --max 'People helped' --min Risk --limit 'Risk <= 3' -o",
        ),
        (
            ["3", "3", "", "", "", "", "", "", "", "total <= 9", "", "risk", "", "maybe", "y", ""],
            "--whole --max 'People helped' --count '<= 9' --upper Risk",
        ),
    ],
    ids=["plain", "slips", "unbounded at first"],
)
def test_the_answers_give_the_study_that_the_printed_command_does(cli, at_terminal, lines, flags):
    Path("projects.yaml").write_text("mine")
    status, said = at_terminal(["projects.csv"], *lines)
    assert status == 0
    assert flags in (command := said.splitlines()[-2])
    answered = Path("projects-2.yaml").read_text()
    Path("projects-2.yaml").unlink()
    assert cli(*shlex.split(command)[1:]).status == 0
    assert (Path("projects-2.yaml").read_text(), Path("projects.yaml").read_text()) == (answered, "mine")


def test_a_doubt_about_the_table_names_the_flag_and_the_study_keeps_the_answer(cli):
    Path("t.csv").write_text("Day,Cost\n01/02/2026,1.000\n03/02/2026,2.500\n")
    given = ["new", "t.csv", "--pick", "one", "--min", "cost"]
    for flag in (["--dates", "day-first"], ["--decimal", ","]):
        assert flag[0] in cli(*given).err
        given += flag
    result = json.loads(cli("solve", "-", "--json", study=cli(*given).out).out)
    assert (picked(result["plan"]), result["goals"]["Cost"]["value"]) == ({"2026-02-01"}, 1000)


def test_it_asks_which_sheet(at_terminal):
    book = openpyxl.Workbook()
    for name, gains in (("Old", (2, 1)), ("New", (1, 2))):
        sheet = book.create_sheet(name)
        for row in [("Item", "Gain"), *zip("ab", gains, strict=True)]:
            sheet.append(row)
    book.save("book.xlsx")
    assert at_terminal(["book.xlsx"], "new", "one", "gain", "", "", "mine")[0] == 0
    assert picked(aspira.solve(aspira.load("mine.yaml")).plan) == {"b"}


def test_unfinished_questions_write_nothing(at_terminal):
    assert at_terminal(["projects.csv"], "one")[0] == 2
    assert list(Path().iterdir()) == [Path("projects.csv")]
