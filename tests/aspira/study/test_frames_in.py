"""Frames as tables, and paths and mappings as studies."""

import json
import subprocess
import sys
from datetime import date

import numpy as np
import pandas as pd
import polars as pl
import pytest

import aspira
from aspira.study import limits

ITEMS = {"item": ["a", "b", "c"], "gain": [6, 5, 4], "size": [4, 3, 2]}
MONTHS = pd.date_range("2026-01-01", periods=2, freq="MS")


def knapsack(table):
    return {
        "tables": {"t": table},
        "variables": {"pick": {"for": "r in t", "type": "binary"}},
        "constraints": {"room": "sum(r.size * pick[r] for r in t) <= 5"},
        "goals": {"gain": {"expr": "sum(r.gain * pick[r] for r in t)", "sense": "max"}},
    }


def filled(table, most="1", **tables):
    """Each member at its bound, which shows how keys and cells were read."""
    study = {
        "tables": {"t": table, **tables},
        "variables": {"x": {"for": "r in t", "max": most}},
        "goals": {"all": {"expr": "sum(x[r] for r in t)", "sense": "max"}},
    }
    loaded = aspira.load(study)
    assert aspira.load(json.loads(json.dumps(loaded.to_dict()))).to_dict() == loaded.to_dict()
    return {name[2:-1]: value for name, value in aspira.solve(loaded).plan.items()}


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame(ITEMS),
        pd.DataFrame(ITEMS, index=[7, 3, 9]),
        pd.DataFrame(ITEMS).set_index("item"),
        pd.DataFrame(ITEMS).set_index("item", drop=False),
        pd.DataFrame(ITEMS).set_index("item").rename_axis(None),
        pd.DataFrame(ITEMS).astype({"item": "category", "gain": "Int64", "size": "category"}),
        pd.DataFrame(ITEMS).assign(wait=pd.Timedelta(days=1), odd=[{}, [1], object()]),
        {"rows": pd.DataFrame(ITEMS).set_index("gain"), "key": "item"},
        pl.DataFrame(ITEMS),
        pl.DataFrame(ITEMS).cast({"item": pl.Categorical, "gain": pl.Decimal(5, 2)}),
        pl.LazyFrame(ITEMS),
        {"rows": pl.DataFrame(ITEMS).select("size", "gain", "item"), "key": "item"},
    ],
)
def test_a_frame_is_a_table(table):
    assert aspira.solve(knapsack(table)).plan == {"pick[a]": 0, "pick[b]": 1, "pick[c]": 1}


@pytest.mark.parametrize(
    ("table", "keys"),
    [
        (MONTHS, ["2026-01-01", "2026-02-01"]),
        (MONTHS.to_numpy(), ["2026-01-01", "2026-02-01"]),
        (MONTHS.to_period("M"), ["2026-01", "2026-02"]),
        (pd.DataFrame({"n": [1, 2]}, index=MONTHS.to_period("M")), ["2026-01", "2026-02"]),
        (pl.Series("day", [date(2026, 3, 1)]), ["2026-03-01"]),
        (pl.Series(["a", "b"]), ["a", "b"]),
        (pd.Series([5, 6, 7], name="id")[1:], ["6", "7"]),
        (pd.Series(["a", "b", "a"]).unique(), ["a", "b"]),
        (pd.DataFrame({"id": [101, None, 103]}).dropna(), ["101", "103"]),
        (pd.DataFrame({"id": [2**60 + 1], "share": [0.5]}), [str(2**60 + 1)]),
        (pd.MultiIndex.from_product([["a"], [1, 2]]), ["a,1", "a,2"]),
        (range(1, 3), ["1", "2"]),
    ],
)
def test_keys_read_as_in_a_file(table, keys):
    assert list(filled(table)) == keys


@pytest.mark.parametrize(
    "cells",
    [
        pd.Series([0.1, np.nan]),
        pd.Series([0.1, None], dtype="float32"),
        pd.Series([0.1, pd.NA], dtype="Float64"),
        pd.Series([0.1, pd.NaT], dtype=object),
        pd.Series([0.1, pd.NA], dtype=object),
        pl.Series([0.1, None], dtype=pl.Float32),
        pl.Series([0.1, np.nan]),
    ],
)
def test_what_is_missing_is_a_blank(cells):
    frame = (pd if isinstance(cells, pd.Series) else pl).DataFrame({"id": ["a", "b"], "n": cells})
    assert filled({"rows": frame, "default": 9}, "r.n") == {"a": 0.1, "b": 9}
    with pytest.raises(aspira.StudyError, match="blank"):
        filled(frame, "r.n")


def test_an_index_of_several_levels_is_a_key_of_several_columns():
    sales = pd.DataFrame({"shop": ["a", "a", "a"], "year": [2025, 2026, 2026], "units": [1, 2, 4]})
    assert filled(sales.groupby(["shop", "year"]).units.sum(), "r.units") == {"a,2025": 1, "a,2026": 6}


def test_headers_need_not_be_text():
    assert filled([2026], 'grid["a"][r]', grid=pd.DataFrame({2026: [3]}, index=["a"])) == {"2026": 3}
    by_date = pd.DataFrame([[3, 4]], index=["a"], columns=MONTHS)
    assert list(filled(MONTHS, 'grid["a"][r]', grid=by_date).values()) == [3, 4]
    assert filled(pd.DataFrame([[5, 6], [7, 8]]), "r[r]") == {"0": 5, "1": 8}
    assert filled(pd.Series({2025: 3, 2026: 4}), "r.value") == {"2025": 3, "2026": 4}
    totals = pd.DataFrame(ITEMS).groupby("item").agg({"gain": ["sum"]})
    assert filled(totals, "r.gain_sum") == {"a": 6, "b": 5, "c": 4}


def test_a_study_keeps_its_own_copy_and_takes_a_new_frame():
    frame = pd.DataFrame(ITEMS)
    study = aspira.load(knapsack(frame))
    frame.loc[0, "gain"] = 60
    assert aspira.solve(study).goals["gain"].value == 9
    assert aspira.solve(study.revised(tables={"t": frame})).goals["gain"].value == 60


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (pd.DataFrame(), "no columns"),
        (pd.DataFrame([["a", 1, 2]], columns=["id", "n", "n"]), "'n' heads two columns"),
        ({"rows": pd.DataFrame(ITEMS), "columns": ["a", "b", "c"]}, "its own headers"),
        ({"a", "b"}, "not a list of rows"),
        (pd.DataFrame(ITEMS).groupby("item"), "not a list of rows"),
        (range(limits.CELLS + 1), "limit"),
    ],
)
def test_what_is_no_table_is_refused(table, message):
    with pytest.raises(aspira.StudyError, match=rf"tables\.t.*{message}"):
        aspira.load(knapsack(table))


@pytest.mark.parametrize("wrong", [pd.DataFrame(ITEMS), pl.LazyFrame(ITEMS), None, 3, b"goals", [1]])
@pytest.mark.parametrize("verb", [aspira.load, aspira.solve])
def test_what_is_no_study_is_refused(verb, wrong):
    with pytest.raises(aspira.StudyError, match=f"{type(wrong).__name__} is not a study"):
        verb(wrong)


@pytest.mark.parametrize(
    "verb",
    [
        aspira.solve,
        aspira.elicit,
        aspira.check,
        lambda study: aspira.compare(study, ["weighted"]),
        lambda study: aspira.report(study).result,
        lambda study: aspira.export(study, "lp"),
    ],
)
def test_each_verb_takes_a_path_or_a_mapping(verb, tmp_path):
    document = knapsack(pd.DataFrame(ITEMS).to_dict("records"))
    (path := tmp_path / "study.json").write_text(json.dumps(document))
    assert verb(path) == verb(str(path)) == verb(document) == verb(aspira.load(document))


def test_plain_tables_import_no_frame_library():
    code = f"import aspira, sys; aspira.solve({knapsack([{'id': 'a', 'gain': 1, 'size': 1}])}); "
    code += "assert not {'narwhals', 'pandas', 'polars'} & sys.modules.keys()"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
