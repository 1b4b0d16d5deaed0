"""The least largest of several convex functions of the goals, by cutting planes (Kelley 1960).

Written out, each function may take hundreds of rows, which every node of an integer search would carry. A
few dozen tangents stand for them all.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from optimize.model import INF, Linear, Program, Reals, unit
from optimize.solve import PayoffTable
from optimize.solvers import Effort, LexicographicSolver, Objective

_NEAR = 1e-4
"""Of a goal's range: how far from a plan a tangent is taken, so as to miss any kink that the plan is on."""
_STEP = 1e-6
"""Of a goal's range, for the differences that give a tangent's slopes."""
_CLOSED = 1e-6
"""For functions of about 0 to 1: a bound this near proves a plan, and slopes this near are the same."""
_MOST_ROUNDS = 50


class CuttingPlanes:
    """`functions` takes the goals' values, a row for each plan, and gives a row for each function.

    They are piecewise linear and never below 0. Inside, a goal's place is its value less that in `start`, in
    shares of its range.
    """

    def __init__(self, table: PayoffTable, functions: Callable[[Reals], Reals], start: Reals) -> None:
        self._table, self._functions, self._start = table, functions, start
        self._origin, self._rng = self._table.values(start), np.random.default_rng(0)
        self._ranges = np.array([table.spread(name) or unit(one.value) for name, one in table.exprs.items()])
        self._program = program = Program(table.solver.model)
        self._columns = np.array([program.add_column(name, -INF) for name in table.exprs], np.int32)
        for (name, expr), column, size, origin in zip(
            table.exprs.items(), self._columns.tolist(), self._ranges, self._origin, strict=True
        ):
            program.add_row(name, expr - Linear.of({column: size}), origin, origin, per=unit(expr.value))
        self._largest = Linear.of({program.add_column("largest"): 1.0})
        self._cuts = np.zeros((1, 1 + len(self._columns)))
        """Each tangent's height at `start`, and its slopes."""

    def minimize(self, points: Iterable[Reals]) -> tuple[Reals, bool]:
        """The best plan, and whether that is proved. The first tangents are at these values of the goals."""
        for values in (self._origin, *points):
            self._cut(values)
        best, bound = self._start, 0.0
        objective = Objective("largest", self._largest, self._estimate, lambda _: 1.0, 1.0, 0.0)
        for _ in range(_MOST_ROUNDS):
            search = LexicographicSolver(self._table.solver, self._program.copy(), [best])
            finished = search.minimize(objective, Effort(plain=True)) == "optimal"
            found = search.solved[-1]
            best, bound = min(best, found.plan, key=self._exact), max(bound, found.bound)
            if not finished or self._exact(best) <= found.value + _CLOSED:
                break
            self._cut(self._table.values(found.plan))
        return self._undominated(best), self._exact(best) <= bound + _CLOSED

    def _cut(self, values: Reals) -> None:
        """Add the tangents near a point, of the functions that are smooth there and above the estimate."""
        goals = len(values)
        place = (values - self._origin) / self._ranges + self._rng.uniform(-_NEAR, _NEAR, goals)
        places = place + _STEP * np.vstack([np.zeros(goals), np.eye(goals), -np.eye(goals)])
        at, up, down = np.split(self._functions(self._origin + places * self._ranges), [1, 1 + goals], axis=1)
        slopes, smooth = (up - at) / _STEP, (np.abs(up + down - 2 * at) < _CLOSED * _STEP).all(axis=1)
        wanted = np.flatnonzero(smooth & (at[:, 0] > (self._cuts @ [1, *place]).max()))
        for k in wanted[np.argsort(-at[wanted, 0])[: goals + 1]]:
            cut = Linear(self._columns, slopes[k], float(at[k, 0] - slopes[k] @ place))
            self._program.add_row(f"cut{len(self._cuts)}", cut - self._largest, upper=0.0, per=1.0)
            self._cuts = np.vstack([self._cuts, [cut.constant, *slopes[k]]])

    def _undominated(self, plan: Reals) -> Reals:
        """A function may be flat in a goal, and then the plan need not have made the most of it."""
        table, search = (
            self._table,
            LexicographicSolver(self._table.solver, Program(self._table.solver.model)),
        )
        search.plan = plan
        signs = {name: table.sign(name) for name in table.exprs if table.senses[name] != "exact"}
        for name, expr in table.exprs.items():
            for sign in [signs[name]] if name in signs else [1, -1]:
                search.hold(Objective.of(name, expr * sign))
        shares = dict(zip(table.exprs, 1 / self._ranges, strict=True))
        total = Linear.sum([table.exprs[name] * (sign * shares[name]) for name, sign in signs.items()])
        search.minimize(Objective.of("goals", total), Effort(plain=True))
        return min(search.plan, plan, key=self._exact)

    def _exact(self, plan: Reals) -> float:
        return float(self._functions(self._table.values(plan)[None]).max())

    def _estimate(self, plan: Reals) -> float:
        return float((self._cuts @ [1, *((self._table.values(plan) - self._origin) / self._ranges)]).max())
