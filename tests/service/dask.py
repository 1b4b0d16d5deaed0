"""A Dask scheduler and its workers as real processes. Every listener is on 127.0.0.1."""

import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager

from tests.service.processes import free_port

_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class Dask:
    def __init__(self, folder):
        self._folder, self._port = folder, free_port()
        self.address = f"tcp://127.0.0.1:{self._port}"
        self.scheduler, self.workers = None, []

    def start(self, workers=2):
        """Whatever is not running. It does not wait for them."""
        if self.scheduler is None or self.scheduler.poll() is not None:
            self.scheduler = self._run("scheduler", "--port", str(self._port))
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        while len(self.workers) < workers:
            self.workers.append(self._run("worker", self.address, "--nthreads", "1", "--no-nanny"))

    def kill(self):
        for process in filter(None, (self.scheduler, *self.workers)):
            process.kill()
            process.wait()

    def client(self):
        from distributed import Client

        return Client(self.address, set_as_default=False, timeout=120)

    def _run(self, part, *arguments):
        command = [sys.executable, "-m", "dask", part, *arguments, *_LOOPBACK]
        environment = {**os.environ, "DASK_TEMPORARY_DIRECTORY": self._folder}
        with open(f"{self._folder}/{part}.log", "ab") as log:
            return subprocess.Popen(command, env=environment, stdout=log, stderr=log)


@contextmanager
def unstarted():
    with tempfile.TemporaryDirectory(prefix="aspira-dask-", ignore_cleanup_errors=True) as folder:
        dask = Dask(folder)
        try:
            yield dask
        finally:
            dask.kill()
