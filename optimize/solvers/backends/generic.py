"""Any other solver that PuLP finds. Each request is built afresh."""

from __future__ import annotations

import time
from typing import Any

import numpy as np
import pulp

from optimize.errors import ProblemError
from optimize.model import INF
from optimize.solvers.boundary import Answer, Backend, Request
from optimize.solvers.build import build
from optimize.solvers.cbc import Cbc
from optimize.solvers.pulp_versions import make_solver, solve

_CBC = ("PULP_CBC_CMD", "COIN_CMD")


def find(name: str) -> Backend:
    wanted = _CBC if name.upper() in ("CBC", *_CBC) else (name.upper(), f"{name.upper()}_CMD")
    known = [solver for solver in pulp.listSolvers() if solver.upper() in wanted]
    found = [solver for solver in known if make_solver(solver).available()]
    if not found:
        remedy = f"Use one of: {', '.join(['highs', *pulp.listSolvers(onlyAvailable=True)])}."
        if wanted is _CBC:
            remedy += " To get CBC: pip install 'pulp[cbc]'."
        raise ProblemError("solver.name", f"PuLP finds no solver {name!r}.", remedy)
    return Cbc(make_solver(found[0]).path) if wanted is _CBC else Generic(found[0])


class Generic:
    # Solvers that answer through a text file print about eight digits.
    rounding = 5e-8

    def __init__(self, name: str) -> None:
        self.name = name

    def run(self, request: Request) -> Answer:
        began = time.monotonic()
        problem, variables = build(request)
        seconds = request.seconds - (time.monotonic() - began)
        if seconds <= 0:
            return Answer("stopped")
        verdict = solve(problem, self._solver(request, seconds))
        if time.monotonic() - began >= request.seconds:
            # Some solvers report a search that was cut short as optimal or as infeasible.
            verdict = "stopped"
        if verdict not in ("optimal", "stopped"):
            return Answer(verdict)
        point = np.array([variable.varValue or 0.0 for variable in variables], float)
        if verdict == "stopped":
            return Answer(verdict, point)
        value = request.cost(point)
        return Answer(verdict, point, value - (request.gap * abs(value) if request.integer.any() else 0.0))

    def _solver(self, request: Request, seconds: float) -> Any:
        options: dict[str, Any] = {"timeLimit": None if seconds == INF else seconds}
        if self.name.startswith("GLPK"):
            return make_solver(self.name, **options)
        return make_solver(self.name, gapRel=request.gap, **options)
