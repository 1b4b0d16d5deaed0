import gzip
import json
import math

import numpy as np
import pulp
import pytest

from aspira import StudyError, load
from aspira.io import loads
from aspira.study import compile_study, limits
from aspira.study.compile.expressions import Expression

MPS = """\
NAME plant
OBJSENSE
    MAX
ROWS
 N profit
 N waste
 L hours
 G stock
COLUMNS
    x profit 3 hours 1
    x waste 2 stock 1
    M 'MARKER' 'INTORG'
    y profit 2 hours 4
    M 'MARKER' 'INTEND'
RHS
    rhs hours 10 profit -5
    rhs waste -4 stock 1
RANGES
    range stock 2
BOUNDS
 FR bound x
 UP bound y 7
ENDATA
"""
LP = """\
\\ An illustrative plant
Maximize
 profit: 3 x + 2 y + 5
Subject To
 hours: x + 4 y <= 10
 stock: x >= 1
Bounds
 x free
 y <= 7
General
 y
End
"""
OBJECTIVE = {"goals": {"g": {"row": "objective"}}}
PROFIT = Expression({"x": 3, "y": 2}, 5)


def study_of(text, name="plant.mps", **keys):
    return loads(OBJECTIVE | keys, model=(name, text.encode()))


def arrays(model):
    matrix = np.zeros((len(model.row_names), len(model.names)))
    matrix[model.row_of, model.index] = model.value
    columns = zip(model.names, model.lower, model.upper, model.integer, strict=True)
    return list(columns), list(
        zip(model.row_names, model.row_lower, matrix.tolist(), model.row_upper, strict=True)
    )


COLUMNS = [("x", -math.inf, math.inf, False), ("y", 0, 7, True)]
HOURS = ("hours", -math.inf, [1, 4], 10)


@pytest.mark.parametrize(
    ("name", "data", "most"),
    [
        ("plant.mps", MPS.encode(), 3),
        ("plant.MPS.gz", gzip.compress(MPS.encode(), mtime=0), 3),
        ("upload", MPS.replace("\n", "\r\n").encode("utf-16"), 3),
        ("plant.mps", MPS.replace("OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE").encode(), 3),
        ("plant.lp", LP.encode("utf-8-sig"), math.inf),
    ],
    ids=["mps", "gzip", "utf-16", "one-line sense", "lp"],
)
@pytest.mark.parametrize("row", ["objective", "profit"])
def test_everything_survives(name, data, most, row, capfd):
    compiled = compile_study(loads({"goals": {"g": {"row": row}}}, model=(name, data)))
    assert arrays(compiled.model) == (COLUMNS, [HOURS, ("stock", 1, [1, 0], most)])
    assert (compiled.goals["g"], compiled.senses["g"]) == (PROFIT, "max")
    assert capfd.readouterr() == ("", "")


def test_objname_picks_the_objective():
    study = study_of(MPS.replace("ROWS", "OBJNAME\n    waste\nROWS"))
    assert compile_study(study).goals["g"] == Expression({"x": 2}, 4)


def test_a_sense_in_a_comment_bars_only_the_objective():
    text = "*SENSE:Maximize\n" + MPS.replace("OBJSENSE\n    MAX\n", "")
    with pytest.raises(StudyError, match="with_objsense=True"):
        study_of(text)
    study = study_of(text, goals={"g": {"row": "stock", "sense": "max"}})
    assert compile_study(study).goals["g"] == Expression({"x": 1})


def extended():
    return study_of(
        MPS,
        model="plant.mps",
        variables={"y": {"min": 1, "label": "Tables"}, "z": {"max": 2}},
        constraints={"link": "z <= y"},
        goals={
            "g": {"row": "objective"},
            "waste": {"row": "waste", "sense": "min", "constant": 1},
            "stock": {"row": "stock", "sense": "max", "target": 2},
        },
    )


def test_rows_become_goals_and_the_study_adds_to_the_model():
    compiled = compile_study(extended())
    assert arrays(compiled.model) == (
        [COLUMNS[0], ("y", 1, 7, True), ("z", 0, 2, False)],
        [("hours", -math.inf, [1, 4, 0], 10), ("link", -math.inf, [0, -1, 1], 0)],
    )
    assert compiled.goals == {"g": PROFIT, "waste": Expression({"x": 2}, 5), "stock": Expression({"x": 1})}


def test_a_standalone_study_needs_no_model_file():
    study = extended()
    stored = loads(json.dumps(study.standalone().to_dict(), allow_nan=False))
    before, after = compile_study(study), compile_study(stored)
    assert (arrays(after.model), after.goals, after.senses) == (
        arrays(before.model),
        before.goals,
        before.senses,
    )
    assert stored.variables["y"].label == "Tables"


def test_a_revision_keeps_the_model():
    revised = extended().revised(goals={"g": {"row": "hours", "sense": "min"}})
    assert compile_study(revised).model.row_names == ("stock", "link")


def test_only_a_given_folder_is_searched(tmp_path):
    (tmp_path / "plant.lp").write_text(LP)
    (tmp_path / "plan.yaml").write_text("model: plant.lp\ngoals: {g: {row: objective}}")
    assert compile_study(load(tmp_path / "plan.yaml")).goals["g"] == PROFIT
    assert compile_study(load(OBJECTIVE, model=tmp_path / "plant.lp")).goals["g"] == PROFIT
    with pytest.raises(StudyError, match="has not been supplied"):
        loads(OBJECTIVE | {"model": str(tmp_path / "plant.lp")})
    with pytest.raises(StudyError, match=r"model \(line 1\).*Did you mean 'plant\.lp'"):
        loads("model: plnt.lp\ngoals: {g: {row: objective}}", folder=tmp_path)
    with pytest.raises(StudyError, match="not a model file"):
        loads(OBJECTIVE | {"model": "plan.yaml"}, folder=tmp_path)


@pytest.mark.parametrize(
    ("name", "text", "says"),
    [
        ("a.mps", "hello", "no COLUMNS section"),
        ("a.mps", MPS.replace("ENDATA", ""), "no ENDATA"),
        ("a.mps", MPS.replace("hours 4", "huors 4"), '"huors" in COLUMNS section is not defined'),
        ("a.mps", MPS.replace("hours 4", "hours 4,5"), "4,5"),
        ("a.mps", MPS.replace("x waste", "x hours"), "duplicate"),
        ("a.mps", MPS.replace("UP bound", "SC bound"), "'y' is semi-continuous"),
        ("a.mps", MPS.replace("y 7", "y -7"), "above its upper -7"),
        ("a.mps", MPS.replace("ENDATA", "QUADOBJ\n    x x -2\nENDATA"), "quadratic"),
        ("a.lp", LP.replace("+ 5", "+ [ -2 x^2 ]/2"), "quadratic"),
        ("a.lp", LP.replace("4 y", "4 y + 3"), "constant on the left-hand side"),
        ("a.lp", LP.replace("stock", "hours"), "2 rows are named 'hours'"),
        ("a.lp", "hello", "LP"),
        ("a.lp", "", "LP"),
    ],
    ids=lambda value: value[:30],
)
def test_models_that_would_be_misread_are_refused(name, text, says):
    with pytest.raises(StudyError) as caught:
        study_of(text, name)
    assert says in str(caught.value)


@pytest.mark.parametrize(
    ("keys", "says"),
    [
        ({"goals": {"g": {"row": "huors", "sense": "min"}}}, "Did you mean 'hours'?"),
        ({"goals": {"g": {"row": "hours"}}}, "no sense"),
        ({"constraints": {"hours": "x <= 1"}}, "already has a row 'hours'"),
        ({"variables": {"y": {"min": 9}}}, "min 9 is above the max 7"),
    ],
)
def test_a_study_must_fit_its_model(keys, says):
    with pytest.raises(StudyError) as caught:
        study_of(MPS, **keys)
    assert says in str(caught.value)


def test_compression_is_bounded_and_checked(monkeypatch):
    with pytest.raises(StudyError, match="damaged"):
        loads(OBJECTIVE, model=("a.mps.gz", gzip.compress(MPS.encode())[:-20]))
    monkeypatch.setattr(limits, "BYTES", 1000)
    with pytest.raises(StudyError, match="past the limit"):
        loads(OBJECTIVE, model=("a.mps.gz", gzip.compress(b" " * 100_000)))


def test_a_pulp_problem_and_its_files_are_models(tmp_path):
    problem = pulp.LpProblem("plant", pulp.LpMaximize)
    x, y = problem.add_variable("x"), problem.add_variable("y", 0, 7, "Integer")
    problem += 3 * x + 2 * y
    problem += x + 4 * y + 1 <= 11, "hours"
    problem.writeMPS(str(tmp_path / "plant.mps"), with_objsense=True)
    problem.writeLP(str(tmp_path / "plant.lp"))
    before = str(problem)
    for model in (problem, tmp_path / "plant.mps", tmp_path / "plant.lp"):
        compiled = compile_study(load(OBJECTIVE, model=model))
        assert arrays(compiled.model) == (COLUMNS, [HOURS])
        assert (compiled.goals["g"], compiled.senses["g"]) == (Expression({"x": 3, "y": 2}), "max")
    assert str(problem) == before
