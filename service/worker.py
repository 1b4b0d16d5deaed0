"""A process that runs one call after another for the server, and ends when the server does.

The pools of the standard library cannot stop a running call, and anyio's workers finish theirs even if the
server is killed. Here the end of the pipe ends the worker, whatever it is doing.
"""

from __future__ import annotations

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import IO, NoReturn, TypeVar, cast

T = TypeVar("T")


class WorkerLostError(Exception):
    """The process ended without an answer. `overran` says that it was stopped for taking too long."""

    def __init__(self, *, overran: bool) -> None:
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

    def call(self, work: Callable[[], T], seconds: float) -> T:
        """What `work` returns or raises. The time that the process takes to start is not counted."""
        message, overran = pickle.dumps(work), threading.Event()

        def stop() -> None:
            overran.set()
            self._kill()

        timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), stop)
        timer.daemon = True
        try:
            self._ready = self._ready or bool(_receive(self._replies))
            timer.start()
            _send(self._calls, message)
            reply = _receive(self._replies)
        except (EOFError, OSError):
            self.close()
            raise WorkerLostError(overran=overran.is_set()) from None
        finally:
            timer.cancel()
        value, error = pickle.loads(reply)
        if error is not None:
            raise error
        return cast(T, value)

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
        while True:
            calls.put(_receive(pipe))
    if os.name == "posix" and os.getpgrp() == os.getpid():
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(0)


def _reply(message: bytes) -> bytes:
    try:
        return pickle.dumps((pickle.loads(message)(), None))
    except Exception as error:
        trace = traceback.format_exc()
        try:
            error.add_note(f"In the worker:\n{trace}")
            pickle.loads(reply := pickle.dumps((None, error)))
        except Exception:
            return pickle.dumps((None, RuntimeError(trace)))
        return reply


def _serve() -> None:
    # The pipes move aside, so that nothing a solver reads or prints can touch them.
    incoming, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    if os.name == "posix":
        os.nice(10)  # When every processor is solving, a person's question still goes first.
        signal.signal(signal.SIGTTOU, signal.SIG_IGN)  # This group is in its terminal's background.
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, calls), daemon=True).start()
    import aspira.interview  # noqa: F401  (loaded before the first call, whose time is limited)

    with suppress(BrokenPipeError):
        _send(replies, b"ready")
        while True:
            _send(replies, _reply(calls.get()))


if __name__ == "__main__":
    _serve()
