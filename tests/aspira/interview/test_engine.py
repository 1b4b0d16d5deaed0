import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import aspira
import elicit
from aspira import examples
from aspira.interview import AnswerError, Interview, UnknownQuestionError, complete, prepare
from aspira.io import loads
from tests.aspira.interview.people import Simulated, begin, blank, find, go_through

quick = settings(derandomize=True, deadline=None, database=None, max_examples=25)
FACTORS = ("p", "q", "r")
FLAT = {"grow": 0.4, "hold": 0.3, "save": 0.3}


def posteriors(goal):
    return [utility.posterior for utility in goal.utilities.values()]


def asked(interview):
    return [(e.question.kind, e.question.utility, e.question.factor) for e in interview.entries]


@quick
@given(st.integers(0, 999), st.dictionaries(st.sampled_from(FACTORS), st.booleans()), st.booleans())
def test_the_questions_asked_are_enough_for_the_true_posterior(seed, observed, independent):
    person = Simulated(seed, FACTORS, observed, independent=independent)
    interview = go_through(
        begin(blank(FACTORS, dependence="independent" if independent else "dependent")), person
    )
    assert interview.progress.done
    assert {entry.question.factor for entry in interview.entries if entry.question.utility} == set(observed)
    result = complete(interview).solve()
    assert posteriors(result.goals["sales"]) == pytest.approx(person.posterior(), abs=1e-6)
    assert interview.preview["sales"].aspiration == pytest.approx(result.goals["sales"].aspiration)


@quick
@given(st.data(), st.sampled_from(["utility", "range"]), st.sampled_from(["independent", "dependent"]))
def test_no_run_of_answers_and_revisions_is_incoherent_or_leaves_no_result(data, scale, dependence):
    interview = begin(blank(FACTORS, dependence=dependence, scale=scale))
    for _ in range(25):
        question = data.draw(st.sampled_from([interview.entries[-1], *interview.entries])).question
        if data.draw(st.integers(0, 3)):
            question = interview.question or question
        choices = {
            "observed": [True, False, None],
            "prior": [FLAT, {"grow": 1, "hold": 0, "save": 0}, {"grow": 0, "hold": 0.5, "save": 0.5}, None],
            "likelihood": [question.min, question.max, 0.3, 0.8, None],
            "confidence": [5, None],
        }
        try:
            interview = interview.answer(question.id, data.draw(st.sampled_from(choices[question.kind])))
        except AnswerError:
            continue
        assert math.isclose(sum(posteriors(interview.preview["sales"])), 1)
    completed = complete(interview)
    for utility in completed.study.goals["sales"].beliefs.utilities.values():
        assert elicit.find_clash(utility.likelihood) is None
    assert completed.solve().status == "optimal"


def test_sightings_come_first_and_an_unknown_sign_gets_no_likelihoods():
    interview = go_through(begin(blank()), Simulated(0, ("orders", "rival"), {"rival": False}))
    assert asked(interview) == [
        ("observed", None, "orders"),
        ("observed", None, "rival"),
        ("prior", None, None),
        *[("likelihood", name, "rival") for name in FLAT],
        ("confidence", None, None),
    ]


def test_only_what_is_unstated_is_asked():
    utilities = {
        "grow": {"level": 90, "prior": 0.5, "likelihood": {"orders": 0.8, "rival": 0.3}},
        "hold": {"level": 60, "likelihood": {"orders": 0.4}},
        "save": {"level": 30, "likelihood": {"orders": None, "rival": 0.9}},
    }
    interview = begin(blank(utilities=utilities, observed={"orders": True, "rival": False}, confidence=9))
    assert (interview.question.options, interview.question.total) == (["hold", "save"], 0.5)
    for prior in ({"hold": 0.3, "save": 0.2}, {"hold": "60%", "save": "40%"}):
        done = go_through(
            interview.answer(interview.question.id, prior), lambda q: 0.5 if q.factor == "rival" else 0.1
        )
        assert asked(done)[1:] == [("likelihood", "hold", "rival"), ("likelihood", "save", "orders")]
        assert posteriors(done.preview["sales"]) == pytest.approx([0.28 / 0.342, 0.06 / 0.342, 0.002 / 0.342])


def test_a_complete_study_asks_nothing_and_solves_as_it_is():
    study = loads(examples.text("production"))
    interview = begin(study)
    assert interview.question is None
    assert complete(interview).solve() == aspira.solve(study)


@pytest.mark.parametrize(
    ("prior", "count"), [({"grow": 0.5, "hold": 0.5, "save": 0}, 2), ({"grow": 1, "hold": 0, "save": 0}, 0)]
)
def test_a_stance_that_is_ruled_out_or_certain_gets_no_likelihoods(prior, count):
    answers = {"observed": True, "prior": prior, "likelihood": 0.4, "confidence": None}
    interview = go_through(begin(blank(["orders"])), lambda question: answers[question.kind])
    assert sum(kind == "likelihood" for kind, _, _ in asked(interview)) == count
    assert {notice.code for notice in complete(interview).solve().warnings} - {"not-least-loss"} == {
        "skipped"
    }


def test_stances_that_ask_for_the_same_level_raise_no_questions():
    interview = begin(
        blank(utilities={"one": {"level": 50}, "two": {"level": 50, "likelihood": {"orders": None}}})
    )
    assert interview.progress.total == 0
    assert complete(interview).solve().goals["sales"].aspiration == 50


def test_confidence_is_asked_only_if_it_can_matter():
    kinds = [kind for kind, _, _ in asked(go_through(begin(blank(), pooled=False), lambda question: None))]
    assert "confidence" not in kinds


def test_a_sign_worded_alike_in_two_goals_is_asked_about_once():
    document = blank({"orders": None}).to_dict()
    document["goals"]["sales"]["beliefs"]["factors"] = {"orders": "orders are rising"}
    document["goals"]["again"] = document["goals"]["sales"]
    interview = begin(aspira.load(document))
    interview = interview.answer(interview.question.id, True)
    assert interview.question.kind == "prior"
    assert complete(interview).study.goals["again"].beliefs.observed == {"orders": True}


def test_skipping_everything_gives_a_flat_posterior_and_says_so():
    interview = begin(blank())
    assert complete(interview).notices[0].code == "provisional"
    completed = complete(go_through(interview, lambda question: None))
    assert completed.study.goals["sales"].beliefs.observed == {}
    result = completed.solve()
    assert posteriors(result.goals["sales"]) == pytest.approx([1 / 3] * 3)
    assert any("equally likely" in notice.message for notice in result.warnings)


def test_a_skipped_likelihood_leaves_its_stance_where_the_prior_put_it():
    answers = {"observed": True, "prior": FLAT, "grow": 0.9, "hold": 0.2}
    interview = go_through(begin(blank(["orders"])), lambda q: answers.get(q.utility or q.kind))
    assert posteriors(interview.preview["sales"])[2] == pytest.approx(0.3)


@pytest.fixture
def dependent():
    """P(p) = 0.6 and P(q) = 0.2 under the first stance, with P(q | p) next."""
    answers = {"p": 0.6, "q": 0.2}
    return go_through(
        begin(blank(("p", "q"), dependence="dependent", scale="percent", observed={})),
        lambda question: answers.get(question.factor),
        until=lambda question: question.given,
    )


def test_an_answer_outside_the_frechet_bounds_names_the_answers_that_it_clashes_with(dependent):
    question = dependent.question
    assert (question.min, question.max) == pytest.approx((0, 0.2 / 0.6))
    with pytest.raises(AnswerError, match="clashes with your answer of") as refusal:
        dependent.answer(question.id, 0.6)
    assert set(refusal.value.clashes) == {find(dependent, factor=f, given=[]).id for f in "pq"}
    assert dependent.answer(question.id, question.max).question.utility == "hold"


def test_a_revision_reopens_just_the_answers_that_no_longer_fit(dependent):
    conditional, marginal = dependent.question, find(dependent, factor="q", given=[])
    done = go_through(dependent, lambda question: 0.3 if question.kind == "likelihood" else None)
    assert done.answer(marginal.id, 0.25).progress.done
    revised = done.answer(marginal.id, 0.1)
    assert [entry.question.id for entry in revised.entries if not entry.settled] == [conditional.id]
    assert revised.question.max == pytest.approx(0.1 / 0.6)
    assert revised.answer(marginal.id, 0.2).progress.done


def test_a_conditional_that_earlier_answers_fix_is_not_asked(dependent):
    assert dependent.answer(find(dependent, factor="p").id, 1).question.utility == "hold"


def test_the_answer_that_would_make_the_evidence_impossible_is_refused():
    answers = {"observed": True, "prior": FLAT, "likelihood": 0}
    interview = go_through(
        begin(blank(["orders"])), lambda q: answers[q.kind], until=lambda q: q.utility == "save"
    )
    with pytest.raises(AnswerError, match="no stance"):
        interview.answer(interview.question.id, 0)


@pytest.mark.parametrize(
    ("kind", "value", "says"),
    [
        ("observed", "yes", "true or false"),
        ("observed", 1, "true or false"),
        ("prior", {"grow": 0.5, "hold": 0.2, "save": 0.1}, "80 in 100"),
        ("prior", {"grow": 0.5, "hold": 0.5}, "'save' has no number"),
        ("prior", {"grow": 0.5, "hold": 0.5, "saev": 0}, "Did you mean 'save'"),
        ("prior", [0.5, 0.5, 0], "not a mapping"),
        ("likelihood", 70, "not a probability"),
        ("likelihood", math.nan, "not a probability"),
        ("likelihood", True, "not a probability"),
        ("confidence", 0, "number of observations"),
        ("weights", {"sales": 0, "cost": 0}, "Every importance is 0"),
        ("weights", {"sales": -1, "cost": 3}, "not an importance"),
    ],
)
def test_a_bad_value_is_refused_with_the_remedy(kind, value, says):
    interview = go_through(
        begin(blank(weights=())),
        lambda q: True if q.kind == "observed" else None,
        until=lambda q: q.kind == kind,
    )
    with pytest.raises(AnswerError, match=says):
        interview.answer(interview.question.id, value)


def test_an_unknown_question_is_refused():
    with pytest.raises(UnknownQuestionError):
        begin(blank()).answer("prior-0", None)


def test_questions_are_sentences_made_of_the_labels():
    document = blank(study={"occasions": "seasons"}, dependence="dependent").to_dict()
    beliefs = document["goals"]["sales"]["beliefs"]
    beliefs["factors"] = {"orders": "orders are rising", "rival": "A rival enters."}
    beliefs["utilities"]["grow"]["label"] = "we should grow"
    done = go_through(begin(aspira.load(document)), lambda q: True if q.kind == "observed" else None)
    assert find(done, utility="grow", factor="rival").text == (
        "Of 100 seasons in which we should grow and orders are rising, "
        "in how many is it true that “A rival enters”?"
    )
    assert "in which “hold” is the right stance on sales," in find(done, utility="hold", factor="orders").text


def test_question_ids_never_change_because_stored_answers_are_keyed_by_them():
    done = go_through(begin(blank(["orders"], weights=())), lambda q: True if q.kind == "observed" else None)
    assert [entry.question.id for entry in done.entries] == [
        "observed-3a95e2f21c61",
        "prior-3ddba33bdaec",
        "likelihood-0c38c4d79ac5",
        "likelihood-0393d53720fa",
        "likelihood-5aaa1733962b",
        "confidence-7f1874f753ac",
        "weights-995b131b6509",
    ]


def test_a_study_that_no_answers_could_mend_is_refused_before_anyone_is_asked():
    with pytest.raises(aspira.StudyError, match="does not take `expected`"):
        prepare(blank(choice="expected", study={"method": "conic"}))


def test_an_infeasible_model_can_still_be_asked_about():
    study = blank(scale="range", weights=(), study={"constraints": {"never": "a + b <= -1"}})
    done = go_through(Interview(study, prepare(study)), lambda question: None)
    assert complete(done).solve().conflict == ["never"]


@pytest.mark.parametrize("name", ["abbasian-independent", "abbasian-dependent"])
def test_the_paper_s_studies_keep_their_plan_when_nothing_is_observed(name):
    study = loads(examples.text(name))
    result = complete(go_through(begin(study), lambda question: None)).solve()
    assert result.achievement == pytest.approx(aspira.solve(study).achievement)
