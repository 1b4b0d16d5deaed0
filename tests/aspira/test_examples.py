"""Each bundled study against its paper's figures, corrected where the paper slips."""

import pytest
import yaml

import aspira
from aspira import examples
from aspira.interview import Interview, complete, prepare


def document(name):
    return yaml.safe_load(examples.text(name))


def solved(study, **options):
    return aspira.solve(aspira.load(document(study) if isinstance(study, str) else study), **options)


def near(expected):
    return pytest.approx(expected, rel=2e-6, abs=1e-5)


def aspirations(result):
    return [goal.aspiration for goal in result.goals.values()]


PUBLISHED = [
    ("abbasian-independent", None, [85], None),  # Many plans tie.
    ("abbasian-dependent", None, [25.18405], [0.2013, 4, 10.7987]),
    ("ustun-1", None, [-4.145], [10, 14]),
    ("ustun-2", None, [-80500.552517], [0, 0, 1, 0, 0]),
    ("ustun-3", None, [-5.71], [10, 14]),
    ("fuzzy-factory", None, [2.2954545], [40, 23.863636, 10.909091]),
    ("coordination", None, [0.1875], [4, 4.5]),
    ("coordination", "chebyshev", [0.1791045], [4.089552, 4.432836]),
    ("efficient-coordination", None, [0, 0, -2 / 33, -4 / 33], [42 / 11, 51 / 11]),
    ("wishes", None, [0, 0, -1 / 9, -2 / 9], [32 / 9, 29 / 6]),
]


@pytest.mark.parametrize(("name", "method", "achievement", "plan"), PUBLISHED)
def test_the_papers_optimum(name, method, achievement, plan):
    result = solved(name, method=method)
    assert result.status == "optimal"
    assert result.achievement == near(achievement)
    if plan:
        assert list(result.plan.values()) == near(plan)


def test_no_example_goes_untested():
    assert {name for name, *_ in PUBLISHED} | {"production", "questionnaire"} == set(examples.names())


def test_the_questionnaire_cannot_be_solved_until_someone_answers():
    with pytest.raises(aspira.StudyError, match="still lacks answers"):
        solved("questionnaire")


@pytest.mark.parametrize(("seen", "questions"), [(True, 19 + 5), (False, 21 + 5)])
def test_the_questionnaire_is_short_and_ends_in_a_plan(seen, questions):
    study = aspira.load(document("questionnaire"))
    interview = Interview(study, prepare(study))
    while question := interview.question:
        interview = interview.answer(question.id, seen if question.kind == "observed" else None)
    assert interview.progress.total == questions
    assert complete(interview).solve().status == "optimal"


@pytest.mark.parametrize(
    ("name", "scores", "targets", "incoherent"),
    [
        ("abbasian-independent", [0.42, 0.02, 0.28, 0.4, 0.45, 0.24, 0.48], [72, 85, 72], False),
        (
            "abbasian-dependent",
            [0.161, 0.0056, 0.027426, 0.18, 0.09, 0.128, 0.21714],
            [19.4026, 27, 34.514],
            True,
        ),
    ],
)
def test_abbasians_final_probabilities(name, scores, targets, incoherent):
    result = solved(name)
    assert [u.score for goal in result.goals.values() for u in goal.utilities.values()] == near(scores)
    assert aspirations(result) == near(targets)
    assert any(notice.code == "incoherent" for notice in result.warnings) is incoherent


@pytest.mark.parametrize(
    ("name", "achievement"), [("abbasian-independent", 20), ("abbasian-dependent", 50.186)]
)
def test_abbasians_multi_choice_model(name, achievement):
    study = document(name)
    for goal in study["goals"].values():
        goal["beliefs"]["choice"] = "multi"
    assert solved(study).achievement == near([achievement])


def test_breaking_ties_takes_weighted_goal_programming_past_ustuns_dominated_plan():
    result = solved("ustun-1", method="weighted")
    assert tuple(result.plan.values()) in {(7, 16), (9, 15), (10, 14)}
    assert result.efficient is True


def test_revised_multi_choice_gives_ustuns_dominated_plan():
    study = document("ustun-3")
    for goal in study["goals"].values():
        goal["weight"] = {"under": goal["weight"], "over": goal["weight"]}
    result = solved(study, method="weighted")
    assert (result.plan, result.efficient) == ({"x1": 10, "x2": 0}, False)
    assert result.achievement == near([20])


def test_the_factorys_membership_model_needs_more_stock():
    study = document("fuzzy-factory")
    assert solved(study, method="fuzzy").status == "infeasible"
    study["constraints"]["stock3"] = "11 y3 <= 320"
    assert solved(study, method="fuzzy").achievement == near([10 / 11])


def test_production_aims_at_the_posterior_means_and_cannot_meet_them_all():
    def mean(*weighted_levels):
        return sum(w * level for w, level in weighted_levels) / sum(w for w, _ in weighted_levels)

    result = solved("production")
    profit = mean((0.3 * 0.8 * 0.8, 180_000), (0.5 * 0.35 * 0.6, 150_000), (0.2 * 0.1 * 0.25, 110_000))
    overtime = mean((0.6 * 0.15 * 0.6, 1000), (0.4 * 0.75 * 0.3, 200))
    reclaimed = mean((0.35 * 0.85, 700), (0.65 * 0.25, 150))
    assert aspirations(result) == near([profit, overtime, reclaimed, 70])
    assert (result.status, result.efficient, result.warnings) == ("optimal", True, [])
    assert {goal.met for goal in result.goals.values()} == {True, False}


def test_a_signal_moves_the_production_plan():
    study = document("production")
    before = solved(study)
    study["goals"]["workload"]["beliefs"]["observed"]["volunteers"] = False
    assert solved(study).plan["overtime"] < before.plan["overtime"] - 100


@pytest.mark.parametrize("name", examples.names())
def test_an_example_prints_in_any_terminal(name):
    assert examples.text(name).isascii()
    assert examples.title(name) == document(name)["name"]


@pytest.mark.parametrize("name", ["absent", "../examples/production", "__init__", ""])
def test_only_listed_names_are_read(name):
    with pytest.raises(aspira.StudyError, match="The examples are production, "):
        examples.text(name)
