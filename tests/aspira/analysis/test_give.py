"""A priority that gives way, against closed forms and against listing every plan."""

import io

import numpy as np
import openpyxl
import pytest

import aspira
from optimize.solvers import LexicographicSolver
from tests.aspira.analysis.enumerated import Projects, codes, shares_of_100

RANKED = {"method": "lexicographic", "normalize": "none"}


@pytest.mark.parametrize("method", ["lexicographic", "extended"])
@pytest.mark.parametrize(
    ("first", "later", "a"),
    [
        ({"give": 15}, {}, 85),
        ({"give": "10%"}, {}, 90),
        ({"give": "10%", "target": 60}, {}, 54),
        ({"give": "10%", "target": 300, "weight": 7, "tolerance": 4}, {}, 90),
        ({"give": "10%", "expr": "a - 200"}, {}, 90),
        ({"give": "10%", "expr": "200 - a", "sense": "min"}, {}, 90),
        ({"give": 5, "sense": "exact", "target": 60}, {}, 55),
        ({"give": 5, "sense": "exact", "target": 120}, {}, 95),
        ({"give": 10, "sense": "exact", "interval": [50, 80]}, {}, 40),
        ({"give": 10, "sense": "exact", "target": 60, "tolerance": {"under": 1, "over": 10}}, {}, 50),
        ({"give": 10, "sense": "exact", "target": 60, "tolerance": {"under": 10, "over": 1}}, {}, 50),
        ({"give": 40}, {"expr": "5 b", "target": 50}, 90),
        ({"give": 0}, {}, 100),
    ],
)
def test_it_gives_no_more_than_it_may_and_than_is_needed(method, first, later, a):
    study = shares_of_100({"priority": 1} | first, {"priority": 2} | later, **RANKED) | {"method": method}
    result = aspira.solve(study)
    assert (result.status, result.plan["a"]) == ("optimal", pytest.approx(a))
    assert result.achievement == pytest.approx([goal.penalty for goal in result.goals.values()])


def test_another_goal_of_the_priority_cannot_use_the_room():
    study = shares_of_100({"priority": 1, "target": 50, "give": 20}, {"priority": 1, "target": 50}, **RANKED)
    study["goals"]["later"] = {"expr": "a + 9 b", "sense": "min", "priority": 2}
    assert aspira.solve(study).plan == pytest.approx({"a": 30, "b": 50})


@pytest.mark.parametrize("seed", range(6))
def test_each_priority_is_the_best_within_what_the_earlier_ones_give(seed):
    study = Projects(seed)
    scores = study.values * study.signs
    for g, goal in enumerate(study.document["goals"].values()):
        goal |= {"priority": g + 1} | ({"give": "20%"} if g < 2 else {})
        best = scores[:, g].max()
        scores = scores[scores[:, g] >= best - 0.2 * abs(best) * (g < 2)]
    result = aspira.solve(study.document | RANKED)
    assert [goal.value for goal in result.goals.values()] == pytest.approx(
        np.array(max(scores.tolist())) * study.signs
    )


@pytest.mark.parametrize(("priority", "method"), [(2, "lexicographic"), (1, "weighted"), (1, "reference")])
def test_a_give_with_nothing_after_it_is_pointed_out(priority, method):
    result = aspira.solve(shares_of_100({"priority": priority, "give": 5}, {"priority": 1}, method=method))
    assert "give-ignored" in codes(result)


@pytest.mark.parametrize("give", ["ten", "-5%", -1, "5 % more", True])
def test_what_is_no_amount_is_refused(give):
    with pytest.raises(aspira.StudyError, match=r"goals\.a\.give"):
        aspira.load(shares_of_100({"give": give}))


@pytest.mark.parametrize(("shown", "give"), [("0%", "10%"), ("0.000%", "10%"), ("0.0", 0.1), ('0.0"%"', 0.1)])
def test_a_workbooks_percentage_stays_one(shown, give, tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(aspira.export(shares_of_100({"give": 0.1}), "xlsx")))
    (cell,) = (cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value == 0.1)
    cell.number_format = shown
    book.save(tmp_path / "study.xlsx")
    assert aspira.load(tmp_path / "study.xlsx").goals["a"].give == give


def test_draws_hold_an_earlier_priority_as_loosely_as_the_plan_does():
    later = {"priority": 2, "quantiles": {"0%": 0, "100%": 20}}
    result = aspira.solve(shares_of_100({"priority": 1, "give": 10}, later, draws=50, **RANKED))
    assert (result.plan["b"], result.robustness.stage) == (pytest.approx(10), 2)
    assert result.robustness.expected_regret == 0


@pytest.mark.parametrize("later", ["a", "b"])
def test_giving_rules_out_none_of_a_stages_optima(later):
    study = shares_of_100({"priority": 1, "give": 1}, {"priority": 1}, **RANKED)
    study["goals"]["later"] = {"expr": later, "sense": "max", "priority": 2}
    assert aspira.solve(study).achievement == pytest.approx([100, 0])


def test_a_goal_gives_no_more_because_another_gains_by_it():
    study = shares_of_100({"priority": 1, "give": 1}, {"priority": 1, "weight": 0.9}, **RANKED)
    study["goals"]["later"] = {"expr": "b", "sense": "max", "priority": 2}
    assert aspira.solve(study).plan == pytest.approx({"a": 99, "b": 1})


def test_a_plan_that_may_have_given_too_much_is_not_called_optimal(monkeypatch):
    minimize = LexicographicSolver.minimize

    def out_of_time(self, objective, *effort):
        self.solver.deadline = 0 if objective.name.endswith("again") else self.solver.deadline
        return minimize(self, objective, *effort)

    monkeypatch.setattr(LexicographicSolver, "minimize", out_of_time)
    result = aspira.solve(shares_of_100({"priority": 1, "give": 40}, {"priority": 2, "target": 10}, **RANKED))
    assert (result.status, codes(result)[0]) == ("feasible", "time-limit")
