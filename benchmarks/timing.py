"""Timing by the clock."""

import statistics
import time


def timed(work, times=1):
    """The median seconds of so many calls, and what the last one returned."""
    seconds = []
    for _ in range(times):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), result
