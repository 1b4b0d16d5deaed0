"""The combinations of rows that a `for` goes through."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from aspira.study import limits
from aspira.study.compile.expressions.keys import Codes, KeyedTable, KeyIndex
from aspira.study.compile.expressions.lookups import Lookups
from aspira.study.compile.expressions.syntax import Loop, Node, free_names
from aspira.study.compile.expressions.values import Scope, TableRows, Value
from optimize.model import Flags


class LoopExpander(Lookups, ABC):
    """The part of an `Evaluator` that expands loops."""

    @abstractmethod
    def value(self, node: Node, scope: Scope) -> Value: ...

    def test(self, node: Node, scope: Scope) -> Flags:
        return self.truth(self.value(node, scope), node.at, scope)

    def expand(self, loops: Sequence[Loop], scope: Scope, most: int, things: str) -> tuple[Scope, Codes]:
        """The combinations within `scope`, of which there may be `most`, and the entry that each extends."""
        tables = [self._source(loop, scope) for loop in loops]
        owners = np.arange(scope.size)
        for number, (loop, table) in enumerate(zip(loops, tables, strict=True)):
            if not any(later.conditions for later in loops[number:]):
                self._check_size(scope.size * math.prod(map(len, tables[number:])), most, things, loop.at)
            entries, rows = self._pairs(loop, table, scope)
            scope, owners = scope.take(entries), owners[entries]
            scope = Scope(scope.size, {**scope.rows, **self._bound(loop, table, rows, scope)})
            self._spend(scope.size * len(scope.rows), loop.at)
            for condition in loop.conditions:
                kept = np.flatnonzero(self.test(condition, scope))
                scope, owners = scope.take(kept), owners[kept]
        self._check_size(scope.size, most, things, loops[0].at)
        return scope, owners

    def _source(self, loop: Loop, scope: Scope) -> KeyedTable:
        outer = free_names(loop.source) - {*self.names.tables, *self.names.parameters}
        table = None if outer & scope.rows.keys() else self.value(loop.source, Scope())
        if not isinstance(table, KeyedTable):
            self.fail(loop.source.at, "A loop needs a table", "Write p in products, or r in products.region.")
        return table

    def _bound(self, loop: Loop, table: KeyedTable, rows: Codes, scope: Scope) -> dict[str, TableRows]:
        for name in loop.names:
            if (
                name in (*scope.rows, *self.names.tables, *self.names.parameters)
                or loop.names.count(name) > 1
            ):
                self.fail(loop.at, f"The name {name!r} is taken", "Give the loop another.")
        if len(loop.names) == 1:
            return {loop.names[0]: TableRows(table, rows)}
        if len(loop.names) != len(table.key):
            self.fail(
                loop.at,
                f"The key of {table.name} has not as many parts",
                "Give a name for each, or one for the row.",
            )
        parts = zip(loop.names, map(table.distinct, table.key), strict=True)
        return {name: TableRows(values, places[rows]) for name, (values, places) in parts}

    def _pairs(self, loop: Loop, table: KeyedTable, scope: Scope) -> tuple[Codes, Codes]:
        """Each entry with each row or, if the first condition allows a join, only the pairs that pass it."""
        test = loop.conditions[0] if loop.conditions and scope.size > 1 and len(table) else None
        while test and test.op == "and":
            test = test.args[0]
        if test and test.op == "=":
            for own, other in (test.args, test.args[::-1]):
                if not free_names(own) & scope.rows.keys() and not free_names(other) & set(loop.names):
                    rows = Scope(len(table), self._bound(loop, table, np.arange(len(table)), scope))
                    sides = self.value(own, rows), self.value(other, scope)
                    held, sought = self.comparable(sides, (rows, scope), test.at)
                    return self._join(KeyIndex(held), sought, loop.at)
        if test and test.op == "in" and (pairs := self._listed(loop, table, test, scope)):
            return pairs
        self._check_size(scope.size * len(table), limits.COMBINATIONS, "combinations", loop.at)
        return np.repeat(np.arange(scope.size), len(table)), np.tile(np.arange(len(table)), scope.size)

    def _listed(self, loop: Loop, table: KeyedTable, test: Node, scope: Scope) -> tuple[Codes, Codes] | None:
        """The pairs of `w in workers if (w, s) in free`, found from the rows of `free`."""
        if test.args[0].op != "tuple" or len(loop.names) > 1 or len(table.key) > 1:
            return None
        parts, listing = test.args[0].args, test.args[1]
        own = [k for k, part in enumerate(parts) if loop.names[0] in free_names(part)]
        known = self.names.tables.get(listing.args[0]) if listing.op == "name" else None
        if known is None or len(known.key) != len(parts) or len(own) != 1 or parts[own[0]].op != "name":
            return None
        sought = self.keys(
            tuple(self.value(part, scope) for k, part in enumerate(parts) if k != own[0]), test.at, scope
        )
        if len(sought) != len(parts) - 1:
            return None
        held = [codes for k, codes in enumerate(known.key_codes) if k != own[0]]
        entries, listed = self._join(KeyIndex(held), sought, loop.at)
        rows = table.index.find([known.key_codes[own[0]][listed]])
        order = np.lexsort((rows, entries))
        order = order[rows[order] >= 0]
        return entries[order], rows[order]

    def _join(self, index: KeyIndex, sought: Sequence[Codes], at: int) -> tuple[Codes, Codes]:
        self._check_size(index.count(sought), limits.COMBINATIONS, "combinations", at)
        return index.join(sought)
