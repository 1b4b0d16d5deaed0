"""Ctrl-C, sent at known moments of a solve."""

import os
import signal

import pytest

import aspira
from optimize.solvers.backends import highs
from tests.aspira.analysis.enumerated import codes
from tests.service.studies import knapsack, market_split

pytestmark = pytest.mark.skipif(os.name != "posix", reason="It sends a signal.")


@pytest.fixture(autouse=True)
def usual_handler():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


@pytest.fixture
def once_a_plan_is_found(monkeypatch):
    run, sent = highs.run_without_workers, []

    def press(_):
        if not sent:
            sent.append(True)
            signal.raise_signal(signal.SIGINT)

    def watched(solver):
        solver.cbMipImprovingSolution.subscribe(press)
        run(solver)

    monkeypatch.setattr(highs, "run_without_workers", watched)


@pytest.mark.usefixtures("once_a_plan_is_found")
def test_a_search_of_hours_stops_with_its_plan_and_the_next_solve_is_whole():
    study = market_split()
    with pytest.raises(aspira.Interrupted) as stop:
        aspira.solve(study)
    result = stop.value.result
    assert (result.status, codes(result)[0], result.gap > 0) == ("feasible", "interrupted", True)
    goal = study["goals"]["g0"]
    assert result.goals["g0"].value == sum(share * result.plan[name] for name, share in goal["expr"].items())
    assert aspira.solve(knapsack()).status == "optimal"


@pytest.mark.usefixtures("once_a_plan_is_found")
def test_the_other_verbs_stop_too():
    with pytest.raises(KeyboardInterrupt):
        aspira.compare(market_split())


def test_during_the_draws_the_plan_stays_proved():
    def press(doing, share):
        if not share:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(aspira.Interrupted) as stop:
        aspira.solve(knapsack() | {"draws": 200}, progress=press)
    result = stop.value.result
    assert (result.status, result.plan) == ("optimal", aspira.solve(knapsack()).plan)
    assert {"interrupted", "draws-incomplete"} <= set(codes(result))


@pytest.mark.usefixtures("once_a_plan_is_found")
def test_a_best_that_was_cut_short_is_not_called_the_best_possible():
    study = market_split()
    study["constraints"] = {
        name: {"expr": goal["expr"], "max": goal["target"]} for name, goal in study["goals"].items()
    }
    study["goals"] = {name: {"expr": study["goals"][name]["expr"], "sense": "max"} for name in ("g0", "g1")}
    with pytest.raises(aspira.Interrupted) as stop:
        aspira.solve(study | {"format": 2})
    page = stop.value.result._repr_html_()
    assert ("Best found alone" in page, "may be far off" in page, "Best possible" in page) == (
        True,
        True,
        False,
    )
