"""Time an answer and the next question on the demo study, idle and while every worker solves.

Run it with the environment's own Python: `.venv/bin/python benchmarks/answers.py`.
It starts a server on loopback, with SQLite in a temporary folder, and needs the extra `test`.
It exits with 1 if a 95th percentile is over 50 ms.
"""

from __future__ import annotations

import argparse
import os
import random
import re
import secrets
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

import httpx2

from aspira import examples

TARGET_MS = 50
WORKERS = 2


@contextmanager
def server(seconds: float) -> Iterator[httpx2.Client]:
    key = secrets.token_urlsafe()
    with tempfile.TemporaryDirectory() as folder:
        environment = {
            name: value for name, value in os.environ.items() if not name.startswith("ASPIRA_")
        } | {
            "ASPIRA_API_KEY": key,
            "ASPIRA_DATA_DIR": folder,
            "ASPIRA_MAX_SOLVE_SECONDS": str(seconds),
            "ASPIRA_CONCURRENT_SOLVES": str(WORKERS),
        }
        command = [sys.executable, "-m", "service", "serve", "--port", "0"]
        with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True) as process:
            try:
                assert process.stderr
                url = next(
                    found[0] for line in process.stderr if (found := re.search(r"http://[\d.:]+", line))
                )
                threading.Thread(target=process.stderr.read, daemon=True).start()
                headers = {"Authorization": f"Bearer {key}"}
                with httpx2.Client(base_url=url, headers=headers, trust_env=False, timeout=300) as client:
                    yield client
            finally:
                process.terminate()


def simulated(question: dict[str, Any], rng: random.Random) -> object:
    match question["kind"]:
        case "observed":
            return rng.random() < 0.7
        case "likelihood":
            return question["min"] + rng.uniform(0.1, 0.9) * (question["max"] - question["min"])
        case "confidence":
            return 20
    shares = {option: rng.uniform(1, 9) for option in question["options"]}
    return {option: share / sum(shares.values()) for option, share in shares.items()}


def answer_for(client: httpx2.Client, study: str, seconds: float) -> list[float]:
    """The milliseconds of each PUT, as one simulated person after another goes through the interview."""
    times, rng, end = [], random.Random(0), time.monotonic() + seconds
    while time.monotonic() < end:
        link = client.post(f"{study}/interviews", json={"person": secrets.token_hex(8)}).json()
        interview = f"/v1/interviews/{link['token']}"
        reply = client.get(interview)
        while question := reply.raise_for_status().json()["question"]:
            body, start = {"value": simulated(question, rng)}, time.perf_counter()
            reply = client.put(f"{interview}/answers/{question['id']}", json=body)
            times.append(1000 * (time.perf_counter() - start))
    return times


def endless() -> dict[str, Any]:
    """A market split problem (Cornuéjols and Dawande 1999), which uses up any time limit."""
    rng, names = random.Random(0), [f"x{j}" for j in range(50)]
    rows = [{name: rng.randrange(1, 100) for name in names} for _ in range(6)]
    goals = [{"expr": row, "sense": "exact", "target": sum(row.values()) // 2} for row in rows]
    return {
        "variables": {name: {"type": "binary"} for name in names},
        "goals": {f"g{i}": goal for i, goal in enumerate(goals)},
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=5, help="How long to answer in each condition.")
    seconds = parser.parse_args().seconds
    with server(2 * seconds + 2) as client, ThreadPoolExecutor(WORKERS) as pool:
        stored = client.post("/v1/studies", files={"study": ("demo.yaml", examples.text("questionnaire"))})
        study = stored.raise_for_status().headers["location"]
        times = {"idle": answer_for(client, study, seconds)}
        solves = [pool.submit(client.post, "/v1/solve", json=endless()) for _ in range(WORKERS)]
        times[f"{WORKERS} long solves"] = answer_for(client, study, seconds)
        if any(solve.done() for solve in solves):
            sys.exit("A solve ended before the answers did, so the second figure would flatter.")
        for solve in solves:
            solve.result().raise_for_status()
    tails = {name: statistics.quantiles(each, n=20)[-1] for name, each in times.items()}
    for name, each in times.items():
        print(
            f"{name}: {len(each)} answers, median {statistics.median(each):.1f} ms, p95 {tails[name]:.1f} ms"
        )
    return int(max(tails.values()) > TARGET_MS)


if __name__ == "__main__":
    sys.exit(main())
