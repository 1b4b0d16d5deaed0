"""Affine functions of a program's columns, and the kinds of array that the package works in."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Indices = NDArray[np.int32]
Flags = NDArray[np.bool_]
INF = math.inf


@dataclass(frozen=True, eq=False)
class Linear:
    """An affine function of a program's columns. No index appears twice."""

    index: Indices
    value: Reals
    constant: float = 0.0

    @classmethod
    def of(cls, terms: Mapping[int, float], constant: float = 0.0) -> Linear:
        count = len(terms)
        return cls(np.fromiter(terms, np.int32, count), np.fromiter(terms.values(), float, count), constant)

    @classmethod
    def sum(cls, parts: list[Linear]) -> Linear:
        if not parts:
            return cls.of({})
        index, position = np.unique(np.concatenate([part.index for part in parts]), return_inverse=True)
        value = np.bincount(position, np.concatenate([part.value for part in parts]), len(index))
        kept = value != 0
        return cls(index[kept], value[kept].astype(float), math.fsum(part.constant for part in parts))

    def __call__(self, point: Reals) -> float:
        return float(self.value @ point[self.index]) + self.constant

    def size(self, point: Reals) -> float:
        """The sum of the terms' magnitudes, to which the rounding error of the value is proportional."""
        return float(np.abs(self.value) @ np.abs(point[self.index])) + abs(self.constant)

    def __mul__(self, factor: float) -> Linear:
        return Linear(self.index, self.value * factor, self.constant * factor)

    def __add__(self, other: Linear | float) -> Linear:
        if isinstance(other, Linear):
            return Linear.sum([self, other])
        return Linear(self.index, self.value, self.constant + other)

    def __sub__(self, other: Linear | float) -> Linear:
        return self + other * -1.0


ZERO = Linear.of({})
