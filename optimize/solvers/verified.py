"""One minimisation that can be believed.

A solver's integers are only nearly whole, and nearly 0 times a large coefficient is not small. So each
answer is rounded, its integers are fixed, and the rest is solved again. If that costs more than the solver
claimed, the search here branches on the offender itself.
"""

from __future__ import annotations

import copy
import time
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from optimize.interrupt import interrupted
from optimize.model import (
    FEASIBILITY_TOLERANCE,
    INF,
    ZERO,
    Linear,
    Model,
    Program,
    Reals,
    first_violation,
    misleads_presolve,
    rescaled,
    row_misleads_presolve,
    rows_hold,
    snapped,
    tightened,
    unit,
)
from optimize.solvers.backends import open_backend
from optimize.solvers.backends.base import BackendRequest, BackendResult
from optimize.solvers.progress import Listener, SearchProgress
from optimize.solvers.settings import Solver

Termination = Literal["optimal", "stopped", "infeasible", "unbounded", "failed"]
"""How a minimisation ended. `stopped` is by the time limit."""
_MOST_NODES = 10_000
_OBJECTIVE_ROUNDING = 1e-13  # Of a cost, as a share of its terms' magnitudes.
_NEARLY_WHOLE = 1e-9  # An integer whose error moves no row by more than this is not worth branching on.


@dataclass(frozen=True, eq=False)
class VerifiedResult:
    termination: Termination
    plan: Reals | None = None
    """Checked values of the model's variables."""
    bound: float = -INF
    """A proved lower bound on the objective."""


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
        self.skip_heuristics = False
        """Whether its programs are one of many, so that a search is not worth preparing at length."""
        self.fault = "it gave no answer that passes the check"
        self.progress = SearchProgress()
        self._safe: tuple[Model, Model, bool] | None = None

    @property
    def listener(self) -> Listener | None:
        """Told of each phase, and a few times a second during a search. What it raises ends the solve."""
        return self.progress.listener

    @listener.setter
    def listener(self, listener: Listener | None) -> None:
        self.progress.listener = listener

    def cold_copy(self) -> VerifiedSolver:
        """The same with a backend that has solved nothing, and so can be pickled."""
        other = copy.copy(self)
        other.backend, other.progress = open_backend(self.settings.name), SearchProgress()
        return other

    def remaining(self) -> float:
        return 0.0 if interrupted() else self.deadline - time.monotonic()

    def minimize(
        self,
        program: Program,
        objective: Linear,
        *,
        scale: float | None = None,
        start: Reals | None = None,
        seconds: float = INF,
        careful: bool = False,
        exact: bool = False,
    ) -> VerifiedResult:
        """With `exact`, the solver's `gap` does not apply."""
        scale = scale or unit(objective.value)
        cost = Linear(objective.index, objective.value / scale)
        gap, skip = 0.0 if exact else self.settings.gap, self.skip_heuristics
        model, presolve = self._made_safe(program.model)
        if presolve and model.integer.any():
            presolve = not any(row_misleads_presolve(model, row) for row in program.rows)
        options = {
            "gap": gap,
            "start": start,
            "careful": careful,
            "presolve": presolve,
            "skip_heuristics": skip,
            "poll": lambda *costs: self.progress.poll(*(c * scale + objective.constant for c in costs)),
        }
        root = BackendRequest.of(replace(program, model=model), cost, **options)
        if np.any(root.lower > root.upper) or np.any(root.model.row_lower > root.model.row_upper):
            return VerifiedResult("infeasible")
        deadline = min(self.deadline, time.monotonic() + seconds)
        found = _BranchAndBound(self, program, deadline).explore(root)
        return replace(found, bound=found.bound * scale + objective.constant)

    def _made_safe(self, model: Model) -> tuple[Model, bool]:
        """The model as a search should see it, and whether presolve can be trusted with that."""
        if not model.integer.any():
            return model, True
        if self._safe is None or self._safe[0] is not model:
            safe = tightened(model)
            self._safe = model, safe, not misleads_presolve(safe)
        return self._safe[1:]


class _BranchAndBound:
    """One minimisation. It has a single node unless the backend's integers or indicators do not hold."""

    def __init__(self, solver: VerifiedSolver, program: Program, deadline: float) -> None:
        self.solver, self.program, self.deadline = solver, program, deadline
        self.best: Reals | None = None
        self.value = INF

    def explore(self, root: BackendRequest) -> VerifiedResult:
        open_nodes, bound = [(root, -INF)], INF
        termination: Termination = "optimal"
        for _ in range(_MOST_NODES):
            if not open_nodes or termination != "optimal":
                break
            node, inherited = open_nodes.pop()
            result = self._run(node)
            if result.status == "infeasible":
                continue
            if result.status == "unbounded":
                if not (children := self._split_indicator(node, None)):
                    return VerifiedResult("unbounded")
            else:
                children, termination = self._examine(node, result)
            floor = max(inherited, result.bound)
            open_nodes += [(replace(child, start=None), floor) for child in children]
            if not children:
                bound = min(bound, floor)
        if open_nodes and termination == "optimal":
            termination = "failed"
        bound = min([bound, self.value, *(floor for _, floor in open_nodes)])
        if self.best is None and termination == "optimal":
            return VerifiedResult("infeasible")
        plan = None if self.best is None else self.best[: len(root.model.names)]
        return VerifiedResult(termination, plan, bound)

    def _examine(
        self, node: BackendRequest, result: BackendResult
    ) -> tuple[list[BackendRequest], Termination]:
        """Keep the plan that an answer holds, and say which nodes must still be explored."""
        if result.point is None or not np.isfinite(result.point).all():
            return [], "stopped" if result.status == "stopped" else "failed"
        raw = np.clip(result.point, node.lower, node.upper)
        point = self._polished(node, raw, out_of_time=result.status == "stopped")
        if point is not None and node.cost(point) < self.value:
            self.best, self.value = point, node.cost(point)
        if result.status == "stopped":
            return [], "stopped"
        noise = FEASIBILITY_TOLERANCE + (_OBJECTIVE_ROUNDING + 2 * self.solver.rounding) * node.cost.size(raw)
        if self.value <= node.cost(result.point) + noise:
            return [], "optimal"
        if children := self._split_indicator(node, raw) or self._split_integer(node, raw):
            return children, "optimal"
        if point is not None:
            return [], "optimal"
        return [], "stopped" if time.monotonic() >= self.deadline or interrupted() else "failed"

    def _polished(self, node: BackendRequest, raw: Reals, *, out_of_time: bool) -> Reals | None:
        """A checked point with the integers of `raw`, made whole."""
        whole = np.round(raw)
        lower, upper = np.where(node.integer, whole, node.lower), np.where(node.integer, whole, node.upper)
        for column, binary in self.program.indicators:
            if whole[binary] == 0:
                upper[column] = 0.0
        candidates = [raw]
        if node.integer.any() and not node.integer.all() and not out_of_time:
            fixed = replace(node, lower=lower, upper=upper, integer=np.zeros_like(node.integer))
            refit = self._run(fixed)
            if refit.status == "optimal" and refit.point is not None:
                candidates.insert(0, refit.point)
        for candidate in candidates:
            point = snapped(candidate, lower, upper)
            broken = first_violation(node.model, point[: len(node.model.names)], self.solver.rounding)
            if broken is None and rows_hold(node.rows, point, self.solver.rounding):
                return point
            self.solver.fault = f"its plan breaks {broken or 'an earlier stage'}"
        return None

    def _split_indicator(self, node: BackendRequest, raw: Reals | None) -> list[BackendRequest]:
        for column, binary in self.program.indicators:
            undecided = node.lower[binary] < node.upper[binary]
            if undecided and (raw is None or (raw[binary] < 0.5 and raw[column] > 0)):
                return self._split(node, binary, 0.5)
        return []

    def _split_integer(self, node: BackendRequest, raw: Reals) -> list[BackendRequest]:
        error = np.where(node.integer, np.abs(raw - np.round(raw)), 0.0)
        leverage = np.ones(len(raw))
        np.maximum.at(leverage, node.model.index, np.abs(node.model.value))
        np.maximum.at(leverage, node.cost.index, np.abs(node.cost.value))
        for row in node.rows:
            np.maximum.at(leverage, row.index, np.abs(row.value))
        j = int(np.argmax(error * leverage))
        return self._split(node, j, raw[j]) if error[j] * leverage[j] > _NEARLY_WHOLE else []

    def _split(self, node: BackendRequest, j: int, at: float) -> list[BackendRequest]:
        lower, upper = node.lower.copy(), node.upper.copy()
        lower[j], upper[j] = np.ceil(at), np.floor(at)
        for column, binary in self.program.indicators:
            if binary == j:
                upper[column] = 0.0
        return [replace(node, lower=lower), replace(node, upper=upper)]

    def _run(self, request: BackendRequest) -> BackendResult:
        seconds = self.deadline - time.monotonic()
        if seconds <= 0 or interrupted():
            return BackendResult("stopped")
        try:
            result = self.solver.backend.run(replace(request, seconds=seconds))
        except Exception as error:  # Whatever a solver raises, the plans found before it still stand.
            self.solver.fault = f"it raised {type(error).__name__}: {error}"
            return BackendResult("failed")
        self.solver.progress.raise_pending()
        if result.status != "undecided":
            return result
        if not len(request.cost.index):
            return BackendResult("infeasible")
        feasible = self._run(replace(request, cost=ZERO))
        return BackendResult("unbounded" if feasible.status == "optimal" else feasible.status)
