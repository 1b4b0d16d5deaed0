"""Jobs that are stopped, and jobs whose worker or server dies."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import timedelta

import pytest

from aspira import SolveProgress
from service.store.tables import jobs, now
from service.workers import dispatcher, executor
from tests.service.calls import change, ended, eventually, ok, problem, start, store
from tests.service.processes import posix, serving
from tests.service.studies import market_split


@pytest.fixture
def lent(monkeypatch):
    """The processes that jobs have been given to, in order."""
    processes, borrow = [], executor._workers.borrow

    @contextmanager
    def watched():
        with borrow() as worker:
            processes.append(worker._process)
            yield worker

    monkeypatch.setattr(executor._workers, "borrow", watched)
    return processes


def at_work(client, job):
    eventually(lambda: ok(client.get(job)).get("doing") == "Finding the plan")


def test_cancelling_or_deleting_on_another_server_stops_the_work(
    idle, make_client, database_url, study, lent
):
    with make_client(database_url=database_url, concurrent_jobs=1, concurrent_solves=1) as busy:
        address = store(idle, market_split())
        cancelled, deleted = start(idle, address), start(idle, address)
        at_work(idle, cancelled)
        assert ok(busy.post("/v1/solve", json=study))["status"] == "optimal"
        assert ok(idle.get(deleted))["state"] == "queued"
        for _ in range(2):
            assert idle.delete(cancelled).status_code == 204
        at_work(idle, deleted)
        assert lent[0].poll() is not None
        assert ok(idle.get(cancelled))["state"] == "cancelled"
        ok(idle.delete(address))
        eventually(lambda: lent[1].poll() is not None)
        problem(idle.get(deleted), 404)


def test_the_time_limit_stops_the_solver_and_then_the_worker(idle, make_client, database_url, study):
    hard = start(idle, store(idle, market_split()))
    with make_client(database_url=database_url, max_job_seconds=0.3):
        assert ended(idle, hard)["result"]["status"] in ("feasible", "timeout")
    long = start(idle, store(idle, study), draws=100_000, kind="report")
    with make_client(database_url=database_url, max_job_seconds=0.001, solve_grace_seconds=0.001):
        assert "ASPIRA_MAX_JOB_SECONDS" in ended(idle, long)["error"]["detail"]


@posix
def test_a_job_outlives_its_worker_a_few_times_and_takes_no_other_with_it(api, study, lent):
    doomed = start(api, store(api, market_split()))
    for death in range(dispatcher.MOST_DEATHS):
        eventually(lambda death=death: len(lent) > death)
        if death == dispatcher.MOST_DEATHS - 1:
            other = start(api, store(api, study))
        os.kill(lent[death].pid, signal.SIGKILL)
    assert "died 3 times" in ended(api, doomed)["error"]["detail"]
    assert ended(api, other)["result"]["goals"]["sales"]["value"] == pytest.approx(80)


@posix
def test_an_accepted_job_finishes_after_a_kill_and_a_restart(database_url, make_client):
    settings = {"ASPIRA_API_KEY": "the-key", "ASPIRA_JOB_LEASE_SECONDS": "1"}
    with serving(ASPIRA_DATABASE_URL=database_url, **settings) as (process, client, _):
        client.headers["Authorization"] = "Bearer the-key"
        job = start(client, store(client, market_split()))
        eventually(lambda: ok(client.get(job))["state"] == "running")
        process.kill()
        process.communicate(timeout=30)
    with make_client(database_url=database_url, max_job_seconds=0.3) as client:
        assert ended(client, job)["state"] == "done"


def test_a_server_that_stops_hands_its_job_back(idle, make_client, database_url, lent):
    job = start(idle, store(idle, market_split()))
    with make_client(database_url=database_url):
        at_work(idle, job)
    assert (ok(idle.get(job))["state"], lent[0].poll() is None) == ("queued", False)


def test_one_claim_wins_and_a_stale_runner_changes_nothing(idle, study):
    job = start(idle, store(idle, study))
    job_id = job.split("/")[-1]
    stale = change(idle, lambda jobs: jobs.claim(job_id, 60))
    assert change(idle, lambda jobs: jobs.claim(job_id, 60)) is None
    assert change(idle, lambda jobs: jobs.renew(stale, -1, SolveProgress("Solving", 0.6)))
    with ThreadPoolExecutor(6) as pool:
        claims = pool.map(lambda _: change(idle, lambda jobs: jobs.claim(job_id, 60)), range(6))
        (fresh,) = filter(None, claims)
    assert not change(idle, lambda jobs: jobs.renew(stale, 60, SolveProgress("Stale", 0.9)))
    change(idle, lambda jobs: (jobs.finish(stale, "{}", None), jobs.release(stale, died=True)))
    assert change(idle, lambda jobs: jobs.renew(fresh, 60, SolveProgress("Again", 0.1)))
    state = ok(idle.get(job))
    assert (state["state"], state["doing"], state["progress"]) == ("running", "Again", 0.6)
    ok(idle.delete(job))
    change(idle, lambda jobs: jobs.finish(fresh, "{}", None))
    assert ok(idle.get(job))["state"] == "cancelled"


def test_old_jobs_are_pruned_and_endless_restarts_end(idle, make_client, database_url, study):
    address = store(idle, study)
    old, recent, unlucky = (start(idle, address) for _ in range(3))
    for job in (old, recent):
        ok(idle.delete(job))
    with idle.app.state.services.database.writing() as tx:
        long_ago = now() - timedelta(days=8)
        tx.connection.execute(jobs.update().values(created=long_ago, attempt=dispatcher.MOST_ATTEMPTS))
        tx.connection.execute(jobs.update().filter_by(id=old.split("/")[-1]).values(finished=long_ago))
    with make_client(database_url=database_url):
        assert "The server stopped" in ended(idle, unlucky)["error"]["detail"]
    assert [idle.get(job).status_code for job in (old, recent)] == [404, 200]
