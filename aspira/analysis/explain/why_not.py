"""Why an item is in a plan or out of it: the best plan with that reversed, or the limits that forbid it."""

from __future__ import annotations

import copy
import time
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from aspira.analysis.decision import Decision
from aspira.results import Limit, ProgressCallback
from aspira.results.alternatives import Reversal
from aspira.study import CompiledStudy
from optimize import Model, Solution, SolverError
from optimize.diagnose import HardLimit
from optimize.solve import plan_array
from optimize.solvers import VerifiedSolver

_SAME_SHARE, _SAME_AMOUNT = 1e-8, 1e-9
"""Two solves of equally good plans can differ by this much, in an achievement, a goal or a variable."""
_ORDER = ("better", "tie", "worse", "forbidden", "unknown")
_PHASE = "Reversing the choices"


def items_of(compiled: CompiledStudy) -> list[str]:
    """The variables that are a yes or a no. An amount whose max happens to be 1 is not among them."""
    binary = compiled.model.binary.copy()
    for family in compiled.families.values():
        members = slice(family.columns.start, family.columns.stop)
        binary[members] = binary[members].all()
    return [compiled.model.names[j] for j in np.flatnonzero(binary)]


def solves_suiting(model: Model) -> int:
    """How many reversals are worth the wait where nobody has named the items. It depends on size alone."""
    size, integers = len(model.value) + len(model.names), int(model.integer.sum())
    return 2 if size > 20_000 or integers > 1_000 else 4 if integers > 200 else 8 if integers > 30 else 30


class Reverser:
    """Solves a decision again with one item reversed at a time, all within `seconds`. It must have a plan."""

    def __init__(self, decision: Decision, seconds: float, progress: ProgressCallback) -> None:
        self.decision, self.progress, self.end = decision, progress, time.monotonic() + seconds
        self.model, self.plan = decision.session.model, plan_array(decision.solution)
        stages = decision.program_in(decision.session).stages
        self._signs = [1 if stage.out_of is None else -1 for stage in stages]
        self._found: dict[str, tuple[tuple[float, ...], Reversal]] = {}

    def each(self, items: Sequence[str]) -> list[Reversal]:
        """The reversal of every one of these variables, from the closest call."""
        for done, item in enumerate(items):
            self.progress(_PHASE, done / len(items))
            self._reverse(item, len(items) - done)
        return self._ranked()

    def closest(self, items: Sequence[str], solves: int) -> list[Reversal]:
        """The closest calls among some binaries, as many as so many solves give.

        The best plan that reverses any item still open is the best reversal of each open item that it
        reverses, and no other is a closer call. So each solve settles at least one, in order.
        """
        if len(items) <= solves:
            return self.each(items)
        # What a goal may give depends on which item is reversed, so such a plan only points to the item.
        gives = any(goal.give for goal in self.decision.posteriors.study.goals.values())
        for done in range(solves):
            if not (left := [item for item in items if item not in self._found]):
                break
            self.progress(_PHASE, done / solves)
            solution = self._solve(self._reversing_any(left), solves - done, own_solver=True)
            if solution.status == "infeasible":
                return self.each(left[: solves - done - 1])
            if solution.plan is None:
                break
            for item in (one for one in left if solution.plan[one] != self._now(one)):
                self._reverse(item, solves - done) if gives else self._record(item, solution)
        return self._ranked()

    def _now(self, item: str) -> float:
        value = float(self.plan[self.model.column[item]])
        return value if abs(value) > _SAME_AMOUNT else 0.0

    def _reverse(self, item: str, sharing: int) -> None:
        j, lower, upper = self.model.column[item], self.model.lower.copy(), self.model.upper.copy()
        least, most = (0.0, 0.0) if self._now(item) else (1.0, np.inf)
        lower[j], upper[j] = max(lower[j], least), min(upper[j], most)
        if lower[j] > upper[j]:
            own = HardLimit("bound", item, "min" if self.model.lower[j] > most else "max")
            return self._record(item, Solution(status="infeasible", conflict=(own,)))
        solution = self._solve(replace(self.model, lower=lower, upper=upper), sharing)
        # The bounds that force it are the question, and no part of the answer.
        stated = "max" if most > least and not self.model.binary[j] else None
        others = (
            one for one in solution.conflict if (one.kind, one.name) != ("bound", item) or one.side == stated
        )
        return self._record(item, replace(solution, conflict=tuple(others)))

    def _reversing_any(self, items: Sequence[str]) -> Model:
        model, index = self.model, np.array([self.model.column[item] for item in items], np.int32)
        return replace(
            model,
            row_names=(*model.row_names, "\0reversed"),
            row_lower=np.append(model.row_lower, 1 - self.plan[index].sum()),
            row_upper=np.append(model.row_upper, np.inf),
            start=np.append(model.start, len(model.index) + len(index)).astype(np.int32),
            index=np.append(model.index, index),
            value=np.append(model.value, 1 - 2 * self.plan[index]),
        )

    def _solve(self, model: Model, sharing: int, *, own_solver: bool = False) -> Solution:
        """`sharing` is how many solves the time that is left must serve. The first few may take longer."""
        decision = self.decision
        if own_solver:
            decision = replace(decision, session=copy.copy(decision.session))
            decision.session.solver = VerifiedSolver(model, decision.session.solver.settings)
        decision.session.limit_time((self.end - time.monotonic()) * min(1.0, 2 / (sharing + 1)))
        if decision.session.remaining() <= 0:
            return Solution(status="timeout")
        try:
            return decision.on_model(model)
        except SolverError:
            return Solution(status="timeout")

    def _record(self, item: str, solution: Solution) -> None:
        losses: tuple[float, ...] = ()
        fields: dict[str, Any] = {"verdict": "unknown", "proved": False}
        if solution.status == "infeasible":
            fields = {
                "verdict": "forbidden",
                "proved": all(notice.code != "conflict-unproved" for notice in solution.warnings),
                "conflict_limits": [Limit(**asdict(limit)) for limit in solution.conflict],
            }
        elif solution.plan:
            plan, losses = plan_array(solution), self._losses(solution)
            first = next(filter(None, losses), 0.0)
            moved = np.flatnonzero(~np.isclose(plan, self.plan, _SAME_SHARE, _SAME_AMOUNT))
            fields = {
                "verdict": "worse" if first > 0 else "better" if first else "tie",
                "proved": solution.status == "optimal",
                "goals": {name: goal.value for name, goal in solution.goals.items()},
                "achievement": list(solution.achievement),
                "changes": {self.model.names[j]: plan[j] for j in moved},
            }
        self._found[item] = losses, Reversal(item=item, value=float(not self._now(item)), **fields)

    def _losses(self, solution: Solution) -> tuple[float, ...]:
        """How much worse it is than the recommended plan, by each thing that the study minimises in turn."""
        own, regrets = self.decision.solution, self.decision.regrets
        old, new = (
            np.array(
                [
                    *([regrets.regrets.of(one).max()] if regrets else []),
                    *np.multiply(self._signs, one.achievement),
                ]
            )
            for one in (own, solution)
        )
        losses = np.where(np.isclose(new, old, _SAME_SHARE, _SAME_AMOUNT), 0.0, new - old)
        # An achievement of 0 has no size to judge its rounding by, but the goals' values do.
        values = [[goal.value for goal in one.goals.values()] for one in (own, solution)]
        losses *= not np.allclose(values[0], values[1], _SAME_SHARE, _SAME_AMOUNT)
        # Beside a proved plan, a gain is only what a goal gave way for the sake of a later one.
        while own.status == "optimal" and (losses != 0).any() and losses[losses != 0][0] < 0:
            losses[np.flatnonzero(losses)[0]] = 0.0
        return tuple(losses.tolist())

    def _ranked(self) -> list[Reversal]:
        def closeness(found: tuple[tuple[float, ...], Reversal]) -> tuple[object, ...]:
            losses, one = found
            # Where one plan reverses several items, those that come in are named first.
            rounded = [float(f"{loss:.7g}") for loss in losses]
            return _ORDER.index(one.verdict), rounded, -one.value, self.model.column[one.item]

        return [one for _, one in sorted(self._found.values(), key=closeness)]


def omission(found: Sequence[Reversal], items: int) -> str | None:
    """What is to be said of the items that `closest` did not reach."""
    if not (left := items - len(found)):
        return None
    if found and found[-1].verdict == "forbidden":
        rest = "No plan allows any of them to be reversed"
    elif found and all(one.proved for one in found):
        rest = "None of them is a closer call than these"
    else:
        rest = "The search was cut short, so some may be closer calls"
    return f"Of the {items:,} items, {left:,} {'is' if left == 1 else 'are'} not shown. {rest}."
