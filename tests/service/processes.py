"""The command and the server as real processes."""

import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager

import httpx2
import pytest

ASPIRA = [sys.executable, "-m", "service"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and file modes")


@contextmanager
def started(*arguments, **environment):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(
        [*ASPIRA, *arguments],
        env={**os.environ, **environment},
        text=True,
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
    """The server, its address, and what it said as it started."""
    with started("serve", "--port", "0", **environment) as process:
        said = ""
        for line in process.stderr:
            said += line
            if address := re.search(r"http://127\.0\.0\.1:\d+", line):
                with httpx2.Client(base_url=address[0], trust_env=False, timeout=60) as client:
                    yield process, client, said
                return
        pytest.fail(f"The server did not start: {said}")
