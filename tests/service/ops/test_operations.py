"""What an operator relies on: bounded queues, readiness, metrics, the log, stopping, and several servers."""

import json
import logging
import re
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from importlib import import_module
from itertools import cycle

import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.service.calls import (
    aspiration,
    believing,
    ended,
    eventually,
    invite,
    ok,
    problem,
    put,
    start,
    store,
)
from tests.service.processes import posix, reached, serving, started
from tests.service.studies import market_split


def metric(client, name, **labels):
    families = text_string_to_metric_families(client.get("/metrics").text)
    samples = (sample for family in families for sample in family.samples)
    return sum(one.value for one in samples if one.name == name and labels.items() <= one.labels.items())


def test_a_full_queue_of_jobs_refuses_until_there_is_room(make_client, database_url, study):
    with make_client(database_url=database_url, concurrent_jobs=0, max_queued_jobs=3) as client:
        address = store(client, study)
        with ThreadPoolExecutor(8) as pool:
            replies = list(pool.map(lambda _: client.post(f"{address}/jobs"), range(8)))
        accepted = [reply for reply in replies if reply.status_code == 202]
        assert len(accepted) == metric(client, "aspira_jobs", state="queued") == 3
        for refused in (reply for reply in replies if reply not in accepted):
            problem(refused, 429)
            assert int(refused.headers["retry-after"]) > 0
        ok(client.delete(accepted[0].headers["location"]))
        start(client, address)


def test_a_full_line_of_solves_refuses_and_those_in_it_are_served(make_client, study):
    settings = {"concurrent_solves": 1, "max_waiting_solves": 1, "max_solve_seconds": 2}
    with make_client(**settings) as client, ThreadPoolExecutor() as pool:
        solves = [pool.submit(client.post, "/v1/solve", json=market_split()) for _ in range(2)]
        eventually(lambda: metric(client, "aspira_waiting_solves") == 1)
        refused = client.post("/v1/solve", json=study)
        problem(refused, 429)
        assert int(refused.headers["retry-after"]) > 0
        assert [solve.result().status_code for solve in solves] == [200, 200]
        ok(client.post("/v1/solve", json=study))


def test_metrics_count_by_route_and_hold_nothing_that_a_client_chose(client, blank):
    interview = invite(client, store(client, blank))
    for path in (interview, interview, "/v1/interviews/mine", "/my-own-path"):
        client.get(path)
    route = "/v1/interviews/{token}"
    assert metric(client, "aspira_requests_total", route=route, status="200") == 2
    assert metric(client, "aspira_request_seconds_count", route=route) == 3
    assert not re.search("asp_|mine|my-own", client.get("/metrics").text)
    problem(client.get("/metrics", headers={"Authorization": ""}), 401)


@pytest.mark.parametrize(("given", "kept"), [("from-the.proxy_1", True), ('x" level=error', False)])
def test_only_a_plain_request_id_is_kept(client, given, kept):
    found = client.get("/nowhere", headers={"X-Request-ID": given}).headers["x-request-id"]
    assert found == given if kept else re.fullmatch("[0-9a-f]{16}", found)


def test_a_server_outlives_its_database(make_client, cluster, blank):
    with make_client(database_url=cluster.new_database()) as client:
        address = store(client, blank)
        interview = invite(client, address)
        before = ok(put(client, interview, ok(client.get(interview))["question"], None))
        with cluster.away():
            ok(client.get("/healthz"))
            for path in ("/healthz/ready", interview):
                problem(reply := client.get(path), 503)
                assert "Retry-After" in reply.headers
            page = client.get(interview.replace("/v1/interviews/", "/i/"))
            assert (page.status_code, "Your answers are saved" in page.text) == (503, True)
            assert metric(client, "aspira_database_up") == 0
        ok(client.get("/healthz/ready"))
        assert ok(client.get(interview)) == before
        assert ended(client, start(client, address))["state"] == "done"


@posix
def test_a_stopping_server_finishes_what_it_began_and_logs_json(tmp_path, blank):
    environment = {"ASPIRA_API_KEY": "the-secret-key", "ASPIRA_DATA_DIR": str(tmp_path)}
    environment |= {"ASPIRA_MAX_SOLVE_SECONDS": "4", "ASPIRA_DRAIN_SECONDS": "2"}
    with serving(**environment) as (process, client, _), ThreadPoolExecutor() as pool:
        client.headers["Authorization"] = "Bearer the-secret-key"
        interview = invite(client, store(client, blank))
        seen = client.get(interview).headers["x-request-id"]
        client.get("/the-secret-key")
        solve = pool.submit(client.post, "/v1/solve", json=market_split())
        process.send_signal(signal.SIGTERM)
        eventually(lambda: client.get("/healthz/ready").status_code == 503)
        assert ok(solve.result())["status"] == "feasible"
        log = process.communicate(timeout=60)[1]
    (line,) = (line for line in map(json.loads, log.splitlines()) if line.get("request_id") == seen)
    assert (line["path"], line["status"], line["level"]) == ("/v1/interviews/[token]", 200, "info")
    assert not re.search("asp_|the-secret-key|Traceback", log)


@posix
def test_servers_start_together_and_take_each_other_s_requests(cluster, tmp_path, blank):
    url = cluster.new_database()
    with ExitStack() as stack:
        processes = [
            stack.enter_context(
                started("serve", "--port", "0", ASPIRA_DATABASE_URL=url, ASPIRA_DATA_DIR=str(tmp_path / name))
            )
            for name in "abc"
        ]
        clients, said = zip(*(stack.enter_context(reached(process)) for process in processes), strict=True)
        (key,) = re.findall(r"Made an API key: (\S+)", "".join(said))
        for client in clients:
            client.headers["Authorization"] = f"Bearer {key}"
        turns, respond = cycle(clients), believing(0.9, 0.1)
        address = store(next(turns), blank)
        interview = invite(next(turns), address)
        while question := ok(next(turns).get(interview))["question"]:
            ok(put(next(turns), interview, question, respond(question)))
        job = start(clients[0], address)
        processes[0].kill()
        assert ended(clients[1], job)["result"]["goals"]["sales"]["aspiration"] == pytest.approx(95)
        assert aspiration(clients[2], address) == pytest.approx(95)


def test_loggers_keep_the_names_that_operators_filter_on():
    for module in ("service.api.server", "service.workers.cluster.client"):
        import_module(module)
    released = [
        "api.server",
        "desk.docket",
        "jobs.cluster",
        "jobs.dispatcher",
        "pages.person",
        "requests",
        "setbacks",
    ]
    assert {f"service.{name}" for name in released} <= logging.root.manager.loggerDict.keys()
