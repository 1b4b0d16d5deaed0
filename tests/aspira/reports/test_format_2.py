"""A report's further solves and printed arithmetic, with joint pools, shared events, quantiles and people."""

import copy
import re

import pytest

import aspira
from tests.aspira.views.studies import BASE, GROUP, JOBS, PROFIT, QUANTILES, SHARED, believing


def report(study, **changes):
    return aspira.report(aspira.load(study | {"draws": 2} | changes))


def values(study):
    result = aspira.solve(aspira.load(study | {"draws": 0}))
    return pytest.approx({name: goal.value for name, goal in result.goals.items()})


def trials(made, kind, utility=None):
    (one,) = (
        s
        for s in made.sensitivities
        if s.question and (s.question.kind, s.question.utility) == (kind, utility)
    )
    return {trial.setting: trial.goals for trial in one.trials}


def rows(page, table):
    (body,) = re.findall(rf'class="{table}".*?<tbody>(.*?)</tbody>', page, re.DOTALL)
    return [re.findall("<td>(.*?)</td>", row) for row in body.split("</tr>")[:-1]]


def test_a_joint_pool_is_worked_person_by_person():
    panel = {"sales": believing(0.9, 0.5, 0.1) | {"confidence": 60}, "finance": believing(0.2, 0.9, 0.6)}
    page = report(SHARED, beliefs=SHARED["beliefs"] | {"panel": panel}).to_html()
    sales, finance = ([float(cell) for cell in row] for row in rows(page, "joint"))
    assert sales == pytest.approx([0.75, 0.46, 0.345 / 0.51, 0.45 / 0.46, 0.01 / 0.46], rel=1e-3)
    assert finance == pytest.approx([0.25, 0.66, 0.165 / 0.51, 0.18 / 0.66, 0.48 / 0.66], rel=1e-3)
    assert re.search("The group</th>.*<td>0.75</td><td>0.25</td>", page)
    assert (page.count("<h4>2."), page.count("<h4>3.")) == (1, 2)


def test_a_pooled_answer_moves_every_goal_that_shares_it():
    panel = {"sales": believing(0.5, 0.9), "finance": believing(0.5, 0.5)}
    beliefs = SHARED["beliefs"] | {"panel": panel, "choice": "single"}
    goals = {name: goal | {"sense": "exact"} for name, goal in SHARED["goals"].items()}
    made = report(SHARED, beliefs=beliefs, constraints={"all": "a + b <= 200"}, goals=goals)

    def aims(boom):
        return pytest.approx({"profit": 10 + 60 * boom, "jobs": 20 + 70 * boom})

    assert trials(made, "likelihood", "boom") == {0.6: aims(0.6 / 1.0), 0.8: aims(0.8 / 1.2)}
    assert trials(made, "observed") == {False: aims(0.3 / 0.9)}


def test_a_shared_event_is_reversed_for_every_goal():
    def study(seen):
        goals = {}
        for name, goal, high in (("profit", PROFIT, 40), ("jobs", JOBS, 50)):
            beliefs = believing(0.5) | {"choice": "single"}
            beliefs["utilities"]["boom"]["level"], beliefs["utilities"]["slump"]["level"] = high, 10
            goals[name] = goal | {"sense": "exact", "beliefs": beliefs}
        goals["profit"]["beliefs"]["observed"] = {"orders": seen}
        return BASE | {"goals": goals}

    made = report(study(True))
    assert trials(made, "observed") == {False: values(study(False))}
    assert made.to_html().count("is reported under another goal") == 1


@pytest.mark.parametrize(
    "changes", [{"normalize": "none"}, {"normalize": "target"}, {}, {"fairness": "minimax"}], ids=str
)
def test_each_printed_cost_follows_from_its_row(changes):
    study = copy.deepcopy(SHARED)
    study["goals"]["profit"] |= {"weight": {"under": 3, "over": 1}}
    study["goals"]["waste"] = QUANTILES["goals"]["profit"] | {"sense": "min", "weight": 0.5, "tolerance": 200}
    for _, weights, misses, divisor, cost in rows(report(study, **changes).to_html(), "costs"):
        price = {side: float(weight) for weight, side in re.findall(r"([\d.]+) if (\w+)", weights)}
        charged = sum(
            price[side] * float(miss) for miss, side in re.findall(r"([\d.]+) (under|over)", misses)
        )
        assert 0 < charged / float(divisor) == pytest.approx(float(cost), rel=1e-3)


def test_peoples_quantiles_are_listed_and_drawn():
    people = {"sales": {"quantiles": {"profit": {"10%": 30, "90%": 70}}}, "finance": {}}
    made = aspira.report(aspira.load(QUANTILES | {"people": people, "draws": 0}))
    page = made.to_html()
    assert "sales: 10% at 30; 90% at 70" in page
    assert "finance: 5% at 20; 50% at 50; 95% at 80" in page
    assert re.search(r'role="img" aria-label="Chance that it is enough.*?likely to be enough', page)
    assert made.result.robustness.of_decision_makers
    assert aspira.Report.model_validate_json(made.to_json()).to_html() == page


def test_the_fairest_plan_is_not_explained_by_weights():
    made = report(GROUP, fairness="minimax")
    page = made.to_html()
    assert ("weighted sum" in page, "weighted sum" in report(GROUP).to_html()) == (False, True)
    assert (made.sensitivities, "each person's own" in made.omissions["weight"]) == ([], True)
