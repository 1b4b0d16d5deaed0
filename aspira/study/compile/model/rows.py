"""A study's goals and constraints as coefficients."""

from __future__ import annotations

from functools import cached_property
from itertools import chain

import numpy as np

from aspira.study import limits
from aspira.study.compile.expressions import (
    Expression,
    Namespace,
    Relation,
    Relations,
    Scope,
    parse_expression,
    relations_of,
    scope_of,
    terms_of,
    unknown_variable,
)
from aspira.study.compile.expressions.values import NO_LOOPS
from aspira.study.compile.model.columns import bound_of, crossed
from aspira.study.compile.model.faults import under_key
from aspira.study.document.program import ConstraintSpec
from aspira.study.document.values import show
from aspira.study.errors import StudyError
from optimize import Model
from optimize.model import Flags, Reals


class ExpressionReader:
    """Reads the expressions of goals and constraints, as text or as mappings."""

    def __init__(self, names: Namespace, column: dict[str, int]) -> None:
        self.names, self.column = names, column

    @cached_property
    def _variables(self) -> list[str]:
        return list(self.column)

    def scope(self, loops: str | None, most: int, things: str) -> Scope:
        if loops is None:
            return NO_LOOPS
        with under_key("for"):
            return scope_of(loops, self.names, most, things)

    def expression(self, expr: str | dict[str, float]) -> Expression:
        if not isinstance(expr, str):
            if not expr.keys() <= self.column.keys():
                problem, remedy = unknown_variable(
                    next(name for name in expr if name not in self.column), self.column
                )
                raise StudyError.at("expr", problem + ".", remedy)
            return Expression(expr)
        with under_key("expr"):
            if not self.names.indexed:
                return parse_expression(expr, self.column)
            terms = terms_of(expr, self.names, NO_LOOPS)
        names = map(self._variables.__getitem__, terms.columns.tolist())
        return Expression(
            dict(zip(names, terms.coefficients.tolist(), strict=True)), float(terms.constants[0])
        )

    def objective(self, expr: str | dict[str, float]) -> Expression:
        expression = self.expression(expr)
        if isinstance(expr, str) and not expression.terms:
            raise StudyError.at("expr", f"{show(expr)} names no variable.", "Say how it depends on the plan.")
        return expression

    def relations(self, constraint: ConstraintSpec, scope: Scope) -> Relation | Relations:
        expr = constraint.expr
        if constraint.for_ is not None and not isinstance(expr, str):
            raise StudyError.at("expr", "A mapping is the same for every row.", "Write it as text.")
        if constraint.model_fields_set.isdisjoint(("min", "max")):
            if not isinstance(expr, str):
                raise StudyError.at("", "The constraint has no limit.", "Give it a min, a max or both.")
            row = relations_of(expr, self.names, scope)
        else:
            lower, upper = (
                bound_of(getattr(constraint, key), key, self.names, scope) for key in ("min", "max")
            )
            if scope.rows and isinstance(expr, str):
                with under_key("expr"):
                    terms = terms_of(expr, self.names, scope)
                row = Relations(terms, lower - terms.constants, upper - terms.constants)
            else:
                found = self.expression(expr)
                ends = (end if isinstance(end, float) else float(end[0]) for end in (lower, upper))
                row = Relation(found.terms, *(end - found.constant for end in ends))
        if isinstance(row, Relations):
            for k in np.flatnonzero(row.lower > row.upper):
                raise crossed(row.lower[k], row.upper[k], "Correct one of them.", scope.where(k))
        elif row.lower > row.upper:
            raise crossed(row.lower, row.upper, "Correct one of them.")
        return row


class ModelRows:
    """The imported model's rows, and then the study's as they are added."""

    def __init__(self, base: Model, column: dict[str, int]) -> None:
        self.column, self.names, self._count = column, dict.fromkeys(base.row_names), len(base.value)
        self._blocks = [(base.row_lower, base.row_upper, np.diff(base.start), base.index, base.value)]
        self._singles: list[Relation] = []

    def add(self, names: list[str], rows: Relation | Relations) -> None:
        for name in names:
            if name in self.names:
                raise StudyError.at("", f"The model already has a row {show(name)}.", "Use another name.")
            self.names[name] = None
        if isinstance(rows, Relation):
            self._singles.append(rows)
            self._count += len(rows.terms)
            return
        self._gather()
        terms, kept = rows.terms, rows.terms.coefficients != 0
        sizes = np.bincount(terms.owners[kept], minlength=len(names))
        self._blocks.append((rows.lower, rows.upper, sizes, terms.columns[kept], terms.coefficients[kept]))
        self._count += int(sizes.sum())
        limits.check("", self._count, limits.NONZEROS, "non-zeros")

    def model(self, columns: tuple[Reals, Reals, Flags]) -> Model:
        limits.check("constraints", len(self.names), limits.CONSTRAINTS, "constraints")
        limits.check("constraints", self._count, limits.NONZEROS, "non-zeros")
        self._gather()
        lower, upper, sizes, index, value = map(np.concatenate, zip(*self._blocks, strict=True))
        start = np.append(0, np.cumsum(sizes)).astype(np.int32)
        return Model(
            tuple(self.column),
            *columns,
            tuple(self.names),
            lower,
            upper,
            start,
            index.astype(np.int32),
            value,
        )

    def _gather(self) -> None:
        rows, self._singles = self._singles, []
        terms = [row.terms for row in rows]
        self._blocks.append(
            (
                np.array([row.lower for row in rows], float),
                np.array([row.upper for row in rows], float),
                np.array([len(row) for row in terms], np.int64),
                np.fromiter(map(self.column.__getitem__, chain.from_iterable(terms)), np.int32),
                np.fromiter(chain.from_iterable(row.values() for row in terms), float),
            )
        )
