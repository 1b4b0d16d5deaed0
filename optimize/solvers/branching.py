"""From a backend's answers to a plan that holds.

A solver's integers are only nearly whole, and nearly 0 times a large coefficient is not small. So each
answer is rounded, its integers are fixed, and the rest is solved again. If that costs more than the solver
claimed, the search here branches on the offender itself.
"""

from __future__ import annotations

import time
from dataclasses import dataclass, replace
from typing import Literal, Protocol

import numpy as np

from optimize.interrupt import interrupted
from optimize.model import (
    FEASIBILITY_TOLERANCE,
    INF,
    ROW_TOLERANCE,
    Program,
    Reals,
    first_violation,
    rows_hold,
    snapped,
)
from optimize.solvers.backends.base import BackendRequest, BackendResult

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


class Runner(Protocol):
    """What the search needs of a `VerifiedSolver`."""

    rounding: float
    fault: str

    def run(self, request: BackendRequest, deadline: float) -> BackendResult: ...


class BranchAndBound:
    """One minimisation. It has a single node unless the backend's integers or indicators do not hold."""

    def __init__(self, solver: Runner, program: Program, deadline: float) -> None:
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
            result = self.solver.run(node, self.deadline)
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

    def round(self, root: BackendRequest, seconds: float) -> VerifiedResult:
        """Search next to the relaxed optimum; if no plain rounding of it holds, as far as the start too."""
        relaxed = self.solver.run(replace(root, integer=np.zeros_like(root.integer)), self.deadline)
        if relaxed.status != "optimal" or relaxed.point is None:
            return VerifiedResult("unbounded" if relaxed.status == "unbounded" else "stopped")
        count, low, high = len(root.model.names), relaxed.point + ROW_TOLERANCE, relaxed.point - ROW_TOLERANCE
        low, high = (np.where(root.integer, ends, relaxed.point) for ends in (np.floor(low), np.ceil(high)))
        for whole in (low, high):
            if self.best is None and (point := self._polished(root, whole, out_of_time=False)) is not None:
                self.best, self.value = point, root.cost(point)
        start = root.start if self.best is None else self.best[:count]
        if start is not None:
            low[:count], high[:count] = np.minimum(low[:count], start), np.maximum(high[:count], start)
        if self.value > relaxed.bound + FEASIBILITY_TOLERANCE:
            self.deadline = min(self.deadline, time.monotonic() + seconds)
            lower, upper = np.where(root.integer, low, root.lower), np.where(root.integer, high, root.upper)
            self.explore(replace(root, lower=lower, upper=upper, start=start))
        closed = root.presolve and self.value <= relaxed.bound + FEASIBILITY_TOLERANCE
        plan = None if self.best is None else self.best[:count]
        return VerifiedResult("optimal" if closed else "stopped", plan, min(self.value, relaxed.bound))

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
            refit = self.solver.run(fixed, self.deadline)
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
