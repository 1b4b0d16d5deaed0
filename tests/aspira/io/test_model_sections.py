"""LP and MPS files in the manner of other tools, against optima worked out by hand or by enumeration."""

import itertools
import random

import pytest

from aspira import StudyError, solve
from aspira.io import loads
from aspira.study import compile_study, reading_notices

SHIFT = """Minimize
 cost: 40 shift + 2 made + 7 bought
Subject To
 need: made + bought >= 30
 idle: shift = 0 -> made <= 0
Bounds
 made <= 10
Binaries
 shift
End
"""
HAUL = """NAME haul
ROWS
 N cost
 G load
COLUMNS
 M 'MARKER' 'INTORG'
 vans cost 90 load 3
 M 'MARKER' 'INTEND'
RHS
 R load 32
BOUNDS
 UI B vans 10E20
ENDATA
"""
SEVERAL = """Minimize multi-objectives
 fumes: Priority=1 Weight=-1
  x + y
 {}
Subject To
 both: x + y <= 900
Bounds
 100 <= x <= 500
 100 <= y <= 500
Generals
 x y
End
"""


def values(text):
    """Read by content, and as the server stores it."""
    return {name: goal.value for name, goal in solve(loads(text).standalone()).goals.items()}


def test_names_keep_their_brackets_and_serve_in_text():
    text = """\\ SCIP STATISTICS
Maximize
 Obj: +3 x[New York,-1] +2 y(a) +1 gen +7
Subject to
 cap[a]: +2 x[New York,-1] +1 y(a) <= +9
Lazy Constraints 2
 few: y(a) + 2 gen <= 3
Bounds
 y(a) <= 2
Generals
 gen
 x[New York,-1]
End
"""
    assert values(text) == pytest.approx({"objective": 12 + 2 + 1 + 7})
    goals = {"g": {"expr": "2 x[New York,-1] - y(a)", "sense": "max"}, "h": {"row": "cap[a]", "sense": "max"}}
    compiled = compile_study(loads({"goals": goals}, model=("a.lp", text.encode())))
    assert compiled.goals["g"].terms == {"x[New York,-1]": 2, "y(a)": -1}
    assert compiled.goals["h"].terms == {"x[New York,-1]": 2, "y(a)": 1}


@pytest.mark.parametrize("bound", ["UI B vans 10E20", "UI B vans 1e30", "UI B vans inf", "PL B vans"])
def test_an_integer_may_have_no_upper_bound(bound):
    assert values(HAUL.replace("UI B vans 10E20", bound)) == pytest.approx({"objective": 990})


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (HAUL.replace(" UI B vans 10E20\n", ""), "model-integers"),
        (HAUL.replace("cost", "OBJROW"), "model-sense"),
        (HAUL.replace(" G load", " G load\n N spare"), "model-rows"),
        (HAUL.replace("ENDATA", " UP B vnas 3\nENDATA"), "model-bounds"),
    ],
    ids=lambda value: value[:14],
)
def test_doubts_are_told(text, code):
    assert [notice.code for notice in reading_notices(loads(text))] == [code]


@pytest.mark.parametrize(
    ("first", "most"),
    [
        ("a: Priority=2 Weight=2 AbsTol=10\n x + y", 205),
        ("a: Priority=2 AbsTol=10 RelTol=0.2\n x + y", 240),
        ("a: Priority=2 AbsTol=50 RelTol=0.2\n x + y", 250),
        ("a: Priority=2 AbsTol=10\n x\n b: Priority=2 Weight=3 AbsTol=20\n y", 220),
        ("a: Priority=2 Weight=2\n x\n b: Priority=2 Weight=-1\n x - y", 200),
    ],
)
def test_several_objectives_keep_priorities_weights_and_tolerances(first, most):
    assert values(SEVERAL.format(first))["fumes"] == pytest.approx(most)


def test_an_mps_file_has_objectives_lazy_rows_and_indicators():
    text = """NAME
ROWS
 N late 1 -1 0 0
 N cost 2 1 4 0
 G run
LAZYCONS
 L cap
COLUMNS
 x late 1 cost 2
 x run 1 cap 1
 b cost -20
RHS
 R cost -5 run 3
 R cap 4
BOUNDS
 BV B b
INDICATORS
 IF run b 1
ENDATA
"""
    assert values(text) == pytest.approx({"late": 4, "cost": -7})


@pytest.mark.parametrize("seed", range(12))
def test_indicators_agree_with_enumeration(seed):
    rng = random.Random(seed)
    holds = {"<=": int.__le__, ">=": int.__ge__, "=": int.__eq__}
    costs = [rng.randint(-5, 5) for _ in range(4)]
    rows = [
        (k % 2, rng.randint(0, 1), [rng.randint(-2, 2) for _ in range(4)], rng.choice([*holds]), k)
        for k in range(2)
    ]

    def text(row):
        return " ".join(f"{a:+} {name}" for a, name in zip(row, "abxy", strict=True))

    def dot(row, plan):
        return sum(a * v for a, v in zip(row, plan, strict=True))

    best = max(
        dot(costs, plan)
        for plan in itertools.product((0, 1), (0, 1), range(-2, 9), range(9))
        if plan[2] + plan[3] <= 6
        and all(plan[j] != on or holds[sign](dot(row, plan), limit) for j, on, row, sign, limit in rows)
    )
    lines = "".join(f" {'ab'[j]} = {on} -> {text(row)} {sign} {limit}\n" for j, on, row, sign, limit in rows)
    file = f"max\n {text(costs)}\nst\n x + y <= 6\n{lines}bounds\n x >= -2\ngen\n x y\nbin\n a b\nend"
    assert values(file) == pytest.approx({"objective": best})


def test_a_big_m_follows_the_study_and_the_other_branch():
    study = {"variables": {"made": {"max": 25}}, "goals": {"g": {"row": "cost"}}}
    for text in (SHIFT, SHIFT.replace(" made <= 10\n", "")):
        assert solve(loads(study, model=("a.lp", text.encode()))).goals["g"].value == pytest.approx(125)
    branch = SHIFT.replace("Bounds\n made <= 10", " busy: shift = 1 -> made <= 25")
    with pytest.raises(StudyError, match=r"'busy'|'idle'"):
        loads(branch.replace("made <= 25", "made - bought <= 25"))
    assert values(branch) == pytest.approx({"objective": 125})


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (SHIFT.replace(" made <= 10\n", ""), "'idle' cannot be made linear: 'made' has no upper bound"),
        (SHIFT.replace("Binaries", "Generals"), "'shift' of the row 'idle' is not a binary"),
        (SHIFT.replace("->", "<->"), "Line 5: .* with <->"),
        (SHIFT.replace(">= 30", ">= 30 + shift"), "Line 4: There is more after the limit"),
        (SHIFT.replace("End", "SOS\n s: S1 :: made:1 bought:2\nEnd"), "Line 10: .*special ordered sets"),
        (SHIFT.replace("End", "Semi-continuous\n made\nEnd"), "semi-continuous"),
        (SHIFT.replace("End", "General Constraints\n g: made = MAX ( bought )\nEnd"), "general constraints"),
        (SHIFT.replace("End", "Scenario high\n Bounds\n made <= 3\nEnd"), "scenarios"),
        (SHIFT.replace("made + bought", "made + [ bought ^ 2 ]"), "quadratic"),
        (HAUL.replace("ENDATA", "PWLOBJ\n vans 1 1\nENDATA"), "piecewise-linear"),
        (HAUL.replace("vans", "name"), "Line 7: The name 'name'"),
        (HAUL.replace("load 3\n", "load\n"), "Line 7: 'load' has no number"),
    ],
    ids=lambda value: value[:14],
)
def test_what_is_not_taken_is_refused_by_name(text, says):
    with pytest.raises(StudyError, match=says):
        loads(text)
