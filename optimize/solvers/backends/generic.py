"""Any other solver that PuLP finds. Each request is built afresh."""

from __future__ import annotations

import time
from collections.abc import Iterable
from typing import Any

import numpy as np
import pulp

from optimize.compat import make_solver, solve_problem
from optimize.errors import ProblemError
from optimize.model import INF
from optimize.solvers.backends.base import Backend, BackendRequest, BackendResult, BackendStatus
from optimize.solvers.backends.build import build
from optimize.solvers.backends.cbc import Cbc

_CBC = ("PULP_CBC_CMD", "COIN_CMD")
_STATUSES: dict[str, BackendStatus] = {
    "Optimal": "optimal",
    "GapLimit": "optimal",
    "Infeasible": "infeasible",
    "Unbounded": "undecided",
    "TimeLimit": "stopped",
    "Stopped": "stopped",
}
_ROUNDING = 5e-8  # Solvers that answer through a text file print about eight digits.


def find_in_pulp(name: str, registered: Iterable[str]) -> Backend:
    """`registered` names the solvers that need no finding, for the error to offer."""
    wanted = _CBC if name.upper() in ("CBC", *_CBC) else (name.upper(), f"{name.upper()}_CMD")
    known = [solver for solver in pulp.listSolvers() if solver.upper() in wanted]
    found = [solver for solver in known if make_solver(solver).available()]
    if not found:
        remedy = f"Use one of: {', '.join([*registered, *pulp.listSolvers(onlyAvailable=True)])}."
        if wanted is _CBC:
            remedy += " To get CBC: pip install 'pulp[cbc]'."
        raise ProblemError("solver.name", f"PuLP finds no solver {name!r}.", remedy)
    return Cbc(make_solver(found[0]).path) if wanted is _CBC else Generic(found[0])


class Generic(Backend):
    rounding = _ROUNDING

    def __init__(self, name: str) -> None:
        self.name = name

    def run(self, request: BackendRequest) -> BackendResult:
        began = time.monotonic()
        problem, variables = build(request)
        seconds = request.seconds - (time.monotonic() - began)
        if seconds <= 0:
            return BackendResult("stopped")
        status = _STATUSES.get(solve_problem(problem, self._solver(request, seconds)), "failed")
        if time.monotonic() - began >= request.seconds:
            # Some solvers report a search that was cut short as optimal or as infeasible.
            status = "stopped"
        if status not in ("optimal", "stopped"):
            return BackendResult(status)
        point = np.array([variable.varValue or 0.0 for variable in variables], float)
        return BackendResult(status, point) if status == "stopped" else BackendResult.optimal(request, point)

    def _solver(self, request: BackendRequest, seconds: float) -> Any:
        options: dict[str, Any] = {"timeLimit": None if seconds == INF else seconds}
        if self.name.startswith("GLPK"):
            return make_solver(self.name, **options)
        return make_solver(self.name, gapRel=request.gap, **options)
