"""What an expression gives. Each value has an entry for every combination of its loops' rows."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Union

import numpy as np
from numpy.typing import NDArray

from aspira.study.compile.expressions.keys import Codes, KeyedTable, KeyIndex, Vocabulary
from aspira.study.document.values import show
from optimize.model import Reals


@dataclass(frozen=True, eq=False)
class TableRows:
    table: KeyedTable
    rows: Codes
    """The table's length stands for a missing row."""

    def cells(self, column: int) -> TableCells:
        return TableCells(self.table, column * self.table.stride + self.rows, (column,))


@dataclass(frozen=True, eq=False)
class TableCells:
    table: KeyedTable
    cells: Codes
    columns: Sequence[int]
    """Those that the cells lie in."""

    @property
    def quoted(self) -> bool:
        """Whether it is text that the study itself states."""
        return not self.table.name and len(self.table) == 1

    def numbers(self) -> Reals:
        return self.table.numbers(self.columns)[self.cells]


@dataclass(frozen=True, eq=False)
class Terms:
    """Linear expressions. `owners` says which entry each coefficient belongs to."""

    owners: Codes
    columns: Codes
    coefficients: Reals
    constants: Reals

    @staticmethod
    def constant(constants: Reals) -> Terms:
        nothing = np.zeros(0, np.int64)
        return Terms(nothing, nothing, np.zeros(0), constants)

    @staticmethod
    def added(parts: Sequence[Terms]) -> Terms:
        return Terms(
            np.concatenate([part.owners for part in parts]),
            np.concatenate([part.columns for part in parts]),
            np.concatenate([part.coefficients for part in parts]),
            np.sum([part.constants for part in parts], axis=0),
        )

    def times(self, factors: Reals | float) -> Terms:
        each = factors if isinstance(factors, float) else factors[self.owners]
        return Terms(self.owners, self.columns, self.coefficients * each, self.constants * factors)

    def gathered(self, owners: Codes, count: int) -> Terms:
        """Each entry added to its owner, of which there are `count`."""
        constants = np.bincount(owners, self.constants, count).astype(float)
        return Terms(owners[self.owners], self.columns, self.coefficients, constants)

    def merged(self) -> Terms:
        """With one coefficient for each variable of an entry, in the order of both."""
        pairs, places = np.unique(self.owners << 32 | self.columns, return_inverse=True)
        coefficients = np.bincount(places, self.coefficients, len(pairs)).astype(float)
        return Terms(pairs >> 32, pairs & 0xFFFFFFFF, coefficients, self.constants)


Value = Union[NDArray[Any], TableRows, TableCells, KeyedTable, Terms, tuple["Value", ...]]  # noqa: UP007
"""An array holds numbers, or the truth of a condition."""


@dataclass(frozen=True, eq=False)
class Scope:
    """The combinations that some loops go through: for each, the row that every loop's name stands for."""

    size: int = 1
    rows: Mapping[str, TableRows] = field(default_factory=dict)

    def take(self, entries: Codes) -> Scope:
        return Scope(
            len(entries), {name: TableRows(one.table, one.rows[entries]) for name, one in self.rows.items()}
        )

    def where(self, entry: Any) -> str:
        """One combination, for a message."""
        said = [f"{name} is {show(one.table.row_name(one.rows[entry]))}" for name, one in self.rows.items()]
        return f", where {' and '.join(said)}" if said else ""

    def member_names(self, family: str) -> list[str]:
        parts = [
            np.array(one.table.texts(j), object)[one.rows].tolist()
            for one in self.rows.values()
            for j in one.table.key
        ]
        return [f"{family}[{key}]" for key in map(",".join, zip(*parts, strict=True))] if parts else [family]


NO_LOOPS = Scope()


@dataclass(frozen=True, eq=False)
class Members:
    """A family's variables, which stand side by side in the model from `start`."""

    start: int
    scope: Scope
    summed: set[int] = field(default_factory=set)
    """The columns of its own table that have multiplied it."""

    @cached_property
    def key_codes(self) -> list[Codes]:
        return [codes[one.rows] for one in self.scope.rows.values() for codes in one.table.key_codes]

    @cached_property
    def index(self) -> KeyIndex:
        return KeyIndex(self.key_codes)


@dataclass
class Namespace:
    """All that a study's expressions can name."""

    column: dict[str, int]
    """The place in the model of each single variable."""
    indexed: bool = False
    """Whether the study has data, without which the rest is empty."""
    tables: dict[str, KeyedTable] = field(default_factory=dict)
    parameters: Mapping[str, float | str] = field(default_factory=dict)
    family_names: Collection[str] = ()
    families: dict[str, Members] = field(default_factory=dict)
    vocabulary: Vocabulary = field(default_factory=Vocabulary)
    unmatched: dict[tuple[str, str], str] = field(default_factory=dict)
    """The remedy, by table and problem, for each text that a condition sought in vain."""
    steps: int = 0
    """The values worked out so far."""
