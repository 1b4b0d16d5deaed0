"""A hundred simulated people go through the demo's interview at once, while a long job runs.

Each pauses before an answer for a random time with the given mean; with `--pause 0` none does. Servers,
database and people share this machine, on loopback. It needs the extra `test`, and for `--postgres`
PostgreSQL's programs. It exits with 1 on any error, or if an answer is not stored.
"""

import argparse
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from random import Random

import httpx2
from serving import percentiles, servers, simulated, stored_demo

from tests.service import postgres
from tests.service.calls import eventually, invite, ok, start, store
from tests.service.studies import market_split


def person(clients, interview, number, pause):
    """The milliseconds of each answer, and the errors."""
    rng, times = Random(number), []
    try:
        state = rng.choice(clients).get(interview).raise_for_status().json()
        while question := state["question"]:
            time.sleep(rng.uniform(0, 2 * pause))
            body, begun = {"value": simulated(question, rng)}, time.perf_counter()
            reply = rng.choice(clients).put(f"{interview}/answers/{question['id']}", json=body)
            times.append(1000 * (time.perf_counter() - begun))
            state = reply.raise_for_status().json()
        kept = rng.choice(clients).get(interview).raise_for_status().json()["answers"]
    except httpx2.HTTPError as error:
        return times, [repr(error)]
    stored = sum(entry["state"] == "answered" for entry in kept)
    return times, [] if stored == len(times) else [f"{stored} of {len(times)} answers are stored."]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--people", type=int, default=100)
    parser.add_argument("--pause", type=float, default=3, help="Mean seconds of thought before an answer.")
    parser.add_argument(
        "--postgres", action="store_true", help="Two servers on PostgreSQL, not one on SQLite."
    )
    args = parser.parse_args()
    with ExitStack() as stack:
        settings = {"max_job_seconds": 900}
        if args.postgres:
            settings["database_url"] = stack.enter_context(postgres.cluster(fsync=True)).new_database()
        clients = [server.client for server in stack.enter_context(servers(1 + args.postgres, **settings))]
        study = stored_demo(clients[0])
        interviews = [invite(clients[0], study, f"person {k}") for k in range(args.people)]
        job = start(clients[0], store(clients[0], market_split()))
        eventually(lambda: ok(clients[0].get(job)).get("doing") == "Working out the plan")
        begun = time.perf_counter()
        with ThreadPoolExecutor(args.people) as pool:
            people = list(
                pool.map(lambda k: person(clients, interviews[k], k, args.pause), range(args.people))
            )
        seconds = time.perf_counter() - begun
        times, errors = ([one for own in part for one in own] for part in zip(*people, strict=True))
        if ok(clients[0].get(job))["state"] != "running":
            errors.append("The job did not run throughout.")
    print(f"{args.people} people gave {len(times):,} answers in {seconds:.0f} s, with {len(errors)} errors.")
    print(
        "Median {:.0f} ms, p95 {:.0f} ms, worst {:.0f} ms".format(*percentiles(times)), *errors[:5], sep="\n"
    )
    return int(bool(errors))


if __name__ == "__main__":
    sys.exit(main())
