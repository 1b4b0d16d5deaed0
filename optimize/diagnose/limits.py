"""The limits that can leave a problem without a plan, as the conflict and the relaxation both see them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from optimize.goals import Penalty, distance_to
from optimize.model import INF, Flags, Linear, Model, Program

LimitKind = Literal["constraint", "bound", "tolerance"]
LimitSide = Literal["min", "max", "both"]


@dataclass(frozen=True)
class HardLimit:
    """One side of a constraint, of a variable's bounds, or of the range that a goal may not leave."""

    kind: LimitKind
    name: str
    side: LimitSide


@dataclass(frozen=True)
class RelaxedLimit(HardLimit):
    """A limit, how far it must give way, and its new value."""

    by: float
    to: float


def add_distance(penalty: Penalty, program: Program, *, relative: bool = False) -> tuple[Penalty, Linear]:
    """How far a goal is from the values that it is confined to; if `relative`, as a share of the limit."""
    curves = [distance_to(*domain) for domain in sorted({curve.domain for curve in penalty.curves})]
    for k, curve in enumerate(curves if relative else ()):
        assert curve.left is not None
        assert curve.right is not None
        low, high = (
            abs(end) or np.abs(penalty.expr.value).max(initial=0.0) or 1.0 for end in curve.x[[0, -1]]
        )
        curves[k] = replace(curve, left=curve.left / low, right=curve.right / high)
    distance = Penalty(penalty.name, penalty.expr, curves, penalty.rounding)
    return distance, distance.formulate(program, lambda: (-INF, INF))[0]


def is_binary(model: Model) -> Flags:
    """A binary's bounds are part of its meaning, so they are neither blamed nor moved."""
    binary: Flags = model.integer & (model.lower == 0) & (model.upper == 1)
    return binary
