"""Each goal as something to minimise, counted in its least step if it has one."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from optimize.goals import Penalty, Range, distance_to
from optimize.model import INF, Linear, Program, Reals, typical, unit
from optimize.solve import PayoffTable
from optimize.solvers import Objective

_TYPED_ROUNDING = 1e-14  # Of a coefficient that a few operations made from typed numbers, as a share of it.
_DIGITS, _LARGEST_DENOMINATOR = 12, 100_000
_MOST_STEPS = 1e14
"""In all the coefficients together. Floats add up whole numbers of this size exactly."""
_MOST_RESOLVED = 5e8
"""Steps in one coefficient. From about 1e10, HiGHS proves optima that are a step or two off."""


@dataclass(frozen=True)
class Criterion:
    objective: Objective
    discrete: bool
    """Whether it rests on whole variables alone."""
    whole: bool
    """Whether its values are whole numbers, so that a better plan is better by 1 at least."""

    @property
    def too_fine(self) -> bool:
        """Whether a solver that minimises it may miss a step."""
        return self.whole and np.abs(self.objective.linear.value).max(initial=0.0) > _MOST_RESOLVED


def criterion(table: PayoffTable, name: str, ideal: Sequence[Range] | None, program: Program) -> Criterion:
    """An exact goal is its distance from the `ideal`, which adds columns to the program."""
    model, expr = program.model, table.exprs[name]
    free = (model.lower < model.upper)[expr.index]
    varying = Linear(expr.index[free], expr.value[free])
    discrete = bool(model.integer[varying.index].all())
    at_zero = expr.constant + float(expr.value[~free] @ model.lower[expr.index[~free]])
    offsets = [end - at_zero for ends in ideal or () for end in ends if abs(end) < INF]
    step = lattice_step(np.append(varying.value, offsets)) if discrete else None
    per = step or typical(varying.value)
    if ideal is None or not len(varying.index):
        values = table.sign(name) * varying.value / per
        linear = Linear(varying.index, np.round(values) if step else values)
        return Criterion(Objective.of(name, linear), discrete, step is not None)

    distance = Penalty(name, expr, [distance_to(*ends) for ends in ideal], table.solver.rounding)
    (linear,) = distance.formulate(program, lambda: table.reach(name))

    def value(plan: Reals) -> float:
        away = float(distance.at(plan)[0][0]) / per
        return float(round(away)) if step else away

    def size(plan: Reals) -> float:
        return expr.size(plan) / per + value(plan)

    objective = Objective(name, linear * (1 / per), value, size, distance.unit / per, 0.0)
    return Criterion(objective, discrete, step is not None)


def lattice_step(values: Reals) -> float | None:
    """The largest number of which all are whole multiples, such as 0.05 for 1.25 and 0.1, if there is one."""
    sizes = np.unique(np.abs(values[values != 0])).tolist()
    if not sizes:
        return 1.0
    least = Fraction(sizes[0])
    decimals = (Fraction(size if size.is_integer() else f"{size:.{_DIGITS}g}") for size in sizes)
    ratios = (least * (Fraction(size) / least).limit_denominator(_LARGEST_DENOMINATOR) for size in sizes)
    total = float(np.abs(values).sum())
    for fractions in (decimals, ratios):
        step = Fraction(0)
        for size, exact in zip(sizes, fractions, strict=True):
            across = math.gcd(step.numerator * exact.denominator, exact.numerator * step.denominator)
            step = Fraction(across, step.denominator * exact.denominator)
            if abs(exact - size) > _TYPED_ROUNDING * size or total > _MOST_STEPS * step:
                break
        else:
            return float(step)
    return None


def weighted_sum(criteria: Sequence[Criterion], weights: Reals) -> Objective:
    parts = [(w, one.objective) for w, one in zip(weights.tolist(), criteria, strict=True) if w]
    linears = [part.linear * weight for weight, part in parts]
    # Where terms cancel, only rounding is left, so the scale is that of the terms.
    scale = unit(np.concatenate([linear.value for linear in linears]), prices=True)
    return Objective(
        "goals",
        Linear.sum(linears),
        lambda plan: sum(weight * part.value(plan) for weight, part in parts),
        lambda plan: sum(weight * part.size(plan) for weight, part in parts),
        scale + sum(weight * part.resolution for weight, part in parts),
        scale=scale,
    )
