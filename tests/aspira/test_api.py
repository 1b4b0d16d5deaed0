"""Scales and choices against figures worked by hand, and the verbs around them."""

import json

import pytest

import aspira


def shop(sense="max", weight=2, *, study=None, goal=None, utilities=None, **beliefs):
    """Sales run from 0 to 90 and cost from 0 to 60. Without evidence the scores are 0.4, 0.12 and 0.02."""
    utilities = utilities or {
        "grow": {"level": 90, "prior": 0.5, "likelihood": {"orders": 0.8}},
        "hold": {"level": 60, "prior": 0.3, "likelihood": {"orders": 0.4}},
        "save": {"level": 30, "prior": 0.2, "likelihood": {"orders": 0.1}},
    }
    sales = {
        "expr": "3 a + 4 b",
        "sense": sense,
        "weight": weight,
        "beliefs": {"utilities": utilities, **beliefs},
    }
    document = {
        "variables": {"a": {}, "b": {}},
        "constraints": {"hours": "a + 2 b <= 30"},
        "goals": {"sales": sales | (goal or {}), "cost": {"expr": "2 a + 3 b", "sense": "min", "target": 30}},
    }
    return aspira.load(document | (study or {}))


POSTERIOR = [0.4 / 0.54, 0.12 / 0.54, 0.02 / 0.54]
MEAN = (0.4 * 90 + 0.12 * 60 + 0.02 * 30) / 0.54


def codes(result):
    return [notice.code for notice in result.warnings]


@pytest.mark.parametrize(
    ("scale", "levels", "single"),
    [("utility", [90, 60, 30], MEAN), ("range", [36, 10.8, 1.8], 48.6), ("percent", [40, 12, 2], 54)],
)
def test_each_scale_gives_its_levels(scale, levels, single):
    sales = aspira.elicit(shop(scale=scale)).goals["sales"]
    assert [one.posterior for one in sales.utilities.values()] == pytest.approx(POSTERIOR)
    assert [one.level for one in sales.utilities.values()] == pytest.approx(levels)
    assert sales.aspiration == pytest.approx(single)


def test_the_range_scale_runs_downward_for_a_goal_that_is_minimised():
    study = shop(scale="range").to_dict()
    study["goals"]["cost"] = {
        "expr": "2 a + 3 b",
        "sense": "min",
        "beliefs": study["goals"]["sales"]["beliefs"],
    }
    cost = aspira.elicit(aspira.load(study)).goals["cost"]
    assert (cost.best, cost.worst, cost.aspiration) == pytest.approx((0, 60, 60 * (1 - 0.54)))


def test_a_score_above_one_is_capped_with_a_warning():
    found = aspira.elicit(shop(scale="range", utilities={"only": {"likelihood": {"p": 0.9, "q": 0.8}}}))
    assert found.goals["sales"].aspiration == 90
    assert "capped" in codes(found)


@pytest.mark.parametrize(("credible", "levels"), [(0.5, [90]), (0.9, [60, 90]), (1, [30, 60, 90])])
def test_multi_offers_the_credible_levels(credible, levels):
    assert aspira.elicit(shop(choice="multi", credible=credible)).goals["sales"].levels == levels


@pytest.mark.parametrize(
    ("choice", "a", "achievement"),
    [
        # A unit of sales costs 2/3 past a = 15, and a unit short costs 2.
        ("single", MEAN / 3, 2 * MEAN / 3 - 30),
        ("multi", 20, 10),
        ("interval", 30, 30),
        ("expected", 30, 30),
    ],
)
def test_each_choice_gives_its_plan(choice, a, achievement):
    result = aspira.solve(shop(choice=choice))
    assert (result.status, result.efficient) == ("optimal", True)
    assert result.plan == pytest.approx({"a": a, "b": 0})
    assert result.achievement == pytest.approx([achievement])


def test_expected_stops_where_the_chance_of_a_shortfall_no_longer_pays():
    # Past 60, a unit of sales saves 0.8 × 0.74 and costs 0.67.
    result = aspira.solve(shop(weight=0.8, choice="expected"))
    assert result.goals["sales"].value == pytest.approx(60)
    assert result.achievement == pytest.approx([10 + 0.8 * POSTERIOR[0] * 30])


def test_a_utility_s_expression_gives_its_level_with_ties_in_the_goal_s_favour():
    utilities = {
        "tables": {"expr": "b", "prior": 0.25},
        "busy": {"expr": "a + 2 b", "prior": 0.25},
        "idle": {"expr": "a", "sense": "min", "prior": 0.5},
    }
    sales = aspira.elicit(shop(utilities=utilities)).goals["sales"]
    assert [one.level for one in sales.utilities.values()] == pytest.approx([60, 90, 60])


@pytest.mark.parametrize(
    "beliefs", [{"scale": "range"}, {"utilities": {"only": {"expr": "a"}}}], ids=["range", "utility"]
)
def test_scales_that_need_a_best_value_refuse_an_unbounded_goal(beliefs):
    with pytest.raises(aspira.StudyError, match=r"goals\.sales.*unbounded"):
        aspira.solve(shop(study={"constraints": {}}, **beliefs))


def test_an_infeasible_model_still_gives_posteriors_and_its_conflict():
    study = shop(
        scale="range", study={"constraints": {"low": "a + b <= 1", "high": "a >= 2", "spare": "b <= 9"}}
    )
    result = aspira.solve(study)
    assert (result.status, result.conflict, result.plan) == ("infeasible", ["high", "low"], None)
    assert [(move.name, move.to) for move in result.relaxation] == [("high", 1)]
    assert result.goals["sales"].utilities["grow"].posterior == pytest.approx(POSTERIOR[0])
    assert codes(aspira.elicit(study)) == ["infeasible"]
    assert [notice.code for notice in aspira.check(study)] == ["infeasible"]


def test_check_finds_a_tolerance_that_no_plan_keeps():
    document = shop().to_dict()
    document["goals"] = {"sales": {"expr": "3 a + 4 b", "sense": "max", "target": 200, "tolerance": 5}}
    assert aspira.check(aspira.load(document)) == []
    assert [one.code for one in aspira.check(aspira.load(document | {"method": "fuzzy"}))] == ["infeasible"]


def test_a_tolerance_without_a_level_is_measured_from_the_best():
    goal = {"expr": "a", "sense": "max", "tolerance": 4}
    pull = {"expr": "a", "sense": "min", "target": 2}
    result = aspira.solve(aspira.load({"variables": {"a": {"max": 10}}, "goals": {"up": goal, "down": pull}}))
    assert (result.plan, result.achievement) == ({"a": 2}, [2])


@pytest.mark.parametrize("choice", ["single", "multi", "interval"])
def test_beliefs_feed_every_method_and_compare_agrees_with_solve(choice):
    document = shop(choice=choice).to_dict()
    document["goals"]["cost"]["tolerance"] = 40
    study = aspira.load(document)
    comparison = aspira.compare(study)
    assert (len(comparison.results), comparison.refused) == (8, {})
    for method, result in comparison.results.items():
        alone = aspira.solve(study, method=method)
        assert (result.status, result.method) == ("optimal", method)
        assert result.achievement == pytest.approx(alone.achievement)
        assert result.plan == pytest.approx(alone.plan)


def test_compare_gives_the_reason_for_each_method_left_out():
    comparison = aspira.compare(shop(choice="expected"))
    assert set(comparison.refused) == {"conic", "reference", "fuzzy", "fuzzy-maxmin"}
    assert all("`expected`" in reason for reason in comparison.refused.values())


def test_a_fault_found_while_solving_has_its_line(tmp_path):
    path = tmp_path / "plan.yaml"
    path.write_text(
        "variables: [a]\ngoals:\n  g: {expr: a, sense: max, target: 1}\nmethod: {name: conic, beta: 3}\n"
    )
    with pytest.raises(aspira.StudyError, match=r"method\.beta \(.*plan\.yaml, line 4\)"):
        aspira.solve(aspira.load(path))


def test_a_result_is_strict_json_and_reads_back():
    result = aspira.solve(shop(choice="multi"))
    assert aspira.Result.model_validate(json.loads(result.to_json(), parse_constant=pytest.fail)) == result
