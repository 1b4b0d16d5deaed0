"""Why there is no plan: a minimal set of limits that clash, found by QuickXplain (Junker 2004)."""

from __future__ import annotations

import time
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from optimize.diagnose.limits import HardLimit, LimitKind, LimitSide, add_distance, is_binary
from optimize.goals import Penalty
from optimize.model import INF, ZERO, Program, Reals
from optimize.solvers import Effort, VerifiedSolver

_Item = tuple[LimitKind, int, LimitSide]


class ConflictFinder:
    """Constraints are thinned first, with every bound in force; then the bounds that those need."""

    def __init__(self, solver: VerifiedSolver, penalties: Mapping[str, Penalty], seconds: float) -> None:
        self.solver, self.model = solver, solver.model
        self.confined = [penalty for penalty in penalties.values() if penalty.confined]
        self.deadline = time.monotonic() + seconds
        self.minimal = True
        """False if some check was left undecided, so that the set may have a limit to spare."""
        self._whole = True
        self._careful = False

    def find(self) -> list[HardLimit] | None:
        """`None` if the limits turn out not to clash."""
        model = self.model
        for j in np.flatnonzero(model.lower > model.upper):
            return [HardLimit("bound", model.names[j], "both")]
        for i in np.flatnonzero(model.row_lower > model.row_upper):
            return [HardLimit("constraint", model.row_names[i], "both")]
        rows: list[_Item] = [("constraint", i, "both") for i in range(len(model.row_names))]
        goals: list[_Item] = [("tolerance", k, "both") for k in range(len(self.confined))]
        for careful in (False, True):
            self._careful = careful
            if self._holds(rows + goals, bounded=True):
                return None
            # A plan is checked, but "infeasible" is only the solver's word, and may be wrong.
            items = self._minimal(rows, goals)
            if not self._holds(items, bounded=False):
                names = {
                    "constraint": model.row_names,
                    "bound": model.names,
                    "tolerance": [p.name for p in self.confined],
                }
                limits = [HardLimit(kind, names[kind][i], side) for kind, i, side in items]
                return sorted(
                    limits, key=lambda limit: (list(names).index(limit.kind), limit.name, limit.side)
                )
        return None

    def _minimal(self, rows: list[_Item], goals: list[_Item]) -> list[_Item]:
        # Leave the tolerances out of it if the constraints clash by themselves.
        goals = self._thin(goals, rows, bounded=True)
        if self.model.integer.any():
            # Linear checks are far quicker, and what clashes without whole numbers clashes with them.
            self._whole = False
            if self._holds(rows + goals, bounded=True) is False:
                rows = self._thin(rows, goals, bounded=True)
            self._whole = True
        rows = self._thin(rows, goals, bounded=True)
        bounds = self._thin(self._bounds_in(rows, goals), rows + goals, bounded=False)
        return self._sides(rows, goals + bounds) + bounds + goals

    def _thin(
        self, items: list[_Item], fixed: list[_Item], *, bounded: bool, changed: bool = True
    ) -> list[_Item]:
        """A minimal part of `items` that clashes with `fixed`, given that the whole does."""
        if not items or (changed and self._holds(fixed, bounded=bounded) is False):
            return []
        if len(items) == 1 or time.monotonic() >= self.deadline:
            self.minimal &= len(items) == 1
            return items
        first, second = items[: len(items) // 2], items[len(items) // 2 :]
        second = self._thin(second, fixed + first, bounded=bounded)
        return self._thin(first, fixed + second, bounded=bounded, changed=bool(second)) + second

    def _bounds_in(self, rows: list[_Item], goals: list[_Item]) -> list[_Item]:
        used = [self.model.row(i).index for _, i, _ in rows] + [
            self.confined[k].expr.index for _, k, _ in goals
        ]
        binary = is_binary(self.model)
        sides: list[tuple[LimitSide, Reals]] = [("min", self.model.lower), ("max", self.model.upper)]
        columns = np.unique(np.concatenate([np.zeros(0, int), *used])).tolist()
        return [
            ("bound", j, side)
            for j in columns
            for side, ends in sides
            if abs(ends[j]) < INF and not binary[j]
        ]

    def _sides(self, rows: list[_Item], rest: list[_Item]) -> list[_Item]:
        """Narrow each two-sided row to the side that clashes, where one is enough."""
        rows = [*rows]
        for place, (kind, i, _) in enumerate(rows):
            lower, upper = self.model.row_lower[i], self.model.row_upper[i]
            if lower == -INF or upper == INF:
                rows[place] = (kind, i, "max" if lower == -INF else "min")
            elif lower < upper:
                for side in ("min", "max"):
                    trial = [*rows[:place], (kind, i, side), *rows[place + 1 :]]
                    if self._holds(trial + rest, bounded=False) is False:
                        rows[place] = trial[place]
                        break
        return rows

    def _holds(self, items: list[_Item], *, bounded: bool) -> bool | None:
        """Whether these limits leave a plan. With `bounded`, all the variables' bounds are in force too."""
        model, seconds = self.model, self.deadline - time.monotonic()
        keep = np.ones(len(model.names), bool) if bounded else is_binary(model)
        none = np.zeros(len(model.row_names), bool)
        on = {"bound": (keep, keep.copy()), "constraint": (none, none.copy())}
        for kind, i, side in items:
            if kind != "tolerance":
                on[kind][0][i] |= side != "max"
                on[kind][1][i] |= side != "min"
        program = Program(
            replace(
                model,
                lower=np.where(on["bound"][0], model.lower, -INF),
                upper=np.where(on["bound"][1], model.upper, INF),
                row_lower=np.where(on["constraint"][0], model.row_lower, -INF),
                row_upper=np.where(on["constraint"][1], model.row_upper, INF),
            )
        )
        for kind, k, _ in items:
            if kind == "tolerance":
                program.add_row("within", add_distance(self.confined[k], program)[1], upper=0.0)
        program = program if self._whole else program.relaxed()
        for careful in (self._careful, not self._careful):
            result = self.solver.minimize(program, ZERO, Effort(seconds / 4), careful=careful)
            if result.plan is not None or result.termination == "infeasible":
                return result.plan is not None
            if result.termination == "stopped":
                break
        self.minimal = False
        return None
