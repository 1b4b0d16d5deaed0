"""Jobs as a client of the API sees them."""

import io
import json
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pytest

import aspira
from aspira.io import loads
from service.app.tasks.progress import OverallProgress
from service.web.responses import XLSX
from tests.service.calls import believing, ended, eventually, go_through, invite, ok, problem, start, store
from tests.service.studies import knapsack


def solved(document):
    return json.loads(aspira.solve(loads(document)).to_json())


@pytest.fixture
def strict(make_client, database_url):
    """A server on which any draws are too many for a request."""
    with make_client(database_url=database_url, max_request_draws=0) as client:
        yield client


def test_a_job_gives_the_librarys_result_for_the_same_seed(api, study):
    job, seen = start(api, store(api, study), draws=200, seed=7), []
    eventually(lambda: seen.append(ok(api.get(job))) or "finished" in seen[-1])
    done, progress = seen[-1], [state["progress"] for state in seen]
    assert (done["state"], done["progress"], progress) == ("done", 1, sorted(progress))
    assert done["result"] == solved(study | {"draws": 200, "seed": 7})
    assert done["result"] != solved(study | {"draws": 200})
    ok(api.delete(job))
    assert ok(api.get(job)) == done
    problem(api.get(f"{job}/report"), 404)


def test_a_job_keeps_the_inputs_that_it_was_accepted_with(make_client, database_url, blank):
    with make_client(database_url=database_url, concurrent_jobs=0) as front:
        address = store(front, blank)
        go_through(front, invite(front, address), believing(0.8, 0.2))
        job, dropped = start(front, address), start(front, address)
        go_through(front, invite(front, address, "finance"), believing(0.1, 0.9))
        ok(front.put(address, json=blank | {"name": "Autumn plan"}))
        ok(front.delete(dropped))
        assert ok(front.get(job))["state"] == "queued"
        with make_client(database_url=database_url):
            result = ended(front, job)["result"]
        assert (result["name"], result["goals"]["sales"]["aspiration"]) == ("Spring plan", pytest.approx(90))
        assert ok(front.get(dropped))["state"] == "cancelled"


def test_requests_for_the_same_heavy_result_share_one_job(make_client, database_url, blank):
    with make_client(database_url=database_url, max_request_draws=49, concurrent_jobs=0) as front:
        address = store(front, blank | {"draws": 50})
        with ThreadPoolExecutor(6) as pool:
            answers = list(pool.map(front.get, [f"{address}/result"] * 6))
        assert {(one.status_code, one.headers["retry-after"]) for one in answers} == {(202, "1")}
        (cancelled,) = {one.headers["location"] for one in answers}
        ok(front.delete(cancelled))
        job = front.get(f"{address}/result").headers["location"]
        with make_client(database_url=database_url):
            result = ended(front, job)["result"]
        interview = invite(front, address)
        assert ok(front.get(f"{address}/result")) == result
        go_through(front, interview, believing(0.8, 0.2))
        assert front.get(f"{address}/result").headers["location"] not in (job, cancelled)


def test_a_failure_is_reported_and_not_tried_for_ever(strict, study):
    study["goals"]["shelf"] = {"expr": "stools", "sense": "exact", "target": 2}
    address = f"{store(strict, study | {'draws': 5})}/result?method=fuzzy"
    failed = ended(strict, strict.get(address).headers["location"])
    assert (failed["state"], "result" in failed) == ("failed", False)
    assert problem(strict.get(address), 422) == failed["error"]
    assert failed["error"]["errors"][0]["path"].startswith("goals.")


def test_a_heavy_report_comes_from_its_job_in_every_format(strict, study):
    address = f"{store(strict, study | {'draws': 30})}/report"
    job = strict.get(address).headers["location"]
    result = ended(strict, job)["result"]
    assert ok(strict.get(f"{address}?format=json"))["result"] == result
    assert strict.get(f"{job}/report").text == strict.get(address).text
    assert openpyxl.load_workbook(io.BytesIO(strict.get(f"{address}?format=xlsx").content)).sheetnames


def test_a_light_result_and_report_come_at_once(client, study):
    study["goals"]["sales"]["beliefs"]["confidence"] = 20
    address = store(client, study | {"draws": 200})
    assert client.get(f"{address}/result").json() == solved(study | {"draws": 200})
    page = client.get(f"{address}/report")
    assert (page.status_code, "Spring plan" in page.text) == (200, True)
    assert page.headers["content-security-policy"].startswith(
        "default-src 'none'; style-src 'unsafe-inline';"
    )
    problem(client.get(f"{address}/report?format=pdf"), 422)


def test_a_persons_report_has_only_their_answers_and_few_draws(make_client, blank):
    client = make_client(max_request_draws=20)
    address = store(client, blank | {"draws": 100_000})
    interview = invite(client, address)
    go_through(client, interview, believing(0.8, 0.2))
    go_through(client, invite(client, address, "the other person"), believing(0.1, 0.9))
    del client.headers["Authorization"]
    report = client.get(f"{interview}/report?format=json")
    assert "the other person" not in report.text
    for result in (ok(report)["result"], ok(client.get(f"{interview}/result"))):
        assert result["goals"]["sales"]["aspiration"] == pytest.approx(90)
        assert result["robustness"]["draws"] == 20
        assert "fewer-draws" in [notice["code"] for notice in result["warnings"]]
    for accept, expected in {
        "application/json, */*": "application/json",
        f"text/html;q=0.5, {XLSX}": XLSX,
        "text/html;q=0, */*": "application/json",
        "image/png;q=what": "text/html",
    }.items():
        answer = client.get(f"{interview}/report", headers={"Accept": accept})
        assert answer.headers["content-type"].startswith(expected)


@pytest.mark.parametrize("route", ["/v1/solve", "/v1/elicit"])
def test_a_request_refuses_heavy_work_and_names_the_job_route(make_client, study, route):
    client = make_client(max_request_draws=30)
    assert "aspiration_interval" in ok(client.post(route, json=study | {"draws": 30}))["goals"]["sales"]
    study["goals"]["sales"]["beliefs"]["pooling"] = "hierarchical"
    faults = problem(client.post(route, json=study | {"draws": 31}), 422)["errors"]
    assert [fault["path"] for fault in faults] == ["goals.sales.beliefs.pooling", "draws"]
    assert all("/v1/studies/{id}/jobs" in fault["remedy"] for fault in faults)


def test_a_bad_order_is_refused_at_once(client, study):
    address = store(client, study)
    for order in (
        {"draws": -1},
        {"draws": 10**6},
        {"seed": "7"},
        {"kind": "x"},
        {"method": "x"},
        {"x": 1},
        [],
    ):
        problem(client.post(f"{address}/jobs", json=order), 422)
    problem(client.post("/v1/studies/absent/jobs"), 404)
    problem(client.delete("/v1/jobs/absent"), 404)


def test_removing_someones_answers_removes_the_jobs_that_hold_them(api, blank):
    address = store(api, blank)
    go_through(api, invite(api, address), believing(0.8, 0.2))
    invite(api, address, "finance")
    ended(api, job := start(api, address))
    for interview, status in zip(
        ok(api.get(f"{address}/interviews"))["items"][::-1], (200, 404), strict=True
    ):
        ok(api.delete(f"{address}/interviews/{interview['id']}"))
        assert api.get(job).status_code == status


def test_a_panel_is_uploaded_beside_the_study(client, blank):
    table = "Person,Utility,Prior,orders\nsales,grow,0.5,0.8\nsales,save,0.5,0.2\n"
    parts = {"study": ("s.json", json.dumps(blank)), "panel": ("answers.csv", table)}
    assert ok(client.post("/v1/solve", files=parts))["goals"]["sales"]["aspiration"] == pytest.approx(90)
    parts["panel"] = "answers.csv", table.replace("0.8", "8o")
    assert "answers.csv" in problem(client.post("/v1/studies", files=parts), 422)["errors"][0]["place"]


def test_progress_rises_through_more_phases_than_were_expected():
    seen = []
    meter = OverallProgress(2, lambda state: seen.append(state.share))
    for doing in "abcad":
        for share in (0, 0.5, 0.4, 1):
            meter(aspira.SolveProgress(doing, share))
    assert seen == sorted(seen)
    assert (seen[3], seen[7]) == pytest.approx((0.5, 1), abs=0.05)
    assert seen[-1] < 1


def test_the_whole_search_leaves_the_draws_their_part():
    seen = []
    aspira.solve(knapsack() | {"draws": 5, "normalize": "range"}, monitor=OverallProgress(2, seen.append))
    assert next(one.share for one in seen if one.phase == "Solving the draws") == pytest.approx(
        0.47, abs=0.01
    )


def test_stored_interviews_are_pooled_hierarchically_in_a_job(make_client, blank):
    pytest.importorskip("nutpie")
    blank["goals"]["sales"]["beliefs"]["pooling"] = "hierarchical"
    with make_client() as client:
        address, people = store(client, blank), {"sales": 0.8, "finance": 0.7, "works": 0.75}
        for person, likelihood in people.items():
            go_through(client, interview := invite(client, address, person), believing(likelihood, 0.2))
        assert "diagnostics" not in ok(client.get(f"{interview}/result"))["goals"]["sales"]
        problem(client.get(f"{address}/export?to=lp"), 422)
        ended(client, client.get(f"{address}/result").headers["location"])
        goal = ok(client.get(f"{address}/result"))["goals"]["sales"]
    assert set(goal["panel"]["people"]) == set(people)
    assert goal["diagnostics"]["rhat"] < 1.05
    low, high = goal["utilities"]["grow"]["interval"]
    assert low < 0.75 / (0.75 + 0.2) < high
