"""The what-if form: its boxes, and what was typed into them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from aspira import Result, StudyError
from aspira.changes import Changes, StudySettings, number_of
from aspira.views import words

# The form travels in the address, whose length servers limit.
MOST_ROWS = 60
_LIMITS_LISTED = 12
"""Any other is found by its name."""
_DIGITS = 12
_BY_GOAL = {"target": "targets", "weight": "weights"}

Typed = Sequence[tuple[str, str]]
"""The fields that are filled in, by name."""


@dataclass(frozen=True)
class FormBox:
    label: str
    name: str
    now: str
    numeric: bool = True


@dataclass(frozen=True)
class FormRow:
    """The boxes for one goal, parameter or constraint."""

    label: str
    note: str | None
    boxes: list[FormBox]


def filled_in(fields: Iterable[tuple[str, Any]]) -> Typed:
    """A limit that was found by its name becomes a field like the others."""
    typed = [(name, text.strip()) for name, text in fields if isinstance(text, str) and text.strip()]
    other = {name: text for name, text in typed if name in ("constraint", "side", "value")}
    typed = [(name, text) for name, text in typed if name not in (*other, "csrf", "basis")]
    if "constraint" in other and "value" in other:
        return [*typed, (f"{other.get('side', 'limit')}.{other['constraint']}", other["value"])]
    return typed + [*other.items()] * ("constraint" in other or "value" in other)


def read_changes(typed: Typed) -> Changes:
    found: dict[str, Any] = {key: {} for key in ("parameters", "limits", "observed", *_BY_GOAL.values())}
    for field, text in typed:
        key, _, name = field.partition(".")
        if field in ("constraint", "value"):
            raise StudyError.at(
                "limits", "Another limit needs both its constraint and its value.", "Give both."
            )
        if field in ("force", "forbid"):
            found.setdefault(field, []).append(text)
        elif field == "method":
            found[field] = text
        elif key in _BY_GOAL:
            found[_BY_GOAL[key]][name] = number_of(text, f"goals.{name}.{key}")
        elif key in ("parameter", "observed"):
            found["parameters" if key == "parameter" else key][name] = text
        elif key in ("limit", "min", "max"):
            value, other = number_of(text, f"limits.{name}"), found["limits"].get(name)
            sides = other if isinstance(other, dict) else {}
            found["limits"][name] = value if key == "limit" else sides | {key: value}
    return Changes.read(found)


def goal_rows(settings: StudySettings, result: Result | None) -> list[FormRow]:
    rows = []
    for name, goal in islice(settings.goals.items(), MOST_ROWS):
        aim = result.goals[name].aspiration if result else goal.target
        boxes = [FormBox("Target", f"target.{name}", "" if aim is None else words.number(aim))]
        if not (settings.rated and settings.fairest):
            boxes.append(FormBox("Weight", f"weight.{name}", goal.weight))
        rows.append(FormRow(goal.label, goal.unit, boxes))
    return rows


def parameter_rows(settings: StudySettings) -> list[FormRow]:
    def box(name: str, now: float | str) -> FormBox:
        text = isinstance(now, str)
        return FormBox(
            "Value",
            f"parameter.{name}",
            now if isinstance(now, str) else words.number(now, _DIGITS),
            not text,
        )

    return [
        FormRow(name, None, [box(name, now)]) for name, now in islice(settings.parameters.items(), MOST_ROWS)
    ]


def limit_rows(settings: StudySettings, result: Result | None, typed: Typed) -> list[FormRow]:
    """Those that are filled in, and a few more: of many, the ones that bind and are no mere balance."""
    asked: dict[str, list[str]] = {}
    for key, _, name in (field.partition(".") for field, _ in typed):
        if key in ("limit", "min", "max"):
            asked.setdefault(name, []).append(key)
    limits, used = settings.limits, (result and result.constraints) or {}
    binding = {name for name, one in used.items() if one.binding}
    ranked = sorted(limits, key=lambda row: (limits[row].least == limits[row].most, row not in binding))
    listed, rows = {*ranked[:_LIMITS_LISTED], *asked}, []
    for name in (row for row in dict.fromkeys([*limits, *asked]) if row in listed):
        label, least, most = limits.get(name, (name, math.nan, math.nan))
        now = {"min": least, "max": most, "limit": least if math.isfinite(least) else most}
        keys = ["limit"] if least == most else [side for side in ("min", "max") if math.isfinite(now[side])]
        titles = {"min": "At least", "max": "At most", "limit": "Exactly" if least == most else "Limit"}
        boxes = [
            FormBox(
                titles[key],
                f"{key}.{name}",
                words.number(now[key], _DIGITS) if math.isfinite(now[key]) else "",
            )
            for key in asked.get(name, []) * ("limit" in asked.get(name, ()))
            or dict.fromkeys([*keys, *asked.get(name, ())])
        ]
        rows.append(FormRow(label, "binds" if name in binding and least != most else None, boxes))
    return rows
