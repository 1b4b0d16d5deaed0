"""Where a sweep's chunks are solved: here, on this machine's cores, or wherever a caller sends them."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

ChunkTask = Callable[[Any, Any], Any]
Mapper = Callable[[ChunkTask, Any, Sequence[Any]], Iterator[Any]]
"""`mapper(function, shared, items)` yields `function(shared, item)` for each item, in order.

The function, its inputs and its results can be pickled. It changes neither input, and gives the same numbers
wherever it runs. Closing the iterator abandons the items that are left.
"""

_MAPPER: ContextVar[Mapper | None] = ContextVar("mapper", default=None)
_STOP: ContextVar[threading.Event | None] = ContextVar("stop", default=None)
_MOST_THREADS = 8


@contextmanager
def using_mapper(mapper: Mapper) -> Iterator[None]:
    """Inside, every sweep has its chunks solved by `mapper`."""
    token = _MAPPER.set(mapper)
    try:
        yield
    finally:
        _MAPPER.reset(token)


def map_serially(function: ChunkTask, shared: Any, items: Sequence[Any]) -> Iterator[Any]:
    return (function(shared, item) for item in items)


def map_in_threads(function: ChunkTask, shared: Any, items: Sequence[Any]) -> Iterator[Any]:
    """HiGHS releases the interpreter's lock while it solves. Processes would rerun an unguarded script."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    stop = threading.Event()
    pool = ThreadPoolExecutor(min(cores, _MOST_THREADS), "sweep", _STOP.set, (stop,))
    try:
        yield from pool.map(lambda item: function(shared, item), items)
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def cancelled() -> bool:
    """Whether no one waits any longer for the item that this thread is working on."""
    stop = _STOP.get()
    return stop is not None and stop.is_set()


@contextmanager
def parallel_map(
    function: ChunkTask, shared: Any, items: Sequence[Any], *, threads: bool
) -> Iterator[Iterator[Any]]:
    """The results in order. `threads` says whether threads would pay, if no mapper has been given."""
    mapper = _MAPPER.get() or (map_in_threads if threads and len(items) > 1 else map_serially)
    results = mapper(function, shared, items)
    try:
        yield results
    finally:
        if close := getattr(results, "close", None):
            close()
