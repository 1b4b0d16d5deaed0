"""Published fronts: `aspira.front` beside pyaugmecon on the same HiGHS, in processor seconds."""

import argparse
import json
import subprocess
import tempfile
import time
from contextlib import nullcontext
from pathlib import Path
from unittest import mock

import numpy as np
from timing import timed

import aspira


def case(goals, rows, low, high, sign, front):
    """A model of binaries. `sign` is 1 if more is better, and -1 if less is."""
    parts = {"goals": goals, "rows": rows, "low": low, "high": high, "sign": sign, "front": front}
    return {key: np.asarray(value).tolist() for key, value in parts.items()}


def numbers(path):
    lines = [line for line in path.read_text().splitlines() if not line.startswith("#")]
    return np.array(" ".join(lines).split(), float)


def knapsack(folder):
    a, b, c, front = (
        np.loadtxt(folder / f"{name}.csv", delimiter=",", skiprows=1)[:, 1:]
        for name in ("a", "b", "c", "pareto_sols")
    )
    return case(c, a, [None] * len(a), b[:, 0], 1, front)


def voptlib_knapsack(folder):
    data = numbers(folder / "2KP50-11.dat")
    *goals, weights = data[3:-1].reshape(3, -1)
    return case(goals, [weights], [None], data[-1:], 1, np.loadtxt(folder / "2KP50-11.front.txt"))


def partitioning(folder):
    data = iter(numbers(folder / "biosppnw41.txt").astype(int))
    rows = np.zeros((next(data), next(data)))
    goals, ones = np.zeros((2, rows.shape[1])), np.ones(len(rows))
    for j in range(rows.shape[1]):
        goals[:, j] = next(data), next(data)
        rows[[next(data) - 1 for _ in range(next(data))], j] = 1
    return case(goals, rows, ones, ones, -1, np.loadtxt(folder / "biosppnw41.front.txt", skiprows=2))


def assignment(folder):
    table, front = (
        np.loadtxt(folder / name, delimiter=",", skiprows=1) for name in ("costs.csv", "front.csv")
    )
    rows = [1.0 * (keys == key) for keys in table.T[:2] for key in np.unique(keys)]
    return case(table.T[2:], rows, np.ones(len(rows)), np.ones(len(rows)), -1, front)


CASES = {
    "2KP50-11": lambda data: voptlib_knapsack(data / "fronts"),
    "biosppnw41": lambda data: partitioning(data / "fronts"),
    "2kp50": lambda data: knapsack(data / "fronts" / "2kp50"),
    "assignment": lambda data: assignment(data / "tables" / "assignment"),
    "3kp40": lambda data: knapsack(data / "fronts" / "3kp40"),
}


def study_of(model):
    def terms(row):
        return {f"x{j}": a for j, a in enumerate(row) if a}

    limits = enumerate(zip(model["rows"], model["low"], model["high"], strict=True))
    sense = "max" if model["sign"] > 0 else "min"
    return {
        "variables": {f"x{j}": {"type": "binary"} for j in range(len(model["goals"][0]))},
        "constraints": {
            f"r{i}": {"expr": terms(row), "min": low, "max": high} for i, (row, low, high) in limits
        },
        "goals": {f"g{k}": {"expr": terms(goal), "sense": sense} for k, goal in enumerate(model["goals"])},
    }


def by_aspira(model, cap, *, listing):
    off = mock.patch("optimize.pareto.front.can_list", return_value=False)
    with nullcontext() if listing else off:
        seconds, front = timed(lambda: aspira.front(study_of(model), time_limit=cap), clock=time.process_time)
    points = [list(point.goals.values()) for point in front.points]
    return f"{seconds:.2f} s, {tally(points, model)}, {'complete' if front.complete else 'incomplete'}"


def by_peer(model, cap, python):
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "found.json")
        command = [python, Path(__file__).with_name("augmecon.py"), output]
        subprocess.run(
            command, input=json.dumps(model | {"cap": cap}).encode(), check=True, stdout=subprocess.PIPE
        )
        found = json.loads(output.read_text())
    within = (
        f"{found['highs']:.2f} s in {found['solves']} runs of HiGHS{', capped' * (found['highs'] >= cap)}"
    )
    return f"{found['seconds']:.2f} s ({within}), {tally(found['points'], model)}"


def tally(points, model):
    found, published = ({*map(tuple, one)} for one in (points, model["front"]))
    return f"{len(found & published)} of {len(published)} points and {len(found - published)} others"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds fronts/ and tables/assignment/")
    parser.add_argument("cases", nargs="*", default=list(CASES))
    parser.add_argument("--peer", metavar="PYTHON", help="a Python that has pyaugmecon and highspy")
    parser.add_argument("--cap", type=float, default=600, help="the most seconds for one front")
    parser.add_argument(
        "--unlisted", action="store_true", help="also with HiGHS alone, as for other integers"
    )
    options = parser.parse_args()
    for name in options.cases:
        model = CASES[name](options.data)
        print(name, "aspira:", by_aspira(model, options.cap, listing=True), flush=True)
        if options.unlisted:
            print(name, "aspira, unlisted:", by_aspira(model, options.cap, listing=False), flush=True)
        if options.peer:
            print(name, "pyaugmecon:", by_peer(model, options.cap, options.peer), flush=True)


if __name__ == "__main__":
    main()
