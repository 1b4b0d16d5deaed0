"""A process that runs one call after another for the server, and ends when the server does.

The pools of the standard library cannot stop a running call, and anyio's workers finish theirs even if the
server is killed. Here the end of the pipe ends the worker, whatever it is doing.
"""

from __future__ import annotations

import atexit
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, TYPE_CHECKING, NoReturn, Protocol, TypeVar, cast

from service.ops.imports import prefer_own_packages

if TYPE_CHECKING:
    from aspira.results import ProgressMonitor, SolveProgress

T = TypeVar("T")

_POLL_SECONDS = 0.05
_INTERRUPT = b"interrupt"
"""A message that is no call: the solves of the call before it are to end with what they have."""


class StopSignal(Protocol):
    """Says whether work should end now. A `threading.Event` is one."""

    def is_set(self) -> bool: ...


class WorkerLostError(Exception):
    """The process ended without an answer. `overran` says that it was stopped for taking too long."""

    def __init__(self, *, overran: bool = False) -> None:
        self.overran = overran


class Worker:
    """The server's handle on one process. One thread uses it at a time."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            # A group of its own keeps Ctrl-C from it, and lets a solver's process be stopped with it.
            process_group=0 if os.name == "posix" else None,
        )
        self._calls = cast(IO[bytes], self._process.stdin)
        self._replies = cast(IO[bytes], self._process.stdout)
        self._ready = False

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def call(
        self,
        work: Callable[..., T],
        seconds: float,
        *,
        progress: ProgressMonitor | None = None,
        stop: StopSignal | None = None,
        interrupt: StopSignal | None = None,
    ) -> T:
        """What `work` returns or raises. The time that the process takes to start is not counted.

        With `progress`, `work` is given a function that calls it. Setting `stop` ends the process.
        Setting `interrupt` ends only the time limit of its solves, so that `work` returns early.
        """
        message = pickle.dumps((work, progress is not None))
        overran = threading.Event()
        try:
            self._ready = self._ready or bool(_receive(self._replies))
            with self._watchdog(seconds, overran, stop or threading.Event(), interrupt) as sent:
                _send(self._calls, message)
                sent.set()
                while (reply := pickle.loads(_receive(self._replies)))[0] == "progress" and progress:
                    progress(reply[1])
        except (EOFError, OSError):
            self.close()
            raise WorkerLostError(overran=overran.is_set()) from None
        if reply[0] == "error":
            raise reply[1]
        return cast(T, reply[1])

    @contextmanager
    def _watchdog(
        self, seconds: float, overran: threading.Event, stop: StopSignal, interrupt: StopSignal | None
    ) -> Iterator[threading.Event]:
        """Yields an event to set once the call is sent, after which the pipe is free for an interrupt."""
        deadline, answered, pipe_free = time.monotonic() + seconds, threading.Event(), threading.Event()

        def watch() -> None:
            while not answered.wait(_POLL_SECONDS):
                if time.monotonic() > deadline:
                    overran.set()
                if overran.is_set() or stop.is_set():
                    self._kill()
                    self._process.wait()  # Even if it has just answered, it must not pass for alive.
                    return
                if interrupt and pipe_free.is_set() and interrupt.is_set():
                    pipe_free.clear()
                    with suppress(OSError):
                        _send(self._calls, _INTERRUPT)

        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield pipe_free
        finally:
            answered.set()
            watcher.join()

    def close(self) -> None:
        self._kill()
        self._process.wait()
        for pipe in (self._calls, self._replies):
            with suppress(OSError):
                pipe.close()

    def _kill(self) -> None:
        if self._process.returncode is None and os.name == "posix":
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()


class WorkerPool:
    """Idle workers. They hold no state, so all the applications of a process may share them."""

    def __init__(self) -> None:
        self._idle: deque[Worker] = deque()
        atexit.register(self._close)

    def warm(self) -> None:
        """Start a worker ahead of the first call."""
        if not self._idle:
            self._idle.append(Worker())

    @contextmanager
    def borrow(self) -> Iterator[Worker]:
        """The worker that was used last, which is the warmest."""
        worker = self._take()
        try:
            yield worker
        finally:
            if worker.alive:
                self._idle.append(worker)

    def _take(self) -> Worker:
        while True:
            try:
                worker = self._idle.pop()
            except IndexError:
                return Worker()
            if worker.alive:
                return worker
            worker.close()

    def _close(self) -> None:
        while self._idle:
            self._idle.pop().close()


def _send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(8))
    pipe.write(message)
    pipe.flush()


def _receive(pipe: IO[bytes]) -> bytes:
    size = int.from_bytes(pipe.read(8))
    message = pipe.read(size)
    if not size or len(message) < size:
        raise EOFError
    return message


def _listen(pipe: IO[bytes], calls: queue.SimpleQueue[bytes]) -> NoReturn:
    with suppress(EOFError, OSError):
        while message := _receive(pipe):
            # No message comes before the worker is ready, and only then is the right `optimize` found.
            from optimize.solvers import stop_request

            if message == _INTERRUPT:
                stop_request.set()
            else:
                stop_request.clear()
                calls.put(message)
    if os.name == "posix" and os.getpgrp() == os.getpid():
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(0)


def _progress_sender(pipe: IO[bytes]) -> ProgressMonitor:
    last, when = None, 0.0

    def progress(state: SolveProgress) -> None:
        nonlocal last, when
        if (state.phase, state.score) != last or time.monotonic() - when > _POLL_SECONDS:
            last, when = (state.phase, state.score), time.monotonic()
            _send(pipe, pickle.dumps(("progress", state)))

    return progress


def _reply(message: bytes, progress: ProgressMonitor) -> bytes:
    try:
        work, wants_progress = pickle.loads(message)
        return pickle.dumps(("value", work(progress) if wants_progress else work()))
    except Exception as error:
        trace = traceback.format_exc()
        try:
            error.add_note(f"In the worker:\n{trace}")
            pickle.loads(reply := pickle.dumps(("error", error)))
        except Exception:
            return pickle.dumps(("error", RuntimeError(trace)))
        return reply


def _serve() -> None:
    # The pipes move aside, so that nothing a solver reads or prints can touch them.
    incoming, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    if os.name == "posix":
        os.nice(10)  # When every processor is solving, a person's question still goes first.
        signal.signal(signal.SIGTTOU, signal.SIG_IGN)  # This group is in its terminal's background.
    # A server in the background ignores Ctrl-C. A linear solve hears a stop only where it would hear that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, calls), daemon=True).start()
    prefer_own_packages()
    import aspira.interview  # noqa: F401  (loaded before the first call, whose time is limited)
    from service.ops import logs
    from service.ops.settings import Settings, SettingsError

    with suppress(SettingsError):  # A server that was given its settings has not checked the environment.
        logs.start(Settings.from_environment())

    with suppress(BrokenPipeError):
        _send(replies, b"ready")
        while True:
            _send(replies, _reply(calls.get(), _progress_sender(replies)))


if __name__ == "__main__":
    _serve()
