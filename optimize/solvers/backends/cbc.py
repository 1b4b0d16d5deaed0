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

from optimize.compat import expression
from optimize.model import INF, Reals
from optimize.solvers.backends.base import Backend, BackendRequest, BackendResult, BackendStatus
from optimize.solvers.backends.build import build

_STATUSES: dict[str, BackendStatus] = {
    "Optimal": "optimal",
    "Infeasible": "infeasible",
    "Integer": "infeasible",
    "Unbounded": "undecided",
    "Stopped": "stopped",
}
# By default CBC ignores improvements under 1e-5, and its preprocessing can cut off the optimum.
_ALWAYS = "-increment 1e-9 -preprocess off -dualTolerance 1e-9"
_CAREFUL = "-presolve off -cuts off -primalTolerance 1e-9 -integerTolerance 1e-9"
_SAVE = "-printingOptions all -solution out.txt -saveSolution out.bin"
_ROUNDING = 5e-13  # PuLP writes thirteen digits.
_LOG_PRECISION = 1e-3  # The log gives the bound to three decimals.
_FOR_EVER = 1e6  # Seconds that count as no limit.
_GRACE = 2.0
"""The seconds by which CBC may overrun its limit before it is ended."""


class Cbc(Backend):
    """CBC as a program of its own, started afresh for each request."""

    rounding = _ROUNDING

    def __init__(self, path: str) -> None:
        self.path = path

    def run(self, request: BackendRequest) -> BackendResult:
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
                return BackendResult("stopped")
            except subprocess.CalledProcessError:
                # CBC 2.10 can crash on leaving an unbounded program, and on saving an infeasible one.
                with contextlib.suppress(OSError, IndexError, ValueError):
                    if _read(folder, len(request.lower))[0] == "undecided":
                        return BackendResult("undecided")
                log = self._call(request, folder, deadline, "")
                return BackendResult("infeasible" if "Problem is infeasible" in log else "failed")
            status, point = _read(folder, len(request.lower))
        if status != "optimal" and time.monotonic() >= deadline:
            # CBC can report a search that was cut short as infeasible.
            status = "stopped"
        if status == "optimal":
            return BackendResult.optimal(request, point)
        if status != "stopped":
            return BackendResult(status)
        bound = re.search(r"^Lower bound:\s+(-?\d+\.\d+)", log, re.MULTILINE)
        return BackendResult(status, point, float(bound[1]) - _LOG_PRECISION if bound else -INF)

    def _call(self, request: BackendRequest, folder: str, deadline: float, then: str) -> str:
        seconds = max(0.0, deadline - time.monotonic())
        return subprocess.run(
            [self.path, "in.mps", *_commands(request, seconds).split(), *then.split()],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            check=True,
            timeout=seconds + _GRACE if seconds < _FOR_EVER else None,
        ).stdout.decode(errors="replace")


def _idle(request: BackendRequest) -> list[int]:
    model = request.model
    binding = (np.isfinite(model.row_lower) | np.isfinite(model.row_upper))[model.row_of]
    used = np.concatenate([model.index[binding], *(row.index for row in request.rows)])
    return [int(j) for j in np.setdiff1d(np.flatnonzero(request.upper - request.lower == INF), used)]


def _commands(request: BackendRequest, seconds: float) -> str:
    commands = f"{_ALWAYS} -ratio {request.gap}"
    if seconds < _FOR_EVER:
        commands += f" -timeMode elapsed -sec {seconds}"
    if request.careful or not request.presolve:
        commands += f" {_CAREFUL}"
    return commands + (" -solve" if request.integer.any() else " -initialSolve")


def _read(folder: str, count: int) -> tuple[BackendStatus, Reals]:
    """The listing gives the status and the columns' order; the binary file gives their values."""
    with open(os.path.join(folder, "out.txt"), encoding="ascii") as listing:
        status = _STATUSES.get(listing.readline().split()[0], "failed")
        columns = [int(j) for j in re.findall(r"\bx(\d{7,})\b", listing.read())]
    # Two counts and the objective come first, then the rows' values and duals, then the columns'.
    numbers = np.fromfile(os.path.join(folder, "out.bin"), float, offset=16)
    point = np.zeros(count + 1)
    point[columns] = numbers[len(numbers) - 2 * len(columns) :][: len(columns)]
    return status, point[:count]
