"""The command and the server as real processes."""

import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager

import httpx2
import pytest

ASPIRA = [sys.executable, "-m", "service"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and file modes")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def started(*arguments, **environment):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(
        [*ASPIRA, *arguments],
        env={**os.environ, **environment},
        text=True,
        pipesize=2**20,  # A test may leave the log unread.
        # A test run in the background inherits an ignored Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **pipes,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def serving(**environment):
    """The server, a client of it, and what it said as it started."""
    with started("serve", "--port", "0", **environment) as process, reached(process) as (client, said):
        yield process, client, said


@contextmanager
def reached(process):
    said = ""
    for line in process.stderr:
        said += line
        if "/docs" in line:
            address = re.search(r"http://127\.0\.0\.1:\d+", said)[0]
            with httpx2.Client(base_url=address, trust_env=False, timeout=60) as client:
                yield client, said
            return
    pytest.fail(f"The server did not start: {said}")
