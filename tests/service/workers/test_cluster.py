"""Jobs on a real Dask scheduler with two workers."""

import sys
from functools import partial
from threading import Event

import psutil
import pytest

from aspira import SolveProgress, StudyError
from service.ops.settings import Settings, SettingsError
from service.workers.cluster import remote
from service.workers.cluster.client import ClusterExecutor
from service.workers.process import WorkerLostError
from tests.service import dask as harness
from tests.service import tasks
from tests.service.calls import ended, eventually, ok, start, stop_when, store
from tests.service.processes import posix
from tests.service.studies import knapsack, market_split

pytestmark = posix


@pytest.fixture(scope="module")
def processes():
    with harness.unstarted() as dask:
        yield dask


@pytest.fixture
def dask(processes):
    processes.start()
    with processes.client() as client:
        eventually(lambda: len(client.nthreads()) == 2)
    return processes


@pytest.fixture
def run(dask):
    executor = ClusterExecutor(dask.address)
    with executor.running():
        eventually(executor.is_ready)
        yield partial(executor.run, seconds=120, progress=lambda state: None, stop=Event(), interrupt=Event())


class Once:
    """A signal to stop."""

    def __init__(self, condition):
        self.is_set = condition


def pids(folder):
    return [int(file.name) for file in folder.iterdir()]


def all_end(folder):
    assert pids(folder)
    eventually(lambda: not any(map(psutil.pid_exists, pids(folder))))


def test_a_job_spreads_over_both_workers_and_gives_the_local_result(dask, make_client):
    with make_client() as local:
        # Brackets settle so small a model in place, which would leave too few chunks to spread.
        address = store(local, knapsack() | {"regret": "exact"})
        expected = ended(local, start(local, address, draws=150, seed=7))["result"]
    with dask.client() as client, make_client(cluster=dask.address) as server:
        client.get_task_stream()  # The scheduler records from the first time that it is asked.
        assert ended(server, start(server, address, draws=150, seed=7))["result"] == expected
        chunks = [task for task in client.get_task_stream() if "chunk" in str(task["key"])]
        assert {task["worker"] for task in chunks} == client.nthreads().keys()
        assert expected["robustness"]["draws"] == 150
        eventually(lambda: not client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)))


def test_nothing_listens_beyond_loopback(dask):
    for process in (dask.scheduler, *dask.workers):
        assert {one.laddr.ip for one in psutil.Process(process.pid).net_connections()} == {"127.0.0.1"}


def test_progress_arrives_and_a_stop_ends_the_job_and_its_chunks(run, tmp_path):
    heard = []
    stop = Once(lambda: len(pids(tmp_path)) == 3 and SolveProgress("Spreading", 0.5) in heard)
    with pytest.raises(WorkerLostError) as caught:
        run(partial(tasks.endless, tmp_path), progress=heard.append, stop=stop)
    assert not caught.value.overran
    all_end(tmp_path)


def test_a_stopped_job_keeps_its_plan(dask, make_client):
    with make_client(cluster=dask.address) as server:
        job = start(server, store(server, market_split()))
        seen, done = stop_when(server, job, lambda state: "gap" in state)
    assert (done["state"], done["stopped"], done["result"]["status"]) == ("done", True, "feasible")
    assert done["result"]["achievement"][0] <= round(seen["score"])


def test_an_interrupt_does_not_wait_for_the_chunks(run, tmp_path):
    interrupt = Once(lambda: len(pids(tmp_path)) == 2)
    assert run(partial(tasks.until_stopped, tmp_path), interrupt=interrupt).result == str([None] * 4)
    all_end(tmp_path)


def test_the_time_limit_ends_the_job(run, tmp_path):
    with pytest.raises(WorkerLostError) as caught:
        run(partial(tasks.endless, tmp_path), seconds=0.5)
    assert caught.value.overran
    eventually(lambda: not any(map(psutil.pid_exists, pids(tmp_path))))


def test_dask_retries_a_death_but_not_an_error(run, tmp_path):
    with pytest.raises(ValueError, match="It is wrong"):
        run(partial(tasks.failing, tmp_path))
    assert len(list(tmp_path.iterdir())) == 1
    with pytest.raises(StudyError, match="died each time"):
        run(partial(tasks.dying, tmp_path))
    assert len(list(tmp_path.iterdir())) == 2 + remote.RETRIES


def test_a_worker_of_another_release_does_no_work(run, monkeypatch, tmp_path):
    monkeypatch.setattr(remote, "RELEASE", "0.0.1")
    with pytest.raises(StudyError, match=r"Install aspira\[cluster\]==0\.0\.1 on every worker"):
        run(partial(tasks.failing, tmp_path))
    assert not list(tmp_path.iterdir())


def test_a_job_outlives_a_killed_worker(dask, run, tmp_path):
    def kill_one():
        if pids(tmp_path) and not (tmp_path / "0").exists():
            dask.workers[0].kill()
            dask.workers[0].wait()
            (tmp_path / "0").touch()

    assert run(partial(tasks.squares, tmp_path), stop=Once(kill_one)).result == "[0, 1, 4, 9]"


def test_jobs_wait_for_a_scheduler_that_is_away(dask, make_client, study):
    with make_client(cluster=dask.address) as server:
        for worker in dask.workers:
            worker.kill()
            worker.wait()
        job = start(server, store(server, study))
        eventually(lambda: ok(server.get(job)).get("doing") == "Waiting for a worker")
        dask.kill()
        eventually(lambda: ok(server.get(job))["state"] == "queued")
        eventually(lambda: "aspira_executor_up 0.0" in server.get("/metrics").text)
        ok(server.get("/healthz/ready"))
        dask.start(workers=1)
        assert ended(server, job)["result"]["goals"]["sales"]["value"] == pytest.approx(80)


def test_a_cluster_without_the_extra_gives_the_remedy(make_client, monkeypatch):
    monkeypatch.delitem(sys.modules, "service.workers.cluster.client")
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(SettingsError, match=r"pip install 'aspira\[cluster\]'"):
        make_client(cluster="tcp://127.0.0.1:8786")


@pytest.mark.parametrize("address", ["scheduler", "http://127.0.0.1:8786", "tcp://127.0.0.1:87860"])
def test_a_bad_address_is_refused(address):
    with pytest.raises(SettingsError, match=r"ASPIRA_CLUSTER=.*tcp://HOST:8786"):
        Settings.from_environment({"ASPIRA_CLUSTER": address})
