"""One minimisation that can be believed."""

from __future__ import annotations

import copy
import time
from dataclasses import replace

import numpy as np

from optimize.interrupt import interrupted
from optimize.model import (
    INF,
    ZERO,
    Linear,
    Model,
    Program,
    Reals,
    misleads_presolve,
    rescaled,
    row_misleads_presolve,
    tightened,
    unit,
)
from optimize.solvers.backends import open_backend
from optimize.solvers.backends.base import BackendRequest, BackendResult
from optimize.solvers.branching import BranchAndBound, VerifiedResult
from optimize.solvers.progress import SearchProgress
from optimize.solvers.settings import FULL, Effort, Solver

_STEP_WORK = 200
_FEW_INTEGERS = 100
"""Up to this many, heuristics and restarts take longer than the search that they are meant to shorten."""


def _work(request: BackendRequest, result: BackendResult) -> float:
    """Roughly the microseconds that a run and its check take, but the same on every machine."""
    size = len(request.model.value) + len(request.lower)
    if request.integer.any():
        return 5_000 + 5 * size + result.iterations * (100 + size / 100)
    return 1_500 + size / 5 + result.iterations * (20 + size / 150)


class VerifiedSolver:
    """A backend, kept warm, whose every plan is checked; and the deadline that all its work shares.

    A `SolverSession` has one, and its goal programs, payoff table and diagnoses all minimise through it.
    """

    def __init__(self, model: Model, settings: Solver) -> None:
        self.model = rescaled(model)
        """The same feasible set in units that suit a solver. Programs are built on this."""
        self.settings = settings
        self.backend = open_backend(settings.name)
        self.rounding = self.backend.rounding
        self.deadline = INF
        """By `time.monotonic`."""
        self.grace = 0.0
        """The seconds that roundings may still take after the deadline or a stop."""
        self.repeated = False
        """Whether its programs are one of many, so that a search is not worth preparing at length."""
        self.steps = self.iterations = 0
        """Of all its searches so far: steps as `Effort` counts them, and the simplex method's iterations."""
        self.fault = "it gave no answer that passes the check"
        self.progress = SearchProgress()
        self._safe: tuple[Model, Model, bool] | None = None

    def cold_copy(self) -> VerifiedSolver:
        """The same with a backend that has solved nothing, and so can be pickled."""
        other = copy.copy(self)
        other.backend, other.progress = open_backend(self.settings.name), SearchProgress()
        other.grace = 0.0
        return other

    def with_bounds(self, model: Model) -> VerifiedSolver:
        """For a model with the same coefficients. It shares the warm backend, and has the same deadline."""
        other = copy.copy(self)
        other.model = replace(rescaled(model), value=self.model.value)
        other.progress, other.grace, other.repeated = SearchProgress(), 0.0, True
        return other

    def remaining(self) -> float:
        return 0.0 if interrupted() else self.deadline - time.monotonic()

    def minimize(
        self,
        program: Program,
        objective: Linear,
        effort: Effort = FULL,
        *,
        scale: float | None = None,
        start: Reals | None = None,
        careful: bool = False,
    ) -> VerifiedResult:
        scale = scale or unit(objective.value)
        cost, last = Linear(objective.index, objective.value / scale), self.steps + effort.steps
        model, presolve = self._made_safe(program.model)
        if presolve and model.integer.any():
            presolve = not any(row_misleads_presolve(model, row) for row in program.rows)

        def poll(value: float, bound: float) -> bool:
            self.steps += 1
            self.backend.work += _STEP_WORK
            asked = self.progress.poll(value * scale + objective.constant, bound * scale + objective.constant)
            return asked or (self.steps > last and (value < INF or start is not None))

        root = BackendRequest.of(
            replace(program, model=model),
            cost,
            gap=self.settings.gap if effort.gap is None else effort.gap,
            slack=effort.slack / scale,
            start=start,
            careful=careful,
            presolve=presolve,
            plain=effort.plain or (self.repeated and int(model.integer.sum()) <= _FEW_INTEGERS),
            poll=poll,
        )
        if np.any(root.lower > root.upper) or np.any(root.model.row_lower > root.model.row_upper):
            return VerifiedResult("infeasible")
        began = time.monotonic()
        search = BranchAndBound(self, program, min(self.deadline, began + effort.seconds))
        if effort.rounding is None or not root.integer.any():
            found = search.explore(root)
        elif self.remaining() > 0:
            found = search.round(root, effort.rounding)
        else:
            search.deadline = began + self.grace
            found = search.round(replace(root, heeds_stop=False), effort.rounding)
            self.grace -= time.monotonic() - began
        return replace(found, bound=found.bound * scale + objective.constant)

    def run(self, request: BackendRequest, deadline: float) -> BackendResult:
        seconds = deadline - time.monotonic()
        if seconds <= 0 or (request.heeds_stop and interrupted()):
            return BackendResult("stopped")
        try:
            result = self.backend.run(replace(request, seconds=seconds))
        except Exception as error:  # Whatever a solver raises, the plans found before it still stand.
            self.fault = f"it raised {type(error).__name__}: {error}"
            return BackendResult("failed")
        self.progress.raise_pending()
        self.iterations += result.iterations
        self.backend.work += _work(request, result)
        if result.status != "undecided":
            return result
        if not len(request.cost.index):
            return BackendResult("infeasible")
        feasible = self.run(replace(request, cost=ZERO), deadline)
        return BackendResult("unbounded" if feasible.status == "optimal" else feasible.status)

    def _made_safe(self, model: Model) -> tuple[Model, bool]:
        """The model as a search should see it, and whether presolve can be trusted with that."""
        if not model.integer.any():
            return model, True
        if self._safe is None or self._safe[0] is not model:
            safe = tightened(model)
            self._safe = model, safe, not misleads_presolve(safe)
        return self._safe[1:]
