"""CBC, on the file that PuLP writes for it.

PuLP reads CBC's answer from a listing of eight digits, too few to hold a stage at its optimum, and drops its
bound. So CBC is run here, and asked to save its answer in binary as well.
"""

from __future__ import annotations

import contextlib
import os
import re
import subprocess
import tempfile
import time

import numpy as np

from optimize.model import INF, Floats
from optimize.solvers.boundary import Answer, Request, Verdict
from optimize.solvers.build import build
from optimize.solvers.pulp_versions import expression

_VERDICTS: dict[str, Verdict] = {
    "Optimal": "optimal",
    "Infeasible": "infeasible",
    "Integer": "infeasible",
    "Unbounded": "undecided",
    "Stopped": "stopped",
}
_SAVE = "-printingOptions all -solution out.txt -saveSolution out.bin"
_FOR_EVER = 1e6
_GRACE = 2.0
"""The seconds by which CBC may overrun its limit before it is ended."""


class Cbc:
    # PuLP writes thirteen digits.
    rounding = 5e-13

    def __init__(self, path: str) -> None:
        self.path = path

    def run(self, request: Request) -> Answer:
        deadline = time.monotonic() + request.seconds
        with tempfile.TemporaryDirectory(prefix="aspira-") as folder:
            problem, variables = build(request)
            # CBC can crash if there are no rows, or an open-ended column is in none. This row binds nothing.
            spare = problem.add_variable(f"x{len(variables):07}", None, None)
            idle = [spare, *(variables[j] for j in _idle(request))]
            problem.addConstraint(expression((column, 1.0) for column in idle) == 0, "idle")
            problem.writeMPS(os.path.join(folder, "in.mps"))
            try:
                log = self._call(request, folder, deadline, _SAVE)
            except subprocess.TimeoutExpired:
                return Answer("stopped")
            except subprocess.CalledProcessError:
                # CBC 2.10 can crash on leaving an unbounded program, and on saving an infeasible one.
                with contextlib.suppress(OSError, IndexError, ValueError):
                    if _read(folder, len(request.lower))[0] == "undecided":
                        return Answer("undecided")
                log = self._call(request, folder, deadline, "")
                return Answer("infeasible" if "Problem is infeasible" in log else "failed")
            verdict, point = _read(folder, len(request.lower))
        if verdict != "optimal" and time.monotonic() >= deadline:
            # CBC can report a search that was cut short as infeasible.
            verdict = "stopped"
        if verdict == "optimal":
            value = request.cost(point)
            return Answer(
                verdict, point, value - (request.gap * abs(value) if request.integer.any() else 0.0)
            )
        if verdict != "stopped":
            return Answer(verdict)
        # The log gives the bound to three decimals.
        bound = re.search(r"^Lower bound:\s+(-?\d+\.\d+)", log, re.MULTILINE)
        return Answer(verdict, point, float(bound[1]) - 1e-3 if bound else -INF)

    def _call(self, request: Request, folder: str, deadline: float, then: str) -> str:
        seconds = max(0.0, deadline - time.monotonic())
        return subprocess.run(
            [self.path, "in.mps", *_commands(request, seconds).split(), *then.split()],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            check=True,
            timeout=seconds + _GRACE if seconds < _FOR_EVER else None,
        ).stdout.decode(errors="replace")


def _idle(request: Request) -> list[int]:
    model = request.model
    binding = (np.isfinite(model.row_lower) | np.isfinite(model.row_upper))[model.row_of]
    used = np.concatenate([model.index[binding], *(row.index for row in request.rows)])
    return [int(j) for j in np.setdiff1d(np.flatnonzero(request.upper - request.lower == INF), used)]


def _commands(request: Request, seconds: float) -> str:
    # By default CBC ignores improvements under 1e-5, and its preprocessing can cut off the optimum.
    commands = f"-increment 1e-9 -preprocess off -dualTolerance 1e-9 -ratio {request.gap}"
    if seconds < _FOR_EVER:
        commands += f" -timeMode elapsed -sec {seconds}"
    if request.careful:
        commands += " -presolve off -cuts off -primalTolerance 1e-9 -integerTolerance 1e-9"
    return commands + (" -solve" if request.integer.any() else " -initialSolve")


def _read(folder: str, count: int) -> tuple[Verdict, Floats]:
    """The listing gives the status and the columns' order; the binary file gives their values."""
    with open(os.path.join(folder, "out.txt"), encoding="ascii") as listing:
        verdict = _VERDICTS.get(listing.readline().split()[0], "failed")
        columns = [int(j) for j in re.findall(r"\bx(\d{7,})\b", listing.read())]
    # Two counts and the objective come first, then the rows' values and duals, then the columns'.
    numbers = np.fromfile(os.path.join(folder, "out.bin"), float, offset=16)
    point = np.zeros(count + 1)
    point[columns] = numbers[len(numbers) - 2 * len(columns) :][: len(columns)]
    return verdict, point[:count]
