"""Worker processes: what they return, and how they end."""

import os
import subprocess
import sys
import time

import anyio
import pytest

from aspira import SolverError, StudyError
from service.ops.settings import Settings
from service.workers.runner import RequestRunner
from tests.service.processes import posix


def run(*call, **settings):
    return anyio.run(RequestRunner(Settings(**settings)).run, *call)


def test_a_worker_is_kept_warm_through_errors_and_noise():
    worker = run(os.getpid)
    with pytest.raises(ValueError, match="seven"):
        run(int, "seven")
    run(os.write, 1, b"A solver's chatter.\n")
    assert run(os.getpid) == worker != os.getpid()


def test_work_that_overruns_is_stopped_and_a_death_takes_nothing_with_it():
    with pytest.raises(StudyError, match=r"stopped after 0\.2 seconds"):
        run(time.sleep, 600, max_solve_seconds=0.1, solve_grace_seconds=0.1)
    with pytest.raises(SolverError, match="died"):
        run(os._exit, 1)
    assert run(abs, -1) == 1


@posix
def test_a_busy_worker_and_its_solver_end_with_a_killed_server():
    solver = [sys.executable, "-c", "import time; print('busy', flush=True); time.sleep(90)"]
    script = (
        "import functools, subprocess; from service.workers.process import Worker;"
        f"Worker().call(functools.partial(subprocess.run, {solver!r}), 90)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE) as server:
        assert server.stderr.readline() == b"busy\n"
        server.kill()
        # The pipe closes only when all three processes are gone.
        assert server.communicate(timeout=30)[1] == b""
