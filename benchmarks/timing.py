"""Timing, of a whole call and of the solver within it."""

import statistics
import time

import highspy


def timed(work, times=1, clock=time.perf_counter):
    """The median seconds of so many calls, and what the last one returned."""
    seconds = []
    for _ in range(times):
        start = clock()
        result = work()
        seconds.append(clock() - start)
    return statistics.median(seconds), result


def watch_highs():
    """A list that gains the processor seconds and the iterations of each run of HiGHS from now on."""
    runs, run = [], highspy.Highs.run

    def watched(highs):
        began = time.thread_time()
        status = run(highs)
        runs.append((time.thread_time() - began, highs.getInfo().simplex_iteration_count))
        return status

    highspy.Highs.run = watched
    return runs
