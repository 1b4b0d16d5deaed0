from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from elicit import BeliefError, coherent_bounds, complete, find_clash
from tests.elicit.worlds import answers_of, chance, joints, parts_of, quick, some_of, subsets, worst_miss

percent = st.integers(0, 100).map(lambda n: n / 100)
KEYS = ["a", "b", "c", "b | a", "c | a", "c | b", "c | a, b"]


@quick
@given(percent.filter(bool), percent, percent)
def test_two_factors_obey_frechet(a, b, conditional):
    low, high = max(0, a + b - 1) / a, min(a, b) / a
    bounds = coherent_bounds({"a": a, "b": b}, "b | a")
    assert (bounds.low, bounds.high) == pytest.approx((low, high), abs=1e-9)
    clash = find_clash({"a": a, "b": b, "b | a": conditional})
    assert (clash is None) == (low - 1e-9 <= conditional <= high + 1e-9)


@quick
@given(percent, percent)
def test_a_marginal_obeys_total_probability(a, conditional):
    bounds = coherent_bounds({"a": a, "b | a": conditional}, "b")
    assert (bounds.low, bounds.high) == pytest.approx((a * conditional, a * conditional + 1 - a), abs=1e-9)


@quick
@given(st.fixed_dictionaries(dict.fromkeys(KEYS, percent)))
def test_a_clash_is_real_minimal_and_mended_by_the_values_quoted(answers):
    a, b, c, ba, ca, cb, cab = (answers[key] for key in KEYS)
    ab, ac, bc, abc = a * ba, a * ca, b * cb, a * ba * cab
    cells = [ab - abc, ac - abc, bc - abc, a - ab - ac + abc, b - ab - bc + abc, c - ac - bc + abc]
    least = min(*cells, 1 - a - b - c + ab + ac + bc - abc)
    clash = find_clash(answers)
    if clash is None:
        assert least > -1e-5
        return
    assert least < 0
    assert find_clash(clash.answers)
    for dropped in clash.answers:
        assert find_clash({key: p for key, p in clash.answers.items() if key != dropped}) is None
    mended = answers | clash.nearest
    assert worst_miss(complete(mended), mended) < 1e-5


def test_the_nearest_values_beat_a_grid_search():
    stated = {"a": 0.6, "b": 0.2, "b | a": 0.6}
    grid = product([n / 25 for n in range(26)], repeat=3)
    least = min(abs(a - 0.6) + abs(b - 0.2) + abs(c - 0.6) for a, b, c in grid if a * c <= b <= a * c + 1 - a)
    assert sum(abs(p - stated[key]) for key, p in find_clash(stated).nearest.items()) <= least + 1e-9


@quick
@given(joints("abcd", zeros=False), st.booleans(), st.data())
def test_bounds_are_tight_and_their_reasons_suffice(joint, all_answers, data):
    answers = answers_of(joint, "abcd")
    answers = answers if all_answers else data.draw(some_of(answers))
    key = data.draw(st.sampled_from(list(answers)))
    bounds = coherent_bounds(answers, key)
    assert bounds.low - 1e-9 <= answers[key] <= bounds.high + 1e-9
    for end, outward, reasons in (
        (bounds.low, -0.01, bounds.low_set_by),
        (bounds.high, 0.01, bounds.high_set_by),
    ):
        assert find_clash(answers | {key: end}) is None
        # A condition that may be impossible makes any value coherent, so the outer test needs it fixed.
        if all_answers and 0 <= end + outward <= 1:
            assert find_clash(answers | {key: end + outward})
        alone = coherent_bounds({reason: answers[reason] for reason in reasons}, key)
        assert (alone.low if outward < 0 else alone.high) == pytest.approx(end, abs=1e-7)


def test_bounds_through_a_third_factor():
    bounds = coherent_bounds({"a": 0.5, "b": 0.5, "c": 0.5, "b | a": 0.9, "c | a": 0.9, "d": 0.1}, "c | b")
    assert (bounds.low, bounds.high) == pytest.approx((0.8, 1))
    assert set(bounds.low_set_by) == {"a", "b", "b | a", "c | a"}
    assert bounds.high_set_by == ()


def test_bounds_after_an_impossible_condition_or_a_clash():
    assert coherent_bounds({"a": 0, "b": 0.5}, "b | a").moot
    with pytest.raises(BeliefError, match="No joint distribution"):
        coherent_bounds({"a": 0.6, "b": 0.2, "b | a": 0.6}, "c | a")


def test_bounds_after_an_answer_rounded_at_its_bound():
    bounds = coherent_bounds({"a": 0.3, "b": 0.2, "b | a": 0.666667, "c": 0.1}, "c | a, b")
    assert not bounds.moot
    assert (bounds.low, bounds.high) == pytest.approx((0, 0.5), abs=1e-4)


@quick
@given(joints("abcd", zeros=False))
def test_completion_agrees_with_iterative_proportional_fitting(truth):
    pairs = [s for s in subsets("abcd") if len(s) == 2]
    fitted = dict.fromkeys(truth, 1 / 16)
    for pair in pairs * 40:
        for cell in subsets(pair):
            false = set(pair) - set(cell)
            ratio = chance(truth, cell, false) / chance(fitted, cell, false)
            fitted |= {o: p * ratio for o, p in fitted.items() if o & set(pair) == set(cell)}
    stated = {key: p for key, p in answers_of(truth, "abcd").items() if len(parts_of(key)[1]) < 2}
    assert complete(stated) == pytest.approx(fitted, abs=1e-6)


@quick
@given(joints("abcd"), st.data())
def test_completion_on_the_edge_keeps_the_answers_and_all_that_is_possible(truth, data):
    stated = data.draw(some_of(answers_of(truth, "abcd")))
    joint = complete(stated)
    factors = frozenset().union(*joint)
    assert sum(joint.values()) == pytest.approx(1)
    assert worst_miss(joint, stated) < 1e-9
    assert all(joint[outcome & factors] > 0 for outcome, p in truth.items() if p)


@quick
@given(joints("abcd"))
def test_complete_answers_give_back_the_joint_with_its_exact_zeros(truth):
    joint = complete(answers_of(truth, "abcd"))
    assert joint == pytest.approx(truth, abs=1e-9)
    assert {o for o, p in joint.items() if p} == {o for o, p in truth.items() if p}


def test_completion_of_a_lone_conditional_is_the_judy_benjamin_answer():
    odds = 1 / (0.75**0.75 * 0.25**0.25)
    assert chance(complete({"b | a": 0.75}), "a") == pytest.approx(odds / (odds + 2))
