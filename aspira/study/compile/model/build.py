"""From a study's text to numbers: one array model, and an expression for each goal and utility."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from aspira.study import limits
from aspira.study.compile.data import TableData
from aspira.study.compile.expressions import (
    Expression,
)
from aspira.study.compile.families import Family, families_of
from aspira.study.compile.imported import ImportedModel
from aspira.study.compile.model.columns import declare_variables, namespace_of, variable_bounds
from aspira.study.compile.model.faults import FaultList, under_key
from aspira.study.compile.model.rows import ExpressionReader, ModelRows
from aspira.study.compile.model.strays import strays
from aspira.study.document.goals import GoalSpec, no_sense
from aspira.study.document.root import StudySpec
from aspira.study.document.values import show
from aspira.study.errors import Fault, StudyError, suggest
from optimize import Model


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
    imported_size: tuple[int, int] = (0, 0)
    """How many of the variables, and of the rows, are the imported model's."""
    spelt: dict[str, set[int]] = field(default_factory=dict)
    """Each table's columns that were read as text."""
    strays: list[Fault] = field(default_factory=list)
    """Keys that match no row where one was expected, and so were passed over without an error."""
    labels: Mapping[str, str] = field(default_factory=dict)
    row_labels: Mapping[str, str] = field(default_factory=dict)
    """The imported model's own, for its variables and its rows."""
    indicators: Mapping[str, str] = field(default_factory=dict)
    """The rows that need not hold while a binary variable is 1, with that variable."""


def compile_document(
    study: StudySpec, imported: ImportedModel | None, tables: Mapping[str, TableData]
) -> CompiledStudy:
    """`tables` has the cells of each of the study's tables."""
    if study.model is not None and imported is None:
        raise StudyError.at(
            "model",
            f"The model {show(os.fspath(study.model))} has not been supplied.",
            "Supply the file with the study, or write the variables and constraints in the study.",
        )
    base, faults = imported.model if imported else Model.build({}), FaultList()
    singles = base.names + tuple(
        name
        for name, variable in study.variables.items()
        if variable.for_ is None and name not in base.column
    )
    limits.check("variables", len(singles), limits.VARIABLES, "variables")
    names = namespace_of(study, singles, tables, faults)
    column = declare_variables(study, base, names, faults)
    if not column:
        raise StudyError.at("variables", "The study has no variables.", "Declare them, or name a model file.")
    columns = variable_bounds(base, study.variables, names, column, faults)

    read = ExpressionReader(names, column)
    base_rows = {name: i for i, name in enumerate(base.row_names)}
    keep = np.isfinite(base.row_lower) | np.isfinite(base.row_upper)
    goals: dict[str, Expression] = {}
    senses: dict[str, str] = {}
    utilities: dict[str, dict[str, Expression]] = {name: {} for name in study.goals}
    for name, goal in study.goals.items():
        with faults.under(f"goals.{name}"):
            goals[name], senses[name], row = _goal(goal, read, imported, base_rows)
            if row is not None:
                keep[row] = False
        for stance, utility in goal.beliefs.utilities.items() if goal.beliefs else ():
            if utility.expr is not None:
                with faults.under(f"goals.{name}.beliefs.utilities.{stance}"):
                    utilities[name][stance] = read.objective(utility.expr)

    rows = ModelRows(base if keep.all() else base.with_rows(keep), column)
    for name, constraint in study.constraints.items():
        try:
            scope = read.scope(constraint.for_, limits.CONSTRAINTS - len(rows.names), "constraints")
            rows.add(scope.member_names(name), read.relations(constraint, scope))
        except StudyError as error:
            faults.add(f"constraints.{name}", error)
    for name, limit in study.limits.items() if imported else ():
        if imported and name in imported.net_rows and (limit.min, limit.max) != (None, None):
            problem = f"The cell {name} has a fixed part, or is compared with a cell that follows the plan."
            faults.add(f"limits.{name}", StudyError.at("", problem, "Change its limit in the workbook."))
    faults.settle()
    model = rows.model(columns)
    if study.limits:
        from aspira.study.compile.model.limits import WrittenLimits

        model = WrittenLimits(study, model, names.family_names).replaced()
    if imported and imported.indicators:
        from aspira.study.compile.model.indicators import linearised

        model = linearised(model, imported.indicators)
    return CompiledStudy(
        model,
        goals,
        senses,
        utilities,
        dict(tables),
        families_of(names),
        (len(base.names), int(keep.sum())),
        {name: set(table.spelt) for name, table in names.tables.items()},
        strays(names),
        imported.labels if imported else {},
        imported.row_labels if imported else {},
        imported.indicators if imported else {},
    )


def _goal(
    goal: GoalSpec, read: ExpressionReader, imported: ImportedModel | None, rows: dict[str, int]
) -> tuple[Expression, str, int | None]:
    """The goal's expression and sense, and the row of the imported model that it takes over."""
    sense, row = goal.sense, None
    if goal.expr is not None:
        expression = read.objective(goal.expr)
    elif imported is None:
        raise StudyError.at(
            "row", f"The row {show(goal.row)} needs an imported model.", "Name a model file, or give an expr."
        )
    elif imported.workbook is not None:
        # A cell is not a constraint, so any constraint on it stays.
        with under_key("row"):
            expression = imported.workbook.expression(goal.row or "")
        sense = sense or (imported.sense if goal.row == "objective" else None)
    elif goal.row and goal.row in imported.objectives:
        expression, stated = imported.objectives[goal.row]
        sense = sense or stated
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
        hint = suggest(goal.row or "", ["objective", *imported.objectives, *imported.model.row_names[:5000]])
        raise StudyError.at(
            "row", f"The model has no row {show(goal.row)}.", hint + "Name one of its rows, or objective."
        )
    if sense is None:
        raise no_sense("")
    return Expression(expression.terms, expression.constant + goal.constant), sense, row
