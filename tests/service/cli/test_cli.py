import json
import re
from importlib.metadata import version
from pathlib import Path

import jsonschema
import pytest

import aspira
from aspira import examples
from aspira.views.words import number, percent
from service.cli.app import app
from tests.service.studies import MISSPELT, market_split


def test_solve_reads_like_a_report(cli, study):
    run = cli("solve", "-", study=study)
    assert (run.status, run.err) == (0, "")
    for words in (
        "Spring plan What to do Oak chairs 20 pieces tables 5 At zero: stools.",
        "Sales: 80 EUR, 20% likely to be enough",
        "It is proved the best",
        "Growth 100 50% 80% ██████████░░ save 50 50% 20% ██░░░░░░░░░░",
        "Aspiration 90 EUR (average of the stances) Plan reaches 80 EUR Chance it is enough 20%",
    ):
        assert words in run.words


def test_json_is_the_librarys_result(cli, study, tmp_path):
    study["name"] = "Frühling"
    file = tmp_path / "study.json"
    file.write_text(json.dumps(study))
    run = cli("solve", file, "--json", "--method", "chebyshev")
    assert run.out.isascii()
    assert json.loads(run.out) == json.loads(aspira.solve(aspira.load(study), method="chebyshev").to_json())


def test_elicit_gives_the_aspiration_and_no_plan(cli, study):
    words = cli("elicit", "-", study=study).words
    assert "Aspiration 90 EUR" in words
    assert "reaches" not in words
    goal = json.loads(cli("elicit", "-", "--json", study=study).out)["goals"]["sales"]
    assert goal["aspiration"] == pytest.approx(90)


def test_check_passes_a_study_with_warnings(cli, study):
    assert cli("check", "-", study=study).words == "The study has no errors and no warnings."
    run = cli("check", "-", "--json", study=examples.text("abbasian-dependent"))
    assert run.status == 0
    assert "incoherent" in {notice["code"] for notice in json.loads(run.out)["warnings"]}


def test_a_study_on_standard_input_finds_its_model_in_the_working_folder(
    cli, model_study, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    Path("shop.lp").write_text(model_study[1])
    assert "What to do x 4 What it achieves output: 8," in cli("solve", "-", study=model_study[0]).words


def test_an_infeasible_study_shows_the_clash_and_the_way_out(cli, study):
    study["constraints"]["orders"] = "tables >= 16"
    run = cli("solve", "-", study=study)
    assert run.status == 1
    assert "Hours: at most 30 [hours]" in run.words
    assert re.search("Lower the minimum for Orders by 1, to 15|Hours by 2, to 32", run.words)


def test_an_unbounded_study_names_the_goal(cli):
    goal = {"expr": "x", "sense": "max", "label": "Output"}
    run = cli("solve", "-", study={"variables": {"x": {}}, "goals": {"g": goal}})
    assert run.status == 1
    assert "holds them - Output" in run.words


def test_a_plan_that_ran_out_of_time_is_not_called_the_best(cli):
    run = cli("solve", "-", study={**market_split(), "solver": {"time_limit": 1}})
    assert run.status == 0
    assert "is not proved the best" in run.words


def test_a_long_plan_keeps_its_order(cli):
    variables = {f"v{i}": {"max": max(0, i - 19)} for i in range(60)}
    study = {"variables": variables, "goals": {"g": {"expr": dict.fromkeys(variables, 1), "sense": "max"}}}
    words = cli("solve", "-", study=study).words
    assert "The whole plan v20 1 v21 2" in words
    assert "v58 39 v59 40 At zero: v0, v1, v2," in words
    assert "The whole plan v0 0 v1 0" in cli("solve", "-", "--all", study=study).words


@pytest.mark.parametrize("command", ["solve", "elicit", "compare"])
def test_users_text_stays_text(cli, study, command):
    label = "[red]x[/b] :smile: \x1b[2J\x9b\u202e"
    study["name"] = study["goals"]["sales"]["label"] = study["goals"]["sales"]["unit"] = label
    study["variables"]["chairs"]["label"] = label
    run = cli(command, "-", study=study)
    assert r"[red]x[/b] :smile: \x1b[2J\x9b\u202e" in run.out
    assert not set(run.out) & set("\x1b\x9b\u202e")


def test_an_error_holds_no_terminal_escape(cli):
    run = cli("solve", "\x1b[2J.yaml")
    assert run.status == 2
    assert "\x1b" not in run.err


@pytest.mark.parametrize("command", ["solve", "elicit", "check", "compare"])
def test_bad_input_gets_the_place_and_the_remedy(cli, command):
    run = cli(command, "-", "--json", study=MISSPELT)
    assert (run.status, run.out) == (2, "")
    for words in ("goals.sales.expr", "line 4", "chiars", "Did you mean 'chairs'?"):
        assert words in run.err


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["solve", "absent.yaml"], "absent.yaml"),
        (["solve", "-", "--method", "wieghted"], "weighted"),
        (["compare", "-", "--method", "wieghted"], "weighted"),
        (["solve", "-", "--draws", "-1"], "draws"),
        (["solve"], "STUDY"),
        (["example", "prodution"], "Did you mean 'production'?"),
    ],
)
def test_bad_arguments(cli, study, arguments, says):
    run = cli(*arguments, study=study)
    assert (run.status, run.out) == (2, "")
    assert says in run.err


def test_a_failed_solver_is_exit_1(cli, study, monkeypatch):
    def fail(*_, **__):
        raise aspira.SolverError("The solver gave up.")

    monkeypatch.setattr(aspira, "solve", fail)
    run = cli("solve", "-", study=study)
    assert (run.status, run.out, run.err) == (1, "", "error: The solver gave up.\n")


def test_compare_sets_methods_side_by_side(cli):
    methods = ["--method", "weighted", "--method", "chebyshev", "--method", "conic"]
    run = cli("compare", "-", *methods, study=examples.text("coordination"))
    assert run.status == 0
    assert "weighted chebyshev Status optimal optimal" in run.words
    assert "x1 4 4.0896 x2 4.5 4.4328" in run.words
    assert "do not suit this study conic" in run.words


def test_compare_splits_its_columns_on_a_narrow_terminal(cli, study, monkeypatch):
    monkeypatch.setenv("COLUMNS", "44")
    run = cli("compare", "-", study=study)
    assert run.out.count("Status") > 1
    assert max(map(len, run.out.splitlines())) <= 44


def test_compare_without_any_plan_is_exit_1(cli, study):
    study["constraints"]["orders"] = "tables >= 16"
    run = cli("compare", "-", study=study)
    assert run.status == 1
    assert "Status infeasible" in run.words


def test_example_lists_and_prints(cli):
    assert [line.split()[0] for line in cli("example").out.splitlines()] == examples.names()
    assert cli("example", "production").out == examples.text("production")


def test_schema_tells_a_good_study_from_a_bad_one(cli, study):
    validator = jsonschema.Draft202012Validator(json.loads(cli("schema").out))
    assert validator.is_valid(study)
    assert not validator.is_valid({**study, "goal": {}})


def test_version(cli):
    assert cli("--version").out == f"aspira {version('aspira')}\n"


def test_the_manual_has_every_command_and_option(cli):
    manual = (Path(__file__).parents[3] / "docs/cli.md").read_text(encoding="utf-8")
    for command in app.registered_commands:
        name = command.name or command.callback.__name__.replace("_", "-")
        assert f"`aspira {name}" in manual
        for option in re.findall(r"--[a-z-]+", cli(name, "--help").out):
            assert option in manual


@pytest.mark.parametrize(
    ("value", "written"),
    [
        (-0.0, "0"),
        (100, "100"),
        (1234567.8, "1,234,568"),
        (23.863636, "23.864"),
        (9.999999, "10"),
        (-0.00123456, "-0.0012346"),
        (2e-9, "2e-09"),
    ],
)
def test_numbers_have_sensible_digits(value, written):
    assert number(value) == written


def test_only_certainty_is_shown_as_certain():
    assert [percent(p) for p in (0, 0.001, 0.5, 0.999, 1)] == ["0%", "<1%", "50%", ">99%", "100%"]
