"""A study's document with its imported model written out."""

from __future__ import annotations

import math
from typing import Any

from aspira.study.compile.model import CompiledStudy
from aspira.study.document.root import StudySpec


def written_out(study: StudySpec, compiled: CompiledStudy) -> dict[str, Any]:
    document, model = study.to_dict(), compiled.model
    document.pop("model", None)

    stated, variables = document.get("variables", {}), {}
    for name, lower, upper, integer in zip(
        model.names, model.lower.tolist(), model.upper.tolist(), model.integer.tolist(), strict=True
    ):
        variable = {key: value for key, value in stated.get(name, {}).items() if key in ("label", "unit")}
        if lower != 0:
            variable["min"] = lower if math.isfinite(lower) else None
        if math.isfinite(upper):
            variable["max"] = upper
        if integer:
            variable["type"] = "integer"
        variables[name] = variable

    own, constraints = document.get("constraints", {}), {}
    names, values = [model.names[j] for j in model.index.tolist()], model.value.tolist()
    for i, name in enumerate(model.row_names[: len(model.row_names) - len(own)]):
        span = slice(model.start[i], model.start[i + 1])
        bounds = {"min": float(model.row_lower[i]), "max": float(model.row_upper[i])}
        constraints[name] = {
            "expr": dict(zip(names[span], values[span], strict=True)),
            **{key: bound for key, bound in bounds.items() if math.isfinite(bound)},
        }

    for name, goal in document["goals"].items():
        if goal.pop("row", None) is not None:
            expression = compiled.goals[name]
            goal.pop("constant", None)
            goal.update(expr=dict(expression.terms), sense=compiled.senses[name])
            if expression.constant:
                goal["constant"] = expression.constant
    return document | {"variables": variables, "constraints": constraints | own}
