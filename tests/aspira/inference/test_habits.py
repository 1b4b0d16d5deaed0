"""Format 2's wider model of a person, and the plan that minimises what is learned of them."""

from itertools import combinations

import numpy as np
import pytest

import aspira
from aspira.inference import infer_all
from aspira.inference.learning.choice_model import ChoiceModel
from aspira.inference.learning.folding import with_flat_priors
from aspira.interview import prepare
from tests.aspira.inference.studies import PROFITS, curved, stances

EVERY = [{name: row[i] + row[j] for name, row in PROFITS.items()} for i, j in combinations(range(6), 2)]


def workshop(**more):
    goals = {name: {"expr": name, "sense": "max"} for name in ("chairs", "tables")}
    model = {"variables": [*goals], "constraints": {"hours": "chairs + 2 tables <= 30"}, "goals": goals}
    return aspira.load(model | {"format": 2} | more)


def picks(share, combine, person=None, count=10):
    """Of a simulated person who gives chairs that share. With `max`, their best is 30 × share chairs."""
    made = []
    for chairs in np.random.default_rng(0).integers(0, 31, (count, 4)):
        losses = combine([share * (1 - chairs / 30), (1 - share) * chairs / 30], axis=0)
        options = [{"chairs": int(c), "tables": 15 - c / 2} for c in chairs]
        made.append({"options": options, "pick": int(losses.argmin()), "person": person})
    return made


@pytest.mark.parametrize(
    ("combine", "version", "chairs"), [(np.max, 2, 20), (np.sum, 2, 30), (np.max, 1, 30)]
)
def test_someone_who_seeks_balance_gets_it_in_format_2(combine, version, chairs):
    result = aspira.solve(workshop(choices=picks(2 / 3, combine), format=version))
    assert result.status == "optimal"
    assert result.plan["chairs"] == pytest.approx(chairs, abs=2)
    # No sum of the goals explains a liking for balance.
    assert ("choices" in [one.path for one in result.warnings]) == (version == 1)


def test_the_draws_and_the_report_judge_the_plan_by_the_learned_loss():
    report = aspira.report(workshop(choices=picks(0.6, np.max), draws=20, explain="none"))
    # Judged by the sum of the goals alone, 18 chairs would have a regret of 0.16.
    assert report.result.robustness.expected_regret < 0.07
    page = report.to_html()
    assert "worst goal" in page
    assert page.count('<th scope="row">or</th>') == 20


@pytest.mark.parametrize("choice", ["expected", "single"])
def test_the_plan_has_the_least_expected_loss_of_all_whole_plans(choice):
    made = [
        {"options": (own := EVERY[k::4][:4]), "pick": int(np.argmax([min(one.values()) for one in own]))}
        for k in range(4)
    ]
    goals = {"north": stances(8, 16, choice=choice), "east": {"target": 12}}
    study = with_flat_priors(curved(goals=goals, choices=made, kind="integer", format=2))
    result = aspira.solve(study)
    model = ChoiceModel(study, prepare(study, tries=0).goals, infer_all(study), None)
    learner, reached = model.learner(study.choices), {name: one.value for name, one in result.goals.items()}
    people = learner.particles
    held = people.levels(2)
    misses = model.at_every_level([reached, *EVERY])[:, np.arange(3)[:, None], held] * people.weights
    losses = (
        (1 - people.balances) * misses.sum(axis=1) + people.balances * misses.max(axis=1)
    ) @ learner.mass
    assert result.expected_loss == pytest.approx(3 * losses[0], rel=0.03)
    assert result.status == "optimal"
    if choice == "expected":
        assert losses[0] == losses.min()
        assert result.achievement == [result.expected_loss]


def test_each_chooser_s_own_plan_is_the_one_they_would_get_alone_and_minimax_is_between():
    made = {"sales": picks(0.75, np.max, "sales"), "plant": picks(0.3, np.max, "plant")}
    result = aspira.solve(workshop(choices=made["sales"] + made["plant"], fairness="minimax", explain="none"))
    alone = {
        who: aspira.solve(workshop(choices=own, explain="none")).plan["chairs"] for who, own in made.items()
    }
    people = result.group.people
    assert {who: one.goals["chairs"] for who, one in people.items()} == pytest.approx(alone, abs=1e-4)
    assert result.status == "optimal"
    assert alone["plant"] + 1 < result.plan["chairs"] < alone["sales"] - 1
    assert people["sales"].regret == pytest.approx(people["plant"].regret, abs=1e-6)


def test_the_fairest_whole_plan_by_cutting_planes_is_that_of_the_whole_program():
    made = [
        *picks(0.8, np.max, "sales", 5),
        *picks(0.8, np.max, "design", 4),
        *picks(0.2, np.max, "plant", 5),
    ]
    variables = {name: {"type": "integer"} for name in ("chairs", "tables")}
    study = workshop(variables=variables, choices=made, explain="none")
    result, fair = aspira.solve(study), aspira.solve(study.revised(fairness="minimax"))
    assert result.group.fairest.plan == fair.plan != result.plan
    assert result.group.fairest.worst_regret == pytest.approx(fair.group.worst_regret)
    assert "group-incomplete" not in [one.code for one in result.warnings]


@pytest.mark.parametrize(("version", "size"), [(1, 2), (2, 4)])
def test_random_picks_are_doubted(version, size):
    rng = np.random.default_rng(1)
    made = [
        {"options": one["options"][:size], "pick": int(rng.integers(size))}
        for one in picks(0.5, np.max, count=14)
    ]
    found = aspira.elicit(workshop(choices=made, format=version))
    assert [one.code for one in found.warnings if one.path == "choices"] == ["choices-contradict"]
    assert found.learned.by_guessing == pytest.approx(1 / size)


@pytest.mark.parametrize(
    ("count", "pick", "says"),
    [(1, 0, "is 1 plan"), (5, 0, "are 5 plans"), (3, 3, "3 plans, so 3 is not a pick")],
)
def test_a_choice_has_two_to_four_options_and_picks_one_of_them(count, pick, says):
    with pytest.raises(aspira.StudyError, match=rf"choices\[0\].*{says}"):
        curved(choices=[{"options": EVERY[:count], "pick": pick}])


@pytest.mark.parametrize("to", ["yaml", "csv", "xlsx"])
def test_sets_of_every_size_survive_an_export(to):
    made = [
        {"options": EVERY[:count], "pick": pick} for count, pick in ((4, 3), (3, "equal"), (2, 1), (3, 2))
    ]
    study = curved(choices=made)
    assert aspira.io.loads(aspira.export(study, to), name=f"study.{to}").choices == study.choices
