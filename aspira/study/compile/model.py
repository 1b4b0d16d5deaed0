"""From a study's text to numbers: one array model, and an expression for each goal and utility."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np

from aspira.study import limits
from aspira.study.compile.data import TableData
from aspira.study.compile.expressions import (
    Expression,
    Relation,
    parse_comparison,
    parse_expression,
    unknown_variable,
)
from aspira.study.compile.families import Family
from aspira.study.compile.imported import ImportedModel
from aspira.study.document.faults import MOST_FAULTS
from aspira.study.document.goals import GoalSpec, no_sense
from aspira.study.document.program import ConstraintSpec, VariableSpec
from aspira.study.document.root import StudySpec
from aspira.study.document.values import show
from aspira.study.errors import Fault, StudyError, suggest
from optimize import Model
from optimize.model import Flags, Reals


@dataclass(frozen=True, eq=False)
class CompiledStudy:
    """A study as numbers. Every expression names only variables of `model`."""

    model: Model
    """The imported model without the rows that became goals, then the study's variables and constraints."""
    goals: dict[str, Expression]
    senses: dict[str, str]
    utilities: dict[str, dict[str, Expression]]
    """For every goal, the expressions of those of its utilities that have one."""
    tables: dict[str, TableData] = field(default_factory=dict)
    families: dict[str, Family] = field(default_factory=dict)


class _Faults(list[Fault]):
    """Collects faults, so that one run reports several."""

    def add(self, path: str, error: StudyError) -> None:
        self.extend(replace(f, path=f"{path}.{f.path}" if f.path else path) for f in error.faults)
        if len(self) >= MOST_FAULTS:
            raise StudyError(*self) from None

    @contextmanager
    def under(self, path: str) -> Iterator[None]:
        try:
            yield
        except StudyError as error:
            self.add(path, error)


def compile_document(study: StudySpec, imported: ImportedModel | None) -> CompiledStudy:
    if study.model is not None and imported is None:
        raise StudyError.at(
            "model",
            f"The model {show(study.model)} has not been supplied.",
            "Supply the file with the study, or write the variables and constraints in the study.",
        )
    base = imported.model if imported else Model.build({})
    names = base.names + tuple(name for name in study.variables if name not in base.column)
    if not names:
        raise StudyError.at("variables", "The study has no variables.", "Declare them, or name a model file.")
    limits.check("variables", len(names), limits.VARIABLES, "variables")
    column = {name: j for j, name in enumerate(names)}
    faults = _Faults()
    columns = _columns(base, study.variables, column, faults)

    base_rows = {name: i for i, name in enumerate(base.row_names)}
    keep = np.isfinite(base.row_lower) | np.isfinite(base.row_upper)
    goals: dict[str, Expression] = {}
    senses: dict[str, str] = {}
    utilities: dict[str, dict[str, Expression]] = {name: {} for name in study.goals}
    for name, goal in study.goals.items():
        with faults.under(f"goals.{name}"):
            goals[name], senses[name], row = _goal(goal, column, imported, base_rows)
            if row is not None:
                keep[row] = False
        for stance, utility in goal.beliefs.utilities.items() if goal.beliefs else ():
            if utility.expr is not None:
                with faults.under(f"goals.{name}.beliefs.utilities.{stance}"):
                    utilities[name][stance] = _objective(utility.expr, column)

    rows: dict[str, Relation] = {}
    for name, constraint in study.constraints.items():
        try:
            if name in base_rows and keep[base_rows[name]]:
                raise StudyError.at("", f"The model already has a row {show(name)}.", "Use another name.")
            rows[name] = _comparison(constraint, column)
        except StudyError as error:
            faults.add(f"constraints.{name}", error)
    if faults:
        raise StudyError(*faults)
    model = _joined(base if keep.all() else base.with_rows(keep), column, columns, rows)
    return CompiledStudy(model, goals, senses, utilities)


def _columns(
    base: Model, variables: Mapping[str, VariableSpec], column: dict[str, int], faults: _Faults
) -> tuple[Reals, Reals, Flags]:
    """Bounds and integrality. A variable of the imported model changes only in what the study states."""
    added = len(column) - len(base.names)
    lower = base.lower.tolist() + [0.0] * added
    upper = base.upper.tolist() + [math.inf] * added
    integer = base.integer.tolist() + [False] * added
    for name, variable in variables.items():
        j, stated = column[name], variable.model_fields_set
        if "min" in stated:
            lower[j] = -math.inf if variable.min is None else variable.min
        if "max" in stated:
            upper[j] = math.inf if variable.max is None else variable.max
        if "type" in stated:
            integer[j] = variable.type != "continuous"
        if variable.type == "binary":
            lower[j], upper[j] = max(lower[j], 0.0), min(upper[j], 1.0)
        if lower[j] > upper[j]:
            remedy = "Correct one of them. Unless stated, min is 0, and a binary lies from 0 to 1."
            faults.add(f"variables.{name}", _crossed(lower[j], upper[j], remedy))
    return np.array(lower, float), np.array(upper, float), np.array(integer, bool)


def _crossed(lower: float, upper: float, remedy: str) -> StudyError:
    return StudyError.at("", f"The min {show(lower)} is above the max {show(upper)}.", remedy)


def _expression(expr: str | dict[str, float], column: dict[str, int]) -> Expression:
    if isinstance(expr, str):
        try:
            return parse_expression(expr, column)
        except StudyError as error:
            raise StudyError(*(replace(fault, path="expr") for fault in error.faults)) from None
    if not expr.keys() <= column.keys():
        problem, remedy = unknown_variable(next(name for name in expr if name not in column), column)
        raise StudyError.at("expr", problem + ".", remedy)
    return Expression(expr)


def _objective(expr: str | dict[str, float], column: dict[str, int]) -> Expression:
    expression = _expression(expr, column)
    if isinstance(expr, str) and not expression.terms:
        raise StudyError.at("expr", f"{show(expr)} names no variable.", "Say how it depends on the plan.")
    return expression


def _goal(
    goal: GoalSpec, column: dict[str, int], imported: ImportedModel | None, rows: dict[str, int]
) -> tuple[Expression, str, int | None]:
    """The goal's expression and sense, and the row of the imported model that it takes over."""
    sense, row = goal.sense, None
    if goal.expr is not None:
        expression = _objective(goal.expr, column)
    elif imported is None:
        raise StudyError.at(
            "row", f"The row {show(goal.row)} needs an imported model.", "Name a model file, or give an expr."
        )
    elif goal.row == "objective" or (goal.row == imported.objective_name and goal.row not in rows):
        if imported.objective is None:
            raise StudyError.at("row", "The model has no objective.", "Name another row, or give an expr.")
        if imported.sense is None:
            raise StudyError.at(
                "row",
                "The model says '*SENSE:Maximize' only in a comment, under which PuLP 4 negates the "
                "objective and PuLP 3 does not.",
                "Write it with writeMPS(name, with_objsense=True), or give it an OBJSENSE section.",
            )
        expression, sense = imported.objective, sense or imported.sense
    elif goal.row in rows:
        row, names = rows[goal.row], imported.model.names
        linear = imported.model.row(row)
        terms = {names[j]: v for j, v in zip(linear.index.tolist(), linear.value.tolist(), strict=True)}
        expression = Expression(terms, imported.free_rows.get(goal.row, 0.0))
    else:
        hint = suggest(goal.row or "", ["objective", *imported.model.row_names[:5000]])
        raise StudyError.at(
            "row", f"The model has no row {show(goal.row)}.", hint + "Name one of its rows, or objective."
        )
    if sense is None:
        raise no_sense("")
    return Expression(expression.terms, expression.constant + goal.constant), sense, row


def _comparison(constraint: ConstraintSpec, column: dict[str, int]) -> Relation:
    expr, lower, upper = constraint.expr, constraint.min, constraint.max
    if not constraint.model_fields_set.isdisjoint(("min", "max")):
        expression = _expression(expr, column)
        row = Relation(
            expression.terms,
            -math.inf if lower is None else lower - expression.constant,
            math.inf if upper is None else upper - expression.constant,
        )
    elif isinstance(expr, str):
        row = parse_comparison(expr, column)
    else:
        raise StudyError.at("", "The constraint has no limit.", "Give it a min, a max or both.")
    if row.lower > row.upper:
        raise _crossed(row.lower, row.upper, "Correct one of them.")
    return row


def _joined(
    base: Model, column: dict[str, int], columns: tuple[Reals, Reals, Flags], rows: dict[str, Relation]
) -> Model:
    terms = [row.terms for row in rows.values()]
    ends = np.cumsum([len(row) for row in terms], dtype=np.int64)
    count = int(ends[-1]) if terms else 0
    limits.check("constraints", len(base.row_names) + len(rows), limits.CONSTRAINTS, "constraints")
    limits.check("constraints", len(base.value) + count, limits.NONZEROS, "non-zeros")
    index = np.fromiter(map(column.__getitem__, chain.from_iterable(terms)), np.int32, count)
    value = np.fromiter(chain.from_iterable(row.values() for row in terms), float, count)
    return Model(
        tuple(column),
        *columns,
        base.row_names + tuple(rows),
        np.concatenate([base.row_lower, [row.lower for row in rows.values()]]),
        np.concatenate([base.row_upper, [row.upper for row in rows.values()]]),
        np.concatenate([base.start, len(base.value) + ends]).astype(np.int32),
        np.concatenate([base.index, index]),
        np.concatenate([base.value, value]),
    )
