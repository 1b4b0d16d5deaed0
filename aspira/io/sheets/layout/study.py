"""Which tables a study has, and what is in each."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

from aspira.io.cells.numbers import spelt
from aspira.io.sheets import keywords
from aspira.io.sheets.layout.beliefs import beliefs_tables
from aspira.io.sheets.layout.data import data_tables, parameters
from aspira.io.sheets.layout.parts import (
    CellRecord,
    CellValue,
    SheetTable,
    column_name,
    formula,
    literal,
    quoted,
    row_name,
    table_of,
    titled,
)
from aspira.io.sheets.layout.people import people_table, quantile_tables
from aspira.study import Study, compile_study
from aspira.study.document.program import METHOD_OPTIONS, ConstraintSpec, VariableSpec

WIDEST = 200
LARGEST = 200_000
"""Past so many variables or cells, a grid is mostly empty and the long form takes over."""

_GOAL_COLUMNS = (
    "Relation, Target, Min, Max, Constant, Expression, Weight, Weight under, Weight over, Priority, "
    "Give way, Tolerance, Tolerance under, Tolerance over, Levels, Interval, Alpha, Preference, Wish, "
    "Importance, Unit, Label"
)


def tables(study: Study) -> Iterator[SheetTable]:
    """The study must have no imported model."""
    document = study.to_dict()
    yield from _as_written(study, document) if study.tables or study.parameters else _model(study, document)
    if study.parameters:
        yield parameters(study)
    yield from beliefs_tables(document)
    stated = [*([people_table(study)] if study.people else []), *quantile_tables(study)]
    # Where the constraints are multiplied out, they have these limits already.
    if study.limits and (study.tables or study.parameters):
        stated.append(_other_limits(document["limits"]))
    yield from stated
    if study.choices:
        yield _choices(study)
    yield _settings(study)
    if study.tables:
        yield from data_tables(study, [table.sheet for table in stated])


def _as_written(study: Study, document: dict[str, Any]) -> Iterator[SheetTable]:
    """Expressions stay text, since multiplying them out would cut them off from the data."""

    def described(name: str, spec: VariableSpec | ConstraintSpec) -> CellRecord:
        record: CellRecord = {"Name": row_name(name), "For": formula(spec.for_), **_words(spec)}
        for side in spec.model_fields_set & {"min", "max"}:
            bound = getattr(spec, side)
            if isinstance(bound, str):
                bound = quoted(bound) if keywords.fold(bound) in keywords.NO_BOUND else formula(bound)
            record[side.title()] = "none" if bound is None else bound
        return record

    def expression(expr: object) -> str | None:
        return formula(expr if isinstance(expr, str) else json.dumps(expr, ensure_ascii=False))

    records = [
        described(name, constraint) | {"Expression": expression(constraint.expr)}
        for name, constraint in study.constraints.items()
    ]
    records += [
        {"Name": row_name(name), "Expression": expression(goal["expr"]), "Constant": goal.get("constant")}
        | _goal(goal)
        for name, goal in document["goals"].items()
    ]
    columns = titled(f"Name, For, Expression, {_GOAL_COLUMNS}")
    yield table_of("Model", columns, records, {"Name", "Relation", "Target", "Weight", "Priority"})
    listed = [
        described(name, variable) | {"Type": variable.type} for name, variable in study.variables.items()
    ]
    columns = {"Name": "Variable", **titled("For, Min, Max, Type, Label, Unit")}
    yield table_of("Variables", columns, listed, {"Min", "Max"})


def _words(spec: VariableSpec | ConstraintSpec) -> CellRecord:
    return {"Label": literal(spec.label), "Unit": literal(spec.unit)}


def _model(study: Study, document: dict[str, Any]) -> Iterator[SheetTable]:
    compiled = compile_study(study)
    model, names = compiled.model, compiled.model.names
    rows: list[tuple[str, CellRecord, Mapping[str, float]]] = []
    for i, (name, constraint) in enumerate(study.constraints.items()):
        row = model.row(i)
        limits = _limits(float(model.row_lower[i]), float(model.row_upper[i]))
        terms = {names[j]: value for j, value in zip(row.index.tolist(), row.value.tolist(), strict=True)}
        rows.append(("Constraint", {"Name": row_name(name), **_words(constraint), **limits}, terms))
    for name, goal in document["goals"].items():
        expression = compiled.goals[name]
        record = {"Name": row_name(name), "Constant": expression.constant or None, **_goal(goal)}
        rows.append(("Goal", record, expression.terms))
    records = [record if terms else record | {"Expression": "{}"} for _, record, terms in rows]
    variables: list[CellRecord] = [
        {
            "Min": "none" if variable.min is None else variable.min,
            "Max": variable.max,
            "Type": variable.type,
            **_words(variable),
        }
        for variable in study.variables.values()
    ]
    keep = {"Name", "Relation", "Target", "Weight", "Priority"}
    if len(names) > WIDEST or len(names) * len(rows) > LARGEST:
        yield table_of("Model", titled(f"Name, {_GOAL_COLUMNS}"), records, keep)
        listed = [
            {"Variable": row_name(name), **record} for name, record in zip(names, variables, strict=True)
        ]
        yield table_of("Variables", titled("Variable, Min, Max, Type, Label, Unit"), listed, {"Max"})
        # With the goal `comparison`, a variable such as `pick` would make its row the header of choices.
        spelling = {
            name: quoted(name) if keywords.fold(name) in keywords.CHOICES else row_name(name)
            for name in names
        }
        for kind in ("Constraint", "Goal"):
            entries: list[list[CellValue]] = [
                [record["Name"], spelling[name], value]
                for each, record, terms in rows
                if each == kind
                for name, value in terms.items()
            ]
            yield SheetTable("Coefficients", [kind, "Variable", "Coefficient"], entries, keys=2)
        return
    across = {f"={name}": column_name(name) for name in names}
    for record, (_, _, coefficients) in zip(records, rows, strict=True):
        record.update({f"={name}": value for name, value in coefficients.items()})
    for title in ("Min", "Max", "Type", "Label", "Unit"):
        described = {key: variable[title] for key, variable in zip(across, variables, strict=True)}
        if title == "Max" or any(entry is not None for entry in described.values()):
            records.append({"Name": title, **described})
    yield table_of("Model", {"Name": "Name", **across, **titled(_GOAL_COLUMNS)}, records, {*keep, *across})


def _other_limits(limits: Mapping[str, Mapping[str, float | None]]) -> SheetTable:
    records: list[CellRecord] = [
        {"Limits of": row_name(row), **{k.title(): "none" if v is None else v for k, v in sides.items()}}
        for row, sides in limits.items()
        if sides
    ]
    return table_of("Limits", titled("Limits of, Min, Max"), records, {"Limits of", "Min", "Max"})


def _limits(lower: float, upper: float) -> CellRecord:
    if lower == upper:
        return {"Relation": "=", "Target": lower}
    if math.isinf(lower):
        return {"Relation": "free"} if math.isinf(upper) else {"Relation": "<=", "Target": upper}
    if math.isinf(upper):
        return {"Relation": ">=", "Target": lower}
    return {"Relation": "between", "Min": lower, "Max": upper}


def _goal(goal: dict[str, Any]) -> CellRecord:
    wish = goal.get("wish") or {}
    record: CellRecord = {
        "Relation": goal["sense"],
        "Target": _listed(wish["value"], " to ") if wish else goal.get("target"),
        "Priority": goal.get("priority"),
        "Give way": goal.get("give"),
        "Levels": _listed([_level(level) for level in goal.get("levels") or ()], "; "),
        "Interval": _listed(goal.get("interval"), " to "),
        "Alpha": goal.get("alpha"),
        "Preference": _listed([f"{spelt(x)}: {spelt(y)}" for x, y in goal.get("preference") or ()], "; "),
        "Wish": wish.get("say"),
        "Importance": wish.get("importance"),
        "Unit": literal(goal.get("unit")),
        "Label": literal(goal.get("label")),
    }
    for title, value in (("Weight", goal.get("weight")), ("Tolerance", (wish or goal).get("tolerance"))):
        sides = value if isinstance(value, dict) else {"": value}
        record.update({f"{title} {side}".strip(): number for side, number in sides.items()})
    return record


def _listed(items: Any, separator: str) -> CellValue:
    if not isinstance(items, list):
        return None if items is None else float(items)
    text = separator.join(item if isinstance(item, str) else spelt(item) for item in items)
    # A hyphen would begin a formula; the minus sign does not.
    return re.sub("(?<!e)-", "−", text) or None


def _level(level: Any) -> str:
    if not isinstance(level, dict):
        return spelt(level)
    value, tolerance = spelt(level["value"]), level["tolerance"]
    if isinstance(tolerance, dict):
        sides = (tolerance.get(side) for side in ("under", "over"))
        return f"{value} ± {'/'.join('' if side is None else spelt(side) for side in sides)}"
    return value if tolerance is None else f"{value} ± {spelt(tolerance)}"


def _choices(study: Study) -> SheetTable:
    across = {
        f"={goal}": literal(goal, reserved=keywords.fold(goal) in keywords.CHOICES) for goal in study.goals
    }
    records: list[CellRecord] = [
        {
            "Comparison": number,
            "Person": literal(choice.person),
            "Plan": "ABCD"[side],
            **{f"={goal}": value for goal, value in plan.items()},
            "Chosen": "equal" if choice.pick == "equal" else "yes" if choice.pick == side else None,
        }
        for number, choice in enumerate(study.choices, 1)
        for side, plan in enumerate(choice.options)
    ]
    columns = titled("Comparison, Person, Plan") | across | titled("Chosen")
    return table_of("Choices", columns, records, set(), keys=3 if study.choices[0].person else 2)


def _settings(study: Study) -> SheetTable:
    method, solver = study.method, study.solver
    settings: CellRecord = {
        "format": study.format if "format" in study.model_fields_set else None,
        "name": literal(study.name),
        "description": literal(study.description),
        "occasions": literal(study.occasions) if "occasions" in study.model_fields_set else None,
        "method": method.name,
        **{key: getattr(method, name) for key, name in METHOD_OPTIONS.items()},
        # In a later format it follows the number of goals, which an edit may change.
        "normalize": study.normalize if study.format == 1 or "normalize" in study.model_fields_set else None,
        "ranges": study.ranges if "ranges" in study.model_fields_set else None,
        "efficient": study.efficient,
        "solver": literal(solver.name),
        "time limit": solver.time_limit,
        "gap": solver.gap,
        "draws": study.draws or None,
        "regret": study.regret if "regret" in study.model_fields_set else None,
        "explain": "none" if study.explain == "none" else None,
        # A spreadsheet keeps 15 digits of a number.
        "seed": str(study.seed) if study.seed >= 10**15 else study.seed or None,
        "comparisons": study.comparisons or None,
        "interview choices": "ignored" if study.interview_choices == "ignored" else None,
        "fairness": study.fairness if study.people or "fairness" in study.model_fields_set else None,
    }
    records: list[CellRecord] = [{"Setting": k, "Value": v} for k, v in settings.items() if v is not None]
    return table_of("Settings", titled("Setting, Value"), records, set())
