"""A job that is stopped keeps its best plan, which never passes for the study's whole result."""

import os
import signal
from functools import partial

import pytest

import aspira
from service.app.jobs import JobService
from service.workers import dispatcher
from tests.service import tasks
from tests.service.calls import change, ended, eventually, ok, problem, start, stop_when, store
from tests.service.processes import posix
from tests.service.studies import knapsack, market_split


def codes(result):
    return [warning["code"] for warning in result["warnings"]]


@pytest.fixture
def stop_in(monkeypatch):
    """Starts a job that waits in a phase, and stops it there."""

    def stop(phase, client, study, **order):
        address, jobs = store(client, study), client.app.state.services.jobs
        with monkeypatch.context() as patch:
            patch.setattr(jobs.dispatcher, "_task", lambda job: partial(tasks.held, phase, jobs._task(job)))
            job = start(client, address, **order)
            return job, *stop_when(client, job, lambda state: state.get("doing") == phase)

    return stop


def test_a_stop_on_another_server_keeps_the_plan_and_no_request_reuses_it(make_client, database_url):
    study = market_split() | {"draws": 1}
    with make_client(database_url=database_url, concurrent_jobs=0, max_request_draws=0) as front:
        address = store(front, study)
        job = front.get(f"{address}/result").headers["location"]
        with make_client(database_url=database_url):
            seen, done = stop_when(front, job, lambda state: "score" in state)
        assert (seen["doing"], seen["gap"] > 0, seen["seconds"] > 0) == ("Finding the plan", True, True)
        result = done["result"]
        assert (done["state"], done["stopped"], "score" in done) == ("done", True, False)
        assert (result["status"], "interrupted" in codes(result)) == ("feasible", True)
        assert result["gap"] > 0
        misses = [
            abs(sum(share * result["plan"][name] for name, share in goal["expr"].items()) - goal["target"])
            for goal in study["goals"].values()
        ]
        assert result["achievement"] == [sum(misses)]
        assert sum(misses) <= round(seen["score"])
        again = front.get(f"{address}/result")
        assert (again.status_code, again.headers["location"] != job) == (202, True)


def test_a_report_stopped_in_its_draws_has_the_proved_plan_and_the_worker_goes_on(
    make_client, study, stop_in
):
    with make_client(concurrent_jobs=1) as client:
        job, seen, done = stop_in("Solving the draws", client, knapsack(), kind="report")
        report = ok(client.get(f"{job}/report?format=json"))
        whole = ended(client, next_job := start(client, store(client, study)))
        assert ok(client.post(f"{next_job}/stop"))["stopped"] is False
        assert ok(client.get(next_job)) == whole
    result = done["result"]
    assert (seen["score"], seen["gap"]) == pytest.approx((result["achievement"][0], 0))
    assert (done["stopped"], result["status"], report["result"]) == (True, "optimal", result)
    assert result["plan"] == aspira.solve(knapsack()).plan
    assert ("interrupted" in codes(result), report["sensitivities"]) == (True, [])
    assert "draws-incomplete" in codes(result)
    assert report["omissions"]["weight"] == "The work was stopped before any of the weights were tried."
    assert (whole["result"]["status"], whole["result"]["warnings"]) == ("optimal", [])


def test_a_job_that_waits_is_cancelled_and_one_whose_server_died_is_not_run_again(
    idle, make_client, database_url, study
):
    address = store(idle, study)
    waiting, lost = start(idle, address), start(idle, address)
    assert ok(idle.post(f"{waiting}/stop"))["state"] == "cancelled"
    change(idle, lambda jobs: jobs.claim(lost.split("/")[-1], -1))
    assert ok(idle.post(f"{lost}/stop"))["state"] == "running"
    with make_client(database_url=database_url):
        state = ended(idle, lost)
    assert (state["state"], state["stopped"], "result" in state) == ("cancelled", True, False)
    problem(idle.post("/v1/jobs/absent/stop"), 404)


def test_a_job_that_ends_whole_before_it_hears_the_stop_is_whole(make_client, study):
    client = make_client(concurrent_jobs=0, max_request_draws=0)
    address = f"{store(client, study | {'draws': 5})}/result"
    job = client.get(address).headers["location"]
    lease = change(client, lambda jobs: jobs.claim(job.split("/")[-1], 60))
    ok(client.post(f"{job}/stop"))
    assert client.get(address).headers["location"] != job
    change(client, lambda jobs: jobs.finish(lease, aspira.solve(study).to_json(), None))
    assert (ok(client.get(job))["stopped"], ok(client.get(address))["status"]) == (False, "optimal")


@posix
@pytest.mark.parametrize("score", [None, 1.0])
def test_work_that_cannot_hear_a_stop_is_ended_unless_it_has_a_plan(
    make_client, study, monkeypatch, tmp_path, score
):
    monkeypatch.setattr(dispatcher, "_WIND_UP_SECONDS", 0.0)
    monkeypatch.setattr(JobService, "_task", lambda *_: partial(tasks.deaf, tmp_path / "pid", score))
    with make_client() as client:
        job = start(client, store(client, study))
        eventually(lambda: ok(client.get(job)).get("doing") == "Sampling")
        asked = ok(client.post(f"{job}/stop"))["seconds"]
        if score:
            eventually(lambda: ok(client.get(job))["seconds"] > asked + 1)
            os.kill(int((tmp_path / "pid").read_text()), signal.SIGKILL)
        assert ended(client, job)["state"] == "cancelled"


def test_a_stop_before_any_plan_leaves_no_result(make_client, stop_in):
    study = market_split()
    # As hard limits, these admit no rounding of the relaxation.
    study["constraints"] = {
        name: {"expr": goal["expr"], "min": goal["target"], "max": goal["target"]}
        for name, goal in study["goals"].items()
    }
    study["goals"] = {"first": {"expr": "x0", "sense": "max", "target": 1}}
    with make_client() as client:
        *_, state = stop_in("Reading the study", client, study)
    assert (state["state"], "result" in state) == ("cancelled", False)
