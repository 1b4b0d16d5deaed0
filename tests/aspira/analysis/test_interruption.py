"""Ctrl-C, sent at known moments of a solve."""

import os
import signal

import pytest

import aspira
from aspira.results import Notice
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
def test_a_report_carries_the_plan_with_its_notices():
    notice = Notice(code="skipped", path="goals", message="A question was skipped.")
    with pytest.raises(aspira.Interrupted) as stop:
        aspira.report(market_split(), notices=[notice])
    assert (stop.value.result.status, codes(stop.value.result)[:2]) == (
        "feasible",
        ["skipped", "interrupted"],
    )


def press_in(phase):
    """A monitor. It presses only once, because a second Ctrl-C acts at once."""
    left = [phase]

    def monitor(state):
        if state.phase in left:
            left.clear()
            signal.raise_signal(signal.SIGINT)

    return monitor


def test_a_report_that_is_stopped_after_the_solve_carries_the_proved_plan():
    with pytest.raises(aspira.Interrupted) as stop:
        aspira.report(knapsack() | {"draws": 5}, monitor=press_in("Trying other weights"))
    result = stop.value.result
    assert (result.status, result.robustness.draws, codes(result)[0]) == ("optimal", 5, "interrupted")


def test_a_comparison_keeps_the_methods_that_it_has_begun():
    methods = ["weighted", "chebyshev", "conic"]
    with pytest.raises(aspira.Interrupted) as stop:
        aspira.compare(knapsack(), methods, monitor=press_in("Breaking ties (chebyshev)"))
    results = stop.value.comparison.results
    assert [*results] == methods[:2]
    assert results["weighted"] == aspira.compare(knapsack(), methods[:1]).results["weighted"]
    assert (results["chebyshev"], codes(results["chebyshev"])[0]) == (stop.value.result, "interrupted")


def test_an_error_after_ctrl_c_does_not_lose_it():
    press = press_in("Finding the plan (weighted)")

    def fail(state):
        press(state)
        raise aspira.SolverError("It failed.")

    with pytest.raises(KeyboardInterrupt):
        aspira.compare(knapsack(), monitor=fail)


def test_during_the_draws_the_plan_stays_proved():
    def press(doing, share):
        if doing == "Solving the draws" and not share:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(aspira.Interrupted) as stop:
        aspira.solve(knapsack() | {"draws": 200}, progress=press)
    result = stop.value.result
    assert (result.status, result.plan) == ("optimal", aspira.solve(knapsack()).plan)
    assert ({"interrupted", "draws-incomplete"} <= set(codes(result)), result.robustness) == (True, None)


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
