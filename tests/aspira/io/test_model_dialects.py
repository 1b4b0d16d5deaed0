"""LP and MPS files as other tools write them. The optima are worked out by hand, or by listing."""

import gzip
import itertools

import pytest

import aspira
from aspira.io import loads

SEVERAL = """Minimize multi-objectives
 spend: Priority=2 Weight=1 {}
  8 rail + 5 road
 smoke: Priority=1 Weight=1
  road
Subject To
 loads: rail + road >= 20
Bounds
 road <= 20
Generals
 rail road
End"""
MPS = """NAME
OBJSENSE
 MAX
ROWS
 N gain
 L room
 L idle
LAZYCONS
 L late
COLUMNS
 x[a,1] gain 3 room 2
 x[a,1] idle 1
 y gain 1 room 1
 y late 1
 on gain -4
RHS
 R room 11 late 6
BOUNDS
 UI B x[a,1] 10E20
 BV B on
INDICATORS
 IF idle on 0
ENDATA"""


def solved(text, name=""):
    return aspira.solve(loads(text, name=name).revised(explain="none"))


@pytest.mark.parametrize(
    ("stated", "room"),
    [("", 0), ("AbsTol=7", 7), ("RelTol=0.1", 10), ("AbsTol=7 RelTol=0.1", 10), ("AbsTol=16 RelTol=0.1", 16)],
)
def test_the_higher_priority_gives_way_by_the_larger_tolerance(stated, room):
    """All by road costs 100, and each load by rail 3 more."""
    study = loads(SEVERAL.format(stated), name="loads.lp").revised(explain="none")
    for one in (study, loads(aspira.export(study, "csv"), name="study.csv")):
        values = {name: goal.value for name, goal in aspira.solve(one).goals.items()}
        assert values == pytest.approx({"spend": 100 + room // 3 * 3, "smoke": 20 - room // 3})


def test_a_negative_weight_reverses_an_objective():
    result = solved(SEVERAL.format("").replace("Priority=1 Weight=1", "Priority=3 Weight=-2").encode())
    assert (result.goals["smoke"].sense, result.plan) == ("max", {"rail": 0, "road": 20})


@pytest.mark.parametrize(
    ("when", "relation", "fee"), [*itertools.product((0, 1), ("<=", ">=", "="), (-9, 1))]
)
def test_an_indicator_holds_exactly_when_it_says(when, relation, fee):
    text = f"""max\n 2 x - y(a) + {fee} b\nst\n x + y(a) <= 6\n i: b = {when} -> x - 2 y(a) {relation} -3
        bounds\n -2 <= y(a) <= 4\ngenerals\n x y(a)\nbinaries\n b\nend"""
    holds = {"<=": int.__le__, ">=": int.__ge__, "=": int.__eq__}[relation]
    plans = itertools.product(range(9), range(-2, 5), (0, 1))
    best = max(2 * x - y + fee * b for x, y, b in plans if x + y <= 6 and (b != when or holds(x - 2 * y, -3)))
    assert solved(text).goals["objective"].value == pytest.approx(best)


def test_an_indicator_without_a_bound_names_the_variable():
    with pytest.raises(aspira.StudyError, match=r"'idle'.*'x' has no upper bound"):
        loads("min\n x + b\nst\n x >= 1\n idle: b = 0 -> x <= 0\nbinary\n b\nend")


def test_an_mps_file_with_lazy_rows_an_indicator_and_an_open_integer():
    for data in (MPS, gzip.compress(MPS.encode())):
        assert solved(data).plan == pytest.approx({"x[a,1]": 5, "y": 1, "on": 1})
    assert solved(MPS.replace("gain -4", "gain -14")).plan == pytest.approx({"x[a,1]": 0, "y": 6, "on": 0})


def test_a_study_names_indexed_variables_in_its_text():
    study = {"model": "m.lp", "goals": {"g": {"expr": "2 x(a) + y[1, 2]", "sense": "max"}}}
    model = "m.lp", b"min\n x(a)\nst\n c[1]: x(a) + y[1,2] <= 5\nbounds\n x(a) <= 2\nend"
    assert aspira.solve(loads(study, model=model)).goals["g"].value == 7


@pytest.mark.parametrize(
    ("part", "says"),
    [
        ("SOS\n s: S1 :: x:1 y:2", "special ordered sets"),
        ("Semi-continuous\n x", "semi-continuous"),
        ("General Constraints\n g: x = ABS ( y )", "general constraints"),
        ("PWLObj\n x: (0, 0) (1, 2)", "piecewise"),
        (" q: [ x * y ] <= 2", "quadratic"),
    ],
)
def test_what_is_not_taken_is_refused_by_name(part, says):
    with pytest.raises(aspira.StudyError, match=f"Line 5: .*{says}"):
        loads(f"Maximize\n x\nSubject To\n x + y <= 4\n{part}\nEnd")


def test_a_writer_that_saves_no_sense_is_warned_of():
    text = "NAME\nROWS\n N OBJROW\n L c\nCOLUMNS\n x OBJROW 1 c 1\nRHS\n R c 4\nENDATA"
    assert [one.code for one in solved(text).warnings] == ["model-sense"]


@pytest.mark.parametrize(
    ("text", "best"),
    [
        ("\\ Model farm\nmax\n 3 x + y\nst\n land: x+y <= 4\nbounds\n x <= 5\n y <= 5\nend", 12),
        ("\\ Model farm\nmax\n 3 north-1 + y\nst\n land: north-1 + y <= 4\nend", 12),
        ("max\n int\nst\n c: int <= 4\nend", 4),
        ("max\n obj:\n gen\nst\n c: gen <= 4\nend", 4),
        ("max\n x + st\nsubject to\n st <= 3\n st + x <= 4\nend", 4),
    ],
)
def test_a_name_is_told_from_an_expression_and_a_heading(text, best):
    assert solved(text, "m.lp").goals["objective"].value == best


@pytest.mark.parametrize(
    "part",
    ["general\n x\nSemicontinuous\n y", "general\n x, y", " 4 >= x + y\n -x + y >= -2", " x < 2 y\n - x < 1"],
)
def test_what_could_be_read_two_ways_is_refused(part):
    with pytest.raises(aspira.StudyError, match=r"Line \d"):
        loads(f"max\n x\nst\n x + y <= 4\n{part}\nend")


def test_a_stray_bound_is_warned_of_and_a_row_that_does_not_apply_is_not_listed():
    result = solved("max\n x\nst\n c: x <= 4\n i: b = 0 -> x <= 1\nbounds\n X <= 2\nbinary\n b\nend")
    assert ([one.code for one in result.warnings], [*result.constraints]) == (["model-bounds"], ["c"])
