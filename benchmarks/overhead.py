"""Aspira's own work on a large model, against what plain PuLP takes to build the same program for HiGHS.

    python benchmarks/overhead.py [MODEL.mps ...]

Own work is all of loading and solving a study, less the time inside `Highs.run`. Each figure is the best
of three, in processor time, in a process of its own. Models named on the command line are measured as well.
"""

import argparse
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pulp
from timing import watch_highs

import aspira
from optimize.compat import expression, pass_to_highs


def generated(size):
    """`size` variables in rows of 10, five non-zeros to a variable, and three goals on a third each."""
    rng = np.random.default_rng(0)
    names = [f"v{j}" for j in range(size)]
    constraints = {}
    for i in range(size // 2):
        # A band, with room to spare in most rows, so that the solver has an easy time.
        terms = {names[(2 * i + k) % size]: float(rng.integers(1, 10)) for k in range(10)}
        constraints[f"r{i}"] = {"expr": terms, "max": sum(terms.values()) * (0.8 if i % 50 == 0 else 1.5)}
    goals = {}
    for k in range(3):
        terms = {name: float(rng.integers(1, 10)) for name in names[k::3]}
        goals[f"g{k}"] = {"expr": terms, "sense": "max", "target": sum(terms.values())}
    return {"variables": {name: {"max": 1} for name in names}, "constraints": constraints, "goals": goals}


def plain_pulp(document):
    """The weighted goal program as a careful user would build it, up to the moment of solving."""
    problem = pulp.LpProblem("plain", pulp.LpMinimize)
    x = {
        name: problem.add_variable(f"x{j}", bounds.get("min", 0), bounds.get("max"))
        for j, (name, bounds) in enumerate(document["variables"].items())
    }
    for row in document["constraints"].values():
        terms = expression((x[name], value) for name, value in row["expr"].items())
        low, high = row.get("min"), row.get("max")
        if low is not None:
            problem += terms == low if low == high else terms >= low
        if high is not None and low != high:
            problem += terms <= high
    unwanted = []
    for name, goal in document["goals"].items():
        under, over = problem.add_variable(f"{name}_under", 0), problem.add_variable(f"{name}_over", 0)
        terms = [(x[variable], value) for variable, value in goal["expr"].items()]
        problem += expression([*terms, (under, 1), (over, -1)]) == goal.get("target", 0)
        unwanted.append((under if goal["sense"] == "max" else over, 1))
    problem.setObjective(expression(unwanted))
    pass_to_highs(problem)


def measure(source):
    if isinstance(source, int):
        study = document = generated(source)
    else:
        study = {"model": str(source), "goals": {"cost": {"row": "objective"}}}
        document = aspira.load(study).standalone().to_dict()
    inside, own, plain = watch_highs(), [], []
    for _ in range(3):
        inside.clear()
        began = time.process_time()
        result = aspira.solve(aspira.load(study))
        own.append(time.process_time() - began - sum(seconds for seconds, _ in inside))
        if (result.status, result.efficient) != ("optimal", True):
            raise RuntimeError(f"{source}: {result.status}, efficient {result.efficient}")
        if len(own) == 1:
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
                2**20 if sys.platform == "darwin" else 2**10
            )
        began = time.process_time()
        plain_pulp(document)
        plain.append(time.process_time() - began)
    return min(own), min(plain), peak, [iterations for _, iterations in inside]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", type=Path)
    print(f"PuLP {pulp.__version__}")
    print(f"{'model':<18}{'own s':>8}{'PuLP s':>8}{'ratio':>7}{'peak MB':>9}  iterations")
    for source in (*parser.parse_args().models, 20_000, 200_000):
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            own, plain, peak, iterations = pool.submit(measure, source).result()
        name = f"{source:,} variables" if isinstance(source, int) else source.stem
        print(f"{name:<18}{own:8.2f}{plain:8.2f}{own / plain:7.2f}{peak:9.0f}  {iterations}", flush=True)


if __name__ == "__main__":
    main()
