"""A format 2 study with tables, in each form that it was released in. A server stores the JSON one."""

from pathlib import Path

import pytest

import aspira

FOLDER = Path(__file__).with_name("indexed")
MADE = {"007,2026-01-01": 35, "007,2026-02-01": 40, "1.10,2026-01-01": 15, "1.10,2026-02-01": 30}
"""February's demand is past the capacity, and the rest is made in January."""


@pytest.mark.parametrize("name", ["source.yaml", "study.yaml", "study.json", "study.csv", "study.xlsx"])
def test_the_study_gives_its_plan(name):
    result = aspira.solve(FOLDER / name)
    assert {key: result.plan[f"make[{key}]"] for key in MADE} == MADE
    assert result.goals["cost"].value == pytest.approx(75 * 2.5 + 45 * 1.25 + 30)


def test_the_report_can_be_drawn_again():
    assert "Bolt" in aspira.Report.model_validate_json((FOLDER / "report.json").read_bytes()).to_html()
