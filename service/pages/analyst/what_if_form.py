"""The what-if form: a box for each goal's target and weight, and what was typed into them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

from aspira import Result, StudyError
from aspira.study import show
from aspira.views import words

# The form travels in the address, whose length servers limit.
MOST_GOALS = 60
_KEYS = ("target", "weight")


@dataclass(frozen=True)
class NumberField:
    key: str
    name: str
    typed: str
    now: str


@dataclass(frozen=True)
class GoalFields:
    number: int
    label: str
    unit: str | None
    fields: list[NumberField]


def goal_fields(
    goals: Mapping[str, Any], weights: Mapping[str, Any], result: Result | None, typed: Mapping[str, str]
) -> list[GoalFields]:
    """`goals` are those of the study's document, with everyone's answers written in.

    `weights` are those that people's importances and choices set, if they do.
    """
    found = []
    for number, (name, goal) in enumerate(islice(goals.items(), MOST_GOALS)):
        aspiration = result.goals[name].aspiration if result and name in result.goals else goal.get("target")
        now = {
            "target": _worded(aspiration),
            "weight": _worded(1 if (weight := weights.get(name, goal.get("weight"))) is None else weight),
        }
        fields = [
            NumberField(key, f"{key}.{name}", typed.get(f"{key}.{name}", ""), now[key]) for key in _KEYS
        ]
        found.append(GoalFields(number, goal.get("label") or name, goal.get("unit"), fields))
    return found


def read_changes(typed: Mapping[str, str]) -> dict[str, Any]:
    """The what-if as `ResultService` takes it. It is empty if every box is."""
    found: dict[str, Any] = {"method": typed["method"]} if typed.get("method") else {}
    for field, text in typed.items():
        key, _, name = field.partition(".")
        if key in _KEYS and text.strip():
            found.setdefault("goals", {}).setdefault(name, {})[key] = _number(text, f"goals.{name}.{key}")
    return found


def _number(text: str, path: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise StudyError.at(path, f"{show(text)} is not a number.", "Write a number, such as 1250.5.")


def _worded(value: float | Mapping[str, float] | None) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{words.number(each)} {side}" for side, each in value.items() if each is not None)
    return "" if value is None else words.number(value)
