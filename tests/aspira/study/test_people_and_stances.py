"""Quantiles, the study's own stances and its people, as they are written and as they are miswritten."""

import jsonschema
import pytest

from aspira import StudyError
from aspira.io.loading import loads, read_document
from aspira.study import goal_beliefs, limits, named_people, quantile_points, schema

STANCES = "beliefs: {utilities: {boom: {prior: 0.6}, slump: {prior: 0.4}}}"
BY_STANCE = "by_stance: {boom: 9, slump: 3}"


def text(goal="", top=""):
    return (
        "variables: [x]\ngoals:\n  cost: {expr: x, sense: min, target: 1}\n"
        f"  sales: {{expr: x, sense: max, {goal}}}\n{top}"
    )


def stances(more):
    return f"{STANCES[:-1]}, {more}}}"


def refusal(goal="", top=""):
    with pytest.raises(StudyError) as caught:
        loads(text(goal, top), name="s.yaml")
    return caught.value.faults[0]


@pytest.mark.parametrize(
    ("written", "points"),
    [
        ("{95%: 80, 5%: 20}", [(0.05, 20), (0.95, 80)]),
        ("{0.07: -1, 2.5 %: -2, '50.0%': -1}", [(0.025, -2), (0.07, -1), (0.5, -1)]),
        ("{0%: 1, 100%: 2}", [(0, 1), (1, 2)]),
    ],
)
def test_quantiles_are_read_in_any_spelling_and_order(written, points):
    study = loads(text(f"quantiles: {written}"))
    assert quantile_points(study.goals["sales"].quantiles) == points
    assert [*study.goals["sales"].quantiles] == [f"{100 * p:g}%" for p, _ in points]


@pytest.mark.parametrize(
    ("written", "key", "says"),
    [
        ("{5%: 80, 95%: 20}", ".95%", "must rise"),
        ("{50%: 1}", "", "give a target"),
        ("{5%: .nan, 95%: 2}", ".5%", "not a finite number"),
        ("{5%: , 95%: 2}", ".5%", "not a number"),
        ("{0.05: 1, 5%: 2}", ".5%", "same probability as '0.05'"),
        *(
            (f"{{{key}: 1, 0.95: 2}}", f".{key}", "not a probability")
            for key in ("5", "-5%", "101%", "nan", "p10", "1e999999999")
        ),
        ("[20, 50, 80]", "", "as in {5%: 20"),
        ("50", "", "as in {5%: 20"),
        ("asks", "", "Did you mean 'ask'"),
        (str({k / 200: k for k in range(limits.QUANTILES + 1)}), "", "limit is 101"),
        ("ask, target: 3", "", "one aspiration"),
    ],
    ids=range(16),
)
def test_bad_quantiles_are_refused(written, key, says):
    fault = refusal(f"quantiles: {written}")
    assert (fault.path, fault.line) == (f"goals.sales.quantiles{key}", 4)
    assert says in str(fault)


def test_a_goal_takes_the_study_s_stances_with_its_own_levels():
    beliefs = goal_beliefs(loads(text("by_stance: {slump: 3, boom: 9}", STANCES)), "sales")
    assert [(one.prior, one.level) for one in beliefs.utilities.values()] == [(0.6, 9), (0.4, 3)]


@pytest.mark.parametrize(
    ("goal", "top", "path", "says"),
    [
        (BY_STANCE, "", "goals.sales.by_stance", "no stances"),
        ("", STANCES, "beliefs", "No goal takes a level"),
        ("by_stance: {boom: 9}", STANCES, "goals.sales.by_stance", "no level for 'slump'"),
        ("by_stance: {bom: 9, slump: 3}", STANCES, "goals.sales.by_stance.bom", "Did you mean 'boom'"),
        ("by_stance: {boom: .inf, slump: 3}", STANCES, "goals.sales.by_stance.boom", "finite"),
        (f"{BY_STANCE}, alpha: 1", STANCES, "goals.sales.alpha", "needs an interval"),
        (f"{BY_STANCE}, target: 1", STANCES, "goals.sales.by_stance", "one aspiration"),
        (BY_STANCE, stances("scale: range"), "beliefs.scale", "each goal gives its own"),
        (BY_STANCE, stances("observed: {rain: yes}"), "beliefs.observed.rain", "study has no factor"),
        (BY_STANCE, STANCES.replace("prior: 0.6", "level: 1"), "beliefs.utilities.boom.level", "by_stance"),
        (BY_STANCE, STANCES.replace("prior: 0.6", "expr: x"), "beliefs.utilities.boom.expr", "by_stance"),
        (BY_STANCE, stances("panel: {Legal: }") + "\npeople: {legal: }", "beliefs.panel.Legal", "twice"),
        ("", "fairness: maximin", "fairness", "none, minimax"),
    ],
    ids=range(13),
)
def test_stances_and_goals_must_agree(goal, top, path, says):
    fault = refusal(goal, top)
    assert fault.path == path
    assert says in str(fault)


@pytest.mark.parametrize(
    ("people", "path", "says"),
    [
        ("a: {importance: {cost: 0, sales: 0}}", ".a.importance", "Every importance is 0"),
        ("a: {importance: {cost: -1, sales: 1}}", ".a.importance.cost", "at least 0"),
        ("a: {importance: {sale: 1}}", ".a.importance.sale", "Did you mean 'sales'"),
        ("a: {importance: {cost: 1}}, b: {importance: {cost: 1, sales: 2}}", ".a.importance", "as 'b' does"),
        ("a: {quantiles: {sale: {5%: 1, 95%: 2}}}", ".a.quantiles.sale", "no goal"),
        ("a: {quantiles: {cost: {5%: 1, 95%: 2}}}", ".a.quantiles.cost", "has its target"),
        ("a: {quantiles: {sales: {5%: 2, 95%: 1}}}", ".a.quantiles.sales.95%", "must rise"),
        ("a: {quantiles: {sales: ask}}", ".a.quantiles.sales", "as in {5%: 20"),
        (", ".join(f"p{k}: " for k in range(limits.PEOPLE + 1)), "", "limit is 5,000"),
    ],
    ids=range(9),
)
def test_bad_people_are_refused(people, path, says):
    fault = refusal(top=f"people: {{{people}}}")
    assert (fault.path, fault.line) == (f"people{path}", 5)
    assert says in str(fault)


def test_everyone_is_named_once():
    top = stances("panel: {legal: , works: }") + "\npeople: {works: {importance: , quantiles: }}"
    assert named_people(loads(text(BY_STANCE, top))) == {
        "works": "people.works",
        "legal": "beliefs.panel.legal",
    }


@pytest.mark.parametrize(
    ("goal", "top", "valid"),
    [
        (BY_STANCE, stances("pooling: joint"), True),
        ("quantiles: ask", "people: {a: , b: {quantiles: {sales: {2.5%: 1, 0.5: 2}}}}", True),
        ("quantiles: {5%: 1, 95%: 2}", "fairness: minimax\npeople: {a: {importance: {cost: 1}}}", True),
        ("quantiles: {5%: 1}", "", False),
        ("quantiles: {low: 1, high: 2}", "", False),
        ("by_stance: {boom: high}", STANCES, False),
        ("", "people: {a: {importance: {cost: -1}}}", False),
        ("", "people: {a: {quantiles: {sales: {low: 1, high: 2}}}}", False),
    ],
)
def test_the_schema_knows_these_keys(goal, top, valid):
    document = read_document(text(goal, top), "s.yaml")[0]
    assert jsonschema.Draft202012Validator(schema()).is_valid(document) == valid
