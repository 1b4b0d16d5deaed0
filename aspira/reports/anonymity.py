"""A report with numbers in place of people's names."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterator
from typing import Any, TypeVar

from pydantic import BaseModel

from aspira.reports.record import ReportRecord
from aspira.results import Asked

R = TypeVar("R", bound=ReportRecord)

_BY_PERSON = frozenset({"people", "without", "alone", "joint"})
"""The fields of any record that are a list of names, or have names as their keys."""
_PROSE = frozenset({"message", "path", "omissions"})
"""The fields that may quote a name."""
_SHORTEST_WORD = 3
"""A shorter name, such as A, is a name in prose only where it is quoted or is part of a place."""


def anonymous(report: R) -> R:
    """The numbers follow a hash of the named report, so that they do not give away the order of the names."""
    if not (names := set(_names(report))):
        return report
    secret = hashlib.sha256(report.to_json().encode(errors="replace")).digest()
    order = sorted(names, key=lambda name: hashlib.sha256(secret + name.encode(errors="replace")).digest())
    renamed: R = _Renaming(order, set(_other_names(report))).of(report)
    asked = renamed.result.asked or Asked(people=[f"Person {k + 1}" for k in range(len(order))])
    result = renamed.result.model_copy(update={"asked": asked.model_copy(update={"anonymous": True})})
    return renamed.model_copy(update={"result": result})


def _names(value: Any, field: str = "") -> Iterator[str]:
    if field == "person" and isinstance(value, str):
        yield value
    elif field in _BY_PERSON and isinstance(value, dict | list):
        yield from value
    elif isinstance(value, BaseModel):
        yield from (name for key, inner in value for name in _names(inner, key))
    elif isinstance(value, dict | list | tuple):
        inners = value.values() if isinstance(value, dict) else value
        yield from (name for inner in inners if not isinstance(inner, float) for name in _names(inner))


def _other_names(report: ReportRecord) -> Iterator[str]:
    for name, goal in report.result.goals.items():
        yield from (name, goal.label or name, *(goal.utilities or ()))
    yield from (factor for derivation in report.trails.values() for factor in derivation.factors)


class _Renaming:
    """In prose, a number for a name that is `shared` with a goal, stance or sign would give it away."""

    def __init__(self, order: list[str], shared: set[str]) -> None:
        self.shared = shared
        self.number = {name: k for k, name in enumerate(order, 1)}
        self.number |= {
            repr(name)[1:-1]: k for name, k in self.number.items() if repr(name)[1:-1] not in order
        }
        spellings = [
            rf"(?<!\w){re.escape(name)}(?!\w)"
            if len(name) >= _SHORTEST_WORD
            else rf"(?<=['\"“.]){re.escape(name)}(?=['\"”.]|$)"
            for name in sorted(self.number, key=len, reverse=True)
        ]
        self.pattern = re.compile("|".join(spellings))

    def alias(self, name: str) -> str:
        return f"Person {self.number[name]}"

    def _in_prose(self, found: re.Match[str]) -> str:
        before = found.string[: found.start()]
        if found[0] not in self.shared or before.endswith(("people.", "panel.")):
            return self.alias(found[0])
        return "…" if before.endswith(("'", '"')) else found[0]

    def of(self, value: Any, field: str = "") -> Any:
        if isinstance(value, str) and field == "person":
            return self.alias(value)
        if isinstance(value, str) and field in _PROSE:
            return self.pattern.sub(self._in_prose, value)
        if field in _BY_PERSON and isinstance(value, dict | list):
            names = sorted(value, key=self.number.__getitem__)
            return (
                [*map(self.alias, names)]
                if isinstance(value, list)
                else {self.alias(n): value[n] for n in names}
            )
        if isinstance(value, BaseModel):
            changed = {key: new for key, old in value if (new := self.of(old, key)) is not old}
            return value.model_copy(update=changed) if changed else value
        if isinstance(value, dict):
            return {key: self.of(inner, field) for key, inner in value.items()}
        if isinstance(value, list):
            return self._in_order([self.of(inner) for inner in value])
        return value

    def _in_order(self, items: list[Any]) -> list[Any]:
        """Answers are listed person by person, in the order of the study."""
        if not any(getattr(item, "person", None) for item in items):
            return items
        return sorted(items, key=lambda item: int((item.person or " 0").rpartition(" ")[2]))
