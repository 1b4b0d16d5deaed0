"""Long work and uncertainty on the analyst's pages, and the links to reports."""

import re

import pytest
from fastapi.testclient import TestClient

import aspira
from aspira.io import loads
from aspira.results import Absence, Diagnostics, Member, Panel
from aspira.views import words as plain
from service.pages.rendering import environment
from tests.service.calls import believing, change, ended, go_through, invite, store
from tests.service.pages.test_analyst import Analyst, words
from tests.service.studies import market_split


@pytest.fixture
def idle(make_client):
    """A server that leaves any draws to a job, and runs none."""
    return make_client(max_request_draws=0, concurrent_jobs=0)


def test_a_job_is_followed_cancelled_and_started_again_without_javascript(idle, make_client, blank):
    analyst, address = Analyst(idle.app).signed_in(), store(idle, blank | {"draws": 40})
    tab = f"{address.removeprefix('/v1')}/result"
    page = analyst.get(tab)
    assert "Waiting for a worker 0%" in words(page)
    assert '<noscript><meta http-equiv="refresh"' in page.text
    assert Analyst(idle.app).get(page.url.path).url.path == "/sign-in"
    page = analyst.send_form(f"{page.url.path}/cancel")
    assert ("is cancelled" in words(page), "refresh" in page.text) == (True, False)
    job = analyst.send_form(f"{page.url.path}/again").url.path
    with make_client():
        result = ended(idle, f"/v1{job}")["result"]
    page = analyst.get(job)
    assert page.url.path == tab
    assert f"it is enough {plain.percent(result['goals']['sales']['chance_satisfied'])}" in words(page)

    go_through(idle, invite(idle, address), believing(0.8, 0.2))
    page = analyst.get(job)
    assert page.url.path == job
    assert "have changed since" in words(page)
    assert "40 draws" in words(page)


def test_a_stopped_job_shows_its_plan_on_its_own_page_alone(idle, study):
    analyst, tab = Analyst(idle.app).signed_in(), f"{store(idle, study | {'draws': 4})[3:]}/result"
    job = analyst.get(tab).url.path
    lease = change(idle, lambda jobs: jobs.claim(job.split("/")[-1], 60))
    change(
        idle,
        lambda jobs: jobs.renew(lease, 60, aspira.SolveProgress("Breaking ties", 0.3, 1234.5, 0.0321, 65)),
    )
    assert "Breaking ties 30% Best plan so far: score 1,234.5, gap 3.3%, 1:05" in words(analyst.get(job))
    assert "Stopping 30%" in words(analyst.send_form(f"{job}/stop"))
    result = aspira.solve(study).to_json()
    change(idle, lambda jobs: jobs.finish(lease, result, None, stopped=True))
    page = analyst.get(job)
    assert (page.url.path, "when it was stopped" in words(page), "Oak chairs" in words(page)) == (
        job,
        True,
        True,
    )
    assert analyst.get(f"{job}/result").text == result
    page = analyst.get(tab)
    assert (page.url.path != job, f'{job}">the plan that was kept' in page.text) == (True, True)
    assert "was stopped, and left no plan" in words(analyst.send_form(f"{page.url.path}/stop"))


def test_the_what_if_samples_nothing_and_says_so(idle, blank):
    blank["goals"]["sales"]["beliefs"]["pooling"] = "hierarchical"
    address, analyst = store(idle, blank | {"draws": 100_000}), Analyst(idle.app).signed_in()
    go_through(idle, invite(idle, address), believing(0.8, 0.2))
    page = analyst.get(f"{address.removeprefix('/v1')}/what-if?target.sales=60")
    assert (page.status_code, "pool the answers linearly" in words(page)) == (200, True)
    result = aspira.Result(**idle.post(f"{address}/what-if", json={}).json()["after"])
    assert (result.robustness, result.goals["sales"].diagnostics) == (None, None)
    assert result.goals["sales"].aspiration == pytest.approx(90)


def test_the_panel_is_put_in_words(study):
    result = aspira.solve(loads(study | {"draws": 20}))
    people = {who: Member(posterior={}, surprise=0.5, apart=who != "sales") for who in ("sales", "<works>")}
    extra = {
        "panel": Panel(agreement=0.8, agreement_interval=(0.6, 0.9), people=people),
        "diagnostics": Diagnostics(rhat=1.004, ess=1234.5, divergences=0),
    }
    without = {who: Absence(changes_plan=who == "sales") for who in people}
    result = result.model_copy(
        update={
            "goals": {"sales": result.goals["sales"].model_copy(update=extra)},
            "robustness": result.robustness.model_copy(update={"without": without}),
        }
    )
    html = environment.get_template("_result.html").module.show_result(result, aspira.load(study))
    assert "Standing apart: <b>&lt;works&gt;</b>" in html
    assert "left out: <b>sales</b>" in html
    assert "R-hat 1.004, effective sample size 1,234, 0 divergences" in html


def test_both_kinds_of_page_link_to_their_report(client, blank):
    address, analyst = store(client, blank), Analyst(client.app).signed_in()
    go_through(client, interview := invite(client, address), believing(0.8, 0.2))
    for visitor, path, expected in (
        (analyst, f"{address.removeprefix('/v1')}/result", 5),
        (TestClient(client.app), f"/i/{interview.split('/')[-1]}/plan", 1),
    ):
        page = visitor.get(path)
        reports = [
            visitor.get(page.url.join(link)) for link in re.findall(r'href="(\S+/report\S*)"', page.text)
        ]
        assert [one.status_code for one in reports] == [200] * expected
        assert len({one.headers["content-type"] for one in reports}) == min(expected, 3)
        assert "'unsafe-inline'" in reports[0].headers["content-security-policy"]
        assert visitor.get(page.url.join("report?format=pdf")).headers["content-type"].startswith("text/html")


def test_a_search_that_a_request_cut_short_can_go_on_as_a_job(make_client, study):
    client = make_client(max_solve_seconds=0.3, concurrent_jobs=0)
    analyst = Analyst(client.app).signed_in()
    tab, limited = (
        f"{store(client, market_split() | more)[3:]}/result" for more in ({}, {"solver": {"time_limit": 0.2}})
    )
    assert ["Search for longer" in words(analyst.get(one)) for one in (tab, limited)] == [True, False]
    job = analyst.send_form(tab).url.path
    lease = change(client, lambda jobs: jobs.claim(job.split("/")[-1], 60))
    analyst.send_form(f"{job}/stop")
    change(client, lambda jobs: jobs.finish(lease, aspira.solve(study).to_json(), None, stopped=True))
    assert f'{job}">the plan that was kept' in analyst.get(tab).text
    job = analyst.send_form(f"{job}/again").url.path
    assert analyst.get(tab).url.path == job
    lease = change(client, lambda jobs: jobs.claim(job.split("/")[-1], 60))
    change(client, lambda jobs: jobs.finish(lease, aspira.solve(study).to_json(), None))
    page = analyst.get(job)
    assert (page.url.path, "chairs" in words(page), "for longer" in words(page)) == (tab, True, False)
