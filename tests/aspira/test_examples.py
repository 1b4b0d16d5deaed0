"""Each bundled study against its paper's figures, corrected where the paper slips."""

import csv
from itertools import combinations, product

import numpy as np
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


ILLUSTRATIVE = ["portfolio", "suppliers", "monthly", "roster", "production", "questionnaire", "committee"]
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
    assert {name for name, *_ in PUBLISHED} | set(ILLUSTRATIVE) == set(examples.names())


def test_the_questionnaire_cannot_be_solved_until_someone_answers():
    with pytest.raises(aspira.StudyError, match="still lacks answers"):
        solved("questionnaire")


@pytest.mark.parametrize("seen", [True, False])
def test_the_questionnaire_is_short_and_ends_in_a_plan(seen):
    study = aspira.load(document("questionnaire"))
    interview = Interview(study, prepare(study))
    while question := interview.question:
        interview = interview.answer(question.id, seen if question.kind == "observed" else None)
    assert interview.progress.total == 21 + 5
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
    study["goals"]["workload"]["beliefs"]["observed"]["sick_leave"] = False
    assert solved(study).plan["overtime"] > before.plan["overtime"] + 100


def test_the_committee_gets_the_plan_of_least_expected_loss():
    fills = 0.4 * 0.7 / (0.4 * 0.7 + 0.6 * 0.25)
    backlog = np.interp(np.linspace(0.005, 0.995, 100), [0, 0.5, 1], [90 - 50 / 0.9, 90, 90 + 110 / 0.9])
    ratings = np.array([[*one["importance"].values()] for one in document("committee")["people"].values()])
    shares = (ratings / ratings.sum(axis=1, keepdims=True)).mean(axis=0)

    def loss(plan):
        surgery, rounds, catch_up = plan
        misses = [
            np.maximum([630 - 14 * surgery, 490 - 14 * surgery], 0) @ [fills, 1 - fills] / (14 * 32),
            np.maximum([110 - 5 * rounds, 70 - 5 * rounds], 0) @ [fills, 1 - fills] / (5 * 32),
            np.maximum(backlog - 9 * catch_up, 0).mean() / (9 * 32),
        ]
        return shares @ misses

    plans = [(s, 60 - s - c, c) for s in range(20, 53) for c in range(53 - s)]
    result = solved("committee")
    assert (tuple(result.plan.values()), result.warnings) == (min(plans, key=loss), [])


@pytest.mark.parametrize("name", examples.names())
def test_an_example_prints_in_any_terminal(name):
    assert examples.text(name).isascii()
    assert examples.title(name) == document(name)["name"]


@pytest.mark.parametrize("name", ["absent", "../examples/production", "__init__", ""])
def test_only_listed_names_are_read(name):
    with pytest.raises(aspira.StudyError, match="The examples are portfolio, "):
        examples.text(name)


def best_by_range(plans, signs, weights):
    """The goals' values in the plan whose weighted shortfalls, over the payoff table's ranges, are least."""
    scores = np.array(plans, float) * signs
    goals = range(len(signs))
    table = np.array([max(scores, key=lambda row, g=g: (row[g], *row)) for g in goals])
    losses = (table.max(axis=0) - scores) / np.ptp(table, axis=0) @ weights
    return list(plans[losses.argmin()])


def values(name):
    return [goal.value for goal in solved(name).goals.values()]


def test_the_everyday_examples_come_first_and_are_the_best_by_enumeration():
    assert examples.names()[:7] == ILLUSTRATIVE
    _, *offers = csv.reader(examples.table("suppliers").splitlines())
    assert values("suppliers") == best_by_range(
        [[*map(float, row[1:])] for row in offers], [-1, 1, -1], [1, 1, 1]
    )

    _, *projects = csv.reader(examples.table("portfolio", "projects").splitlines())
    sets = (chosen for size in range(3, 13) for chosen in combinations(projects, size))
    totals = [
        np.sum([[*map(int, p[1:4])] for p in one], axis=0) for one in sets if len({p[4] for p in one}) == 3
    ]
    allowed = [[helped, upkeep] for cost, helped, upkeep in totals if cost <= 400_000]
    assert values("portfolio") == best_by_range(allowed, [1, -1], [2, 1])


def test_the_monthly_plan_meets_demand_within_its_hours():
    plan = solved("monthly").plan
    (_, *months), *demand = csv.reader(examples.table("monthly", "demand").splitlines())
    products = list(csv.DictReader(examples.table("monthly", "products").splitlines()))
    for row, (name, *needed) in zip(products, demand, strict=True):
        stock = int(row["Opening stock"]) + np.cumsum(
            [plan[f"make[{name},{m}]"] - int(n) for m, n in zip(months, needed, strict=True)]
        )
        assert [plan[f"stock[{name},{m}]"] for m in months] == pytest.approx(stock)
    for m in months:
        hours = sum(int(p["Hours"]) * plan[f"make[{p['Product']},{m}]"] for p in products)
        assert plan[f"overtime[{m}]"] == pytest.approx(max(0, hours - 850))


def test_the_roster_is_the_best_by_enumeration():
    staff, days, free = (
        list(csv.reader(examples.table("roster", t).splitlines()))[1:] for t in ("staff", "days", "free")
    )
    pay, crews = (
        {who: int(rate) for who, rate, _ in staff},
        [combinations([f for f in free if f[1] == d], int(n)) for d, n in days],
    )
    weeks = ([shift for crew in week for shift in crew] for week in product(*crews))
    allowed = (
        week for week in weeks if all(sum(f[0] == who for f in week) <= int(most) for who, _, most in staff)
    )
    assert values("roster") == min(
        [sum(f[2] == "no" for f in week), sum(pay[f[0]] for f in week)] for week in allowed
    )
