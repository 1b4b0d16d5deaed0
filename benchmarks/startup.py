"""Time `aspira solve` on the example of Abbasian et al. (2018) against importing its four main libraries.

Run it with the environment's own Python: `.venv/bin/python benchmarks/startup.py`.
It exits with 1 if the command takes more than 1.5 times the imports plus 0.3 s.
Aspira is compiled to bytecode first, as pip has done for the libraries.
"""

from __future__ import annotations

import argparse
import compileall
import statistics
import subprocess
import sys
import tempfile
import time
from importlib import resources
from pathlib import Path

from aspira import examples


def seconds(command: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def commands(folder: Path) -> dict[str, list[str]]:
    aspira = str(Path(sys.executable).with_name("aspira"))
    found = {"imports": [sys.executable, "-c", "import numpy, pulp, highspy, pydantic"]}
    for name in ("abbasian-independent", "abbasian-dependent"):
        study = folder / f"{name}.yaml"
        study.write_text(examples.text(name), encoding="utf-8")
        found[name] = [aspira, "solve", str(study)]
        found[f"{name} --json"] = [aspira, "solve", str(study), "--json"]
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=15)
    rounds = parser.parse_args().rounds

    for package in ("aspira", "elicit", "optimize", "service"):
        compileall.compile_dir(str(resources.files(package)), quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        timed = commands(Path(folder))
        # The commands take turns, so that a busy moment slows all alike. The first round warms the caches.
        runs = [{name: seconds(command) for name, command in timed.items()} for _ in range(rounds + 1)][1:]
    medians = {name: statistics.median(run[name] for run in runs) for name in timed}

    baseline = medians["imports"]
    allowed = 1.5 * baseline + 0.3
    print(f"Medians of {rounds} rounds; allowed: {allowed:.3f} s")
    for name, median in medians.items():
        print(f"{name:30}{median:7.3f} s{median / baseline:6.2f} x imports{median / allowed:6.0%} of allowed")
    return int(max(medians.values()) > allowed)


if __name__ == "__main__":
    sys.exit(main())
