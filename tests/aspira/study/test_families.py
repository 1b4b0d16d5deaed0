"""Indexed expressions against Python's own reading of the same text, and their refusals."""

import tracemalloc
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import aspira
from aspira import StudyError
from aspira.study import BadCell, TableData, build_study, compile_study, with_table

ITEMS = [
    {"item": "bolt", "Unit cost": 2, "region": "north", "tags": "steel, small", "start": "Feb", "Jan": 5},
    {"item": "nut", "Unit cost": 3, "region": "south", "tags": "brass, small", "start": "Jan", "Jan": 7},
    {"item": "rod", "Unit cost": 10, "region": "north", "tags": "steel", "start": "Mar", "Jan": None},
]
MONTHS = ["Jan", "Feb", "Mar"]
DEMAND = [["bolt", "Jan", 4], ["rod", "Mar", 6], ["bolt", "Mar", 1]]
STUDY = {
    "tables": {
        "items": ITEMS,
        "months": MONTHS,
        "years": [9, 10, 11],
        "demand": {
            "columns": ["item", "month", "units"],
            "rows": DEMAND,
            "key": ["item", "month"],
            "default": 0,
        },
    },
    "parameters": {"cap": 8, "home": "north"},
    "variables": {"x": {"for": "i in items"}, "y": {"for": "i in items, m in months"}, "z": {}},
    "goals": {"g": {"expr": "z", "sense": "min"}},
}


def study(**changes):
    return aspira.load({key: STUDY.get(key, {}) | changes.get(key, {}) for key in {*STUDY, *changes}})


def terms(expr, **changes):
    found = compile_study(study(goals={"g": {"expr": expr, "sense": "min"}}, **changes)).goals["g"]
    return {name: value for name, value in found.terms.items() if value} | {"": found.constant}


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        ('sum(i["Unit cost"] x[i] for i in items if i.unit_cost < cap)', {"x[bolt]": 2, "x[nut]": 3}),
        ('2 y["nut", "Feb"] - x[first(items)] / len(months)', {"y[nut,Feb]": 2, "x[bolt]": -1 / 3}),
        ("sum(x[i] for i in items if 'steel' in i.tags and i.region == home)", {"x[bolt]": 1, "x[rod]": 1}),
        ("sum(d.units * y[d] for d in demand if d.month != 'Mar')", {"y[bolt,Jan]": 4}),
        ("sum(y[i, m] for (i, m) in demand if m == last(months))", {"y[rod,Mar]": 1, "y[bolt,Mar]": 1}),
        ("sum(y['nut', prev(m)] for m in months if m != first(months))", {"y[nut,Jan]": 1, "y[nut,Feb]": 1}),
        ("sum(y['rod', m] for m in months if m <= 'Feb')", {"y[rod,Jan]": 1, "y[rod,Feb]": 1}),
        ("sum(y[i, m] for i in items, m in months if m < i.start if i != 'rod')", {"y[bolt,Jan]": 1}),
        ("z + sum(t for t in years if t >= 10) + sum(1 for r in items.region)", {"z": 1, "": 23}),
        ("z + sum(1 for r in items['region']) + items['nut']['Jan'] + years[10]", {"z": 1, "": 19}),
        (
            "sum(i[m] x[i] for i in items if i.jan != '', m in months if m in ('Jan', 'Dec'))",
            {"x[bolt]": 5, "x[nut]": 7},
        ),
        ("z * sum(1 for c in columns(items))", {"z": 5}),
        ("sum((i.region == 'south') * x[i] for i in items)", {"x[nut]": 1}),
        ("sum(x[i if i.jan else 'bolt'] for i in items)", {"x[bolt]": 2, "x[nut]": 1}),
    ],
)
def test_forms(expr, expected):
    assert terms(expr) == pytest.approx({"": 0} | expected)


@pytest.mark.parametrize(
    ("expr", "says"),
    [
        (
            "sum(i.unit_cots * x[i] for i in items)",
            ["table items", "'unit_cots'", "Did you mean 'Unit cost'"],
        ),
        ("sum(i.jan * x[i] for i in items)", ["table items, row 'rod', column 'Jan'", "blank", "i.jan"]),
        ("sum(i.tags * x[i] for i in items)", ["row 'bolt', column 'tags'", "not a number"]),
        ("sum(i * x[i] for i in items)", ["row of items is not a number", "'Unit cost'"]),
        ("sum(x[next(i)] for i in items)", ["next finds no row after 'rod'"]),
        ("sum(y[m, i] for i in items, m in months)", ["no variable 'y[Jan,bolt]'", "order of the keys"]),
        ("x['blot']", ["Did you mean 'bolt'"]),
        ("x[bolt]", ["'bolt'", "quotation marks"]),
        ("y['bolt']", ["has 2 keys"]),
        ("x + z", ["family"]),
        ("z * items['nutt'].jan", ["items has no row 'nutt'", "Did you mean 'nut'"]),
        ("sum(x[i] for i in itmes)", ["Did you mean 'items'"]),
        ("sum(x[i] for i in items if x[i] > 1)", ["only data"]),
        ("sum(x[i] * x[i] for i in items)", ["not linear"]),
        ("sum(sum(x[i] for i in items) for i in items)", ["'i' is taken"]),
        ("sum(x[z] for z in items)", ["only data"]),
        ("sum(x[i] if i.jan for i in items)", ["else is missing"]),
        ("max(x[i] for i in items)", ["no min or max"]),
        ("sum(x[i] for i in items if i.region)", ["'north' is not true or false"]),
        ("sum(x[i] for i in items if i.start < 'Mar')", ["ordered by the alphabet"]),
        ("sum(x[i] / demand[i, 'Jan'].units for i in items)", ["division by zero", "where i is 'nut'"]),
        ("z * (1,000)", ["one number or two"]),
        ("z + __import__('os').system('true')", ["__import__"]),
        ("sum(1e14 * i.unit_cost * x[i] for i in items)", ["too large"]),
        ("z" + " if 1 else z" * 10_000, ["nest more than"]),
        ("z * items" + ".a" * 10_000, ["nest more than"]),
        ("z * " + "(0 < " * 40 + "1" + " < 2)" * 40, ["holds another"]),
        ("sum(" * 10_000, ["nest more than"]),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "",
)
def test_refusals(expr, says):
    with pytest.raises(StudyError) as caught:
        terms(expr)
    assert caught.value.faults[0].path == "goals.g.expr"
    assert [part for part in says if part not in str(caught.value)] == []


@pytest.mark.parametrize(
    ("changes", "says"),
    [
        ({"tables": {"t": ["a", "b", "a"]}}, "'a' stands twice: at row 1 and at row 3"),
        ({"tables": {"t": [{"k": None, "v": 1}]}}, "The key is blank"),
        ({"tables": {"t": {"rows": [{"k": 1}], "key": "kk"}}}, "tables.t.key: There is no column 'kk'"),
        ({"tables": {"t": {"columns": ["a", "b"], "rows": [[1]]}}}, "rows[0]"),
        ({"tables": {"z": ["a"]}}, "also among the variables"),
        ({"tables": {"my table": ["a"]}}, "could not name"),
        ({"variables": {"x[nut]": {}}}, "Two variables would be named 'x[nut]'"),
        ({"variables": {"w": {"for": "i in items", "min": 3, "max": "i.unit_cost"}}}, "w[bolt]: The min 3"),
        ({"variables": {"w": {"max": "z"}}}, "w.max: A bound cannot hold a variable"),
        ({"constraints": {"c": {"for": "i in items", "expr": "x[i] < 3"}}}, "write <="),
        (
            {"constraints": {"c": {"for": "i in items", "expr": "3 <= x[i] <= i.unit_cost"}}},
            "where i is 'bolt'",
        ),
        (
            {"tables": {"t": [{"a b": 1, "A-B": 2}]}, "variables": {"w": {"max": "first(t).a_b"}}},
            "fits the columns",
        ),
    ],
)
def test_bad_declarations(changes, says):
    with pytest.raises(StudyError) as caught:
        study(**changes)
    assert says in str(caught.value)


def test_a_declared_name_wins():
    assert terms(
        "i.cost + 2 sum + sum(x[i] for i in items if i == 'nut') + x[1]",
        variables={"i.cost": {}, "sum": {}, "x[1]": {}},
    ) == {
        "i.cost": 1,
        "sum": 2,
        "x[nut]": 1,
        "x[1]": 1,
        "": 0,
    }


@pytest.mark.parametrize(
    "changes",
    [
        {"variables": {"w": {"for": "a in big, b in big"}}},
        {"constraints": {"c": {"for": "a in big, b in big", "expr": "z <= 1"}}},
        {"constraints": {"c": "sum(z for a in big for b in big for c in big) <= 1"}},
        {"constraints": {"c": {"for": "a in big", "expr": "sum(z for b in big if a != b) <= 1"}}},
    ],
)
def test_what_is_too_large_is_refused_before_it_is_made(changes):
    tracemalloc.start()
    with pytest.raises(StudyError, match="and the limit is"):
        study(tables={"big": list(range(5000))}, **changes)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6


def test_a_sparse_network_is_joined_and_not_crossed():
    """All pairs of a node and an arc would be five times the limit."""
    count = 10_000
    arcs = {"columns": ["from", "to"], "key": ["from", "to"], "rows": [[k, k + 1] for k in range(count)]}
    into, out = "sum(f[a] for a in arcs if a.to == n)", "sum(f[n, k] for k in nodes if (n, k) in arcs)"
    found = study(
        tables={"nodes": list(range(count + 1)), "arcs": arcs},
        variables={"f": {"for": "a in arcs"}},
        constraints={"flow": {"for": "n in nodes", "expr": f"{into} == {out}"}},
    )
    model = compile_study(found).model
    row = model.row(model.row_names.index("flow[7]"))
    assert dict(zip(np.array(model.names)[row.index], row.value, strict=True)) == {"f[6,7]": 1, "f[7,8]": -1}


def test_a_constraint_whose_sum_is_empty_still_counts():
    need = {"for": "i in items", "expr": "sum(y[i, m] for m in months if (i, m) in demand) >= 1"}
    assert aspira.solve(study(constraints={"need": need})).conflict == ["need[nut]"]


def test_a_key_that_matches_nothing_is_pointed_out():
    demand = STUDY["tables"]["demand"] | {"rows": [*DEMAND, ["Bolt", "Feb", 9]]}
    need = {"for": "i in items, m in months", "expr": "y[i, m] >= demand[i, m].units"}
    assert aspira.check(study(constraints={"need": need})) == []
    (warning,) = aspira.solve(study(tables={"demand": demand}, constraints={"need": need})).warnings
    assert (warning.code, warning.path) == ("unmatched-key", "tables.demand")
    assert "Did you mean 'bolt'" in warning.message


@pytest.mark.parametrize(
    ("test", "says"),
    [
        ("i.region == 'North'", "Did you mean 'north'"),
        ("'Steel' in i.tags", "looks for 'Steel'"),
        ("i in ('nut', 'rood')", "Did you mean 'rod'"),
        ("i.region == first(regions)", "'south' matches nothing in regions"),
    ],
)
def test_so_is_a_text_in_a_condition(test, says):
    rows = {
        "c": f"sum(x[i] for i in items if {test}) <= 1",
        "d": "sum(x[i] for i in items if 'small' in i.tags) <= 1",
    }
    (warning,) = aspira.check(study(tables={"regions": ["north", "South"]}, constraints=rows))
    assert says in warning.message


def from_file(*costs):
    data = TableData(("item", "cost"), [["007", "1.10"], costs], "costs.csv, ", [2, 3], ["A", "B"])
    goals = {"g": {"expr": "sum(i.cost * x[i] for i in items)", "sense": "max"}}
    document = {"tables": {"items": "costs.csv"}, "variables": {"x": {"for": "i in items", "max": 1}}}
    return build_study(document | {"goals": goals}, read_table=lambda table: data)


def test_a_file_s_table_is_written_out_and_replaced():
    whole = aspira.load(from_file(2.0, 3.5).standalone().to_dict())
    assert compile_study(whole).goals["g"].terms == {"x[007]": 2, "x[1.10]": 3.5}
    other = with_table(whole, "items", TableData(("item", "Cost"), [["new"], [4]]))
    assert aspira.solve(aspira.load(other.to_dict())).plan == {"x[new]": 1}
    with pytest.raises(StudyError, match=r"row '1.10', column 'cost' \(costs.csv, B3\): Unclear.*Mend it"):
        from_file(2.0, BadCell("1,000", "Unclear.", "Mend it."))


class Row(str):
    """A key with cells, so that Python can evaluate an expression."""


def rows(keys, **columns):
    made = [Row(key) for key in keys]
    for name, cells in columns.items():
        for row, cell in zip(made, cells, strict=False):
            setattr(row, name, cell)
    return made


TESTS = st.recursive(
    st.sampled_from(
        [
            "p.c < q.c",
            "p.c == q.c",
            "q.c == p.c + 1",
            "p == q",
            "p.g == q",
            "q.g == p",
            "(p, q) in links",
            "(q, p) in links",
            "(p, q) not in links",
            "0 <= q.c < 2",
            "q.g in ('a', 'c')",
            "q != first(t)",
            "p.g != q.g",
        ]
    ),
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from(["and", "or"]), inner)
        | inner.map("not {}".format)
    ),
    max_leaves=3,
)
DATA = st.sampled_from(["p.c", "q.c", "2", "(p.c - q.c)", "len(t)", "sum(r.c for r in t if r.g == q)"])
BODIES = st.recursive(
    st.sampled_from(["x[p]", "x[q]", "x[q.g]", "y[p, q]", "y[q, p]", "z"]),
    lambda inner: (
        st.builds("({} - {})".format, inner, inner | DATA)
        | st.builds("{} * {} / 4".format, DATA, inner)
        | st.builds("({} if {} else {})".format, inner, TESTS, inner | DATA)
    ),
    max_leaves=4,
)


@settings(derandomize=True, deadline=None, max_examples=250)
@given(BODIES, TESTS, st.permutations("abcd"), st.data())
def test_constraints_agree_with_python(body, test, keys, data):
    cells = {"c": data.draw(st.lists(st.integers(-1, 3), min_size=4, max_size=4))}
    cells["g"] = data.draw(st.lists(st.sampled_from(keys), min_size=4, max_size=4))
    links = data.draw(st.lists(st.tuples(st.sampled_from(keys), st.sampled_from(keys)), unique=True))
    expr = f"sum({body} for q in t if {test})"
    document = {
        "tables": {
            "t": {"columns": ["k", "c", "g"], "rows": list(zip(keys, *cells.values(), strict=True))},
            "links": {"columns": ["a", "b"], "key": ["a", "b"], "rows": links},
        },
        "variables": {"x": {"for": "p in t"}, "z": {}, "y": {"for": "p in t, q in t"}},
        "constraints": {"c": {"for": "p in t", "expr": f"{expr} <= p.c"}},
        "goals": STUDY["goals"],
    }
    model = compile_study(aspira.load(document)).model
    point = dict(zip(model.names, np.random.default_rng(0).random(len(model.names)), strict=True))
    names = SimpleNamespace(t=rows(keys, **cells), links=links, z=point["z"], first=lambda t: t[0])
    names.x, names.y = (
        {k: point[f"x[{k}]"] for k in keys},
        {(k, j): point[f"y[{k},{j}]"] for k in keys for j in keys},
    )
    assert model.row_names == tuple(f"c[{key}]" for key in keys)
    for i, p in enumerate(names.t):
        ours = model.row(i).value @ np.array([*point.values()])[model.row(i).index] - model.row_upper[i]
        assert ours == pytest.approx(eval(expr, vars(names) | {"p": p}) - p.c)


WORDS = (
    "sum( ( ) [ ] , . for in if else and or not == < <= != + - * / 1 0 'Jan' \" i m z "
    "x y items months demand cap home jan units region prev( first( len( columns("
)


@settings(derandomize=True, deadline=None, max_examples=400)
@given(
    st.lists(st.sampled_from(WORDS.split()), max_size=9),
    st.sampled_from(["{}", "z * ({})", "x[{}]", "sum(z for {})", "(z if {} else 0)"]),
)
def test_any_text_gives_finite_numbers_or_a_study_error(words, frame):
    row = {"for": "i in items, m in months", "expr": frame.format(" ".join(words)) + " <= 1"}
    try:
        model = compile_study(study(constraints={"c": row})).model
    except StudyError:
        return
    assert np.isfinite([*model.value, *model.row_upper]).all()


def test_a_total_that_is_left_out_is_told_with_the_result_and_a_title_is_not(tmp_path):
    (table := tmp_path / "costs.csv").write_text("Costs\n\nitem,cost\nbolt,2\nnut,3\nTotal,5\n")
    goals = {"g": {"expr": "sum(i.cost * x[i] for i in t)", "sense": "max"}}
    result = aspira.solve(
        {"tables": {"t": table}, "variables": {"x": {"for": "i in t", "max": 1}}, "goals": goals}
    )
    assert result.goals["g"].value == 5
    assert [(one.code, "Total" in one.message) for one in result.warnings] == [("table-rows", True)]


LATE = {"columns": ["k", "month"], "key": ["k", "month"], "rows": [["a", "Feb"], ["a", "Mar"], ["b", "Jan"]]}
ODD = {
    "columns": ["k", "flag", "code", "due", "A+", "blank", "where"],
    "rows": [
        ["p", "yes", "1.1", "20/11/2026", 1, None, "North"],
        ["q", False, "1.10", "01/01/2026", 2, 3, "Nroth"],
    ],
    "default": 0,
}


@pytest.mark.parametrize(
    ("loops", "count"),
    [
        ("(k, m) in late, n in months if m <= n", 2 + 1 + 3),
        ("m in late.month if m == first(late.month) and m == 'Jan'", 1),
        ("o in odd if o.flag == true and o.flag == 1 and o.flag != false", 1),
        ("o in odd if o.code == '1.1'", 1),
        ("o in odd if o.blank == '' and o.blank == 0", 1),
        ("o in odd if o.where in ('North East') or o in ('q',)", 1),
    ],
)
def test_what_could_be_misread_quietly(loops, count):
    assert terms(f"z * sum(1 for {loops})", tables={"late": LATE, "odd": ODD})["z"] == count


@pytest.mark.parametrize(
    ("loops", "says"),
    [
        ("o in odd if o.due <= '31/03/2026'", "by the alphabet"),
        ("m in months if m <= 'feb'", "Did you mean 'Feb'"),
        ("o in odd, g in grades if o[g] > 0", "no column 'A-'"),
    ],
)
def test_what_is_refused_rather_than_guessed(loops, says):
    with pytest.raises(StudyError, match=says):
        terms(f"z * sum(1 for {loops})", tables={"odd": ODD, "grades": ["A+", "A-"]})


@pytest.mark.parametrize(
    ("cell", "says"),
    [("demand[m, i].units", "in the order 'item', 'month'"), ("demand['Bolt', m].units", "'bolt'")],
)
def test_a_default_does_not_hide_a_slip(cell, says):
    need = {"for": "i in items, m in months", "expr": f"y[i, m] >= {cell}"}
    assert any(says in warning.message for warning in aspira.check(study(constraints={"need": need})))


def test_a_study_that_is_written_out_means_the_same_or_is_refused(tmp_path):
    def load(table, loops, expr):
        (tmp_path / "t.csv").write_text(table)
        variables, goals = (
            {"x": {"for": loops, "max": 1}},
            {"g": {"expr": f"sum({expr} for {loops})", "sense": "max"}},
        )
        return aspira.load({"tables": {"t": tmp_path / "t.csv"}, "variables": variables, "goals": goals})

    codes = load("k,v\na,1.1\nb,1.10\nc,007\n", "r in t.v", "x[r]")
    assert {*aspira.solve(codes.standalone().to_dict()).plan} == {"x[1.1]", "x[1.10]", "x[007]"}
    with pytest.raises(StudyError, match="both a key and a number"):
        load("Menge;Preis\n1.000;2,5\n2.000;3,5\n", "p in t", "p.menge * x[p]").standalone()


@pytest.mark.parametrize(("header", "count", "warns"), [("Q total", 3, False), ("Q1", 4, True)])
def test_a_grid_s_column_of_totals_is_no_month(header, count, warns):
    grid = {"columns": ["k", *MONTHS, header], "rows": [["a", 1, 2, 3, 6], ["b", 4, 0, 1, 5]]}
    changes = {"tables": {"grid": grid}, "variables": {"w": {"for": "m in columns(grid)"}}}
    result = aspira.solve(study(**changes))
    assert (len(result.families["w"].dimensions[0].keys), bool(result.warnings)) == (count, warns)


def test_a_row_for_something_that_no_table_lists_is_pointed_out():
    sales = {"columns": ["item", "units"], "rows": [[item, 1] for item in ("bolt", "nut", "rod", "screw")]}
    need = {"for": "i in items", "expr": "x[i] >= sales[i].units"}
    (warning,) = aspira.check(study(tables={"sales": sales}, constraints={"need": need}))
    assert "'screw' matches nothing in items" in warning.message
