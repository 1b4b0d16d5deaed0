import numpy as np
import pytest
from hypothesis import given

from elicit import BeliefError, Person, infer
from tests.elicit.worlds import answers_of, chance, joints, quick

BLANK = {"u": None, "v": None}
EVEN = {"u": 0.5, "v": 0.5}


def person(prior, likelihood, confidence=1):
    return Person(prior={"u": prior, "v": 1 - prior}, likelihood={"u": likelihood}, confidence=confidence)


def pooled(*people, prior=BLANK, likelihood=None, **options):
    return infer(prior, likelihood, panel={f"p{i}": one for i, one in enumerate(people)}, **options)


def codes(found):
    return [w.code for w in found.warnings if w.code != "zero-score"]


def test_inputs_are_pooled_by_confidence():
    people = person(0.9, {"a": 0.8}, 30), person(0.5, {"a": 0.2}, 10)
    linear, log = pooled(*people), pooled(*people, pooling="log")
    assert (linear.prior[0], linear.model.likelihood[0, 0]) == pytest.approx((0.8, 0.65))
    assert (log.prior[0], log.model.likelihood[0, 0]) == pytest.approx((9**0.75 / (1 + 9**0.75), 2 / 3))


@quick
@given(joints("abc", zeros=False), joints("abc", zeros=False))
def test_dependent_answers_are_pooled_through_the_joints(first, second):
    people = person(0.5, answers_of(first, "abc"), 3), person(0.5, answers_of(second, "abc"), 1)
    for rule, mix in ("linear", lambda p, q: 3 * p + q), ("log", lambda p, q: p**0.75 * q**0.25):
        joint = {outcome: mix(first[outcome], second[outcome]) for outcome in first}
        found = pooled(*people, pooling=rule)
        seen = np.exp(found.model.log_likelihood({0: True, 2: False}))[0]
        assert seen == pytest.approx(chance(joint, "a", "c") / chance(joint))


def test_certainty_in_a_log_pool():
    veto = pooled(person(1, {"a": 1}), person(0.2, {"a": 0.3}), pooling="log")
    assert (veto.prior[0], veto.model.likelihood[0, 0], codes(veto)) == (1, 1, ["pool-veto"] * 2)
    conflict = pooled(person(1, {"a": 0.5}, 3), person(0, {"a": 0.5}), pooling="log")
    assert (conflict.prior[0], codes(conflict)) == (pytest.approx(0.75), ["pool-conflict"])


def test_a_missing_answer_falls_back_on_the_study_or_is_left_out():
    people = person(0.9, {"a": 0.8, "b": 0.6}), Person(confidence=1)
    found = pooled(*people, prior=EVEN, likelihood={"u": {"a": 0.2}})
    assert found.prior == pytest.approx([0.7, 0.3])
    assert found.model.likelihood[0] == pytest.approx([0.5, 0.6])
    partial = pooled(person(0.9, {}), Person(prior={"u": 0.1}))
    assert (partial.prior[0], codes(partial)) == (pytest.approx(0.9), ["prior-incomplete"])


def test_a_dependent_factor_that_someone_omits_is_left_to_the_others():
    found = pooled(person(0.5, {"a": 0.5, "b": 0.4, "b | a": 0.6}), person(0.5, {"a": 0.1}))
    assert found.model.together[0] == pytest.approx([1, 0.3, 0.4, (0.3 + 0.04) / 2])


def test_an_incoherent_person_is_named():
    people = person(0.5, {"a": 0.5, "b": 0.5, "b | a": 0.5}), person(0.5, {"a": 0.6, "b": 0.2, "b | a": 0.6})
    warning = pooled(*people).warnings[0]
    assert (warning.code, warning.path) == ("incoherent", "panel.p1.utilities.u.likelihood")
    with pytest.raises(BeliefError, match=r"panel.p1.utilities.u.likelihood: .* for a log pool"):
        pooled(*people, pooling="log")


@pytest.mark.parametrize(
    ("own", "reports", "evidence", "disputed"),
    [
        (None, [True, True], {0: True}, False),
        (None, [False, True, False], {0: False}, True),
        (None, [True, False], {}, True),
        ({"a": False}, [True, True], {0: False}, True),
    ],
)
def test_whose_observation_counts(own, reports, evidence, disputed):
    people = [Person(observed={"a": report}) for report in reports]
    found = pooled(*people, prior=EVEN, likelihood={"u": {"a": 0.8}, "v": {"a": 0.1}}, observed=own)
    assert found.evidence == evidence
    assert codes(found) == ["observed-disputed"] * disputed
