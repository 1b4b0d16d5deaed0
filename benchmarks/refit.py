"""A refit for 12 simulated people: format 2's hierarchical model beside format 1's.

    python benchmarks/refit.py [--panels 8]

A refit is all of `pool` once the model is compiled: the chains, the diagnostics and the draws, first for the
group alone and then with the group without each person too. Half of the panels are split. The two models take
turns on each panel, and the times are the processor's. The target is a ratio of at most 2.
"""

import argparse
import time

import numpy as np
import pymc as pm
from populations import UNSTATED, counted, sampled

from elicit.hierarchical import pool

MOST_RATIO = 2


def seconds(panel, members):
    """In format 1 and in format 2."""
    times = []
    for per_question in False, True:
        start = time.process_time()
        pool(UNSTATED, panel=panel, members=members, per_question=per_question)
        times.append(time.process_time() - start)
    return times


def report(label, one, two):
    print(f"{label}: format 1 {one:.2f} s, format 2 {two:.2f} s, ratio {two / one:.2f}", flush=True)
    return two / one


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--panels", type=int, default=8)
    rng = np.random.default_rng(0)
    first, *panels = [sampled(rng, n % 2, 12, counted)[1] for n in range(1 + parser.parse_args().panels)]
    report(f"PyMC {pm.__version__}, first fit", *seconds(first, members=False))
    ratios = [
        report(label, *np.mean([seconds(panel, members) for panel in panels], axis=0))
        for label, members in [("the group alone", False), ("with each person left out", True)]
    ]
    raise SystemExit(0 if max(ratios) <= MOST_RATIO else "A refit takes over twice format 1's time.")
