"""What the benchmarks of the service share: real servers on loopback, and simulated people."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from random import Random
from typing import Any

import httpx2

from aspira import examples
from tests.service.processes import ASPIRA, free_port

KEY = "the-benchmark-s-key"


class Server:
    """It keeps its port and its data folder when it is started again."""

    def __init__(self, folder: Path, **settings: object) -> None:
        self.port = free_port()
        self.log = folder / f"{self.port}.log"
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("ASPIRA_")}
        own = {"api_key": KEY, "data_dir": folder, **settings}
        self._environment = inherited | {f"ASPIRA_{name.upper()}": str(value) for name, value in own.items()}
        self.client = httpx2.Client(
            base_url=f"http://127.0.0.1:{self.port}",
            headers={"Authorization": f"Bearer {KEY}"},
            trust_env=False,
            timeout=300,
            limits=httpx2.Limits(max_connections=None, max_keepalive_connections=200, keepalive_expiry=2),
        )

    def start(self) -> None:
        command = [*ASPIRA, "serve", "--port", str(self.port)]
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(command, env=self._environment, stderr=log)

    def await_ready(self) -> None:
        deadline = time.monotonic() + 120
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                if self.client.get("/healthz/ready").is_success:
                    return
            except httpx2.TransportError:
                pass
            time.sleep(0.05)
        sys.exit(f"The server did not start:\n{self.log.read_text()[-2000:]}")

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()


@contextmanager
def servers(count: int = 1, **settings: object) -> Iterator[list[Server]]:
    """They start together. Without a `database_url` they use SQLite in a temporary folder."""
    with tempfile.TemporaryDirectory(prefix="aspira-benchmark-") as folder:
        running: list[Server] = []
        try:
            for _ in range(count):
                (server := Server(Path(folder), **settings)).start()
                running.append(server)
            for server in running:
                server.await_ready()
            yield running
        finally:
            for server in running:
                server.kill()
                server.client.close()


def stored_demo(client: httpx2.Client) -> str:
    stored = client.post("/v1/studies", files={"study": ("demo.yaml", examples.text("questionnaire"))})
    return stored.raise_for_status().headers["location"]


def simulated(question: dict[str, Any], rng: Random) -> object:
    match question["kind"]:
        case "observed":
            return rng.random() < 0.7
        case "likelihood":
            return question["min"] + rng.uniform(0.1, 0.9) * (question["max"] - question["min"])
        case "confidence":
            return 20
        case "comparison":
            return rng.randrange(2)
    shares = {option: rng.uniform(1, 9) for option in question["options"]}
    return {option: share / sum(shares.values()) for option, share in shares.items()}


def percentiles(milliseconds: list[float]) -> tuple[float, float, float]:
    """The median, the 95th percentile and the worst."""
    ordered = sorted(milliseconds)
    return ordered[len(ordered) // 2], ordered[int(0.95 * (len(ordered) - 1) + 0.5)], ordered[-1]
