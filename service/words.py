"""The library's plain words, and the labels that the terminal and the pages look up."""

from __future__ import annotations

from typing import TYPE_CHECKING

from aspira import Result, Study
from aspira.results import Limit
from aspira.words import (
    DIGITS,
    EFFICIENT,
    LONGEST_LIST,
    SENSE,
    STATUS,
    amount,
    count,
    gap,
    limit,
    magnitude,
    move,
    number,
    percent,
    sentence_case,
    shortened,
)

if TYPE_CHECKING:
    from service.desk import Labels

__all__ = [
    "DIGITS",
    "EFFICIENT",
    "LONGEST_LIST",
    "SENSE",
    "STATUS",
    "amount",
    "count",
    "gap",
    "limit",
    "limit_label",
    "magnitude",
    "move",
    "number",
    "percent",
    "sentence_case",
    "shortened",
    "variable",
]


def variable(study: Study | Labels, name: str) -> tuple[str, str]:
    """A variable's label and unit. Those of an imported model have neither."""
    stated = study.variables.get(name)
    return (stated.label or name, stated.unit or "") if stated else (name, "")


def limit_label(study: Study | Labels, result: Result, which: Limit) -> str | None:
    if which.kind == "tolerance":
        return result.goals[which.name].label
    constraints = study.constraints if isinstance(study, Study) else {}
    part = constraints.get(which.name) if which.kind == "constraint" else study.variables.get(which.name)
    return part.label if part else None
