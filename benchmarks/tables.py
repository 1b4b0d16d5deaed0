"""A transport model read from CSV tables and built, against plain PuLP and, if it is installed, linopy.

    python benchmarks/tables.py

Each side reads the same three files and stops when it has a model that it could hand to a solver. Times are
the processor's and the best of three, in a fresh process, without imports. Memory is the peak of what Python
and NumPy allocate, in a further run. On the smallest model, every side must reach the same optimum. It exits
with 1 if Aspira takes over 1.5 times PuLP's time, or grows over 13 times where the rows grow 10 times.
"""

import csv
import sys
import tempfile
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from importlib.util import find_spec
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pulp

import aspira

SIZES = [(50, 200), (200, 500), (500, 2_000)]
STUDY = """
format: 2
tables: {plants: plants.csv, shops: shops.csv, routes: {file: routes.csv, key: [plant, shop]}}
variables:
  ship: {for: "p in plants, s in shops"}
constraints:
  supply: {for: p in plants, expr: "sum(ship[p, s] for s in shops) <= p.supply"}
  demand: {for: s in shops, expr: "sum(ship[p, s] for p in plants) >= s.demand"}
goals:
  cost: {expr: "sum(routes[p, s].cost * ship[p, s] for p in plants for s in shops)", sense: min}
"""


def write(folder, plants, shops):
    rng = np.random.default_rng(0)
    tables = {
        "plants": [("plant", "supply"), *((f"P{i}", 120 * shops // plants) for i in range(plants))],
        "shops": [("shop", "demand"), *((f"S{j}", rng.integers(50, 150)) for j in range(shops))],
        "routes": [("plant", "shop", "cost")],
    }
    costs = rng.uniform(1, 100, (plants, shops))
    tables["routes"] += [(f"P{i}", f"S{j}", f"{cost:.2f}") for (i, j), cost in np.ndenumerate(costs)]
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    (folder / "study.yaml").write_text(STUDY)


def with_aspira(folder):
    study = aspira.load(folder / "study.yaml")
    return lambda: aspira.solve(study).goals["cost"].value


def with_pulp(folder):
    def rows(name):
        with (folder / f"{name}.csv").open(newline="") as file:
            return list(csv.reader(file))[1:]

    supply, demand = ({key: float(value) for key, value in rows(name)} for name in ("plants", "shops"))
    cost = {(plant, shop): float(value) for plant, shop, value in rows("routes")}
    problem = pulp.LpProblem("transport")
    ship = {(p, s): problem.add_variable(f"ship_{p}_{s}", 0) for p in supply for s in demand}
    problem += pulp.lpSum(cost[route] * amount for route, amount in ship.items())
    for p in supply:
        problem += pulp.lpSum(ship[p, s] for s in demand) <= supply[p]
    for s in demand:
        problem += pulp.lpSum(ship[p, s] for p in supply) >= demand[s]
    return lambda: [problem.solve(pulp.HiGHS(msg=False)), problem.objective.value()][1]


def with_linopy(folder):
    import linopy
    import pandas as pd

    supply, demand = (
        pd.read_csv(folder / f"{name}.csv", index_col=0).iloc[:, 0] for name in ("plants", "shops")
    )
    cost = (
        pd.read_csv(folder / "routes.csv", index_col=[0, 1])["cost"].unstack().loc[supply.index, demand.index]
    )
    model = linopy.Model()
    ship = model.add_variables(lower=0, coords=[supply.index, demand.index])
    model.add_constraints(ship.sum("shop") <= supply)
    model.add_constraints(ship.sum("plant") >= demand)
    model.add_objective((ship * cost).sum())
    return lambda: [model.solve("highs", output_flag=False), model.objective.value][1]


def measure(build, folder, solve):
    seconds = []
    for _ in range(4):
        began = time.process_time()
        build(folder)
        seconds.append(time.process_time() - began)
    tracemalloc.start()
    optimum = build(folder)
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    # The first run pays for the imports.
    return min(seconds[1:]), peak, optimum() if solve else None


def main():
    sides = {"Aspira": with_aspira, "PuLP": with_pulp} | (
        {"linopy": with_linopy} if find_spec("linopy") else {}
    )
    print(
        f"PuLP {pulp.__version__}\n{'variables':>10}"
        + "".join(f"{name + ' s':>10}{'MB':>7}" for name in sides)
    )
    found = []
    for plants, shops in SIZES:
        with tempfile.TemporaryDirectory() as folder:
            write(Path(folder), plants, shops)
            row = []
            for build in sides.values():
                with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                    row.append(pool.submit(measure, build, Path(folder), not found).result())
        if not found and not np.allclose([optimum for *_, optimum in row], row[0][2]):
            sys.exit(f"The optima differ: {row}")
        print(
            f"{plants * shops:10,}" + "".join(f"{seconds:10.3f}{peak:7.0f}" for seconds, peak, _ in row),
            flush=True,
        )
        found.append(np.array([one[:2] for one in row]))
    ratios, growth = found[1][0, 0] / found[1][1:, 0], found[2][0] / found[1][0]
    print(
        "At 100,000: " + ", ".join(f"{r:.2f} x {name}" for r, name in zip(ratios, [*sides][1:], strict=True))
    )
    print(f"Ten times the rows: {growth[0]:.1f} x the time, {growth[1]:.1f} x the memory")
    return int(ratios[0] > 1.5 or growth.max() > 13)


if __name__ == "__main__":
    sys.exit(main())
