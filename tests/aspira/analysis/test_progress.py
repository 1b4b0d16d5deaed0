"""What a caller hears of a solve."""

import pytest

import aspira
from tests.service.studies import knapsack, market_split


def test_both_callbacks_hear_every_phase_and_the_score_outlasts_the_search():
    told, states = [], []
    study = knapsack() | {"draws": 5, "normalize": "range"}
    result = aspira.solve(study, progress=lambda *step: told.append(step), monitor=states.append)
    assert told == [(state.phase, state.share) for state in states]
    phases = [*dict.fromkeys(state.phase for state in states)]
    assert (phases[0], phases[-1]) == ("Finding the goals' ranges", "Solving the draws")
    assert "Finding the plan" in phases
    assert (states[0].score, states[0].gap) == (None, None)
    assert (states[-1].score, states[-1].gap) == pytest.approx((result.achievement[0], 0))
    seconds = [state.seconds for state in states]
    assert 0 < seconds[0] < seconds[-1] == max(seconds)


def test_a_long_search_tells_its_score_and_gap_and_a_callback_can_end_it():
    def monitor(state):
        if state.gap:
            raise LookupError(state)

    with pytest.raises(LookupError) as caught:
        aspira.solve(market_split(), monitor=monitor)
    (state,) = caught.value.args
    assert (state.phase, state.score > 0) == ("Finding the plan", True)


def test_the_further_solves_of_a_report_leave_the_score_alone():
    states = []
    result = aspira.report(knapsack() | {"draws": 5}, monitor=states.append).result
    later = states[[state.phase for state in states].index("Solving the draws") :]
    assert "Trying other weights" in {state.phase for state in later}
    assert [state.score for state in later] == pytest.approx(result.achievement * len(later))


def test_each_method_of_a_comparison_has_its_own_score():
    states = []
    comparison = aspira.compare(knapsack(), ["weighted", "chebyshev"], monitor=states.append)
    for method, result in comparison.results.items():
        scores = [state.score for state in states if state.phase.endswith(f"({method})")]
        assert (scores[0], scores[-1]) == (None, pytest.approx(result.achievement[-1]))
