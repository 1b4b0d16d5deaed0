"""Time and memory at ten times each usual size.

    python benchmarks/growth.py [--only goals people]

Each case runs in a fresh process. Time is the processor's, the best of three, without the time inside HiGHS,
which is shown apart. Memory is the peak of what Python and NumPy allocate, in a further run. It exits with 1
if either grows more than 13 times where the work grows 10 times.
"""

import argparse
import sys
import tempfile
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
from models import production
from timing import watch_highs

import aspira

MOST = 13


def solving(document):
    def work():
        if (status := aspira.solve(aspira.load(document)).status) != "optimal":
            raise RuntimeError(status)

    return work


def panel(people):
    document, rng = production(50, 25, 3), np.random.default_rng(0)
    for beliefs in (goal["beliefs"] for goal in document["goals"].values()):
        beliefs["panel"] = {
            f"person {k}": {
                "utilities": {
                    name: {"prior": prior, "likelihood": {"sign": rng.uniform(0.1, 0.9)}}
                    for name, prior in zip(beliefs["utilities"], rng.dirichlet([3, 3, 3]), strict=True)
                }
            }
            for k in range(people)
        }
    return solving(document | {"draws": 1000})


def stored(studies):
    """The same requests, however many other studies the database holds."""
    from tests.released.stored import client_on
    from tests.service.calls import invite, ok, store

    folder, document = tempfile.TemporaryDirectory(), production(5, 2, 2)
    client = client_on(folder.name, log_level="error")
    for _ in range(studies):
        interview = invite(client, address := store(client, document))

    def work(folder=folder):
        for path in ("/v1/studies", address, f"{address}/interviews", interview) * 10:
            ok(client.get(path))

    return work


SIZES = {
    "variables": (2_000, lambda n: solving(production(n, 20, 3))),
    "goals": (5, lambda n: solving(production(200, 100, n))),
    "levels": (20, lambda n: solving(production(50, 25, 3, levels=n, choice="expected") | {"draws": 100})),
    "people": (50, panel),
    "draws": (2_000, lambda n: solving(production(50, 25, 3) | {"draws": n})),
    "stored studies": (200, stored),
}


def measure(name, size):
    work, inside, times = SIZES[name][1](size), watch_highs(), []
    for _ in range(3):
        inside.clear()
        began = time.process_time()
        work()
        solver = sum(seconds for seconds, _ in inside)
        times.append((time.process_time() - began - solver, solver))
    tracemalloc.start()
    work()
    return *min(times), tracemalloc.get_traced_memory()[1] / 2**20


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", nargs="+", choices=SIZES, default=SIZES, metavar="SIZE")
    steep = False
    print(f"{'':16}{'from':>7}" + "".join(f"{what:>26}" for what in ("own s", "HiGHS s", "MB")))
    for name in parser.parse_args().only:
        usual = SIZES[name][0]
        with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
            small, large = (pool.submit(measure, name, size).result() for size in (usual, 10 * usual))
        cells = [f"{a:8.3f} →{b:8.3f} {b / a if a else 1:5.1f}× " for a, b in zip(small, large, strict=True)]
        print(f"{name:16}{usual:7,}{''.join(cells)}", flush=True)
        steep |= max(large[0] / small[0], large[2] / small[2]) > MOST
    return int(steep)


if __name__ == "__main__":
    sys.exit(main())
