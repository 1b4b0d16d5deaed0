"""Several objectives, as Gurobi and CPLEX write them, turned into goals with priorities."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from aspira.study import ImportedModel, StudyError, limits
from aspira.study.compile.expressions import Expression

ATTRIBUTES = ("priority", "weight", "abstol", "reltol")
"""In the order of an MPS file's N row."""
_DEFAULT_ABSTOL = 1e-6
"""Gurobi writes this for an objective that was given none. It allows for rounding, as each stage does."""


@dataclass(frozen=True)
class SavedObjective:
    name: str
    expression: Expression
    priority: float = 0.0
    weight: float = 1.0
    abstol: float = 0.0
    reltol: float = 0.0


def with_objectives(imported: ImportedModel, objectives: Sequence[SavedObjective]) -> ImportedModel:
    """The highest priority comes first, and the objectives of one priority are added with their weights."""
    _check(objectives)
    usual, opposite = _SENSES if imported.sense == "min" else _SENSES[::-1]
    senses = {one.name: opposite if one.weight < 0 else usual for one in objectives}
    stages: dict[float, list[SavedObjective]] = defaultdict(list)
    for one in objectives:
        stages[one.priority].append(one)
    goals: dict[str, dict[str, Any]] = {one.name: {"row": one.name} for one in objectives}
    notices = []
    for rank, priority in enumerate(sorted(stages, reverse=True), 1):
        stage = stages[priority]
        for one in stage:
            goals[one.name] |= {"priority": rank, "weight": abs(one.weight)}
        amount, share = max(one.abstol for one in stage), max(one.reltol for one in stage)
        amount = amount if amount > _DEFAULT_ABSTOL else 0.0
        weighted = [one for one in stage if one.weight]
        if rank == len(stages) or not (amount or share) or not weighted:
            continue
        if len(weighted) == 1:
            # The tolerance is on the objective times its weight.
            name, amount = weighted[0].name, amount / abs(weighted[0].weight)
        else:
            # It is on the sum, so the sum must be a goal. Its parts are then only reported.
            name = " + ".join(one.name for one in weighted)[: limits.NAME_LENGTH]
            name = name if name not in goals else f"priority {priority:g}"
            goals[name] = _blend(weighted) | {"sense": usual, "priority": rank}
            for one in weighted:
                goals[one.name]["weight"] = 0.0
        least, percent = (f"{one:.12f}".rstrip("0").rstrip(".") for one in (amount, 100 * share))
        give = goals[name]["give"] = f"{least} or {percent}%" if amount and share else amount or f"{percent}%"
        if doubt := _doubt(imported, weighted, share):
            notices.append(("model-tolerance", f"{name!r} may fall back by {give} from its optimum. {doubt}"))
    return replace(
        imported,
        objective=objectives[0].expression,
        sense=senses[objectives[0].name],
        objective_name=objectives[0].name,
        objectives={one.name: (one.expression, senses[one.name]) for one in objectives},
        study={"goals": goals, "method": "lexicographic", "normalize": "none"},
        study_notices=tuple(notices),
    )


_SENSES: tuple[Literal["min", "max"], ...] = ("min", "max")


def _blend(objectives: Sequence[SavedObjective]) -> dict[str, Any]:
    terms: dict[str, float] = defaultdict(float)
    for one in objectives:
        for name, value in one.expression.terms.items():
            terms[name] += one.weight * value
    return {"expr": dict(terms), "constant": sum(one.weight * one.expression.constant for one in objectives)}


def _doubt(imported: ImportedModel, stage: Sequence[SavedObjective], share: float) -> str:
    """How the solver that wrote the file may read this tolerance otherwise."""
    if not imported.model.integer.any():
        return "Without integers, Gurobi and CPLEX apply AbsTol to reduced costs, so their plans may differ."
    if len(stage) > 1:
        return "That is the largest tolerance of its parts, as in Gurobi. CPLEX adds them up."
    expression = stage[0].expression
    if share and (expression.constant or any(name.startswith("Constant") for name in expression.terms)):
        return "The percentage counts its constant, as in CPLEX. Gurobi may leave that out."
    return ""


def _check(objectives: Sequence[SavedObjective]) -> None:
    limits.check("model", len(objectives), limits.GOALS, "objectives")
    for name, count in Counter(one.name for one in objectives).items():
        if count > 1:
            raise StudyError.at("model", f"{count} objectives are named {name[:80]!r}.", "Rename them.")
    for one in objectives:
        for key in ATTRIBUTES:
            value = getattr(one, key)
            if not abs(value) < limits.MAGNITUDE or (value < 0 and key.endswith("tol")):
                raise StudyError.at(
                    "model", f"The objective {one.name[:80]!r} has the {key} {value:g}.", "Correct it."
                )
