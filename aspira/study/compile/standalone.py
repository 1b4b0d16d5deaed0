"""A study's document with its imported model and its tables written out."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from aspira.study.compile.data import TableData, cell_text, inline_table
from aspira.study.compile.model import CompiledStudy
from aspira.study.document.root import StudySpec


def written_out(study: StudySpec, compiled: CompiledStudy, *, imported: bool, spelt: bool) -> dict[str, Any]:
    """A number keeps its spelling if it is a key; with `spelt`, wherever its column is read as text."""
    document = study.to_dict()
    if study.tables:
        document["tables"] = written_tables(study, compiled.tables, compiled.spelt if spelt else {})
    return _with_model(document, study, compiled) if imported else document


def written_tables(
    study: StudySpec, tables: Mapping[str, TableData], spelt: Mapping[str, set[int]] | None = None
) -> dict[str, Any]:
    keys = {
        cell_text(cell)
        for name, data in tables.items()
        for header in study.tables[name].key or data.header[:1]
        for j in ([data.header.index(header)] if header in data.header else data.fitting(header))
        for cell in data.columns[j]
    }
    written = {}
    for name, data in tables.items():
        stated = study.tables[name].model_dump(
            include={"key", "label", "default"}, exclude_none=True, mode="json"
        )
        written[name] = stated | inline_table(
            data, keys | {cell_text(cell) for j in (spelt or {}).get(name, ()) for cell in data.columns[j]}
        )
    return written


def _with_model(document: dict[str, Any], study: StudySpec, compiled: CompiledStudy) -> dict[str, Any]:
    model, members = compiled.model, {j for family in compiled.families.values() for j in family.columns}
    document.pop("model", None)

    stated, variables = document.get("variables", {}), {}
    for name, lower, upper, integer in zip(
        model.names, model.lower.tolist(), model.upper.tolist(), model.integer.tolist(), strict=True
    ):
        if model.column[name] in members:
            continue
        variable = {key: value for key, value in stated.get(name, {}).items() if key in ("label", "unit")}
        if name in compiled.labels:
            variable.setdefault("label", compiled.labels[name])
        if lower != 0:
            variable["min"] = lower if math.isfinite(lower) else None
        if math.isfinite(upper):
            variable["max"] = upper
        if integer:
            named_bound = any(isinstance(stated.get(name, {}).get(key), str) for key in ("min", "max"))
            variable["type"] = stated[name].get("type", "integer") if named_bound else "integer"
        # A bound that names data must follow it.
        variables[name] = variable | {
            k: v for k, v in stated.get(name, {}).items() if isinstance(v, str) and k in ("min", "max")
        }
    variables = {
        name: one
        for name, one in variables.items()
        if name not in stated or model.column[name] < compiled.imported_size[0]
    } | {name: variables.get(name, one) for name, one in stated.items()}

    own, constraints = document.get("constraints", {}), {}
    names, values = [model.names[j] for j in model.index.tolist()], model.value.tolist()
    for i, name in enumerate(model.row_names[: compiled.imported_size[1]]):
        span = slice(model.start[i], model.start[i + 1])
        document.get("limits", {}).pop(name, None)
        bounds = {"min": float(model.row_lower[i]), "max": float(model.row_upper[i])}
        constraints[name] = {
            "expr": dict(zip(names[span], values[span], strict=True)),
            **{key: bound for key, bound in bounds.items() if math.isfinite(bound)},
            **({"label": compiled.row_labels[name]} if name in compiled.row_labels else {}),
        }

    if not document.get("limits"):
        document.pop("limits", None)

    for name, goal in document["goals"].items():
        if goal.pop("row", None) is not None:
            expression = compiled.goals[name]
            goal.pop("constant", None)
            goal.update(expr=dict(expression.terms), sense=compiled.senses[name])
            if expression.constant:
                goal["constant"] = expression.constant
    return document | {"variables": variables, "constraints": constraints | own}


def same_program(one: CompiledStudy, other: CompiledStudy) -> bool:
    arrays = ("lower", "upper", "integer", "row_lower", "row_upper", "start", "index", "value")
    return (
        (one.model.names, one.model.row_names, one.goals, one.utilities)
        == (other.model.names, other.model.row_names, other.goals, other.utilities)
    ) and all(np.array_equal(getattr(one.model, name), getattr(other.model, name)) for name in arrays)
