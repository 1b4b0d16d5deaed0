"""A change takes effect however the study is written, and its file gives the same plan."""

import json

import pytest

import aspira
from aspira import examples
from aspira.io import loads, rewrite_study
from tests.aspira.views.studies import BASE, JOBS, PROFIT, believing

MOST = {"most": {"expr": "x", "sense": "max"}}
MONTHS = """# Illustrative.
tables:
  months: {columns: [Month, Name], rows: [[Jan, January], [Feb, February]], label: Name}
parameters: {storage: 10}  # As built.
variables:
  stock: {for: m in months}
constraints:
  # The shed.
  room:
    for: m in months
    expr: stock[m] <= storage
    label: Shed

goals:
  kept:
    expr: sum(stock[m] for m in months)
    sense: max
    levels:  # Old.
      - 500
      - 600
    unit: kg
"""


def limited(constraint, limit, **more):
    study = {"variables": ["x"], "constraints": {"c": constraint}, "goals": MOST, **more}
    found = aspira.what_if(study, limits={"c": limit})
    return found.after.plan["x"], found.study.to_dict()


@pytest.mark.parametrize(
    ("constraint", "limit", "written"),
    [
        ("2 x <= 10", 14, "2 x <= 14"),
        ("2 x <= 20", 14, "2 x <= 14"),
        ("10 >= 2 x", 14, "14 >= 2 x"),
        ("10 >= 2 x", {"max": 14}, "14 >= 2 x"),
        ("2 x == 10", 14, "2 x == 14"),
        ("1 <= 2 x <= 10", {"max": 14}, "1 <= 2 x <= 14"),
        ({"expr": {"x": 2}, "min": 1, "max": 10}, {"max": 14}, {"expr": {"x": 2}, "min": 1, "max": 14}),
    ],
)
def test_a_limit_is_changed_where_it_is_written(constraint, limit, written):
    x, document = limited(constraint, limit)
    assert (x, document["constraints"]["c"], "limits" in document) == (7, written, False)


@pytest.mark.parametrize("constraint", ["2 x <= 2 * 5", "3 x <= 10 + x", "2 x + 1 <= 11", "5 + 5 >= 2 x"])
def test_a_limit_that_is_not_one_number_is_stated_apart(constraint):
    x, document = limited(constraint, 14)
    assert (x, document["limits"]) == (7, {"c": {"max": 14}})


def test_a_parameter_follows_its_limit_unless_something_else_uses_it():
    assert limited("x <= cap", 7, parameters={"cap": 5})[1]["parameters"] == {"cap": 7}
    x, document = limited("x <= cap", 7, parameters={"cap": 5}, variables={"x": {}, "y": {"max": "cap"}})
    assert (x, document["parameters"], document["constraints"]) == (7, {"cap": 5}, {"c": "x <= 7"})


@pytest.mark.parametrize("to", ["yaml", "json", "xlsx", "csv"])
def test_one_member_is_loosened_in_every_format(to):
    found = aspira.what_if(loads(MONTHS), parameters={"storage": 4}, limits={"shed: jan": 25})
    assert found.before.plan == {"stock[Jan]": 10, "stock[Feb]": 10}
    assert aspira.solve(loads(aspira.export(found.study, to))).plan == {"stock[Jan]": 25, "stock[Feb]": 4}
    assert set(aspira.what_if(found.study, limits={"room": 3}).after.plan.values()) == {3}


def test_a_kept_file_keeps_its_comments(tmp_path):
    study = loads(MONTHS)
    changed = aspira.what_if(study, limits={"room[Feb]": 12}, forbid=["january"], targets={"kept": 11}).study
    file = rewrite_study(study, changed, MONTHS.encode(), "plan.yaml", "yaml", tmp_path)
    assert aspira.solve(loads(file.content)).plan == {"stock[Jan]": 0, "stock[Feb]": 12}
    lost = [line for line in MONTHS.splitlines() if line not in file.content.decode().splitlines()]
    assert (lost, file.notes) == (["    levels:  # Old.", "      - 500", "      - 600"], [])


@pytest.mark.parametrize("suffix", ["json", "yaml", "xlsx"])
def test_an_imported_row_is_changed_and_its_file_is_found_from_another_folder(tmp_path, suffix):
    (tmp_path / "m.lp").write_text("Maximize\n obj: x + 5 y\nSubject To\n cap: x + y <= 4\nBinary\n y\nEnd\n")
    (source := tmp_path / "s.json").write_text(
        json.dumps({"model": "m.lp", "goals": {"g": {"row": "objective"}}})
    )
    found = aspira.what_if(source, limits={"cap": 9}, forbid="y")
    (kept := tmp_path / "new" / f"s.{suffix}").parent.mkdir()
    file = rewrite_study(
        aspira.load(source), found.study, source.read_bytes(), str(source), suffix, kept.parent
    )
    kept.write_bytes(file.content)
    assert aspira.solve(kept).plan == found.after.plan == {"x": 9, "y": 0}
    assert "limits" not in found.study.standalone().to_dict()


def test_an_item_is_forced_and_then_forbidden():
    forced = aspira.what_if(loads(examples.text("suppliers")), force=["cedar  precision"])
    assert (forced.before.plan["choose[Cedar Precision]"], forced.after.plan["choose[Cedar Precision]"]) == (
        0,
        1,
    )
    assert aspira.what_if(forced.study, forbid=["choose[Cedar Precision]"]).after.plan == forced.before.plan
    clash = aspira.what_if(forced.study, force=["Elm Trading"]).after.conflict
    assert clash == ["force choose[Cedar Precision]", "force choose[Elm Trading]", "just_one"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"parameters": {"storge": 1}}, "Did you mean 'storage'"),
        ({"parameters": {"storage": "much"}}, "is not a number"),
        ({"limits": {"room[Jna]": 1}}, r"Did you mean 'room\[Jan\]'"),
        ({"limits": {"room[Jan]": {"min": 11}}}, "The min 11 is above the max 10"),
        ({"limits": {"room": float("nan")}}, "finite"),
        ({"force": ["Jan"]}, "continuous amount"),
        ({"forbid": ["March"]}, "no item 'March'"),
        ({"observed": {"rain": True}}, "no factor 'rain'"),
        ({"weights": {"kept": -1}}, "out of range"),
        ({"method": "best"}, "no method 'best'"),
    ],
)
def test_a_bad_change_is_refused_with_its_remedy(changes, message):
    with pytest.raises(aspira.StudyError, match=message):
        aspira.what_if(loads(MONTHS), **changes)


def test_an_ambiguous_key_is_refused():
    with pytest.raises(aspira.StudyError, match=r"could mean 2 variables.*make\[Chairs,Jan\]"):
        aspira.what_if(loads(examples.text("monthly")), forbid=["Chairs, Jan"])


def booms(result):
    return [goal.utilities["boom"].posterior for goal in result.goals.values()]


def two_goals(format, first, second):
    goals = {
        "profit": PROFIT | {"beliefs": believing(0.5) | first},
        "jobs": JOBS | {"beliefs": believing(0.5) | second},
    }
    for goal in goals.values():
        stances = goal["beliefs"]["utilities"]
        stances["boom"] |= {"level": 50, "likelihood": {"orders": 0.8}}
        stances["slump"] |= {"level": 10, "likelihood": {"orders": 0.4}}
    return BASE | {"format": format, "goals": goals}


SEEN = {"observed": {"orders": True}}
VOTED = {"panel": {"sales": SEEN, "works": SEEN}}


@pytest.mark.parametrize(("first", "second"), [(SEEN, SEEN), ({}, SEEN), (VOTED, {})])
def test_a_shared_event_is_reversed_for_every_goal(first, second):
    found = aspira.what_if(two_goals(2, first, second), observed={"orders": False})
    assert booms(found.before) == pytest.approx([0.8 / 1.2] * 2)
    assert booms(found.after) == pytest.approx([0.2 / 0.8] * 2)


def test_separate_events_are_reversed_together_or_alone():
    study = two_goals(1, SEEN, SEEN)
    assert booms(aspira.what_if(study, observed={"orders": False}).after) == pytest.approx([1 / 4, 1 / 4])
    assert booms(aspira.what_if(study, observed={"jobs.orders": False}).after) == pytest.approx(
        [2 / 3, 1 / 4]
    )
