"""A format 2 study with shared stances, quantiles, people and minimax, in each released form."""

from pathlib import Path

import pytest

import aspira

FOLDER = Path(__file__).with_name("people")


@pytest.mark.parametrize("name", ["study.yaml", "study.json", "study.csv", "study.xlsx"])
def test_the_study_gives_its_plan(name):
    result = aspira.solve(FOLDER / name)
    assert (result.plan, len(result.group.people)) == ({"surgery": 39, "rounds": 15, "catch_up": 6}, 5)


def test_the_report_can_be_drawn_again():
    assert (
        "District nurse" in aspira.Report.model_validate_json((FOLDER / "report.json").read_bytes()).to_html()
    )
