"""A result records its families, and gives its plan and goals as frames."""

import sys

import narwhals
import pytest

import aspira
from tests.aspira.results.studies import DEMAND, GRID, SPARSE, filled, projects


def solve(document):
    """As it comes back from storage."""
    return aspira.Result.model_validate_json(aspira.solve(aspira.load(document)).to_json())


def cells(frame):
    columns = narwhals.from_native(frame).to_dict(as_series=False)
    return {name: [None if cell != cell else cell for cell in column] for name, column in columns.items()}


def test_a_family_records_only_the_columns_that_are_used():
    limit = 'sum(p.cost * fund[p] for p in projects if p.region != "West") <= 100'
    result = solve(projects(limit))
    totals = {column.name: column.total for column in result.families["fund"].columns}
    assert totals == {"Cost": 95, "Helped": 220, "Region": None}
    assert "Secret" not in result.to_json()


def test_a_full_grid_records_only_its_keys_and_a_plain_study_nothing():
    assert solve(GRID).model_dump()["families"]["make"]["dimensions"] == [
        {"name": "Product", "keys": ["T", "C,1"], "labels": ["Tables", "Chairs"]},
        {"name": "months", "keys": ["Jan", "Feb", "Mar"]},
    ]
    plain = {"variables": {"x": {"max": 1}}, "goals": {"x": {"expr": "x", "sense": "max"}}}
    assert "families" not in solve(plain).to_json()


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_frames(library):
    result = solve(projects())
    whole = result.plan_frame(library=library)
    assert type(whole).__module__.startswith(library)
    assert cells(whole) == {"variable": list(result.plan), "value": [1, 0, 1, 0, 1]}
    assert cells(result.plan_frame("fund", library=library)) == {
        "Project": ["Wells", "Bridge", "Clinic", "Archive", "Bees"],
        "fund": [1, 0, 1, 0, 1],
        "Cost": [40, 70, 30, 20, 25],
        "Helped": [90, 60, 80, 5, 50],
    }
    goals = cells(result.goals_frame(library=library))
    assert (goals["goal"], goals["value"], goals["met"]) == (["helped"], [220], [True])
    assert cells(solve(SPARSE).plan_frame("make", library=library)) == {
        "Product": ["T", "C,1"],
        "Product label": ["Tables", "Chairs"],
        "Jan": [5, 20],
        "Feb": [None, 30],
        "Mar": [7, 1500],
    }
    cube = solve(filled(DEMAND, "a in months, b in months, p in products", "p[b]"))
    columns = cells(cube.plan_frame("make", library=library))
    assert list(columns) == ["months", "months 2", "Product", "Product label", "make"]
    assert columns["make"] == [5, 20, 0, 30, 7, 1500] * 3


def test_what_cannot_be_a_frame_says_why(monkeypatch):
    result = solve(projects())
    with pytest.raises(ValueError, match=r"no family .*The families are fund"):
        result.plan_frame("fnud")
    with pytest.raises(ValueError, match='Give "pandas" or "polars"'):
        result.goals_frame(library="excel")
    with pytest.raises(ValueError, match="no plan: the status is infeasible"):
        solve(projects("sum(fund[p] for p in projects) >= 6")).plan_frame()
    monkeypatch.setitem(sys.modules, "pandas", None)
    assert type(result.plan_frame()).__module__.startswith("polars")
    monkeypatch.setitem(sys.modules, "polars", None)
    with pytest.raises(ImportError, match="needs pandas or polars"):
        result.plan_frame()
