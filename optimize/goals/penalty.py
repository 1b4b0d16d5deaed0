"""A goal's cost: the cheapest of its curves. Here it is both worked out for a plan and written as rows."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import numpy as np

from optimize.goals.curve import Curve, Range, sign
from optimize.model import FLOAT_ROUNDING, INF, ROW_TOLERANCE, Linear, Program, Reals, power_of_two, unit

_MOST_UNITS = 1e6  # Between two levels; more would make a nearly whole binary worth a visible distance.
_SUM_ROUNDING = 1e-12  # Of a long sum, as a share of its terms' magnitudes.
# A bound that a solver found is widened by a share of itself and by some units, so that it cuts nothing off.
_SPARE_SHARE, _SPARE_UNITS = 1e-6, 1e-3


class Penalty:
    """A goal's expression with its curves, from the most lenient to the most demanding, which wins a tie.

    A goal program has one for each goal. `formulate` gives the solver its cost, and `at` works the same cost
    out from a plan, so that the two can be compared. `rounding` is the backend's.
    """

    def __init__(self, name: str, expr: Linear, curves: Sequence[Curve], rounding: float) -> None:
        self.name, self.expr, self.curves, self.rounding = name, expr, curves, rounding
        self.pieces: list[Curve] = []
        for piece in (piece for curve in curves for piece in curve.convex_pieces()):
            # With one-sided weights this leaves only the easiest level, and the program needs no binaries.
            if not (self.pieces and self.pieces[-1].never_above(piece)):
                self.pieces.append(piece)
        self.unit = unit(expr.value)
        """The goal's units in one unit of its row."""
        if len(self.pieces) > 1 and (spread := np.ptp(np.concatenate([piece.x for piece in self.pieces]))):
            self.unit = max(self.unit, power_of_two(float(spread) / _MOST_UNITS))

    @cached_property
    def steepest(self) -> Reals:
        slopes = [s for c in self.curves for s in (*c.slopes, c.left, c.right) if s is not None]
        steepest: Reals = np.abs([*slopes, self.curves[0].y[0] * 0]).max(axis=0)
        return steepest

    @cached_property
    def floor(self) -> Reals:
        """The least that each component can be."""
        ends = [np.where(s < 0, -INF, INF) for c in self.curves for s in (c.left, c.right) if s is not None]
        floor: Reals = np.vstack([*(curve.y for curve in self.curves), *ends]).min(axis=0)
        return floor

    @property
    def confined(self) -> bool:
        """Whether some values of the goal are ruled out."""
        return all(curve.domain != (-INF, INF) for curve in self.curves)

    def noise(self, plan: Reals) -> float:
        """How far the goal's value may be from a level by rounding alone."""
        constant = abs(self.expr.constant)
        terms = self.expr.size(plan) - constant
        return (_SUM_ROUNDING + 4 * self.rounding) * terms + FLOAT_ROUNDING * constant

    def at(self, plan: Reals) -> tuple[Reals, Curve | None]:
        """The cost of a plan and the curve that gives it; infinite and `None` if no curve allows the plan."""
        value, noise = self.expr(plan), self.noise(plan)
        margin = noise + ROW_TOLERANCE * self.unit
        best, chosen = np.full(len(self.floor), INF), None
        for curve in self.curves:
            if curve.domain[0] - margin <= value <= curve.domain[1] + margin:
                nearest = float(curve.x[np.argmin(np.abs(curve.x - value))])
                cost = curve(nearest if abs(nearest - value) <= noise else value)
                if sign(cost - best, self.steepest * noise) <= 0:
                    best, chosen = cost, curve
        return best, chosen

    def formulate(self, program: Program, reach: Callable[[], Range]) -> list[Linear]:
        """Add the goal to a program, and return each component of its cost.

        The goal's value is the lowest point of one convex piece, plus segments of that piece. `reach` gives
        bounds on the value, and is called only if pieces go on without end at different slopes.
        """
        columns = _Formulation(self, program)
        shared = [_shared(p.left for p in self.pieces), _shared(p.right for p in self.pieces)]
        for direction, slope in zip((-1, 1), shared, strict=True):
            if slope is not None:
                columns.add_segment(direction, slope, INF, None)
        for piece in self.pieces:
            anchor = int(np.argmin(piece.y[:, 0]))
            binary = columns.add_anchor(float(piece.x[anchor]), piece.y[anchor], only=len(self.pieces) == 1)
            for i, (slope, length) in enumerate(zip(piece.slopes, np.diff(piece.x), strict=True)):
                direction = -1 if i < anchor else 1
                columns.add_segment(direction, direction * slope, float(length), binary)
            for side, (direction, end) in enumerate(((-1, piece.left), (1, piece.right))):
                if end is not None and shared[side] is None:
                    length = direction * (reach()[side] - float(piece.x[-side]))
                    length = length * (1 + _SPARE_SHARE) + _SPARE_UNITS * self.unit
                    columns.add_segment(direction, end, max(0.0, length), binary)
        return columns.finish()


def _shared(slopes: Iterable[Reals | None]) -> Reals | None:
    first, *rest = slopes
    same = first is not None and all(slope is not None and np.array_equal(slope, first) for slope in rest)
    return first if same else None


class _Formulation:
    """The columns of one goal, as they are added to a program."""

    def __init__(self, penalty: Penalty, program: Program) -> None:
        self.penalty, self.program = penalty, program
        self.value: dict[int, float] = {}
        self.cost: dict[int, Reals] = {}
        self.binaries: list[int] = []
        self.origin: float | None = None
        self.constant = np.zeros(len(penalty.floor))

    def add_anchor(self, x: float, y: Reals, *, only: bool) -> int | None:
        self.origin = x if self.origin is None else self.origin
        if only:
            self.constant = y
            return None
        name = f"{self.penalty.name}_choice{len(self.binaries) + 1}"
        binary = self.program.add_column(name, 0.0, 1.0, integer=True)
        self.binaries.append(binary)
        self.value[binary], self.cost[binary] = x - self.origin, y
        return binary

    def add_segment(self, direction: int, slope: Reals, length: float, binary: int | None) -> None:
        per = self.penalty.unit
        name = f"{self.penalty.name}_{'under' if direction < 0 else 'over'}"
        column = self.program.add_column(name, 0.0, length / per)
        self.value[column], self.cost[column] = direction * per, slope * per
        if binary is not None and length == INF:
            self.program.indicators.append((column, binary))
        elif binary is not None and length > 0:
            self.program.add_row(
                f"{name}_if", Linear.of({column: 1.0, binary: -length / per}), upper=0.0, per=1.0
            )

    def finish(self) -> list[Linear]:
        penalty, program = self.penalty, self.program
        assert self.origin is not None
        balance = penalty.expr - Linear.of(self.value)
        program.add_row(penalty.name, balance, self.origin, self.origin, per=penalty.unit)
        if self.binaries:
            program.add_row(f"{penalty.name}_choose", Linear.of(dict.fromkeys(self.binaries, 1.0)), 1.0, 1.0)
        return [
            Linear.of({j: float(cost[k]) for j, cost in self.cost.items() if cost[k]}, float(constant))
            for k, constant in enumerate(self.constant)
        ]
