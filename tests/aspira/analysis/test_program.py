import highspy
import pytest

import aspira
from aspira import examples
from aspira.io import loads
from aspira.io.models.writer import portable
from optimize.methods import METHODS

FORMATS = ["lp", "mps"]


@pytest.fixture
def optimum(tmp_path):
    def solve(study, to, method=None):
        path = tmp_path / f"program.{to}"
        path.write_bytes(aspira.export(study, to, method=method))
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("mip_rel_gap", 0.0)
        assert highs.readModel(str(path)) != highspy.HighsStatus.kError
        highs.run()
        assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return highs.getObjectiveValue()

    return solve


def shop(a="chairs", b="tables", **changes):
    def goal(expr, sense, target, priority):
        return {"expr": expr, "sense": sense, "target": target, "tolerance": 60, "priority": priority}

    return aspira.load(
        {
            "variables": {a: {"type": "integer"}, b: {"min": None, "max": 9}},
            "constraints": {
                a: {"expr": {a: 1, b: 2}, "min": 3, "max": 30.5},
                b: {"expr": {b: 1}, "min": -2},
                "empty": {"expr": {}, "max": 1},
                "loose": {"expr": {a: 1}, "max": None},
            },
            "goals": {
                "sales": goal({a: 3, b: 4}, "max", 100, 1) | {"constant": 2},
                "cost": goal({a: 2, b: 3}, "min", 30, 2) | {"weight": 2},
            },
            **changes,
        }
    )


@pytest.mark.parametrize("to", FORMATS)
@pytest.mark.parametrize("method", METHODS)
def test_a_fresh_solver_reaches_the_achievement(optimum, method, to):
    expected = aspira.solve(shop(), method=method).achievement[-1]
    assert optimum(shop(), to, method) == pytest.approx(expected, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("to", FORMATS)
@pytest.mark.parametrize("name", [name for name in examples.names() if name != "questionnaire"])
def test_every_example_reaches_its_achievement(optimum, name, to):
    study = loads(examples.text(name))
    assert optimum(study, to) == pytest.approx(aspira.solve(study).achievement[-1], rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("to", FORMATS)
@pytest.mark.parametrize(
    "names",
    [("x+", "x-"), ("end", "free"), ("2 x", "e1"), ("inflow", "RHS"), ("椅子", "a\\b"), ("sales", "BOUND")],
)
def test_odd_names_change_nothing(optimum, names, to):
    assert optimum(shop(*names), to) == pytest.approx(aspira.solve(shop()).achievement[0])


def test_names_stay_recognisable_and_unique():
    assert portable(["a b", "a_b", "a+b", "été", "1st"]) == ["a_b_2", "a_b", "a_b_3", "ete", "_1st"]


def test_the_header_names_the_stage():
    assert aspira.export(shop(), "lp", method="lexicographic").startswith(
        b"\\ Aspira: stage 2 of 2 of the lex"
    )


def test_an_earlier_stage_without_an_optimum_is_refused():
    with pytest.raises(aspira.StudyError, match=r"earlier stage.*infeasible"):
        aspira.export(shop(constraints={"no": "chairs <= -1"}), "mps", method="lexicographic")


def test_a_choice_that_needs_branching_is_refused():
    levels = [{"value": 4, "tolerance": 1}, {"value": 9, "tolerance": 3}]
    study = aspira.load(
        {"variables": ["x"], "goals": {"g": {"expr": "x", "sense": "exact", "levels": levels}}}
    )
    with pytest.raises(aspira.StudyError, match="no mixed-integer program"):
        aspira.export(study, "lp")
