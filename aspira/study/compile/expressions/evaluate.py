"""An expression's tree, worked out for all the combinations of its loops at once."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from aspira.study import limits
from aspira.study.compile.expressions.keys import KeyedTable
from aspira.study.compile.expressions.loops import LoopExpander
from aspira.study.compile.expressions.syntax import Node
from aspira.study.compile.expressions.values import Scope, TableCells, TableRows, Terms, Value
from optimize.model import Flags

_ORDERS = {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal}
_STEPS_OF_A_NODE = 500
"""What NumPy takes to begin, in values."""


class Evaluator(LoopExpander):
    """Gives the values of one text's nodes. It checks each size before it makes anything of that size."""

    def terms(self, node: Node, scope: Scope) -> Terms:
        value = self.value(node, scope)
        return value if isinstance(value, Terms) else Terms.constant(self.numbers(value, node.at, scope))

    def value(self, node: Node, scope: Scope) -> Value:
        self._spend(scope.size + _STEPS_OF_A_NODE, node.at)
        at = node.at
        match node.op, node.args:
            case "number", (number,):
                return np.full(scope.size, number)
            case "text", (text,):
                return self.constant(text, scope)
            case "name", (name,):
                return self._named(name, at, scope)
            case "tuple", parts:
                return tuple(self.value(part, scope) for part in parts)
            case "column", (of, name):
                return self._column(self.value(of, scope), name, at)
            case "index", (of, keys):
                return self._index(
                    self.value(of, scope), tuple(self.value(key, scope) for key in keys), at, scope
                )
            case "call", (function, argument):
                return self._call(function, self.value(argument, scope), at, scope)
            case "if", (test, first, second):
                return self._either(self.test(test, scope), first, second, scope)
            case "terms" | "member" | "add" | "multiply" | "sum", _:
                terms = self._arithmetic(node, scope)
                self._spend(len(terms.owners), at)
                return terms if node.linear else terms.constants
        return self._condition(node, scope)

    def _arithmetic(self, node: Node, scope: Scope) -> Terms:
        each, at = np.arange(scope.size), node.at
        match node.op, node.args:
            case "terms", (terms, constant):
                self._check_size(scope.size * len(terms), limits.NONZEROS, "terms", at)
                columns = np.tile([self.names.column[name] for name in terms], scope.size)
                coefficients = np.tile(list(terms.values()), scope.size)
                return Terms(
                    np.repeat(each, len(terms)), columns, coefficients, np.full(scope.size, constant)
                )
            case "member", (family, keys):
                columns = self._members(family, tuple(self.value(key, scope) for key in keys), at, scope)
                return Terms(each, columns, np.ones(scope.size), np.zeros(scope.size))
            case "sum", (body, loops):
                inner, owners = self.expand(loops, scope, limits.COMBINATIONS, "terms")
                return self.terms(body, inner).gathered(owners, scope.size)
            case "add", parts:
                found, count = [], 0
                for scale, part in parts:
                    found.append(self.terms(part, scope).times(scale))
                    count += max(len(found[-1].owners), scope.size)
                    self._check_size(count, 2 * limits.NONZEROS, "terms", at)
                return Terms.added(found)
        return self._product(node.args[0], node.args[1], scope)

    def _product(self, linear: Node | None, factors: Sequence[tuple[bool, Node]], scope: Scope) -> Terms:
        product, cells = np.ones(scope.size), []
        for divides, factor in factors:
            value = self.value(factor, scope)
            numbers = self.numbers(value, factor.at, scope)
            for entry in np.flatnonzero(numbers == 0) if divides else ():
                self.fail(factor.at, "There is a division by zero", "Correct the divisor.", scope, entry)
            product = product / numbers if divides else product * numbers
            if factor.op != "name":
                cells.append(None if divides else value)
        if linear is None:
            return Terms.constant(product)
        terms = self.terms(linear, scope)
        if linear.op == "member" and len(cells) == 1 and isinstance(cells[0], TableCells):
            members = self.names.families[linear.args[0]]
            if any(one.table is cells[0].table for one in members.scope.rows.values()):
                members.summed.update(cells[0].columns)
        return terms.times(product)

    def _either(self, test: Flags, first: Node, second: Node, scope: Scope) -> Value:
        """Each side is worked out only where it is taken."""
        entries = np.flatnonzero(test), np.flatnonzero(~test)
        sides = [(node, scope.take(own)) for node, own in zip((first, second), entries, strict=True)]
        if first.linear or second.linear:
            parts = zip(sides, entries, strict=True)
            return Terms.added([self.terms(*side).gathered(own, scope.size) for side, own in parts])
        a, b = values = [self.value(*side) for side in sides]
        order = np.argsort(np.concatenate(entries))
        if isinstance(a, TableRows) and isinstance(b, TableRows) and a.table is b.table:
            return TableRows(a.table, np.concatenate([a.rows, b.rows])[order])
        a, b = (self.single(value, first.at) for value in values)
        if isinstance(a, TableCells) and isinstance(b, TableCells):
            if a.table is b.table:
                return TableCells(
                    a.table, np.concatenate([a.cells, b.cells])[order], [*a.columns, *b.columns]
                )
            if any(np.isnan(one.numbers()).any() for one in (a, b)):
                for one, (node, own) in zip((a, b), sides, strict=True):
                    self.keys(one, node.at, own)
                texts, places = self.texts(a, b)
                return TableCells(
                    KeyedTable.of("", [*texts, None], self.names.vocabulary),
                    np.concatenate(places)[order],
                    (0,),
                )
        numbers = [
            self.numbers(value, node.at, own) for value, (node, own) in zip(values, sides, strict=True)
        ]
        return np.concatenate(numbers)[order]

    def _condition(self, node: Node, scope: Scope) -> Flags:
        if node.op == "not":
            return ~self.test(node.args[0], scope)
        if node.op in ("and", "or"):
            # A later test sees only what the earlier ones left open, so that one can guard another.
            truth = np.full(scope.size, node.op == "and")
            for part in node.args:
                undecided = np.flatnonzero(truth if node.op == "and" else ~truth)
                truth[undecided] = self.test(part, scope.take(undecided))
            return truth
        left, right = (self.value(side, scope) for side in node.args)
        if node.op in _ORDERS:
            return np.asarray(_ORDERS[node.op](*self.ordered((left, right), node.at, scope)))
        if node.op == "in" and isinstance(right, KeyedTable):
            return self._rows(right, left, node.at, scope, testing=True).rows < len(right)
        if node.op == "in" and not isinstance(right, tuple):
            return self._contains(right, left, node.at, scope)
        options = right if node.op == "in" and isinstance(right, tuple) else (right,)
        for one in options:
            self._note_comparison(left, one)
            self._note_comparison(one, left)
        pairs = [self.comparable((left, one), (scope, scope), node.at) for one in options]
        return np.asarray(np.any([np.equal(a, b).all(axis=0) for a, b in pairs], axis=0))
