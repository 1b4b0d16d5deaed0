"""A front as a job, and on the analyst's page."""

from fastapi.testclient import TestClient

import aspira
from tests.service.calls import ended, ok, problem, start, stop_when, store
from tests.service.pages.test_analyst import Analyst, words
from tests.service.studies import projects


def test_a_job_gives_the_front_and_the_page_shows_any_plan_of_it(make_client):
    with make_client() as client:
        address = store(client, projects())
        done = ended(client, job := start(client, address, kind="front"))
        assert done["front"] == aspira.front(projects()).model_dump(mode="json")
        assert done["result"]["plan"] == aspira.solve(projects()).plan
        problem(client.get(f"{job}/report"), 404)

        analyst = Analyst(client.app).signed_in()
        page = analyst.get(f"{address[3:]}/front")
        assert (page.url.path, "This is the recommended plan." in words(page)) == (job[3:], True)
        for query in ("plan=0", "plan=x&x=none&y=risk"):
            assert "This is the recommended plan." in words(analyst.get(f"{job[3:]}?{query}"))
        page = analyst.get(f"{job[3:]}?plan=1")
        assert "Adds: <b>Pool</b>" in words(page) or "Adds: Roof, <b>Pool</b>" in words(page)
        assert "<b>Pool" not in page.text
        assert analyst.get(f"{job[3:]}/front").json() == done["front"]
        ok(client.put(address, json=projects() | {"name": "Later"}))
        assert "have changed since" in words(analyst.get(job[3:]))

        none = store(client, projects() | {"constraints": {"none": 'pick["Roof"] >= 2'}})
        ended(client, job := start(client, none, kind="front"))
        assert "No plan meets the constraints" in words(analyst.get(job[3:]))


def test_a_stopped_job_keeps_its_points_and_one_out_of_time_offers_more(make_client):
    goals = {name: {"expr": name, "sense": "max"} for name in "xyz"}
    variables = {name: {"type": "integer"} for name in goals}
    study = {"variables": variables, "constraints": {"sum": "x + y + z <= 999"}, "goals": goals}
    with make_client() as client:
        address, analyst = store(client, study), Analyst(client.app).signed_in()
        job = start(client, address, kind="front")
        _, done = stop_when(
            client, job, lambda state: "so far" in state.get("doing", "") and " 0 " not in state["doing"]
        )
        front = done["front"]
        assert (done["stopped"], front["complete"], front["warnings"][0]["code"]) == (
            True,
            False,
            "interrupted",
        )
        assert {sum(point["goals"].values()) for point in front["points"]} == {999}
        page = words(analyst.get(job[3:]))
        assert ("This is not the whole front" in page, "Search again" in page) == (True, True)

        ended(client, job := start(client, address, kind="front", time_limit=0.2))
        assert "Search for longer" in words(analyst.get(job[3:]))
        longer = analyst.send_form(f"{address[3:]}/front")
        assert "Stop and keep the plans" in words(longer)
        assert analyst.get(f"{address[3:]}/front").url == longer.url
        ok(client.delete(f"/v1{longer.url.path}"))


def test_a_point_is_chosen_by_touch_and_by_keyboard(new_page, site, audit):
    study = projects()
    study["goals"]["cost"] = {"expr": "sum(p.cost * pick[p] for p in projects)", "sense": "min"}
    api = TestClient(site.app, headers={"Authorization": f"Bearer {site.key}"})
    ended(api, start(api, address := store(api, study), kind="front"))
    page = new_page(has_touch=True)
    page.goto(f"{address[3:]}/front")
    page.get_by_label("API key").fill(site.key)
    page.get_by_role("button", name="Sign in").click()
    page.locator("circle.dot").first.tap()
    page.get_by_role("heading", name="Plan 1 of").wait_for()
    audit(page)
    page.get_by_label("Up", exact=True).select_option("cost")
    page.get_by_role("button", name="Draw").press("Enter")
    page.wait_for_url("**y=cost*")
    page.get_by_role("link", name="Next plan").press("Enter")
    page.get_by_role("heading", name="Plan 2 of").wait_for()
    assert "cost, where less is better" in page.locator(".axis").first.inner_text()
