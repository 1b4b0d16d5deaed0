"""A binary program's best plan, by listing the changes to its relaxed optimum that are cheap enough.

Any plan costs the relaxation's minimum, plus the reduced cost of each variable that it flips, plus a charge
for each row that it moves. None of these is negative, so a plan that is to beat a known one can afford few
flips (Balas and Zemel 1980). They are listed for all partial plans at once, dearest variable first. Where
there are too many, the dearest are dropped, and what they would have cost is still a lower bound.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from optimize.model import INF, ROW_TOLERANCE, Model, Reals
from optimize.parametric.curves import CurveBatch
from optimize.parametric.lp.program import ParametricProgram

_MOST_ENTRIES, MOST_ROWS = 1_000_000, 64
"""The rows are held densely, and each partial plan has a number for each."""
_CORE = 63
"""The most variables that may flip: a plan's flips are the bits of one integer."""
_ZERO = 1e-9  # A reduced cost or a length that is only rounding, in the solver's units.
_CHARGED = 256
"""Rows are charged for once there are this many partial plans. With fewer, it costs more than it saves."""


def can_enumerate(model: Model, program: ParametricProgram) -> bool:
    """`program` relaxes the model."""
    rows, count = program.fixed_rows + len(program.goals), len(model.names)
    binary = (model.upper == model.lower) | (model.integer & (model.upper == model.lower + 1))
    alone = program.first_step == count + bool(program.largest)
    return bool(binary.all()) and alone and rows <= MOST_ROWS and rows * count <= _MOST_ENTRIES


@dataclass(frozen=True, eq=False)
class _Charges:
    """By row, as a column: how far it may move down and up, how far for nothing, and the price beyond."""

    limit: Reals
    free: Reals
    rate: Reals

    def least(self, moves: Reals, reach: Reals) -> Reals:
        """For each column of `moves`, if each row may yet be brought back by its `reach` down and up."""
        total, broken = np.zeros(moves.shape[1]), np.zeros(moves.shape[1], bool)
        for side, way in enumerate((-1.0, 1.0)):
            for i in np.flatnonzero((self.limit[side] < INF) | (self.rate[side] > 0)):
                moved = way * moves[i] - reach[1 - side, i]
                if self.limit[side, i] < INF:
                    broken |= moved > self.limit[side, i]
                if self.rate[side, i] > 0:
                    total += self.rate[side, i] * np.maximum(moved - self.free[side, i], 0.0)
        total[broken] = INF
        return total


class Enumeration:
    """For the cases of a parametric program that relaxes a binary model. Costs are in the solver's units."""

    def __init__(self, program: ParametricProgram, count: int, most: int) -> None:
        """The model has `count` variables. At `most` so many numbers describe the partial plans."""
        self.program, self.count, matrix = program, count, program.matrix
        self.rows = np.zeros((program.fixed_rows + len(program.goals), count))
        own = matrix.column < count
        self.rows[matrix.row[own], matrix.column[own]] = matrix.value[own]
        self.most = most // len(self.rows)

    def search(
        self, solution: Any, lengths: Reals, curves: Mapping[str, CurveBatch], room: float
    ) -> tuple[float, Reals | None, float]:
        """Seek a plan that costs less than `room` above the relaxation's `solution`.

        Gives how far above it any plan that was not seen must be, the best plan seen, and its cost.
        """
        matrix, count = self.program.matrix, self.count
        point, reduced = np.array(solution.col_value), np.array(solution.col_dual)
        base = np.round(point[:count])
        flip = np.where(base > matrix.lower[:count], -1.0, 1.0)
        costs = np.where(matrix.lower[:count] < matrix.upper[:count], np.abs(reduced[:count]), INF)
        order = np.argsort(costs, kind="stable")
        useful = room
        room = min(room, costs[order[_CORE]]) if count > _CORE else room
        core = order[: np.searchsorted(costs[order], room)][::-1]
        charges = self._charges(solution, point, reduced, lengths)
        start = self.rows @ (base - point[:count])
        room, moves, bits = self._listed(
            start, self.rows[:, core] * flip[core], costs[core], charges, room, useful
        )
        if not len(bits):
            return room, None, INF
        losses = self._losses(moves + (self.rows @ point[:count])[:, None], curves)
        best = int(losses.argmin())
        flipped = core[(bits[best] >> np.arange(len(core))) & 1 == 1]
        base[flipped] += flip[flipped]
        return room, base, float(losses[best]) / self.program.scale

    def _listed(
        self, start: Reals, columns: Reals, costs: Reals, charges: _Charges, room: float, useful: float
    ) -> tuple[float, Reals, Any]:
        """What is left of `room`, and the moves and flips of each plan that may cost under `useful`."""
        spent, moves, bits = np.zeros(1), start[:, None], np.zeros(1, np.int64)
        each = np.array([np.maximum(-columns, 0.0), np.maximum(columns, 0.0)])
        reach = np.cumsum(each[..., ::-1], axis=2)[..., ::-1] - each
        for k, cost in enumerate(costs.tolist()):
            afford = np.flatnonzero(spent < room - cost)
            spent = np.concatenate([spent, spent[afford] + cost])
            moves = np.concatenate([moves, moves.take(afford, axis=1) + columns[:, k, None]], axis=1)
            bits = np.concatenate([bits, bits[afford] | 1 << k])
            if len(spent) > _CHARGED and k + 1 < len(costs):
                least = spent + charges.least(moves, reach[..., k])
                if len(least) > self.most:
                    room = min(room, float(np.partition(least, self.most)[self.most]))
                kept = np.flatnonzero(least < room)
                spent, moves, bits = spent[kept], moves.take(kept, axis=1), bits[kept]
        kept = np.flatnonzero(spent + charges.least(moves, np.zeros((2, len(moves)))) < useful)
        return room, moves.take(kept, axis=1), bits[kept]

    def _charges(self, solution: Any, point: Reals, reduced: Reals, lengths: Reals) -> _Charges:
        program, matrix, fixed = self.program, self.program.matrix, self.program.fixed_rows
        limit, free, rate = np.zeros((3, 2, len(self.rows)))
        activity, duals = self.rows[:fixed] @ point[: self.count], np.array(solution.row_dual[:fixed])
        limit[:, :fixed] = activity - matrix.row_lower[:fixed], matrix.row_upper[:fixed] - activity
        limit[:, :fixed] += program.allowed
        rate[:, :fixed] = np.maximum(-duals, 0.0), np.maximum(duals, 0.0)
        for i, goal in enumerate(program.goals.values(), fixed):
            # A goal moves by its steps. The first leads down and the others up, and each may be taken back.
            offers: tuple[list[tuple[float, float]], ...] = ([], [])
            for k, j in enumerate(goal.steps):
                offers[k > 0].append((lengths[j - program.first_step] - point[j], reduced[j]))
                offers[k == 0].append((point[j], -reduced[j]))
            for side, offered in enumerate(offers):
                limit[side, i] = sum(length for length, _ in offered) + ROW_TOLERANCE
                free[side, i] = sum(length for length, price in offered if price <= _ZERO or length <= _ZERO)
                prices = [price for length, price in offered if price > _ZERO and length > _ZERO]
                rate[side, i] = min(prices, default=0.0)
        return _Charges(limit, free, rate)

    def _losses(self, activity: Reals, curves: Mapping[str, CurveBatch]) -> Reals:
        program, penalties = self.program, []
        for row, (name, goal) in zip(activity[program.fixed_rows :], program.goals.items(), strict=True):
            values = row[None] * goal.unit + goal.expr.constant
            penalties.append(goal.factor * curves[name].costs(values, program.stage.component)[0])
        return program.combined(penalties)
