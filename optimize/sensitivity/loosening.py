"""What loosening a constraint would bring, found by solving again.

A dual value would be quicker, but where limits bind together it promises a gain that loosening one of them
cannot give. Here every figure is that of a checked plan.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from optimize.errors import NoPlanError, SolverError
from optimize.model import INF, Linear, Model, Program, Reals, unit
from optimize.sensitivity.changed import ChangedSession
from optimize.sensitivity.usage import Usage
from optimize.solve import GoalProgram, Solution, SolverSession, plan_array

_FIRST_STEPS = (1e-3, 3e-5)
"""As shares of a row's size. The second is tried if the effect changes within the first."""
_CLEARLY = 4
"""A rate must hold for this many such steps, since a curve is straight enough over fewer."""
_ROUND_STEPS = (0.05, 0.2)
"""As shares of the limit, where there is no rate. The second is tried if the first changes nothing."""
_FAR = 1e3
"""An effect that holds for this many times the row's size is taken to hold without end."""
_KINKS, _HALVINGS = 3, 8
_ROUNDING = 1e-12
"""Of a value after several solves, as a share of its terms' magnitudes."""
_LENIENCY, _STRAIGHT = 1e-8, 1e-5
"""As shares of a change: how far a rate may be off by rounding, and how far off its line a plan may lie."""
_RATE_DIGITS, _PRICE_DIGITS, _STEP_DIGITS = 9, 7, 6


@dataclass(frozen=True)
class Gain:
    """How each goal's value changes per unit by which one limit is loosened."""

    effect: dict[str, float]
    loosened: Literal["min", "max"] | None
    """The limit that the new plan passes, if any goal changes. It may pass none, and follow new ranges."""
    holds_for: float | None = None
    """Of a rate that has an end."""
    step: float | None = None
    """Of an effect that is no rate, and holds for this loosening alone."""


class Loosening:
    """Solves a session's goals again with one row looser than it was for `plan`.

    `solve` and `program` do on a session what gave that plan. What is not proved is `None`.
    """

    def __init__(
        self,
        session: SolverSession,
        plan: Reals,
        usage: Usage,
        solve: Callable[[SolverSession], Solution],
        program: Callable[[SolverSession], GoalProgram],
    ) -> None:
        self.session, self.model, self.plan, self.usage = session, session.model, plan, usage
        self._solve, self._program, self._exprs = solve, program, session.payoff_table.exprs
        self._values, self._rounding = self._goals(plan), _ROUNDING + 4 * session.solver.rounding

    def prices(self, rows: Iterable[int]) -> Iterator[tuple[int, float]]:
        """In a continuous model, with aspirations held. Those that are 0 come first, and then the dearest."""
        goal_program = self._program(ChangedSession(self.session, self.model, self.plan))
        goal_program.formulate()
        solver, objective = goal_program.solver, goal_program.objective(1)
        program = goal_program.lexicographic.program

        def least(model: Model) -> float:
            found = solver.minimize(
                replace(program, model=solver.with_bounds(model).model),
                objective.linear,
                scale=objective.scale,
            )
            return (
                objective.value(found.plan)
                if found.termination == "optimal" and found.plan is not None
                else math.nan
            )

        # A dual value is the most that a price can be.
        before, most = objective.value(self.plan), np.zeros(len(self.usage.size))
        if before > objective.floor:
            before, duals = least(self.model), solver.backend.duals()
            unknown = program.bounds()[2].any() or math.isnan(before)
            most = most + INF if duals is None or unknown else np.abs(duals[: len(most)]) * self.usage.size
        for row in sorted(rows, key=lambda row: (most[row] > 0, -most[row])):
            step = _FIRST_STEPS[-1] * self.usage.size[row]
            gained = before - least(self._looser(row, step)) if most[row] else 0.0
            if not math.isnan(gained):
                real = gained > self._rounding * objective.size(self.plan)
                yield row, _rounded(gained / step, _PRICE_DIGITS) if real else 0.0

    def gain(self, row: int) -> Gain | None:
        try:
            return (None if self.model.integer.any() else self._marginal(row)) or self._stepped(row)
        except (NoPlanError, SolverError):
            return None

    def _marginal(self, row: int) -> Gain | None:
        """There is none if the plan jumps, or follows a curve."""
        for share in _FIRST_STEPS:
            step = share * self.usage.size[row]
            plan = self._plan(row, step)
            if not (rates := self._changes(plan) / step).any():
                return self._gain(row, plan, step)
            if (holds := self._holds_for(row, rates, step)) > _CLEARLY * step:
                return replace(self._gain(row, plan, step), holds_for=holds if holds < INF else None)
        return None

    def _holds_for(self, row: int, rates: Reals, low: float) -> float:
        """How far the method's plans keep to these rates, at least. Those of the step `low` do."""

        def holds(step: float) -> bool:
            plan = self._plan(row, step)
            off = np.abs(self._goals(plan) - self._values - rates * step)
            return bool((off <= _STRAIGHT * np.abs(rates) * step + self._noise(plan)).all())

        if (high := self._reach(row, rates)) <= low * (1 + _STRAIGHT):
            return 0.0
        if holds(high):
            return (
                _rounded(high, _STEP_DIGITS) if high * (1 + _STRAIGHT) < _FAR * self.usage.size[row] else INF
            )
        # The method turns away before the model forces it to, most often where a goal reaches an aspiration.
        for step in sorted((step for step in self._kinks(rates) if low < step < high), reverse=True)[:_KINKS]:
            if holds(step):
                return _rounded(step, _STEP_DIGITS)
            high = step
        for _ in range(_HALVINGS):
            step = math.sqrt(low * high) if high > 8 * low else (low + high) / 2
            low, high = (step, high) if holds(step) else (low, step)
        return _rounded(low, 3, math.floor)

    def _kinks(self, rates: Reals) -> Iterator[float]:
        """The steps at which some goal's penalty changes its slope."""
        built = self._program(self.session).builder.build().values()
        for goal, value, rate in zip(built, self._values, rates, strict=True):
            yield from ((x - value) / rate for curve in goal.curves for x in curve.x if rate)

    def _reach(self, row: int, rates: Reals) -> float:
        """The largest step at which some plan still changes every goal at these rates, or better."""
        program = Program(self.session.solver.with_bounds(self._looser(row, INF)).model)
        size, terms = self.usage.size[row], self.model.row(row)
        step = Linear.of({program.add_column("step", 0.0, _FAR): size})
        program.add_row("max", terms - step, upper=self.model.row_upper[row], per=unit(terms.value))
        program.add_row("min", terms + step, lower=self.model.row_lower[row], per=unit(terms.value))
        table = self.session.payoff_table
        for (name, expr), value, rate in zip(self._exprs.items(), self._values, rates, strict=True):
            for sign in (1, -1) if table.senses[name] == "exact" else (table.sign(name),):
                loss = (expr - value) * sign - step * (sign * rate + _LENIENCY * abs(rate))
                program.add_row(name, loss, upper=0.0, per=unit(expr.value))
        found = self.session.solver.minimize(program, step * -1.0)
        return -found.bound if found.termination == "optimal" else _FAR * size

    def _stepped(self, row: int) -> Gain:
        terms, step, plan = self.model.row(row), 0.0, self.plan
        sizes = np.unique(np.abs(terms.value))
        # A row that counts things can use only whole steps.
        least = sizes[0] if len(sizes) == 1 and self.model.integer[terms.index].all() else 0.0
        for share in _ROUND_STEPS:
            wanted = _rounded(share * (abs(self.usage.limit[row]) or self.usage.size[row]), 1) or share
            wanted = float(least * math.ceil(wanted / least)) if least else wanted
            if wanted > step and not self._changes(plan).any():
                plan, step = self._plan(row, wanted), wanted
        return replace(self._gain(row, plan, step), step=step)

    def _gain(self, row: int, plan: Reals, step: float) -> Gain:
        changes = self._changes(plan)
        effect = {
            name: _rounded(c / step, _RATE_DIGITS) for name, c in zip(self._exprs, changes, strict=True)
        }
        value, lower, upper = self.model.row(row)(plan), self.model.row_lower[row], self.model.row_upper[row]
        used = changes.any() and max(value - upper, lower - value) > _STRAIGHT * step
        return Gain(effect, ("max" if value > upper else "min") if used else None)

    def _looser(self, row: int, step: float) -> Model:
        lower, upper = self.model.row_lower.copy(), self.model.row_upper.copy()
        lower[row] -= step
        upper[row] += step
        return replace(self.model, row_lower=lower, row_upper=upper)

    def _plan(self, row: int, step: float) -> Reals:
        solution = self._solve(ChangedSession(self.session, self._looser(row, step), self.plan, afresh=True))
        if solution.status != "optimal" or self.session.remaining() <= 0:
            raise NoPlanError("timeout")
        return plan_array(solution)

    def _goals(self, plan: Reals) -> Reals:
        return np.array([expr(plan) for expr in self._exprs.values()])

    def _noise(self, plan: Reals) -> Reals:
        return np.array([self._rounding * (e.size(plan) + e.size(self.plan)) for e in self._exprs.values()])

    def _changes(self, plan: Reals) -> Reals:
        changes = self._goals(plan) - self._values
        return np.where(np.abs(changes) > self._noise(plan), changes, 0.0)


def _rounded(value: float, digits: int, way: Callable[[float], float] = round) -> float:
    if not 0 < abs(value) < INF:
        return float(value) + 0.0
    last = 10.0 ** (math.floor(math.log10(abs(value))) + 1 - digits)
    return float(f"{way(value / last) * last:.{digits}g}")
