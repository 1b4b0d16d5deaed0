import pytest

import aspira
from aspira.io import loads

MODEL = "Name,x,y,Relation,Target\nroom,1,2,<=,30\nsales,3,4,max\n2030,2,3,min\n\n"
HEAD = "Comparison,Plan,sales,2030,Chosen\n"
OPTIONS = ({"sales": 80, "2030": 55.5}, {"sales": 45, "2030": 30})


def pair(first, second, names="AB"):
    return f"{HEAD}1,{names[0]},80,55.5,{first}\n1,{names[1]},45,30,{second}\n"


def choices(table):
    return [(c.person, c.options, c.pick) for c in loads(MODEL + table, name="plan.csv").choices]


@pytest.mark.parametrize(
    ("table", "pick"),
    [
        (pair("yes", ""), 0),
        (pair("-", "X"), 1),
        (pair("FALSE", "TRUE"), 1),
        (pair(1, 0), 0),
        (pair(0, 1, "12"), 1),
        (pair("b", ""), 1),
        (pair("A", "A"), 0),
        (pair(2, "", "12"), 1),
        (pair("", "equal"), "equal"),
        (pair("=", "="), "equal"),
        ("Choices\nPick,SALES,2030,Pair,Notes\n,80,55.5,first,hard\nx,45,30\n", 1),
    ],
)
def test_the_ways_to_say_which_plan(table, pick):
    assert choices(table) == [(None, OPTIONS, pick)]


def test_each_person_counts_from_one():
    table = "Person,Pair,sales,2030,Chosen\nAnn,1,80,55.5,x\nann,,45,30\nBo,1,80,55.5\n,,45,30,x\n"
    assert choices(table) == [("Ann", OPTIONS, 0), ("Bo", OPTIONS, 1)]


@pytest.mark.parametrize(
    ("table", "cell", "says"),
    [
        (pair("", ""), "A7", "Neither plan"),
        (pair("yes", "yes"), "E8", "not clear"),
        (pair("yes", "equal"), "E8", "not clear"),
        (pair("A", "B"), "E8", "not clear"),
        (pair("no", ""), "E7", "not clear"),
        (pair(1, ""), "E7", "not clear"),
        (pair("", 1, "12"), "E8", "not clear"),
        (pair("", "x", "xy"), "E8", "not clear"),
        (pair("x", "") + "1,C,1,1\n" * 3, "A11", "a fifth plan"),
        (pair("x", "") + "2,A,1,1,x\n", "A9", "one plan"),
        (pair("x", "").replace("45", "lots"), "C8", "not a number"),
        (pair("x", "").replace("45", "1e30"), "C8", "out of range"),
        (pair("x", "").replace("45", ""), "C8", "no value for 'sales'"),
        (pair("x", "").replace("sales", "slaes"), "C6", "Did you mean 'sales'"),
        (pair("x", "").replace("2030", "Sales"), "D6", "repeats"),
        (pair("x", "").replace("2030", "// 2030"), "A6", "no column for the goal '2030'"),
        (pair("x", "").replace("1,A", ",A"), "B7", "in no comparison"),
        ("Pair,Person,sales,2030,Chosen\n1,,1,1,x\n,,2,2\n2,Bo,1,1,x\n,,2,2\n", "A7", "nobody's"),
    ],
)
def test_a_fault_names_its_cell(table, cell, says):
    with pytest.raises(aspira.StudyError, match=says) as caught:
        choices(table)
    assert caught.value.faults[0].place == f"plan.csv, {cell}"
