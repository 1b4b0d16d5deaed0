"""Studies written from a table, against enumeration. The tables are illustrative."""

import itertools
import operator
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import aspira
from aspira.io import loads
from aspira.starter import (
    Bound,
    ColumnLimit,
    Recipe,
    default_key,
    describe,
    limit_text,
    parse_bound,
    parse_limit,
    study_text,
)
from aspira.study import BadCell, StudyError, TableData
from aspira.study.document.values import Numeral

HOLDS = {"<=": operator.le, ">=": operator.ge, "=": operator.eq}


def table(**columns):
    return TableData(tuple(columns), list(columns.values()))


SHOP = table(
    Item=["a", "b", "c"],
    Cost=[4000.0, 5000.0, 0.0],
    Gain=[3.0, 4.0, 1.0],
    Area=["x", "y", "x"],
    Most=[1, 2, 3],
)


def study(data, recipe, name="items"):
    return loads(study_text(data, recipe, name=name))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("pick", ["one", "some", "amounts"])
def test_the_plan_is_the_best_of_all_that_keep_the_limits(pick, seed):
    rng, keys = random.Random(seed), list("abcde")
    cells = {
        name: [rng.randint(1, top) for _ in keys] for name, top in (("Gain", 900), ("Risk", 9), ("Cost", 9))
    }
    area, least, most = list("xyxyx"), [0, 0, 1, 0, 0], [2, 1, 3, 2, 2]
    data = table(Item=keys, **cells, Area=area, Least=least, Most=most)
    budget = ColumnLimit("cost", "<=", {"one": 7, "some": 24, "amounts": 36}[pick])
    each = [ColumnLimit("area", ">=", 1)] * (pick != "one")
    count = [Bound(["<=", ">=", "="][seed % 3], 3)] * (pick != "one")
    amounts = {"whole": True, "lower": "least", "upper": "most"} if pick == "amounts" else {}
    recipe = Recipe(pick, None, {"gain": "max", "risk": "min"}, [budget], each, count=count, **amounts)

    def total(name, plan):
        return sum(map(operator.mul, cells[name], plan))

    choices = [range(a, b + 1) for a, b in zip(least, most, strict=True)] if amounts else [(0, 1)] * 5
    plans = [
        plan
        for plan in itertools.product(*choices)
        if total("Cost", plan) <= budget.value
        and (sum(plan) == 1 if pick == "one" else HOLDS[count[0].relation](sum(plan), 3))
        and (pick == "one" or (sum(plan[::2]) >= 1 and sum(plan[1::2]) >= 1))
    ]

    # A goal's range runs from its own best plan to the other's.
    pairs = [(total("Gain", plan), total("Risk", plan)) for plan in plans]
    most_gain, most_risk = min(pairs, key=lambda pair: (-pair[0], pair[1]))
    least_gain, least_risk = min(pairs, key=lambda pair: (pair[1], -pair[0]))

    def loss(plan):
        missed = (most_gain - total("Gain", plan)) / (most_gain - least_gain or 1)
        return missed + (total("Risk", plan) - least_risk) / (most_risk - least_risk or 1)

    result = aspira.solve(study(data, recipe))
    found = tuple(round(result.plan[f"pick[{key}]"]) for key in keys)
    assert found in plans
    assert loss(found) == pytest.approx(min(map(loss, plans)))
    assert result.goals["Gain"].value == pytest.approx(total("Gain", found))


def test_amounts_are_continuous_and_may_meet_a_need_at_least_cost():
    data = table(Food=["oats", "beans"], Price=[2, 3], Protein=[4, 8])
    result = aspira.solve(
        study(data, Recipe("amounts", None, {"Price": "min"}, [ColumnLimit("Protein", ">=", 20)]))
    )
    assert result.plan == pytest.approx({"pick[oats]": 0, "pick[beans]": 2.5})


AWKWARD = st.sampled_from(
    [
        *"\"'#:\\\n\t[]{},&*!|>%@`-?~ ",
        ": ",
        " #",
        "\x85",
        "\u2028",
        "\ufeff",
        "\xa0",
        "价格",
        "İ",
        "ß",
        "²",
        "😀",
    ]
)
WORDS = st.sampled_from(
    [
        "for",
        "in",
        "if",
        "sum",
        "pick",
        "p",
        "items",
        "Items",
        "null",
        "no",
        "true",
        "1e3",
        "010",
        "<<",
        "count_limit",
        "max_count",
    ]
)
TEXTS = WORDS | st.lists(AWKWARD | WORDS | st.characters(codec="utf-8"), min_size=1, max_size=4).map("".join)


@settings(max_examples=120, deadline=None)
@given(st.lists(TEXTS, min_size=6, max_size=6, unique=True), TEXTS, TEXTS)
def test_any_headers_and_name_give_the_same_plan(headers, name, cell):
    key, gain, cost, area, most, _ = headers
    columns = [
        ["k1", "k2", "k3"],
        [5, 4, 1],
        [2, 3, 1],
        [f"x{cell}", f"x{cell}", "y"],
        [2, 9, 9],
        [cell, None, 1],
    ]
    recipe = Recipe(
        "amounts",
        key,
        {gain: "max"},
        [ColumnLimit(cost, "<=", 11)],
        [ColumnLimit(area, ">=", 1)],
        whole=True,
        upper=most,
        count=[Bound("<=", 5)],
    )
    written = study(TableData(tuple(headers), columns), recipe, name)
    result = aspira.solve(written)
    assert result.plan == {"pick[k1]": 2, "pick[k2]": 2, "pick[k3]": 1}
    assert written.name == name
    assert list(result.goals) == [gain] or not gain.isprintable()


@settings(max_examples=60, deadline=None)
@given(TEXTS)
def test_any_file_name_is_kept(stem):
    file = f"{stem.replace('/', '').replace(chr(92), '')}x.csv"
    text = study_text(SHOP, Recipe("one", None, {"Gain": "max"}), name="", file=file)
    result = aspira.solve(loads(text, tables={file: b"Item,Gain\nu,1\nv,2\n"}))
    assert result.plan == {"pick[u]": 0, "pick[v]": 1}


def test_headers_that_differ_only_in_a_line_break_are_two_goals():
    data = TableData(("Item", "Net\ngain", "Net gain"), [["a", "b"], [1, 2], [5, 7]])
    result = aspira.solve(study(data, Recipe("one", None, {"Net\ngain": "max", "Net gain": "max"})))
    assert {name: goal.value for name, goal in result.goals.items()} == {"Net gain (2)": 2, "Net gain": 7}


def test_a_key_in_the_study_keeps_its_spelling():
    codes = [Numeral(text) for text in ("1.1", "1.10", "007")]
    for code, text in zip(codes, ("1.1", "1.10", "007"), strict=True):
        code.text = text
    result = aspira.solve(study(table(Code=codes, Gain=[1, 3, 2]), Recipe("one", None, {"Gain": "max"})))
    assert result.plan == {"pick[1.1]": 0, "pick[1.10]": 1, "pick[007]": 0}


@pytest.mark.parametrize(
    ("columns", "key", "label"),
    [
        ({"Item": ["Oak", "Elm"], "Note": ["Tall", "Rare"]}, ("Item",), None),
        ({"No": [1, 2], "Area": ["East", "East"], "What": ["Oak", "Elm"]}, ("No",), "What"),
        ({"Part": ["P-01", "P-02"], "Area": ["East", "West"], "Name": ["Oak", "Elm"]}, ("Part",), "Name"),
        ({"Day": ["2026-01-01", "2026-01-02"], "Note": ["Wet", "Dry"]}, ("Day",), None),
        ({"Area": ["East", "East"], "Price": [1, 2], "Item": ["Oak", "Elm"]}, ("Item",), None),
        ({"Firm": list("aab"), "Part": list("xyx"), "Note": list("uvw")}, ("Firm", "Part"), None),
        ({"Firm": list("aab"), "Year": [2025, 2026, 2025]}, ("Firm", "Year"), None),
    ],
)
def test_the_key_and_the_label(columns, key, label):
    data = table(**columns, Gain=[1] * len(next(iter(columns.values()))))
    (spec,) = study(data, Recipe("one", None, {"Gain": "max"})).tables.values()
    assert (default_key(data), spec.key, spec.label) == (key, key, label)


def test_a_summary_of_the_columns():
    item, cost = describe(table(Item=["a", "b", "c", "d"], Cost=[3, None, 1, 3]))
    assert (item.kind, item.can_be_key, item.examples) == ("text", True, ("a", "b", "c"))
    assert (cost.kind, cost.range, cost.blanks, cost.distinct, cost.can_be_key) == (
        "number",
        (1, 3),
        1,
        2,
        False,
    )
    assert cost.problem.startswith("row 2: The column 'Cost' is blank")


GAIN, BUDGET = {"Gain": "max"}, [ColumnLimit("Cost", "<=", 5000)]


@pytest.mark.parametrize(
    ("recipe", "message"),
    [
        (Recipe("one"), "no goal"),
        (Recipe("one", None, {"Gian": "max"}), "Did you mean 'Gain'"),
        (Recipe("one", None, {"Gain": "max", "gain": "min"}), "both high and low"),
        (Recipe("one", None, {"Area": "max"}), "row 1: .*'x', which is not a number"),
        (Recipe("one", "Area", GAIN), "row 3: .*'x' is also at row 1"),
        (Recipe("one", None, GAIN, count=[Bound("<=", 2)]), "pick some"),
        (Recipe("some", None, GAIN, BUDGET, whole=True), "pick amounts"),
        (Recipe("some", None, GAIN), "everything picked"),
        (Recipe("some", None, GAIN, count=[Bound(">=", 2)]), "everything picked"),
        (Recipe("some", None, {"Cost": "min"}, BUDGET), "nothing picked"),
        (Recipe("some", None, GAIN, [ColumnLimit("Most", "<=", 0.5)]), "No row fits within 0.5"),
        (Recipe("amounts", None, GAIN), "Nothing bounds the amount of 'a' or of 2 more"),
        (Recipe("amounts", None, GAIN, BUDGET), r"Nothing bounds the amount of 'c'\."),
        (Recipe("amounts", None, GAIN, BUDGET, lower="Gain", upper="Most"), "row 1: .*above its greatest"),
        (Recipe("some", None, GAIN, [ColumnLimit("Cost", "<=", float("nan"))]), "cannot be a limit"),
    ],
)
def test_a_recipe_that_gives_no_sensible_plan_is_refused(recipe, message):
    with pytest.raises(StudyError, match=message):
        study(SHOP, recipe)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"Item": [], "Gain": []}, "no rows"),
        ({"Item": ["a", "a"], "Gain": [1, 1]}, "cannot be told apart"),
        (
            {"Gain": [1, BadCell("#REF!", "It is an error.", "Mend it.")], "Item": ["a", "b"]},
            "row 2: .*Mend it",
        ),
        ({"Gain": [1, 2], "Item": ["North", "north"]}, "row 2: 'north' would be counted apart"),
    ],
)
def test_so_is_a_table_that_gives_none(columns, message):
    with pytest.raises(StudyError, match=message):
        study(table(**columns), Recipe("some", None, GAIN, each=[ColumnLimit("Item", "<=", 1)]))


@pytest.mark.parametrize(
    ("recipe", "picked"),
    [
        (Recipe("some", None, {"Gain": "max", "Cost": "min"}), "bc"),
        (Recipe("some", None, {"Cost": "min"}, count=[Bound("=", 2)]), "ac"),
        (Recipe("some", None, {"Net": "max"}), "ab"),
        (Recipe("some", None, {"Net": "min"}), "c"),
    ],
)
def test_conflicting_goals_a_need_or_a_loss_is_enough(recipe, picked):
    data = table(Item=list("abc"), Cost=[4, 5, 0], Gain=[1, 8, 1], Net=[1, 2, -1])
    plan = aspira.solve(study(data, recipe)).plan
    assert "".join(key for key in "abc" if plan[f"pick[{key}]"]) == picked


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("cost<=300000", ("Cost", "<=", 300_000)),
        ("Cost ≥ €300,000", ("Cost", ">=", 300_000)),
        ("Cost =< 300.000,50 €", ("Cost", "<=", 300_000.5)),
        ("Cost == 1 200", ("Cost", "=", 1200)),
        ("Cost <= 12,500", ("Cost", "<=", 12_500)),
        ("Cost <= 1.1M", ("Cost", "<=", 1_100_000)),
        ("Cost <= $2,5k", ("Cost", "<=", 2500)),
        ("Gain = -2.1250", ("Gain", "=", -2.125)),
        ("Gain >= 57%", ("Gain", ">=", 0.57)),
    ],
)
def test_a_limit_as_it_is_typed(text, expected):
    limit = parse_limit(SHOP, text)
    assert limit == ColumnLimit(*expected) == parse_limit(SHOP, limit_text(limit))


def test_a_header_may_hold_a_sign_and_the_decimal_mark_settles_a_doubt():
    data = TableData(("Age >= 65",), [[1]])
    assert parse_limit(data, "Age >= 65 <= 1,500", decimal=",") == ColumnLimit("Age >= 65", "<=", 1.5)
    assert (parse_bound("<= 1,500", decimal="."), parse_bound("3")) == (Bound("<=", 1500), Bound("=", 3))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Gain <= 1,500", "may be 1500 or 1.5"),
        ("Gain < 3", "write <="),
        ("Gain 3", "has no <="),
        ("<= 3", "names no column"),
        ("Gain <= 300m", "not a number"),
        ("1 <= Gain <= 3", "no column"),
    ],
)
def test_a_limit_in_doubt_is_refused(text, message):
    with pytest.raises(StudyError, match=message):
        parse_limit(SHOP, text)
