"""A result that is not proved says so, with its gap, and a bound is never rounded down."""

import pytest

import aspira
from aspira.results import Notice
from aspira.views import Display, data_tables, result_view, words
from tests.aspira.views import studies

STOPPED = Notice(code="interrupted", path="solver", message="Stopped.")
LATE = Notice(code="time-limit", path="solver", message="Time ran out.")


@pytest.fixture(scope="module")
def solved():
    return aspira.solve(studies.QUANTILES)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"status": "feasible", "gap": 0.0321}, "The solve was stopped early. This plan keeps"),
        ({"status": "feasible", "gap": 0.0321}, "The gap is <b>3.3%</b>"),
        ({"status": "feasible", "gap": 0.5, "achievement": [1, 2]}, "at the first stage that is not proved"),
        ({"status": "feasible"}, "No gap is known"),
        ({"status": "timeout", "plan": None, "robustness": None}, "stopped before one was found"),
        ({}, "stopped after that proof"),
    ],
)
def test_the_status_says_how_far_it_came(solved, changes, said):
    page = solved.model_copy(update={"warnings": [STOPPED, LATE], **changes})._repr_html_()
    assert said in page
    assert ("is proved the best" in page) == (not changes)


def test_the_workbook_and_a_comparison_have_the_gap(solved):
    stopped = solved.model_copy(update={"status": "feasible", "gap": 0.0321, "warnings": [LATE]})
    summary = next(one for one in data_tables([result_view(stopped, Display())]) if one.title == "Summary")
    assert ["Gap", 0.0321] in summary.rows
    assert "3.3%" in aspira.Comparison(results={"weighted": stopped})._repr_html_()


@pytest.mark.parametrize(
    ("regret", "error", "said"), [(2.5, 0.121, "2.5 ± 0.13"), (0, 0.2, "0 ± 0.2"), (2.5, 0, "2.5")]
)
def test_expected_regret_comes_with_its_error(solved, regret, error, said):
    sure = solved.robustness.model_copy(
        update={"expected_regret": regret, "regret_error": error, "rivals": []}
    )
    page = solved.model_copy(update={"robustness": sure})._repr_html_()
    assert f"by {said} on average" in page
    assert "No other plan does better" not in page


def test_an_estimated_best_is_not_called_the_best_possible():
    result = aspira.solve(studies.BASE | {"goals": {"profit": studies.PROFIT, "jobs": studies.JOBS}})
    estimated = Notice(code="ranges-estimated", path="ranges", message="They are estimates.")
    page = result.model_copy(update={"warnings": [estimated]})._repr_html_()
    assert ("Best found alone" in page, "judged by estimates" in page, "far off" in page) == (
        True,
        True,
        False,
    )


def test_a_search_that_was_stopped_does_not_show_a_plan_to_be_the_fairest():
    result = aspira.solve(studies.GROUP | {"draws": 0})
    group = result.group.model_copy(update={"worst_regret": result.group.fairest.worst_regret})
    for warnings in ([], [STOPPED]):
        page = result.model_copy(update={"group": group, "warnings": warnings})._repr_html_()
        assert ("also the fairest" in page) == (not warnings)


def test_a_gap_is_rounded_up():
    gaps = {0: "0%", 0.07: "7%", 0.0701: "7.1%", 0.996: "100%", 1.5: "150%", 1.21e-5: "0.0013%"}
    assert {gap: words.gap(gap) for gap in gaps} == gaps
