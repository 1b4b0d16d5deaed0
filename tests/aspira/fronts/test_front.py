"""A study's front, and its words."""

import signal
from itertools import combinations

import pytest

import aspira
from aspira.fronts import front_picture, point_view
from aspira.views import Display, Section, Table
from tests.service.studies import market_split, projects


def test_a_choice_of_projects_has_the_front_of_brute_force_whatever_its_gap():
    rows = projects()["tables"]["projects"]["rows"]
    sets = (chosen for size in range(len(rows) + 1) for chosen in combinations(rows, size))
    totals = {
        (sum(row["helped"] for row in chosen), round(sum(row["risk"] for row in chosen), 6))
        for chosen in sets
        if sum(row["cost"] for row in chosen) <= 10
    }
    best = [a for a in totals if not any(b != a and b[0] >= a[0] and b[1] <= a[1] for b in totals)]
    for kind in ({"type": "binary"}, {"type": "integer", "max": 1}):
        study = projects() | {"solver": {"gap": 0.5}, "variables": {"pick": {"for": "p in projects", **kind}}}
        front = aspira.front(study)
        assert (front.complete, front.warnings) == (True, [])
        assert [(point.goals["helped"], round(point.goals["risk"], 6)) for point in front.points] == sorted(
            best
        )[::-1]
    assert "The front is complete" in front._repr_html_()


def test_an_exact_goal_is_traded_only_up_to_its_target():
    goals = {
        "size": {"expr": "x", "sense": "exact", "target": 6},
        "cost": {"expr": "2 x + 1", "sense": "min"},
    }
    front = aspira.front({"variables": {"x": {"max": 10}}, "goals": goals})
    assert [point.goals for point in front.points] == [{"size": 6, "cost": 13}, {"size": 0, "cost": 1}]
    assert (front.complete, front.connected) == (True, True)


def test_a_model_too_hard_to_prove_gives_plans_that_say_so():
    front = aspira.front(market_split(), time_limit=1)
    assert not front.complete
    assert {"time-limit", "efficiency-unproved"} <= {warning.code for warning in front.warnings}
    assert None in [point.efficient for point in front.points]


def test_ctrl_c_keeps_the_points_so_far():
    def monitor(state):
        if state.phase.endswith(" 5 so far") and not pressed:
            pressed.append(signal.raise_signal(signal.SIGINT))

    goals = {"up": {"expr": "x", "sense": "max"}, "down": {"expr": "x", "sense": "min"}}
    before, pressed = signal.signal(signal.SIGINT, signal.default_int_handler), []
    try:
        with pytest.raises(aspira.FrontInterrupted) as stop:
            aspira.front(
                {"variables": {"x": {"type": "integer", "max": 999}}, "goals": goals}, monitor=monitor
            )
    finally:
        signal.signal(signal.SIGINT, before)
    front = stop.value.front
    assert (len(front.points), front.complete, front.warnings[0].code) == (5, False, "interrupted")


@pytest.mark.parametrize("asked", [{"time_limit": 0}, {"time_limit": float("nan")}, {"points": 10_001}])
def test_a_limit_out_of_range_is_refused(asked):
    with pytest.raises(aspira.StudyError, match=next(iter(asked))):
        aspira.front(projects(), **asked)


def test_each_plan_has_its_own_totals_and_its_place_in_the_picture():
    def rows(section):
        for block in section.blocks:
            yield from (
                rows(block) if isinstance(block, Section) else block.rows if isinstance(block, Table) else ()
            )

    front, result = aspira.front(projects()), aspira.solve(projects())
    for place, point in enumerate(front.points[:-1]):
        totals = [
            row
            for row in rows(point_view(front, place, Display().of(result), result))
            if row[0].text == "Total"
        ]
        assert all(point.goals["helped"] in [datum.value for datum in row] for row in totals)
        assert totals or sum(point.plan.values()) == 1
    picture = front_picture(front, result, 0, "risk")
    (most, *_, least), own = picture.dots, picture.recommended
    assert (picture.y.goal, most.x, most.y, least.x, least.y) == ("helped", 95.45, 4.55, 4.55, 95.45)
    assert front.points[own.place].plan == result.plan
