"""Work for an executor. Each process that takes part leaves a file in `folder`."""

import os
import time
import uuid

from optimize.parametric import parallel_map
from service.workers.executor import JobOutput


def endless(folder, progress):
    (folder / str(os.getpid())).touch()
    progress("Spreading", 0.5)
    with parallel_map(_square, folder, range(4), threads=False) as results:
        list(results)


def squares(folder, progress):
    """It goes on once there is a file named 0."""
    with parallel_map(_square, folder, range(4), threads=False) as results:
        return JobOutput(str(list(results)))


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
