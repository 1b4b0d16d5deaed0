import re
from pathlib import Path

import pytest

import aspira
from aspira.io import loads
from aspira.study import schema

DOCS = Path(__file__).parents[3] / "docs"
STUDY = (DOCS / "study.md").read_text("utf-8")
PAGE = STUDY + (DOCS / "tables.md").read_text("utf-8")


def test_every_key_is_documented():
    document = schema()
    keys = {key for part in (document, *document["$defs"].values()) for key in part["properties"]}
    words = set(re.findall(r"[\w$]+", " ".join(re.findall(r"`([^`\n]+)`", PAGE))))
    assert keys - words == set()


@pytest.mark.parametrize("text", re.findall(r"```yaml\n(format: .*?)```", STUDY, re.DOTALL), ids=lambda _: "")
def test_the_whole_examples_are_solved(text):
    assert list(aspira.solve(loads(text)).goals) == ["sales", "cost"]


@pytest.mark.parametrize("heads", ["Stance", "Goal,Person|People"])
def test_the_sheets_of_stances_and_people_are_solved(heads):
    page = (DOCS / "spreadsheets.md").read_text("utf-8")
    tables = re.findall(rf"```text\n((?:{heads}).*?)```", page, re.DOTALL)
    model = "Name,x,Relation,Target\nroom,1,<=,40\nsales,3,max\ncost,2,min\n"
    result = aspira.solve(loads("\n".join([model, *tables]), name="plan.csv"))
    assert all(goal.chance_satisfied is not None for goal in result.goals.values())
