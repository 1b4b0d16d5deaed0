"""A study with another method, or other targets and weights."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from aspira import Study, StudyError
from aspira.study import ASPIRATIONS, show, suggest, with_goals


def with_changes(study: Study, changes: Mapping[str, Any]) -> Study:
    """`None` leaves a setting as it is."""
    require_known("", changes, ("method", "goals"))
    goals: dict[str, dict[str, object]] = {}
    require_known("goals", changes.get("goals") or {}, tuple(study.goals))
    for name, change in (changes.get("goals") or {}).items():
        require_known(f"goals.{name}", change, ("target", "weight"))
        goals[name] = {key: value for key, value in change.items() if value is not None}
        if "target" in goals[name]:
            goals[name] = dict.fromkeys((*ASPIRATIONS, "alpha")) | goals[name]
    method = changes.get("method")
    study = with_goals(study, goals)
    return study if method in (None, study.method.name) else study.revised(method=method)


def require_known(
    path: str, given: Iterable[str], names: tuple[str, ...], what: str = "{} to change"
) -> None:
    for key in given:
        if key not in names:
            remedy = suggest(key, names) or f"Use one of: {', '.join(names[:20])}."
            raise StudyError.at(path, f"There is no {what.format(show(key))}.", remedy.strip())
