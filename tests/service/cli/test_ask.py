import json
import shlex

import pytest

import aspira
from tests.aspira.inference.studies import curved
from tests.aspira.interview.people import one_world, three_goals


@pytest.fixture
def blank(tmp_path, study):
    """The shared study without its probabilities. Answering them again gives sales an aim of 90."""
    study["goals"]["sales"]["beliefs"] = {
        "factors": {"orders": "orders are rising"},
        "utilities": {"grow": {"level": 100, "label": "\x1b[31mGrowth"}, "save": {"level": 50}},
    }
    path = tmp_path / "blank.json"
    path.write_text(json.dumps(study))
    return path


def aim(outcome):
    return json.loads(outcome.out)["goals"]["sales"]["aspiration"]


@pytest.mark.parametrize(
    "typed",
    [
        "yes\n50\n50\n80\n20\n",
        "Y\n0.5\n50%\nvery good chance\n0,2\n",
        "perhaps\n?\nyes\n60\n60\n50\n50\n180\nnan\n80\n20\n",
        "yes\n90\n10\nb\n50\n50\n10\nb\n80\n20\n",
    ],
    ids=["plain", "other forms", "mistakes", "going back"],
)
def test_typed_answers_give_the_plan(cli, blank, typed):
    outcome = cli("ask", blank, "--json", study=typed)
    assert (outcome.status, aim(outcome)) == (0, pytest.approx(90))
    assert "in how many is it true that orders are rising?" in " ".join(outcome.err.split())
    assert "\x1b" not in outcome.err


def test_the_written_study_solves_to_the_same_result(cli, blank):
    written = blank.with_name("answered.yaml")
    outcome = cli("ask", blank, "--json", "-o", written, study="no\n70\n30\n80\n20\n")
    asked = {"asked": {"people": [], "interviewed": 1, "finished": 1}}
    assert json.loads(outcome.out) == aspira.solve(aspira.load(written)).model_dump(mode="json") | asked


def test_skips_are_disclosed(cli, blank):
    outcome = cli("ask", blank, study="\n\n")
    assert outcome.status == 0
    assert "equally likely" in outcome.words


def test_stopping_early_loses_nothing(cli, blank, monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    stopped = cli("ask", blank, study="yes\n50\n50\n")
    assert (stopped.status, stopped.out) == (2, "")
    command = shlex.split(stopped.err.rpartition("To go on: ")[2])
    assert aim(cli(*command[1:], "--json", study="80\n20\n")) == pytest.approx(90)


@pytest.mark.parametrize("damage", [lambda text: "notes", lambda text: text.replace("true", '"no"')])
def test_a_file_that_holds_no_answers_is_left_alone(cli, blank, damage):
    kept = blank.with_name("kept.json")
    cli("ask", blank, "--answers", kept, study="yes\n")
    kept.write_text(before := damage(kept.read_text()))
    assert (cli("ask", blank, "--answers", kept, study="\n\n").status, kept.read_text()) == (2, before)


@pytest.mark.parametrize("name", ["blank.json", "missing/out.yaml", "out.docx"])
def test_an_output_that_cannot_be_written_is_refused_before_any_question(cli, blank, name):
    outcome = cli("ask", blank, "-o", blank.parent / name, study="\n\n")
    assert outcome.status == 2
    assert "orders are rising" not in outcome.err


def test_plans_are_compared_and_the_same_pair_comes_back_after_a_break(cli, tmp_path):
    path, kept = tmp_path / "blank.json", tmp_path / "kept.json"
    path.write_text(json.dumps(curved(comparisons=2).to_dict()))
    first = cli("ask", path, "--answers", kept, study="\n3\n1\n").err
    resumed = cli("ask", path, "--answers", kept, study="=\n")
    pair = first[first.rindex("Plan 1") : first.rindex("1, 2 or =")]
    assert "is better by" in pair
    assert pair in resumed.err
    assert "from 2 choices" in resumed.words


def test_shared_stances_are_asked_once_and_show_every_goal_s_aim(cli, tmp_path):
    path = tmp_path / "world.json"
    path.write_text(json.dumps(one_world()))
    outcome = cli("ask", path, "--json", study="\ng\n60\n40\nyes\n80\n30\n\n")
    assert "that asks for Sales of 58 chairs and Training of 98 hours." in " ".join(outcome.err.split())
    assert json.loads(outcome.out)["goals"]["b"]["aspiration"] == pytest.approx(98)


def test_a_sign_s_answers_can_be_corrected_in_sight_of_what_they_imply(cli, blank):
    outcome = cli("ask", blank, "--json", study="yes\n50\n50\n20\n60\nc\n80\n20\n\n")
    said = " ".join(outcome.err.split())
    assert (said.count("rainy days"), "It takes about 2 minutes." in said) == (1, True)
    assert said.index("you would be 75% sure of “save”") < said.index("seeing this, you would be 80% sure")
    assert aim(outcome) == pytest.approx(90)


@pytest.mark.parametrize(
    ("typed", "left_open"), [("\n", True), ("g\nq\n", True), ("g\n" + "don't know\n" * 7, False)]
)
def test_at_enough_one_may_stop_or_go_on(cli, tmp_path, typed, left_open):
    path = tmp_path / "three.json"
    path.write_text(json.dumps(three_goals().to_dict()))
    outcome = cli("ask", path, "--json", study="1\n100\n0\n" + typed)
    result = json.loads(outcome.out)
    assert (outcome.err.count("That is enough"), result["asked"]["finished"]) == (1, 1)
    assert ("stopped-early" in [one["code"] for one in result["warnings"]]) == left_open


def test_answers_from_a_release_with_a_fixed_order_go_on_in_that_order(cli, tmp_path):
    path, kept = tmp_path / "world.json", tmp_path / "kept.json"
    path.write_text(json.dumps(one_world()))
    kept.write_text(json.dumps({"format": 1, "answers": {"observed-1e14de143c4c": True}, "tried": 0}))
    assert cli("ask", path, "--answers", kept, study="60\n40\n").status == 2
    outcome = cli("ask", path, "--answers", kept, "--json", study="80\n30\n\n")
    assert json.loads(outcome.out)["goals"]["b"]["aspiration"] == pytest.approx(98)


def test_a_bare_table_becomes_an_interview_without_stances(cli, tmp_path):
    table, path, written = tmp_path / "vans.csv", tmp_path / "vans.yaml", tmp_path / "answered.yaml"
    table.write_text("Van,Load,Price\nSmall,2,20\nMedium,5,35\nLarge,9,50\n")
    made = cli("new", table, "--pick", "one", "--max", "Load", "--min", "Price", "--ask", "-o", path)
    assert "run: aspira ask" in made.err
    typed = "100\n50\n" + "5\n4\n6\n" + "3\n4\n5\n" + "15\n20\n25\n" + "\n" * 6
    outcome = cli("ask", path, "-o", written, study=typed)
    assert "is below the low guess" in outcome.err
    assert "Plan 2: " in outcome.err
    # Without its quantiles, the load would be worth the large van.
    assert [goal.value for goal in aspira.solve(aspira.load(written)).goals.values()] == [5, 35]
