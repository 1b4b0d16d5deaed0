"""One minimisation that can be believed.

A solver's integers are only nearly whole, and nearly 0 times a large coefficient is not small. So each
answer is rounded, its integers are fixed, and the rest is solved again. If that costs more than the solver
claimed, the search branches on the offender itself.
"""

from __future__ import annotations

import copy
import time
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from optimize import solvers
from optimize.check import breach, rows_hold, tidy
from optimize.model import INF, Floats, Linear, Model
from optimize.program import Program
from optimize.scaling import rescaled, unit
from optimize.solvers.boundary import Answer, Request

Ending = Literal["optimal", "stopped", "infeasible", "unbounded", "failed"]
NOTHING = Linear.of({})
_MOST_NODES = 10_000


@dataclass(frozen=True, eq=False)
class Outcome:
    ending: Ending
    plan: Floats | None = None
    """Checked values of the model's variables."""
    bound: float = -INF
    """A proved lower bound on the objective."""


class Search:
    """A solver, kept warm, with the deadline that all its work shares."""

    def __init__(self, model: Model, solver: solvers.Solver) -> None:
        self.model = rescaled(model)
        self.solver = solver
        self.backend = solvers.open_backend(solver.name)
        self.deadline = INF
        self.brisk = False
        """Whether its programs are one of many, so that a search is not worth preparing at length."""
        self.fault = "it gave no answer that passes the check"

    def cold(self) -> Search:
        """The same search with a solver that has solved nothing, and so can be pickled."""
        other = copy.copy(self)
        other.backend = solvers.open_backend(self.solver.name)
        return other

    def remaining(self) -> float:
        return self.deadline - time.monotonic()

    def minimise(
        self,
        program: Program,
        objective: Linear,
        *,
        scale: float | None = None,
        start: Floats | None = None,
        seconds: float = INF,
        careful: bool = False,
        exact: bool = False,
    ) -> Outcome:
        """With `exact`, the solver's `gap` does not apply."""
        scale = scale or unit(objective.value)
        lower, upper, integer = program.bounds()
        if np.any(lower > upper) or np.any(program.model.row_lower > program.model.row_upper):
            return Outcome("infeasible")
        cost = Linear(objective.index, objective.value / scale)
        gap = 0.0 if exact else self.solver.gap
        root = Request(
            program.model,
            tuple(program.rows),
            lower,
            upper,
            integer,
            cost,
            INF,
            gap,
            start,
            careful,
            self.brisk,
        )
        found = _Tree(self, program, min(self.deadline, time.monotonic() + seconds)).explore(root)
        return replace(found, bound=found.bound * scale + objective.constant)


class _Tree:
    def __init__(self, search: Search, program: Program, deadline: float) -> None:
        self.search, self.program, self.deadline = search, program, deadline
        self.rounding = search.backend.rounding
        self.best: Floats | None = None
        self.value = INF

    def explore(self, root: Request) -> Outcome:
        open_nodes, bound = [(root, -INF)], INF
        ending: Ending = "optimal"
        for _ in range(_MOST_NODES):
            if not open_nodes or ending != "optimal":
                break
            node, inherited = open_nodes.pop()
            answer = self._run(node)
            if answer.verdict == "infeasible":
                continue
            if answer.verdict == "unbounded":
                if not (children := self._split_switch(node, None)):
                    return Outcome("unbounded")
            else:
                children, ending = self._examine(node, answer)
            floor = max(inherited, answer.bound)
            open_nodes += [(replace(child, start=None), floor) for child in children]
            if not children:
                bound = min(bound, floor)
        if open_nodes and ending == "optimal":
            ending = "failed"
        bound = min([bound, self.value, *(floor for _, floor in open_nodes)])
        if self.best is None:
            return Outcome("infeasible") if ending == "optimal" else Outcome(ending, None, bound)
        return Outcome(ending, self.best[: len(root.model.names)], bound)

    def _examine(self, node: Request, answer: Answer) -> tuple[list[Request], Ending]:
        """Keep the plan that an answer holds, and say which nodes must still be explored."""
        if answer.point is None or not np.isfinite(answer.point).all():
            return [], "stopped" if answer.verdict == "stopped" else "failed"
        raw = np.clip(answer.point, node.lower, node.upper)
        point = self._settle(node, raw, hurried=answer.verdict == "stopped")
        if point is not None and node.cost(point) < self.value:
            self.best, self.value = point, node.cost(point)
        if answer.verdict == "stopped":
            return [], "stopped"
        noise = 1e-7 + (1e-13 + 2 * self.rounding) * node.cost.size(raw)
        if self.value <= node.cost(answer.point) + noise:
            return [], "optimal"
        if children := self._split_switch(node, raw) or self._split_integer(node, raw):
            return children, "optimal"
        if point is not None:
            return [], "optimal"
        return [], "stopped" if time.monotonic() >= self.deadline else "failed"

    def _settle(self, node: Request, raw: Floats, *, hurried: bool) -> Floats | None:
        """A checked point with the integers of `raw`, made whole."""
        whole = np.round(raw)
        lower, upper = np.where(node.integer, whole, node.lower), np.where(node.integer, whole, node.upper)
        for column, binary in self.program.switches:
            if whole[binary] == 0:
                upper[column] = 0.0
        candidates = [raw]
        if node.integer.any() and not node.integer.all() and not hurried:
            fixed = replace(node, lower=lower, upper=upper, integer=np.zeros_like(node.integer))
            polished = self._run(fixed)
            if polished.verdict == "optimal" and polished.point is not None:
                candidates.insert(0, polished.point)
        for candidate in candidates:
            point = tidy(candidate, lower, upper)
            broken = breach(node.model, point[: len(node.model.names)], self.rounding)
            if broken is None and rows_hold(node.rows, point, self.rounding):
                return point
            self.search.fault = f"its plan breaks {broken or 'an earlier stage'}"
        return None

    def _split_switch(self, node: Request, raw: Floats | None) -> list[Request]:
        for column, binary in self.program.switches:
            undecided = node.lower[binary] < node.upper[binary]
            if undecided and (raw is None or (raw[binary] < 0.5 and raw[column] > 0)):
                return self._split(node, binary, 0.5)
        return []

    def _split_integer(self, node: Request, raw: Floats) -> list[Request]:
        error = np.where(node.integer, np.abs(raw - np.round(raw)), 0.0)
        leverage = np.ones(len(raw))
        np.maximum.at(leverage, node.model.index, np.abs(node.model.value))
        np.maximum.at(leverage, node.cost.index, np.abs(node.cost.value))
        for row in node.rows:
            np.maximum.at(leverage, row.index, np.abs(row.value))
        j = int(np.argmax(error * leverage))
        return self._split(node, j, raw[j]) if error[j] * leverage[j] > 1e-9 else []

    def _split(self, node: Request, j: int, at: float) -> list[Request]:
        lower, upper = node.lower.copy(), node.upper.copy()
        lower[j], upper[j] = np.ceil(at), np.floor(at)
        for column, binary in self.program.switches:
            if binary == j:
                upper[column] = 0.0
        return [replace(node, lower=lower), replace(node, upper=upper)]

    def _run(self, request: Request) -> Answer:
        seconds = self.deadline - time.monotonic()
        if seconds <= 0:
            return Answer("stopped")
        try:
            answer = self.search.backend.run(replace(request, seconds=seconds))
        except Exception as error:  # Whatever a solver raises, the plans found before it still stand.
            self.search.fault = f"it raised {type(error).__name__}: {error}"
            return Answer("failed")
        if answer.verdict != "undecided":
            return answer
        if not len(request.cost.index):
            return Answer("infeasible")
        feasible = self._run(replace(request, cost=NOTHING))
        return Answer("unbounded" if feasible.verdict == "optimal" else feasible.verdict)
