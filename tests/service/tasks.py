"""Work for an executor. Each process that takes part leaves a file in `folder`."""

import os
import time
import uuid

from aspira import SolveProgress
from optimize.parametric import parallel_map
from optimize.solvers import stop_request
from service.workers.executor import JobOutput


def endless(folder, progress):
    (folder / str(os.getpid())).touch()
    progress(SolveProgress("Spreading", 0.5))
    with parallel_map(_square, folder, range(4), threads=False) as results:
        list(results)


def squares(folder, progress):
    """It goes on once there is a file named 0."""
    with parallel_map(_square, folder, range(4), threads=False) as results:
        return JobOutput(str(list(results)))


def deaf(file, score, progress):
    """Like a sampler, it takes no notice of a stop."""
    file.write_text(str(os.getpid()))
    progress(SolveProgress("Sampling", score=score))
    time.sleep(600)


def held(phase, task, progress):
    """The task, which waits in that phase until it is stopped."""

    def monitor(state):
        progress(state)
        if state.phase == phase:
            stop_request.wait(600)

    return task(monitor)


def until_stopped(folder, progress):
    """Its chunks would take ten minutes in any process but its own."""
    with parallel_map(_square_unless_stopped, folder, range(4), threads=False) as results:
        return JobOutput(str(list(results)))


def _square_unless_stopped(folder, number):
    return None if stop_request.is_set() else _square(folder, number)


def failing(folder, progress):
    (folder / uuid.uuid4().hex).touch()
    raise ValueError("It is wrong.")


def dying(folder, progress):
    (folder / uuid.uuid4().hex).touch()
    os._exit(1)


def _square(folder, number):
    (folder / str(os.getpid())).touch()
    deadline = time.monotonic() + 600
    while not (folder / "0").exists() and time.monotonic() < deadline:
        time.sleep(0.05)
    return number**2
