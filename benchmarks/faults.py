"""Break a running service while simulated people answer and jobs arrive, then look for anything lost.

    python benchmarks/faults.py [--rounds 50] [--only sqlite postgresql restart dask]

`sqlite` and `postgresql` kill a server with `kill -9` in each round; on PostgreSQL a second one carries on.
`restart` stops PostgreSQL without a checkpoint. `dask` kills a worker in the middle of a job's draws.
All of it runs on loopback, on processes that this script starts. It needs the extra `test` and PostgreSQL's
programs. It exits with 1 if an acknowledged answer is missing or changed, or an accepted job does not finish.
"""

import argparse
import secrets
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from random import Random
from threading import Event

import httpx2
from serving import servers, simulated, stored_demo

from tests.service import dask, postgres
from tests.service.calls import ended, eventually, ok, start, store
from tests.service.studies import knapsack

PEOPLE = 4
QUICK = {"job_lease_seconds": 2}
"""So that a killed server's jobs move on sooner. It changes nothing else."""


class Traffic:
    """Writes without a pause, and remembers each write that was acknowledged."""

    def __init__(self, running):
        self.clients = [server.client for server in running]
        self.demo, self.model = stored_demo(self.clients[0]), store(self.clients[0], knapsack())
        self.expected = ended(self.clients[0], start(self.clients[0], self.model, draws=20))["result"]
        self.answers, self.jobs, self.failed, self.wrong = {}, [], [], []
        self._stop = Event()

    @contextmanager
    def flowing(self):
        with ThreadPoolExecutor(PEOPLE + 1) as pool:
            writers = [self._order, *[self._answer] * PEOPLE]
            running = [pool.submit(self._repeat, write, Random(k)) for k, write in enumerate(writers)]
            try:
                yield
            finally:
                self._stop.set()
        for writer in running:
            writer.result()

    def await_answers(self, more):
        count = len(self.answers)
        eventually(lambda: len(self.answers) >= count + more, patience=120)

    def _repeat(self, write, rng):
        own = {}
        while not self._stop.is_set():
            try:
                write(rng.choice(self.clients), rng, own)
            except httpx2.HTTPError as error:
                passing = isinstance(error, httpx2.TransportError) or error.response.status_code == 503
                if not isinstance(error, httpx2.ConnectError):
                    (self.failed if passing else self.wrong).append(repr(error))
                time.sleep(0.05)

    def _order(self, client, rng, own):
        self.jobs.append(
            client.post(f"{self.model}/jobs", json={"draws": 20}).raise_for_status().headers["location"]
        )
        self._stop.wait(rng.uniform(0, 3))

    def _answer(self, client, rng, own):
        if "interview" not in own:
            link = client.post(f"{self.demo}/interviews", json={"person": secrets.token_hex(8)})
            own["interview"] = f"/v1/interviews/{link.raise_for_status().json()['token']}"
        interview = own["interview"]
        # After a failure it is not known whether the answer arrived, so the question is fetched again.
        question = own.pop("question", None) or client.get(interview).raise_for_status().json()["question"]
        if question is None:
            own.clear()
            return
        reply = client.put(f"{interview}/answers/{question['id']}", json={"value": simulated(question, rng)})
        state = reply.raise_for_status().json()
        self.answers[interview, question["id"]] = _values(state)[question["id"]]
        own["question"] = state["question"]

    def audit(self, name):
        client = self.clients[0]
        stored = {interview: _values(ok(client.get(interview))) for interview, _ in set(self.answers)}
        lost = sum(stored[interview].get(key) != value for (interview, key), value in self.answers.items())
        undone = sum(ended(client, job).get("result") != self.expected for job in self.jobs)
        print(
            f"{name}: {lost} of {len(self.answers):,} answers lost,",
            f"{undone} of {len(self.jobs)} jobs without their result;",
            f"{len(self.failed)} requests cut off or told to retry, {len(self.wrong)} other errors",
            *self.wrong[:3],
            flush=True,
        )
        return not (lost or undone or self.wrong)


def _values(state):
    return {
        entry["question"]["id"]: entry["value"] for entry in state["answers"] if entry["state"] == "answered"
    }


def kills(rounds, count, **settings):
    with servers(count, **QUICK, **settings) as running:
        traffic, rng = Traffic(running), Random(0)
        with traffic.flowing():
            for number in range(rounds):
                traffic.await_answers(rng.randrange(5, 40))
                time.sleep(rng.uniform(0, 0.05))
                victim = running[number % count]
                victim.kill()
                victim.start()
                victim.await_ready()
        return traffic.audit(f"{rounds} kills on {'PostgreSQL' if settings else 'SQLite'}")


def on_sqlite(rounds):
    return kills(rounds, 1)


def on_postgresql(rounds):
    with postgres.cluster(fsync=True) as cluster:
        return kills(rounds, 2, database_url=cluster.new_database())


def restarts(rounds):
    rounds = max(1, rounds // 10)
    with (
        postgres.cluster(fsync=True) as cluster,
        servers(2, database_url=cluster.new_database(), **QUICK) as running,
    ):
        traffic = Traffic(running)
        with traffic.flowing():
            for _ in range(rounds):
                traffic.await_answers(40)
                with cluster.away():
                    time.sleep(3)
            traffic.await_answers(40)
        return traffic.audit(f"{rounds} restarts of PostgreSQL")


def dask_workers(rounds):
    """Each worker is killed in turn: one of them holds the job itself, and both hold its draws."""
    study, order = knapsack(20), {"draws": 600, "seed": 1}
    with servers() as (local,):
        expected = ended(local.client, start(local.client, store(local.client, study), **order))["result"]
    same = []
    with dask.unstarted() as cluster, servers(cluster=cluster.address) as (server,):
        address = store(server.client, study)
        for victim in (0, 1, 0, 1):
            cluster.start()
            with cluster.client() as client:
                eventually(lambda: len(client.nthreads()) == 2)
                job = start(server.client, address, **order)
                eventually(lambda: "chunk" in str(client.processing()))
            cluster.workers[victim].kill()
            cluster.workers[victim].wait()
            running = ok(server.client.get(job))["state"] == "running"
            same.append(running and ended(server.client, job).get("result") == expected)
    print(f"{len(same)} kills of a Dask worker: {sum(same)} jobs finished with the local result", flush=True)
    return all(same)


FAULTS = {"sqlite": on_sqlite, "postgresql": on_postgresql, "restart": restarts, "dask": dask_workers}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--rounds", type=int, default=50)
    parser.add_argument("--only", nargs="+", choices=FAULTS, default=FAULTS)
    args = parser.parse_args()
    return sum(not FAULTS[name](args.rounds) for name in args.only) and 1


if __name__ == "__main__":
    sys.exit(main())
