"""Time an answer and the next question on the demo study, idle and while every worker solves.

It starts a server on loopback, with SQLite in a temporary folder, and needs the extra `test`.
It exits with 1 if a 95th percentile is over 50 ms, or over 100 ms for the comparisons alone.
"""

import argparse
import secrets
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from random import Random

from serving import percentiles, servers, simulated, stored_demo

from tests.service.calls import invite
from tests.service.studies import market_split

TARGETS = {"all answers": 50, "comparisons alone": 100}
WORKERS = 2


def answer_for(client, study, seconds, rng):
    """The milliseconds of each PUT, as one simulated person after another goes through the interview."""
    times, end = {kind: [] for kind in TARGETS}, time.monotonic() + seconds
    while time.monotonic() < end:
        interview = invite(client, study, secrets.token_hex(8))
        question = client.get(interview).raise_for_status().json()["question"]
        while asked := question:
            body, start = {"value": simulated(asked, rng)}, time.perf_counter()
            reply = client.put(f"{interview}/answers/{asked['id']}", json=body)
            spent, question = time.perf_counter() - start, reply.raise_for_status().json()["question"]
            times["all answers"].append(1000 * spent)
            if "comparison" in (asked["kind"], question and question["kind"]):
                times["comparisons alone"].append(1000 * spent)
    return times


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=8, help="How long to answer in each condition.")
    seconds = parser.parse_args().seconds
    settings = {"max_solve_seconds": 2 * seconds + 2, "concurrent_solves": WORKERS}
    with servers(**settings) as (server,), ThreadPoolExecutor(WORKERS) as pool:
        client = server.client
        study, rng = stored_demo(client), Random(0)
        times = {"idle": answer_for(client, study, seconds, rng)}
        solves = [pool.submit(client.post, "/v1/solve", json=market_split()) for _ in range(WORKERS)]
        times[f"{WORKERS} long solves"] = answer_for(client, study, seconds, rng)
        if any(solve.done() for solve in solves):
            sys.exit("A solve ended before the answers did, so the second figure would flatter.")
        for solve in solves:
            solve.result().raise_for_status()
    slow = False
    for condition, kinds in times.items():
        for kind, each in kinds.items():
            median, tail, _ = percentiles(each)
            print(f"{condition}, {kind}: {len(each)} answers, median {median:.0f} ms, p95 {tail:.0f} ms")
            slow |= tail > TARGETS[kind]
    return int(slow)


if __name__ == "__main__":
    sys.exit(main())
